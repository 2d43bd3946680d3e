"""Judges programs. Start at `verdict.check`, which replays one and lets each of the `rules` observe that.

`risks` replays a program many times under uncertainty.
"""

from typing import TYPE_CHECKING

from checker.findings import Finding
from checker.verdict import Verdict, check
from irpsim.system.lazy import on_first_use

if TYPE_CHECKING:
    from checker.risks.results import StressResult, stress
else:
    __getattr__ = on_first_use(__name__, dict.fromkeys(("StressResult", "stress"), "risks.results"))

__all__ = ["Finding", "StressResult", "Verdict", "check", "stress"]
