import math
import os
from statistics import NormalDist

import numpy as np
import polars as pl
import pytest
from support import GOOD, MICRO, cases, driver, run_json, shift, small, tank

from checker import check, stress
from checker.risks.estimates import probability
from checker.risks.experiment import Experiment
from irpsim import CallInCustomer, Order, Program, write_instance, write_program
from irpsim.errors import WorkerLost
from irpsim.simulation.events import Skipped, Started
from irpsim.simulation.uncertainty import Noise, UncertainWorld
from irpsim.system.processes import pool_size


def assert_zero_noise_reproduces_the_checker(path):
    compared = 0
    for row, instance, program in cases(path):
        if row["valid"] == "true" and (verdict := check(instance, program, strict=True)).valid:
            result = stress(instance, program, runs=1, demand_noise=0, travel_noise=0)
            levels = result.levels(list(instance.tanks))[0]
            np.testing.assert_allclose(
                levels, verdict.replay.levels, rtol=0, atol=1e-6, err_msg=row["solution"]
            )
            assert result.outcomes["total_cost"][0] == verdict.total_cost, row["solution"]
            risks = result.estimates()
            assert not any(risks[name].value for name in risks if name != "logistic_ratio"), row["solution"]
            compared += 1
    return compared


def test_zero_noise_on_the_micro_set():
    assert assert_zero_noise_reproduces_the_checker(MICRO) > 50


@pytest.mark.slow
def test_zero_noise_on_official_instances(official_data):
    sets = (official_data / f"conformance-{name}.zip" for name in ("published", "mutants"))
    assert sum(map(assert_zero_noise_reproduces_the_checker, sets)) > 20


def test_one_tank_matches_its_analytic_runout_probability():
    # Two days of 2,400 kg. The bias acts on both and the noise on each, with half the variance each.
    deviation = 0.2 / math.sqrt(2) * math.hypot(4_800, 2_400, 2_400)
    expected = 1 - NormalDist(4_800, deviation).cdf(5_400)
    result = stress(small(tank(initial_level=6_400)), Program(), runs=4_000, demand_noise=0.2)
    estimate = result.estimates()["runout_probability"]
    assert estimate.low < expected < estimate.high
    assert estimate.high - estimate.low < 0.03


def test_results_depend_on_the_seed_but_not_on_the_workers():
    one, two, other = (
        stress(small(), GOOD, runs=100, seed=seed, workers=workers).as_dict()
        for seed, workers in ((1, 1), (1, 2), (2, 1))
    )
    assert one == two
    assert one["logistic_ratio"] != other["logistic_ratio"]


def without_noise(instance, *shifts):
    return UncertainWorld(instance, Program(shifts), Noise(0, 0)).replay(np.random.default_rng(0))


def test_a_delay_carries_into_the_next_shift_of_the_driver_and_of_the_trailer():
    late = shift((2, 10, 500))  # cannot arrive before 60, and so ends at 150
    run = without_noise(
        small(), late, shift((2, 160, 500), start=100, driver=1), shift((2, 760, 500), start=700, trailer=1)
    )
    assert [event.time for event in run.of(Started)] == [0, 150, 750]


def test_a_driver_waits_for_a_closed_customer_or_drives_on():
    assert without_noise(small(tank(windows=[(300, 400)])), shift((2, 60, 500))).drops[0].time == 300
    run = without_noise(small(tank(windows=[(301, 400)])), shift((2, 60, 500)))
    assert (len(run.of(Skipped)), run.delivered) == (1, 0)


def test_a_drop_is_limited_by_the_room_and_by_the_load():
    assert without_noise(small(tank(initial_level=9_500)), shift((2, 60, 2_000))).delivered == 700
    assert without_noise(small(), shift((2, 60, 3_000))).delivered == 2_000


def test_a_dry_tank_loses_its_demand():
    instance = small(tank(initial_level=250, safety_level=0))
    result = stress(
        instance, Program([shift((2, 600, 2_000), start=540)]), runs=1, demand_noise=0, travel_noise=0
    )
    assert result.outcomes["hours_dry"].tolist() == [[8 + 18]]


def test_missed_orders_and_overruns_are_counted():
    ordering = CallInCustomer(setup_time=0, orders=[Order(earliest=0, latest=60, quantity=500)])
    instance = small(ordering, drivers=[driver(max_driving=120)])
    risks = stress(instance, Program([shift((2, 60, 500))]), runs=200, travel_noise=0.2).estimates()
    assert 0.3 < risks["missed_order_probability"].value < 0.6
    assert 0.3 < risks["overrun_probability"].value < 0.6


def test_wilson_interval():
    assert probability(np.arange(100) < 10) == pytest.approx((0.1, 0.0552, 0.1744), abs=1e-4)


def test_command_writes_tables_and_a_page(tmp_path):
    write_instance(small(), tmp_path / "i.json")
    write_program(Program([shift((2, 60, 800))]), tmp_path / "p.xml")
    status, data = run_json(
        "stress", tmp_path / "i.json", tmp_path / "p.xml", "--runs", 40, "-o", tmp_path / "out"
    )
    runs = pl.read_parquet(tmp_path / "out" / "runs.parquet")
    assert (status, data["runs"], runs.height) == (0, 40, 40)
    assert 0 < data["runout_probability"] == (runs["hours_below_safety"] > 0).mean() < 1
    assert (tmp_path / "out" / "index.html").exists()


def test_a_killed_worker_is_a_message():
    class Dying:
        def __reduce__(self):
            return os._exit, (1,)  # ends the worker that unpacks it

    with pytest.raises(WorkerLost, match="was killed"):
        Experiment(small(), GOOD, Noise(0, 0), 1).observe(Dying(), runs=100, workers=2)


def test_windows_gets_no_more_processes_than_it_can_wait_for(monkeypatch):
    monkeypatch.setattr("sys.platform", "win32")
    assert (pool_size(2), pool_size(128)) == (2, 61)


def test_a_result_has_a_short_summary():
    summary = repr(stress(small(), Program(), runs=2))
    assert summary == "<StressResult of program on instance: 2 runs, 100.0% with a run-out>"
