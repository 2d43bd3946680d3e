"""`solve`: the steps of one run."""

import time
from collections.abc import Callable
from pathlib import Path

from irpsim import Instance, Program
from irpsim.files import StrPath
from irpsim.formats import require_replaceable, warn_of_ending
from irpsim.phrases import count
from irpsim.validation import require_type
from irpsim.wording import Wording
from solver.audits.keeper import Keeper
from solver.audits.shortfalls import shortfalls
from solver.audits.starting_program import judge_start
from solver.model.diagnosis import Diagnosis
from solver.model.margin import with_margin
from solver.model.network import Network
from solver.model.quantities import quanta
from solver.model.snapshot import to_routes
from solver.result import Progress, Result
from solver.search import METHODS
from solver.search.compiling import load_kernel
from solver.settings import Settings
from solver.team import Team

_HOPELESS_SECONDS = 3.0  # to look for the closest program, where no valid one can exist


def solve(
    instance: Instance,
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 1,
    workers: int = 1,
    method: str = "ils",
    start: Program | None = None,
    strict: bool = False,
    margin: float = 0.0,
    round_to: float | None = None,
    audit_every: float | None = None,
    output: StrPath | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    on_notice: Callable[[str], object] | None = None,
    on_compile: Callable[[float], object] | None = None,
    stop_on_signals: bool = False,
) -> Result:
    """Search for the valid program with the least logistic ratio.

    The search ends after `time_limit` seconds, a first compilation aside, or `iterations` moves per worker;
    with neither, after a minute. `output` always holds the best valid program so far. `on_progress` is
    called about twenty times per second, and ends the search by returning True. With `stop_on_signals`,
    SIGINT and SIGTERM do so too. Raises `AuditMismatch` if the simulator contradicts the evaluator.
    """
    began = time.monotonic()
    require_type("instance", instance, Instance)
    require_type("start", start or Program(), Program)
    settings = Settings(
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        workers=workers,
        method=method,
        strict=strict,
        margin=margin,
        round_to=(instance.round_to or 0.0) if round_to is None else round_to,
        audit_every=audit_every,
        output=Path(output) if output else None,
    )
    notice = _Notices(on_notice)

    network = Network(instance)
    diagnosis = _diagnose(network, notice)
    if margin or settings.round_to:
        network = Network(with_margin(instance, margin), network.outset, instance, settings.round_to)
    keeper = _open_keeper(instance, network, settings, start, notice)
    compile_seconds = load_kernel(METHODS[method].libraries, notice, on_compile)

    deadline = began + compile_seconds + settings.seconds
    if diagnosis.obstacles and not iterations:
        deadline = min(deadline, time.monotonic() + _HOPELESS_SECONDS)
    attainable = network.content_with(
        (Diagnosis(network) if margin or settings.round_to else diagnosis).attainable
    )
    team = Team(keeper, attainable, settings, deadline, 0.15 if diagnosis.obstacles else 0.9, notice)
    with team.stopping_on_signals(stop_on_signals):
        team.search(None if start is None else to_routes(network, start), on_progress)
    return _result(team, diagnosis, compile_seconds, notice)


class _Notices:
    """Passes each notice on at once, and keeps it for the result."""

    def __init__(self, listener: Callable[[str], object] | None) -> None:
        self.given: list[str] = []
        self._listener = listener

    def __call__(self, text: str) -> None:
        self.given.append(text)
        if self._listener:
            self._listener(text)


def _diagnose(network: Network, notice: _Notices) -> Diagnosis:
    diagnosis, words = Diagnosis(network), Wording(network.instance)
    for point, obstacle in diagnosis.obstacles.items():
        claim = "no valid program exists under the official rules"
        if obstacle.only_by_drive:
            claim = (
                "the official rules may allow a program, but the strict rule DRIVE, which ours keep, "
                "excludes it"
            )
        notice(f"{claim}: for {words.customer(point)}, {obstacle.reason}")
    return diagnosis


def _open_keeper(
    instance: Instance, network: Network, settings: Settings, start: Program | None, notice: _Notices
) -> Keeper:
    if settings.output:
        require_replaceable(settings.output, by="program")
        warn_of_ending(settings.output)
    keeper = Keeper(instance, network, settings)
    if start is not None:
        given = judge_start(network.instance, start, settings.strict, notice)
        if given.valid and all(
            quanta(drop.quantity) % network.grain.size == 0 for drop in given.replay.drops
        ):
            keeper.keep(given)
    return keeper


def _result(team: Team, diagnosis: Diagnosis, compile_seconds: float, notice: _Notices) -> Result:
    keeper, settings, searches = team.keeper, team.settings, team.searches
    assert keeper.verdict and keeper.planned
    if keeper.verdict.valid and not keeper.planned.valid:
        missed = count(len(shortfalls(keeper.planned, {})), "customer")
        notice(f"the program is valid, but misses the margin at {missed}")
    if not keeper.verdict.valid and not diagnosis.obstacles and settings.round_to > 1:
        notice(f"drops in multiples of {settings.round_to:g} kg may be what stands in the way")
    short = shortfalls(keeper.verdict, diagnosis.obstacles)
    return Result(
        program=keeper.verdict.replay.program,
        verdict=keeper.verdict,
        path=keeper.path,
        method=settings.method,
        seed=settings.seed,
        workers=settings.workers,
        moves=sum(search.state.moves for search in searches),
        flow_evaluations=sum(search.state.flow_evaluations for search in searches),
        rounds=sum(search.rounds for search in searches),
        search_seconds=team.search_seconds,
        compile_seconds=compile_seconds,
        interrupted=team.budget.stop.is_set(),
        repaired=any(search.repaired for search in searches),
        audits=tuple(keeper.audits),
        history=tuple((round(clock - keeper.started, 3), ratio) for clock, ratio in team.shared.history),
        short_customers={point: shortfall.reason for point, shortfall in short.items()},
        shortfalls=short,
        notices=tuple(notice.given),
    )
