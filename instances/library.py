"""Finds an instance by its path or its name."""

from pathlib import Path

from instances import store
from instances.catalogue import catalogue
from irpsim import InputError, Instance, read_instance
from irpsim.errors import suggestion
from irpsim.system import files
from irpsim.system.files import StrPath

DOWNLOADS = "https://roadef.org/challenge/2016/en/instances.php"


def load(name: StrPath) -> Instance:
    """Read an instance from a file or a folder of tables, or else by its name in the bundle or the store."""
    return read_instance(locate(name))


def locate(name: StrPath) -> StrPath:
    with files.explained(name, "read it"):
        if (
            name == files.STDIN
            or (Path(name).exists() and not Path(name).is_dir())
            or Path(name, "settings.csv").exists()
        ):
            return name
    key = str(name).removeprefix("Instance_")
    if found := store.bundled().get(key) or store.contents().get(key):
        return found
    if key not in catalogue() and Path(name).is_dir() and any(map(_is_csv, Path(name).iterdir())):
        return name
    if key in catalogue():
        raise InputError(
            f"{name} is an official instance that is not in your store: download its set from {DOWNLOADS} "
            "and run `irpsim instances add` on the zip"
        )
    what = "it is a folder without CSV files" if Path(name).is_dir() else "there is no such file"
    meant = suggestion(key, (*store.bundled(), *store.contents(), *catalogue()))
    raise InputError(f"{name}: {what}, and `irpsim instances list` has no such name{meant}")


def _is_csv(path: Path) -> bool:
    return files.ending(path) == ".csv"
