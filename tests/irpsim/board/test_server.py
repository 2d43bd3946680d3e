"""The board's server without a browser: what it refuses, and that no edit is lost."""

import gzip
import json
import random
import signal
import socket
from contextlib import suppress
from urllib.parse import urlsplit

import pytest
from boards import Client, serving, small_session
from support import GOOD, MICRO, ODD, cases, launch, run, shift, wait_until

from checker import check
from irpsim import InputError, Program, limits, read_program, write_instance, write_program
from irpsim.board import scene
from irpsim.board.edits import Fields
from irpsim.board.ground import Ground
from irpsim.board.server import Server
from irpsim.board.session import Session

LATE = {"kind": "move-stop", "shift": 0, "stop": 1, "to": 0, "arrival": "day 1 06:00"}


@pytest.fixture
def board():
    with serving(small_session()) as client:
        yield client


def rules(state):
    return [finding["rule"] for finding in state["findings"] if finding["kind"] == "violation"]


def test_it_listens_on_this_machine_only_with_a_token_of_its_own():
    one, other = Server(small_session()), Server(small_session())
    with one.socket, other.socket:
        assert one.socket.getsockname()[0] == "127.0.0.1"
        assert urlsplit(one.address).path != urlsplit(other.address).path


def test_another_token_host_or_origin_is_refused(board):
    port = board.host.partition(":")[2]
    for path in ("/", "/api/state", "/main.js", f"{board.prefix[:-2]}/api/state", "/%C3%A9/api/state"):
        assert board.request("GET", path)[0] == 403
    for headers in (
        {"Host": f"rebound.example:{port}"},
        {"Host": "127.0.0.1"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ):
        assert board.request("GET", "api/state", **headers)[0] == 403
        assert board.request("POST", "api/edit", json.dumps(LATE), Board_Revision=1, **headers)[0] == 403
    assert board.state()["undo"] is None
    assert board.post("edit", json.dumps(LATE), 1, Origin=f"http://{board.host}")[0] == 200
    assert "default-src 'self'" in board.headers["Content-Security-Policy"]


def test_no_path_that_a_request_names_is_served_or_written(board, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "secret.js").write_text("secret")
    assert board.request("GET", "plan/timeline.js")[0] == 200
    for path in (
        "../routes.py",
        "..%2Froutes.py",
        "plan/../main.js",
        f"%2F{tmp_path}/secret.js",
        "secret.js",
    ):
        assert board.request("GET", path)[0] == 404
    assert b"can be had as xml, json, xlsx" in board.download("py")
    assert board.upload(str(tmp_path / "written.xml"), board.download("xml"))["valid"]
    assert [path.name for path in tmp_path.iterdir()] == ["secret.js"]


def test_uploads_keep_the_limit_on_size(board, monkeypatch):
    monkeypatch.setattr(limits, "BYTES", 1_000)
    for content in (
        b" " * 1_001,
        iter([b" " * 600] * 2),
        gzip.compress(b" " * 1_001),
    ):  # the second has no length
        assert board.upload("big.xml", content)["error"].startswith("big.xml: is past the limit")
    assert board.post("edit", b" " * 70_000)[1] == {"error": "the request is too large"}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("{", "the request is not JSON"),
        ("[]", "the request must be a JSON object"),
        (json.dumps(LATE | {"shift": "0"}), "shift: must be a whole number"),
        (json.dumps(LATE | {"arrival": "teatime"}), "arrival: 'teatime' is neither a minute nor a time"),
        (json.dumps(LATE | {"kind": "paint"}), "kind: 'paint' is not an edit"),
        (json.dumps(LATE | {"kind": "set-quantity", "quantity": float("nan")}), "quantity: must be a number"),
    ],
)
def test_a_bad_request_gets_its_cause_and_changes_nothing(board, body, cause):
    status, answer = board.post("edit", body)
    assert (status, answer["error"][: len(cause)], board.state()["revision"]) == (400, cause, 1)


def test_a_request_for_an_older_plan_is_refused(board):
    board.act("edit", **LATE)
    assert board.post("undo", "{}", revision=1)[0] == 409
    assert board.request("GET", "api/download/xml", Board_Revision=1)[0] == 409
    assert rules(board.state()) == ["SHI04"]


def test_undo_and_redo_and_a_pin_that_follows_its_shift(board):
    board.act("pin", shift=0)
    board.act("edit", kind="move-shift", shift=0, start=1500)
    state = board.act("edit", kind="add-stop", point=3, driver=1, arrival=300)
    assert [(each["pinned"], each["change"]) for each in state["shifts"]] == [
        (False, "new"),
        (True, "retimed"),
    ]
    assert state["shifts"][0]["costChange"] == state["totals"]["cost"] - state["step"]["before"]["cost"] > 0
    assert board.act("undo")["redo"] == "Add a stop at point 3"
    assert board.act("redo")["shifts"] == state["shifts"]


def test_a_search_keeps_a_pinned_shift_and_can_be_stopped(kernel):
    needless = shift((3, 660, 100), start=600, driver=1, trailer=1)
    with serving(small_session(Program([*GOOD.shifts, needless]))) as board:
        board.act("pin", shift=1)
        board.act("improve", seconds=3_600)
        assert "A search is running" in board.act("undo")["error"]
        wait_until(lambda: board.state()["search"].get("ratio"))
        board.request("POST", "api/stop")
        wait_until(lambda: not board.state()["search"])
        state = board.state()
    assert [(each["start"], each["points"]) for each in state["shifts"] if each["pinned"]] == [(600, [3])]
    assert state["valid"] and state["step"]["isProposal"]
    assert state["totals"]["ratio"] < state["opened"]["ratio"]


@pytest.mark.parametrize("path", [MICRO, ODD], ids=["micro", "odd"])
def test_any_program_can_be_shown_with_the_checker_s_verdict(path):
    for _, instance, program in cases(path)[::7]:
        ground = Ground(instance, program)
        state, _ = json.loads(json.dumps([Session(ground).state(), scene.scene(ground)], allow_nan=False))
        assert rules(state) == [finding.rule for finding in check(instance, program).violations]


@pytest.mark.parametrize("path", [MICRO, ODD], ids=["micro", "odd"])
def test_any_edit_of_any_program_is_made_or_refused_with_a_cause(path):
    draw, made = random.Random(1), 0
    kinds = ("add-stop", "move-stop", "remove-stop", "set-quantity", "move-shift", "remove-shift")
    for _, instance, program in cases(path)[::9]:
        session = Session(Ground(instance, program))
        for kind in draw.sample(kinds, len(kinds)):
            fields = {"kind": kind, "shift": draw.randrange(2), "stop": draw.randrange(2), "quantity": 50}
            for name in draw.sample(("to", "position", "driver", "trailer"), 2):
                fields[name] = draw.randrange(2)
            fields[draw.choice(("start", "arrival"))] = draw.randrange(instance.end)
            with suppress(InputError):
                session.edit(Fields(fields | {"point": draw.randrange(instance.point_count)}))
                made += 1
        json.dumps(session.state(), allow_nan=False)
    assert made > 50


@pytest.fixture
def files(tmp_path):
    write_instance(small_session().draft.ground.instance, tmp_path / "small.json")
    write_program(GOOD, tmp_path / "good.xml")
    return tmp_path / "small.json", tmp_path / "good.xml"


def test_closing_the_command_keeps_edits_that_were_not_saved(files, tmp_path):
    (tmp_path / "good.edited-1.xml").write_text("an earlier one")
    with launch("board", *files, "--no-browser", cwd=tmp_path) as process:
        try:
            Client(process.stdout.readline().strip()).act("edit", **LATE)
        finally:
            process.send_signal(signal.SIGINT)
        assert "good.edited-2.xml" in process.communicate()[1]
    assert process.returncode == 0
    assert read_program(tmp_path / "good.edited-2.xml").shifts[0].stops[1].arrival == 360


def test_the_command_says_why_it_cannot_start(files):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("board", *files, "--port", taken.getsockname()[1])
    assert (result.exit_code, "cannot listen on port" in result.stderr) == (2, True)
    assert "--desk is for a morning" in run("board", *files, "--desk", "x.desk").stderr
