"""The file formats of instances and programs, and reading them. `irpsim.output` writes them.

A reader tells the format from the content. Each format offers its fields as `Record`s, from which one set of
builders makes the types. Start at `read_program`.
"""

import hashlib
import re
from pathlib import Path

from irpsim.domain.calendar import Moment
from irpsim.domain.problem import Instance
from irpsim.domain.program import Program
from irpsim.domain.validation import store
from irpsim.formats import builders, csv_format, json_format, program_rows, xml_reader
from irpsim.formats.document import Document
from irpsim.formats.present import Readings, present_of
from irpsim.formats.record import Record
from irpsim.system import files
from irpsim.system.files import StrPath

SWAPPED = "; the instance comes first, then the program"


def read_instance(path: StrPath) -> Instance:
    """Read an instance from a workbook, a folder of CSV files, XML of either version, or JSON.

    A file may be gzipped, and `-` is standard input.
    """
    if Path(path).is_dir():
        from irpsim.formats.tables import network, sheets

        return network.read_network(sheets.Folder(path), Path(path).resolve().name)
    return parse_instance(files.read_bytes(path), path)


def parse_instance(data: bytes, path: StrPath) -> Instance:
    with files.explained(path, "read it"):
        if files.is_workbook(data):
            from irpsim.formats.tables import network, sheets

            return network.read_network(sheets.Workbook(files.label(path), data), files.stem(path))
        document = Document(files.label(path), data)
        root = _root(document)
        if root is None and not (csv_format.has_header(document) or csv_format.is_in_names(document)):
            hint = "; for a network in CSV files, name their folder" if files.ending(path) == ".csv" else ""
            raise document.error(1, f"this is not an instance: it is neither XML, JSON nor a workbook{hint}")
        if root is None or (root.has("shifts") and not root.has("customers")):
            raise document.error(1, "this is a program, not an instance" + SWAPPED)
        instance = builders.instance(root, files.stem(path))
        root.warn_of_unread()
    store(instance, "file_sha256", hashlib.sha256(data).hexdigest())
    store(instance, "file_warnings", document.warnings())
    return instance


def read_program(
    path: StrPath,
    instance: Instance | None = None,
    *,
    lenient: bool = False,
    now: Moment | None = None,
    readings: Readings | None = None,
) -> Program:
    """Read a program from XML, JSON, CSV or a workbook, gzipped or not. `-` is standard input.

    A plan in names and dates needs its `instance`. A name that the instance no longer has is only a warning
    in a shift that began before `now`, and with `lenient` in any. Fill-ups count from trailers' `readings`.
    """
    with files.explained(path, "read it"):
        data, name = files.read_bytes(path), files.label(path)
        document = None if files.is_workbook(data) else Document(name, data)
        root, warnings = document and _root(document), list[str]()
        if document and root:
            if root.has("customers") and not root.has("shifts"):
                raise document.error(1, "this is an instance, not a program" + SWAPPED)
            labelled = builders.shifts(root)
            root.warn_of_unread()
        elif document and not csv_format.is_in_names(document):
            unit = instance.quantity_unit if instance else "kg"
            labelled = program_rows.read_shifts(csv_format.rows(document, unit))
        else:
            from irpsim.formats.tables.plan_reader import read_plan

            present = present_of(instance, now, readings, None) if instance else None
            labelled, warnings = read_plan(name, document or data, instance, lenient, present)
    program = Program([shift for _, shift in labelled], files.stem(path))
    labels = {position: label for position, (label, _) in enumerate(labelled) if label != str(position)}
    store(program, "file_labels", labels)
    store(program, "file_warnings", (*warnings, *(document.warnings() if document else ())))
    return program


def _root(document: Document) -> Record | None:
    """The top record of an XML or JSON file, and None for anything else."""
    opening = re.match(rb"\s*(<|\{|\[\s*[]{[\"\d]|//|/\*|\Z)", document.content)
    if opening is None:
        return None
    if not opening[1]:
        raise document.error(1, "the file is empty")
    return xml_reader.parse(document) if opening[1] == b"<" else json_format.parse(document)
