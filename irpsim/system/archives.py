"""Reading zip archives, which workbooks are too, within the limits on size."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator

from irpsim import limits
from irpsim.errors import InputError
from irpsim.system import files


def members(data: bytes, name: str, wanted: Callable[[str], bool]) -> Iterator[tuple[str, bytes]]:
    """The paths and contents of the wanted members. `name` is what errors call the archive."""
    if data.count(b"PK\x01\x02") > limits.ARCHIVE_MEMBERS:  # before `zipfile` makes an object of each
        raise InputError(f"{name}: the zip is past the limit of {limits.ARCHIVE_MEMBERS:,} members")
    try:
        with files.explained(name, "read it"), zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.BYTES:
                raise InputError(f"{name}: {files.PAST_BYTE_LIMIT}")
            for member in archive.infolist():
                if wanted(path := member.filename.replace("\\", "/")):
                    # Only deflate is unpacked in bounded steps, whatever size the member claims.
                    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                        raise InputError(f"{name}: {path} is not packed with deflate; unpack it first")
                    with archive.open(member) as stream:
                        yield path, files.read_limited(stream, f"{name}/{path}")
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        raise InputError(f"{name}: the zip is damaged or cut off ({error})") from None
