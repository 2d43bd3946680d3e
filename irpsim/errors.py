"""The errors and warnings that users meet."""

import warnings
from collections.abc import Iterable


class InputWarning(UserWarning):
    """Input that is used, but perhaps not as it was meant."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


def nearest(word: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known word that this may be a slip for. Letter case does not count."""
    from difflib import get_close_matches  # only bad input pays for it

    spellings = {other.casefold(): other for other in known}
    close = get_close_matches(word.casefold(), spellings, 1, likeness)
    return spellings[close[0]] if close else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word."""
    meant = nearest(word, known)
    return "" if meant is None else f"; did you mean {meant!r}?"


class WorkerLost(RuntimeError):
    """A worker process ended before its work was done."""


class InputError(ValueError):
    """Input that cannot be used. The message says where the fault is and what it is."""


class FieldError(InputError):
    """One field holds a value that it must not. Readers add the file and the line."""

    def __init__(self, field: str, cause: str) -> None:
        super().__init__(field, cause)
        self.field, self.cause = field, cause

    def __str__(self) -> str:
        return f"{self.field}: {self.cause}"
