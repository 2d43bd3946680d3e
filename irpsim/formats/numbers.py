"""Numbers as people write them: `572.0`, `1e3`, `350,5`, `1 234,5`.

`1,234` may be a thousand times more or less than it looks. It is read only where the file's other numbers
show what that mark is for.
"""

import math
import re
from collections.abc import Callable, Iterable
from functools import cached_property

_PLAIN = re.compile(r"[+-]?(?:\d+([.,])?\d*|([.,])\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_PADDED = re.compile(r"[+-]?(?:0|\d{4,})[.,]\d\d0", re.ASCII)
_TYPOGRAPHY = str.maketrans("\u2212\u00a0\u202f\u2009\u2019", "-   '") | {
    0xFF00 + offset: 0x20 + offset
    for offset in range(0x0B, 0x1A)  # full-width digits and signs
}
_LONGEST = 400  # characters; a float written out in full has about 330


class NumberStyle:
    """Reads the numbers of one file. `texts` gives all its values, and is called only in case of doubt.

    `wholes` gives those that must be whole numbers, in which a mark can only group the digits. With
    `one_style`, a mark also groups them if the other is the file's decimal mark.
    """

    def __init__(
        self,
        texts: Callable[[], Iterable[str]],
        expect_comma: bool = False,
        wholes: Callable[[], Iterable[str]] = tuple,
        one_style: bool = False,
    ) -> None:
        self._texts, self._expect_comma, self._wholes = texts, expect_comma, wholes
        self._one_style = one_style

    def read(self, text: str, seldom_fractions: bool = False, commas_group: bool = False) -> float:
        """Raises ValueError with the cause. With `seldom_fractions`, as of kg, `12.000` needs more proof.

        With `commas_group`, `2,000` needs none, unless the file has decimal commas.
        """
        text = _tidy(text)
        if not text:
            raise ValueError("is empty")
        if len(text) > _LONGEST:
            raise ValueError(f"{text[:20]!r}... is too long for a number")
        if doubt := _AMBIGUOUS.fullmatch(text):
            by_custom = commas_group and doubt[1] == "," and "," not in self._decimal_marks
            if by_custom or doubt[1] in self._grouping_marks:
                text = text.replace(doubt[1], "")
            elif not (self._is_surely_decimal(text) if seldom_fractions else self._is_decimal(doubt[1])):
                whole, fraction = text.replace(doubt[1], ""), text.replace(",", ".") + "0"
                if seldom_fractions and text.endswith("0"):
                    fraction = fraction.rstrip("0").rstrip(".")
                raise ValueError(f"{text!r} is ambiguous: write {whole} or {fraction}")
        elif grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        elif not _PLAIN.fullmatch(text):
            endless = text.lower().lstrip("+-") in ("nan", "inf", "infinity")
            raise ValueError(f"{text[:40]!r} is not a {'finite ' if endless else ''}number")
        value = float(text.replace(",", "."))
        if not math.isfinite(value):
            raise ValueError(f"{text[:40]!r} is not a finite number")
        return value

    def _is_decimal(self, mark: str) -> bool:
        if mark == ",":
            return self._decimal_marks == {","}
        return "." in self._decimal_marks or not (self._decimal_marks or self._expect_comma)

    def _is_surely_decimal(self, text: str) -> bool:
        """Nobody writes 12.500 for twelve and a half, unless all numbers get three decimals."""
        return self._decimal_marks == {text[-4]} and (not text.endswith("0") or self._pads_decimals)

    @cached_property
    def _pads_decimals(self) -> bool:
        return any(_PADDED.fullmatch(text) for text in map(_tidy, self._texts()))

    @cached_property
    def _grouping_marks(self) -> set[str]:
        """Those that some number shows to group digits, and none to be decimal."""
        marks = {
            grouped[1]
            for text in map(_tidy, self._texts())
            if (grouped := _GROUPED.fullmatch(text)) and not _AMBIGUOUS.fullmatch(text)
        }
        for text in map(_tidy, self._wholes()):
            doubt = _AMBIGUOUS.fullmatch(text)
            if doubt and not text.endswith("000") and (doubt[1] == "," or self._expect_comma):
                marks.add(doubt[1])
        if self._one_style and self._decimal_marks:
            marks |= {".", ","}
        return marks - self._decimal_marks

    @cached_property
    def _decimal_marks(self) -> set[str]:
        marks = set()
        for text in map(_tidy, self._texts()):
            if len(text) > _LONGEST or _AMBIGUOUS.fullmatch(text):
                continue
            if grouped := _GROUPED.fullmatch(text):
                marks.add(grouped[2])
            elif plain := _PLAIN.fullmatch(text):
                marks.add(plain[1] or plain[2])
        return marks & {".", ","}


def _tidy(text: str) -> str:
    return (text if text.isascii() else text.translate(_TYPOGRAPHY)).strip()
