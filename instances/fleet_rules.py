"""The rules that an instance adds to the challenge's: breaks, limits on hours, downtime and products."""

from collections.abc import Iterator, Sequence
from typing import Any

from irpsim import CallInCustomer, Instance, Source, Window
from irpsim.text.wording import Wording

_DURATIONS = ("break_duration", "break_after", "break_after_duty", "max_shift", "max_week")


def fleet_rules(instance: Instance) -> list[dict[str, Any]]:
    """An entry for each that has any, with only the rules that it has. Times are in minutes."""
    entries = []
    for kind, name, rules, downtime in _rules(instance):
        rules["downtime"] = (
            [Wording(instance).named(span._asdict()) for span in downtime] if downtime else None
        )
        if used := {rule: value for rule, value in rules.items() if value is not None}:
            entries.append({"kind": kind, "name": name, **used})
    return entries


def _rules(instance: Instance) -> Iterator[tuple[str, str, dict[str, Any], Sequence[Window]]]:
    words = Wording(instance)
    for point, site in instance.sites.items():
        rules: dict[str, Any] = {"products": None if site.products is None else sorted(site.products)}
        if isinstance(site, CallInCustomer) and site.orders_add_up:
            rules["orders_add_up"] = True
        yield "source" if isinstance(site, Source) else "customer", words.point(point), rules, site.downtime
    for number, driver in enumerate(instance.drivers):
        rules = {rule: getattr(driver, rule) for rule in _DURATIONS}
        yield "driver", driver.name or str(number), rules, driver.downtime
    for number, trailer in enumerate(instance.trailers):
        rules = {"products": None if trailer.product is None else [trailer.product]}
        yield "trailer", trailer.name or str(number), rules, trailer.downtime


def rules_in_words(entry: dict[str, Any], words: Wording) -> str:
    told = []
    if "break_duration" in entry:
        counts = {"break_after": "driving", "break_after_duty": "on duty"}
        due = " or ".join(
            f"{_duration(entry[rule])} {count}" for rule, count in counts.items() if rule in entry
        )
        told.append(f"{_duration(entry['break_duration'])} break after {due}")
    for rule, period in {"max_shift": "shift", "max_week": "week"}.items():
        if rule in entry:
            told.append(f"at most {_duration(entry[rule])} a {period}")
    if "products" in entry:
        verb = {"source": "supplies", "customer": "takes", "trailer": "carries"}[entry["kind"]]
        told.append(f"{verb} {', '.join(entry['products']) or 'no product'}")
    if "orders_add_up" in entry:
        told.append("overlapping orders add up")
    told += [
        f"down {words.moment(s['start'])} to {words.moment(s['end'])}" for s in entry.get("downtime", ())
    ]
    return "; ".join(told)


def _duration(minutes: int) -> str:
    hours, rest = divmod(minutes, 60)
    if not hours:
        return f"{rest} min"
    return f"{hours} h {rest:02}" if rest else f"{hours} h"
