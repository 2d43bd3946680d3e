"""`lower_bound`: runs the proof for as long as it may, and audits it against a program."""

import math
import time
from collections.abc import Callable

from checker import Verdict, check
from irpsim import InputError, Instance, Program
from irpsim.domain.validation import require_type
from irpsim.text.wording import Wording
from solver.bounds.audit import reduced_costs
from solver.bounds.labels import LABELS
from solver.bounds.master import NoAnswer
from solver.bounds.proving import Proof, Prover
from solver.bounds.relaxation import Relaxation, relax
from solver.bounds.result import BoundProgress, BoundResult, Estimate

_DEFAULT_SECONDS = 60.0
_NEAR_ENOUGH = 1.01  # to the linear program's ratio, which no bound of this kind can pass


class _Stop(Exception):
    pass


def lower_bound(
    instance: Instance,
    program: Program | None = None,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    on_progress: Callable[[BoundProgress], object] | None = None,
    on_notice: Callable[[str], object] | None = None,
) -> BoundResult:
    """Prove a logistic ratio below which no valid program that keeps BASE and DRIVE can go.

    It ends when it can do no better, after `time_limit` seconds, a first compilation aside, or after
    `iterations` rounds of the linear program; with neither limit, after a minute. `on_progress` is called
    many times a second, and ends it by returning True. So does Ctrl-C. The bound holds however it ends.

    With a `program`, the result has its gap, and the proof is audited against each of its trips.
    """
    require_type("instance", instance, Instance)
    require_type("program", program or Program(), Program)
    for name, limit in (("time_limit", time_limit), ("iterations", iterations)):
        if limit is not None and not 0 < limit < math.inf:
            raise InputError(f"{name}: {limit} is not a finite, positive number")
    verdict = None if program is None else check(instance, program)
    seconds = time_limit or (math.inf if iterations else _DEFAULT_SECONDS)
    run = _Run(instance, seconds, iterations or math.inf, on_progress, on_notice)
    interrupted = False
    try:
        run.prove()
    except _Stop:
        pass
    except KeyboardInterrupt:
        interrupted = True
    except NoAnswer:
        run.notice("HiGHS could not solve the linear program, so the bound ends here")

    broken = _broken_rules(verdict)
    estimates: tuple[Estimate, ...] = ()
    if run.prover and (proof := run.prover.best):
        estimates = _estimates(run.prover.relaxation, proof)
        if verdict and not broken:
            _audit(run.prover.relaxation, proof, verdict)
    return BoundResult(
        lower_bound=run.progress.lower_bound,
        converged=run.converged,
        interrupted=interrupted,
        seconds=run.progress.seconds,
        estimates=estimates,
        notices=tuple(run.notices),
        instance=instance,
        verdict=verdict,
        broken_rules=broken,
    )


class _Run:
    def __init__(
        self,
        instance: Instance,
        seconds: float,
        rounds: float,
        on_progress: Callable[[BoundProgress], object] | None,
        on_notice: Callable[[str], object] | None,
    ) -> None:
        self._instance, self._seconds, self._rounds = instance, seconds, rounds
        self._on_progress, self._on_notice = on_progress, on_notice
        self._began = time.monotonic()
        self._is_trivial = False
        self.prover: Prover | None = None
        self.notices: list[str] = []

    @property
    def progress(self) -> BoundProgress:
        return BoundProgress(time.monotonic() - self._began, self.prover.ratio if self.prover else 0.0)

    @property
    def converged(self) -> bool:
        if self.prover is None or self.prover.best is None or self.prover.master.unserved:
            return self._is_trivial
        return self.prover.ratio * _NEAR_ENOUGH >= self.prover.master.ratio

    def prove(self) -> None:
        LABELS.load(self._tell_of_compiling, self.notice)
        self._began = time.monotonic()
        relaxation = relax(self._instance, self._checkpoint)
        if not any(demand.least for demand in relaxation.demands.values()):
            self._is_trivial = True
            self.notice("no customer needs a delivery, and a program without any has the ratio 0")
        elif not relaxation.pools:
            self.notice("no trailer has a driver, so there is no valid program")
        else:
            self.prover = Prover(relaxation, self._checkpoint)
            self.prover.run()
            if unserved := self.prover.master.unserved:
                names = ", ".join(map(Wording(self._instance).customer, unserved[:5]))
                self.notice(f"no trips were found that meet the needs of {names}; no program may be valid")

    def notice(self, text: str) -> None:
        self.notices.append(text)
        if self._on_notice:
            self._on_notice(text)

    def _tell_of_compiling(self, share: float) -> None:
        if self._on_notice and share == 1:
            self._on_notice("compiled the pricing for this machine; later runs use the cache")

    def _checkpoint(self) -> None:
        progress = self.progress
        if progress.seconds > self._seconds or (self.prover and self.prover.rounds > self._rounds):
            raise _Stop
        if self._on_progress and self._on_progress(progress) is True:
            raise _Stop


def _broken_rules(verdict: Verdict | None) -> tuple[str, ...]:
    if verdict is None:
        return ()
    strict = {finding.rule for finding in verdict.warnings} & {"BASE", "DRIVE"}
    return tuple(sorted(strict | {finding.rule for finding in verdict.violations}))


def _estimates(relaxation: Relaxation, proof: Proof) -> tuple[Estimate, ...]:
    estimates = []
    for point, demand in relaxation.demands.items():
        per_visit, per_unit = proof.prices.per_visit[point], proof.prices.per_unit[point]
        quantity = proof.quantities[point]
        total = per_visit * demand.visits + per_unit * quantity
        estimates.append(Estimate(point, demand.visits, quantity, per_visit, per_unit, total))
    return tuple(estimates)


def _audit(relaxation: Relaxation, proof: Proof, verdict: Verdict) -> None:
    """A false bound is worse than none."""
    if proof.ratio > verdict.logistic_ratio:
        raise RuntimeError(f"the bound {proof.ratio} exceeds the valid ratio {verdict.logistic_ratio}")
    for shift, reduced_cost in reduced_costs(relaxation, proof, verdict.replay):
        if reduced_cost < 0:
            raise RuntimeError(f"a trip of shift {shift} earns {-reduced_cost} more than the bound allows")
