"""Many programs for one instance, judged and ranked."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from checker.verdict import Verdict, broken_rules, verdict_json
from irpsim import InputError
from irpsim.cli.terminal import INVALID, UNUSABLE, VALID, print_table
from irpsim.domain.units import Unit
from irpsim.output import PROGRAM_ENDINGS
from irpsim.system import files
from irpsim.system.files import StrPath


class Entry(NamedTuple):
    """A file with its verdict, or with the reason that it could not be read."""

    file: str
    verdict: Verdict | None
    error: str = ""

    @property
    def status(self) -> int:
        return UNUSABLE if self.verdict is None else VALID if self.verdict.valid else INVALID


def program_files(paths: Sequence[str], instance_file: StrPath) -> Iterator[str]:
    """The paths, with each folder replaced by the files in it that may be programs, the instance aside."""
    for path in paths:
        with files.explained(path, "read it"):
            if not Path(path).is_dir():
                yield path
                continue
            found = [
                str(file)
                for file in sorted(Path(path).iterdir())
                if files.ending(file) in (*PROGRAM_ENDINGS, ".ods")
                and not file.name.startswith((".", "~$"))
                and file.resolve() != Path(instance_file).resolve()
            ]
        if not found:
            raise InputError(f"{path}: the folder holds no .xml, .json, .csv, .xlsx or .ods file")
        yield from found


def rank(paths: Sequence[str], judge: Callable[[str], Verdict]) -> list[Entry]:
    """Valid programs by ratio, then invalid ones by their number of violations, then unreadable files."""
    entries = []
    for path in paths:
        try:
            entries.append(Entry(path, judge(path)))
        except InputError as error:
            entries.append(Entry(path, None, str(error)))
    return sorted(
        entries,
        key=lambda e: (
            e.status,
            *((len(e.verdict.violations), e.verdict.logistic_ratio) if e.verdict else ()),
        ),
    )


def ranking_json(entries: Sequence[Entry]) -> dict[str, Any]:
    programs = [
        {"file": entry.file, "rank": place if entry.status == VALID else None}
        | (verdict_json(entry.verdict) if entry.verdict else {"valid": False, "error": entry.error})
        for place, entry in enumerate(entries, start=1)
    ]
    return {"valid": all(entry.status == VALID for entry in entries), "programs": programs}


def print_ranking(entries: Sequence[Entry], unit: Unit) -> None:
    rows: list[tuple[object, ...]] = []
    for place, (file, verdict, error) in enumerate(entries, start=1):
        if verdict is None:
            rows.append(("", file, "unreadable", "", "", "", "", error.removeprefix(file).lstrip(":, ")))
            continue
        gap = verdict_json(verdict).get("gap_percent")
        totals = (
            f"{verdict.logistic_ratio:.6f}",
            "" if gap is None else f"{gap:+.2f}%",
            f"{verdict.total_cost:,.2f}",
        )
        standing = (place, file, "valid") if verdict.valid else ("", file, "invalid")
        rows.append((*standing, *totals, f"{verdict.delivered:,.{unit.decimals}f}", broken_rules(verdict)))
    print_table(
        ("rank", "program", "verdict", "ratio", "gap", "cost", f"delivered {unit.symbol}", "faults"),
        rows,
        (1, 2, 7),
    )
