"""Finds programs. Start at `solving.solve`, which reads as the steps of a run.

`model` turns an instance into the tables of the compiled `kernel`, `search` steers the kernel's moves,
`audits` has the simulator confirm what comes out, `campaigns` does many runs, and `operation` re-plans
day by day in a simulated world.
"""

from solver.audits.comparison import Audit, AuditMismatch
from solver.campaigns.running import run_campaign
from solver.operation.outcome import OperationResult
from solver.operation.reorder_point import reorder_point
from solver.operation.rota import Rota
from solver.operation.running import operate
from solver.operation.searching import SearchPlanner
from solver.operation.situation import Situation
from solver.result import Progress, Result
from solver.solving import solve

__all__ = [
    "Audit",
    "AuditMismatch",
    "OperationResult",
    "Progress",
    "Result",
    "Rota",
    "SearchPlanner",
    "Situation",
    "operate",
    "reorder_point",
    "run_campaign",
    "solve",
]
