"""The linear program over the trips that are known so far. It only proposes prices, and proves nothing.

It asks for the least cost less `ratio` times the product, and takes the ratio of the answer for the next
round, which is Dinkelbach's method. Quantities are in truckloads, so that HiGHS's tolerances suit any unit.
"""

from collections import defaultdict
from itertools import compress

import highspy
import numpy as np

from solver.bounds.prices import PoolPrices, Prices
from solver.bounds.relaxation import Relaxation
from solver.bounds.trips import Trip

_MOST_LOADS = 1e5  # stands for a demand without a limit
_STAND_IN = 8  # times the dearest leg
_SPARE_COLUMNS = 5  # for each row


class NoAnswer(Exception):
    """HiGHS cannot cope with the numbers."""


class Master:
    """Rows: each customer's product and visits; each pool's carried product, clock, minutes and terminals."""

    def __init__(self, relaxation: Relaxation) -> None:
        self._pools, demands = relaxation.pools, relaxation.demands
        self._load = max(pool.capacity for pool in self._pools)
        self._money = max(float(legs.cost.max()) for legs in relaxation.legs) or 1.0
        self._customer_rows = {point: 2 * number for number, point in enumerate(demands)}
        self._pool_rows: list[int] = []
        self._lp = highspy.Highs()
        for option, value in (("output_flag", False), ("presolve", "off"), ("simplex_strategy", 4)):
            self._lp.setOptionValue(option, value)

        for demand in demands.values():
            self._add_row(0)
            self._add_row(min(demand.visits, _MOST_LOADS))
        for pool in self._pools:
            self._pool_rows.append(self._lp.getNumRow())
            for least in (-pool.initial_quantity / self._load, 0, -pool.minutes / 1000):
                self._add_row(least)
            for _ in range(pool.terminals):
                self._add_row(0, 0)
        for point, demand in demands.items():
            most = min(demand.most / self._load, _MOST_LOADS)
            self._add_column(0, {self._customer_rows[point]: -1}, min(demand.least / self._load, most), most)
        layover = max(pool.layover_cost or 0 for pool in self._pools) / self._money
        for point, row in self._customer_rows.items():  # dear stand-ins for trips ensure an answer
            visits_a_load = min(self._load / demands[point].single_drop, 1e6)
            self._add_column(_STAND_IN * (1 + layover) * visits_a_load, {row: 1})
            self._add_column(_STAND_IN * (1 + layover), {row + 1: 1})
        self._fixed_columns = self._lp.getNumCol()
        self.ratio = 0.0  # of the last answer
        self.duals = np.zeros(self._lp.getNumRow())
        self.quantities: dict[int, float] = {}
        self.unserved: list[int] = []  # customers whose needs the known trips cannot meet

    def _add_row(self, least: float, most: float = np.inf) -> None:
        self._lp.addRow(least, most, 0, np.zeros(0, np.int32), np.zeros(0))

    def _add_column(
        self, cost: float, entries: dict[int, float], least: float = 0, most: float = np.inf
    ) -> None:
        rows, values = np.array(list(entries), np.int32), np.array(list(entries.values()), float)
        self._lp.addCol(cost, least, most, len(rows), rows, values)

    def offer(self, number: int, trip: Trip) -> bool:
        """Take a trip of that pool if it pays at the program's own prices."""
        first = self._pool_rows[number]
        entries = defaultdict(float)
        entries[first], entries[first + 1] = trip.carried / self._load, trip.spare_clock / 1000
        entries[first + 2] = -trip.minutes / 1000
        entries[first + 3 + trip.start] -= 1
        entries[first + 3 + trip.end] += 1
        for point, drop in trip.drops:
            entries[self._customer_rows[point]] += drop.quantity / self._load
            entries[self._customer_rows[point] + 1] += drop.credit
        cost = trip.cost / self._money
        pays = sum(self.duals.item(row) * value for row, value in entries.items()) > cost + 1e-6
        if pays:
            self._add_column(cost, entries)
        return pays

    def solve(self) -> None:
        lp, customers = self._lp, len(self._customer_rows)
        for _ in range(20):
            worth = self.ratio * self._load / self._money
            lp.changeColsCost(customers, np.arange(customers, dtype=np.int32), np.full(customers, -worth))
            solution = self._run()
            values = solution.col_value
            change = lp.getInfo().objective_function_value / max(sum(values[:customers]), 1e-12)
            self.ratio += change * self._money / self._load
            if abs(change) <= 1e-5 * worth:
                break
        self.duals = np.array(solution.row_dual)
        self.quantities = {point: values[row // 2] * self._load for point, row in self._customer_rows.items()}
        stood_in = np.reshape(values[customers : self._fixed_columns], (-1, 2)).max(axis=1) > 1e-6
        self.unserved = list(compress(self._customer_rows, stood_in))
        self._forget(np.array(solution.col_dual))

    def _run(self) -> highspy.HighsSolution:
        for _ in range(2):
            self._lp.run()
            if self._lp.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                return self._lp.getSolution()
            self._lp.clearSolver()  # it may do better from the beginning
        raise NoAnswer

    def _forget(self, losses: np.ndarray) -> None:
        kept = _SPARE_COLUMNS * len(self.duals)
        if len(losses) - self._fixed_columns > 2 * kept:
            worst = np.argsort(losses[self._fixed_columns :])[kept:] + self._fixed_columns
            worst = np.sort(worst[losses[worst] > 1e-6]).astype(np.int32)
            self._lp.deleteCols(len(worst), worst)

    def prices(self, duals: np.ndarray) -> Prices:
        signed = (duals * self._money).tolist()
        price = [max(0.0, dual) for dual in signed]
        return Prices(
            per_unit={point: price[row] / self._load for point, row in self._customer_rows.items()},
            per_visit={point: price[row + 1] for point, row in self._customer_rows.items()},
            pools=[
                PoolPrices(
                    terminals=signed[row + 3 : row + 3 + pool.terminals],
                    carried=price[row] / self._load,
                    clock=price[row + 1] / 1000,
                    minute=price[row + 2] / 1000,
                )
                for pool, row in zip(self._pools, self._pool_rows, strict=True)
            ],
        )
