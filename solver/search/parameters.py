"""The one set of parameters that serves all instances. `docs/solver.md` says how they were chosen."""

from dataclasses import dataclass, field

MOVE_WEIGHTS = {
    "insert_visit": 5,
    "remove_stop": 15,
    "relocate_visit": 48,
    "eject_visit": 18,
    "swap_visits": 56,
    "replace_stop": 26,
    "pull_in_neighbour": 46,
    "trade_visit": 12,
    "merge_visits": 10,
    "reorder_stops": 26,
    "exchange_tails": 7,
    "exchange_segments": 15,
    "exchange_trips": 36,
    "split_shift": 9,
    "open_trip": 20,
    "dissolve": 12,
    "insert_load": 4,
    "move_load": 8,
    "hand_over_load": 4,
    "slide_shift": 14,
    "change_waits": 4,
    "change_crew": 40,
    "swap_crews": 28,
}


@dataclass(frozen=True)
class Parameters:
    """Temperatures and the price of shortage are in units of `Network.trip_cost`, so that they scale."""

    hot: float = 0.3
    warm: float = 0.15  # where a reheating starts
    cold: float = 0.023  # where routes have frozen, and the descent takes over
    descent_share: float = 0.07  # of a round
    # While it is hot, product is worth this much more than its ratio. Trips are easier lost than won back.
    delivery_bonus: float = 0.12

    # While it is hot, a little product left in a trip is worth this share of the ratio. Trips run nearly
    # full, and without the credit few visits could leave one.
    spare_credit: float = 0.5

    shortage_fee: float = 0.3  # for each visit that is short at all
    shortage_price: float = 12.0  # for each truckload that is lacking
    weight_rise: float = 1.08  # of a tank's penalties, in a slice at whose start it is short
    weight_decay: float = 0.9985
    most_weight: float = 1000.0
    curing_moves_per_site: int = 20  # in a slice, until no tank is short
    slice_moves: int = 10_000  # between two returns to Python

    round_moves_per_stop: int = 65_000  # a budget for fewer than two such rounds goes into one cooling
    tolerance: float = 0.003  # how much worse than the best a program may be and still be searched from
    move_weights: dict[str, int] = field(default_factory=lambda: dict(MOVE_WEIGHTS), hash=False)


PARAMETERS = Parameters()
