"""Finds programs. Start at `solving.solve`, which reads as the steps of a run.

`model` turns an instance into the tables of the compiled `kernel`, `search` steers the kernel's moves,
`audits` has the simulator confirm what comes out, and `campaigns` does many runs.
"""

from solver.audits.comparison import Audit, AuditMismatch
from solver.campaigns.running import run_campaign
from solver.result import Progress, Result
from solver.solving import solve

__all__ = ["Audit", "AuditMismatch", "Progress", "Result", "run_campaign", "solve"]
