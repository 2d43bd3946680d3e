"""The JSON records that folders of campaigns and operation are made of."""

import json
from pathlib import Path
from typing import Any

from irpsim import InputError
from irpsim.system import files

VERSION = 1
Record = dict[str, Any]


def write_record(path: Path, data: Record) -> None:
    files.write_atomically(path, json.dumps({"format_version": VERSION, **data}) + "\n")


def read_record(path: Path, *required: str) -> Record:
    try:
        data = json.loads(files.read_bytes(path))
    except (json.JSONDecodeError, UnicodeError) as error:
        raise InputError(f"{path}: the file is damaged ({error})") from None
    if not isinstance(data, dict) or data.get("format_version") != VERSION:
        raise InputError(f"{path}: this is not a campaign file of version {VERSION}")
    if missing := [field for field in required if field not in data]:
        raise InputError(f"{path}, {missing[0]}: is missing")
    return data
