"""Compiling and the cache of machine code, on libraries of one small function."""

import ctypes
import math
import subprocess
import sys
from pathlib import Path

import pytest

from solver.kernel import drafts
from solver.kernel.jit import Library, as_int64, cache, entry, machine
from solver.kernel.jit.side_processes import translate_side_by_side
from solver.kernel.jit.translation import translate

OUTSIDE = """
import math, sys
from solver.kernel.jit import Library, entry

@entry
def scaled_log(x: float) -> float:
    return FACTOR * max(math.log(x), 0.0)

FACTOR = {factor}
{before}
print(Library("outside", scaled_log).load(), scaled_log(math.e))
"""


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("IRPSIM_CACHE", str(tmp_path / "cache"))


def compiles(**listeners):
    compiled = Library("small", as_int64).load(**listeners)
    assert as_int64(-(2**40)) == -(2**40)
    return compiled


def test_a_damaged_file_is_built_again(monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")  # which is meant for the user's other code
    assert (compiles(), compiles()) == (True, False)
    path = Library("small", as_int64).path
    whole = path.read_bytes()
    for damaged in (b"", whole[:-9], whole[:99] + b"?" + whole[100:]):
        path.write_bytes(damaged)
        assert cache.read(path) is None
    assert (compiles(), compiles()) == (True, False)


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", None)  # saves starting a process
    (tmp_path / "cache").touch()
    heard = []
    assert compiles(on_trouble=heard.append)
    assert "IRPSIM_CACHE names another folder" in heard[0]


def test_each_kind_of_processor_has_its_own_folder(monkeypatch):
    ours, (system, name, _) = cache.folder([]), cache.processor()
    monkeypatch.setattr(cache, "processor", lambda: (system, name, "-avx2"))
    assert cache.folder([]) != ours


def test_side_processes_work_in_a_cluttered_setting(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(
        "print('Welcome'); print('no end of line', end='', flush=True)"
    )
    (tmp_path / ".numba_config.yaml").write_text("disable_jit: 1")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [".", Path("notebooks"), *sys.path])
    assert b"BC" in translate_side_by_side([as_int64], lambda done: None)[as_int64][:24]


@pytest.mark.parametrize("executable", [None, "missing", "false"])
def test_without_side_processes_it_compiles_in_this_one(monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    assert compiles()


def run_outside(folder, factor=1, before=""):
    script = folder / "outside.py"
    script.write_text(OUTSIDE.format(factor=factor, before=before))
    return subprocess.run([sys.executable, script], cwd=folder, capture_output=True, text=True, check=False)


@pytest.mark.slow
def test_a_library_elsewhere_is_cached_by_its_own_sources(tmp_path):
    (tmp_path / ".numba_config.yaml").write_text("disable_jit: 1")  # must not stop this process either
    printed = [run_outside(tmp_path, factor, "sys.executable = None").stdout for factor in (2, 2, 3)]
    assert printed == ["True 2.0\n", "False 2.0\n", "True 3.0\n"]


@pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's prctl")
def test_denied_executable_memory_is_a_clear_error(tmp_path):
    deny = "import ctypes\nif ctypes.CDLL(None).prctl(65, 1, 0, 0, 0): sys.exit(77)"  # PR_SET_MDWE
    run = run_outside(tmp_path, before=deny)
    if run.returncode == 77:
        pytest.skip("this Linux cannot deny executable memory")
    assert run.returncode == 1
    assert "allow executable memory" in run.stderr


@entry
def logarithm(x: float) -> float:
    return math.log(x)


@pytest.mark.skipif(sys.platform == "win32", reason="stands in for Windows")
def test_on_windows_log_comes_from_pythons_own_runtime(monkeypatch):
    class Runtime:
        log = ctypes.CFUNCTYPE(ctypes.c_double, ctypes.c_double)(lambda x: 42.0)

    monkeypatch.setattr(sys, "executable", None)
    Library("log", logarithm).load()
    with monkeypatch.context() as windows:
        windows.setattr(sys, "platform", "win32")
        windows.setattr(ctypes, "CDLL", {"ucrtbase": Runtime}.get)
        machine.bind_c_runtime()
    assert machine.llvm.address_of_symbol("log") == ctypes.cast(Runtime.log, ctypes.c_void_p).value
    Library("log", logarithm).load()  # binds again
    assert logarithm(math.e) == 1


def test_the_compiler_is_told_that_no_table_lies_within_the_state():
    code = str(machine.llvm.parse_bitcode(translate(drafts.remove)))
    assert "noalias %arg.s" in code
