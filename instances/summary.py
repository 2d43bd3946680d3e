"""An instance in a planner's terms, so that a wrong unit or a closed week stands out."""

from collections.abc import Sequence
from datetime import timedelta
from itertools import groupby, pairwise
from typing import Any

from irpsim import Instance, Window
from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.text.dates import as_datetime
from irpsim.text.wording import Wording


def summary(instance: Instance) -> dict[str, Any]:
    """Records by kind. The name of a quantity ends in the instance's unit."""
    words, days, unit = Wording(instance), instance.end / MINUTES_PER_DAY, instance.quantity_unit
    if calendar := instance.calendar:  # a day with a clock change is still one day
        days = (calendar.wall_clock(instance.end) - calendar.start) / timedelta(days=1) or days
    customers = []
    for point, customer in enumerate(instance.customers, start=1 + len(instance.sources)):
        tank = instance.tanks.get(point)
        use = float(tank.forecast[: instance.horizon].sum()) / days if tank else None
        customers.append(
            {
                "name": words.customer(point),
                f"capacity_{unit}": tank and tank.capacity,
                f"level_{unit}": tank and tank.initial_level,
                f"safety_{unit}": tank and tank.safety_level,
                f"min_drop_{unit}": tank and tank.min_drop,
                f"daily_use_{unit}": use,
                "days_of_stock": (tank.initial_level - tank.safety_level) / use if tank and use else None,
                "orders": None if tank else len(instance.call_ins[point].orders or ()),
                "setup_minutes": customer.setup_time,
                "minutes_from_base": instance.travel_times.item(0, point),
                **_availability(instance, customer.windows, "hours_open", "closed_on"),
            }
        )
    drivers = [
        {
            "name": driver.name or words.driver(number),
            "cost_per_hour": 60 * driver.time_cost,
            "driving_hours": driver.max_driving / 60,
            "rest_hours": driver.min_rest / 60,
            "trailers": ", ".join(words.trailers.by_number.get(n, str(n)) for n in sorted(driver.trailers)),
            **_availability(instance, driver.windows, "hours_on_duty", "off_on"),
        }
        for number, driver in enumerate(instance.drivers)
    ]
    trailers = [
        {
            "name": trailer.name or words.trailer(number),
            f"capacity_{unit}": trailer.capacity,
            f"load_{unit}": trailer.initial_quantity,
            "cost_per_km": trailer.distance_cost,
        }
        for number, trailer in enumerate(instance.trailers)
    ]
    return {"customers": customers, "drivers": drivers, "trailers": trailers}


def _availability(
    instance: Instance, windows: Sequence[Window] | None, hours: str, gaps: str
) -> dict[str, Any]:
    windows = [Window(0, instance.end)] if windows is None else windows
    closed = [
        (label, not any(start < last and end > first for start, end in windows))
        for label, first, last in _days(instance)
    ]
    runs = [
        [label for label, _ in run] for is_closed, run in groupby(closed, key=lambda day: day[1]) if is_closed
    ]
    return {
        hours: sum(max(0, min(end, instance.end) - max(start, 0)) for start, end in windows) / 60,
        gaps: ", ".join(run[0] if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs),
    }


def _days(instance: Instance) -> list[tuple[str, int, int]]:
    """Each with its label, its first minute, and that of the next."""
    calendar, numbers = instance.calendar, range(instance.end // MINUTES_PER_DAY + 3)
    if calendar:
        dates = [as_datetime(calendar.start.date()) + timedelta(number) for number in numbers]
        starts = [(f"{day:%a} {day.day} {day:%b}", calendar.minute(day)) for day in dates]
    else:
        starts = [(f"day {number + 1}", number * MINUTES_PER_DAY) for number in numbers]
    return [(label, first, last) for (label, first), (_, last) in pairwise(starts) if first < instance.end]
