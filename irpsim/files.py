"""Reading bytes within the size limit, and writing them atomically."""

import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from irpsim import limits
from irpsim.errors import InputError

StrPath = str | os.PathLike[str]
STDIN = "-"
PAST_BYTE_LIMIT = f"is past the limit of {limits.BYTES // 2**30} GiB unpacked"


def label(path: StrPath) -> str:
    """What a message calls the file."""
    return "standard input" if path == STDIN else os.fspath(path)


def stem(path: StrPath) -> str:
    """`V2.13` for `data/V2.13.xml.gz`."""
    name = Path(label(path)).name
    for suffix in (".gz", ".xml", ".json", ".csv"):
        if name.lower().endswith(suffix):
            name = name[: -len(suffix)]
    return name.encode(errors="replace").decode()


def ending(path: StrPath) -> str:
    """`.xml` for `V2.13.XML.gz`."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix


@contextmanager
def explained(path: StrPath, action: str) -> Iterator[None]:
    """Turn a refusal by the operating system into an error that names the file."""
    try:
        yield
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


def write_atomically(path: StrPath, content: bytes | str) -> None:
    """Replace the file in one step, so that a crash leaves the old content or the new. `.gz` is packed."""
    data = content.encode() if isinstance(content, str) else content
    if os.fspath(path).lower().endswith(".gz"):
        data = gzip.compress(data, compresslevel=6, mtime=0)
    with explained(path, "write it"):
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a device or a pipe must not be replaced
            return
        target = Path(path).resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = target.with_name(f".{os.urandom(8).hex()}.tmp")
        try:
            with scratch.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


def require_writable(path: StrPath) -> None:
    """Fail before a long computation, rather than after it, if the file could not be written."""
    target = Path(path).absolute()
    with explained(path, "write it"):
        if target.is_dir():
            raise InputError(f"{path}: cannot write it: it is a folder")
        if target.exists() and not target.is_file():
            return
        folder = next(parent for parent in target.parents if parent.exists())
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise InputError(f"{path}: cannot write it: {folder} is not a writable folder")
