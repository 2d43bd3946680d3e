"""`irpsim replay`."""

from collections.abc import Iterable
from dataclasses import asdict

import click

from instances import load
from irpsim import InputError, read_program, replay
from irpsim.cli.options import json_option, now_option, present_keywords, readings_option
from irpsim.cli.terminal import print_json, say
from irpsim.simulation.events import Event, ShiftEvent
from irpsim.text.dates import minute_of
from irpsim.text.names import Names
from irpsim.text.wording import Wording


@click.command("replay")
@click.argument("name", metavar="INSTANCE")
@click.argument("path", metavar="PROGRAM")
@click.option("--shift", type=int, multiple=True, help="Only this shift. Each filter can be repeated.")
@click.option("--driver", metavar="NAME", multiple=True, help="Only this driver, by name or number.")
@click.option("--trailer", metavar="NAME", multiple=True, help="Only this trailer.")
@click.option("--site", metavar="NAME", multiple=True, help="Only this site or point.")
@click.option("--from", "first", metavar="TIME", help="A minute, a time like 'day 3 14:00', or a date.")
@click.option("--to", "last", metavar="TIME", help="Likewise.")
@now_option
@readings_option
@json_option
def replay_command(
    name: str,
    path: str,
    shift: tuple[int, ...],
    first: str | None,
    last: str | None,
    now: str | None,
    readings: str | None,
    as_json: bool,
    **named: tuple[str, ...],
) -> None:
    """Tell what happens in a program, hour by hour."""
    instance = load(name)
    present = present_keywords(instance, now, readings)
    run = replay(instance, read_program(path, instance, **present), **present)
    words = run.words
    filters = {
        "shift": set(shift),
        "driver": _numbers(words.drivers, named["driver"]),
        "trailer": _numbers(words.trailers, named["trailer"]),
        "point": _numbers(words.sites, named["site"]),
    }
    since = None if first is None else minute_of(instance, first, "--from")
    until = None if last is None else minute_of(instance, last, "--to")
    events = [
        event
        for event in run.events
        if all(getattr(event, field, None) in wanted for field, wanted in filters.items() if wanted)
        and (since is None or getattr(event, "until", event.time) >= since)
        and (until is None or event.time <= until)
    ]
    if as_json:
        records = (
            {"event": type(event).__name__, "message": event.tell(words), **asdict(event)} for event in events
        )
        print_json(
            {"events": list(map(words.named, records))} | ({} if run.now is None else {"now": run.now})
        )
    else:
        _print_story(events, words, run.now)


def _numbers(names: Names, given: Iterable[str]) -> set[int]:
    try:
        return set(map(names.find, given))
    except ValueError as error:
        raise InputError(f"--{names.kind}: {error}") from None


def _print_story(events: Iterable[Event], words: Wording, now: int | None) -> None:
    hour = None
    for event in events:
        if now is not None and event.time >= now:
            click.secho(f"--- the present, {words.moment(now)}: all above is history ---", bold=True)
            now = hour = None
        moment = words.moment(event.time)
        if moment[:-2] != hour:
            hour = moment[:-2]
            click.secho(f"{hour}00", bold=True)
        who = ""
        if isinstance(event, ShiftEvent):
            who = (
                f"{words.shift(event.shift)} ({words.driver(event.driver)}, {words.trailer(event.trailer)}) "
            )
        click.echo(f"  {moment[-5:]}  {who}{event.tell(words)}")
    if hour is None:
        say("nothing happens in this selection")
