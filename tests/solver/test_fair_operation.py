"""Ways of working differ only in how they plan, and a folder never mixes what does not belong together."""

import json
import shutil
import subprocess
import sys
import threading
from functools import partial

import numpy as np
import pytest
from operating import CALM, keep
from support import GOOD, ROOT, driver, shift, small, tank

from checker import check, stress
from instances import load
from irpsim import InputError, Program
from solver import SearchPlanner, operate, reorder_point
from solver.operation.ways import identity

RELEASE_2 = next((ROOT / "tests").rglob("operation.json")).parent


@pytest.mark.parametrize("top_up", [True, False])
def test_a_planner_that_changes_nothing_fares_exactly_like_the_single_plan(top_up):
    plan = Program([shift((1, 60, -6_000), (2, 140, 1_000)), shift((2, 1_600, 2_500), start=1_540)])
    result = operate(small(), keep, start=plan, runs=4, demand_noise=0.3, travel_noise=0.4, top_up=top_up)
    assert len(set(result.outcomes("static")["total_cost"])) == 4
    assert (result.estimates("static")["delivered"].value > 3_500) == top_up
    assert set(result.differences().values()) == {(0, 0, 0)}


def test_the_single_plan_s_mishaps_go_by_its_own_order_of_shifts():
    late, early = shift((2, 1_600, 500), start=1_540, driver=1), shift((2, 60, 500))
    instance = small(drivers=[driver(), driver(windows=[(0, 1_690)])])
    found = operate(instance, keep, start=Program([late, early]), runs=8, travel_noise=1).as_dict()["static"]
    assert [(risk["shift"], risk["driver"]) for risk in found["shifts"] if risk["overrun_probability"]] == [
        (0, 1)
    ]


@pytest.mark.parametrize("as_planner", [False, True])
def test_the_single_plan_has_the_planner_s_margin_and_buffer(as_planner, kernel):
    def single_plan(**wishes):
        instance = small(tank(initial_level=6_400), drivers=[driver(windows=[(0, 400), (1_440, 1_595)])])
        options = {"iterations": 2_000, **wishes}
        options = {"planner": SearchPlanner(**options)} if as_planner else options
        return check(instance, operate(instance, **CALM, **options).plan).replay

    assert not single_plan().drops
    (drop,) = single_plan(margin=12, buffer=60).drops
    assert drop.time < 400  # the second day has no hour to spare


def test_means_have_student_s_intervals_in_stress_too():
    result = stress(small(), GOOD, runs=4)
    ratios, found = result.outcomes["logistic_ratio"], result.estimates()["logistic_ratio"]
    assert found.high - found.value == pytest.approx(3.182 * np.std(ratios, ddof=1) / 2)
    assert found.high > found.value


def first_shifts(situation, count, log=()):
    return Program(situation.last_plan.shifts[:count])


def closure(count):
    return lambda situation: first_shifts(situation, count)


class Configured:
    def __init__(self, count):
        self.count, self.log = count, []

    def __call__(self, situation):
        self.log.append(situation.now)
        return first_shifts(situation, self.count)

    def plan(self, situation):
        return self(situation)


def from_a_cell(count):
    cell = {"first_shifts": first_shifts}
    exec(f"def mine(situation):\n    return first_shifts(situation, {count})", cell)
    return cell["mine"]


def with_a_global(count):
    cell = {"first_shifts": first_shifts, "COUNT": count}
    exec("def mine(situation):\n    return first_shifts(situation, COUNT)", cell)
    return cell["mine"]


@pytest.mark.parametrize(
    "make",
    [
        lambda count: partial(first_shifts, count=count),
        lambda count: partial(first_shifts, count=1, log={"counts": [count]}),
        lambda count: partial(closure(count)),
        lambda count: Configured(count).plan,
        closure,
        Configured,
        from_a_cell,
        with_a_global,
    ],
)
def test_a_folder_resumes_only_with_the_same_planner(make, tmp_path):
    resume, notices = partial(operate, small(), start=GOOD, folder=tmp_path, **CALM), []
    resume(planner := make(1))
    resume(planner)
    resume(make(1), on_notice=notices.append)
    assert notices == ["resuming: 2 of 2 runs are done"]
    with pytest.raises(InputError, match="results are not mixed"):
        resume(make(0))


def test_a_planner_is_known_again_in_another_process():
    code = (
        "import functools, solver.operation.ways as w; p = functools.partial(w.name_of, {'a', 'b'}, object())"
    )
    told = [
        subprocess.check_output([sys.executable, "-c", f"{code}; print(w.identity('p', p))"])
        for _ in range(2)
    ]
    assert told[0] == told[1]
    assert len(identity("rule", reorder_point)) == 1  # our own change with the release, as a notice tells


def test_a_planner_that_workers_cannot_import_runs_on_them():
    found = [operate(small(), from_a_cell(1), start=GOOD, runs=2, workers=n).as_dict() for n in (1, 2)]
    assert found[0] == found[1]
    assert (found[1]["delivered"] > 0, found[1]["bad_answers"]) == (True, [])


def test_a_planner_that_cannot_travel_is_told_what_to_do():
    planner = partial(first_shifts, count=1, log=threading.Lock())
    with pytest.raises(InputError, match=r"cannot go to other processes .*use one worker"):
        operate(small(), planner, start=GOOD, runs=2, workers=2)


def test_unfair_runs_of_the_single_plan_are_set_aside_and_done_anew(tmp_path, kernel):
    folder, notices = shutil.copytree(RELEASE_2, tmp_path / "old"), []
    resume = partial(operate, load("tiny"), iterations=5_000, runs=2, on_notice=notices.append)
    resumed = resume(folder=folder)
    assert resumed.estimates("static") == resume(on_notice=len).estimates("static")
    assert resumed.records["ils"][1] == json.loads((RELEASE_2 / "runs" / "ils-1.json").read_text())
    for name in ("runs/static-0.json", "runs/static-1.json", "programs/single-plan.xml"):
        assert (folder / "superseded" / name.split("/")[1]).read_bytes() == (RELEASE_2 / name).read_bytes()
    resume(folder=folder)
    assert sum("static is done anew" in notice for notice in notices) == 1
    assert sum("2 runs of ils in this folder came from an earlier" in notice for notice in notices) == 2
