"""Takes the long rows of numbers out of an XML instance before it is parsed.

Matrices and forecasts are over nine tenths of a file. As tree nodes they would cost most of the time and
hundreds of bytes per number. A row is folded only if it is nothing but plain numbers between identical
separators; any other row stays for the parser, which can say what is wrong with it.
"""

import os
import re
from typing import NamedTuple

import numpy as np

from irpsim.formats.record import Numbers

# The attribute that ties an emptied element to its row. No file can guess it.
MARK = "folded" + os.urandom(8).hex()

_ROW_START = re.compile(
    rb"<((?:\w{1,20}:)?(?:ArrayOfInt|ArrayOfDouble|Forecast))>(\s*)(<((?:\w{1,20}:)?(?:int|double))>)", re.I
)
_SPACE = re.compile(rb"\s*")
_LONGEST_ROW = 2**22  # bytes; ten times what the most steps need
_MOST_ROWS = 20_000
_SAMPLE = 48


class Row(NamedTuple):
    values: Numbers
    item_tag: str
    lines_before: int
    lines_between: int


def fold(content: bytes) -> tuple[bytes, list[Row]]:
    """The content with its plain rows emptied and its line numbers kept, and those rows."""
    kept: list[bytes] = []
    rows: list[Row] = []
    copied = position = 0
    for _ in range(_MOST_ROWS):
        if not (start := _ROW_START.search(content, position)):
            break
        row_tag, indent, opening, item_tag = start.groups()
        position = content.find(b"</%b>" % row_tag, start.end(), start.end() + _LONGEST_ROW)
        if position < 0:
            break
        body, closing = content[start.end() : position], b"</%b>" % item_tag
        inner, found, tail = body.rpartition(closing)
        first_gap = _SPACE.match(body, body.find(closing) + len(closing))
        if not found or tail.strip() or first_gap is None:
            continue
        values = _plain_numbers(inner, closing + first_gap[0] + opening)
        if values is not None:
            lines = (indent.count(b"\n"), first_gap[0].count(b"\n"))
            kept.append(content[copied : start.start()])
            kept.append(b'<%b %b="%d">' % (row_tag, MARK.encode(), len(rows)))
            kept.append(b"\n" * (lines[0] + lines[1] * (len(values) - 1) + tail.count(b"\n")))
            rows.append(Row(values, item_tag.decode(), *lines))
            copied = position
    return b"".join([*kept, content[copied:]]), rows


def _plain_numbers(inner: bytes, separator: bytes) -> Numbers | None:
    texts = inner.split(separator)
    # Forecasts repeat a few long decimals, and looking one up is quicker than converting it.
    repetitive = len(set(texts[:_SAMPLE])) <= _SAMPLE // 2
    distinct = set(texts) if repetitive else texts
    if b"".join(distinct).translate(None, b"0123456789.eE+- "):
        return None
    try:
        convert = {text: float(text) for text in distinct}.__getitem__ if repetitive else float
        return np.fromiter(map(convert, texts), np.float64, len(texts))
    except ValueError:
        return None
