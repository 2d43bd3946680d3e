"""`irpsim demo`."""

import sys
from pathlib import Path

import click

from checker import check
from instances import load
from irpsim import read_program
from irpsim.cli.options import (
    Amount,
)
from irpsim.cli.solve import solve_in_terminal
from irpsim.cli.terminal import INVALID, VALID, say
from irpsim.cli.verdicts import print_verdict
from reports import write_report
from reports.ownership import require_folder


@click.command("demo")
@click.option("-o", "--out", default="irpsim-demo", show_default=True, metavar="DIR")
@click.option("--time-limit", type=Amount(positive=True), default=5.0, show_default=True, metavar="S")
def demo_command(out: str, time_limit: float) -> None:
    """Solve, check and report a bundled instance."""
    instance, path = load("demo"), Path(out, "program.xml")
    require_folder(out, "program")
    say(f"solving the bundled instance `demo` ({len(instance.customers)} customers) for {time_limit:g} s")
    result = solve_in_terminal(instance, path, time_limit=time_limit)
    verdict = check(instance, read_program(result.path or path))
    print_verdict(verdict)
    click.echo(f"\nprogram: {result.path}")
    click.echo(f"report: {write_report(instance, verdict, out, search=result).resolve()}")
    sys.exit(VALID if verdict.valid else INVALID)
