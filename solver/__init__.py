"""The iterated local search, its compiled evaluator, audits against the simulator, and campaigns."""

from solver.audit import Audit, AuditMismatch
from solver.campaign import run_campaign
from solver.result import Progress, Result
from solver.solving import solve

__all__ = ["Audit", "AuditMismatch", "Progress", "Result", "run_campaign", "solve"]
