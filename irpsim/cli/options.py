"""The options and kinds of value that several commands share."""

import math
from typing import Any

import click

from irpsim.errors import suggestion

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


class CommandGroup(click.Group):
    """Offers the nearest command for one that it does not have."""

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        known = self.list_commands(ctx)
        if args[0] not in known and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"No such command {args[0]!r}{suggestion(args[0], known) or '.'}")
        return super().resolve_command(ctx, args)
