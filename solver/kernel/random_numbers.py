"""Random numbers from the state's own generator, SplitMix64 (Steele, Lea and Flood, 2014)."""

import numpy as np

from solver.kernel.jit import inline
from solver.kernel.state import State

_INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MIX, _SECOND_MIX = np.uint64(0xBF58476D1CE4E5B9), np.uint64(0x94D049BB133111EB)


@inline
def _bits(s: State) -> int:
    """31 of them."""
    s.random += _INCREMENT
    mixed = (s.random ^ (s.random >> np.uint64(30))) * _FIRST_MIX
    mixed = (mixed ^ (mixed >> np.uint64(27))) * _SECOND_MIX
    return int(mixed >> np.uint64(33))


@inline
def below(s: State, count: int) -> int:
    return (_bits(s) * count) >> 31


@inline
def between(s: State, low: int, high: int) -> int:
    """Both ends included."""
    return low + below(s, high - low + 1)


@inline
def one_in(s: State, count: int) -> bool:
    return below(s, count) == 0


@inline
def fraction(s: State) -> float:
    """Strictly between 0 and 1."""
    return (_bits(s) + 0.5) / 2**31
