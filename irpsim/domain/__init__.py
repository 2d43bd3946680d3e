"""The immutable data types. They know nothing of files, text or the simulation.

Start at `problem` and `program`. `present` has what the gauges read, and `changes` compares two programs.
"""
