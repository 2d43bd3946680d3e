"""Instances kept by name: the bundled ones, and those that the user adds from zips or single files."""

import os
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

from instances.catalogue import catalogue, identify
from irpsim import InputError, Instance, files, limits, read_instance
from irpsim.files import StrPath
from irpsim.formats import parse_instance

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
    import zipfile

    if not zipfile.is_zipfile(path):
        data = files.read_bytes(path)
        if data.startswith(b"PK\x03\x04"):
            raise InputError(f"{path}: the zip is damaged or cut off")
        return [_keep(parse_instance(data, path), data)]
    names = []
    for member, data in _members(path):
        try:
            instance = parse_instance(data, f"{path}/{member}")
        except InputError as error:
            on_skip(str(error))
        else:
            names.append(_keep(instance, data))
    if not names:
        raise InputError(f"{path}: the zip holds no instance")
    return names


def _members(path: StrPath) -> Iterator[tuple[str, bytes]]:
    import zipfile

    try:
        with files.explained(path, "read it"):
            _require_few_members(path)
            with zipfile.ZipFile(path) as archive:
                if sum(member.file_size for member in archive.infolist()) > limits.BYTES:
                    raise InputError(f"{path}: {files.PAST_BYTE_LIMIT}")
                for member in archive.infolist():
                    name = member.filename.replace("\\", "/")
                    if name.lower().endswith((".xml", ".json")) and not Path(name).name.startswith("._"):
                        # Only deflate is unpacked in bounded steps, whatever size the member claims.
                        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                            raise InputError(f"{path}: {name} is not packed with deflate; unpack it first")
                        with archive.open(member) as stream:
                            yield name, files.read_limited(stream, f"{path}/{name}")
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        raise InputError(f"{path}: the zip is damaged or cannot be read ({error})") from None


def _require_few_members(path: StrPath) -> None:
    """Counts the entries of the directory before `zipfile` makes an object of each."""
    if Path(path).stat().st_size > limits.BYTES:
        raise InputError(f"{path}: {files.PAST_BYTE_LIMIT}")
    with Path(path).open("rb") as stream:
        entries = sum(chunk.count(b"PK\x01\x02") for chunk in iter(lambda: stream.read(2**20), b""))
    if entries > limits.ARCHIVE_MEMBERS:
        raise InputError(f"{path}: the zip is past the limit of {limits.ARCHIVE_MEMBERS:,} members")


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
