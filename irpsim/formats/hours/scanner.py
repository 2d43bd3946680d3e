"""A place in a text, and the errors that end its reading."""

import re
import unicodedata
from functools import lru_cache

EXAMPLE = "write them like Mo-Fr 08:00-17:00; PH off"
TO = r"(?:-|\.\.\.?|(?:to|until|till?|through|thru)(?![a-z]))"
DOTTED_DATE = r"\d\d?\.(?:0[1-9]|1[0-2])(?!\d)"  # 24.12, but 08.10 may as well be a time
AND = r"(?:&|\+|(?:and|also|plus)\b)"


class Unreadable(ValueError):
    """Words that are no hours. The message is the cause, without the text."""


class Ambiguous(ValueError):
    """Words with several meanings."""

    def __init__(self, words: str, doubt: str, *readings: str) -> None:
        offer = " or ".join(repr(reading) for reading in readings)
        super().__init__(f"{words[:80]!r} {doubt}; write {offer}")


@lru_cache(512)
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE | re.ASCII)


class Scanner:
    """Patterns match in any letter case, and the spaces after a match are passed over."""

    def __init__(self, text: str) -> None:
        text = "".join(c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
        text = re.sub(r"[\u2010-\u2015\u2212~]|--", "-", text)
        text = re.sub(r"[\u201c-\u201e]", '"', text).replace("\u2019", "'")
        lines = (" ".join(line.split()) for line in text.replace("_x000D_", "\n").splitlines())
        self.text, self.at = "\n".join(line for line in lines if line), 0

    @property
    def rest(self) -> str:
        return self.text[self.at :]

    def sees(self, pattern: str) -> re.Match[str] | None:
        return _compiled(pattern).match(self.text, self.at)

    def take(self, pattern: str) -> re.Match[str] | None:
        if match := self.sees(pattern):
            self.at = match.end()
            if self.text.startswith(" ", self.at):
                self.at += 1
        return match

    def since(self, start: int) -> str:
        return self.text[start : self.at].strip()
