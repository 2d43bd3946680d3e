"""Which of the workbook's orders are still open, after all that was delivered.

Orders have no numbers, so the desk notes when each appears and goes. A finished order that is deleted then
keeps its delivery, and a new one with a like window is not taken for met.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from irpsim.formats.tables.stated import StatedOrder
from solver.desk.facts import DAY, OrderNote, minute_at, moment_at
from solver.desk.frame import Frame
from solver.desk.trips import Call

_SHORTFALL = 0.05  # of an order; no tanker is sent for less
_EARLY, _LATE = DAY, 8 * DAY  # so far outside its window, a delivery may be for an order, and it is owed
_RESPITE = 4 * DAY  # for an overdue order, which gets over a weekend

Terms = tuple[int, int, float]  # earliest, latest, quantity


@dataclass(eq=False)
class Account:
    """One order, through all its edits. It has `stated` while it stands in the workbook."""

    terms: Terms
    known_from: int
    gone_at: int | None = None
    stated: StatedOrder | None = None
    received: float = 0.0
    calls: list[Call] = field(default_factory=list)

    @property
    def least(self) -> float:
        return self.terms[2] * (self.stated.least_percent / 100 if self.stated else 1)

    @property
    def is_met(self) -> bool:
        return bool(self.calls) and self.received >= self.least - _SHORTFALL * self.terms[2]


def _terms(earliest: int, latest: int, quantity: float) -> Terms:
    return earliest, latest, float(f"{quantity:.4g}")  # so that they survive a change of unit


def _stated_terms(order: StatedOrder) -> Terms:
    return minute_at(order.earliest), minute_at(order.latest), order.quantity


def new_notes(stated: Sequence[StatedOrder], notes: Sequence[OrderNote], now: int) -> list[OrderNote]:
    """What has changed in the workbook since the notes, with the orders that went first."""
    balance: Counter[tuple[str, Terms]] = Counter()
    quantities = {}
    for note in notes:
        key = note.site, _terms(*note[3:])
        balance[key] += 1 if note.stands else -1
        quantities[key] = note.quantity
    today: Counter[tuple[str, Terms]] = Counter()
    for order in stated:
        key = order.customer, _terms(*_stated_terms(order))
        today[key] += 1
        quantities[key] = order.quantity
    return [
        OrderNote(now, stands, site, *terms[:2], quantities[site, terms])
        for stands, changed in ((False, balance - today), (True, today - balance))
        for site, terms in changed.elements()
    ]


class OrderBook:
    """`notes` are up to date with the workbook. `calls` are by site."""

    def __init__(
        self,
        stated: Sequence[StatedOrder],
        notes: Sequence[OrderNote],
        calls: Mapping[str, list[Call]],
        now: int,
    ) -> None:
        self._now, self._calls = now, calls
        self._first_note = notes[0].time if notes else now
        self._accounts: dict[str, list[Account]] = defaultdict(list)
        for note in notes:
            _enter(self._accounts[note.site], note)
        for order in stated:
            terms = _stated_terms(order)
            account = next(
                account
                for account in self._accounts[order.customer]
                if account.gone_at is None and not account.stated and _terms(*account.terms) == _terms(*terms)
            )
            account.terms, account.stated = terms, order
        for site, accounts in self._accounts.items():
            for call in sorted(calls.get(site, ()), key=lambda call: call.time):
                if not call.overruled and call.time < now:
                    _divide(call, accounts)
        self.standing = [a for accounts in self._accounts.values() for a in accounts if a.stated]

    def still_open(self, decimals: int) -> list[StatedOrder]:
        """What is left of each. Deliveries so far are taken off here, so its window leaves them out."""
        orders = []
        for account in self.standing:
            order, (earliest, latest, quantity) = account.stated, account.terms
            if order is None or account.is_met:
                continue
            if latest < self._now:
                if (respite := self._respite(account)) is None:
                    continue
                order = replace(order, latest=moment_at(respite))
            if self._calls.get(order.customer):
                order = replace(order, earliest=moment_at(max(earliest, self._now)))
            if account.received:
                rest = round(quantity - account.received, decimals)
                least = min(rest, account.least - account.received)
                order = replace(order, quantity=rest, least_percent=100 * least / rest if rest else 100)
            orders.append(order)
        return orders

    def _respite(self, account: Account) -> int | None:
        """The new deadline of an overdue order, if its delivery is known to have failed and so is owed."""
        assert account.stated
        earliest, latest, _ = account.terms
        calls = self._calls.get(account.stated.customer, ())
        has_failed = account.calls or any(
            call.overruled and earliest <= call.time <= latest for call in calls
        )
        deadlines = range(latest + _RESPITE, latest + _LATE + 1, _RESPITE) if has_failed else ()
        return next((deadline for deadline in deadlines if deadline > self._now), None)

    def _came_within(self, account: Account) -> float:
        assert account.stated
        calls = self._calls.get(account.stated.customer, ())
        return sum(c.quantity for c in calls if not c.overruled and account.terms[0] <= c.time < self._now)

    def remarks(self, frame: Frame, opened: int, last_run: int) -> list[str]:
        """`opened` is when the desk began to know what happens."""
        lines = []
        for account in self.standing:
            assert account.stated
            _, latest, quantity = account.terms
            order = f"{account.stated.customer}'s order of {frame.amount(quantity)} by {frame.when(latest)}"
            got = f"has got {frame.amount(account.received)}"
            if not account.is_met and latest < self._now and (respite := self._respite(account)):
                plan = f"it is planned by {frame.when(respite)}, unless you delete it"
                lines.append(f"{order} is overdue, and {got}; {plan}")
            elif not account.is_met and max(opened, self._now - 2 * _LATE) <= latest < self._now:
                lines.append(f"{order} is overdue, and {got}; give it a later `latest` to have it planned")
            elif (
                not account.calls and account.known_from == self._now and (came := self._came_within(account))
            ):
                lines.append(
                    f"{order} counts as new and is planned in full, though {frame.amount(came)} came in its "
                    "window already; if it is the same order, type in only what is still wanted"
                )
            elif not account.calls or latest < last_run:
                continue
            elif not account.is_met:
                lines.append(f"{order} {got}; the rest is planned")
            elif account.received < account.least and not math.isclose(account.received, account.least):
                lines.append(f"{order} {got}, and counts as met")
            elif account.calls[-1].time < account.known_from == self._now > self._first_note:
                lines.append(
                    f"{order} is new, but met by the delivery of {frame.when(account.calls[-1].time)}"
                )
        return lines


def _enter(accounts: list[Account], note: OrderNote) -> None:
    terms = note.earliest, note.latest, note.quantity

    def likeness(account: Account) -> int:
        return sum(old == new for old, new in zip(_terms(*account.terms), _terms(*terms), strict=True))

    if not note.stands:
        standing = [account for account in accounts if account.gone_at is None]
        if standing:
            max(reversed(standing), key=likeness).gone_at = note.time
        return
    # It is an old one if that is back as it was, or has just been edited in one cell.
    gone = [
        a for a in accounts if a.gone_at is not None and likeness(a) >= (2 if a.gone_at == note.time else 3)
    ]
    if gone:
        account = max(gone, key=likeness)
        account.terms, account.gone_at = terms, None
    else:
        accounts.append(Account(terms, note.time))


def _divide(call: Call, accounts: Sequence[Account]) -> None:
    """The order that closes first is served first."""
    times = (call.time, call.planned.arrival if call.planned else call.time)

    def is_within(account: Account) -> bool:
        return any(account.terms[0] <= time <= account.terms[1] for time in times)

    def may_take(account: Account) -> bool:
        earliest, latest, quantity = account.terms
        if account.received >= quantity or (account.gone_at is not None and account.gone_at <= min(times)):
            return False
        is_near = account.known_from <= call.time and earliest - _EARLY <= call.time <= latest + _LATE
        return is_within(account) or (is_near and not account.is_met)

    takers = [account for account in accounts if may_take(account)]
    has_gone = any(account.gone_at is not None for account in takers)

    def rank(account: Account) -> tuple[bool, bool, bool, bool, int]:
        # A deleted order may have been finished or cancelled. The quantity tells which.
        fits = math.isclose(call.quantity, account.terms[2] - account.received, rel_tol=_SHORTFALL)
        is_newer = account.known_from > call.time
        return is_newer, not is_within(account), account.is_met, has_gone and not fits, account.terms[1]

    left = call.quantity
    for _, alike in groupby(sorted(takers, key=rank), key=lambda account: rank(account)[:2]):
        if left > _SHORTFALL * call.quantity:
            left = _serve(list(alike), call, left)


def _serve(accounts: Sequence[Account], call: Call, left: float) -> float:
    """If it is enough for the least of each, none gets more before all have that. Gives what is left."""
    serves_all = left >= sum(max(0, account.least - account.received) for account in accounts)
    for up_to_least in (True, False) if serves_all else (False,):
        for account in accounts:
            share = min(left, (account.least if up_to_least else account.terms[2]) - account.received)
            if share > 0:
                account.received, left = account.received + share, left - share
                if call not in account.calls:
                    account.calls.append(call)
    return left
