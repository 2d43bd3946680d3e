"""Finds programs. Start at `solving.solve`, which reads as the steps of a run.

`model` turns an instance into the tables of the compiled `kernel`, `search` steers the kernel's moves,
`audits` has the simulator confirm what comes out, and `campaigns` does many runs. `planning` plans one day
from a `Situation`, and `operation` tests planners in a simulated world.
"""

from typing import TYPE_CHECKING

from irpsim.system.lazy import on_first_use
from solver.audits.comparison import Audit, AuditMismatch
from solver.result import Progress, Result
from solver.solving import solve

if TYPE_CHECKING:
    from solver.bounds.bounding import lower_bound
    from solver.bounds.result import BoundResult
    from solver.campaigns.running import run_campaign
    from solver.desk.desk import Desk
    from solver.operation.outcome import OperationResult
    from solver.operation.running import operate
    from solver.planning.reorder_point import reorder_point
    from solver.planning.rota import Rota
    from solver.planning.searching import SearchPlanner
    from solver.planning.situation import Situation
else:
    __getattr__ = on_first_use(
        __name__,
        {
            "lower_bound": "bounds.bounding",
            "BoundResult": "bounds.result",
            "run_campaign": "campaigns.running",
            "Desk": "desk.desk",
            "OperationResult": "operation.outcome",
            "reorder_point": "planning.reorder_point",
            "Rota": "planning.rota",
            "operate": "operation.running",
            "SearchPlanner": "planning.searching",
            "Situation": "planning.situation",
        },
    )

__all__ = [
    "Audit",
    "AuditMismatch",
    "BoundResult",
    "Desk",
    "OperationResult",
    "Progress",
    "Result",
    "Rota",
    "SearchPlanner",
    "Situation",
    "lower_bound",
    "operate",
    "reorder_point",
    "run_campaign",
    "solve",
]
