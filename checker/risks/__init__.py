"""Stress tests: what becomes of a program when the forecast is wrong and the roads are slow.

Start at `results.stress`. `experiment` plays the runs, and `estimates` puts intervals on what they show.
"""
