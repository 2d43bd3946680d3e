"""The immutable data types. They know nothing of files, text or the simulation.

Start at `problem`, which is made of `sites` and a `fleet`, and at `program`. `present` has what the gauges
read, and `changes` compares two programs.
"""
