"""Proves a ratio below which no valid program can go. docs/bounds.md has the argument.

Any program falls apart into *trips*, which run between terminals: the base and the sources. Suppose that
customers pay prices for product and for visits, and that no trip at all earns more than it costs. Then every
program costs at least what its customers pay, and what they must pay follows from their needs.

The proof is in four files. `demands` says what each customer must and can take, `pools` what trailers can
do, `prices` what follows from prices at which no trip pays, and the compiled `labels` shows that none does,
from tables that `pricing` rounds. The rest cannot make the bound false: `master` is the linear program that
proposes prices, and `proving` takes turns between the two. Start at `proving.lower_bound`.
"""
