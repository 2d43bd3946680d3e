"""Writing programs and instances, in the format that the name's ending asks for.

This stands above the simulation, since sheets for people show a replay. Start at `write_program`.
"""

import re
from pathlib import Path
from typing import Literal

from irpsim.domain.calendar import Moment
from irpsim.domain.problem import Instance
from irpsim.domain.program import Program
from irpsim.domain.validation import require_type
from irpsim.errors import InputError, warn
from irpsim.formats import csv_format, json_format, xml_names, xml_writer
from irpsim.formats.present import Readings
from irpsim.simulation import replay
from irpsim.system import files
from irpsim.system.files import StrPath

_PROGRAM_WRITERS = {
    ".xml": xml_writer.program_xml,
    ".json": json_format.program_json,
    ".csv": csv_format.program_csv,
}
_INSTANCE_WRITERS = {".xml": xml_writer.instance_xml, ".json": json_format.instance_json}
PROGRAM_ENDINGS = (*_PROGRAM_WRITERS, ".xlsx")
_NEUTRAL_ENDINGS = (".sol", ".out", ".tmp", ".program", ".plan")  # which promise no format
_OPENINGS = {
    "instance": re.compile(
        rf'{xml_names.INSTANCE_ROOT}|irpsim-instance|"(horizon|drivers|customers|travel_times|distances)"\s*:',
        re.I,
    ),
    "program": re.compile(rf'{xml_names.PROGRAM_ROOT}|irpsim-program|"shifts"\s*:\s*\[', re.I),
}


def write_program(
    program: Program,
    path: StrPath,
    instance: Instance | None = None,
    *,
    now: Moment | None = None,
    readings: Readings | None = None,
) -> None:
    """Write a program sorted by start and renumbered: as JSON or CSV by the name's ending, else as XML.

    With its `instance`, `.xlsx` gives a plan in names and dates, and a sheet for each driver. Those
    show the replay from `now` on, with the `readings`.
    """
    require_type("program", program, Program)
    if files.ending(path) == ".xlsx" and instance is not None:
        from irpsim.output.plan_sheet import plan_workbook

        run = replay(instance, program.sorted(), now=now, readings=readings)
        files.write_atomically(path, plan_workbook(run))
        return
    if files.ending(path) == ".xlsx":
        warn(f"{path}: a workbook needs the program's instance, so this file holds XML")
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
    if ending not in (*PROGRAM_ENDINGS, *_NEUTRAL_ENDINGS) and re.fullmatch(r"\.[a-z]\w{0,7}|\.7z", ending):
        warn(
            f"{path}: irpsim does not write {ending} files, so this one holds XML; "
            "it also writes .json, .csv and .xlsx"
        )


def require_replaceable(path: StrPath, by: Literal["program", "instance"]) -> None:
    """Refuse to write a program over an instance, or the reverse. Only the file's opening is read."""
    files.require_writable(path)
    if files.is_stream(path) or not Path(path).is_file():
        return
    other = "program" if by == "instance" else "instance"
    opening = files.opening(path)
    if _OPENINGS[other].search(opening) or (by == "program" and _is_network_table(path, opening)):
        raise InputError(f"{path}: the {by} would replace the {other} in this file, so choose another name")


def _is_network_table(path: StrPath, opening: str) -> bool:
    """Any workbook but a plan counts, since it would lose all its sheets."""
    if not opening.startswith("PK") and files.ending(path) != ".csv":
        return False
    from irpsim.formats.tables import schema, sheets

    if files.ending(path) == ".csv":
        return (
            files.stem(path).lower() in schema.NETWORK_SHEETS
            and Path(path).with_name("settings.csv").exists()
        )
    data = files.read_bytes(path)
    names = sheets.Workbook(files.label(path), data).names() if files.is_workbook(data) else {}
    return "plan" not in names or "customers" in names
