"""From the past to the `Situation` that the planner answers."""

from dataclasses import replace

from irpsim import Instance, Program, Reading, Shift, replay
from irpsim.formats.tables.network import Network
from irpsim.simulation.events import Ended
from solver.desk import absences
from solver.desk.facts import DAY
from solver.desk.frame import Frame
from solver.desk.past import Past
from solver.desk.trips import Call
from solver.desk.under_way import calls_off, fit_ahead
from solver.planning.situation import NO_END, Situation

SHEET_MINUTES = DAY
_BINDING = 9 * DAY  # older shifts bind neither this week's hours nor a rest
_UNKNOWN_TRAILER = "an unknown trailer"


def situate(
    network: Network, frame: Frame, past: Past, keep_until: int | None
) -> tuple[Situation, list[str]]:
    """The situation, and the changes that it forces on shifts under way."""
    now = past.now - frame.origin
    situation = Situation(
        instance=_instance(network, frame, past),
        now=now,
        until=now + SHEET_MINUTES,
        end=NO_END,
        readings=(
            *(
                Reading(site=past.tanks[name].point, level=level, time=now)
                for name, level in past.levels.items()
            ),
            *(
                Reading(trailer=frame.number("trailer", name), level=load, time=now)
                for name, load in past.loads.items()
            ),
        ),
        fixed=Program(),
        last_plan=_last_plan(frame, past),
        used={},
        seed=1,
        spells={tank.point: tank.spells for tank in past.tanks.values()},
        firm={tank.point: tank.firm for tank in past.tanks.values()},
        uses={tank.point: tank.use for tank in past.tanks.values()},
        read_at={tank.point: tank.known_at - frame.origin for tank in past.tanks.values()},
        keep_until=None if keep_until is None or keep_until <= past.now else keep_until - frame.origin,
    )
    changes = []
    if any(call.time >= past.now for trip in past.trips for call in trip.made):
        changes = fit_ahead(past.trips, frame, situation.expected, past.levels, past.loads, past.now)
    changes += calls_off(past.trips, frame, past.now)
    fixed = _fixed(frame, past)
    ends = replay(situation.instance, fixed, now=now).of(Ended)
    under_way = [(fixed.shifts[end.shift], end.time) for end in ends if end.time > now]
    instance = absences.with_downtime(Frame(situation.instance), past.downtime, under_way)
    return replace(situation, instance=instance, fixed=fixed), changes


def _instance(network: Network, frame: Frame, past: Past) -> Instance:
    """Its levels and loads are those of minute 0, which is less than a step ago."""
    levels, loads = dict(past.levels), dict(past.loads)
    for call in (call for trip in past.trips for call in trip.made if frame.origin <= call.time < past.now):
        if call.site in levels:
            levels[call.site] -= call.quantity
        if call.trailer in loads:
            loads[call.trailer] += call.quantity
    stated = frame.instance
    for name, tank in past.tanks.items():
        used = stated.tanks[tank.point].forecast[0] * (past.now - frame.origin) / stated.unit
        levels[name] = min(tank.stated.capacity, max(0.0, levels[name] + float(used)))
    for name, load in loads.items():
        loads[name] = min(stated.trailers[frame.number("trailer", name)].capacity, max(0.0, load))
    orders = past.orders.still_open(frame.words.unit.decimals)
    return network.instance(frame.moment(frame.origin), levels=levels, loads=loads, orders=orders)


def _last_plan(frame: Frame, past: Past) -> Program:
    shifts = [frame.shift(*shift[:3], (stop[:3] for stop in shift.stops)) for shift in past.upcoming]
    return Program([shift for shift in shifts if shift.start < frame.instance.end], "the last plan")


def _fixed(frame: Frame, past: Past) -> Program:
    since = past.now - _BINDING

    def shift(driver: str, trailer: str, start: int, calls: list[Call]) -> Shift:
        return frame.shift(driver, trailer, start, ((call.site, call.time, call.quantity) for call in calls))

    shifts = [shift(t.driver, t.trailer, t.start, t.made) for t in past.trips if t.start >= since and t.made]
    for driver, calls in past.outings(since):
        point = frame.number("site", calls[0].site)
        travel = frame.instance.travel_times.item(0, point) if point > 0 else 0
        shifts.append(shift(driver, calls[0].trailer or _UNKNOWN_TRAILER, calls[0].time - travel, calls))
    return Program(shifts, "the past").sorted()
