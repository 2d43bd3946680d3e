"""The desk's SQLite file: its tables, and transactions that leave it as it was or complete.

No row is ever changed or deleted. Every fact names its run, and counts while no later run undoes that one.
"""

import os
import sqlite3
import zlib
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

from irpsim import InputError
from irpsim.system import files

VERSION = 1
_APPLICATION = int.from_bytes(b"IRPd")
_PATIENCE_SECONDS = 30  # for another run's transaction, which holds no search

_TABLES = {
    "runs": """(number INTEGER PRIMARY KEY, kind TEXT NOT NULL, now INTEGER NOT NULL,
        made_at INTEGER NOT NULL, time_zone TEXT, unit TEXT NOT NULL, kg_per_litre REAL, undoes INTEGER,
        summary TEXT NOT NULL)""",
    "files": "(run INTEGER NOT NULL, name TEXT NOT NULL, kind TEXT NOT NULL, sha256 TEXT NOT NULL)",
    "names": """(run INTEGER NOT NULL, subject INTEGER NOT NULL, kind TEXT NOT NULL, name TEXT NOT NULL,
        present INTEGER NOT NULL)""",
    # One row for each gauge and run, with little-endian arrays of 8-byte integers and floats.
    "readings": """(run INTEGER NOT NULL, subject INTEGER NOT NULL, first INTEGER NOT NULL,
        last INTEGER NOT NULL, times BLOB NOT NULL, levels BLOB NOT NULL)""",
    "levels": """(run INTEGER NOT NULL, subject INTEGER NOT NULL, time INTEGER NOT NULL, level REAL NOT NULL,
        origin TEXT NOT NULL)""",
    "tickets": """(run INTEGER NOT NULL, site INTEGER NOT NULL, time INTEGER NOT NULL, quantity REAL NOT NULL,
        trailer INTEGER, driver INTEGER, whole_day INTEGER NOT NULL)""",
    "downtime": """(run INTEGER NOT NULL, subject INTEGER NOT NULL, start INTEGER NOT NULL,
        until INTEGER NOT NULL)""",
    "orders": """(run INTEGER NOT NULL, stands INTEGER NOT NULL, site INTEGER NOT NULL,
        earliest INTEGER NOT NULL, latest INTEGER NOT NULL, quantity REAL NOT NULL)""",
    "plans": """(number INTEGER PRIMARY KEY, run INTEGER NOT NULL, by_hand INTEGER NOT NULL,
        since INTEGER NOT NULL, sheets_until INTEGER NOT NULL)""",
    "stops": """(plan INTEGER, start INTEGER, shift INTEGER, position INTEGER, driver INTEGER NOT NULL,
        trailer INTEGER NOT NULL, site INTEGER NOT NULL, arrival INTEGER NOT NULL, quantity REAL NOT NULL,
        struck TEXT, PRIMARY KEY (plan, start, shift, position)) WITHOUT ROWID""",
    "seals": "(seal INTEGER NOT NULL)",
}
_INDEX = "CREATE INDEX readings_by_time ON readings (subject, last)"
_SEALED = {table: "plan" if table == "stops" else "rowid" for table in _TABLES if table != "seals"}
_PRIME = 2**31 - 1


class DeskMovedOn(InputError):
    """The desk or the network changed after the morning was derived, so its plan rests on old news."""


@contextmanager
def reading(path: Path, check: bool = True) -> Iterator[sqlite3.Connection]:
    """One consistent view of a sound desk. A desk that is not there yet is empty."""
    with _explained(path, "read"), closing(_connect(path) if path.exists() else _blank(":memory:")) as db:
        db.execute("BEGIN")
        _require_ours(path, db)
        if check and path.exists():
            _require_sound(path, db)
        yield db


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """One transaction. A new desk gets its name only when its first run is in it."""
    files.require_writable(path)
    with _explained(path, "write"), closing(_connect(path)) if path.exists() else _new(path) as db:
        db.execute("BEGIN IMMEDIATE")
        _require_ours(path, db)
        marks = {table: _last_key(db, table) for table in _SEALED}
        yield db
        db.execute("INSERT INTO seals VALUES (?)", ((_last_seal(db) + _checksum(db, marks)) % _PRIME,))
        db.execute("COMMIT")


def _damaged(path: Path, cause: object) -> InputError:
    return InputError(
        f"{path}: the desk is damaged ({cause}) and is left as it is; "
        "put a backup in its place, or move it away to start a new one"
    )


@contextmanager
def _new(path: Path) -> Iterator[sqlite3.Connection]:
    target = path.resolve()
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        with closing(_blank(scratch)) as db:
            yield db
        try:
            os.link(scratch, target)  # unlike renaming, this cannot replace a desk that was made meanwhile
        except OSError:  # that happened, or this file system has no links
            if target.exists():
                raise DeskMovedOn(f"{path}: another run made this desk meanwhile; run again") from None
            scratch.rename(target)
    finally:
        scratch.unlink(missing_ok=True)


def _blank(path: Path | str) -> sqlite3.Connection:
    db = sqlite3.connect(path, isolation_level=None)
    db.executescript(
        f"PRAGMA journal_mode = MEMORY; BEGIN; PRAGMA application_id = {_APPLICATION}; "
        f"PRAGMA user_version = {VERSION}; "
        + "".join(f"CREATE TABLE {name} {columns};" for name, columns in _TABLES.items())
        + f"{_INDEX}; COMMIT"
    )
    return db


def _connect(path: Path) -> sqlite3.Connection:
    """Even a reader may have to write: it rolls back what a killed run left half done."""
    if not path.is_file():
        raise InputError(f"{path}: this is not a desk, which is a plain file")
    if not path.stat().st_size:
        raise _damaged(path, "the file is empty")
    address = f"{path.absolute().as_uri()}?mode=rw"
    return sqlite3.connect(address, _PATIENCE_SECONDS, isolation_level=None, uri=True)


def _require_ours(path: Path, db: sqlite3.Connection) -> None:
    if db.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
        raise InputError(f"{path}: this is not a desk, but the database of another program")
    if (version := db.execute("PRAGMA user_version").fetchone()[0]) > VERSION:
        raise InputError(
            f"{path}: this desk has version {version}, from a later irpsim; "
            f"this one reads version {VERSION}, so upgrade it"
        )
    tables = {name for (name,) in db.execute("SELECT name FROM sqlite_master")}
    if missing := [name for name in _TABLES if name not in tables]:
        raise _damaged(path, f"the table {missing[0]} is missing")


def _require_sound(path: Path, db: sqlite3.Connection) -> None:
    if (verdict := db.execute("PRAGMA integrity_check(1)").fetchone()[0]) != "ok":
        raise _damaged(path, verdict.splitlines()[-1])
    if _last_seal(db) != _checksum(db, dict.fromkeys(_SEALED, 0)):
        raise _damaged(path, "its facts do not match their checksum")


def _last_seal(db: sqlite3.Connection) -> int:
    return int(db.execute("SELECT coalesce((SELECT seal FROM seals ORDER BY rowid DESC), 0)").fetchone()[0])


def _last_key(db: sqlite3.Connection, table: str) -> int:
    return int(db.execute(f"SELECT coalesce(max({_SEALED[table]}), 0) FROM {table}").fetchone()[0])


def _checksum(db: sqlite3.Connection, marks: Mapping[str, int]) -> int:
    """Of each table's rows after its mark. SQLite itself checks the structure, but not a changed figure."""
    db.create_function("crc", 1, zlib.crc32, deterministic=True)
    forms = {"INTEGER": "{}", "REAL": f"CAST({{}} * 1e6 AS INTEGER) % {_PRIME}"}
    total = 0
    for table, mark in marks.items():
        terms = []
        for number, name, kind, is_required, *_ in db.execute(f"PRAGMA table_info({table})").fetchall():
            value = forms.get(kind, "crc(CAST({} AS BLOB))").format(name)
            value = value if is_required else f"CASE WHEN {name} IS NULL THEN 1 ELSE {value} END"
            terms.append(f"{value} * {257 * number + 1}")
        row = f"({' + '.join(terms)}) % {_PRIME}"
        query = f"SELECT coalesce(sum({row}), 0) FROM {table} WHERE {_SEALED[table]} > ?"
        total += db.execute(query, (mark,)).fetchone()[0]
    return total % _PRIME


@contextmanager
def _explained(path: Path, action: str) -> Iterator[None]:
    try:
        with files.explained(path, f"{action} it"):
            yield
    except UnicodeDecodeError:
        raise _damaged(path, "it holds bytes that are no text") from None
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
        if code == sqlite3.SQLITE_NOTADB:
            raise InputError(f"{path}: this is not a desk, or its beginning is damaged ({error})") from None
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_ERROR):
            raise _damaged(path, error) from None
        cause = "another run is holding it" if code == sqlite3.SQLITE_BUSY else error
        raise InputError(f"{path}: cannot {action} the desk: {cause}; it is as it was") from None
