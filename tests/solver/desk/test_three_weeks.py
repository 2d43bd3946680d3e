"""The simulator plays the real world, and talks to `dispatch` only through files."""

import csv
from collections import Counter
from dataclasses import replace
from datetime import UTC
from pathlib import Path

import numpy as np
import pytest
from networks import Sheets
from support import run_json

from irpsim import CallInCustomer, Program, read_instance, read_program, replay
from irpsim.simulation.replaying import simulate
from irpsim.simulation.uncertainty import ReactiveShift, legs_by_shift
from irpsim.simulation.world import forecast

DAY, DAYS, MORNING = 1440, 21, 270
ORDERS = [
    ["Alder Clinic", "2027-03-16", "2027-03-19", 4_000, 100],
    ["Quince Chemicals", "2027-03-22", "2027-03-26", 6_500, 100],
    ["Quince Chemicals", "2027-03-24", "2027-03-31", 2_000, 100],
    ["Alder Clinic", "2027-03-30", "2027-04-02", 3_000, 100],
]
DEAD_GAUGE, DIES_ON = "Nutmeg Brewery", 12


class RealWorld:
    """Its three weeks hold a clock change and Easter Monday. Drivers do what the last workbook says."""

    def __init__(self, sheets, seed):
        stated = read_instance(sheets.set(days=DAYS + 14).folder(Path("truth")))
        # Those who order take whatever comes, so that a second delivery would show.
        customers = [
            replace(c, orders=None) if isinstance(c, CallInCustomer) else c for c in stated.customers
        ]
        self.instance = replace(stated, customers=customers)
        sheets.set(days=10)
        random, tanks = np.random.default_rng(seed), len(self.instance.tanks)
        biases = random.permutation(np.linspace(0.75, 1.25, tanks))
        days = np.arange(self.instance.horizon) // 24
        self.use = forecast(self.instance) * biases * random.normal(1, 0.04, (days[-1] + 1, tanks))[days]
        self.names = [self.instance.places[point].name for point in self.instance.tanks]
        self.driven, self.ahead, self.not_delivered = [], [], []

    def replay(self):
        program = Program(self.driven)
        legs = legs_by_shift(replay(self.instance, program))

        def process(world, number, shift):
            layovers = [leg.after_layover for leg in legs[number]]
            return ReactiveShift(world, number, shift, layovers, [1.0] * len(layovers))

        return simulate(self.instance, program, process, self.use, True, None)

    def advance(self, now):
        self.driven += [shift for shift in self.ahead if shift.start < now]
        self.ahead = [shift for shift in self.ahead if shift.start >= now]

    def dispatch(self, sheets, now):
        self.advance(now)
        self.export(now)
        sheets.workbook(Path("network.xlsx"))
        arguments = (
            "--now",
            self.when(now),
            "--iterations",
            60_000,
            "--workers",
            1,
            "--margin",
            24,
            "--buffer",
            15,
        )
        status, data = run_json(
            "dispatch", "network.xlsx", "gauges.csv", "tickets.csv", "-o", "today.xlsx", *arguments
        )
        assert status in (0, 1)
        self.ahead = [
            shift for shift in read_program("today.xlsx", self.instance).shifts if shift.start >= now
        ]
        return data

    def export(self, now):
        """As portals do: the last two days, in UTC and in percent. Tickets reach the office a day late."""
        run, instance = self.replay(), self.instance
        with Path("gauges.csv").open("w", newline="") as file:
            rows = csv.writer(file)
            rows.writerow(["Site", "Timestamp", "Level (%)"])
            for step in range(max(0, now // 60 - 48), now // 60 + 1):
                for name, tank, level in zip(
                    self.names, instance.tanks.values(), run.levels[step], strict=True
                ):
                    is_dead = name == DEAD_GAUGE and step >= 24 * DIES_ON
                    rows.writerow(
                        [name, self.when(60 * step), "" if is_dead else f"{100 * level / tank.capacity:.1f}"]
                    )
        with Path("tickets.csv").open("w", newline="") as file:
            rows = csv.writer(file)
            rows.writerow(["site", "time", "quantity", "trailer"])
            for drop in run.drops:
                if now - 4 * DAY < drop.time < now - DAY:
                    trailer = instance.trailers[drop.trailer].name
                    rows.writerow(
                        [
                            instance.places[drop.point].name,
                            self.when(drop.time),
                            f"{drop.quantity:.1f}",
                            trailer,
                        ]
                    )
            rows.writerows(self.not_delivered)

    def when(self, minute):
        return self.instance.calendar.moment(minute).astimezone(UTC).strftime("%Y-%m-%dT%H:%MZ")

    def due_with_order(self, now):
        """Today's first shift, if it has an order."""
        today = [shift for shift in self.ahead if shift.start < now + DAY]
        return next((s for s in today if any(stop.point in self.instance.call_ins for stop in s.stops)), None)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_three_weeks(tmp_path, monkeypatch, kernel, seed):
    monkeypatch.chdir(tmp_path)
    sheets = Sheets().set(start="2027-03-15 00:00")
    sheets.pop("forecast", None)
    sheets["orders"][1:] = ORDERS
    sheets["downtime"] = [["name", "from", "to"]]
    world, mishaps = RealWorld(sheets, seed), ["falls ill", "never leaves"]

    for day in range(DAYS):
        now = day * DAY + MORNING
        data = world.dispatch(sheets, now)
        # The dispatcher rings the customers whose orders the desk doubts.
        if doubted := [stop for stop in data["unconfirmed"] if stop["order"] and stop["doubtful"]]:
            world.not_delivered = [(stop["site"], stop["time"], 0, "") for stop in doubted]
            world.dispatch(sheets, now + 10)
        if mishaps and (shift := world.due_with_order(now)):
            if mishaps[0] == "never leaves" and not any(
                stop.point in world.instance.tanks for stop in shift.stops
            ):
                continue
            world.ahead.remove(shift)
            if mishaps.pop(0) == "falls ill":
                name, due = world.instance.drivers[shift.driver].name, shift.start
                sheets["downtime"].append([name, world.when(due + 15), world.when(day * DAY + DAY)])
                assert world.dispatch(sheets, due + 15)["overruled"]

    assert (mishaps, len(world.not_delivered) > 0) == ([], True)
    world.advance(DAYS * DAY)
    run = world.replay()
    assert run.levels[: 24 * DAYS].min() > 0
    ordered, delivered = Counter(), Counter()
    for name, _, _, quantity, _ in ORDERS:
        ordered[name] += quantity
    for drop in (drop for drop in run.drops if drop.point in world.instance.call_ins):
        delivered[world.instance.places[drop.point].name] += drop.quantity
    assert delivered == pytest.approx(ordered)
    learned = {tank["name"]: tank["daily_use"] for tank in data["tanks"]}
    true = dict(zip(world.names, world.use[: 24 * DAYS].sum(axis=0) / DAYS, strict=True))
    assert learned == pytest.approx(true, rel=0.05)
    assert data["unread"] == [DEAD_GAUGE]
