"""A plan that was edited by hand. It stands in for the last run's plan, from that run's present on."""

from irpsim.domain.present import Present
from irpsim.formats.document import Document
from irpsim.formats.tables.network import Network
from irpsim.formats.tables.plan_reader import read_plan
from irpsim.system import files
from irpsim.text.amounts import count
from solver.desk.facts import DAY, HOUR, Facts, Plan, PlannedShift
from solver.desk.frame import Frame
from solver.desk.trips import follow_plans

_WAY_HOME = 6 * HOUR  # at most, a layover aside


def read_hand_plan(
    name: str, data: bytes, network: Network, frame: Frame, known: Facts, run: int, now: int
) -> tuple[Plan | None, list[str]]:
    """The plan, unless it is plainly an old one, and what to say of it. Its next day counts as handed out."""
    source = data if files.is_workbook(data) else Document(name, data)
    present = Present(now - frame.origin)
    labelled, _ = read_plan(name, source, frame.instance, True, present, network.formerly)
    shifts = [frame.planned(shift) for _, shift in labelled if shift.stops]
    if not known.plans:
        return Plan(run, True, min([now, *(shift.start for shift in shifts)]), now + DAY, tuple(shifts)), []

    since = known.plans[-1].since
    if stale := [shift for shift in shifts if _home_by(shift, frame) < since]:  # the last plan has none
        return None, [
            f"{name} is not taken: it is older than the plan of {frame.when(since)}, for it has a shift of "
            f"{frame.when(stale[0].start)}; edit the last plan, or delete the past rows if this one is meant"
        ]
    begun = {
        (trip.planned.driver, trip.planned.start): trip.planned
        for trip in follow_plans(known.plans, since)[0]
    }
    taken: list[PlannedShift] = []
    for shift in shifts:
        old = begun.get((shift.driver, shift.start))
        if shift.start >= since or (old and old.stops[-1].arrival >= since):
            taken.append(shift)
    left = [shift for shift in shifts if shift not in taken and (shift.driver, shift.start) not in begun]
    notes = [
        f"{name}: the desk keeps its own record of the time before {frame.when(since)}, "
        f"so it leaves out {count(len(left), 'shift')}; tickets can correct that record"
    ]
    return Plan(run, True, since, now + DAY, tuple(taken)), notes if left else []


def _home_by(shift: PlannedShift, frame: Frame) -> int:
    layover = 0
    if frame.has("driver", shift.driver):
        layover = frame.instance.drivers[frame.number("driver", shift.driver)].layover_duration or 0
    return shift.stops[-1].arrival + _WAY_HOME + layover
