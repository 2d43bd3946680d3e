"""Everything that the kernel knows: the problem, the current program with its flow, and scratch space.

Quantities are integers in quanta, 1e-7 of the instance's unit, so nothing drifts. A tank's stock is what it
has been brought beyond its need.
Sites are the sources, then the tanks, then pretend tanks for call-in orders (see `solver.model.orders`).
"""

from enum import IntEnum

from solver.kernel.jit import Int16, Int32, Row, Struct, Table, UInt64, alias_of

QUANTA_PER_UNIT = 10**7
NONE = -1
NEVER = 2**40  # a minute later than any
GATE_BREAK = -1  # as a wait: as long as makes it a break, though none is due yet
MAX_DRAFTS = 8  # the first slots of `shifts` hold the copies that a move edits
WINDOW_BUCKETS = 64
NEAR_SITES = 40
DEEPER = 10.0
BOUNDLESS = 2**62  # quanta

# Kinds of node
FREE, LOAD, HEAD, VISIT = range(4)


class Stage(IntEnum):
    """How far a move has come. One that is refused is counted by the stage that refuses it."""

    CHOOSING = 0
    ACCESS_AND_DRIVING = 1
    LEAST_COST = 2
    TIMING = 3
    COST = 4
    CHAINS = 5
    TRIPS = 6
    FLOW = 7
    ACCEPTED = 8


STAGES = len(Stage)


class Leg(Row):
    minutes: int
    distance: float


class RoundTrip(Row):
    """The minutes between two points once more, so that all to and from one point lie together."""

    there: Int32
    back: Int32


class Window(Row):
    opens: int
    closes: int


class Driver(Row):
    min_rest: int
    max_driving: int
    layover_duration: int  # NEVER for a driver who takes none
    time_cost: float
    layover_cost: float
    first_window: Int32
    last_window: Int32
    break_duration: int  # 0 for a driver who takes none
    break_after: int  # these limits are NEVER where there is none
    break_after_duty: int
    max_shift: int
    max_week: int


class Trailer(Row):
    capacity: int
    initial_quantity: int
    excess: int  # that it starts with over its capacity or, if negative, below empty
    distance_cost: float
    first_window: Int32  # in which it is neither down nor on a fixed shift
    last_window: Int32


class Week(Row):
    """One week of one driver."""

    opens: Int32
    worked: Int32  # the paid minutes of fixed shifts


class Crew(Row):
    """A driver with a trailer that they may drive."""

    driver: Int32
    trailer: Int32


class Site(Row):
    point: Int32
    setup_time: Int32
    is_source: bool
    allows_layover: bool
    shares_stops: bool  # an order that can be served in one stop with its siblings
    first_step: Int16  # the steps in which it is first and last open
    last_step: Int16
    final_from: Int16  # the first step in which a visit can be the last
    last_found: Int32  # a node of its chain from which searches start
    source: Int32  # the nearest
    first_sibling: Int32  # the sites at the same point
    last_sibling: Int32
    usable: int  # capacity less safety level
    min_drop: int
    max_drop: int

    # What its shortage costs. Past each depth, a unit costs `DEEPER` times as much as before it.
    weight: float
    urgency: float  # the factor on the price of a unit
    unsafe_depth: int  # at which a margin is used up
    dry_depth: int


class Step(Row):
    """One step of one tank. `lasts_until` and `served_from` bound the neighbours of a visit in it."""

    need: int  # the least that must have been delivered before the step, in all
    room: int  # the most that may have been by its end
    lasts_until: Int16
    served_from: Int16


class Stop(Row):
    node: Int32  # NONE until a new stop is evaluated
    site: Int32
    point: Int32  # the site's
    wait: Int32  # the least spare time on the leg to it; a wait as long as a layover is one
    arrival: Int32
    first_step: Int16  # the steps that a move aims a new visit at
    last_step: Int16


class Shift(Row):
    driver: Int32
    trailer: Int32
    length: Int32  # stops; 0 for a free slot
    counterpart: Int32  # a shift's draft or a draft's shift, else NONE
    version: int  # the number of the commit that last changed it
    buffer: Int32  # the minutes by which it keeps clear of deadlines
    paid: Int32  # minutes
    least_minutes: Int32  # of driving and serving, as `least_cost` found them
    pinned: bool  # no move may touch it, though its quantities may change
    start: int
    end: int
    cost: float
    fee: float  # see `preferences`


class Booking(Row):
    start: Int32
    end: Int32
    shift: Int32


class Node(Row):
    """A visit to a tank, the head of a tank's chain of visits, or the load that begins a trip.

    The fields that path searches read fill the first cache line.
    """

    extra: int  # the drop above its minimum
    max_extra: int
    stock: int  # left in the tank when the next visit comes
    max_stock: int
    shortage: int  # demand unmet for lack of product
    previous_visit: Int32
    next_visit: Int32
    trip: Int32  # the load that supplies it; a load's is itself
    next_stop: Int32  # of the trailer, across shifts
    seen: Int32  # by the path search of this number
    parent: Int32

    demand: int  # until the next visit, as far as the tank can hold it
    structural_shortage: int  # the rest, which no quantity cures
    min_drop: int
    site: Int32
    arrival: Int32
    shift: Int32
    previous_stop: Int32
    journalled: Int32  # these three hold the number of the evaluation that last did so
    flagged: Int32
    marked: Int32
    step: Int16
    kind: Int16
    lasts_until: Int16
    served_from: Int16

    # A load
    spare: int = alias_of("extra")
    supply: int = alias_of("max_extra")


class Refusal(Row):
    mark: Int16  # tells apart the moves that share an entry
    count: Int16


class Posting(Row):
    """An accepted move, for other workers to apply: where its drafts, stops and nodes are posted."""

    first_shift: Int32
    first_stop: Int32
    first_node: Int32
    shift_count: Int32
    node_count: Int32
    nodes_taken: Int32


class SavedStop(Row):
    """A stop of a whole program that is copied out of the kernel or into it."""

    shift: Int32
    driver: Int32
    trailer: Int32
    start: Int32
    buffer: Int32
    pinned: bool
    site: Int32
    arrival: Int32
    wait: Int32
    quantity: int


class State(Struct):
    # The problem. Tables by two things are flat, the first thing major.
    unit: int
    horizon: int
    point_count: int
    source_count: int
    near_count: int
    bucket_shift: int  # minute >> this is its bucket in `first_windows`
    forbid_overlap: bool
    has_overfull_trailer: bool
    week_count: int  # 0 if no driver has weekly hours
    legs: Table[Leg]  # by origin and destination
    round_trips: Table[RoundTrip]  # likewise
    drivers: Table[Driver]
    trailers: Table[Trailer]
    crews: Table[Crew]
    weeks: Table[Week]  # by driver and week, with one more that never opens
    sites: Table[Site]
    steps: Table[Step]  # by site and step, with two more steps in which orders fall due
    windows: Table[Window]  # of crews, and of arrival at sites; a site's end with one that never opens
    first_windows: Table[Int32]  # by site and bucket
    admits: Table[bool]  # by site and trailer
    licensed: Table[bool]  # by driver and trailer
    near: Table[Int32]  # by site and rank, the first site of each customer

    fixed_cost: float  # of shifts that are driven or under way
    fixed_delivered: int

    # What the user prefers
    has_pins: bool
    buffer: int
    buffer_fee: float
    change_fee: float
    told_shifts: int
    day_offset: int  # the minutes from midnight to minute 0
    told: Table[int]  # the marks of the shifts that drivers were told, sorted

    # The program
    cost: float
    fees: float
    delivered: int
    short_nodes: int
    stop_count: int
    max_length: int  # the room for stops in each shift
    longest: int  # shift so far
    shifts: Table[Shift]
    stops: Table[Stop]  # by shift and position
    free_shifts: Table[Int32]
    free_shift_count: int
    bookings: Table[Booking]  # by resource (drivers, then trailers) and time
    booking_counts: Table[Int32]
    nodes: Table[Node]  # trailers' initial loads, then chain heads by site, then from `first_stop` the stops
    first_stop: int
    node_top: int  # no node from here on is in use
    free_nodes: Table[Int32]
    free_node_count: int

    # The objective: cost + fees - ratio * delivered + weight * (shortage_fee + shortage_price * shortage)
    ratio: float
    spare_credit: float  # the share of the ratio that a little product left in a trip is worth
    shortage_fee: float
    shortage_price: float
    in_triage: bool  # where some shortage must be borne: it is made up later, and the urgent are served first

    # One move
    stage: int
    name: int  # see `refusals`
    draft_count: int
    possible_gain: float  # what the move may gain in penalties and product, by estimate
    new_room: float  # for product, that the move may make in tanks
    new_supply: float  # that it may bring on the road
    distant_spare: float  # that it may get from trips that it does not touch
    clipboard: Table[Stop]
    wheel: int  # the two counts of the shift that is being timed; see `breaks`
    duty: int
    evaluation: int
    nodes_taken: int
    journal: Table[Node]
    journal_nodes: Table[Int32]
    journal_size: int
    reshaped: Table[Int32]
    reshaped_count: int
    relinked: Table[Int32]
    relinked_count: int
    flagged: Table[Int32]
    flagged_count: int
    search: int
    queue: Table[Int32]
    queued: int  # by the last search that failed

    # The search
    random: UInt64
    truckload: int  # the mean capacity of a trailer
    weighted_moves: Table[Int16]  # kinds of move, each as often as its weight
    improvising: float  # the share of moves that try anything against a shortage
    focus: int  # the shift that moves start from
    shorts: Table[Int32]  # nodes that were short when last looked at
    shorts_count: int
    refusals: Table[Refusal]
    imports: int  # of whole programs; each gives the shifts and stops other numbers
    moves: int
    fates: Table[int]  # the number of moves, by kind and by the stage at which they ended
    flow_evaluations: int
    accepted: int
    gain: float  # the sum of all improvements to the objective
    cursor: int  # how far an exhaustive local search has come
    unimproved: float  # the share of all neighbours that it has tried in vain

    # Working together; see `ledger`
    commits: int
    ledger: Table[int]
    ledger_position: int  # the first entry that this worker has not applied
    postings: Table[Posting]
    posted_shifts: Table[Shift]
    posted_stops: Table[Stop]
    posted_nodes: Table[Node]
    rank: int  # in the squad; each worker has an equal part of those four tables
    squad_size: int
    next_posting: int
    overtaken: int  # the entry for a move that another worker's came just before, or 0

    # Copies of whole programs
    best: Table[SavedStop]
    best_size: int
    best_cost: float
    best_fees: float
    best_delivered: int
    transfer: Table[SavedStop]
