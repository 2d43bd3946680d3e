"""The script that keeps our records."""

import importlib
from pathlib import Path

import pytest

from instances import load
from irpsim import InputError, Program, write_program
from solver import solve


@pytest.fixture
def records(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "benchmarks")
    script = importlib.import_module("records")
    monkeypatch.setattr(script, "FOLDER", tmp_path)
    monkeypatch.setattr(script, "NAMES", ["demo"])
    return script


def test_a_record_gives_way_only_if_it_is_invalid_or_worse(records, kernel, capsys):
    rough, good = (solve(load("demo"), iterations=moves) for moves in (3_000, 100_000))
    assert rough.valid and good.logistic_ratio < rough.logistic_ratio
    write_program(Program(), records.path_of("demo"), load("demo"))  # its ratio is 0
    with pytest.raises(InputError, match="is not valid for demo"):
        records.ratio_of_record("demo", load("demo"))

    for origin, offered, kept in (("first", rough, rough), ("second", good, good), ("third", rough, good)):
        records.keep("demo", offered.program, origin)
        assert records.ratio_of_record("demo", load("demo")) == pytest.approx(kept.logistic_ratio)
    assert records.column("origins.csv", "origin") == {"demo": "second"}
    assert capsys.readouterr().out.endswith("stays\n")


def test_mistakes_are_named(records, tmp_path):
    with pytest.raises(InputError, match="holds no runs"):
        records.keep_from_campaign(tmp_path)
    with pytest.raises(InputError, match="--heat"):
        records.improve("demo", "demo", 1_000, 1, 0.0)
    with pytest.raises(InputError, match="other customers"):
        records.improve("demo", "tiny", 1_000, 1, None)
