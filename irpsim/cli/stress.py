"""`irpsim stress`."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from checker import StressResult, check, stress
from checker.risks.wording import risk_rows
from checker.verdict import broken_rules
from instances import load
from irpsim import read_program
from irpsim.cli.options import (
    json_option,
    noise_options,
    now_option,
    present_keywords,
    readings_option,
    seed_option,
    workers_option,
)
from irpsim.cli.terminal import print_json, print_table, say
from irpsim.system.processes import available_cores
from irpsim.text.amounts import count
from irpsim.text.wording import Wording


@click.command("stress")
@click.argument("name", metavar="INSTANCE")
@click.argument("path", metavar="PROGRAM")
@click.option("--runs", type=click.IntRange(min=1), default=1000, show_default=True)
@noise_options
@now_option
@readings_option
@seed_option
@workers_option
@click.option("-o", "--out", metavar="DIR", help="Write tables and a page there.")
@json_option
def stress_command(
    name: str, path: str, workers: int | None, out: str | None, as_json: bool, **options: Any
) -> None:
    """Replay a program many times under random demand and travel times, and report the risks."""
    instance = load(name)
    present = present_keywords(instance, options.pop("now"), options.pop("readings"))
    program, workers = read_program(path, instance, **present), workers or available_cores()
    if out:
        from reports.ownership import require_folder

        require_folder(out, "stress")
    if not (verdict := check(instance, program, **present)).valid:
        say(f"note: even without noise the program breaks {broken_rules(verdict)}")
    result = stress(instance, program, workers=workers, **present, **options)
    print_json(result.as_dict()) if as_json else print_risks(result)
    if out:
        from reports import write_stress_report

        say(f"report: {write_stress_report(result, out, workers=workers)}")


def print_risks(result: StressResult) -> None:
    data = result.as_dict()
    click.echo(
        f"{result.program.name} on {result.instance.name}: {count(result.runs, 'run')} with demand noise "
        f"{result.demand_noise:g} and travel noise {result.travel_noise:g}\n"
    )
    print_table(("", "estimate", "95% interval"), risk_rows(result.estimates()))
    click.echo(
        f"\nThe ratio was planned at {result.planned_ratio:.6f}; nine runs in ten lie between "
        f"{data['logistic_ratio_p05']:.6f} and {data['logistic_ratio_p95']:.6f}."
    )
    rows = [
        (
            c.get("site", c["point"]),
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
    words = Wording(result.instance, result.program)
    _print_riskiest(
        ("riskiest shifts", "overrun", "late start"),
        data["shifts"],
        lambda r: f"{words.shift(r['shift'])}, {words.driver(r['driver'])}, {words.moment(r['start'])}",
    )
    _print_riskiest(
        ("riskiest stops", "skipped", "short drop"),
        data["stops"],
        lambda r: f"{words.customer(r['point'])}, {words.moment(r['arrival'])}, {words.shift(r['shift'])}",
    )
    _print_riskiest(
        ("riskiest orders", "missed"),
        data["orders"],
        lambda r: f"{words.customer(r['point'])}, by {words.moment(r['latest'])}",
    )


def _print_riskiest(
    header: Sequence[str], records: list[dict[str, Any]], label: Callable[[dict[str, Any]], str]
) -> None:
    rows = [
        [label(record), *(f"{value:.1%}" for name, value in record.items() if name.endswith("probability"))]
        for record in records[:5]
    ]
    if rows:
        click.echo()
        print_table(header, rows)
