"""An instance and a program as the search sees them.

Start at `network.Network`, which fills the kernel's tables, then `evaluator.Evaluator`, which holds one
program in them. `diagnosis` proves, where it can, that a customer cannot be served.
"""
