"""Machine code on disk, under a name that stands for the sources, the compiler and the processor.

A file begins with its own checksum, so a damaged one is never run. It is simply built again.
"""

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import llvmlite
import platformdirs

from solver.kernel.jit.functions import checks_bounds
from solver.kernel.jit.machine import processor


def read(path: Path) -> bytes | None:
    with suppress(OSError):
        content = path.read_bytes()
        checksum, code = content[:32], content[32:]
        if hashlib.sha256(code).digest() == checksum:
            return code
    return None


def write(path: Path, code: bytes) -> None:
    """Raises OSError if the folder cannot take it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        scratch.write_bytes(hashlib.sha256(code).digest() + code)
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def folder(packages: Iterable[Path]) -> Path:
    """Where code belongs that is compiled from the sources in those folders."""
    chosen = os.environ.get("IRPSIM_CACHE") or os.environ.get("NUMBA_CACHE_DIR")
    sources = sorted({_digest(package) for package in (Path(__file__).parent, *packages)})
    build = f"{sources} {llvmlite.__version__} {checks_bounds()} {processor()}"
    key = hashlib.sha256(build.encode()).hexdigest()[:16]
    return Path(chosen or platformdirs.user_cache_dir("irpsim"), f"kernel-{key}")


@cache
def _digest(package: Path) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(package.rglob("*.py")))).hexdigest()
