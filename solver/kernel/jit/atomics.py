"""Operations on a table that several threads share. `lowering` has their code."""

from solver.kernel.jit.functions import built_in
from solver.kernel.jit.memory import Table


@built_in
def atomic_load(table: Table[int], index: int) -> int:
    """What was written before that entry was set can be read afterwards."""
    raise NotImplementedError


@built_in
def atomic_add(table: Table[int], index: int, amount: int) -> int:
    """Gives the entry as it was before."""
    raise NotImplementedError


@built_in
def atomic_claim(table: Table[int], index: int, value: int) -> bool:
    """Set the entry if it is 0, and say whether it was."""
    raise NotImplementedError
