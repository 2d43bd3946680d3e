"""What a plan stands on, and is judged and improved against."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, ClassVar
from uuid import uuid4

from checker import Verdict, check
from irpsim import InputError, Instance, Program, read_program, write_program
from irpsim.domain.present import Present
from irpsim.domain.validation import store
from irpsim.system import files
from solver import solve

Upload = tuple[str, bytes]  # the name is only ever shown


@dataclass(frozen=True, eq=False)
class Ground:
    """An instance, and the program that the board was opened with."""

    instance: Instance
    opened: Program
    present: Present | None = None
    strict: bool = False
    planning: Mapping[str, Any] = field(default_factory=dict)  # options for every search
    key: str = field(default_factory=lambda: uuid4().hex)  # tells a page that its scene is out of date

    endings: ClassVar[tuple[str, ...]] = ("xml", "json", "xlsx")  # of what can be downloaded

    @property
    def news(self) -> list[str]:
        """What it was given on the board, and has not stored."""
        return []

    def arranged(self, program: Program) -> Program:
        """As the board holds it, and as `judge` numbers its shifts."""
        return Program(program.sorted().shifts, self.opened.name)

    def judge(self, program: Program) -> Verdict:
        return check(self.instance, program, strict=self.strict, **self._present_keywords)

    def search(self, start: Program, pinned: Collection[int], **options: Any) -> Program:
        """`options` are those of `solve`."""
        options |= {"start": start, "pinned": pinned} if start.shifts else {}
        options |= {**self._present_keywords, **self.planning}
        return solve(self.instance, best_effort=True, strict=self.strict, **options).program

    def file(self, program: Program, ending: str) -> bytes:
        with TemporaryDirectory() as folder:
            path = Path(folder, f"program.{ending}")
            write_program(program, path, self.instance, **self._present_keywords)
            return path.read_bytes()

    def read(self, upload: Upload) -> Program:
        name, content = upload
        with TemporaryDirectory() as folder:
            path = Path(folder, "upload")
            path.write_bytes(content)
            return _renamed(
                lambda: read_program(path, self.instance, **self._present_keywords), str(path), name
            )

    def describe(self, program: Program) -> dict[str, Any] | None:
        """What the page shows of this ground beside the plan."""
        return None

    @cached_property
    def opened_totals(self) -> dict[str, float]:
        return totals(self.judge(self.opened))

    @cached_property
    def _present_keywords(self) -> dict[str, Any]:
        return {"now": self.present.now, "readings": self.present.readings} if self.present else {}


def totals(verdict: Verdict) -> dict[str, float]:
    return {"cost": verdict.total_cost, "delivered": verdict.delivered, "ratio": verdict.logistic_ratio}


def _renamed(read: Callable[[], Program], path: str, name: str) -> Program:
    """Messages speak of the user's file, and not of our copy."""
    try:
        program = read()
    except InputError as error:
        raise InputError(str(error).replace(path, name)) from None
    store(program, "name", files.stem(name))
    store(program, "file_warnings", tuple(text.replace(path, name) for text in program.file_warnings))
    return program
