"""Who is short in a judged program, and why."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from checker import Verdict
from solver.audits.comparison import is_shortage
from solver.model.diagnosis import Obstacle


class Shortfall(NamedTuple):
    """`cause` is "unavoidable" where no fleet could prevent it, and "fleet" where more trucks could."""

    reason: str
    cause: Literal["unavoidable", "fleet"]
    proved: bool


def shortfalls(verdict: Verdict, obstacles: Mapping[int, Obstacle]) -> dict[int, Shortfall]:
    replay, found = verdict.replay, {}
    for point, obstacle in obstacles.items():
        reason = obstacle.reason + (" under the strict rule DRIVE" if obstacle.only_by_drive else "")
        arrivals = [drop.time for drop in replay.drops if drop.point == point]
        if arrivals and not obstacle.overfull:
            reason += f"; it is first served on {replay.words.moment(min(arrivals))}"
        found[point] = Shortfall(reason, "fleet" if obstacle.by_fleet else "unavoidable", proved=True)
    for finding in sorted(
        filter(is_shortage, verdict.violations), key=lambda finding: finding.rule == "DYN01"
    ):
        reason = f"the search found no way to serve it in time with this fleet: {finding.message}"
        found.setdefault(finding.point or 0, Shortfall(reason, "fleet", proved=False))
    return dict(sorted(found.items()))
