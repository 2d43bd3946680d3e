"""The cache of machine code, on a library of one small function."""

import pytest

from solver.kernel.jit import Library, as_int64, cache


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
    path = cache.folder() / "small"
    whole = path.read_bytes()
    for damaged in (b"", whole[:-9], whole[:99] + b"?" + whole[100:]):
        path.write_bytes(damaged)
        assert cache.read("small") is None
    assert (compiles(), compiles()) == (True, False)


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "cache").touch()
    heard = []
    assert compiles(on_trouble=heard.append)
    assert "IRPSIM_CACHE names another folder" in heard[0]


def test_each_kind_of_processor_has_its_own_folder(monkeypatch):
    ours, (system, name, _) = cache.folder(), cache.processor()
    monkeypatch.setattr(cache, "processor", lambda: (system, name, "-avx2"))
    assert cache.folder() != ours
