"""Verdicts, stories and risks as text."""

from collections import Counter
from collections.abc import Iterable, Sequence

import click

from checker.estimates import Estimate
from checker.findings import Finding
from checker.stressing import StressResult
from checker.verdict import Verdict
from instances import identify
from irpsim.phrases import count, kg, moment
from irpsim.simulation.events import Event, ShiftEvent
from irpsim.terminal import print_table

MOST_OF_A_RULE = 5  # findings printed, unless all are asked for

RISK_LABELS = {
    "runout_probability": "Chance of any run-out (below safety)",
    "dry_probability": "Chance of any dry tank",
    "missed_order_probability": "Chance of any missed order",
    "overrun_probability": "Chance of any driver overrun",
    "customers_below_safety": "Customers below safety, a run",
    "hours_below_safety": "Tank-hours below safety, a run",
    "hours_dry": "Tank-hours dry, a run",
    "missed_orders": "Missed orders, a run",
    "driver_overruns": "Shifts that overrun, a run",
    "skipped_stops": "Stops skipped, a run",
    "logistic_ratio": "Logistic ratio",
}


def print_verdict(verdict: Verdict, everything: bool = False) -> None:
    instance, program = verdict.replay.instance, verdict.replay.program
    word = (
        click.style("VALID", fg="green", bold=True)
        if verdict.valid
        else click.style("INVALID", fg="red", bold=True)
    )
    breaches = f": {count(len(verdict.violations), 'violation')} of {broken_rules(verdict)}" * (
        not verdict.valid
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
    click.echo(f"  delivered       {kg(verdict.delivered)} in {drops} and {shifts}")
    _print_findings("Violations", "red", verdict.violations, everything)
    _print_findings("Warnings", "yellow", verdict.warnings, everything)


def broken_rules(verdict: Verdict) -> str:
    return ", ".join(sorted({finding.rule for finding in verdict.violations}))


def _print_findings(title: str, colour: str, findings: Sequence[Finding], everything: bool) -> None:
    if findings:
        click.secho(f"\n{title}", bold=True)
    seen: Counter[str] = Counter()
    for finding in findings:
        seen[finding.rule] += 1
        if everything or seen[finding.rule] <= MOST_OF_A_RULE:
            click.echo(f"  {click.style(finding.rule, fg=colour)} {finding.message}")
    for rule, total in seen.items():
        if not everything and total > MOST_OF_A_RULE:
            click.echo(f"  and {total - MOST_OF_A_RULE:,} more of {rule} (`irpsim check --all` lists them)")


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


def risk_rows(result: StressResult) -> list[tuple[str, str, str]]:
    """Each measure's label, estimate and interval."""
    return [(RISK_LABELS[name], *_written(name, value)) for name, value in result.estimates().items()]


def _written(name: str, estimate: Estimate) -> tuple[str, str]:
    style = ".1%" if name.endswith("probability") else ".6f" if name == "logistic_ratio" else ",.2f"
    return f"{estimate.value:{style}}", f"{estimate.low:{style}} to {estimate.high:{style}}"


def print_risks(result: StressResult) -> None:
    data = result.as_dict()
    click.echo(
        f"{result.program.name} on {result.instance.name}: {count(result.runs, 'run')} with demand noise "
        f"{result.demand_noise:g} and travel noise {result.travel_noise:g}\n"
    )
    print_table(("", "estimate", "95% interval"), risk_rows(result))
    click.echo(
        f"\nThe ratio was planned at {result.planned_ratio:.6f}; nine runs in ten lie between "
        f"{data['logistic_ratio_p05']:.6f} and {data['logistic_ratio_p95']:.6f}."
    )
    rows = [
        (
            c["point"],
            f"{c['runout_probability']:.1%}",
            f"{c['hours_below_safety']:.1f}",
            f"{c['dry_probability']:.1%}",
            f"{c['hours_dry']:.1f}",
        )
        for c in data["customers"][:10]
        if c["runout_probability"]
    ]
    if rows:
        click.echo()
        print_table(("riskiest customers", "below safety", "hours", "dry", "hours"), rows)
