"""Input past a limit is refused. The limits are lowered here; `benchmarks/limits.py` tries the real ones."""

import gzip
import zipfile

import pytest
from support import GOOD, small

from instances import add, generate, store
from irpsim import InputError, limits, read_instance, read_program, write_instance, write_program

ROOT = "IRP_Roadef_Challenge_Output"


def test_entities_are_never_expanded_or_fetched(tmp_path):
    (tmp_path / "secret").write_text("7")
    for doctype in (
        '[<!ENTITY x "7">]',
        f'[<!ENTITY x SYSTEM "{(tmp_path / "secret").as_uri()}">]',
        f'SYSTEM "{(tmp_path / "secret").as_uri()}"',
    ):
        (tmp_path / "p.xml").write_text(f"<!DOCTYPE {ROOT} {doctype}><{ROOT}><Shifts>&x;</Shifts></{ROOT}>")
        with pytest.raises(InputError, match=r"line 1: a DOCTYPE .* is not allowed"):
            read_program(tmp_path / "p.xml")


@pytest.mark.parametrize("depth", [limits.DEPTH + 1, 100_000])
def test_deep_nesting(tmp_path, depth):
    for text in (
        f"<{ROOT}>{'<a>' * depth}{'</a>' * depth}</{ROOT}>",
        '{"shifts": ' + "[" * depth + "]" * depth + "}",
    ):
        (tmp_path / "p").write_text(text)
        with pytest.raises(InputError, match="nested past the limit of 32"):
            read_program(tmp_path / "p")


@pytest.mark.parametrize("ending", ["xml", "json"])
@pytest.mark.parametrize(
    ("limit", "value"), [("POINTS", 10), ("STEPS", 71), ("RECORDS", 50), ("BYTES", 1_000)]
)
def test_large_instances(tmp_path, monkeypatch, ending, limit, value):
    write_instance(generate(8, 3), tmp_path / f"i.{ending}")
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(InputError, match="the limit of"):
        read_instance(tmp_path / f"i.{ending}")


@pytest.mark.parametrize("limit", ["RECORDS", "NUMBERS"])
def test_long_tables(tmp_path, monkeypatch, limit):
    write_program(GOOD, tmp_path / "p.csv")
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="past the limit of 2"):
        read_program(tmp_path / "p.csv")


def test_archives_that_unpack_past_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "BYTES", 100_000)
    (tmp_path / "p.gz").write_bytes(gzip.compress(b" " * 100_001))
    with zipfile.ZipFile(tmp_path / "i.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("i.xml", " " * 100_001)
    with pytest.raises(InputError, match="past the limit"):
        read_program(tmp_path / "p.gz")
    with pytest.raises(InputError, match="past the limit"):
        add(tmp_path / "i.zip")


def test_cut_off_archives(tmp_path):
    (tmp_path / "p.gz").write_bytes(gzip.compress(b"<a/>" * 99)[:-9])
    with pytest.raises(InputError, match="damaged or cut off"):
        read_program(tmp_path / "p.gz")
    (tmp_path / "i.zip").write_bytes(b"PK\x03\x04 and no more")
    with pytest.raises(InputError, match="damaged or cut off"):
        add(tmp_path / "i.zip")


def test_add_writes_only_inside_the_store(tmp_path):
    write_instance(small(name="../../../up"), tmp_path / "i.json")
    write_instance(generate(3, 3), tmp_path / "i.xml")
    with zipfile.ZipFile(tmp_path / "i.zip", "w") as archive:
        archive.writestr("../../../escape.xml", (tmp_path / "i.xml").read_text())
        archive.writestr("other.json", (tmp_path / "i.json").read_text())
    before = set(tmp_path.rglob("*.*"))
    assert add(tmp_path / "i.zip") == ["escape", "up"]
    assert {path.parent for path in set(tmp_path.rglob("*.*")) - before} == {store.folder()}
