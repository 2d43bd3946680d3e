"""Machine code on disk, under a name that stands for the sources, the compiler and the processor.

A file begins with its own checksum, so a damaged one is never run. It is simply built again.
"""

import hashlib
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

import llvmlite
import platformdirs

from solver.kernel.jit.functions import checks_bounds
from solver.kernel.jit.machine import processor


def read(name: str) -> bytes | None:
    with suppress(OSError):
        content = (folder() / name).read_bytes()
        checksum, code = content[:32], content[32:]
        if hashlib.sha256(code).digest() == checksum:
            return code
    return None


def write(name: str, code: bytes) -> None:
    """Raises OSError if the folder cannot take it."""
    folder().mkdir(parents=True, exist_ok=True)
    scratch = folder() / f".{os.urandom(8).hex()}.tmp"
    try:
        scratch.write_bytes(hashlib.sha256(code).digest() + code)
        scratch.replace(folder() / name)
    finally:
        scratch.unlink(missing_ok=True)


def folder() -> Path:
    chosen = os.environ.get("IRPSIM_CACHE") or os.environ.get("NUMBA_CACHE_DIR")
    build = f"{_sources()} {llvmlite.__version__} {checks_bounds()} {processor()}"
    key = hashlib.sha256(build.encode()).hexdigest()[:16]
    return Path(chosen or platformdirs.user_cache_dir("irpsim"), f"kernel-{key}")


@cache
def _sources() -> str:
    paths = sorted(Path(__file__).parents[1].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()
