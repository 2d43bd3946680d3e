"""Proves a ratio below which no valid program can go. docs/bounds.md has the argument.

Any program falls apart into *trips*, which run between terminals: the base and the sources. Suppose that
customers pay prices for product and for visits, and that no trip at all earns more than it costs. Then every
program costs at least what its customers pay, and what they must pay follows from their needs.

To check the proof, read `pools` (what trailers can do), `demands` (what customers must and can take),
`relaxation`, and `prices` (what follows if no trip pays). Then `tables` and the compiled `labels`, which show
that none does, `Pricer.search` in `pricing`, and `Prover._prove` in `proving`.

The rest cannot make the bound false. `master` is the linear program over `trips` that proposes prices,
`rents` tunes the labels, and `audit` holds a proof against a real program. `bounding` runs it all.
"""
