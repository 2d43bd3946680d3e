"""The move for shortages that the others cannot cure, because the cure takes several odd steps at once.

A route may need a stop only for what that makes possible: a layover, or a way round a closed road. A trailer
may have to be filled in a shift of its own. So this move draws stops, crews and times almost blindly.
"""

from solver.kernel.chains import last_visit_by
from solver.kernel.drafts import admits, draft_of, insert, leg, new_draft, point_at, postpone, remove, stop_at
from solver.kernel.fitting import driver_window
from solver.kernel.jit import inline, kernel
from solver.kernel.journal import lack, penalty_of
from solver.kernel.moves.targets import DAY, expect_product, expect_visit, pick_near, timely_steps
from solver.kernel.opening_hours import next_window
from solver.kernel.random_numbers import below, between, one_in
from solver.kernel.state import FREE, GATE_BREAK, NEVER, NONE, State

_LONGEST_WALK = 5  # stops


@kernel
def improvise(s: State) -> bool:
    if s.shorts_count == 0:
        return False
    node = s.shorts[below(s, s.shorts_count)]
    short = s.nodes[node]
    if lack(short) == 0:
        return False
    first, last = timely_steps(s, node, short.next_visit)
    if first > last or one_in(s, 2):
        first, last = 0, max(last, min(s.horizon - 1, s.sites[short.site].last_step) * below(s, 2))
    expect_visit(s, node)
    s.possible_gain += penalty_of(s, node)
    expect_product(s, s.truckload)

    minute = next_window(s, short.site, between(s, first * s.unit, (max(0, last) + 1) * s.unit - 1)).opens
    if minute >= NEVER or one_in(s, 2):
        minute = between(s, first * s.unit, (max(0, last) + 1) * s.unit - 1)
    draft = _any_shift(s) if s.stop_count > 0 and one_in(s, 2) else _open_for(s, short.site, minute)
    if one_in(s, 2):
        _wander(s, draft, short.site)
    else:
        _scramble(s, draft, short.site)
    if one_in(s, 3):
        _rest_early(s, draft)
    if s.source_count > 0 and one_in(s, 3):
        _load_beforehand(s, draft, short.site)
    return True


@inline
def _scramble(s: State, draft: int, site: int) -> None:
    is_new = s.shifts[draft].length == 0
    if not is_new and one_in(s, 3):
        remove(s, draft, below(s, s.shifts[draft].length))
    if is_new or not one_in(s, 3):
        insert(s, draft, below(s, s.shifts[draft].length + 1), site, NONE)
    _add_odd_stops(s, draft, site)
    if is_new or one_in(s, 3):
        _retime(s, draft)


@inline
def _any_shift(s: State) -> int:
    node = s.nodes[between(s, s.first_stop, s.node_top - 1)]
    while node.kind == FREE:
        node = s.nodes[between(s, s.first_stop, s.node_top - 1)]
    draft = draft_of(s, node.shift)
    if one_in(s, 4):
        crew = s.crews[below(s, len(s.crews))]
        s.shifts[draft].driver, s.shifts[draft].trailer = crew.driver, crew.trailer
    return draft


@inline
def _open_for(s: State, site: int, minute: int) -> int:
    crew = s.crews[below(s, len(s.crews))]
    for _ in range(4):
        if not admits(s, site, crew.trailer):
            crew = s.crews[below(s, len(s.crews))]
    start = minute - below(s, s.drivers[crew.driver].max_driving + 1)
    return new_draft(s, crew.driver, crew.trailer, start, minute)


@kernel
def _add_odd_stops(s: State, draft: int, site: int) -> None:
    for _ in range(below(s, 4)):
        way, other = below(s, 4), below(s, len(s.sites))
        if way == 0 and s.source_count > 0:
            other = below(s, s.source_count)
        elif way == 1:
            other = pick_near(s, site, s.shifts[draft].start // s.unit)
        elif way == 2 and s.shorts_count > 0 and lack(s.nodes[s.shorts[other % s.shorts_count]]) > 0:
            expect_visit(s, s.shorts[other % s.shorts_count])
            other = s.nodes[s.shorts[other % s.shorts_count]].site
        insert(s, draft, below(s, s.shifts[draft].length + 1), other, NONE)


@kernel
def _retime(s: State, draft: int) -> None:
    """Tight windows are met by starting when the driver does, or so as to find one stop just open."""
    shift = s.shifts[draft]
    if shift.length == 0:
        return
    driver, position = s.drivers[shift.driver], below(s, shift.length)
    way, start = below(s, 4), shift.start
    if way == 0:
        start = s.windows[between(s, driver.first_window, driver.last_window)].opens
    elif way == 1:
        ahead = 0
        for before in range(position + 1):
            ahead += leg(s, point_at(s, draft, before - 1), point_at(s, draft, before)).minutes
            ahead += s.sites[stop_at(s, draft, before).site].setup_time if before < position else 0
        opens = next_window(s, stop_at(s, draft, position).site, max(0, start)).opens
        start = opens - ahead if opens < NEVER else start
    postpone(s, draft, start - shift.start)
    if one_in(s, 5):
        stop_at(s, draft, position).wait = below(s, min(s.unit, DAY) + 1)


@kernel
def _rest_early(s: State, draft: int) -> None:
    """A break or a layover before it is due may keep it out of a leg that has no time for it."""
    driver = s.drivers[s.shifts[draft].driver]
    for position in range(s.shifts[draft].length):
        stop = stop_at(s, draft, position)
        if driver.break_duration > 0 and one_in(s, 3):
            stop.wait = 0 if stop.wait == GATE_BREAK else GATE_BREAK
        elif driver.layover_duration < NEVER and one_in(s, 12):
            stop.wait = driver.layover_duration


@kernel
def _wander(s: State, draft: int, site: int) -> None:
    """Replace the draft's last stops by a walk along open roads, to sites that are about to be open."""
    shift = s.shifts[draft]
    driver = s.drivers[shift.driver]
    shift.length = below(s, shift.length + 1)
    minute = max(0, shift.start)
    if shift.length > 0:
        minute = stop_at(s, draft, shift.length - 1).arrival
    elif one_in(s, 2):
        postpone(s, draft, driver_window(s, shift.driver, minute).opens - shift.start)
        minute = shift.start
    left = between(s, 1, _LONGEST_WALK)
    for _ in range(8 * left):
        other = site if one_in(s, 4) else below(s, len(s.sites))
        travel = leg(s, point_at(s, draft, shift.length - 1), s.sites[other].point).minutes
        arrival = max(minute + travel, next_window(s, other, minute + travel).opens)
        repeats = shift.length > 0 and stop_at(s, draft, shift.length - 1).site == other
        if repeats or not admits(s, other, shift.trailer) or travel > driver.max_driving:
            continue
        if arrival - minute - travel > below(s, DAY):
            continue
        insert(s, draft, shift.length, other, NONE)
        if other >= s.source_count:
            expect_visit(s, last_visit_by(s, other, arrival // s.unit))
        minute, left = arrival, left - 1
        if left == 0:
            return


@inline
def _load_beforehand(s: State, draft: int, site: int) -> None:
    """Fill the draft's trailer in an earlier shift, with any driver who may take it."""
    trailer, driver = s.shifts[draft].trailer, below(s, len(s.drivers))
    if not s.licensed[driver * len(s.trailers) + trailer]:
        driver = s.shifts[draft].driver
    start = max(0, s.shifts[draft].start) - below(s, 3 * DAY)
    loading = new_draft(s, driver, trailer, start, start)
    insert(s, loading, 0, below(s, s.source_count), NONE)
    if one_in(s, 3):
        _add_odd_stops(s, loading, site)
    if one_in(s, 2):
        _retime(s, loading)
    if one_in(s, 3):
        _rest_early(s, loading)
