"""Risks in words, for the terminal and the page alike."""

from checker.risks.estimates import Estimate

RISK_LABELS = {
    "runout_probability": "Chance of any run-out (below safety)",
    "dry_probability": "Chance of any dry tank",
    "missed_order_probability": "Chance of any missed order",
    "overrun_probability": "Chance of any driver overrun",
    "customers_below_safety": "Customers below safety, per run",
    "hours_below_safety": "Tank-hours below safety, per run",
    "hours_dry": "Tank-hours dry, per run",
    "missed_orders": "Missed orders, per run",
    "driver_overruns": "Shifts that overrun, per run",
    "skipped_stops": "Stops skipped, per run",
    "logistic_ratio": "Logistic ratio",
}


def risk_rows(estimates: dict[str, Estimate]) -> list[tuple[str, str, str]]:
    """Each measure's label, estimate and interval."""
    return [(RISK_LABELS[name], *_written(name, value)) for name, value in estimates.items()]


def _written(name: str, estimate: Estimate) -> tuple[str, str]:
    style = ".1%" if name.endswith("probability") else ".6f" if name == "logistic_ratio" else ",.2f"
    return f"{estimate.value:{style}}", f"{estimate.low:{style}} to {estimate.high:{style}}"
