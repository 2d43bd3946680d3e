"""One file being read: its content in UTF-8, its way of writing numbers, and what was odd about it."""

import codecs
import re
from collections.abc import Callable

from irpsim.errors import InputError, warn
from irpsim.formats.numbers import NumberStyle

_MOST_DOUBTS = 40
_MARKED_ENCODINGS = (  # UTF-32 first, because its mark starts like that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Document:
    def __init__(self, name: str, data: bytes) -> None:
        self.name = name
        self.numbers = NumberStyle(lambda: ())
        self._quirks: dict[str, int] = {}
        self._doubts: dict[str, str] = {}
        if data.startswith(b"PK\x03\x04"):
            raise InputError(f"{name}: this is a zip archive, or a workbook that is cut off")
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(
                f"{name}: this is an old .xls workbook or has a password; save it as a plain .xlsx"
            )
        self.encoding = _encoding(data)
        try:
            content = data if self.encoding == "utf-8" else data.decode(self.encoding).encode()
        except UnicodeDecodeError as error:
            line = data[: error.start].decode(self.encoding, "replace").count("\n") + 1
            raise self.error(line, f"the {self.encoding} text is damaged or cut off") from None
        while content.startswith(codecs.BOM_UTF8):
            content = content.removeprefix(codecs.BOM_UTF8)
        if b"\n" not in content:
            content = content.replace(b"\r", b"\n")
        self.content = content.removesuffix(b"\x1a")  # the end-of-file mark of DOS

    def error(self, line: int, cause: str, field: str | None = None) -> InputError:
        return InputError(f"{self.name}, line {line}" + (f", {field}" if field else "") + f": {cause}")

    def line_at(self, offset: int) -> int:
        return self.content.count(b"\n", 0, offset) + 1

    def note(self, line: int, quirk: str) -> None:
        """Remember the first place with something that we read but the official checker does not."""
        self._quirks.setdefault(quirk, line)

    def doubt(self, line: Callable[[], int], cause: str) -> None:
        """Warn, once, of something that may not be read as it was meant."""
        if cause not in self._doubts and len(self._doubts) < _MOST_DOUBTS:
            self._doubts[cause] = f"{self.name}, line {line()}: {cause}"
            warn(self._doubts[cause])

    def warnings(self) -> tuple[str, ...]:
        quirks = (
            f"{self.name}, line {line}: the official checker would stumble on {quirk}"
            for quirk, line in self._quirks.items()
        )
        return (*self._doubts.values(), *quirks)


def _encoding(data: bytes) -> str:
    """Judged from the bytes: declarations are often wrong, and every number is ASCII anyway."""
    for mark, encoding in _MARKED_ENCODINGS:
        if data.startswith(mark):
            return encoding
    if re.match(rb"([^\0]\0){2}", data):
        return "utf-16-le"
    if re.match(rb"(\0[^\0]){2}", data):
        return "utf-16-be"
    if data.isascii():
        return "utf-8"
    for encoding in ("utf-8", "cp1252"):
        try:
            data.decode(encoding)
        except UnicodeDecodeError:
            continue
        return encoding
    return "latin-1"
