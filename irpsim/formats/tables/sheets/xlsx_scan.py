"""The marks of an .xlsx workbook's sheets, from its XML."""

import posixpath
import re
from collections.abc import Iterator, Mapping
from datetime import datetime

from irpsim.formats.tables.sheets.marks import (
    Cell,
    Marks,
    Merge,
    Shown,
    attribute,
    one_shown_with,
    plain_text,
    require_few_cells,
)

_FILLED = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]{1,3})\d+"[^>/]*>')
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*\bt="e"[^>]*>(?:<f.*?(?:/>|</f>))?<v>([^<]*)')
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^>]*t="str")[^>]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>'
)
_ROW_OR_CELL = re.compile(rb"<(?:\w+:)?(row|c)(?=[\s/>])([^>]*)>")
_REFERENCE = re.compile(rb"""\sr=["']([A-Z]{0,3})(\d{1,7})""")
_STYLE = re.compile(rb"""\ss=["'](\d+)""")
_RANGE = re.compile(r"([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})")
_HIDDEN = re.compile(rb"""\shidden=["'](?:1|true)""")
_FILTER = re.compile(rb"""filterMode=["'](?:1|true)|<(?:\w+:)?filterColumn\b[^>]*[^/]>""")
_COMMENT = re.compile(rb'<comment\b[^>]*\bref="([A-Z]{1,3})(\d{1,7})"[^>]*>((?:[^<]|<(?!/?comment\b))*+)')
_STRIKE = re.compile(rb"""<(?:\w+:)?strike\b(?![^>]*["'](?:0|false))""")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^]]*]')  # all in a number format that is not its code
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", "22": "m/d/yy h:mm"}  # those that matter here
_WORKBOOK = "xl/workbook.xml"


class XlsxScan:
    def __init__(self, name: str, parts: Mapping[str, bytes]) -> None:
        self._name, self._parts = name, parts
        settings = b"".join(_tags(parts.get(_WORKBOOK, b""), "workbookPr"))
        is_1904 = attribute(settings, "date1904") in ("1", "true")
        self.epoch = datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30)
        formats = dict(enumerate(self._formats()))
        self._units = {style: unit for style, code in formats.items() if (unit := _unit_shown(code))}
        self._clocks = {style for style, code in formats.items() if "h" in _LITERAL.sub("", code).lower()}
        self._struck = self._struck_styles()

    def marks(self, sheet: str) -> Marks:
        """Refuses a sheet that is too large."""
        member = self._member_of(sheet)
        content, marks = self._parts.get(member, b""), Marks()
        self._require_few_cells(sheet, content)
        marks.broken = dict(_broken(content))
        if b"mergeCell" in content:
            marks.merges = list(_merges(content))
        related = [self._parts.get(part, b"") for part in self._related(member).values()]
        marks.comments = {cell: text for part in related for cell, text in _comments(part)}
        styles = (b's="%d"' % style for style in {*self._units, *self._clocks, *self._struck})
        if b"hidden=" in content or any(style in content for style in styles):
            self._walk(content, marks, is_filtered=any(map(_FILTER.search, [content, *related])))
        return marks

    def _walk(self, content: bytes, marks: Marks, is_filtered: bool) -> None:
        """A row or cell without a reference follows the last one."""
        row = column = -1
        for tag in _ROW_OR_CELL.finditer(content):
            kind, attributes = tag.groups()
            reference = _REFERENCE.search(attributes)
            if kind == b"row":
                row, column = int(reference[2]) - 1 if reference else row + 1, -1
                if _HIDDEN.search(attributes):
                    is_folded = is_filtered or attribute(attributes, "outlineLevel") not in ("", "0")
                    (marks.folded if is_folded else marks.hidden).append(range(row, row + 1))
                continue
            column = _column_number(reference[1]) if reference else column + 1
            if (style := _STYLE.search(attributes)) and not attributes.endswith(b"/"):
                if int(style[1]) in self._struck:
                    marks.struck.add((row, column))
                if int(style[1]) in self._units:
                    marks.units[row, column] = self._units[int(style[1])]
                elif int(style[1]) in self._clocks:
                    marks.clocks.add((row, column))

    def _require_few_cells(self, sheet: str, content: bytes) -> None:
        last_value = max(content.rfind(b"v>"), content.rfind(b"is>"))
        last_reference = max(0, content.rfind(b' r="', 0, last_value))
        last_row = re.match(rb' r="[A-Z]*(\d+)', content[last_reference : last_reference + 30])
        width = max(map(_column_number, set(_FILLED.findall(content))), default=0) + 1
        require_few_cells(self._name, sheet, int(last_row[1]) if last_row else 0, width)

    def _formats(self) -> list[str]:
        """The number format of each cell style."""
        styles = self._parts.get("xl/styles.xml", b"")
        own = _tags(_inside(styles, "numFmts"), "numFmt")
        codes = _BUILT_IN_FORMATS | {attribute(tag, "numFmtId"): attribute(tag, "formatCode") for tag in own}
        return [codes.get(attribute(tag, "numFmtId"), "") for tag in _tags(_inside(styles, "cellXfs"), "xf")]

    def _struck_styles(self) -> set[int]:
        styles = self._parts.get("xl/styles.xml", b"")
        fonts = re.split(rb"<(?:\w+:)?font(?=[\s/>])", _inside(styles, "fonts"))[1:]
        struck = {str(number) for number, font in enumerate(fonts) if _STRIKE.search(font)}
        tags = _tags(_inside(styles, "cellXfs"), "xf")
        return {style for style, tag in enumerate(tags) if attribute(tag, "fontId") in struck}

    def _member_of(self, sheet: str) -> str:
        for tag in _tags(self._parts.get(_WORKBOOK, b""), "sheet"):
            if attribute(tag, "name") == sheet:
                return self._related(_WORKBOOK).get(attribute(tag, "id"), "")
        return ""

    def _related(self, member: str) -> dict[str, str]:
        """The members that it refers to, by their ids."""
        folder, name = posixpath.split(member)
        related = {}
        for tag in _tags(self._parts.get(f"{folder}/_rels/{name}.rels", b""), "Relationship"):
            path = posixpath.normpath(posixpath.join("/", folder, attribute(tag, "Target")))
            related[attribute(tag, "Id")] = path.lstrip("/")
        return related


def _tags(content: bytes, name: str) -> list[bytes]:
    return re.findall(rb"""<(?:\w+:)?%b(?=[\s/>])(?:[^>"]|"[^"]*")*+""" % name.encode(), content)


def _inside(content: bytes, name: str) -> bytes:
    """From the element's opening to its end."""
    return content[max(0, content.find(name.encode())) : max(0, content.rfind(name.encode()))]


def _unit_shown(code: str) -> Shown | None:
    positive = code.split(";")[0]
    if "%" in _LITERAL.sub("", positive):
        return Shown(100, "%")
    text = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(positive))
    return one_shown_with(text) if re.search("[0#]|General", _LITERAL.sub("", positive)) else None


def _comments(content: bytes) -> Iterator[tuple[Cell, str]]:
    for column, row, body in _COMMENT.findall(content):
        yield (int(row) - 1, _column_number(column)), plain_text(body)


def _broken(content: bytes) -> Iterator[tuple[Cell, str]]:
    if b't="e"' in content:
        for column, row, shown in _ERROR.findall(content):
            yield (int(row) - 1, _column_number(column)), f"holds the error {shown.decode(errors='replace')}"
    if b"<f" in content:
        cause = "is a formula without a saved value; open the workbook in a spreadsheet and save it"
        for column, row in _UNCALCULATED.findall(content):
            yield (int(row) - 1, _column_number(column)), cause


def _merges(content: bytes) -> Iterator[Merge]:
    for tag in _tags(content, "mergeCell"):
        if corners := _RANGE.fullmatch(attribute(tag, "ref")):
            left, right = (_column_number(letters.encode()) for letters in corners.group(1, 3))
            yield Merge(range(int(corners[2]) - 1, int(corners[4])), range(left, right + 1))


def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + letter - ord("A") + 1
    return number - 1
