"""Reading bytes within the size limit, and writing them atomically."""

import gzip
import io
import os
import re
import stat
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from irpsim import limits
from irpsim.errors import InputError

StrPath = str | os.PathLike[str]
STDIN = STDOUT = "-"
PAST_BYTE_LIMIT = f"is past the limit of {limits.BYTES // 2**30} GiB unpacked"


def label(path: StrPath) -> str:
    """What a message calls the file."""
    return "standard input" if path == STDIN else os.fspath(path)


def stem(path: StrPath) -> str:
    """`V2.13` for `data/V2.13.xml.gz`."""
    name = Path(label(path)).name
    for suffix in (".gz", ".xml", ".json", ".csv", ".xlsx", ".ods"):
        if name.lower().endswith(suffix):
            name = name[: -len(suffix)]
    return name.encode(errors="replace").decode()


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_workbook(data: bytes) -> bool:
    """The names of a zip's members stand in it as plain text."""
    return is_zip(data) and (
        b"xl/workbook.xml" in data
        or b"opendocument.spreadsheet" in data[:200]
        or b"META-INF/manifest.xml" in data
    )


def ending(path: StrPath) -> str:
    """`.xml` for `V2.13.XML.gz`."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix


@contextmanager
def explained(path: StrPath, action: str) -> Iterator[None]:
    """Turn a refusal by the operating system into an error that names the file."""
    try:
        yield
    except BrokenPipeError:
        raise  # the reader has seen enough, which is no fault of the file
    except OSError as error:
        raise InputError(f"{label(path)}: cannot {action}: {error.strerror or error}") from None
    except MemoryError:
        raise InputError(f"{label(path)}: cannot {action}: not enough memory") from None


def read_bytes(path: StrPath) -> bytes:
    """The content of a file or of standard input (`-`), unpacked if it is gzipped."""
    name = label(path)
    with explained(path, "read it"):
        if path == STDIN:
            data = read_limited(sys.stdin.buffer, name)
        elif (size := Path(path).stat().st_size) > limits.BYTES:
            raise InputError(f"{name}: {PAST_BYTE_LIMIT}")
        else:
            with Path(path).open("rb") as stream:
                data = stream.read(size) if size else read_limited(stream, name)  # a pipe has no size
        return unpacked(data, name)


def unpacked(data: bytes, name: str) -> bytes:
    """As it is, unless it is gzipped. `name` is what errors call it."""
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        return read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)), name)
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise InputError(f"{name}: the gzip data is damaged or cut off ({error})") from None


def read_limited(stream: IO[bytes] | io.BufferedIOBase, name: str) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(2**20):
        if content.tell() + len(chunk) > limits.BYTES:
            raise InputError(f"{name}: {PAST_BYTE_LIMIT}")
        content.write(chunk)
    return content.getvalue()


def opening(path: StrPath) -> str:
    """The first part of a file, enough to tell what it is. Nothing, if it cannot be read."""
    with suppress(OSError, EOFError, zlib.error), Path(path).open("rb") as stream:
        source = gzip.GzipFile(fileobj=stream) if stream.peek(2).startswith(b"\x1f\x8b") else stream
        return source.read(2**16).replace(b"\0", b"").decode("latin-1")
    return ""


def descriptor(path: StrPath) -> int | None:
    """The open file of this process that the path stands for, as `/dev/stdout` does."""
    name = os.fspath(path)
    if name in (STDOUT, "/dev/stdout"):
        return 1
    if numbered := re.fullmatch(r"/(?:dev|proc/self)/fd/(\d+)", name):
        return int(numbered[1])
    for number in (1, 2) if name != os.devnull else ():
        with suppress(OSError):
            if os.path.samestat(os.fstat(number), Path(path).stat()):
                return number
    return None


def is_stream(path: StrPath) -> bool:
    """Whether writing adds to something, such as a pipe or a device, and cannot replace it."""
    target = Path(path)
    with explained(path, "write it"):
        return descriptor(path) is not None or (target.exists() and not (target.is_file() or target.is_dir()))


def write_atomically(path: StrPath, content: bytes | str) -> None:
    """Replace the file in one step, so that a crash leaves the old content or the new. `.gz` is packed."""
    data = content.encode() if isinstance(content, str) else content
    if os.fspath(path).lower().endswith(".gz"):
        data = gzip.compress(data, compresslevel=6, mtime=0)
    with explained(path, "write it"):
        if is_stream(path):
            _write_to_stream(path, data)
            return
        target = Path(path).resolve()
        _require_not_read_only(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = target.with_name(f".{os.urandom(8).hex()}.tmp")
        try:
            with scratch.open("xb") as stream:
                _inherit_access(target, scratch)
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


def _write_to_stream(path: StrPath, data: bytes) -> None:
    """Opening `/dev/stdout` anew would empty the file that it leads to."""
    number = descriptor(path)
    sys.stdout.flush()
    if number == 1 and hasattr(sys.stdout, "buffer"):
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
        return
    with Path(path).open("wb") if number is None else os.fdopen(os.dup(number), "wb") as stream:
        stream.write(data)


def _inherit_access(old: Path, new: Path) -> None:
    with suppress(OSError):  # there is no old file, or its system knows no modes, or the owner is another
        status = old.stat()
        new.chmod(stat.S_IMODE(status.st_mode))
        if hasattr(os, "chown"):
            os.chown(new, status.st_uid, status.st_gid)


def _require_not_read_only(path: Path) -> None:
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"{path}: cannot write it: it is read-only")


def require_writable(path: StrPath) -> None:
    """Fail before a long computation, rather than after it, if the file could not be written."""
    target = Path(path).absolute()
    with explained(path, "write it"):
        if target.is_dir():
            raise InputError(f"{path}: cannot write it: it is a folder")
        if is_stream(path):
            return
        _require_not_read_only(target)
        folder = next(parent for parent in target.parents if parent.exists())
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise InputError(f"{path}: cannot write it: {folder} is not a writable folder")
