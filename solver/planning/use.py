"""Learns each tank's use from what its gauge has shown, with the stated forecast as the starting belief.

The forecast keeps its shape within the day. It is scaled by a factor for each weekday, where the weekdays
clearly differ, and by one for the tank's recent level of use.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from irpsim import Instance, Window
from irpsim.domain.calendar import MINUTES_PER_DAY
from solver.planning.stated_use import Days, Floats, Minutes, StatedUse, days_between, overlaps

MEMORY_DAYS = 140  # older spells are not looked at
_HALF_LIFE_DAYS = 28
_BELIEF_DAYS = 1  # the stated figure counts for as much as this many days of readings
_USUAL_ERROR, _USUAL_ERROR_DAYS = 0.07, 3  # the same for how far one day's use strays, as a share of it
_LEAST_DAY = 0.25  # of a typical day's use; less tells nothing of how use varies
_WEEKDAY_SPELLS, _WEEKDAY_EVIDENCE = 12, 6.0  # the latter is an F statistic
_RISE_SPELLS, _FALL_SPELLS, _CHANGE_EVIDENCE = 4, 7, 25.0  # a long weekend must not pass for a fall

Firm = Mapping[int, Sequence[Window]]  # by point, the days for which the forecast is known better


class Spells(NamedTuple):
    """What one tank used between readings that are believed. They come by time, and may leave gaps.

    `stated` is what the network's figures give for each. Without it, the forecast's usual week is taken.
    """

    starts: Minutes
    ends: Minutes
    used: Floats
    stated: Floats | None = None


@dataclass(frozen=True, eq=False)
class Use:
    """On weekday `w`, a tank uses `factors[w]` times what is stated, and `unstated[w]` spread evenly.

    The errors are standard deviations, as shares of the use: of a single day, and of the learned level.
    """

    forecast: Floats
    factors: Floats = field(default_factory=lambda: np.ones(7))
    unstated: Floats = field(default_factory=lambda: np.zeros(7))
    daily_error: float = _USUAL_ERROR
    lasting_error: float = _USUAL_ERROR / _BELIEF_DAYS**0.5


def learned_use(
    instance: Instance, spells: Mapping[int, Spells], firm: Firm = MappingProxyType({})
) -> Instance:
    """The instance with the forecasts that are learned. Within `firm`, they stay as stated."""
    return with_use(instance, learn(instance, spells, firm))


def with_use(instance: Instance, uses: Mapping[int, Use]) -> Instance:
    tanks = {point: replace(instance.tanks[point], forecast=use.forecast) for point, use in uses.items()}
    customers = enumerate(instance.customers, start=1 + len(instance.sources))
    return replace(instance, customers=[tanks.get(point, site) for point, site in customers])


def learn(instance: Instance, spells: Mapping[int, Spells], firm: Firm) -> dict[int, Use]:
    return {
        point: learn_tank(instance, point, spells[point], firm.get(point, ()))
        if point in spells
        else Use(tank.forecast)
        for point, tank in instance.tanks.items()
    }


def learn_tank(instance: Instance, point: int, spells: Spells, firm: Sequence[Window] = ()) -> Use:
    forecast, unit, spells = instance.tanks[point].forecast, instance.unit, _telling(spells, firm)
    if not len(spells.used):
        return Use(forecast)
    days = days_between(instance, min(0, spells.starts[0]), max(spells.ends[-1], len(forecast) * unit))
    stated = StatedUse(forecast, unit, firm, days)
    shape, used, ages = _by_day(spells, stated, days)
    weights = 0.5 ** (ages / _HALF_LIFE_DAYS)

    factors = _weekday_factors(shape, used, weights, stated.factors)
    belief = _BELIEF_DAYS * weights[0] if stated.is_stated else 0.0
    while change := _lasting_change(shape @ factors, used):
        shape, used, weights, belief = shape[change:], used[change:], weights[change:], 0.0
        factors = _weekday_factors(shape, used, weights, factors)

    evidence = float(belief + weights @ shape @ factors)
    if evidence <= 0:
        return Use(forecast)
    factors = factors * max(0.0, (belief + weights @ used) / evidence)
    factors = factors.round(9)  # or rounding would upset a plan that fills tanks to the brim
    error = _daily_error(shape @ factors, used)

    scales = np.where(stated.idle, 1.0, factors)
    unstated = np.where(stated.idle, factors * stated.typical_day, 0.0)
    starts = np.arange(len(forecast)) * unit
    weekdays = days.weekdays[days.of(starts)]
    learned = forecast * scales[weekdays] + unstated[weekdays] * unit / MINUTES_PER_DAY
    learned = np.where(overlaps(starts, starts + unit, firm), forecast, learned)
    return Use(learned, scales, unstated, error, error / max(1.0, evidence) ** 0.5)


def _telling(spells: Spells, firm: Sequence[Window]) -> Spells:
    starts, ends = np.asarray(spells.starts, np.int64), np.asarray(spells.ends, np.int64)
    if not len(ends):
        return spells
    keep = (ends > starts) & (ends > ends[-1] - MEMORY_DAYS * MINUTES_PER_DAY) & ~overlaps(starts, ends, firm)
    stated = None if spells.stated is None else np.asarray(spells.stated, float)[keep]
    return Spells(starts[keep], ends[keep], np.asarray(spells.used, float)[keep], stated)


def _by_day(spells: Spells, stated: StatedUse, days: Days) -> tuple[Floats, Floats, Floats]:
    """Spells that start on one day are added up: the shape by weekday, what was used, and the age in days.

    Quantities are in typical days.
    """
    shape = stated.by_weekday(spells.starts, spells.ends)
    firsts = np.flatnonzero(np.diff(days.of(spells.starts), prepend=-1))
    shape = np.add.reduceat(shape, firsts)
    if spells.stated is not None and stated.is_stated:
        given, usual = np.add.reduceat(spells.stated, firsts), shape @ stated.factors
        scales = np.divide(given, usual, out=np.ones_like(given), where=usual > 1e-9 * stated.typical_day)
        shape *= scales[:, np.newaxis]
    ages = (spells.ends[-1] - np.maximum.reduceat(spells.ends, firsts)) / MINUTES_PER_DAY
    return shape / stated.typical_day, np.add.reduceat(spells.used, firsts) / stated.typical_day, ages


def _weekday_factors(shape: Floats, used: Floats, weights: Floats, believed: Floats) -> Floats:
    """The believed ones, unless seven of their own fit clearly better. Their scale is left to the level."""
    expected = shape @ believed
    if len(used) < _WEEKDAY_SPELLS or weights @ expected <= 0:
        return believed
    level = weights @ used / (weights @ expected)
    scales = np.sqrt(weights / np.maximum(1, shape.sum(axis=1)))
    design, errors = shape * scales[:, np.newaxis], (used - level * expected) * scales
    # Weekdays that no spell tells apart, as with a gauge that is read on working days, move together.
    corrections, _, rank, _ = np.linalg.lstsq(design, errors, rcond=0.05)
    left = errors - design @ corrections
    spell_count = weights.sum() ** 2 / (weights @ weights)
    unexplained = left @ left / max(1, spell_count - rank) + 1e-12
    evidence = (errors @ errors - left @ left) / max(1, rank - 1) / unexplained
    if evidence < _WEEKDAY_EVIDENCE:
        return believed
    factors = np.maximum(0, level * believed + (1 - 1 / evidence) * corrections)
    fitted = weights @ shape @ factors
    return factors * (weights @ expected / fitted) if fitted > 0 else believed


def _lasting_change(expected: Floats, used: Floats) -> int:
    """The first spell from which use has clearly been at another level, or 0."""
    rows = np.flatnonzero(expected > _LEAST_DAY)
    if len(rows) < _FALL_SPELLS + _RISE_SPELLS:
        return 0
    sums = np.cumsum(
        [np.ones(len(rows)), expected[rows], used[rows], used[rows] ** 2 / expected[rows]], axis=1
    )
    before = sums[:, _FALL_SPELLS - 1 : -_RISE_SPELLS]
    after = sums[:, -1:] - before
    (old, old_variance), (new, new_variance) = _level_and_variance(before), _level_and_variance(after)
    doubt = old_variance / before[1] + np.maximum(old_variance, new_variance) / after[1] + 1e-12
    evidence = np.where((new > old) | (after[0] >= _FALL_SPELLS), (new - old) ** 2 / doubt, 0)
    return int(rows[_FALL_SPELLS + evidence.argmax()]) if evidence.max() > _CHANGE_EVIDENCE else 0


def _level_and_variance(sums: Floats) -> tuple[Floats, Floats]:
    count, expected, used, squares = sums
    return used / expected, np.maximum(0, squares - used**2 / expected) / (count - 1)


def _daily_error(expected: Floats, used: Floats) -> float:
    telling = expected > _LEAST_DAY * np.median(expected)
    if not telling.any():
        return _USUAL_ERROR
    expected, errors = expected[telling], (used - expected)[telling]
    squares = (errors**2 / expected).sum() / np.median(expected)
    days = _USUAL_ERROR_DAYS + len(expected) - 1
    return float(np.sqrt((_USUAL_ERROR_DAYS * _USUAL_ERROR**2 + squares) / days))
