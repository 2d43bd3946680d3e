"""The simulator's check on the solver. No program leaves the solver before it is replayed.

Start at `keeper.Keeper`, which decides what to audit and keeps the best; `comparison` says what must agree.
"""
