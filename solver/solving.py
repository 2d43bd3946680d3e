"""`solve`: prepares a search, runs its workers, and watches over them."""

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path

from checker import Verdict
from instances import identify
from irpsim import InputError, Instance, Program, files
from irpsim.files import StrPath
from irpsim.phrases import count
from solver.audit import is_shortage
from solver.board import Board
from solver.budget import Budget
from solver.diagnosis import hopeless_customers
from solver.ils import iterated_local_search
from solver.keeper import Keeper
from solver.kernel.compiler import load_entries
from solver.margin import with_margin
from solver.network import Network
from solver.paper import paper_search
from solver.result import Progress, Result
from solver.search import Search
from solver.snapshot import Routes, to_routes
from solver.start import judge_start

METHODS: dict[str, Callable[[Search, Routes | None], None]] = {
    "ils": iterated_local_search,
    "paper": paper_search,
}
DEFAULT_SECONDS = 60.0
COMPILING = "compiling the search for this machine, which takes about half a minute; later runs use the cache"
_HOPELESS_SECONDS = 3.0  # to look for the closest program, where no valid one can exist
_WATCH_SECONDS = 0.05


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
    audit_every: float | None = None,
    output: StrPath | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    on_notice: Callable[[str], object] | None = None,
    stop_on_signals: bool = False,
) -> Result:
    """Search for the valid program with the least logistic ratio.

    The search ends after `time_limit` seconds, a first compilation aside, or `iterations` moves a worker;
    with neither, after a minute. `output` always holds the best valid program so far. `on_progress` is
    called about twenty times a second, and ends the search by returning True. With `stop_on_signals`,
    SIGINT and SIGTERM do so too. Raises `AuditMismatch` if the simulator contradicts the evaluator.
    """
    began = time.monotonic()
    _require_sensible(
        method, seed, workers, margin, time_limit=time_limit, iterations=iterations, audit_every=audit_every
    )
    if output:
        files.require_writable(output)
    notices: list[str] = []

    def notice(text: str) -> None:
        notices.append(text)
        if on_notice:
            on_notice(text)

    network = Network(with_margin(instance, margin))
    hopeless = hopeless_customers(network)
    for point, reason in hopeless.items():
        notice(f"no valid program exists: customer {point} cannot be served, because {reason}")
    settings = {
        "method": method,
        "seed": seed,
        "workers": workers,
        "strict": strict,
        "iterations": iterations,
    }
    keeper = Keeper(instance, network, Path(output) if output else None, audit_every, settings)
    if start is not None and (given := judge_start(network.instance, start, strict, notice)).valid:
        keeper.keep(given)

    before = time.monotonic()
    compile_seconds = time.monotonic() - before if load_entries(lambda: notice(COMPILING)) else 0.0
    seconds = time_limit or (math.inf if iterations else DEFAULT_SECONDS)
    keeper.started = time.monotonic()
    deadline = min(
        began + compile_seconds + seconds, keeper.started + _HOPELESS_SECONDS if hopeless else math.inf
    )
    budget, board = Budget(keeper.started, deadline, iterations, threading.Event()), Board()
    searches = [Search(network, [seed, worker], strict, budget, board, notice) for worker in range(workers)]

    idle = searches[0].evaluator.current()
    board.post(idle)
    if idle.valid:
        notice("nothing needs delivering within the horizon, so the program is empty")
    elif network.can_deliver:
        routes = None if start is None else to_routes(network, start)
        with _stopping_on_signals(budget.stop, stop_on_signals):
            _watch(searches, lambda search: METHODS[method](search, routes), keeper, on_progress)
    search_seconds = keeper.seconds
    with _stopping_on_signals(budget.stop, stop_on_signals):
        keeper.consider(board.best, final=True)

    assert keeper.verdict and keeper.planned
    if keeper.verdict.valid and not keeper.planned.valid:
        missed = count(len(_reasons(keeper.planned, {})), "customer")
        notice(f"the program is valid, but misses the margin at {missed}")
    return Result(
        program=keeper.verdict.replay.program,
        verdict=keeper.verdict,
        path=keeper.path,
        method=method,
        seed=seed,
        workers=workers,
        moves=sum(search.state.moves for search in searches),
        flow_evaluations=sum(search.state.flow_evaluations for search in searches),
        rounds=sum(search.rounds for search in searches),
        search_seconds=search_seconds,
        compile_seconds=compile_seconds,
        interrupted=budget.stop.is_set(),
        repaired=any(search.repaired for search in searches),
        audits=tuple(keeper.audits),
        history=tuple((round(clock - keeper.started, 3), ratio) for clock, ratio in board.history),
        short_customers=_reasons(keeper.verdict, hopeless),
        notices=tuple(notices),
    )


def _watch(
    searches: list[Search],
    method: Callable[[Search], None],
    keeper: Keeper,
    on_progress: Callable[[Progress], object] | None,
) -> None:
    """Run each search in a thread, while this one audits, saves and reports."""
    budget, board = searches[0].budget, searches[0].board
    deadline, official = budget.deadline, identify(keeper.instance)
    budget.deadline -= min(keeper.closing_seconds, (deadline - budget.began) / 4)
    with ThreadPoolExecutor(len(searches)) as threads:
        running = [threads.submit(method, search) for search in searches]
        try:
            while True:
                done, pending = wait(running, _WATCH_SECONDS, FIRST_EXCEPTION)
                for finished in done:
                    finished.result()
                if on_progress:
                    ratio = board.best.ratio if board.best and board.best.valid else None
                    gap = official.gap(ratio) if official and ratio else None
                    moves, short = (
                        sum(s.state.moves for s in searches),
                        min(s.state.short_nodes for s in searches),
                    )
                    if (
                        on_progress(Progress(keeper.seconds, searches[0].spent, ratio, gap, moves, short))
                        is True
                    ):
                        budget.stop.set()
                if not pending:
                    return
                if state := board.state:
                    board.state = None
                    keeper.audit_state(state)
                elif not budget.stop.is_set() and time.monotonic() + keeper.closing_seconds < deadline:
                    # A later audit would hold up the last one.
                    keeper.consider(board.best)
                    board.state_wanted |= keeper.state_audit_is_due()
                budget.deadline = deadline - min(keeper.closing_seconds, (deadline - budget.began) / 4)
        except BaseException as error:
            budget.stop.set()
            if isinstance(error, KeyboardInterrupt):
                wait(running)
                keeper.consider(board.best, final=True)
            raise


@contextmanager
def _stopping_on_signals(stop: threading.Event, wanted: bool) -> Iterator[None]:
    numbers = (signal.SIGINT, signal.SIGTERM) if wanted else ()
    previous = [signal.signal(number, lambda *_: stop.set()) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, previous, strict=True):
            signal.signal(number, handler)


def _reasons(verdict: Verdict, hopeless: dict[int, str]) -> dict[int, str]:
    reasons = dict(hopeless)
    for finding in sorted(
        filter(is_shortage, verdict.violations), key=lambda finding: finding.rule == "DYN01"
    ):
        reasons.setdefault(
            finding.point or 0, f"the search found no way to serve it in time: {finding.message}"
        )
    return dict(sorted(reasons.items()))


def _require_sensible(method: str, seed: int, workers: int, margin: float, **limits: float | None) -> None:
    if method not in METHODS:
        raise InputError(f"method: {method!r} is not one of {', '.join(METHODS)}")
    for name, value in {"seed": seed, "margin": margin}.items():
        if not 0 <= value < math.inf:
            raise InputError(f"{name}: {value} is not a finite number from 0 up")
    for name, limit in {"workers": workers, **limits}.items():
        if limit is not None and not 0 < limit < math.inf:
            raise InputError(f"{name}: {limit} is not a finite, positive number")
