"""Weeks of running the fleet under noise, with a dispatcher who re-plans at intervals.

Start at `dispatcher`, the SimPy process, and `situation`, which is all that a planner gets to know.
`searching` is our planner and `reorder_point` a plain rule. `running.operate` does many such runs for several
ways of working.
"""
