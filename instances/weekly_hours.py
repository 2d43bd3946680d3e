"""Each site's and driver's week in one normal form, with the holidays and days off that apply."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from itertools import groupby
from typing import Any

from irpsim import Instance, Source, Window
from irpsim.domain.sites import Customer
from irpsim.text.dates import MONTHS, WEEKDAYS
from irpsim.text.wording import Wording


def weekly_hours(instance: Instance) -> list[dict[str, Any]]:
    """An instance without dates has no weeks."""
    if instance.calendar is None:
        return []
    from irpsim.formats.hours import Hours
    from irpsim.formats.hours.normal_form import normal_form, normal_form_of_windows

    hours, entries = Hours(instance.calendar, instance.end, instance.country), []
    for kind, name, text, windows in _timetables(instance):
        said = None
        with suppress(ValueError):
            # The windows are what counts, and a script or an editor may have changed them.
            if text and (windows is None or hours.windows(text) == tuple(windows)):
                said = normal_form(hours, text)
        if said is None and windows is not None:
            is_always = tuple(windows) == (Window(0, instance.end),)
            said = (
                ("24/7", [])
                if is_always
                else normal_form_of_windows(instance.calendar, instance.end, windows)
            )
        if said:
            special = [
                {"date": str(day), "hours": times, "holiday": holiday} for day, times, holiday in said[1]
            ]
            entries.append({"kind": kind, "name": name, "week": said[0], "special_days": special})
    return entries


def _timetables(instance: Instance) -> Iterator[tuple[str, str, str | None, Sequence[Window] | None]]:
    """Kind, name, text and windows. Hours of use have no windows, since they went into the forecast."""
    words = Wording(instance)
    sites: list[Source | Customer] = [*instance.sources, *instance.customers]
    for point, site in enumerate(sites, start=1):
        place, name = instance.places[point], words.point(point)
        kind = "source" if isinstance(site, Source) else "customer"
        yield (
            kind,
            name,
            place.opening_hours,
            [Window(0, instance.end)] if site.windows is None else site.windows,
        )
        if place.use_hours:
            yield "use", name, place.use_hours, None
    for number, driver in enumerate(instance.drivers):
        yield "driver", driver.name or str(number), driver.working_hours, driver.windows


def special_days_in_words(entry: dict[str, Any]) -> str:
    """As `Fri 25 Dec off (Christmas Day); Mon 28 Dec to Wed 30 Dec 08:00-12:00`."""

    def run_of(numbered: tuple[int, dict[str, Any]]) -> tuple[int, str, str | None]:
        number, day = numbered
        return date.fromisoformat(day["date"]).toordinal() - number, day["hours"], day["holiday"]

    told = []
    for (_, hours, holiday), run in groupby(enumerate(entry["special_days"]), run_of):
        days = [_label(date.fromisoformat(day["date"])) for _, day in run]
        when = days[0] if len(days) == 1 else f"{days[0]} to {days[-1]}"
        told.append(f"{when} {hours} ({holiday})" if holiday else f"{when} {hours}")
    return "; ".join(told)


def _label(day: date) -> str:
    return f"{WEEKDAYS[day.weekday()]} {day.day} {MONTHS[day.month - 1].title()}"
