"""`irpsim solve`."""

import signal
import sys
import time
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import click

from instances import load
from irpsim import InputError, Instance, read_program
from irpsim.cli.options import (
    Amount,
    json_option,
    now_option,
    present_keywords,
    readings_option,
    report_option,
    seed_option,
    strict_option,
    time_limit_option,
    workers_option,
)
from irpsim.cli.progress import progress_display
from irpsim.cli.terminal import DISAGREEMENT, INVALID, VALID, print_json, say
from irpsim.cli.verdicts import print_verdict
from irpsim.domain.changes import KINDS, Changes
from irpsim.system import files
from irpsim.system.processes import available_cores
from irpsim.text.amounts import count
from irpsim.text.wording import Wording
from solver import AuditMismatch, Result, solve
from solver.search import METHODS
from solver.settings import DEFAULT_SECONDS

_CAUSES = {"unavoidable": "nobody could prevent this", "fleet": "more trucks or drivers could prevent this"}
_MOST_NAMED = 20
_EXIT_SECONDS = 0.07  # to print the result and shut Python down


def solve_in_terminal(instance: Instance, output: Path, workers: int | None = None, **options: Any) -> Result:
    """`solve`, with progress, signals and a mismatch handled as a command should."""
    # The compiler cannot be interrupted gently, and until the search starts there is nothing to save.
    previous = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        with progress_display() as display:
            workers = workers or available_cores()
            return solve(
                instance,
                output=output,
                workers=workers,
                on_progress=display.searching,
                on_compile=display.compiling,
                on_notice=say,
                stop_on_signals=True,
                **options,
            )
    except AuditMismatch as mismatch:
        folder = mismatch.save(
            None if files.is_stream(output) else output.with_name(f"{files.stem(output)}.mismatch")
        )
        say(f"error: {mismatch}\nThis is a fault in irpsim. `irpsim audit {folder}` reproduces it.")
        sys.exit(DISAGREEMENT)
    finally:
        signal.signal(signal.SIGINT, previous)


@click.command("solve")
@click.argument("name", metavar="INSTANCE")
@click.option(
    "-o",
    "--out",
    type=Path,
    metavar="PROGRAM",
    help="XML, or JSON, CSV or a workbook by its ending; - is standard output.  "
    "[default: INSTANCE.program.xml, or INSTANCE.plan.xlsx where it has dates]",
)
@time_limit_option
@click.option(
    "--iterations",
    type=click.IntRange(min=1),
    metavar="N",
    help="Moves per worker; a second is about a million. With one worker, a run repeats exactly.",
)
@seed_option
@workers_option
@click.option("--method", type=click.Choice(list(METHODS)), default="ils", show_default=True)
@click.option("--start", metavar="PROGRAM", help="Improve or repair this program.")
@now_option
@readings_option
@click.option("--keep-until", metavar="TIME", help="Keep the routes, crews and times of --start until then.")
@click.option(
    "--fewest-changes", is_flag=True, help="Repair what is broken in --start, and leave the rest alone."
)
@click.option(
    "--best-effort",
    is_flag=True,
    help="Without a valid program, write the least harmful one. Implied by --now.",
)
@click.option(
    "--buffer",
    type=click.IntRange(0, 1440),
    default=0,
    metavar="MINUTES",
    help="Be done this long before each deadline, where that can be.",
)
@strict_option
@click.option(
    "--margin",
    type=Amount(),
    default=0.0,
    metavar="HOURS",
    help="Keep this much consumption above the safety levels.",
)
@click.option(
    "--round-to",
    type=Amount(),
    metavar="AMOUNT",
    help="Plan drops in multiples of this.  [default: for tables 1, or 0.001 t or m3; else 0 for none]",
)
@click.option(
    "--audit-every",
    type=Amount(positive=True),
    metavar="S",
    help="Seconds between audits of the search's state.",
)
@report_option
@json_option
def solve_command(
    name: str,
    out: Path | None,
    time_limit: float | None,
    start: str | None,
    report_folder: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Search for the program with the least logistic ratio.

    The best one so far is always on disk, and Ctrl-C ends the search with it.
    """
    launched = time.monotonic() - time.thread_time()  # all time so far went into imports
    instance = load(name)
    present = present_keywords(instance, options.pop("now"), options.pop("readings"))
    program = read_program(start, instance, lenient=True, **present) if start else None
    if instance.estimated_legs:
        legs = instance.point_count * (instance.point_count - 1)
        say(
            f"{instance.estimated_legs:,} of the {legs:,} legs are estimates; "
            "the sheet `legs` takes real ones"
        )
    closing = _EXIT_SECONDS
    if report_folder:
        from reports.ownership import require_folder

        require_folder(report_folder, "program")
        closing += 0.5 + 2e-6 * instance.horizon * instance.point_count
    if time_limit or not options["iterations"]:
        whole = time_limit or DEFAULT_SECONDS
        time_limit = max(whole - (time.monotonic() - launched) - closing, min(whole, 0.5))
    output = out or Path(
        (files.stem(name) or "network") + (".plan.xlsx" if instance.calendar else ".program.xml")
    )
    shares_stdout = files.descriptor(output) == 1
    if shares_stdout and as_json:
        raise InputError("the program and --json cannot both go to standard output")
    result = solve_in_terminal(instance, output, time_limit=time_limit, start=program, **present, **options)
    with redirect_stdout(sys.stderr if shares_stdout else sys.stdout):
        print_json(result.as_dict()) if as_json else _print_result(result)
    if report_folder:
        from reports import write_report

        say(f"report: {write_report(instance, result.verdict, report_folder, search=result)}")
    sys.exit(VALID if result.valid else INVALID)


def _print_result(result: Result) -> None:
    print_verdict(result.verdict)
    words, overfull = result.verdict.replay.words, result.overfull_customers
    if short := sorted(result.shortfalls.keys() - overfull):
        click.secho("\nShort customers", bold=True)
    for point in short:
        shortfall = result.shortfalls[point]
        click.echo(f"  {words.customer(point)}: {shortfall.reason} ({_CAUSES[shortfall.cause]})")
    if overfull:
        click.secho("\nOverfull customers", bold=True)
    for point in sorted(overfull):
        click.echo(f"  {words.customer(point)}: {result.short_customers[point]}")
    if result.changes:
        _print_changes(result.changes, words)
    ended = "interrupted after " if result.interrupted else ""
    click.echo(
        f"\n{ended}{count(result.moves, 'move')} in {result.search_seconds:.1f} s "
        f"on {count(result.workers, 'worker')}; the simulator agreed in {count(len(result.audits), 'audit')}"
    )
    if result.valid:
        click.echo(f"wrote {result.path}")
    else:
        click.echo("found no valid program" + (f"; the closest is in {result.path}" if result.path else ""))


def _print_changes(changes: Changes, words: Wording) -> None:
    click.secho("\nChanges", bold=True)
    labels = ("kept", "re-timed", "re-routed", "new", "dropped")
    click.echo(
        "  shifts: "
        + ", ".join(
            f"{len(getattr(changes, kind))} {label}" for kind, label in zip(KINDS, labels, strict=True)
        )
    )
    for label, points in (
        ("at other times", changes.customers),
        ("with other quantities only", changes.customers_with_other_quantities),
    ):
        if points:
            more = f" and {len(points) - _MOST_NAMED} more" if len(points) > _MOST_NAMED else ""
            click.echo(
                f"  customers served {label}: {', '.join(map(words.customer, points[:_MOST_NAMED]))}{more}"
            )
