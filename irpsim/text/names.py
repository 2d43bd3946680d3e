"""Finding things by the names that people type."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Sequence

from irpsim.errors import suggestion

# Characters that do not show, and apostrophes that a spreadsheet has curled
_UNSEEN = str.maketrans("\u2018\u2019", "''", "\0\u00ad\u200b\u200e\u200f\ufeff")


def name_key(name: str) -> str:
    """The same for names that differ only in letter case, spacing or how an accent is encoded."""
    return " ".join(unicodedata.normalize("NFKC", name).translate(_UNSEEN).casefold().split())


def name_list(text: str | None, separators: str = ",;|\n") -> list[str]:
    """The names that one cell lists."""
    return [part.strip() for part in re.split(f"[{separators}]", text or "") if part.strip()]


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
        self._numerals: dict[str, list[int]] = defaultdict(list)  # a spreadsheet makes 3 of 0003
        for key, number in self._numbers.items():
            if key.isdecimal():
                self._numerals[key.lstrip("0")].append(number)

    def __contains__(self, name: str) -> bool:
        return len(self._candidates(name)) == 1

    def find(self, name: str | int, or_number: bool = True) -> int:
        """Raises ValueError with the nearest name.

        Digits that are no name stand for the position of what has no name. With `or_number`, as on a command
        line, they stand for any position, unless some names are numerals too.
        """
        if not isinstance(name, str):
            return int(name)
        candidates = self._candidates(name)
        if len(candidates) > 1:
            raise ValueError(f"{name!r} may be {' or '.join(repr(self.by_number[n]) for n in candidates)}")
        if candidates:
            return candidates[0]
        if re.fullmatch(r"-?\d{1,10}", name.strip()) and self._is_position(int(name), or_number):
            return int(name)
        raise ValueError(f"there is no {self.kind} {name[:80]!r}{suggestion(name, self.by_number.values())}")

    def _candidates(self, name: str) -> list[int]:
        keys = (
            name_key(name),
            name_key(name.removeprefix("'")),
        )  # that mark keeps a CSV cell from being a formula
        for key in keys:
            if key in self._numbers:
                return [self._numbers[key]]
        return self._numerals.get(keys[1].lstrip("0"), []) if keys[1].isdecimal() else []

    def _is_position(self, number: int, or_number: bool) -> bool:
        is_nameless = len(self.by_number) < self.count and number not in self.by_number
        return is_nameless or not self.by_number or (or_number and not self._numerals)
