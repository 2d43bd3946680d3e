"""Runs tasks in local processes or on a Dask cluster. Both hand out standard futures.

Start at `scheduling.execute`. Nothing here knows what a task does.
"""
