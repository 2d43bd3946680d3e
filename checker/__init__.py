"""The rules, as observers of a replay; the verdict; and stress tests under uncertainty."""

from checker.findings import Finding
from checker.stressing import StressResult, stress
from checker.verdict import Verdict, check

__all__ = ["Finding", "StressResult", "Verdict", "check", "stress"]
