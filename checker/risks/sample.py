"""The risks that a sample of runs shows, whatever made the runs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from checker.risks.estimates import Estimate, flattened, mean, probability
from checker.risks.experiment import Run
from irpsim import Instance
from irpsim.text.wording import Wording

Outcomes = dict[str, NDArray[Any]]  # each field of `Run`, as an array by run


def by_field(runs: Sequence[Run]) -> Outcomes:
    return {name: np.array(values) for name, values in zip(Run._fields, zip(*runs, strict=True), strict=True)}


def per_run(outcomes: Outcomes) -> Outcomes:
    """With hours summed over the tanks."""
    return {name: values.sum(axis=1) if values.ndim > 1 else values for name, values in outcomes.items()}


def estimates(outcomes: Outcomes) -> dict[str, Estimate]:
    totals = per_run(outcomes)
    averaged = (
        "hours_below_safety",
        "hours_dry",
        "missed_orders",
        "driver_overruns",
        "skipped_stops",
        "logistic_ratio",
    )
    return {
        "runout_probability": probability(totals["hours_below_safety"]),
        "dry_probability": probability(totals["hours_dry"]),
        "missed_order_probability": probability(totals["missed_orders"]),
        "overrun_probability": probability(totals["driver_overruns"]),
        "customers_below_safety": mean((outcomes["hours_below_safety"] > 0).sum(axis=1)),
        **{name: mean(totals[name]) for name in averaged},
    }


def customers(instance: Instance, outcomes: Outcomes) -> list[dict[str, Any]]:
    """One record per tank, the riskiest first."""
    records, words = [], Wording(instance)
    for column, point in enumerate(instance.tanks):
        below, dry = outcomes["hours_below_safety"][:, column], outcomes["hours_dry"][:, column]
        risks = {
            "runout_probability": probability(below),
            "hours_below_safety": mean(below),
            "dry_probability": probability(dry),
            "hours_dry": mean(dry),
        }
        records.append(words.named({"point": point}) | flattened(risks))
    return sorted(records, key=lambda r: (-r["hours_dry"], -r["hours_below_safety"], r["point"]))


def json_fields(instance: Instance, outcomes: Outcomes) -> dict[str, Any]:
    ratios = outcomes["logistic_ratio"]
    return {
        **flattened(estimates(outcomes)),
        "logistic_ratio_std": float(ratios.std(ddof=1)) if len(ratios) > 1 else 0.0,
        **{f"logistic_ratio_p{rank:02}": float(np.percentile(ratios, rank)) for rank in (5, 50, 95)},
        "customers": customers(instance, outcomes),
    }
