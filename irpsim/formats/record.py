"""A group of named fields in a file, whatever its format, that knows the line each one stands on."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from irpsim import limits
from irpsim.domain.windows import Window
from irpsim.errors import FieldError, InputError
from irpsim.formats.document import Document

T = TypeVar("T")
Numbers = NDArray[np.float64]
_FLAGS = {"0": False, "1": True, "false": False, "true": True}


class Record(ABC):
    """Fields go by the names that the Python types give them. The name `""` is the record's own value."""

    __slots__ = ("document",)
    document: Document

    @abstractmethod
    def has(self, field: str) -> bool: ...

    @abstractmethod
    def text(self, field: str) -> str:
        """The single value of a field that must be there."""

    @abstractmethod
    def line(self, field: str = "") -> int:
        """Where the field stands, or the record if it lacks the field."""

    @abstractmethod
    def spelling(self, field: str) -> str:
        """What this format calls the field."""

    def records(self, field: str) -> Sequence["Record"]:
        """The items of a list that must be there."""
        raise self.error(field, "is not a list")

    def record(self, field: str) -> "Record":
        """A group of fields that must be there."""
        raise self.error(field, "is not a group of fields")

    def plain_numbers(self, field: str) -> Numbers | None:
        """A list of numbers in one go, where the format has a fast way and nothing in it is odd."""
        return None

    def expects(self, field: str) -> bool:
        """Whether to read a field that only some instances have."""
        return self.has(field)

    def has_fleet_rule(self, field: str) -> bool:
        """Whether to read a field that the challenge lacks. Only JSON holds those."""
        return False

    def note(self, field: str, quirk: str) -> None:  # noqa: B027  (only XML goes to the official checker)
        """Remember something that the official checker would not read."""

    def warn_of_unread(self) -> None:  # noqa: B027  (a table may have any other columns)
        """Call on the top record when all is built, so that a misspelt field does not vanish in silence."""

    def error(self, field: str, cause: str) -> InputError:
        return self.document.error(self.line(field), cause, self.spelling(field))

    def number(self, field: str) -> float:
        text = self.text(field)
        try:
            value = self.document.numbers.read(text)
        except ValueError as error:
            raise self.error(field, str(error)) from None
        if "," in text or " " in text.strip() or not text.isascii():
            self.note(field, "a decimal comma or other punctuation in a number")
        return value

    def integer(self, field: str) -> int:
        text = self.text(field)
        if len(text) < 10 and text.isascii() and text.isdigit():
            return int(text)
        value = self.number(field)
        if not value.is_integer():
            raise self.error(field, f"{text.strip()} is not a whole number")
        if abs(value) > limits.INTEGER:
            raise self.error(field, f"{text.strip()} is past the limit of {limits.INTEGER:,}")
        if not text.strip().lstrip("+-").isdigit():
            self.note(field, "a whole number written with decimals or an exponent")
        return int(value)

    def flag(self, field: str) -> bool:
        text = self.text(field).strip().lower().removesuffix(".0")
        if text not in _FLAGS:
            raise self.error(field, f"{text[:40]!r} is not 0, 1, true or false")
        return _FLAGS[text]

    def numbers(self, field: str, whole: bool = False) -> Numbers:
        """A list of numbers that are not negative."""
        most = limits.INTEGER if whole else limits.AMOUNT
        values = self.plain_numbers(field)
        if values is None:
            values = np.array(
                [item.integer("") if whole else item.number("") for item in self.records(field)]
            )
        wrong = ~((values >= 0) & (values <= most))
        if whole:
            wrong |= values != np.floor(values)
        if wrong.any():
            entry = int(wrong.argmax())
            kind = "a whole number" if whole else "a number"
            raise self.entry_error(field, entry, f"{values[entry]:g} is not {kind} from 0 to {most:g}")
        return values

    def entry_error(self, field: str, entry: int, cause: str) -> InputError:
        return self.records(field)[entry].error("", cause)

    def indices(self, field: str) -> list[int]:
        return [item.integer("") for item in self.records(field)]

    def texts(self, field: str) -> list[str]:
        return [item.text("") for item in self.records(field)]

    def windows(self, field: str = "windows") -> list[Window]:
        return [Window(span.integer("start"), span.integer("end")) for span in self.records(field)]

    def build(self, kind: Callable[..., T], **values: Any) -> T:
        """Make a value of our types, and place any fault that it finds in this record."""
        try:
            return kind(**values)
        except FieldError as error:
            raise self.error(error.field, error.cause) from None
