"""A report replaces only an earlier report of its own kind, and never a file of the user's."""

import os
from pathlib import Path

import polars as pl

from irpsim import InputError
from irpsim.system import files
from irpsim.system.files import StrPath
from reports import geojson

# By kind of report: an element that only its page has, and its tables with the first column of each
_KINDS = {
    "program": (
        'id="verdict"',
        dict.fromkeys(
            (
                "rules",
                "violations",
                "warnings",
                "history",
                "shifts",
                "stops",
                "customers",
                "levels",
                "drivers",
                "trailers",
                "orders",
                "breaks",
                "downtime",
            ),
            "program",
        ),
    ),
    "stress": (
        'id="fans"',
        {
            "summary": "measure",
            "customers": "point",
            "runs": "run",
            "shifts": "shift",
            "stops": "shift",
            "orders": "point",
        },
    ),
    "operation": (
        'id="ways"',
        dict.fromkeys(("summary", "differences", "runs", "customers", "bad_answers"), "way"),
    ),
    "bound": ('id="estimates"', {"estimates": "point"}),
    "campaign": ('id="curves"', dict.fromkeys(("runs", "summary", "convergence"), "instance")),
}


def require_folder(folder: StrPath, kind: str) -> None:
    """Fail if the report could not be written there, or would replace something else."""
    (mark, tables), page = _KINDS[kind], Path(folder, "index.html")
    if not page.exists() or page.is_dir():
        files.require_writable(page)
    elif not all(text in files.opening(page) for text in (mark, "Made by irpsim")):
        raise _refusal(page, kind)
    shapes = Path(folder, geojson.FILE_NAME)
    if kind == "program" and shapes.exists() and geojson.MARK not in files.opening(shapes):
        raise _refusal(shapes, kind)
    for name, first_column in tables.items():
        parquet, csv = Path(folder, f"{name}.parquet"), Path(folder, f"{name}.csv")
        if os.path.lexists(parquet) and _first_column(parquet) != first_column:
            raise _refusal(parquet, kind)
        if csv.exists() and not parquet.exists():  # ours come in pairs
            raise _refusal(csv, kind)


def _first_column(path: Path) -> str | None:
    try:
        with path.open("rb") as stream:
            return next(iter(pl.read_parquet_schema(stream)), None)
    except (OSError, pl.exceptions.PolarsError):
        return None


def _refusal(path: Path, kind: str) -> InputError:
    return InputError(
        f"{path}: the report would replace this file, which is not from a {kind} report, "
        "so choose another folder"
    )
