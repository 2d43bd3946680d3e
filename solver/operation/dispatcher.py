"""The dispatcher, as a process in the same world as the shifts.

It wakes, calls back the shifts that are late to start, reads the gauges, asks a planner, checks the answer,
and releases the shifts that start before it wakes again. Shifts that are out go on meanwhile.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import NamedTuple

import numpy as np
import simpy
from numpy.typing import NDArray

from checker import Verdict
from irpsim import CallInCustomer, Instance, Program, Reading, Replay, Shift, Stop, replay
from irpsim.simulation.replaying import first_minute
from irpsim.simulation.uncertainty import legs_by_shift
from irpsim.simulation.world import JUST_BEFORE, Process, World
from solver.audits.comparison import AuditMismatch
from solver.operation.drivers import OperatedShift
from solver.operation.logbook import Logbook
from solver.planning.situation import Planner, Situation
from solver.planning.use import Spells


@dataclass(frozen=True)
class Routine:
    """In minutes. Without `order_notice`, all orders are known from the start."""

    every: int
    look_ahead: int
    order_notice: int | None = None
    top_up: bool = True


@dataclass(frozen=True)
class Weeks:
    """What the world holds in store: consumption by step and tank, and the slowness of a shift's legs."""

    consumption: NDArray[np.float64]
    slowness: Callable[[Shift], list[float]]
    seed: int


class _Gauged(NamedTuple):
    """By tank: what it held on one waking, and what it had used by then."""

    minute: int
    levels: dict[int, float]
    used: dict[int, float]


class Dispatcher:
    """Without a planner, it releases the shifts of `plan` as they stand, and calls none back."""

    def __init__(
        self, instance: Instance, weeks: Weeks, routine: Routine, planner: Planner | None, plan: Program
    ) -> None:
        self.instance, self.weeks, self.routine, self.planner = instance, weeks, routine, planner
        self.world = World(instance, weeks.consumption, first_minute(instance, Program()), physical=True)
        self.waiting = list(plan.sorted().shifts)  # planned, and not released
        self.released: dict[OperatedShift, simpy.Process] = {}
        self.bad_answers: list[tuple[int, str]] = []  # when, and what was wrong
        self._gauged: list[_Gauged] = []

    def simulate(self, on_waking: Callable[[int], object] = lambda now: None) -> tuple[Replay, Program]:
        """The record of the whole run, and what was driven in it."""
        self.world.env.process(self._work(on_waking))
        self.world.env.run()
        driven = Logbook(self.world, math.inf).program(self.released)
        return Replay(self.world, Program([shift.plan for shift in self.released])), driven

    def _work(self, on_waking: Callable[[int], object]) -> Process:
        unchanged = None if self.planner else replay(self.instance, Program(self.waiting))
        for now in range(0, self.instance.end, self.routine.every):
            yield from self.world.until(now - JUST_BEFORE)
            on_waking(now)
            self._release(unchanged or self._replan(now), now)

    def _replan(self, now: int) -> Replay:
        logbook = Logbook(self.world, now)
        self._call_back(logbook, now)
        situation = self._situation(logbook, now)
        return (self._ask(situation) or _last_good_plan(situation)).replay

    def _call_back(self, logbook: Logbook, now: int) -> None:
        for shift, process in self.released.items():
            if shift.number not in logbook.starts and process.is_alive:
                process.interrupt()
                self.waiting.append(_postponed(shift.plan, now - shift.plan.start))

    def _situation(self, logbook: Logbook, now: int) -> Situation:
        instance, world = self.instance, self.world
        gauges = {point: max(0.0, world.gauge(point, now)) for point in instance.tanks}
        used = {
            point: tank.initial_level + logbook.delivered[point] - gauges[point]
            for point, tank in instance.tanks.items()
        }
        self._gauged.append(_Gauged(now, gauges, used))
        return Situation(
            instance=self._as_known(now),
            now=now,
            until=now + self.routine.every,
            end=instance.end,
            readings=(
                *(Reading(site=point, level=level, time=now) for point, level in gauges.items()),
                *(
                    Reading(trailer=n, level=max(0.0, world.on_board(n)), time=now)
                    for n in range(len(instance.trailers))
                ),
            ),
            fixed=logbook.for_planning(self.released),
            last_plan=Program(self.waiting).sorted(),
            used=dict(used),
            seed=self.weeks.seed + now,
            spells={point: self._spells(point) for point in instance.tanks},
        )

    def _spells(self, point: int) -> Spells:
        """A tank that is dry does not show what its customer would have used."""
        minutes = np.array([gauged.minute for gauged in self._gauged])
        used = np.array([gauged.used[point] for gauged in self._gauged])
        dry = np.array([gauged.levels[point] <= 0 for gauged in self._gauged])
        wet = ~(dry[:-1] | dry[1:])
        return Spells(minutes[:-1][wet], minutes[1:][wet], np.diff(used)[wet])

    def _as_known(self, now: int) -> Instance:
        instance, notice = self.instance, self.routine.order_notice
        customers = [
            replace(site, orders=[order for order in site.orders if order.earliest - notice <= now])
            if notice is not None and isinstance(site, CallInCustomer) and site.orders
            else site
            for site in instance.customers
        ]
        horizon = min(instance.horizon, math.ceil((now + self.routine.look_ahead) / instance.unit))
        return replace(instance, horizon=horizon, customers=customers)

    def _ask(self, situation: Situation) -> Verdict | None:
        """The verdict on the planner's answer, or None if that cannot be driven.

        Shortage alone is no fault.
        """
        assert self.planner
        try:
            answer = self.planner(situation)
            if not isinstance(answer, Program):
                raise TypeError(f"the answer is a {type(answer).__name__}, not a Program")
            verdict = situation.check(answer)
        except AuditMismatch:
            raise
        except (Exception, SystemExit) as error:  # a user's planner may fail in any way
            self.bad_answers.append((situation.now, f"{type(error).__name__}: {error}"))
            return None
        fixed = situation.fixed.shifts
        faults = [str(f) for f in verdict.violations if f.shift is not None and f.shift >= len(fixed)]
        if any(shift.start < situation.now and shift not in fixed for shift in answer.shifts):
            faults.insert(0, "a shift starts before the present")
        self.bad_answers += [(situation.now, fault) for fault in faults[:1]]
        return None if faults else verdict

    def _release(self, planned: Replay, now: int) -> None:
        legs, self.waiting = legs_by_shift(planned), []
        for position, plan in enumerate(planned.program.shifts):
            if plan.start >= now + self.routine.every:
                self.waiting.append(plan)
            elif plan.start >= now and len(legs[position]) == len(plan.stops) + 1:
                layovers = [leg.after_layover for leg in legs[position]]
                shift = OperatedShift(
                    self.world,
                    len(self.released),
                    plan,
                    layovers,
                    self.weeks.slowness(plan),
                    self._spoken_for,
                )
                self.released[shift] = self.world.env.process(shift.run())

    def _spoken_for(self, shift: OperatedShift, stop: Stop) -> float:
        """What the rest of the trip needs. A tank that another released stop counts on gets nothing extra."""
        rest = shift.plan.stops[shift.plan.stops.index(stop) + 1 :]
        others = [
            other.plan for other, process in self.released.items() if other is not shift and process.is_alive
        ]
        coming = (*rest, *(call for plan in others for call in plan.stops))
        if not self.routine.top_up or any(call.point == stop.point for call in coming):
            return math.inf
        later = sorted((*others, *self.waiting), key=lambda plan: plan.start)
        following = (
            call
            for plan in later
            if plan.trailer == shift.plan.trailer and plan.start > shift.plan.start
            for call in plan.stops
        )
        trip = takewhile(lambda call: call.point > len(self.instance.sources), (*rest, *following))
        return sum(call.quantity for call in trip)


def _last_good_plan(situation: Situation) -> Verdict:
    """Without the shifts that delays have since pushed into downtime, or past a driver's weekly hours."""
    verdict = situation.check(situation.last_plan)
    barred = {found.shift for found in verdict.violations if found.rule in ("DOWN", "WEEK")}
    kept = [shift for number, shift in enumerate(verdict.replay.program.shifts) if number not in barred]
    return situation.check(Program(kept)) if barred else verdict


def _postponed(shift: Shift, minutes: int) -> Shift:
    return replace(
        shift,
        start=shift.start + minutes,
        stops=[replace(stop, arrival=stop.arrival + minutes) for stop in shift.stops],
    )
