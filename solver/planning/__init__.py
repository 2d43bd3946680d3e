"""Planning from one moment on, whether the morning is real or simulated.

Start at `situation`, which is all that a planner gets to know, and `use`, which learns from its gauges.
`searching` is our planner, and `reorder_point` a plain rule that is written with the help of `rota`.
"""
