"""Reading and writing instances and programs.

A reader tells the format from the content, and a writer from the ending of the name. Each format offers
its fields as `Record`s, from which one set of builders makes the types. Start at `read_program`.
"""

import hashlib
import re

from irpsim import files
from irpsim.errors import InputError
from irpsim.files import StrPath
from irpsim.formats import builders, csv_format, json_format, xml_reader, xml_writer
from irpsim.formats.document import Document
from irpsim.formats.record import Record
from irpsim.problem import Instance
from irpsim.program import Program
from irpsim.validation import store

_PROGRAM_WRITERS = {
    ".xml": xml_writer.program_xml,
    ".json": json_format.program_json,
    ".csv": csv_format.program_csv,
}
_INSTANCE_WRITERS = {".xml": xml_writer.instance_xml, ".json": json_format.instance_json}
SWAPPED = "; the instance comes first, then the program"


def read_instance(path: StrPath) -> Instance:
    """Read an instance from XML of either version or from JSON, gzipped or not. `-` is standard input."""
    return parse_instance(files.read_bytes(path), path)


def parse_instance(data: bytes, path: StrPath) -> Instance:
    with files.explained(path, "read it"):
        document = Document(files.label(path), data)
        root = _root(document)
        if root is None and not csv_format.has_header(document):
            raise document.error(1, "this is not an instance: it is neither XML nor JSON")
        if root is None or (root.has("shifts") and not root.has("customers")):
            raise document.error(1, "this is a program, not an instance" + SWAPPED)
        instance = builders.instance(root, files.stem(path))
    store(instance, "file_sha256", hashlib.sha256(data).hexdigest())
    store(instance, "file_warnings", document.warnings())
    return instance


def read_program(path: StrPath) -> Program:
    """Read a program from XML, JSON or CSV, gzipped or not. `-` is standard input."""
    with files.explained(path, "read it"):
        document = Document(files.label(path), files.read_bytes(path))
        root = _root(document)
        if root is not None and root.has("customers") and not root.has("shifts"):
            raise document.error(1, "this is an instance, not a program" + SWAPPED)
        shifts = csv_format.read_shifts(document) if root is None else builders.shifts(root)
    program = Program(shifts, files.stem(path))
    store(program, "file_warnings", document.warnings())
    return program


def write_program(program: Program, path: StrPath) -> None:
    """Write a program sorted by start and renumbered: as JSON or CSV by the name's ending, else as XML."""
    writer = _PROGRAM_WRITERS.get(files.ending(path), xml_writer.program_xml)
    files.write_atomically(path, writer(program.sorted()))


def write_instance(instance: Instance, path: StrPath) -> None:
    """Write an instance as XML or JSON, by the name's ending."""
    if files.ending(path) not in _INSTANCE_WRITERS:
        raise InputError(f"{path}: the name of an instance must end in .xml or .json")
    files.write_atomically(path, _INSTANCE_WRITERS[files.ending(path)](instance))


def _root(document: Document) -> Record | None:
    """The top record of an XML or JSON file, and None for anything else."""
    opening = re.match(rb"\s*(<|\{|\[\s*[]{[\"\d]|//|/\*|\Z)", document.content)
    if opening is None:
        return None
    if not opening[1]:
        raise document.error(1, "the file is empty")
    return xml_reader.parse(document) if opening[1] == b"<" else json_format.parse(document)
