"""The workers of one run. They search in threads, while the calling thread audits, saves and reports."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager

from instances import identify
from solver.audits.keeper import Keeper
from solver.model.network import Network
from solver.model.snapshot import Routes
from solver.result import Progress
from solver.search import METHODS
from solver.search.budget import Budget
from solver.search.mending import mend, with_former_quantities
from solver.search.shared_best import SharedBest
from solver.search.squad import squad_sizes
from solver.search.steps import Search
from solver.settings import Settings

OnProgress = Callable[[Progress], object] | None
_WATCH_SECONDS = 0.05


class Team:
    def __init__(
        self,
        keeper: Keeper,
        network: Network,
        settings: Settings,
        deadline: float,
        patience: float,
        notice: Callable[[str], None],
    ) -> None:
        self.keeper, self.settings, self._deadline, self._notice = keeper, settings, deadline, notice
        keeper.started = time.monotonic()
        self.budget = Budget(keeper.started, deadline, settings.iterations, threading.Event())
        self.shared = SharedBest()
        together = METHODS[settings.method].works_in_squads
        sizes = squad_sizes(settings.workers, len(network.sites)) if together else [1] * settings.workers
        self.searches = [
            Search(
                network,
                [settings.seed, worker],
                settings.strict,
                self.budget,
                self.shared,
                notice,
                patience,
                settings.parameters,
                size,
            )
            for worker, size in enumerate(sizes)
        ]
        for search in self.searches if settings.buffer else ():
            search.evaluator.plan_with_buffer(settings.buffer)
        self.search_seconds = 0.0
        self._official = identify(keeper.instance)

    def search(self, start: Routes | None, on_progress: OnProgress) -> None:
        """Spend the budget, and leave the best program with the keeper."""
        if not (self.settings.fewest_changes and self.keeper.holds_start):
            self._search(start, on_progress)
            self.search_seconds = self.keeper.seconds
            self.keeper.consider(self.shared.best, final=True)
        self.keeper.close(self._notice)

    def _search(self, start: Routes | None, on_progress: OnProgress) -> None:
        first, mending = self.searches[0], self.settings.fewest_changes and start is not None
        if start is not None and mending:
            first.evaluator.load(start)
        elif start is not None and start["pinned"].any():
            first.evaluator.load_part(start, start["pinned"])
        idle = first.evaluator.current()
        if not mending or not idle.shortage:  # the search charges for changes, which this one has not paid
            self.shared.post(idle)
        filling_up = self.settings.fills_up and start is not None and len(start) > 0 and not mending
        if idle.valid and not idle.shortage and not len(idle.routes) and not filling_up:
            more = "more " if first.network.outset.fixed else ""
            self._notice(f"nothing {more}needs delivering within the horizon, so no {more}shift is planned")
        elif first.network.can_deliver and (
            idle.shortage or filling_up or (len(idle.routes) and not mending)
        ):
            self._run_threads(start, on_progress)
        if self.shared.best is None:
            self.shared.post(first.evaluator.current())
        if mending and start is not None and self.shared.best:
            self.shared.best = with_former_quantities(first, self.shared.best, start)

    @contextmanager
    def stopping_on_signals(self, wanted: bool) -> Iterator[None]:
        numbers = (signal.SIGINT, signal.SIGTERM) if wanted else ()
        previous = [signal.signal(number, lambda *_: self.budget.stop.set()) for number in numbers]
        try:
            yield
        finally:
            for number, handler in zip(numbers, previous, strict=True):
                signal.signal(number, handler)

    def _run_threads(self, start: Routes | None, on_progress: OnProgress) -> None:
        method = mend if self.settings.fewest_changes else METHODS[self.settings.method].run
        self._leave_time_to_close()
        with ExitStack() as squads, ThreadPoolExecutor(len(self.searches)) as threads:
            for search in self.searches:
                squads.callback(search.squad.disband)
            running = [threads.submit(method, search, start) for search in self.searches]
            try:
                while True:
                    done, pending = wait(running, _WATCH_SECONDS, FIRST_EXCEPTION)
                    for finished in done:
                        finished.result()
                    if on_progress and on_progress(self._progress()) is True:
                        self.budget.stop.set()
                    if not pending:
                        return
                    self._audit()
                    self._leave_time_to_close()
            except BaseException as error:
                self.budget.stop.set()
                if isinstance(error, KeyboardInterrupt):
                    wait(running)
                    self.keeper.consider(self.shared.best, final=True)
                raise

    def _audit(self) -> None:
        keeper, shared = self.keeper, self.shared
        if state := shared.state:
            shared.state = None
            keeper.audit_state(state)
        elif not self.budget.stop.is_set() and time.monotonic() + keeper.closing_seconds < self._deadline:
            # A later audit would hold up the last one.
            keeper.consider(shared.best)
            shared.state_wanted |= keeper.state_audit_is_due()

    def _leave_time_to_close(self) -> None:
        quarter = (self._deadline - self.budget.began) / 4
        self.budget.deadline = self._deadline - min(self.keeper.closing_seconds, quarter)

    def _progress(self) -> Progress:
        best = self.shared.best
        ratio = best.ratio if best and best.valid else None
        return Progress(
            seconds=self.keeper.seconds,
            share=self.searches[0].spent,
            best_ratio=ratio,
            gap=self._official.gap(ratio) if self._official and ratio else None,
            moves=sum(search.state.moves for search in self.searches),
            short_visits=min(search.state.short_nodes for search in self.searches),
        )
