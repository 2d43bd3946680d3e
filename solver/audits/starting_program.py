"""Takes in another solver's program as the starting point."""

from collections.abc import Callable
from dataclasses import replace

from checker import Verdict, check
from checker.verdict import broken_rules
from irpsim import Instance, Program, Source


def judge_start(instance: Instance, program: Program, strict: bool, notice: Callable[[str], None]) -> Verdict:
    """The verdict on the program with its loads made full, by the rules that our own programs keep."""
    verdict = check(instance, _with_full_loads(instance, program.sorted()), strict=strict)
    ours_too = tuple(warning for warning in verdict.warnings if warning.rule in ("FULL", "BASE", "DRIVE"))
    verdict = replace(verdict, valid=verdict.valid and not ours_too, violations=verdict.violations + ours_too)
    if not verdict.valid:
        notice(f"the starting program breaks {broken_rules(verdict)}, so it is repaired")
    return verdict


def _with_full_loads(instance: Instance, program: Program) -> Program:
    """Filling up at every source changes neither a drop nor the cost."""
    on_board = {number: trailer.initial_quantity for number, trailer in enumerate(instance.trailers)}
    shifts = []
    for shift in program.shifts:
        stops = []
        for stop in shift.stops if shift.trailer in on_board else ():
            if isinstance(instance.sites.get(stop.point), Source):
                stop = replace(
                    stop, quantity=min(0, on_board[shift.trailer] - instance.trailers[shift.trailer].capacity)
                )
            on_board[shift.trailer] -= stop.quantity
            stops.append(stop)
        shifts.append(replace(shift, stops=stops or shift.stops))
    return Program(shifts, program.name)
