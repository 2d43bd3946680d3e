"""An experiment on disk: its settings, the single plan, and a record and a program for each finished run."""

import hashlib
import re
from collections.abc import Callable
from pathlib import Path

from irpsim import InputError, Program, read_program, write_program
from irpsim.system import files
from irpsim.system.files import StrPath
from solver.operation.outcome import STATIC
from solver.records import Record, read_record, write_record

# Of the way in which runs are made. In the first, `static` had no margin, buffer or top-ups, and other roads.
_EDITION = 2


def is_current(record: Record) -> bool:
    return record.get("edition") == _EDITION


class OperationFolder:
    def __init__(self, path: StrPath) -> None:
        self.path = Path(path)
        self._manifest, self._plan = self.path / "operation.json", self.path / "programs" / "single-plan.xml"

    def open(self, settings: Record, ways: dict[str, str], notice: Callable[[str], object]) -> None:
        """Begin, or go on if these runs can stand beside those that are there.

        `ways` has each one's planner.
        """
        saved = read_record(self._manifest, "settings", "ways") if self._manifest.exists() else {}
        if not saved and (any(self.path.glob("runs/*")) or any(self.path.glob("programs/*"))):
            raise InputError(
                f"{self.path}: the runs would mix with other files there, so choose another folder"
            )
        known = {**saved.get("settings", {}), **saved.get("ways", {})}
        for name, value in (settings | ways).items():
            if known.get(name, value) != value:
                raise InputError(
                    f"{self.path}: this experiment has {name.replace('_', ' ')} {known[name]}, not {value}; "
                    "results are not mixed, so choose another folder"
                )
        if saved and not is_current(saved):
            self._set_static_aside(notice)
        manifest = {"format": "irpsim-operation", "edition": _EDITION, "settings": settings}
        write_record(self._manifest, manifest | {"ways": saved.get("ways", {}) | ways})

    def _set_static_aside(self, notice: Callable[[str], object]) -> None:
        aside, runs = self.path / "superseded", sorted(self.path.glob(f"runs/{STATIC}-*.json"))
        outdated = [path for path in runs if path.stem.removeprefix(f"{STATIC}-").isdigit()]
        for path in (*outdated, self._plan) if self._plan.exists() else outdated:
            files.write_atomically(aside / path.name, files.read_bytes(path))
            path.unlink()
        notice(
            f"warning: this folder's single plan had no margin, buffer or top-ups, so {STATIC} is done anew; "
            f"the earlier plan and its runs are now in {aside}"
        )

    def plan(self) -> Program | None:
        return read_program(self._plan) if self._plan.exists() else None

    def save_plan(self, plan: Program) -> None:
        write_program(plan, self._plan)

    def record(self, way: str, run: int) -> Record | None:
        path = self._record_path(way, run)
        return read_record(path, "way", "run", "final_stock") if path.exists() else None

    def save(self, record: Record, driven: str, is_first_way: bool) -> None:
        """The record goes last, since it is what marks the run as done."""
        way, run = record["way"], record["run"]
        if driven:
            files.write_atomically(
                self.path / "programs" / ("" if is_first_way else _file_name(way)) / f"run-{run}.xml", driven
            )
        write_record(self._record_path(way, run), {"edition": _EDITION, **record})

    def _record_path(self, way: str, run: int) -> Path:
        return self.path / "runs" / f"{_file_name(way)}-{run}.json"


def _file_name(way: str) -> str:
    """Two ways never share one, whatever their names hold."""
    plain = re.sub(r"[^a-z0-9_-]+", "_", way)[:40]
    return plain if plain == way else f"{plain}-{hashlib.sha256(way.encode()).hexdigest()[:6]}"
