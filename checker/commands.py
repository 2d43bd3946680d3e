"""`irpsim check`, `replay` and `stress`."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from checker import check, printing, ranking, stress
from instances import load
from instances.library import locate
from irpsim import InputError, files, read_instance, read_program, replay
from irpsim.phrases import MINUTES_A_DAY
from irpsim.processes import available_cores
from irpsim.terminal import (
    INVALID,
    VALID,
    Amount,
    json_option,
    print_json,
    report_option,
    say,
    seed_option,
    strict_option,
    workers_option,
)


@click.command("check")
@click.argument("name", metavar="INSTANCE")
@click.argument("paths", metavar="PROGRAM...", nargs=-1, required=True)
@strict_option
@json_option
@click.option(
    "--all", "everything", is_flag=True, help="Print every finding, not only the first of each rule."
)
@report_option
@click.pass_obj
def check_command(
    reports: Any,
    name: str,
    paths: tuple[str, ...],
    strict: bool,
    as_json: bool,
    everything: bool,
    report_folder: str | None,
) -> None:
    """Judge a program by replaying it. Several files, or a folder, give one ranked table.

    `-` reads standard input.
    """
    if [name, *paths].count(files.STDIN) > 1:
        raise InputError("standard input can stand for one file only")
    instance_file = locate(name)
    instance = read_instance(instance_file)
    programs = list(ranking.program_files(paths, instance_file))
    if len(programs) == 1 and not Path(paths[0]).is_dir():
        verdict = check(instance, read_program(programs[0]), strict=strict)
        verdicts, status = [verdict], VALID if verdict.valid else INVALID
        print_json(ranking.verdict_json(verdict)) if as_json else printing.print_verdict(verdict, everything)
    else:
        entries = ranking.rank(instance, programs, strict)
        verdicts, status = [entry.verdict for entry in entries if entry.verdict], entries[-1].status
        print_json(ranking.ranking_json(entries)) if as_json else ranking.print_ranking(entries)
    if report_folder and verdicts:
        say(f"report: {reports.write_report(instance, verdicts, report_folder)}")
    sys.exit(status)


class _Moment(click.ParamType[int]):
    name = "TIME"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        try:
            if not str(value).startswith("day"):
                return int(value)
            day, _, clock = value.removeprefix("day").strip().partition(" ")
            hours, minutes = (clock or "0:0").split(":")
            return (int(day) - 1) * MINUTES_A_DAY + int(hours) * 60 + int(minutes)
        except ValueError:
            self.fail(f"{value!r} is neither a minute nor a time like 'day 3 14:00'.", param, ctx)


@click.command("replay")
@click.argument("name", metavar="INSTANCE")
@click.argument("path", metavar="PROGRAM")
@click.option("--shift", type=int, multiple=True, help="Only this shift. Each filter can be repeated.")
@click.option("--driver", type=int, multiple=True, help="Only this driver.")
@click.option("--trailer", type=int, multiple=True, help="Only this trailer.")
@click.option("--site", "point", type=int, multiple=True, help="Only this point.")
@click.option("--from", "first", type=_Moment(), help="A minute, or a time like 'day 3 14:00'.")
@click.option("--to", "last", type=_Moment(), help="Likewise.")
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
        printing.print_story(events)


@click.command("stress")
@click.argument("name", metavar="INSTANCE")
@click.argument("path", metavar="PROGRAM")
@click.option("--runs", type=click.IntRange(min=1), default=1000, show_default=True)
@click.option(
    "--demand-noise",
    type=Amount(10),
    default=0.1,
    show_default=True,
    metavar="CV",
    help="Of a day's consumption.",
)
@click.option(
    "--travel-noise",
    type=Amount(10),
    default=0.1,
    show_default=True,
    metavar="CV",
    help="Of a leg's travel time.",
)
@seed_option
@workers_option
@click.option("-o", "--out", metavar="DIR", help="Write tables and a page there.")
@json_option
@click.pass_obj
def stress_command(
    reports: Any, /, name: str, path: str, workers: int | None, out: str | None, as_json: bool, **options: Any
) -> None:
    """Replay a program many times under random demand and travel times, and report the risks."""
    instance, program, workers = load(name), read_program(path), workers or available_cores()
    if out:
        files.require_writable(Path(out, "index.html"))
    if not (verdict := check(instance, program)).valid:
        say(f"note: even without noise the program breaks {printing.broken_rules(verdict)}")
    result = stress(instance, program, workers=workers, **options)
    print_json(result.as_dict()) if as_json else printing.print_risks(result)
    if out:
        say(f"report: {reports.write_stress_report(result, out, workers=workers)}")
