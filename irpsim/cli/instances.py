"""`irpsim instances`."""

from datetime import date
from pathlib import Path
from typing import Any

import click

from instances import generate, load, store
from instances.catalogue import PUBLICATIONS, catalogue, identify
from instances.fleet_rules import fleet_rules, rules_in_words
from instances.summary import summary
from instances.weekly_hours import special_days_in_words, weekly_hours
from irpsim import InputError, write_instance
from irpsim.cli.options import CommandGroup, json_option, seed_option
from irpsim.cli.terminal import print_json, print_table, say
from irpsim.domain.problem import CLOSED
from irpsim.domain.units import UNITS
from irpsim.output import require_replaceable
from irpsim.system import files
from irpsim.text.amounts import count
from irpsim.text.wording import Wording


@click.group("instances", cls=CommandGroup)
def instances_command() -> None:
    """List, add, show and generate instances, or start one from a template."""


@instances_command.command("list")
@json_option
def list_command(as_json: bool) -> None:
    """List the bundled, official and added instances."""
    stored = store.contents()
    entries: list[dict[str, Any]] = [
        *({"name": name, "kind": "bundled", "available": True} for name in store.bundled()),
        *(
            {
                "name": name,
                "kind": "official",
                "available": name in stored,
                "best_published": entry.best_published,
            }
            for name, entry in catalogue().items()
        ),
        *({"name": name, "kind": "added", "available": True} for name in stored if name not in catalogue()),
    ]
    if as_json:
        print_json({"store": str(store.folder()), "instances": entries})
        return
    rows = [
        (
            e["name"],
            e["kind"],
            "yes" if e["available"] else "no",
            f"{e['best_published']:.6f}" if "best_published" in e else "",
        )
        for e in entries
    ]
    print_table(("name", "kind", "here", "best published"), rows, left=(0, 1, 2))


@instances_command.command("add")
@click.argument("paths", metavar="FILE...", nargs=-1, required=True)
def add_command(paths: tuple[str, ...]) -> None:
    """Copy instances into your store, from the organisers' zips or from any instance file."""
    for path in paths:
        names = store.add(path, on_skip=lambda reason: say(f"skipped {reason}"))
        click.echo(f"added {count(len(names), 'instance')} from {path}: {', '.join(names)}")
    say(f"the store is {store.folder()}")


@instances_command.command("show")
@click.argument("name", metavar="INSTANCE")
@json_option
def show_command(name: str, as_json: bool) -> None:
    """Describe an instance: its sites and fleet, their hours and rules, and any published ratios."""
    instance = load(name)
    official = identify(instance)
    facts: dict[str, Any] = {
        "name": instance.name,
        "official": official and official.name,
        "steps": instance.horizon,
        "minutes_per_step": instance.unit,
        "drivers": len(instance.drivers),
        "trailers": len(instance.trailers),
        "sources": len(instance.sources),
        "customers": len(instance.customers),
        "layover_customers": sum(customer.allows_layover for customer in instance.customers),
        "call_in_customers": len(instance.call_ins),
        "orders": sum(len(customer.orders or ()) for customer in instance.call_ins.values()),
        f"forecast_{instance.quantity_unit}": round(
            sum(float(tank.forecast.sum()) for tank in instance.tanks.values())
        ),
    }
    words, details = Wording(instance), {}
    hours, rules = weekly_hours(instance), fleet_rules(instance)
    if instance.calendar:
        facts |= {
            "start": words.moment(0),
            "end": words.moment(instance.end),
            "time_zone": instance.calendar.time_zone,
        }
    described = {"country": instance.country, "kg_per_litre": instance.kg_per_litre}
    if instance.road_map:
        vehicle = ", ".join(f"{name} {value}" for name, value in vars(instance.road_map.vehicle).items())
        described |= {"map": Path(instance.road_map.file).name, "vehicle": vehicle}
    facts |= {fact: value for fact, value in described.items() if value}
    if instance.calendar or words.sites.by_number:
        facts |= {
            "legs": instance.point_count * (instance.point_count - 1),
            "estimated_legs": instance.estimated_legs,
        }
        details = summary(instance)
    published = official.published if official else {}
    if as_json:
        # `minutes_a_step` is the name that release 1 gave the field.
        facts |= {"minutes_a_step": instance.unit, "quantity_unit": instance.quantity_unit}
        print_json(
            {**facts, "published": dict(published), "details": details, "hours": hours, "rules": rules}
        )
        return
    rows = [(fact.replace("_", " "), "no" if value is None else value) for fact, value in facts.items()]
    rows += [(PUBLICATIONS[source], f"{ratio:.6f}") for source, ratio in published.items()]
    print_table(("instance", instance.name), rows[1:])
    for kind, records in details.items():
        if records:
            click.echo()
            _print_records(kind, records, instance.quantity_unit)
    if hours:
        click.echo()
        lines = ((_whose(entry), entry["week"], special_days_in_words(entry)) for entry in hours)
        print_table(("hours", "usual week", "but"), lines, left=(0, 1, 2))
    if rules:
        click.echo()
        print_table(("rules", ""), ((_whose(entry), rules_in_words(entry, words)) for entry in rules), (0, 1))


def _whose(entry: dict[str, Any]) -> str:
    return f"{entry['name']} ({entry['kind']})"


def _print_records(kind: str, records: list[dict[str, Any]], unit: str) -> None:
    def cell(field: str, value: object) -> str:
        if field == "minutes_from_base" and value == CLOSED:
            return "closed"
        if not isinstance(value, float):
            return "" if value is None else str(value)
        if field.endswith(f"_{unit}"):
            return f"{value:,.{UNITS[unit].decimals}f}"
        return f"{value:,.{2 if field.startswith('cost') else 1}f}"

    header = [
        kind,
        *(field.replace("daily_use", "mean_daily_use").replace("_", " ") for field in list(records[0])[1:]),
    ]
    texts = [column for column, value in enumerate(records[0].values()) if isinstance(value, str)]
    print_table(header, ([cell(*field) for field in record.items()] for record in records), left=texts)


@instances_command.command("template")
@click.argument("out", metavar="FILE.xlsx")
def template_command(out: str) -> None:
    """Write a workbook with an example network, to be overwritten with your own."""
    from irpsim.formats.tables.template import template

    if not out.lower().endswith(".xlsx"):
        raise InputError(f"{out}: the name must end in .xlsx")
    if Path(out).exists():
        raise InputError(f"{out}: the template would replace this file, so choose another name")
    files.write_atomically(out, template(date.today()))
    say(f"wrote {out}; each heading has a note, and `irpsim instances show {out}` tells what is understood")


@instances_command.command("generate")
@click.option("-o", "--out", required=True, metavar="FILE", help="An .xml or .json file.")
@click.option("--customers", default=25, show_default=True)
@click.option("--days", default=10, show_default=True)
@click.option("--sources", default=2, show_default=True)
@click.option("--unit", default=60, show_default=True, help="Minutes per step.")
@seed_option
def generate_command(out: str, customers: int, days: int, sources: int, unit: int, seed: int) -> None:
    """Make a realistic instance with every feature. The same options give the same instance."""
    require_replaceable(out, by="instance")
    write_instance(generate(customers, days, seed, sources=sources, unit=unit), out)
    say(f"wrote {out}")
