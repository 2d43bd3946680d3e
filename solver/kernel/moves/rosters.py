"""Moves that keep a route and change when it runs, or with which driver and trailer."""

from solver.kernel.drafts import admits_all, draft_of, postpone, stop_at
from solver.kernel.jit import kernel
from solver.kernel.moves.targets import DAY, expect_product, pick_position, shift_during
from solver.kernel.random_numbers import below, between, one_in
from solver.kernel.refusals import passes_over
from solver.kernel.state import GATE_BREAK, NEVER, NONE, State


@kernel
def slide_shift(s: State) -> bool:
    """By up to two hours, half a day or three days."""
    reach = below(s, 4)
    minutes = between(s, -DAY // 2, DAY // 2) if reach == 0 else between(s, -120, 120)
    postpone(s, draft_of(s, s.focus), minutes + (between(s, -3, 3) * DAY if reach == 1 else 0))
    return True


@kernel
def change_waits(s: State) -> bool:
    """Wait on purpose before one stop, for room in a tank, a break or a layover, or stop doing so."""
    draft, way = draft_of(s, s.focus), below(s, 3)
    stop = stop_at(s, draft, pick_position(s))
    driver = s.drivers[s.shifts[draft].driver]
    if driver.break_duration > 0 and one_in(s, 3):
        stop.wait = 0 if stop.wait == GATE_BREAK else GATE_BREAK
        return True
    if way == 0:
        stop.wait += s.unit - stop.arrival % s.unit
        return True
    waited = False
    for position in range(s.shifts[draft].length):
        waited |= stop_at(s, draft, position).wait != 0
        stop_at(s, draft, position).wait = 0
    if way == 1 and driver.layover_duration < NEVER:
        stop.wait = driver.layover_duration
    return waited or stop.wait > 0


@kernel
def change_crew(s: State) -> bool:
    """Give the shift another driver, trailer or both, perhaps on another day."""
    number, shift = below(s, len(s.crews)), s.shifts[s.focus]
    crew = s.crews[number]
    if (crew.driver == shift.driver and crew.trailer == shift.trailer) or passes_over(s, s.focus, number):
        return False
    if not admits_all(s, s.focus, 0, shift.length, crew.trailer):
        return False
    draft = draft_of(s, s.focus)
    s.shifts[draft].driver, s.shifts[draft].trailer = crew.driver, crew.trailer
    if one_in(s, 3):
        postpone(s, draft, between(s, -DAY, DAY))
    expect_product(s, s.truckload / 2)
    return True


@kernel
def swap_crews(s: State) -> bool:
    """Let two shifts exchange their drivers and trailers, and perhaps their times."""
    shift = s.shifts[s.focus]
    first, last = shift.start - below(s, 2 * DAY), shift.end + below(s, 2 * DAY)
    partner = shift_during(s, first // s.unit, last // s.unit, s.focus)
    if partner == NONE or passes_over(s, s.focus, partner):
        return False
    other = s.shifts[partner]
    if not admits_all(s, s.focus, 0, shift.length, other.trailer):
        return False
    if not admits_all(s, partner, 0, other.length, shift.trailer):
        return False
    ours, theirs = draft_of(s, s.focus), draft_of(s, partner)
    s.shifts[ours].driver, s.shifts[ours].trailer = other.driver, other.trailer
    s.shifts[theirs].driver, s.shifts[theirs].trailer = shift.driver, shift.trailer
    if shift.driver == other.driver or shift.trailer == other.trailer or one_in(s, 2):
        postpone(s, ours, other.start - shift.start)
        postpone(s, theirs, shift.start - other.start)
    expect_product(s, s.truckload / 2)
    return True
