"""`irpsim dispatch`."""

import signal
import sys
import time
from pathlib import Path
from typing import Any

import click

from irpsim import InputError
from irpsim.cli.options import (
    Amount,
    json_option,
    report_option,
    seed_option,
    time_limit_option,
    workers_option,
)
from irpsim.cli.progress import progress_display
from irpsim.cli.terminal import DISAGREEMENT, INVALID, VALID, print_json, say
from irpsim.cli.verdicts import print_verdict
from irpsim.system import files
from irpsim.system.processes import available_cores
from irpsim.text.amounts import count
from solver import AuditMismatch
from solver.audits.starting_program import REPAIR_NOTICE
from solver.desk import Desk, Morning, Proposal, Run
from solver.planning.searching import BUFFER, MARGIN
from solver.settings import DEFAULT_SECONDS

_MOST_LINES = 12  # under one heading
_CLOSING_SECONDS = 0.3  # to write the sheets and the desk


@click.command("dispatch")
@click.argument("network", metavar="NETWORK")
@click.argument("news", metavar="[FILE]...", nargs=-1)
@click.option(
    "-o",
    "--out",
    type=Path,
    metavar="PLAN",
    help="The plan and the drivers' sheets.  [default: NETWORK.plan.xlsx, and none for a preview]",
)
@click.option("--desk", "desk_path", type=Path, metavar="FILE", help="[default: NETWORK.desk, beside it]")
@click.option("--now", metavar="TIME", help="A date and time, like '2027-01-05 06:00'.  [default: the clock]")
@click.option("--preview", is_flag=True, help="Store nothing in the desk.")
@time_limit_option
@click.option(
    "--iterations", type=click.IntRange(min=1), metavar="N", help="Moves per worker, in place of a time."
)
@seed_option
@workers_option
@click.option(
    "--margin",
    type=Amount(),
    default=MARGIN,
    show_default=True,
    metavar="HOURS",
    help="Keep this much consumption above the safety levels.",
)
@click.option(
    "--buffer",
    type=click.IntRange(0, 1440),
    default=BUFFER,
    show_default=True,
    metavar="MINUTES",
    help="Be done this long before each deadline, where that can be.",
)
@click.option(
    "--keep-until", metavar="TIME", help="Keep routes until then.  [default: the end of the last sheets]"
)
@click.option("--fewest-changes", is_flag=True, help="Repair what is broken, and leave the rest alone.")
@report_option
@json_option
def dispatch_command(
    network: str,
    news: tuple[str, ...],
    out: Path | None,
    desk_path: Path | None,
    now: str | None,
    preview: bool,
    time_limit: float | None,
    report_folder: str | None,
    as_json: bool,
    **search: Any,
) -> None:
    """Plan this morning from the network, the latest exports and what the desk remembers.

    NETWORK is a workbook or a folder of CSV files. Each FILE has gauge readings, delivery tickets or a plan
    that was edited by hand; its headings tell which. Ctrl-C ends the search with the best plan so far.
    """
    launched = time.monotonic() - time.thread_time()  # all time so far went into imports
    desk = Desk(network, desk_path)
    output = out if out or preview else Path(f"{files.stem(network) or 'network'}.plan.xlsx")
    if report_folder:
        from reports.ownership import require_folder

        require_folder(report_folder, "program")
    morning = desk.morning(news, now)
    if output:
        _require_free(desk, output, news, morning)
    if not preview:
        desk.require_storable(morning)
    if time_limit or not search["iterations"]:
        whole = time_limit or DEFAULT_SECONDS
        time_limit = max(whole - (time.monotonic() - launched) - _CLOSING_SECONDS, min(whole, 0.5))

    proposal = _plan(morning, time_limit=time_limit, **search)
    run = None if preview else desk.accept(proposal, output)
    if preview and output:
        proposal.write(output)
    if as_json:
        stored = {"desk": str(desk.path), "run": run and run.number, "program": output and str(output)}
        print_json(proposal.as_dict() | stored)
    else:
        _print(proposal, desk, run, output)
    if report_folder:
        from reports import write_report

        page = write_report(morning.instance, proposal.verdict, report_folder, search=proposal.result)
        say(f"report: {page}")
    sys.exit(VALID if proposal.verdict.valid else INVALID)


def _require_free(desk: Desk, output: Path, news: tuple[str, ...], morning: Morning) -> None:
    if files.descriptor(output) == 1:
        raise InputError("the plan cannot go to standard output, which tells what needs a person")
    for name, file in zip(news, morning.entry.facts.files, strict=True):
        if file.kind != "plan" and Path(name).resolve() == output.resolve():
            raise InputError(f"{output}: the plan would replace these {file.kind}, so choose another name")
    desk.require_writable(output)


def _plan(morning: Morning, workers: int | None, **search: Any) -> Proposal:
    # The compiler cannot be interrupted gently, and until the search starts there is nothing to save.
    previous = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        with progress_display() as display:
            return morning.plan(
                workers=workers or available_cores(),
                on_progress=display.searching,
                on_compile=display.compiling,
                stop_on_signals=True,
                **search,
            )
    except AuditMismatch as mismatch:
        folder = mismatch.save(None)
        say(f"error: {mismatch}\nThis is a fault in irpsim. `irpsim audit {folder}` reproduces it.")
        sys.exit(DISAGREEMENT)
    finally:
        signal.signal(signal.SIGINT, previous)


def _print(proposal: Proposal, desk: Desk, run: Run | None, output: Path | None) -> None:
    sections, morning = proposal.attention(), proposal.morning
    if not sections:
        click.echo("Nothing needs a person.\n")
    # Yesterday's plan needs mending on nearly every morning, which is no news.
    notices = [
        n for n in (proposal.result.notices if proposal.result else ()) if not n.startswith(REPAIR_NOTICE)
    ]
    if notices:
        sections["From the search"] = list(dict.fromkeys(notices))
    for heading, lines in sections.items():
        click.secho(heading, bold=True)
        for line in lines[:_MOST_LINES]:
            click.echo(f"  {line}")
        if len(lines) > _MOST_LINES:
            click.echo(f"  and {len(lines) - _MOST_LINES:,} more (--json lists them)")
        click.echo()
    print_verdict(proposal.verdict)
    today = count(sum(shift.start < morning.sheets_until for shift in proposal.shifts), "shift")
    click.echo(f"\n{today} to hand out, until {morning.frame.words.moment(morning.sheets_until)}")
    if output:
        click.echo(f"wrote {output}")
    click.echo(
        f"run {run.number} of {desk.path}: {run.summary}" if run else "this is a preview; nothing is stored"
    )
