"""Reading and writing instances and programs.

A reader tells the format from the content, and a writer from the ending of the name. Each format offers
its fields as `Record`s, from which one set of builders makes the types. Start at `read_program`.
"""

import hashlib
import re
from pathlib import Path
from typing import Literal

from irpsim import files
from irpsim.errors import InputError, warn
from irpsim.files import StrPath
from irpsim.formats import builders, csv_format, json_format, program_rows, xml_names, xml_reader, xml_writer
from irpsim.formats.document import Document
from irpsim.formats.record import Record
from irpsim.problem import Instance
from irpsim.program import Program
from irpsim.validation import require_type, store

_PROGRAM_WRITERS = {
    ".xml": xml_writer.program_xml,
    ".json": json_format.program_json,
    ".csv": csv_format.program_csv,
}
_INSTANCE_WRITERS = {".xml": xml_writer.instance_xml, ".json": json_format.instance_json}
_NEUTRAL_ENDINGS = (".sol", ".out", ".tmp", ".program", ".plan")  # which promise no format
_OPENINGS = {
    "instance": re.compile(
        rf'{xml_names.INSTANCE_ROOT}|irpsim-instance|"(horizon|drivers|customers|travel_times|distances)"\s*:',
        re.I,
    ),
    "program": re.compile(rf'{xml_names.PROGRAM_ROOT}|irpsim-program|"shifts"\s*:\s*\[', re.I),
}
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
        root.warn_of_unread()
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
        if root is None:
            labelled = program_rows.read_shifts(csv_format.rows(document))
        else:
            labelled = builders.shifts(root)
            root.warn_of_unread()
    program = Program([shift for _, shift in labelled], files.stem(path))
    labels = {position: label for position, (label, _) in enumerate(labelled) if label != str(position)}
    store(program, "file_labels", labels)
    store(program, "file_warnings", document.warnings())
    return program


def write_program(program: Program, path: StrPath) -> None:
    """Write a program sorted by start and renumbered: as JSON or CSV by the name's ending, else as XML."""
    require_type("program", program, Program)
    warn_of_ending(path)
    writer = _PROGRAM_WRITERS.get(files.ending(path), xml_writer.program_xml)
    files.write_atomically(path, writer(program.sorted()))


def write_instance(instance: Instance, path: StrPath) -> None:
    """Write an instance as XML or JSON, by the name's ending."""
    require_type("instance", instance, Instance)
    ending = files.ending(path) or (".xml" if files.is_stream(path) else "")
    if ending not in _INSTANCE_WRITERS:
        raise InputError(f"{path}: the name of an instance must end in .xml or .json")
    files.write_atomically(path, _INSTANCE_WRITERS[ending](instance))


def warn_of_ending(path: StrPath) -> None:
    ending = files.ending(path)
    if ending not in (*_PROGRAM_WRITERS, *_NEUTRAL_ENDINGS) and re.fullmatch(r"\.[a-z]\w{0,7}|\.7z", ending):
        warn(
            f"{path}: irpsim does not write {ending} files, so this one holds XML; "
            "it also writes .json and .csv"
        )


def require_replaceable(path: StrPath, by: Literal["program", "instance"]) -> None:
    """Refuse to write a program over an instance, or the reverse. Only the file's opening is read."""
    files.require_writable(path)
    if files.is_stream(path) or not Path(path).is_file():
        return
    other = "program" if by == "instance" else "instance"
    if _OPENINGS[other].search(files.opening(path)):
        raise InputError(f"{path}: the {by} would replace the {other} in this file, so choose another name")


def _root(document: Document) -> Record | None:
    """The top record of an XML or JSON file, and None for anything else."""
    opening = re.match(rb"\s*(<|\{|\[\s*[]{[\"\d]|//|/\*|\Z)", document.content)
    if opening is None:
        return None
    if not opening[1]:
        raise document.error(1, "the file is empty")
    return xml_reader.parse(document) if opening[1] == b"<" else json_format.parse(document)
