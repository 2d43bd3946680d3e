"""Our own JSON forms of programs and instances. Keys are matched without regard to letter case."""

import json
import re
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from irpsim import limits
from irpsim.domain.problem import Instance
from irpsim.domain.program import Program
from irpsim.errors import nearest, suggestion
from irpsim.formats import plain_data
from irpsim.formats.document import Document
from irpsim.formats.numbers import NumberStyle
from irpsim.formats.record import Numbers, Record

VERSION, FLEET_VERSION = 1, 2  # the latter only where it is used, so that no older reader drops a rule
_Path = tuple[str | int, ...]
_Asked = dict[_Path, tuple["JsonRecord", set[str]]]  # the keys that the builders looked for in each object
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_COMMENT_OR_LAST_COMMA = re.compile(rf"({_STRING})|//[^\n]*|/\*.*?(?:\*/|\Z)|,(?=\s*[]}}])", re.S)
_GAP = re.compile(r"[\s,:]*")
_TWICE = object()  # stands for the value of a key that an object repeats
_TOO_DEEP = f"values are nested past the limit of {limits.DEPTH} levels"


def program_json(program: Program) -> str:
    return _dump({"format": "irpsim-program", "version": VERSION, **plain_data.program(program)})


def instance_json(instance: Instance) -> str:
    version = FLEET_VERSION if plain_data.beyond_the_challenge(instance) else VERSION
    return _dump({"format": "irpsim-instance", "version": version, **plain_data.instance(instance)})


def _dump(data: dict[str, Any]) -> str:
    """One line for each shift, driver, customer or matrix row."""
    encode = json.JSONEncoder(default=np.ndarray.tolist).encode
    fields = []
    for key, value in data.items():
        if isinstance(value, list | np.ndarray):
            fields.append(f'  "{key}": [' + ",".join(f"\n    {encode(item)}" for item in value) + "\n  ]")
        else:
            fields.append(f'  "{key}": {encode(value)}')
    return "{\n" + ",\n".join(fields) + "\n}\n"


def parse(document: Document) -> Record:
    content = document.content
    if content.count(b"[") + content.count(b"{") + content.count(b'"') // 8 > limits.RECORDS:
        raise document.error(1, f"the file is past the limit of {limits.RECORDS:,} lists and objects")
    if content.count(b",") > limits.NUMBERS:
        raise document.error(1, f"the file is past the limit of {limits.NUMBERS:,} values")
    text, data = _load(document, content.decode())
    strings = list(_strings(document, data, 1))
    document.numbers = NumberStyle(lambda: strings)
    root = JsonRecord(document, text, (), data, {})
    root.has("format")
    versions = (VERSION, FLEET_VERSION) if isinstance(data, dict) and "customers" in data else (VERSION,)
    if root.has("version") and root.integer("version") not in versions:
        known = " and ".join(map(str, versions))
        raise root.error("version", f"is {root.text('version')}, but this irpsim reads version {known}")
    return root


def _load(document: Document, text: str) -> tuple[str, Any]:
    decoder = json.JSONDecoder(object_pairs_hook=_object)
    try:
        try:
            return text, decoder.decode(text)
        except json.JSONDecodeError:
            text = _COMMENT_OR_LAST_COMMA.sub(lambda found: found[1] or "\n" * found[0].count("\n"), text)
            return text, decoder.decode(text)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        fault = "cut off" if cut else "not well formed"
        raise document.error(error.lineno, f"the JSON is {fault} ({error.msg})") from None
    except RecursionError:
        raise document.error(1, _TOO_DEEP) from None
    except ValueError:
        raise document.error(1, "a number has thousands of digits") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        key = key.strip().lower()
        fields[key] = _TWICE if key in fields else value
    return fields


def _strings(document: Document, value: Any, depth: int) -> Iterator[str]:
    """Every string value, which may show how numbers are written. The walk also enforces the depth limit."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        if depth > limits.DEPTH:
            raise document.error(1, _TOO_DEEP)
        if isinstance(value, dict) or not _all_numbers(value):
            for part in value.values() if isinstance(value, dict) else value:
                yield from _strings(document, part, depth + 1)


def _all_numbers(values: list[Any]) -> bool:
    return set(map(type, values)) <= {int, float}


class JsonRecord(Record):
    __slots__ = ("_asked", "_path", "_text", "_value")

    def __init__(self, document: Document, text: str, path: _Path, value: Any, asked: _Asked) -> None:
        self.document, self._text, self._path, self._value, self._asked = document, text, path, value, asked

    def has(self, field: str) -> bool:
        if not isinstance(self._value, dict):
            raise self.error("", "should be an object")
        self._asked.setdefault(self._path, (self, set()))[1].add(field)
        return self._value.get(field) is not None

    def has_fleet_rule(self, field: str) -> bool:
        """A file of version 1 may use these keys in a way of its own."""
        root = self._asked[()][0]
        if root.has("version") and root.integer("version") >= FLEET_VERSION:
            return self.has(field)
        if self.has(field):
            cause = f'the key {field!r} is ignored, since it counts only with "version": {FLEET_VERSION}'
            self.document.doubt(partial(self.line, field), cause)
        return False

    def warn_of_unread(self) -> None:
        for record, asked in self._asked.values():
            for key, value in record._value.items():
                if key not in asked and value is not None and not key.startswith(("_", "$")):
                    meant = suggestion(key, asked - record._value.keys())
                    within = next((f" in {step}" for step in record._path[::-1] if isinstance(step, str)), "")
                    cause = f"the key {key[:60]!r}{within} means nothing here and is ignored{meant}"
                    self.document.doubt(partial(record.line, key), cause)

    def spelling(self, field: str) -> str:
        steps = (*self._path, field) if field else self._path
        return "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps).lstrip(".")

    def line(self, field: str = "") -> int:
        """Found only when an error needs it, by skipping from value to value along the path."""
        known = isinstance(self._value, dict) and field in self._value
        text, decode = self._text, json.JSONDecoder().raw_decode

        def after_gap(position: int) -> int:
            gap = _GAP.match(text, position)
            return gap.end() if gap else position

        position = after_gap(0)
        for step in (*self._path, field) if known else self._path:
            position = after_gap(position + 1)
            if isinstance(step, int):
                for _ in range(step):
                    position = after_gap(decode(text, position)[1])
                continue
            while True:
                key, end = decode(text, position)
                position = after_gap(end)
                if key.strip().lower() == step:
                    break
                position = after_gap(decode(text, position)[1])
        return text.count("\n", 0, position) + 1

    def text(self, field: str) -> str:
        value = self._get(field)
        if isinstance(value, dict | list) or value is None:
            raise self.error(field, "should be a single value")
        return str(value).encode(errors="replace").decode()

    def number(self, field: str) -> float:
        value = self._get(field)
        return value if type(value) is float and abs(value) < np.inf else super().number(field)

    def records(self, field: str) -> list[Record]:
        items, path = self._get(field), (*self._path, field) if field else self._path
        if not isinstance(items, list):
            raise self.error(field, "should be a list")
        return [
            JsonRecord(self.document, self._text, (*path, i), item, self._asked)
            for i, item in enumerate(items)
        ]

    def record(self, field: str) -> Record:
        return JsonRecord(self.document, self._text, (*self._path, field), self._get(field), self._asked)

    def plain_numbers(self, field: str) -> Numbers | None:
        values = self._get(field)
        try:
            return np.array(values, np.float64) if isinstance(values, list) and _all_numbers(values) else None
        except OverflowError:
            return None

    def _get(self, field: str) -> Any:
        if not field:
            return self._value
        if not self.has(field):
            slip = nearest(field, self._value.keys() - self._asked[self._path][1], likeness=0.75)
            raise self.error(field, "is missing" + (f"; is {slip!r} meant for it?" if slip else ""))
        if self._value[field] is _TWICE:
            raise self.error(field, "is given twice")
        return self._value[field]
