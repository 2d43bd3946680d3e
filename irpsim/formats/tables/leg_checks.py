"""Given legs, held against the sites' coordinates and against the speed of a lorry.

Ferries, fjords and rough coordinates make odd legs that are true, so a doubt is a warning. Only a table that
nothing on wheels could keep to, and that another unit explains, is refused.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from irpsim.domain.problem import CLOSED
from irpsim.formats.roads.globe import Matrix
from irpsim.formats.tables.faults import Faults
from irpsim.formats.tables.given_legs import Given, and_more
from irpsim.text.names import Names

Mask = NDArray[np.bool_]

_ROUGH_KM = 1.5  # what coordinates with two decimals, and km without any, may be off by
_LONGEST_DETOUR, _DETOUR_KM = 4, 40  # times the straight line, and km on top
_SLOWEST, _SLOW_MINUTES = 8, 30  # km/h, and minutes on top
_FASTEST, _IMPOSSIBLE = 130, 400  # km/h
_USUAL_DETOUR, _USUAL_SPEED = (0.97, 3.0), (12, 110)  # of the middle leg of a table
_USUAL_LEG = (2, 1_500)  # minutes or km, where there is nothing to compare with
_OTHER_UNITS = {
    "km": {"metres": 0.001, "miles": 1.609344},
    "minutes": {"seconds": 1 / 60, "hours": 60},
}


class LegChecks:
    """`minutes` and `km` are all that is given, with NaN elsewhere."""

    def __init__(
        self, minutes: Matrix, km: Matrix, straight: Matrix, speed: float, sites: Names, faults: Faults
    ) -> None:
        is_open = ~((minutes >= CLOSED) | (km >= CLOSED))
        self._legs = {"minutes": np.where(is_open, minutes, np.nan), "km": np.where(is_open, km, np.nan)}
        self._straight, self._sites, self._faults = straight, sites, faults
        self._fastest = max(_FASTEST, 1.2 * speed)
        self._usual_speed = min(_USUAL_SPEED[0], speed / 2), max(_USUAL_SPEED[1], 1.2 * speed)
        self._speed = speed

    def check(self, tables: Sequence[Given]) -> None:
        """Lengths come first, since times are judged by the lengths that are left."""
        for table in sorted(tables, key=lambda table: table.kind != "km"):
            own = table.values == self._legs[table.kind]
            if not own.any():
                continue
            if self._doubt_whole(table, own):
                self._legs[table.kind][own] = np.nan
                continue
            doubts = self._odd_lengths() if table.kind == "km" else self._odd_times()
            for cause, odd in (
                {"is zero between two different places": self._odd_zeros(table)} | doubts
            ).items():
                if (odd := odd & own).any():
                    self._doubt_legs(table, odd, cause)
                    self._legs[table.kind][odd], own = np.nan, own & ~odd

    def _lengths(self) -> Matrix:
        km = self._legs["km"]
        return np.where(np.isnan(km), self._straight, km)

    # A table as a whole

    def _doubt_whole(self, table: Given, own: Mask) -> bool:
        own = own & (table.values > 0) & ~(self._straight < _ROUGH_KM)
        if not own.any():
            return False
        values, unit = table.values[own], self._likely_unit(table, own)
        advice = [f"If these are {unit}, write {unit} {table.unit_goes}."] if unit else []
        if table.kind == "km" and self._seems_swapped(own):
            advice.append("Are minutes and km swapped?")
        if not advice:
            return False
        origin, destination = np.argwhere(own)[np.argsort(values)[len(values) // 2]]
        cause = f"{self._describe(table, origin, destination)} is not plausible{_others(own)}. "
        lengths = values if table.kind == "km" else self._lengths()[own]
        impossible = (
            unit and _middle(60 * lengths / np.maximum(self._legs["minutes"][own], 1e-9)) > _IMPOSSIBLE
        )
        report = self._faults.add if impossible else self._faults.doubt
        report(table.place(origin, destination), cause + " ".join(advice))
        return True

    def _is_usual(self, table: Given, own: Mask, values: Matrix) -> bool:
        """Whether the middle one of these values is, by the best yardstick that there is."""
        if table.kind == "minutes":
            middle, (least, most) = _middle(60 * self._lengths()[own] / values), self._usual_speed
        else:
            middle, (least, most) = _middle(values / self._straight[own]), _USUAL_DETOUR
        if np.isnan(middle):
            middle, (least, most) = _middle(values), _USUAL_LEG
        return least <= middle <= most

    def _likely_unit(self, table: Given, own: Mask) -> str | None:
        """Another one, in which these legs would be usual while they are not in ours."""
        values = table.values[own]
        if self._is_usual(table, own, values):
            return None
        others = _OTHER_UNITS[table.kind].items()
        return next((unit for unit, factor in others if self._is_usual(table, own, values * factor)), None)

    def _seems_swapped(self, own: Mask) -> bool:
        """Near 60 km/h a swap changes little, and cannot be told."""
        own = own & (self._legs["minutes"] > 0)
        minutes, km, straight = self._legs["minutes"][own], self._legs["km"][own], self._straight[own]
        speed, detour, other_detour = (
            _middle(60 * km / minutes),
            _middle(km / straight),
            _middle(minutes / straight),
        )
        if not self._usual_speed[0] <= 3_600 / speed <= self._usual_speed[1]:
            return False
        winding_yet_fast = detour > 1.7 and speed > max(80, 1.3 * self._speed)
        odd = detour < _USUAL_DETOUR[0] or speed > self._usual_speed[1] or winding_yet_fast
        return odd and not (other_detour < _USUAL_DETOUR[0] or other_detour > _USUAL_DETOUR[1])

    # Single legs

    def _odd_zeros(self, table: Given) -> Mask:
        """Two sites at one place are as far from the base as each other, and have no way back to speak of."""
        values = self._legs[table.kind]
        from_base = np.concatenate([[0], values[0, 1:]])
        apart = np.fmax(values.T, abs(from_base[:, None] - from_base)) > 5
        apart = np.where(np.isnan(self._straight), apart, self._straight > _ROUGH_KM)
        return np.asarray((values == 0) & apart)

    def _odd_lengths(self) -> dict[str, Mask]:
        km, straight = self._legs["km"], self._straight
        return {
            "is shorter than any road can be": km < 0.97 * straight - _ROUGH_KM,
            "is a very long way round": km > _LONGEST_DETOUR * straight + _DETOUR_KM,
        }

    def _odd_times(self) -> dict[str, Mask]:
        minutes, lengths = self._legs["minutes"], self._lengths()
        return {
            "is faster than a lorry drives": lengths - _ROUGH_KM > (minutes + 1) / 60 * self._fastest,
            "is very slow": minutes > 60 * lengths / min(_SLOWEST, self._speed / 3) + _SLOW_MINUTES,
        }

    def _doubt_legs(self, table: Given, odd: Mask, cause: str) -> None:
        legs = np.argwhere(odd)
        origin, destination = legs[0]
        message = f"{self._describe(table, origin, destination)} {cause}{_others(odd)}."
        only = np.zeros_like(odd)
        only[origin, destination] = True
        if table.values[origin, destination] == 0:
            message += " Leave the cell empty if the leg is not known, or write closed."
        elif unit := self._likely_unit(table, only):
            message += f" Is it in {unit}?"
        for point in (origin, destination):
            if len(legs) > 2 and (legs == point).any(axis=1).all() and self._straight[point, point] == 0:
                message += f" All of them touch {self._name(point)}: are its coordinates right?"
        self._faults.doubt(table.place(origin, destination), message)

    # Wording

    def _describe(self, table: Given, origin: int, destination: int) -> str:
        leg, facts = (origin, destination), []
        other = "minutes" if table.kind == "km" else "km"
        if not np.isnan(value := self._legs[other][leg]):
            facts.append(f"{value:,.6g} {other}")
        if not np.isnan(self._straight[leg]):
            facts.append(f"{self._straight[leg]:,.1f} km in a straight line")
        text = f"{table.values[leg]:,.6g} {table.kind} from {self._name(origin)} to {self._name(destination)}"
        return f"{text} ({'; '.join(facts)})" if facts else text

    def _name(self, point: int) -> str:
        return self._sites.by_number.get(point, f"site {point}")


def _others(legs: Mask) -> str:
    """A leg and its way back count once."""
    return and_more(int(np.triu(legs | legs.T).sum()))


def _middle(values: Matrix) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if known.size else np.nan
