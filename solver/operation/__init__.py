"""Weeks of running the fleet under noise, with a dispatcher who asks a planner at intervals.

Start at `dispatcher`, the SimPy process. `running.operate` does many such runs for several ways of working.
"""
