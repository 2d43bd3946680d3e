"""The challenge's XML as records. Letter case, namespaces and unknown elements do not matter."""

import re
from dataclasses import dataclass
from functools import lru_cache

from lxml import etree

from irpsim import limits
from irpsim.domain.windows import Window
from irpsim.errors import InputError, nearest
from irpsim.formats import xml_folding, xml_names
from irpsim.formats.document import Document
from irpsim.formats.numbers import NumberStyle
from irpsim.formats.record import Numbers, Record

Element = etree._Element
_DECLARATION = re.compile(rb"(\s*(?:<!--(?:(?!-->).){0,2000}-->\s*){0,9})(<\?xml\s[^>]*>)", re.I | re.S)
_DECLARED_ENCODING = re.compile(rb"""encoding\s*=\s*["']([\w.-]+)""", re.I)
_DOCTYPE_WITH_CONTENT = re.compile(rb"<!DOCTYPE(?!\s+[\w:.-]+\s*>)")
_REMARKS = re.compile(rb"(<!--.*?-->|<\?.*?\?>)|<!\[CDATA\[.*?]]>", re.S)
_PLAIN_INDEX = re.compile(rb"<int>\d{1,9}</int>")
_PLAIN_WINDOW = re.compile(rb"<TimeWindow>\s*<start>\d{1,9}</start>\s*<end>\d{1,9}</end>\s*</TimeWindow>")
_TOO_DEEP = f"elements are nested past the limit of {limits.DEPTH} levels"
_SPELLING = "a name in another letter case or in a namespace"


def parse(document: Document) -> Record:
    content, rows = xml_folding.fold(document.content)
    content = _without_declaration(document, content)
    if doctype := _DOCTYPE_WITH_CONTENT.search(content):
        cause = "a DOCTYPE with entities or an external reference is not allowed"
        raise document.error(content.count(b"\n", 0, doctype.start()) + 1, cause)
    if len(content) > limits.RECORDS and (
        content.count(b"<") - content.count(b"</") + content.count(b"=") + content.count(b"&")
        > limits.RECORDS
    ):
        raise document.error(1, f"the file is past the limit of {limits.RECORDS:,} elements and attributes")
    tree = _tree(document, content)
    document.numbers = NumberStyle(lambda: map(str, tree.itertext()) if b"," in content else ())
    if too_deep := tree.xpath("/*" * (limits.DEPTH + 1)):
        raise document.error(_line(too_deep[0]), _TOO_DEEP)  # type: ignore[index, arg-type]

    if b"<!--" in content or b"<?" in content:
        _note_comment_in_value(document, content)

    roots = {_key(name): name for name in (xml_names.INSTANCE_ROOT, xml_names.PROGRAM_ROOT)}
    if _key(tree.tag) not in roots:
        expected = " or ".join(f"<{name}>" for name in roots.values())
        raise document.error(_line(tree), f"the root element is <{tree.tag}>, not {expected}")
    source = _Source(document, rows)
    root = XmlRecord(source, tree, roots[_key(tree.tag)])
    source.version_2 = root.has("drivers") and any(d.has("layover_duration") for d in root.records("drivers"))
    return root


def _note_comment_in_value(document: Document, content: bytes) -> None:
    """Our parser joins the text on both sides of it."""
    for remarks in _REMARKS.finditer(content):
        start, end = remarks.span()
        before, after = content[max(0, start - 200) : start].rstrip(), content[end : end + 200].lstrip()
        if remarks[1] and (before[-1:] not in (b">", b"") or after[:1] not in (b"<", b"")):
            document.note(content.count(b"\n", 0, start) + 1, "a comment inside a value")
            return


def _without_declaration(document: Document, content: bytes) -> bytes:
    """The content is UTF-8 by now, whatever the declaration says."""
    declaration = _DECLARATION.match(content)
    named = declaration and _DECLARED_ENCODING.search(declaration[2])
    declared = named[1].decode().lower() if named else None
    wide = document.encoding[:6] in ("utf-16", "utf-32")
    if declared in (None, "utf-8"):
        wrong = document.encoding != "utf-8" and not (wide and declared is None)
    else:
        wrong = wide != (declared or "").startswith(("utf-16", "utf-32"))
    if wrong:
        document.note(1, "text that is not in the declared encoding")
    if not declaration:
        return content
    if declaration[1]:
        document.note(1, "blank space or a comment before the XML declaration")
    return declaration[1] + b"\n" * declaration[2].count(b"\n") + content[declaration.end() :]


def _tree(document: Document, content: bytes) -> Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    try:
        return etree.fromstring(content, parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? line \d+, column \d+$", "", error.msg).strip()
        if "depth" in cause:
            cause = _TOO_DEEP
        elif "Premature end" in cause or (error.lineno or 0) > content.count(b"\n") - 1:
            cause = f"the XML is cut off or broken at its end ({cause})"
        else:
            cause = f"the XML is not well formed ({cause})"
        raise document.error(error.lineno or 1, cause) from None


@lru_cache(maxsize=1024)
def _key(tag: str) -> str:
    return tag.rpartition("}")[2].lower()


@lru_cache(maxsize=256)
def _slip(wanted: str, present: frozenset[str]) -> str | None:
    """The unknown element that may be meant for a missing one."""
    unknown = present - {name.lower() for name in (*xml_names.FIELDS.values(), *xml_names.PLAIN_FIELDS)}
    return nearest(wanted, sorted(unknown), likeness=0.75) if unknown else None


def _line(element: Element) -> int:
    return element.sourceline or 1  # type: ignore[return-value]


@dataclass
class _Source:
    document: Document
    rows: list[xml_folding.Row]
    version_2: bool = False


class XmlRecord(Record):
    __slots__ = ("_children", "_element", "_repeated", "_source", "_tag")

    def __init__(self, source: _Source, element: Element, tag: str) -> None:
        self.document, self._source, self._element, self._tag = source.document, source, element, tag
        self._children = {_key(child.tag): child for child in element}
        self._repeated = len(self._children) < len(element)
        if element.tag != tag:
            self.note("", _SPELLING)

    def spelling(self, field: str) -> str:
        return xml_names.tag(self._tag, field) if field else self._tag

    def has(self, field: str) -> bool:
        tag = self.spelling(field)
        if tag.lower() in self._children:
            return True
        if slip := _slip(tag, frozenset(self._children)):
            self._doubt(self._children[slip], f"is ignored; did you mean <{tag}>?")
        return False

    def expects(self, field: str) -> bool:
        if field not in xml_names.FIELDS:  # only JSON has it
            return False
        if self._source.version_2 or xml_names.in_version_1(self._tag, field):
            return True
        if (unread := self._children.get(self.spelling(field).lower())) is not None:
            self._doubt(unread, "is ignored, since no driver has a <LayoverDuration> to mark version 2")
        return False

    def _doubt(self, element: Element, cause: str) -> None:
        self.document.doubt(lambda: _line(element), f"<{element.tag[:60]}> {cause}")

    def line(self, field: str = "") -> int:
        return _line(self._children.get(self.spelling(field).lower(), self._element))

    def note(self, field: str, quirk: str) -> None:
        self.document.note(self.line(field), quirk)

    def text(self, field: str) -> str:
        element = self._child(field)
        if len(element):
            raise self.error(field, "holds elements where a value belongs")
        return element.text or ""

    def flag(self, field: str) -> bool:
        value = super().flag(field)
        if not self.text(field).strip().isdigit():
            self.note(field, "a flag that is not written as 0 or 1")
        return value

    def warn_of_unread(self) -> None:
        customers = self._children.get("customers")
        for element in () if customers is None else customers:
            customer = XmlRecord(self._source, element, element.tag)
            orders = customer._children.get("orders")
            if orders is not None and len(orders) and not customer._is_call_in():
                customer._doubt(
                    orders, "of a customer with a tank are not judged; only one with callIn 1 orders"
                )
                customer.note("orders", "orders of a customer with a tank")

    def _is_call_in(self) -> bool:
        return self._source.version_2 and "callin" in self._children and self.flag("call_in")

    def records(self, field: str) -> list[Record]:
        item = xml_names.ITEMS[self.spelling(field)]
        return [XmlRecord(self._source, element, item) for element in self._items(field)]

    def indices(self, field: str) -> list[int]:
        element = self._child(field)
        if not len(element) and (element.text or "").strip():
            return [self.integer(field)]  # version 1 gives a driver one trailer
        return _plain_integers(element, _PLAIN_INDEX) or super().indices(field)

    def windows(self, field: str = "windows") -> list[Window]:
        minutes = _plain_integers(self._child(field), _PLAIN_WINDOW)
        return list(map(Window._make, zip(minutes[::2], minutes[1::2], strict=True))) or super().windows(
            field
        )

    def plain_numbers(self, field: str) -> Numbers | None:
        row = self._folded(field)
        if row and row.item_tag != xml_names.ITEMS[self.spelling(field)]:
            self.note(field, _SPELLING)
        return row.values if row else None

    def entry_error(self, field: str, entry: int, cause: str) -> InputError:
        if row := self._folded(field):
            line = self.line(field) + row.lines_before + entry * row.lines_between
            return self.document.error(line, cause, self.spelling(field))
        return super().entry_error(field, entry, cause)

    def _folded(self, field: str) -> xml_folding.Row | None:
        number = self._child(field).get(xml_folding.MARK)
        return None if number is None else self._source.rows[int(number)]

    def _child(self, field: str) -> Element:
        if not field:
            return self._element
        tag = self.spelling(field)
        child = self._children.get(tag.lower())
        if child is None:
            raise self.error(field, f"is missing from <{self._tag}>")
        if self._repeated and sum(_key(other.tag) == tag.lower() for other in self._element) > 1:
            raise self.error(field, f"is given twice in <{self._tag}>")
        if child.tag != tag:
            self.note(field, _SPELLING)
        return child

    def _items(self, field: str) -> list[Element]:
        element, item = self._child(field), xml_names.ITEMS[self.spelling(field)]
        if (element.text or "").strip():
            raise self.error(field, f"holds text where <{item}> elements belong")
        items = [child for child in element if _key(child.tag) == item.lower()]
        if len(items) < len(element):
            # An unknown element with an item's fields is a misspelt item, which must not vanish silently.
            fields = {_key(part.tag) for known in items[:1] for part in known}
            for child in element:
                parts = {_key(part.tag) for part in child}
                if _key(child.tag) != item.lower() and len(parts & fields if items else parts) > 1:
                    raise self.document.error(_line(child), f"should be <{item}>", child.tag)
                if _key(child.tag) != item.lower() and re.fullmatch(r"\s*[\d.]+\s*", child.text or ""):
                    self._doubt(child, f"is ignored; did you mean <{item}>?")
        return items


def _plain_integers(element: Element, item: re.Pattern[bytes]) -> list[int]:
    """A short cut for the most numerous lists: their numbers if all is in official spelling, else none."""
    markup = etree.tostring(element, with_tail=False)
    inner = markup[markup.find(b">") + 1 : markup.rfind(b"<")]
    return [] if element.nsmap.get(None) else list(_integers_in(inner, item))


@lru_cache(maxsize=64)  # most customers share their opening hours and trailers with others
def _integers_in(markup: bytes, item: re.Pattern[bytes]) -> tuple[int, ...]:
    return () if item.sub(b"", markup).strip() else tuple(map(int, re.findall(rb"\d+", markup)))
