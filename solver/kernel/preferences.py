"""Fees for what the user would rather not have, though no rule forbids it. They are no part of the cost.

A shift that gives up some of its buffer pays for that. A shift that drivers were told earns a credit while it
stays as it was, and a smaller one while it keeps its driver, day and route.
"""

from solver.kernel.drafts import stop_at
from solver.kernel.jit import inline, kernel
from solver.kernel.random_numbers import below, one_in
from solver.kernel.state import MAX_DRAFTS, NONE, State

_RETIMED, _UNKNOWN = -0.7, 0.3  # of the fee for a change; a shift that is kept earns all of it
_MIXER, _MODULUS = 1_000_003, 2**40 - 87


@inline
def has_fees(s: State) -> bool:
    return s.buffer > 0 or len(s.told) > 0


@kernel
def marks_of(s: State, shift: int) -> tuple[int, int]:
    """Numbers that stand for its driver, day and route, and for those with its trailer and times."""
    row = s.shifts[shift]
    route = row.driver * _MIXER + (row.start + s.day_offset) // 1440 + 1
    times = row.trailer * _MIXER + row.start
    for position in range(row.length):
        stop = stop_at(s, shift, position)
        route = (route * _MIXER + s.sites[stop.site].point) % _MODULUS
        times = (times * _MIXER + stop.arrival) % _MODULUS
    return route + 1, (route * _MIXER + times) % _MODULUS + 1


@inline
def _was_told(s: State, mark: int) -> bool:
    low, high = 0, len(s.told) - 1
    while low < high:
        middle = (low + high) >> 1
        if s.told[middle] < mark:
            low = middle + 1
        else:
            high = middle
    return s.told[low] == mark


@kernel
def fee_of(s: State, draft: int) -> float:
    shift, fee = s.shifts[draft], 0.0
    if shift.length > 0 and s.buffer > 0:
        fee += s.buffer_fee * (1 - shift.buffer / s.buffer)
    if shift.length > 0 and len(s.told) > 0:
        route, times = marks_of(s, draft)
        fee += s.change_fee * (-1.0 if _was_told(s, times) else _RETIMED if _was_told(s, route) else _UNKNOWN)
    return fee


@kernel
def rise_in_added_shifts(s: State) -> int:
    """How many more shifts the drafts put beyond the number that drivers were told.

    Each pays the fee for a change. Or a token shift would count for less than moving one that is planned.
    """
    if len(s.told) == 0:
        return 0
    before = after = len(s.shifts) - MAX_DRAFTS - s.free_shift_count - s.told_shifts
    for draft in range(s.draft_count):
        after += int(s.shifts[draft].length > 0) - int(s.shifts[draft].counterpart != NONE)
    return max(0, after) - max(0, before)


@kernel
def vary_buffers(s: State, curing: bool) -> None:
    """Drafts try to win their buffer back. To cure a shortage, they may give some up."""
    for draft in range(s.draft_count):
        shift = s.shifts[draft]
        if curing and one_in(s, 3):
            shift.buffer = s.buffer * below(s, 4) // 4
        elif shift.buffer < s.buffer and one_in(s, 3):
            shift.buffer = s.buffer if one_in(s, 2) else min(s.buffer, shift.buffer + (s.buffer + 3) // 4)


@kernel
def touches_a_pin(s: State) -> bool:
    for draft in range(s.draft_count):
        if s.shifts[draft].pinned and s.shifts[draft].counterpart != NONE:
            return True
    return False
