"""`irpsim check`."""

import sys
from pathlib import Path

import click

from checker import Verdict, check
from checker.verdict import verdict_json
from instances.library import locate
from irpsim import InputError, read_instance, read_program
from irpsim.cli.options import (
    json_option,
    now_option,
    present_keywords,
    readings_option,
    report_option,
    strict_option,
)
from irpsim.cli.ranking import print_ranking, program_files, rank, ranking_json
from irpsim.cli.terminal import INVALID, VALID, print_json, say
from irpsim.cli.verdicts import MOST_PER_RULE, print_verdict
from irpsim.domain.units import UNITS
from irpsim.system import files


@click.command("check")
@click.argument("name", metavar="INSTANCE")
@click.argument("paths", metavar="PROGRAM...", nargs=-1, required=True)
@strict_option
@json_option
@click.option(
    "--all",
    "everything",
    is_flag=True,
    help=f"Print every finding, not only the first {MOST_PER_RULE} of each rule.",
)
@now_option
@readings_option
@report_option
def check_command(
    name: str,
    paths: tuple[str, ...],
    strict: bool,
    as_json: bool,
    everything: bool,
    now: str | None,
    readings: str | None,
    report_folder: str | None,
) -> None:
    """Judge a program by replaying it. Several files, or a folder, give one ranked table.

    `-` reads standard input.
    """
    if [name, *paths, readings].count(files.STDIN) > 1:
        raise InputError("standard input can stand for one file only")
    instance_file = locate(name)
    instance = read_instance(instance_file)
    present = present_keywords(instance, now, readings)

    desk = Path(instance_file).parent / f"{files.stem(instance_file)}.desk" if instance.calendar else None
    if desk and desk.exists() and not readings:
        say(
            f"note: this counts from the network's own levels, and not from what {desk} knows; "
            f"`irpsim dispatch {name} PLAN --preview --fewest-changes` judges a morning's plan"
        )

    def judge(path: str) -> Verdict:
        return check(instance, read_program(path, instance, **present), strict=strict, **present)

    programs = list(program_files(paths, instance_file))
    if len(programs) == 1 and not Path(paths[0]).is_dir():
        verdict = judge(programs[0])
        verdicts, status = [verdict], VALID if verdict.valid else INVALID
        print_json(verdict_json(verdict)) if as_json else print_verdict(verdict, everything)
    else:
        entries = rank(programs, judge)
        verdicts, status = [entry.verdict for entry in entries if entry.verdict], entries[-1].status
        print_json(ranking_json(entries)) if as_json else print_ranking(
            entries, UNITS[instance.quantity_unit]
        )
    if report_folder and verdicts:
        from reports import write_report

        say(f"report: {write_report(instance, verdicts, report_folder)}")
    sys.exit(status)
