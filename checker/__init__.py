"""Judges programs. Start at `verdict.check`, which replays one and lets each of the `rules` observe that.

`risks` replays a program many times under uncertainty.
"""

from checker.findings import Finding
from checker.risks.results import StressResult, stress
from checker.verdict import Verdict, check

__all__ = ["Finding", "StressResult", "Verdict", "check", "stress"]
