"""The compiled evaluator and the moves over it.

The search decides routes and start times only. Given those, the best quantities are a maximum flow from
trailer loads into tanks, which the kernel keeps alive and repairs after each move.

An example. A trailer of 10 t loads, visits tanks A and B, loads again, and visits A once more:

    trips     load 1 -> A1 -> B1          load 2 -> A2
    chains    head of A -> A1 -> A2       head of B -> B1

A *trip* is a load with the visits that it supplies, so A1 and B1 share 10 t. A *chain* is one tank's visits
in time order, after a head that stands for the start. Each visit has a demand, which is what the tank needs
until its next visit. Say that A1 needs 3 t, B1 4 t and A2 12 t, and that the tanks are large.

The *flow* meets those demands. Load 2 brings only 10 t, so A2 is 2 t short. A path search from A2 goes back
along the chain to A1, whose tank has room, and on to load 1, which has 3 t to spare. So A1 gets 5 t, of which
2 t wait in the tank. The last tonne goes to a tank with room at the end, since it lowers the ratio.

A move that takes B1 out changes one trip and one chain. Only those are linked again, the flow is repaired
from there, and a journal undoes it all if the move is refused.

Read in this order: `state` (the data), `drafts` and `timing` (a move edits and times copies of shifts, with
`breaks` and `weeks` for drivers' hours), `chains`, `trips` and `flow` (quantities), `evaluation` (accept or
undo), then `moves`, `refusals` and `annealing`.
"""
