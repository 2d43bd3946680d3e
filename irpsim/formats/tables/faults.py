"""What is wrong or doubtful in a file, gathered so that the user hears of all in one go."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from irpsim.errors import InputError, warn

_MOST_SHOWN = 100


class Faults:
    def __init__(self) -> None:
        self.errors: dict[str, None] = {}
        self.warnings: list[str] = []

    def add(self, place: str, cause: str) -> None:
        self.errors[f"{place}: {cause}"] = None

    def doubt(self, place: str, cause: str) -> None:
        if (warning := f"{place}: {cause}") not in self.warnings:
            self.warnings.append(warning)
            warn(warning)

    @contextmanager
    def at(self, place: Callable[[], str]) -> Iterator[None]:
        """Take a ValueError in the block for a fault at that place, and go on after the block."""
        try:
            yield
        except InputError as error:
            if cause := getattr(error, "cause", None):
                self.add(place(), cause)
            else:
                self.errors[str(error)] = None
        except ValueError as error:
            self.add(place(), str(error))

    def raise_any(self) -> None:
        lines = list(self.errors)
        if len(lines) > _MOST_SHOWN:
            lines[_MOST_SHOWN:] = [f"and {len(lines) - _MOST_SHOWN:,} more"]
        if len(lines) > 1:
            lines.insert(0, f"{len(self.errors):,} things are wrong:")
        if lines:
            raise InputError("\n  ".join(lines))


def listed(things: Sequence[object], most: int = 8) -> str:
    """`3, 4 and 9`, or `3, 4 and 20 more`."""
    *first, last = map(str, things[:most])
    if len(things) > most:
        last = f"{len(things) - len(first):,} more"
    return f"{', '.join(first)} and {last}" if first else last


def rows_named(numbers: Sequence[int]) -> str:
    return f"row {numbers[0]}" if len(numbers) == 1 else f"rows {listed(numbers)}"
