"""Finds programs. Start at `solving.solve`, which reads as the steps of a run.

`model` turns an instance into the tables of the compiled `kernel`, `search` steers the kernel's moves,
`audits` has the simulator confirm what comes out, `campaigns` does many runs, and `operation` re-plans
day by day in a simulated world.
"""

from typing import TYPE_CHECKING

from irpsim.system.lazy import on_first_use
from solver.audits.comparison import Audit, AuditMismatch
from solver.result import Progress, Result
from solver.solving import solve

if TYPE_CHECKING:
    from solver.campaigns.running import run_campaign
    from solver.operation.outcome import OperationResult
    from solver.operation.reorder_point import reorder_point
    from solver.operation.rota import Rota
    from solver.operation.running import operate
    from solver.operation.searching import SearchPlanner
    from solver.operation.situation import Situation
else:
    __getattr__ = on_first_use(
        __name__,
        {
            "run_campaign": "campaigns.running",
            "OperationResult": "operation.outcome",
            "reorder_point": "operation.reorder_point",
            "Rota": "operation.rota",
            "operate": "operation.running",
            "SearchPlanner": "operation.searching",
            "Situation": "operation.situation",
        },
    )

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
