"""What is kept of a map between runs, in a folder that stands for its content and for Valhalla's version.

A file begins with its own checksum. A damaged one reads as missing, and so is made again.
"""

import hashlib
import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import platformdirs

from irpsim.domain.road_map import RoadMap
from irpsim.errors import InputError
from irpsim.system import files

_VERSION = 1  # of these files, and of the way in which Valhalla is asked


def root() -> Path:
    return Path(os.environ.get("IRPSIM_CACHE") or platformdirs.user_cache_dir("irpsim"), f"roads-{_VERSION}")


def map_folder(road_map: RoadMap, valhalla_version: str) -> Path:
    return root() / f"{road_map.sha256[:24]}-{valhalla_version}"


def name_for(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def digest_of(path: Path) -> str:
    """A map may have gigabytes, so it is read again only when the system says that it was touched."""
    with files.explained(path, "read it"):
        status = path.stat()
        stamp = [status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino]
        note = root() / "digests" / name_for(path.resolve())
        known = read_json(note)
        if known.get("stamp") == stamp:
            return str(known["sha256"])
        with path.open("rb") as stream:
            if b"OSMHeader" not in stream.read(64):
                raise InputError(f"{path}: this is not an OpenStreetMap extract in the format .osm.pbf")
            stream.seek(0)
            sha256 = hashlib.file_digest(stream, "sha256").hexdigest()
    with suppress(InputError):  # a cache that is full already may be read-only
        write_json(note, {"stamp": stamp, "sha256": sha256})
    return sha256


def read(path: Path) -> bytes:
    """Nothing, if the file is missing or damaged."""
    with suppress(OSError):
        data = path.read_bytes()
        checksum, content = data[:32], data[32:]
        if hashlib.sha256(content).digest() == checksum:
            return content
    return b""


def write(path: Path, content: bytes) -> None:
    """In one step. There are hundreds, and the checksum guards them, so it does not wait for the disk."""
    scratch = path.with_name(f".{os.urandom(8).hex()}.tmp")
    with writing():
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            scratch.write_bytes(hashlib.sha256(content).digest() + content)
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)


def read_json(path: Path) -> dict[str, Any]:
    return dict(json.loads(read(path) or "{}"))


def write_json(path: Path, data: dict[str, Any]) -> None:
    write(path, json.dumps(data).encode())


@contextmanager
def writing() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"cannot keep the roads there: {error.strerror or error}"
        raise InputError(f"{root()}: {cause}; IRPSIM_CACHE names another folder") from None
