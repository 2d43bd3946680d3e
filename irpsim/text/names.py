"""Finding things by the names that people type."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from irpsim.errors import suggestion


def name_key(name: str) -> str:
    """The same for names that differ only in letter case, spacing or how an accent is encoded."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


class Names:
    """Those of one kind of thing, by number. Where two are the same, each gets its number added."""

    def __init__(self, kind: str, names: Sequence[str | None]) -> None:
        uses = Counter(name_key(name) for name in names if name)
        self.kind, self.count = kind, len(names)
        self.by_number = {
            number: name if uses[name_key(name)] == 1 else f"{name} ({number})"
            for number, name in enumerate(names)
            if name
        }
        self._numbers = {name_key(name): number for number, name in self.by_number.items()}

    def __contains__(self, name: str) -> bool:
        return name_key(name) in self._numbers

    def find(self, name: str | int, or_number: bool = True) -> int:
        """A name comes before a number. Raises ValueError with the nearest name."""
        if not isinstance(name, str):
            return int(name)
        for spelling in (name, name.removeprefix("'")):  # the mark that keeps a CSV cell from being a formula
            if spelling in self:
                return self._numbers[name_key(spelling)]
        if or_number and name.strip().removeprefix("-").isdecimal():
            return int(name)
        raise ValueError(f"there is no {self.kind} {name[:80]!r}{suggestion(name, self.by_number.values())}")
