"""Exit codes, and the ways in which commands print."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

import click

VALID, INVALID, UNUSABLE, DISAGREEMENT, FAILURE = range(5)


def say(message: str) -> None:
    """Progress and remarks go to standard error, so that standard output holds only results."""
    click.echo(message, err=True)


def print_json(data: dict[str, Any]) -> None:
    click.echo(json.dumps(data, indent=2, allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], left: Sequence[int] = (0,)) -> None:
    """Columns align right, except those in `left`. Lines never wrap, so that they can be piped."""
    lines = [list(header), *([str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for number, line in enumerate(lines):
        cells = (cell.ljust(widths[i]) if i in left else cell.rjust(widths[i]) for i, cell in enumerate(line))
        click.secho("  ".join(cells).rstrip(), bold=number == 0 or None)
