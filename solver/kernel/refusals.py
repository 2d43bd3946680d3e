"""Remembers which moves are refused again and again, so that they are drafted less often.

A move is named by its outline, such as "this visit into that shift", before any shift is copied. Whether the
tank, the trailer and the driver can bear that changes slowly, while the same outline comes up many times.
"""

from solver.kernel.jit import inline
from solver.kernel.random_numbers import below
from solver.kernel.state import Stage, State

REFUSAL_BITS = 16  # the table has 2 ** this entries
UNNAMED = 0  # a move that is always tried
_SURE_TRIES, _MOST_COUNTED = 4, 16  # refusals in a row; so a move always has one chance in 16
_MIXER = 0x1E3779B97F4A7C15


@inline
def named(name: int, one: int, other: int) -> int:
    """The name, with two more of the move's choices in it."""
    return UNNAMED if name == UNNAMED else ((name >> 20) + (one << 24) + other) * _MIXER | 1


@inline
def first_name(s: State, move: int) -> int:
    """Of a kind of move, before it has made any choice."""
    return named(_MIXER, move, s.imports)


@inline
def _entry(name: int) -> int:
    return (name >> (64 - REFUSAL_BITS)) & ((1 << REFUSAL_BITS) - 1)


@inline
def _mark(name: int) -> int:
    return (name >> 32) & 0x7FFF


@inline
def is_worn_out(s: State, name: int) -> bool:
    """The more often in a row it was refused, the likelier."""
    refusal = s.refusals[_entry(name)]
    count = refusal.count if refusal.mark == _mark(name) else 0
    return below(s, count * count) >= _SURE_TRIES**2


@inline
def passes_over(s: State, one: int, other: int) -> bool:
    """Add two choices to the name of the move, and say whether to leave it untried."""
    s.name = named(s.name, one, other)
    return is_worn_out(s, s.name)


@inline
def note_outcome(s: State) -> None:
    """A refusal for the quantities counts twice: it takes the longest to find out."""
    if s.name != UNNAMED:
        refusal = s.refusals[_entry(s.name)]
        count = refusal.count if refusal.mark == _mark(s.name) else 0
        count += 2 if s.stage >= Stage.TRIPS else 1
        refusal.mark = _mark(s.name)
        refusal.count = 0 if s.stage == Stage.ACCEPTED else min(count, _MOST_COUNTED)
