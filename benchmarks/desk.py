"""What a morning costs outside the search, on a desk with a year of hourly readings from 300 tanks.

The desk gets a run for each day of that year, with its readings, its tickets and a plan for two weeks. The
last mornings are run as a user would, from a cold start and with a search of one move.
"""

import argparse
import csv
import json
import resource
import statistics
import sys
import tempfile
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

from measuring import IRPSIM, measure, print_markdown, succeed

START = datetime(2027, 1, 4, tzinfo=UTC)
CYCLE, PLAN_DAYS, STOPS = 10, 14, 3  # each tank is filled every tenth day, three to a shift
CAPACITY, MORNING = 12_000, 5


def when(hour: float) -> str:
    return f"{START + timedelta(hours=hour):%Y-%m-%d %H:%M}"


def daily_use(tank: int) -> int:
    return 400 + tank * 7 % 250


def level(tank: int, hour: int) -> int:
    """Full at noon of its day, with a gauge that wavers."""
    since = (hour - 24 * (tank % CYCLE) - 12) % (24 * CYCLE)
    return round(0.9 * CAPACITY - daily_use(tank) * since / 24 + (hour * tank % 7 - 3) * 10)


def shifts(tanks: int, day: int) -> Iterator[list[int]]:
    due = list(range(day % CYCLE, tanks, CYCLE))
    return (due[first : first + STOPS] for first in range(0, len(due), STOPS))


def write(path: Path, header: str, rows: Iterable[Iterable[object]]) -> Path:
    with path.open("w", newline="") as file:
        file.write(header + "\n")
        csv.writer(file).writerows(rows)
    return path


def write_network(path: Path, tanks: int) -> None:
    import xlsxwriter

    crews = range(len(list(shifts(tanks, 0))) + 2)
    sheets: dict[str, tuple[str, list[tuple[object, ...]]]] = {
        "settings": ("setting,value", [("start", when(0)), ("days", PLAN_DAYS), ("time_zone", "UTC")]),
        "depots": (
            "name,kind,latitude,longitude,setup_minutes",
            [("Yard", "base", 53.6, -1.5, None), ("Plant", "source", 53.55, -1.45, 45)],
        ),
        "customers": (
            "name,latitude,longitude,capacity,level,safety_level,daily_use,setup_minutes,opening_hours",
            [
                (
                    f"Tank {n}",
                    53.5 + n % 17 / 80,
                    -1.65 + n // 17 / 60,
                    CAPACITY,
                    level(n, 0),
                    2_000,
                    500,
                    20,
                    "Mo-Su 6-20",
                )
                for n in range(tanks)
            ],
        ),
        "drivers": (
            "name,working_hours,max_driving_hours,min_rest_hours,cost_per_hour,max_week_hours",
            [(f"Driver {n}", "Mo-Su 06:00-19:00", 9, 11, 25, 60) for n in crews],
        ),
        "trailers": ("name,capacity,load,cost_per_km", [(f"Trailer {n}", 22_000, 0, 1) for n in crews]),
    }
    with xlsxwriter.Workbook(path) as book:
        for name, (header, rows) in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate([header.split(","), *rows]):
                sheet.write_row(number, 0, row)


def write_exports(folder: Path, tanks: int, first_day: int, day: int) -> list[Path]:
    """From the morning before `first_day` to that of `day`."""
    hours = range(max(0, 24 * (first_day - 1) + MORNING + 1), 24 * day + MORNING + 1)
    times = {hour: when(hour) for hour in hours}
    readings = ((f"Tank {n}", time, level(n, hour)) for hour, time in times.items() for n in range(tanks))
    tickets = (
        (f"Tank {n}", when(24 * earlier + 11 + position / 2.5), CYCLE * daily_use(n), f"Trailer {crew}")
        for earlier in range(max(0, first_day - 1), day)
        for crew, stops in enumerate(shifts(tanks, earlier))
        for position, n in enumerate(stops)
    )
    return [
        write(folder / "gauges.csv", "site,time,level", readings),
        write(folder / "tickets.csv", "site,time,quantity,trailer", tickets),
    ]


def fill_desk(folder: Path, tanks: int, days: int) -> None:
    """Enters each day's facts straight into the ledger, since a year of derivations would only take long."""
    import numpy as np

    from solver.desk import Desk, facts, ledger, store

    desk, zero = Desk(folder / "network.xlsx"), facts.minute_at(START)
    first = desk.morning(now=when(0))
    desk.record(first)
    roster, heading = first.entry.roster, first.entry.heading._replace(kind="dispatch")
    roster.added.clear()

    def planned(day: int) -> Iterator[facts.PlannedShift]:
        noon = zero + 60 * (24 * day + 11)
        for crew, due in enumerate(shifts(tanks, day)):
            drops = [
                facts.PlannedStop(f"Tank {n}", noon + 45 * k, CYCLE * daily_use(n)) for k, n in enumerate(due)
            ]
            load = facts.PlannedStop("Plant", noon - 90, -sum(drop.quantity for drop in drops))
            yield facts.PlannedShift(f"Driver {crew}", f"Trailer {crew}", noon - 120, (load, *drops))

    with store.writing(desk.path) as db:
        for day in range(days):
            run, now = day + 2, zero + 60 * (24 * day + MORNING)
            hours = np.arange(max(0, 24 * day + MORNING - 23), 24 * day + MORNING + 1)
            news = facts.Facts()
            for n in range(tanks):
                gauge, levels = (
                    facts.Subject("site", f"Tank {n}"),
                    [level(n, hour) for hour in hours.tolist()],
                )
                news.readings[gauge] = facts.Series(zero + 60 * hours, np.array(levels, float))
                news.levels.append(facts.Level(gauge, now, levels[-1], "carried"))
            for shift in planned(day - 1) if day else ():
                news.tickets += [facts.Ticket(run, *stop[:3], shift.trailer) for stop in shift.stops[1:]]
            ahead = tuple(shift for later in range(day, day + PLAN_DAYS) for shift in planned(later))
            news.plans.append(facts.Plan(run, False, now, now + facts.DAY, ahead))
            ledger.append(db, heading._replace(now=now), roster, news)


def morning(folder: Path, exports: list[Path], day: int, *options: object) -> tuple[float, float, float]:
    """Wall and CPU seconds outside the search, and the peak memory."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    search = ("--now", when(24 * day + MORNING), "--iterations", 1, "--workers", 1, "--json", *options)
    run = measure(IRPSIM, "dispatch", "network.xlsx", *exports, "-o", "today.xlsx", *search, cwd=folder)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if run.status > 1:
        sys.exit(run.errors)
    searching = json.loads(run.output)["search_seconds"]
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return run.seconds - searching, cpu, run.megabytes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tanks", type=int, default=300)
    parser.add_argument("--days", type=int, default=365)
    parser.add_argument("--prepare", type=Path, help="only make the network and the desk, in this folder")
    options = parser.parse_args()
    tanks, days = options.tanks, options.days
    if options.prepare:
        write_network(options.prepare / "network.xlsx", tanks)
        fill_desk(options.prepare, tanks, days)
        return

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        succeed(IRPSIM, "solve", "tiny", "--iterations", 1_000, "-o", folder / "compiled.xml")
        succeed(sys.executable, __file__, "--tanks", tanks, "--days", days, "--prepare", folder)
        exports = write_exports(folder, tanks, days, days)
        usual = []
        for _ in range(5):
            usual.append(morning(folder, exports, days))
            succeed(IRPSIM, "desk", "undo", cwd=folder)
        rows = [("A morning after a year, median of 5", *map(statistics.median, zip(*usual, strict=True)))]
        size = (folder / "network.desk").stat().st_size / 1e6
        whole_year = write_exports(folder, tanks, 0, days)
        rows.append(
            ("A first run that imports the year", *morning(folder, whole_year, days, "--desk", "new.desk"))
        )
    header = (f"{tanks} tanks, {days} days", "Seconds outside the search", "CPU seconds in all", "Peak MB")
    print_markdown(header, ((what, f"{wall:.1f}", f"{cpu:.1f}", f"{mb:.0f}") for what, wall, cpu, mb in rows))
    print(f"\nThe desk takes {size:.0f} MB.")


if __name__ == "__main__":
    main()
