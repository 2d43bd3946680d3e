"""Commands lose no file, and behave in pipes and scripts as other tools do."""

import os
import pty
import stat
import subprocess
from pathlib import Path

import pytest
from support import COMMAND, GOOD, launch, run, shift, small, tank

from irpsim import Program, read_instance, read_program, write_instance, write_program

QUICK = ("--iterations", "20000", "--workers", "1")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, kernel):
    monkeypatch.chdir(tmp_path)
    write_instance(small(), "i.xml")
    write_program(GOOD, "p.xml")


@pytest.mark.parametrize("out", ["-", "/dev/stdout", "/dev/fd/1"])
def test_standard_output_gets_one_document_and_keeps_what_it_had(out):
    Path("log").write_text("earlier\n")
    with Path("log").open("a") as log:
        subprocess.run([*COMMAND, "solve", "tiny", "-o", out, *QUICK], stdout=log, check=True)
    earlier, _, document = Path("log").read_text().partition("\n")
    Path("got.xml").write_text(document)
    assert (earlier, run("check", "tiny", "got.xml").exit_code) == ("earlier", 0)
    assert {path.name for path in Path().iterdir()} == {"i.xml", "p.xml", "log", "got.xml"}


@pytest.mark.parametrize(
    ("kept", "command"),
    [
        ("d/index.html", "report i.xml p.xml -o d"),
        ("d/index.html", "demo -o d"),
        ("d/index.html", "bench tiny -o d"),
        ("d/runs.csv", "stress i.xml p.xml -o d"),
        ("d/stops.parquet", "solve i.xml --report d"),
        ("r/index.html", "stress i.xml p.xml -o r"),
        ("i.xml", "convert p.xml i.xml"),
        ("i.xml", "solve tiny -o i.xml"),
        ("p.xml", "convert --instance i.xml p.xml"),
        ("p.xml", "instances generate -o p.xml"),
    ],
)
def test_a_file_of_another_kind_is_not_replaced(kept, command):
    if kept.startswith("r/"):
        assert [run("report", "i.xml", "p.xml", "-o", "r").exit_code for _ in range(2)] == [0, 0]
    elif kept.startswith("d/"):
        Path("d").mkdir()
        Path(kept).write_text("mine")
    before = {path: path.read_bytes() for path in Path().rglob("*.*")}
    result = run(*command.split())
    assert (result.exit_code, f"{kept}: the" in result.stderr) == (2, True)
    assert {path: path.read_bytes() for path in Path().rglob("*.*")} == before


def test_a_replaced_file_keeps_its_mode():
    Path("p.xml").chmod(0o600)
    write_program(Program(), "p.xml")
    assert (stat.S_IMODE(Path("p.xml").stat().st_mode), read_program("p.xml")) == (0o600, Program())


def test_an_ending_that_promises_another_format_gets_one_warning():
    assert run("solve", "tiny", "-o", "plan.pdf", *QUICK).stderr.count("holds XML") == 1
    assert "warning" not in run("solve", "tiny", "-o", "V2.13", *QUICK).stderr


def test_an_older_program_is_pointed_out_when_no_valid_one_is_found():
    write_instance(small(tank(allowed_trailers=[])), "hopeless.json")
    assert "p.xml is left as it was" in run("solve", "hopeless.json", "-o", "p.xml", *QUICK).stderr


def test_a_table_that_cannot_be_written_does_not_end_a_campaign():
    run("bench", "tiny", "-o", "c", *QUICK)
    Path("c/runs.csv").unlink()
    Path("c/runs.csv").mkdir()
    result = run("bench", "tiny", "-o", "c", "--seeds", 3, *QUICK)
    assert (result.exit_code, result.stderr.count("the records are safe")) == (0, 1)
    assert len(list(Path("c/runs").iterdir())) == 3


def test_an_unexpected_error_has_a_status_of_its_own(monkeypatch):
    monkeypatch.setattr("irpsim.cli.check.check", lambda *_, **__: 1 / 0)
    result = run("check", "i.xml", "p.xml")
    assert (result.exit_code, "Traceback" in result.stderr) == (4, False)
    assert "ZeroDivisionError" in result.stderr


@pytest.mark.parametrize(
    ("command", "offer"),
    [
        ("chek", "'check'"),
        ("instances lsit", "'list'"),
        ("check v2.24 p.xml", "'V2.24'"),
        ("check Demo p.xml", "'demo'"),
    ],
)
def test_a_slip_is_offered_the_nearest_name(command, offer):
    result = run(*command.split())
    assert (result.exit_code, f"did you mean {offer}?" in result.stderr) == (2, True)


def test_convert_takes_an_instance_by_name():
    run("convert", "--instance", "demo", "demo.xml")
    assert len(read_instance("demo.xml").customers) == 24


def test_a_reader_that_stops_early_is_no_failure():
    write_program(Program([shift((2, 60, 1))] * 3_000), "long.csv")
    with launch("replay", "i.xml", "long.csv") as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == ("", 141)


@pytest.mark.parametrize("no_colour", ["", "1"])
def test_no_color_is_heeded_on_a_terminal(no_colour):
    screen, terminal = pty.openpty()
    subprocess.run(
        [*COMMAND, "check", "i.xml", "p.xml"], stdout=terminal, env={**os.environ, "NO_COLOR": no_colour}
    )
    assert (b"\x1b[" in os.read(screen, 4_096)) == (not no_colour)
    os.close(screen)
    os.close(terminal)
