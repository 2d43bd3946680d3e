"""`solve`: the steps of one run."""

import time
from collections.abc import Callable, Collection
from pathlib import Path

from irpsim import InputError, Instance, Program, Shift
from irpsim.domain.calendar import Moment
from irpsim.domain.changes import compare
from irpsim.domain.fingerprint import optional_rules
from irpsim.domain.validation import require_type
from irpsim.formats.present import Readings, present_of
from irpsim.output import require_replaceable, warn_of_ending
from irpsim.system.files import StrPath
from irpsim.text.amounts import count
from irpsim.text.dates import minute_of
from irpsim.text.wording import Wording
from solver.audits.keeper import Keeper
from solver.audits.shortfalls import shortfalls
from solver.model.diagnosis import Diagnosis
from solver.model.given_routes import to_routes
from solver.model.leeway import with_leeway
from solver.model.margin import margins
from solver.model.network import Network
from solver.model.outset import Outset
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
    now: Moment | None = None,
    readings: Readings | None = None,
    keep_until: Moment | None = None,
    pinned: Collection[int] = (),
    fewest_changes: bool = False,
    best_effort: bool = False,
    strict: bool = False,
    margin: float = 0.0,
    buffer: int = 0,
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
    with neither, after a minute. Shifts of `start` that begin before `now` are fixed. Those that begin before
    `keep_until`, and those at the positions in `pinned`, keep their route, crew and times.

    `output` always holds the best valid program so far. `on_progress` is called about twenty times per
    second, and ends the search by returning True. With `stop_on_signals`, SIGINT and SIGTERM do so too.
    Raises `AuditMismatch` if the simulator contradicts the evaluator.
    """
    require_type("instance", instance, Instance)
    require_type("start", start or Program(), Program)
    settings = Settings(
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        workers=workers,
        method=method,
        start=start,
        present=present_of(instance, now, readings, start),
        keep_until=None if keep_until is None else minute_of(instance, keep_until, "keep_until"),
        pinned=tuple(pinned),
        fewest_changes=fewest_changes,
        best_effort=best_effort,
        strict=strict,
        margin=margin,
        buffer=buffer,
        round_to=(instance.round_to or 0.0) if round_to is None else round_to,
        audit_every=audit_every,
        output=Path(output) if output else None,
    )
    return run(instance, settings, on_progress, on_notice, on_compile, stop_on_signals)


def run(
    instance: Instance,
    settings: Settings,
    on_progress: Callable[[Progress], object] | None = None,
    on_notice: Callable[[str], object] | None = None,
    on_compile: Callable[[float], object] | None = None,
    stop_on_signals: bool = False,
) -> Result:
    began, notice, start = time.monotonic(), _Notices(on_notice), settings.start
    network, diagnosis = _model(instance, settings, notice)
    keeper = _open_keeper(network, settings, notice)
    compile_seconds = load_kernel(METHODS[settings.method].libraries, notice, on_compile)

    deadline = began + compile_seconds + settings.seconds
    if diagnosis.obstacles and not (settings.iterations or settings.accepts_shortage):
        deadline = min(deadline, time.monotonic() + _HOPELESS_SECONDS)
    team = Team(keeper, network, settings, deadline, _patience(settings, diagnosis), notice)
    with team.stopping_on_signals(stop_on_signals):
        routes = None if start is None else to_routes(network, start, settings.buffer, settings.pins)
        team.search(routes, on_progress)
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


def _model(instance: Instance, settings: Settings, notice: _Notices) -> tuple[Network, Diagnosis]:
    """The network that is planned for, without the needs that nobody can meet, and the proofs of those."""
    if settings.present and settings.present.now >= instance.end:
        raise InputError("now: the horizon has ended, so nothing is left to plan")
    outset = Outset(instance, settings.present, settings.start)
    wanted = (
        margins(outset, settings.margin, settings.start) if settings.margins is None else settings.margins
    )
    network = Network(instance, outset, wanted, settings.round_to, settings.strict)
    network = with_leeway(network, settings.leeway)
    planned = proved = Diagnosis(network)
    if planned.obstacles and (settings.has_margin or settings.round_to or settings.strict):
        proved = Diagnosis(Network(instance, outset))  # a proof must not rest on our own wishes
    words, parts = Wording(instance), (*instance.drivers, *instance.trailers, *instance.sites.values())
    rules = "this network's rules" if any(map(optional_rules, parts)) else "the official rules"
    for point, obstacle in proved.obstacles.items():
        claim = f"no valid program exists under {rules}"
        if obstacle.only_by_drive:
            claim = f"{rules} may allow a program, but the strict rule DRIVE, which ours keep, excludes it"
        notice(f"{claim}: for {words.customer(point)}, {obstacle.reason}")
    return network.content_with(planned.attainable), proved


def _open_keeper(network: Network, settings: Settings, notice: _Notices) -> Keeper:
    if settings.output:
        require_replaceable(settings.output, by="program")
        warn_of_ending(settings.output)
    keeper = Keeper(network, settings)
    if settings.start is not None:
        keeper.consider_start(settings.start, notice)
    return keeper


def _patience(settings: Settings, diagnosis: Diagnosis) -> float:
    """The share of the budget for seeking a program without shortage, before settling for the least harm."""
    if diagnosis.obstacles:
        return 0.15
    return 0.35 if settings.accepts_shortage or settings.has_margin else 0.9


def _lost_pins(settings: Settings, program: Program) -> int:
    def outline(shift: Shift) -> tuple[object, ...]:
        return shift.driver, shift.trailer, shift.start, *((stop.point, stop.arrival) for stop in shift.stops)

    kept, given = set(map(outline, program.shifts)), (settings.start or Program()).shifts
    return sum(outline(given[position]) not in kept for position in settings.pins)


def _result(team: Team, diagnosis: Diagnosis, compile_seconds: float, notice: _Notices) -> Result:
    keeper, settings, searches, verdict = team.keeper, team.settings, team.searches, team.keeper.verdict
    assert verdict
    program, short = verdict.replay.program, shortfalls(verdict, diagnosis.obstacles)
    changes = (
        compare(keeper.instance, settings.start, program, verdict.replay.now) if settings.start else None
    )
    if verdict.valid and (missed := keeper.misses_margin(verdict)):
        notice(f"the program is valid, but misses the margin at {count(missed, 'customer')}")
    if settings.buffer and team.shared.best:
        routes = team.shared.best.routes
        if tight := len(set(routes["shift"][routes["buffer"] < settings.buffer])):
            notice(f"{count(tight, 'shift')} could not be given the whole buffer")
    words = verdict.replay.words
    if short and not diagnosis.obstacles and settings.round_to > words.unit.grain:
        notice(f"drops in multiples of {words.quantity(settings.round_to)} may be what stands in the way")
    if lost := _lost_pins(settings, program):
        which = "with a pin" if settings.pinned else "that drivers were told"
        notice(f"{count(lost, 'shift')} {which} could not be kept under the instance as it now is")
    return Result(
        program=program,
        verdict=verdict,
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
        notices=tuple(notice.given),
        shortfalls=short,
        overfull_customers=frozenset(keeper.network.overfull),
        changes=changes,
    )
