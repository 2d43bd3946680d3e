"""`irpsim audit`."""

import sys

import click

from irpsim.cli.terminal import DISAGREEMENT, VALID
from solver.audits.comparison import reproduce


@click.command("audit")
@click.argument("folder", metavar="BUNDLE")
def audit_command(folder: str) -> None:
    """Replay the bundle that a mismatch saved, and compare again with what the evaluator claimed."""
    differences = reproduce(folder)
    click.echo("\n".join(differences) or "the simulator agrees with the evaluator's claims")
    sys.exit(DISAGREEMENT if differences else VALID)
