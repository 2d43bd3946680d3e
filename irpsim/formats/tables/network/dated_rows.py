"""The sheets whose rows have dates: `orders`, `forecast` and `downtime`."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from functools import partial

from irpsim.domain.calendar import Calendar
from irpsim.errors import suggestion
from irpsim.formats.tables.faults import listed, rows_named
from irpsim.formats.tables.network.site_rows import has_tank
from irpsim.formats.tables.network.tables import NetworkTables
from irpsim.formats.tables.sheets.marks import Midnight
from irpsim.formats.tables.stated import Downtime, StatedOrder
from irpsim.formats.tables.table import Row
from irpsim.text.amounts import count
from irpsim.text.dates import as_datetime, dated

_DAY, _MINUTE = timedelta(days=1), timedelta(minutes=1)
_KINDS = {"driver": "driver", "trailer": "trailer"} | dict.fromkeys(("site", "source", "customer"), "site")


class DatedRows:
    def __init__(self, tables: NetworkTables) -> None:
        self._tables, self._calendar = tables, tables.settings.calendar
        self._midnights: list[tuple[date, str, str]] = []  # ends that may mean the whole day, with the doubt
        self.orders = [order for row in tables.rows("orders") if (order := self._order(row))]
        self.downtime = [span for row in tables.rows("downtime") if (span := self._downtime(row))]
        self.forecast: dict[str, dict[date, float]] = defaultdict(dict)  # by customer and day
        self._forecast_rows: dict[tuple[str, date], int] = {}
        for row in tables.rows("forecast"):
            self._add_forecast(row)
        self._doubt_repeated_orders()

    def doubts(self, calendar: Calendar, end: int) -> list[tuple[str, str]]:
        """The places and causes that matter to a plan until that minute."""
        first, last = calendar.start.date(), calendar.wall_clock(end - 1).date()
        return [(place, cause) for day, place, cause in self._midnights if first <= day <= last]

    def count_those_outside(self, end: int) -> None:
        """Say which rows do nothing in a plan from the network's own start to that minute."""
        calendar = self._calendar
        orders = [(o.row, calendar.minute(o.earliest), calendar.minute(o.latest) + 1) for o in self.orders]
        spans = [(s.row, calendar.minute(s.start), calendar.minute(s.end)) for s in self.downtime]
        days = [
            (row, calendar.minute(as_datetime(day)), calendar.minute(as_datetime(day + _DAY)))
            for (_, day), row in self._forecast_rows.items()
        ]
        self._count("orders", "order", orders, end)
        self._count("forecast", "day", days, end)
        self._count("downtime", "span", spans, end)

    def _count(self, sheet: str, noun: str, spans: list[tuple[int, int, int]], end: int) -> None:
        earlier = [row for row, _, last in spans if last <= 0]
        later = [row for row, first, _ in spans if first >= end]
        for rows, side, minute in (
            (earlier, "before the plan starts", 0),
            (later, "after the plan ends", end),
        ):
            if rows:
                edge = dated(self._calendar.moment(minute))
                cause = f"not planned for: {count(len(rows), noun)} {side}, {edge} ({rows_named(rows)})"
                self._tables.faults.doubt(self._tables.rows(sheet)[0].table.sheet.name, cause)

    def _customer(self, name: str, with_tank: bool) -> str:
        tables, sites = self._tables, self._tables.names["site"]
        point = sites.find(name, or_number=False)
        if point < tables.first_customer:
            raise ValueError(f"{name} is a depot, not a customer")
        if with_tank and not has_tank(tables.site_rows[point]):
            raise ValueError(f"{name} has no tank to forecast")
        if not with_tank and has_tank(tables.site_rows[point]):
            raise ValueError(f"{name} has a tank; only a customer without one orders")
        return sites.by_number.get(point, name)

    def _add_forecast(self, row: Row) -> None:
        name = row.get("customer", partial(self._customer, with_tank=True))
        day, use = row.get("date", lambda moment: as_datetime(moment).date()), row.get("use")
        if None not in (name, day, use):
            if (first := self._forecast_rows.setdefault((name, day), row.number)) != row.number:
                row.fail("date", f"this customer and day have a row already, row {first}")
            self.forecast[name][day] = use

    def _order(self, row: Row) -> StatedOrder | None:
        name, quantity = row.get("customer", partial(self._customer, with_tank=False)), row.get("quantity")
        earliest, latest, percent = row.get("earliest"), row.get("latest"), row.get("least_percent")
        if percent is not None and percent > 100:
            row.fail("least_percent", f"{percent:g} is more than 100")
        elif None not in (name, quantity, earliest, latest):
            first, last = _in_utc(earliest, self._calendar), self._last_moment(row, earliest, latest)
            if first <= last:
                return StatedOrder(
                    name, first, last, quantity, 100 if percent is None else percent, row.number
                )
            row.fail("latest", "is before earliest")
        return None

    def _last_moment(self, row: Row, earliest: date, latest: date) -> datetime:
        """A day without a time lasts until its end. A date cell holds its first minute in the same way."""
        if isinstance(latest, datetime):
            return _in_utc(latest, self._calendar)
        if isinstance(earliest, datetime) and not isinstance(row.cell("latest"), str):
            cause = f"is read as {latest} 00:00; write 23:59 for the whole day"
            self._midnights.append((latest, row.place("latest"), cause))
            return _in_utc(latest, self._calendar)
        return _in_utc(latest + _DAY, self._calendar) - _MINUTE

    def _doubt_repeated_orders(self) -> None:
        rows, first_rows = {row.number: row for row in self._tables.rows("orders")}, dict[StatedOrder, int]()
        for order in self.orders:
            if (first := first_rows.setdefault(order, order.row)) != order.row:
                rows[order.row].doubt("quantity", f"repeats row {first}, and the two orders add up")

    def _downtime(self, row: Row) -> Downtime | None:
        kind = row.get("kind", _kind)
        whose = row.get("name", partial(self._whose, [kind] if kind else self._tables.names))
        start, end = row.get("from"), row.get("to")
        if None in (whose, start, end):
            return None
        if isinstance(end, Midnight) and as_datetime(start).date() < end:
            if not isinstance(start, datetime):
                cause = f"is read as {end} 00:00, as it shows; write 23:59 to include that day"
                self._midnights.append((end, row.place("to"), cause))
        elif not isinstance(end, datetime):
            end += _DAY
        start, end = _in_utc(start, self._calendar), _in_utc(end, self._calendar)
        if end <= start:
            row.fail("to", "is not after from")
            return None
        return Downtime(whose[0], whose[1], start, end, row.get("note"), row.number)

    def _whose(self, kinds: Iterable[str], name: str) -> tuple[str, str]:
        """The kind, and the name as the network spells it."""
        candidates = [self._tables.names[kind] for kind in kinds]
        found = [names for names in candidates if name in names]
        if not found:
            known = [other for names in candidates for other in names.by_number.values()]
            what = candidates[0].kind if len(candidates) == 1 else "driver, trailer or site"
            raise ValueError(f"there is no {what} {name[:80]!r}{suggestion(name, known)}")
        if len(found) > 1:
            both = listed([f"a {names.kind}" for names in found])
            raise ValueError(f"{name!r} is {both}; say which in a column kind")
        number = found[0].find(name)
        if found[0].kind == "site" and number == 0:
            raise ValueError(f"{name} is the base, which cannot be down; give its drivers the downtime")
        return found[0].kind, found[0].by_number[number]


def _kind(text: str) -> str:
    if text.lower() not in _KINDS:
        raise ValueError(f"{text!r} is none of {', '.join(_KINDS)}")
    return _KINDS[text.lower()]


def _in_utc(moment: date, calendar: Calendar) -> datetime:
    return calendar.moment(calendar.minute(as_datetime(moment))).astimezone(UTC)
