"""Who is who. The ledger numbers each site, driver and trailer, so that its past survives a new name."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from irpsim.text.names import name_key
from solver.desk.facts import Subject


class Naming(NamedTuple):
    """From this entry on, the number has that name, and is in the network or gone."""

    number: int
    kind: str
    name: str
    present: bool


class Roster:
    """`added` are the entries that bring it up to date with the network, which `follow` makes."""

    def __init__(self, namings: Sequence[Naming], next_number: int) -> None:
        self._latest = {naming.number: naming for naming in namings}
        self._borne = {(naming.number, name_key(naming.name)) for naming in namings}
        self._next_number = next_number
        self.added: list[Naming] = []
        self.joined: set[Subject] = set()
        self.left: list[Subject] = []
        self.renamed: list[tuple[str, Subject]] = []
        self.stayed: set[Subject] = set()
        self._index()

    def subject(self, number: int) -> Subject:
        return self._subjects[number]

    def numbers(self, subject: Subject) -> list[int]:
        """There are several if `formerly` came only after the new name had been taken for a newcomer."""
        return self._numbers.get(subject, [])

    def number(self, kind: str, name: str) -> int:
        return self._numbers[Subject(kind, name)][0]

    def follow(self, members: Sequence[Subject], formerly: Mapping[str, Mapping[str, str]]) -> None:
        known: dict[Subject, list[Naming]] = defaultdict(list)
        for naming in self._latest.values():
            known[_key(naming.kind, naming.name)].append(naming)
        in_use = {_key(*member) for member in members}

        histories: dict[Subject, list[Naming]] = defaultdict(list)
        for kind, names in formerly.items():
            for old, new in names.items():
                # An old name that is in use again belongs to its new bearer once the renaming is entered.
                bearers = known.get(_key(kind, new), [])
                is_entered = any((bearer.number, name_key(old)) in self._borne for bearer in bearers)
                is_taken = bool(bearers) and _key(kind, old) in in_use
                if _key(kind, old) in known and not (is_entered or is_taken):
                    histories[Subject(kind, new)] += known.pop(_key(kind, old))
                    self.renamed.append((old, Subject(kind, new)))
        for member in members:
            history = histories[member] + known.pop(_key(*member), [])
            (self.stayed if any(naming.present for naming in history) else self.joined).add(member)
            for number in [naming.number for naming in history] or [self._new_number()]:
                self._enter(Naming(number, *member, True))
        for naming in (naming for history in known.values() for naming in history if naming.present):
            self._enter(naming._replace(present=False))
            self.left.append(Subject(naming.kind, naming.name))
        self._index()

    def admit(self, subjects: Iterable[Subject]) -> None:
        """A plan's past may name some who left before the desk knew of them."""
        for subject in sorted(set(subjects) - self._numbers.keys()):
            self._enter(Naming(self._new_number(), *subject, False))
        self._index()

    def _new_number(self) -> int:
        self._next_number += 1
        return self._next_number - 1

    def _enter(self, naming: Naming) -> None:
        if self._latest.get(naming.number) != naming:
            self._latest[naming.number] = naming
            self.added.append(naming)

    def _index(self) -> None:
        self._subjects = {number: Subject(n.kind, n.name) for number, n in sorted(self._latest.items())}
        self._numbers: dict[Subject, list[int]] = {}
        for number, subject in self._subjects.items():
            self._numbers.setdefault(subject, []).append(number)


def _key(kind: str, name: str) -> Subject:
    return Subject(kind, name_key(name))
