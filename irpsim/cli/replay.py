"""`irpsim replay`."""

from collections.abc import Iterable
from dataclasses import asdict

import click

from instances import load
from irpsim import read_program, replay
from irpsim.cli.options import (
    Moment,
    json_option,
)
from irpsim.cli.terminal import print_json
from irpsim.phrases import moment
from irpsim.simulation.events import Event, ShiftEvent


@click.command("replay")
@click.argument("name", metavar="INSTANCE")
@click.argument("path", metavar="PROGRAM")
@click.option("--shift", type=int, multiple=True, help="Only this shift. Each filter can be repeated.")
@click.option("--driver", type=int, multiple=True, help="Only this driver.")
@click.option("--trailer", type=int, multiple=True, help="Only this trailer.")
@click.option("--site", "point", type=int, multiple=True, help="Only this point.")
@click.option("--from", "first", type=Moment(), help="A minute, or a time like 'day 3 14:00'.")
@click.option("--to", "last", type=Moment(), help="Likewise.")
@json_option
def replay_command(
    name: str, path: str, first: int | None, last: int | None, as_json: bool, **filters: tuple[int, ...]
) -> None:
    """Tell what happens in a program, hour by hour."""
    events = [
        event
        for event in replay(load(name), read_program(path)).events
        if all(getattr(event, field, None) in wanted for field, wanted in filters.items() if wanted)
        and (first is None or getattr(event, "until", event.time) >= first)
        and (last is None or event.time <= last)
    ]
    if as_json:
        print_json({"events": [{"event": type(e).__name__, "message": str(e), **asdict(e)} for e in events]})
    else:
        print_story(events)


def print_story(events: Iterable[Event]) -> None:
    hour = None
    for event in events:
        if event.time // 60 != hour:
            hour = event.time // 60
            click.secho(moment(hour * 60), bold=True)
        shift = isinstance(event, ShiftEvent) and event
        who = f"shift {shift.shift} (driver {shift.driver}, trailer {shift.trailer}) " if shift else ""
        click.echo(f"  {moment(event.time)[-5:]}  {who}{event}")
    if hour is None:
        click.echo("nothing happens in this selection", err=True)
