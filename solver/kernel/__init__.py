"""The compiled evaluator and the moves over it.

The search decides routes and start times only. Given those, the best quantities are a maximum flow from
trailer loads into tanks, which the kernel keeps alive and repairs after each move.

Read in this order: `state` (the data), `drafts` and `timing` (a move edits and times copies of shifts),
`chains`, `trips` and `flow` (quantities), `evaluation` (accept or undo), then `moves` and `annealing`.
"""
