"""`irpsim bound`."""

import math
import signal
import sys

import click

from instances import load
from irpsim import read_program
from irpsim.cli.options import Amount, json_option
from irpsim.cli.terminal import INVALID, print_json, print_table, say
from irpsim.text.wording import Wording
from solver.bounds.bounding import lower_bound
from solver.bounds.result import BoundProgress, BoundResult, rounded_down

_DEAREST = 5


@click.command("bound")
@click.argument("name", metavar="INSTANCE")
@click.argument("path", metavar="[PROGRAM]", required=False)
@click.option("--time-limit", type=Amount(positive=True), metavar="SECONDS", help="[default: 60]")
@click.option("--iterations", type=click.IntRange(min=1), help="Rounds; gives the same bound every time.")
@click.option("-o", "--out", metavar="DIR", help="Write the table and the map of estimates there.")
@json_option
def bound_command(
    name: str,
    path: str | None,
    time_limit: float | None,
    iterations: int | None,
    out: str | None,
    as_json: bool,
) -> None:
    """Prove a ratio below which no valid program can go, and so how much PROGRAM could at most save.

    The bound is for programs that keep BASE and DRIVE. It holds whenever it stops, on Ctrl-C too.
    """
    instance = load(name)
    program = None if path is None else read_program(path, instance)
    if out:
        from reports.ownership import require_folder

        require_folder(out, "bound")
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        result = lower_bound(
            instance, program, time_limit=time_limit, iterations=iterations, on_progress=_Log(), on_notice=say
        )
    finally:
        signal.signal(signal.SIGTERM, previous)
    print_json(result.as_dict()) if as_json else _print_bound(result)
    if out:
        from reports.bound_report import write_bound_report

        say(f"report: {write_bound_report(result, out)}")
    if result.broken_rules:
        sys.exit(INVALID)


class _Log:
    """A line for each better bound, at most one a second, and a sign of life in between."""

    def __init__(self) -> None:
        self._shown = BoundProgress(0.0, 0.0)

    def __call__(self, progress: BoundProgress) -> None:
        pause = 1 if progress.lower_bound > self._shown.lower_bound else 10
        if progress.seconds >= self._shown.seconds + pause:
            self._shown = progress
            proven = f"no ratio below {rounded_down(progress.lower_bound)}"
            say(f"{progress.seconds:5.0f} s  {proven if progress.lower_bound else 'nothing proven yet'}")


def _print_bound(result: BoundResult) -> None:
    ending = "converged" if result.converged else "not converged"
    if result.interrupted:
        ending = "interrupted"
    proven = f"no valid program that keeps BASE and DRIVE has a logistic ratio below {result.rounded}"
    if not (result.lower_bound or result.converged):
        proven = "nothing was proven"
    click.echo(f"{result.instance.name}: {proven} ({ending}, {result.seconds:.1f} s)")
    if result.verdict:
        remark = ""
        if result.gap_percent is None:
            remark = f", but breaks {', '.join(result.broken_rules)}, so the bound is not for it"
        elif result.lower_bound:
            remark = f", so at most {math.ceil(result.gap_percent * 10) / 10}% of that can be saved"
        click.echo(f"{result.verdict.replay.program.name} has {result.verdict.logistic_ratio:.6f}{remark}")
    if result.estimates:
        words = Wording(result.instance)
        dearest = sorted(result.estimates, key=lambda estimate: -estimate.estimate_total)[:_DEAREST]
        click.echo()
        print_table(
            ("estimated cost to serve", "per visit", f"per {words.unit.symbol}", "in all"),
            (
                (words.customer(point), f"{per_visit:,.2f}", f"{per_unit:,.6f}", f"{total:,.2f}")
                for point, _, _, per_visit, per_unit, total in dearest
            ),
        )
