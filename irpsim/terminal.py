"""What all commands share: exit codes, common options, and printing."""

import json
import math
from collections.abc import Iterable, Sequence
from typing import Any

import click

VALID, INVALID, UNUSABLE, DISAGREEMENT = range(4)

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead of text.")
strict_option = click.option(
    "--strict", is_flag=True, help="Count OVERLAP, FULL, BASE and DRIVE as violations."
)
seed_option = click.option("--seed", type=click.IntRange(min=0), default=1, show_default=True)
report_option = click.option("--report", "report_folder", metavar="DIR", help="Also write a report there.")
workers_option = click.option("--workers", type=click.IntRange(min=1), help="[default: the cores available]")


class Amount(click.FloatRange):
    """A finite number, zero or more."""

    def __init__(self, most: float | None = None, positive: bool = False) -> None:
        super().__init__(min=0, max=most, min_open=positive)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number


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
