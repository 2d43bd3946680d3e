"""What a margin costs in ratio, and what it buys in run-out risk."""

from collections.abc import Iterator

from measuring import print_markdown

from checker import stress
from instances import load
from solver import solve


def rows() -> Iterator[tuple[object, ...]]:
    for name in ("V2.13", "V2.24"):
        instance = load(name)
        for margin in (0, 12, 36):
            result = solve(instance, iterations=10_000_000, margin=margin)
            risks = stress(instance, result.program, runs=1000).estimates()
            runout, dry = risks["runout_probability"], risks["dry_probability"]
            yield (
                name,
                margin,
                f"{result.logistic_ratio:.6f}" if result.valid else "invalid",
                f"{runout.value:.1%} ({runout.low:.1%} to {runout.high:.1%})",
                f"{risks['customers_below_safety'].value:.2f}",
                f"{risks['hours_below_safety'].value:.1f}",
                f"{dry.value:.1%}",
            )


if __name__ == "__main__":
    risks = ("Any run-out (95% interval)", "Customers short", "Tank-hours short", "Any tank dry")
    print_markdown(("Instance", "Margin, h", "Ratio", *risks), rows())
