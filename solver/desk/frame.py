"""From the desk's names and absolute times to one instance's numbers and minutes, and back."""

from collections.abc import Iterable
from datetime import datetime

from irpsim import InputError, Instance, Shift, Stop
from irpsim.domain.program import Gone
from irpsim.text.dates import dated
from irpsim.text.wording import Wording
from solver.desk.facts import PlannedShift, PlannedStop, Subject, minute_at, moment_at


class Frame:
    """`origin` is the desk's time at the instance's minute 0."""

    def __init__(self, instance: Instance) -> None:
        assert instance.calendar
        self.instance, self.calendar, self.words = instance, instance.calendar, Wording(instance)
        self.origin = minute_at(self.calendar.moment(0))
        kinds = {"site": self.words.sites, "driver": self.words.drivers, "trailer": self.words.trailers}
        self._names = {kind: names.by_number for kind, names in kinds.items()}
        self.members = {
            Subject(kind, name): number for kind in kinds for number, name in self._names[kind].items()
        }
        self.sources = {self.name("site", point) for point in range(1, 1 + len(instance.sources))}
        self.customers = [self.name("site", point) for point in instance.sites if point > len(self.sources)]

    def has(self, kind: str, name: str) -> bool:
        return Subject(kind, name) in self.members

    def number(self, kind: str, name: str) -> int:
        return self.members.get(Subject(kind, name), Gone(name))

    def name(self, kind: str, number: int) -> str:
        if isinstance(number, Gone):
            return number.name
        if number not in self._names[kind]:
            raise InputError(f"the plan names {kind} {number}, which the network does not have")
        return self._names[kind][number]

    def moment(self, time: int) -> datetime:
        return moment_at(time, self.calendar.zone)

    def when(self, time: int) -> str:
        return dated(self.moment(time))

    def amount(self, quantity: float) -> str:
        return self.words.quantity(round(quantity, self.words.unit.decimals))

    def shift(self, driver: str, trailer: str, start: int, stops: Iterable[tuple[str, int, float]]) -> Shift:
        numbered = [Stop(self.number("site", site), time - self.origin, q) for site, time, q in stops]
        crew = self.number("driver", driver), self.number("trailer", trailer)
        return Shift(*crew, start - self.origin, numbered)

    def planned(self, shift: Shift) -> PlannedShift:
        stops = tuple(
            PlannedStop(self.name("site", stop.point), stop.arrival + self.origin, stop.quantity)
            for stop in shift.stops
        )
        crew = self.name("driver", shift.driver), self.name("trailer", shift.trailer)
        return PlannedShift(*crew, shift.start + self.origin, stops)
