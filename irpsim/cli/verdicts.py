"""A verdict as text."""

from collections import Counter
from collections.abc import Sequence

import click

from checker.findings import Finding
from checker.verdict import Verdict, broken_rules
from instances import identify
from irpsim.text.amounts import count

MOST_PER_RULE = 5  # findings printed, unless all are asked for


def print_verdict(verdict: Verdict, everything: bool = False) -> None:
    instance, program = verdict.replay.instance, verdict.replay.program
    word = (
        click.style("VALID", fg="green", bold=True)
        if verdict.valid
        else click.style("INVALID", fg="red", bold=True)
    )
    breaches = (
        "" if verdict.valid else f": {count(len(verdict.violations), 'violation')} of {broken_rules(verdict)}"
    )
    click.echo(f"{word}  {program.name} on {instance.name}{breaches}")
    ratio = f"{verdict.logistic_ratio:.6f}"
    if verdict.valid and verdict.delivered and (official := identify(instance)):
        gap = official.gap(verdict.logistic_ratio)
        ratio += (
            f"  ({gap:+.2f}% against the best published for {official.name}, {official.best_published:.6f})"
        )
    click.echo(f"  logistic ratio  {ratio}")
    click.echo(
        f"  total cost      {verdict.total_cost:,.2f} = distance {verdict.distance_cost:,.2f}"
        f" + time {verdict.time_cost:,.2f} + layovers {verdict.layover_cost:,.2f}"
    )
    drops, shifts = count(len(verdict.replay.drops), "drop"), count(len(program.shifts), "shift")
    click.echo(
        f"  delivered       {verdict.replay.words.quantity(verdict.delivered)} in {drops} and {shifts}"
    )
    if (now := verdict.replay.now) is not None:
        moment, first = verdict.replay.words.moment, verdict.violations[:1]
        outlook = f"first breaks on {moment(first[0].time or 0)} ({first[0].rule})" if first else "holds"
        click.echo(f"  from {moment(now)} on, the plan {outlook}")
    _print_findings("Violations", "red", verdict.violations, everything)
    _print_findings("Warnings", "yellow", verdict.warnings, everything)
    _print_findings("History, before the present", "blue", verdict.history, everything)
    for hint in verdict.hints:
        click.echo(f"\nHint: {hint}")


def _print_findings(title: str, colour: str, findings: Sequence[Finding], everything: bool) -> None:
    if findings:
        click.secho(f"\n{title}", bold=True)
    seen: Counter[str] = Counter()
    for finding in findings:
        seen[finding.rule] += 1
        if everything or seen[finding.rule] <= MOST_PER_RULE:
            click.echo(f"  {click.style(finding.rule, fg=colour)} {finding.message}")
    for rule, total in seen.items():
        if not everything and total > MOST_PER_RULE:
            click.echo(f"  and {total - MOST_PER_RULE:,} more of {rule} (`irpsim check --all` lists them)")
