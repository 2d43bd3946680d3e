"""Instances kept by name: the bundled ones, and those that the user adds from zips or single files."""

import os
import re
from collections.abc import Callable
from pathlib import Path

from instances.catalogue import catalogue, identify
from irpsim import InputError, Instance, read_instance
from irpsim.formats import parse_instance
from irpsim.formats.json_format import instance_json
from irpsim.system import files
from irpsim.system.files import StrPath

_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.I)  # names that Windows keeps for itself
_LAYOUT = "v1"  # the version of the store: one folder of files, each as it was given


def folder() -> Path:
    import platformdirs  # not needed, and so not paid for, when an instance is given by its path

    return Path(os.environ.get("IRPSIM_STORE") or platformdirs.user_data_dir("irpsim"), "instances", _LAYOUT)


def bundled() -> dict[str, Path]:
    return {files.stem(path): path for path in sorted(Path(__file__).with_name("bundled").glob("*.json"))}


def contents() -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder().glob("*")) if path.suffix in (".xml", ".json")}


def add(path: StrPath, on_skip: Callable[[str], None] = lambda reason: None) -> list[str]:
    """Copy an instance file, or the instances in a zip, into the store. Gives the names that they go by."""
    from irpsim.system import archives

    given = b"" if Path(path).is_dir() else files.read_bytes(path)
    if Path(path).is_dir() or files.is_workbook(given):  # kept as JSON, which later needs no tidying
        instance = read_instance(path)
        return [_keep(instance, instance_json(instance).encode())]
    if not files.is_zip(given):
        return [_keep(parse_instance(given, path), given)]
    names = []
    for member, data in archives.members(given, files.label(path), _may_be_instance):
        try:
            instance = parse_instance(data, f"{path}/{member}")
        except InputError as error:
            on_skip(str(error))
        else:
            names.append(_keep(instance, data))
    if not names:
        raise InputError(f"{path}: the zip holds no instance")
    return names


def _may_be_instance(member: str) -> bool:
    return member.lower().endswith((".xml", ".json")) and not Path(member).name.startswith("._")


def _keep(instance: Instance, data: bytes) -> str:
    """The name is made here, of harmless characters, so no path in a zip leads out of the store."""
    if official := identify(instance):
        name = official.name
    else:
        name = re.sub(r"[^\w.-]+", "_", instance.name.removeprefix("Instance_"), flags=re.ASCII)
        name = name.strip("._-")[:80] or "instance"
        name = _free_name(name, instance)
    suffix = ".json" if re.match(rb"[^<]{0,100}\{", data) else ".xml"
    files.write_atomically(folder() / (name + suffix), data)
    return name


def _free_name(name: str, instance: Instance) -> str:
    """Windows and macOS take names that differ only in letter case for the same."""
    marked = f"{name}-{instance.fingerprint[:8]}"
    if _DEVICE.match(name):
        return f"instance-{marked}"
    if name.lower() in map(str.lower, (*catalogue(), *bundled())):
        return marked
    twins = {stored: path for stored, path in contents().items() if stored.lower() == name.lower()}
    same = (stored for stored, path in twins.items() if read_instance(path) == instance)
    return next(same, marked) if twins else name
