"""Takes in another solver's program, or an earlier plan, as the starting point."""

from collections.abc import Callable
from dataclasses import replace

from checker import Verdict
from checker.verdict import broken_rules
from irpsim import Program, Source
from solver.audits.comparison import ALWAYS_KEPT
from solver.kernel.state import QUANTA_PER_UNIT
from solver.model.outset import Outset

REPAIR_NOTICE = "the starting program breaks"


def judge_start(
    outset: Outset, program: Program, judge: Callable[[Program], Verdict], notice: Callable[[str], None]
) -> Verdict:
    """The verdict on the program with its loads made full, by the rules that our own programs keep."""
    verdict = judge(_with_full_loads(outset, program.sorted()))
    ours_too = tuple(
        w for w in verdict.warnings if w.rule in ALWAYS_KEPT and (w.shift or 0) >= len(outset.fixed)
    )
    verdict = replace(verdict, valid=verdict.valid and not ours_too, violations=verdict.violations + ours_too)
    if not verdict.valid:
        notice(f"{REPAIR_NOTICE} {broken_rules(verdict)}, so it is repaired")
    return verdict


def _with_full_loads(outset: Outset, program: Program) -> Program:
    """Filling up at every source changes neither a drop nor the cost."""
    instance, shifts = outset.instance, list(outset.fixed)
    on_board = {number: load / QUANTA_PER_UNIT for number, load in enumerate(outset.loads)}
    for shift in program.shifts:
        if outset.present and shift.start < outset.now:
            continue
        stops = []
        for stop in shift.stops if shift.trailer in on_board else ():
            if isinstance(instance.sites.get(stop.point), Source):
                quantity = min(0, on_board[shift.trailer] - instance.trailers[shift.trailer].capacity)
                stop = stop if abs(quantity - stop.quantity) < 1e-7 else replace(stop, quantity=quantity)
            on_board[shift.trailer] -= stop.quantity
            stops.append(stop)
        shifts.append(replace(shift, stops=stops or shift.stops))
    return Program(shifts, program.name)
