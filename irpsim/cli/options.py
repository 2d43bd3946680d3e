"""The options and kinds of value that several commands share."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import click

from irpsim import Instance
from irpsim.errors import suggestion
from irpsim.formats.present import present_of

F = TypeVar("F", bound=Callable[..., Any])

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead of text.")
strict_option = click.option(
    "--strict", is_flag=True, help="Count OVERLAP, FULL, BASE and DRIVE as violations."
)
seed_option = click.option("--seed", type=click.IntRange(min=0), default=1, show_default=True)
report_option = click.option("--report", "report_folder", metavar="DIR", help="Also write a report there.")
workers_option = click.option("--workers", type=click.IntRange(min=1), help="[default: the cores available]")


now_option = click.option(
    "--now", metavar="TIME", help="A minute, 'day 3 06:00' or a date. What is before it is history."
)
readings_option = click.option(
    "--readings", metavar="FILE", help="A table of levels: site or trailer, level, and perhaps time."
)


class Amount(click.FloatRange):
    """A finite number, zero or more."""

    def __init__(self, most: float | None = None, positive: bool = False) -> None:
        super().__init__(min=0, max=most, min_open=positive)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number


time_limit_option = click.option(
    "--time-limit",
    type=Amount(positive=True),
    metavar="S",
    help="Seconds for the whole command.  [default: 60]",
)


def noise_options(command: F) -> F:
    for name, meaning in (("travel", "a leg's travel time"), ("demand", "a day's consumption")):
        option = click.option(
            f"--{name}-noise",
            type=Amount(10),
            default=0.1,
            show_default=True,
            metavar="CV",
            help=f"Of {meaning}.",
        )
        command = option(command)
    return command


def present_keywords(instance: Instance, now: str | None, readings: str | None) -> dict[str, Any]:
    """The readings are read once, so that they can come from a pipe and serve several programs."""
    present = present_of(instance, now, readings, None)
    return {"now": present.now, "readings": present.readings} if present else {}


class CommandGroup(click.Group):
    """Offers the nearest command for one that it does not have."""

    def resolve_command(self, ctx: click.Context, args: list[str]) -> Any:
        known = self.list_commands(ctx)
        if args[0] not in known and not args[0].startswith("-") and not ctx.resilient_parsing:
            ctx.fail(f"No such command {args[0]!r}{suggestion(args[0], known) or '.'}")
        return super().resolve_command(ctx, args)
