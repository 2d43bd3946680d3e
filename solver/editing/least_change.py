"""A linear programme that changes given values as little as it can, to bring their sums within bounds."""

import math
from collections.abc import Sequence

import highspy
import numpy as np


class LeastChange:
    """Each value has a price for rising and one for falling. Each sum has a price for missing its bounds."""

    def __init__(self) -> None:
        self.values: list[float] = []
        self._prices: list[float] = []  # two columns a value: how far it rises, and how far it falls
        self._reach: list[float] = []
        self._sums: list[tuple[Sequence[int], float, float, float]] = []

    def add_value(self, value: float, least: float, most: float, rising: float, falling: float) -> int:
        value = max(least, min(value, most))
        self.values.append(value)
        self._prices += (rising, falling)
        self._reach += (max(0, most - value), value - least)
        return len(self.values) - 1

    def total(self, members: Sequence[int]) -> float:
        return math.fsum([self.values[member] for member in members])

    def add_sum(self, members: Sequence[int], least: float, most: float, price: float) -> None:
        if members:
            total = self.total(members)
            self._sums.append((tuple(members), min(least, most) - total, most - total, price))

    def solve(self) -> list[float]:
        if not self._sums:
            return self.values
        members, least, most, prices = zip(*self._sums, strict=True)
        count, first_miss = len(self._sums), len(self._prices)
        pairs = [np.array([*row, len(self.values) + number]) for number, row in enumerate(members)]
        rising = 2 * np.concatenate(pairs)  # each sum ends with a pair of columns for its misses

        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = first_miss + 2 * count, count
        model.col_cost_ = np.concatenate([self._prices, np.repeat(prices, 2)])
        model.col_lower_ = np.zeros(model.num_col_)
        model.col_upper_ = np.concatenate([self._reach, np.full(2 * count, np.inf)])
        model.row_lower_, model.row_upper_ = np.array(least), np.array(most)
        model.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
        model.a_matrix_.start_ = np.cumsum([0, *(2 * len(row) for row in pairs)]).tolist()
        model.a_matrix_.index_ = np.column_stack([rising, rising + 1]).ravel().tolist()
        model.a_matrix_.value_ = [1.0, -1.0] * len(rising)

        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")  # the start is nearly the answer
        highs.passModel(model)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return self.values  # amounts beyond all scale; the simulator will say what they break
        changes = np.array(highs.getSolution().col_value[:first_miss])
        changed: list[float] = (self.values + changes[0::2] - changes[1::2]).tolist()
        return changed
