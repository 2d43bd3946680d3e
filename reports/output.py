"""Saving tables and pages. Whatever text came from the user stays text in both."""

import io
import json
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import polars as pl
import polars.selectors as cs

from irpsim import InputError, __version__
from irpsim.errors import warn
from irpsim.system.files import StrPath, write_atomically
from irpsim.text.amounts import count

Tables = dict[str, pl.DataFrame]
_TEMPLATES = Path(__file__).with_name("templates")
_SCRIPTS = {
    "program": ("common", "charts", "labels", "map", "comparison", "program"),
    "stress": ("common", "stress"),
    "operation": ("common", "charts", "operation"),
    "campaign": ("common", "campaign"),
    "bound": ("common", "labels", "bound"),
}


def save_tables(tables: Mapping[str, pl.DataFrame], folder: StrPath, may_fail: bool = False) -> None:
    """With `may_fail`, a table that cannot be written, such as one open in Excel, is only a warning."""
    for name, table in tables.items():
        parquet = io.BytesIO()
        table.write_parquet(parquet)
        # A spreadsheet would run a cell that starts like a formula.
        inert = table.with_columns(cs.string().str.replace(r"^(\s*[=+@-]|[\t\r])", "'$1"))
        for ending, content in (
            ("parquet", parquet.getvalue()),
            ("csv", inert.write_csv(datetime_format="%Y-%m-%d %H:%M").encode()),
        ):
            try:
                write_atomically(Path(folder, f"{name}.{ending}"), content)
            except InputError as error:
                if not may_fail:
                    raise
                warn(f"{error}; the records are safe, and the same command makes the table from them again")


def save_page(kind: str, folder: StrPath, data: Mapping[str, Any], **fields: Any) -> Path:
    """Write `index.html` from `<kind>.html`, with its script, its data and Plotly inside it."""
    from plotly.offline import get_plotlyjs

    page = _environment().get_template(f"{kind}.html")
    scripts = [get_plotlyjs(), *((_TEMPLATES / f"{name}.js").read_text("utf-8") for name in _SCRIPTS[kind])]
    embedded = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    path = Path(folder, "index.html")
    write_atomically(path, page.render(scripts=scripts, data=embedded, version=__version__, **fields))
    return path


def records(table: pl.DataFrame, decimals: int = 7) -> dict[str, list[Any]]:
    """A table for a page's script, by column to keep the page small."""
    return table.with_columns(cs.float().round(decimals)).to_dict(as_series=False)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES), autoescape=True, undefined=jinja2.StrictUndefined
    )
    environment.globals.update(count=count)
    return environment
