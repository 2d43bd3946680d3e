from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
from support import GOOD, shift, small, tank

from irpsim import InputError, Program, Stop, replay
from irpsim.simulation.events import DoubleBooked, Ended, ShiftEvent


def story(instance, program):
    events = replay(instance, program).events
    return [
        (type(event).__name__, event.time, event.until) for event in events if isinstance(event, ShiftEvent)
    ]


def test_a_shift_drives_waits_sleeps_and_unloads():
    assert story(
        small(tank(allows_layover=True), travel=300), Program([shift((2, 320, 1_000), start=10)])
    ) == [
        ("Started", 10, 10),
        ("Drove", 10, 310),
        ("Waited", 310, 320),
        ("Arrived", 320, 320),
        ("Served", 320, 350),
        ("Drove", 350, 550),
        ("Slept", 550, 950),
        ("Drove", 950, 1050),
        ("Arrived", 1050, 1050),
        ("Ended", 1050, 1050),
    ]


def test_levels_of_tanks_and_trailers():
    run = replay(small(), GOOD)
    assert run.levels[:5, 0].tolist() == [5_000, 4_900, 4_800, 8_200.25, 8_100.25]
    assert run.trailer_loads(0) == [(0, 2_000), (60, 8_000), (140, 4_499.75)]


def test_a_double_booked_trailer_is_recorded_and_both_shifts_finish():
    run = replay(small(), Program([shift((2, 60, 500)), shift((2, 70, 500), start=10, driver=1)]))
    assert [(event.shift, event.what) for event in run.of(DoubleBooked)] == [(1, "trailer")]
    assert len(run.of(Ended)) == 2
    assert run.drops[-1].load == 1_000


def test_a_trailer_can_be_taken_in_the_minute_that_it_returns():
    run = replay(small(), Program([shift((2, 210, 500), start=150, driver=1), shift((2, 60, 500))]))
    assert run.of(DoubleBooked) == []


def test_a_drop_dated_before_its_shift_counts_when_it_is_dated():
    run = replay(small(), Program([shift((2, 59, 1_000), start=600)]))
    assert run.levels[1, 0] == 5_900


def test_instances_and_programs_are_immutable():
    instance = small()
    with pytest.raises(FrozenInstanceError):
        instance.unit = 30
    for array in (instance.travel_times, instance.customers[0].forecast):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1
    assert hash(GOOD) == hash(Program(list(GOOD.shifts)))
    assert instance == small() != small(tank(capacity=9_999))
    assert replace(instance, name="other") == instance


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Stop(2, 60.5, 1), "arrival: 60.5 is not a whole number"),
        (lambda: Stop(2, 60, float("nan")), "quantity: nan"),
        (lambda: tank(capacity=-1), "capacity: -1"),
        (lambda: small(tank(forecast=np.ones(47))), "customer 2 has 47 values for 48 steps"),
        (lambda: small(distances=[[0, 1], [1, 0]]), "distances: has shape"),
        (lambda: small(travel=0.5), "not a whole number"),
    ],
)
def test_types_refuse_nonsense(build, message):
    with pytest.raises(InputError, match=message):
        build()
