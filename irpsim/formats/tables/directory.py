"""Whom the names and ids in a plan or an export mean."""

from collections.abc import Mapping

from irpsim.domain.problem import Instance
from irpsim.text.names import Names, name_key, name_list
from irpsim.text.wording import Wording


class Directory:
    """`formerly` has, for each kind, the present name by each former one."""

    def __init__(self, instance: Instance, formerly: Mapping[str, Mapping[str, str]]) -> None:
        self.instance, self.words = instance, Wording(instance)
        self._names = {
            names.kind: names for names in (self.words.sites, self.words.drivers, self.words.trailers)
        }
        self._formerly = {
            (kind, name_key(former)): name for kind in formerly for former, name in formerly[kind].items()
        }
        gauges = [
            (gauge, point) for point in instance.tanks for gauge in name_list(instance.places[point].gauge_id)
        ]
        self._gauges, self._gauge_points = Names("gauge", [g for g, _ in gauges]), [p for _, p in gauges]

    def name(self, kind: str, number: int) -> str:
        return self._names[kind].by_number[number]

    def knows(self, kind: str, name: str) -> bool:
        if kind == "gauge":
            return name in self._gauges
        return name in self._names[kind] or (kind, name_key(name)) in self._formerly

    def find(self, kind: str, name: str) -> int:
        """Raises ValueError with the nearest name."""
        return self._names[kind].find(self._formerly.get((kind, name_key(name)), name), or_number=False)

    def site(self, name: str, gauge: str) -> int:
        """The point, from a name, a gauge's id, or both. Raises ValueError with the cause."""
        by_gauge = self._by_gauge(gauge)
        if by_gauge is not None:
            if self.knows("site", name) and self.find("site", name) != by_gauge:
                raise ValueError(
                    f"the gauge {gauge!r} is that of {self.words.point(by_gauge)}, not of {name}"
                )
            return by_gauge
        if not name and not self.knows("site", gauge):
            raise ValueError(f"no customer has the gauge_id {gauge[:80]!r}" if gauge else "is empty")
        if not self.knows("site", name) and (point := self._by_gauge(name)) is not None:
            return point
        return self.find("site", name or gauge)

    def has_gauge_id(self, point: int) -> bool:
        return point in self._gauge_points

    def _by_gauge(self, gauge: str) -> int | None:
        return self._gauge_points[self._gauges.find(gauge)] if gauge in self._gauges else None
