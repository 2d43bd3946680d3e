"""Edits on instances that a reader can work out by hand. In `small`, every leg takes 60 minutes."""

import pytest
from planting import planted
from support import GOOD, driver, shift, small, tank

from checker import check
from irpsim import CallInCustomer, InputError, Order, Program
from irpsim.domain.present import Present
from solver.editing import Editor, Slot

ROOMY = {"initial_level": 6_000}  # lasts to the horizon without a drop


def times(edited):
    found = edited.program.shifts[edited.shift]
    return found.start, [stop.arrival for stop in found.stops]


def quantities(edited):
    return [[stop.quantity for stop in each.stops] for each in edited.program.shifts]


def broken(instance, edited):
    return {finding.rule for finding in check(instance, edited.program).violations}


def test_a_new_stop_fills_its_tank_and_the_load_follows():
    instance = small(tank(), tank(**ROOMY))
    edited = Editor(instance, GOOD).add_stop(3, Slot(shift=0, position=2))
    assert times(edited) == (0, [60, 140, 230])
    assert quantities(edited) == [[-6_000, 3_500.25, 4_400]]  # after step 3 the tank would hold 5,600
    assert broken(instance, edited) == set()


def test_the_next_drop_at_the_same_tank_makes_room():
    program = Program(
        [shift((1, 60, -6_000), (3, 140, 1_000)), shift((1, 1260, -1_000), (2, 1340, 7_300), start=1200)]
    )
    instance = small(tank(), tank(**ROOMY))
    edited = Editor(instance, program).add_stop(2, Slot(shift=0, position=2))
    assert quantities(edited) == [[-6_000, 1_000, 5_400], [-6_400, 1_900]]
    assert broken(instance, edited) == set()


def test_removing_a_stop_pulls_the_rest_forward_and_lightens_the_next_load():
    instance = small(tank(**ROOMY), tank(**ROOMY))
    program = Program([shift((2, 60, 1_000), (3, 150, 500), (1, 240, -7_500))])
    edited = Editor(instance, program).remove_stop(0, 0)
    assert (times(edited), quantities(edited)) == ((0, [60, 150]), [[500, -6_500]])


def test_a_shift_goes_with_its_last_stop_and_the_others_are_renumbered():
    program = Program([shift((2, 60, 500)), shift((2, 1060, 500), start=1000)])
    edited = Editor(small(), program).move_stop(0, 0, Slot(shift=1, position=1))
    assert (edited.origins, edited.shift, times(edited)) == ((1,), 0, (1000, [1060, 1090]))


def test_a_driver_waits_for_the_gate():
    instance = small(tank(), tank(**ROOMY, windows=[(300, 600)]))
    edited = Editor(instance, GOOD).add_stop(3, Slot(shift=0, position=2))
    assert (times(edited), broken(instance, edited)) == ((0, [60, 140, 300]), set())


def test_a_stop_that_is_put_into_closed_hours_stays_there():
    instance = small(tank(windows=[(0, 300)]))
    edited = Editor(instance, GOOD).move_stop(0, 1, Slot(shift=0, arrival=350))
    assert (times(edited), broken(instance, edited)) == ((0, [60, 350]), {"SHI04"})


def test_the_start_gives_way_to_an_arrival_but_not_past_the_present():
    instance, program = small(), Program([shift((1, 660, -6_000), (2, 740, 3_000), start=600)])
    assert times(Editor(instance, program).move_stop(0, 1, Slot(shift=0, arrival=700))) == (560, [620, 700])
    edited = Editor(instance, program, Present(590)).move_stop(0, 1, Slot(shift=0, arrival=700))
    assert (times(edited)[1][1], broken(instance, edited)) == (700, {"SHI02"})


def test_the_start_moves_to_keep_the_driver_s_hours():
    instance = small(tank(), tank(**ROOMY), drivers=[driver(windows=[(0, 850)])])
    program = Program([shift((1, 660, -6_000), (2, 740, 3_000), start=600)])
    edited = Editor(instance, program).add_stop(3, Slot(shift=0, position=2))
    assert (times(edited), broken(instance, edited)) == ((525, [585, 665, 755]), set())


@pytest.mark.parametrize(
    ("limits", "arrivals"),
    [
        ({"break_after": 150}, [60, 140, 275]),  # on the third leg
        ({"break_after_duty": 240}, [60, 140, 275]),  # at the third gate, or the stop would end too late
        ({"break_after": 180}, [60, 140, 230]),  # only on the way home
    ],
)
def test_breaks_are_fitted_in(limits, arrivals):
    instance = small(tank(), tank(**ROOMY), drivers=[driver(break_duration=45, **limits)])
    edited = Editor(instance, GOOD).add_stop(3, Slot(shift=0, position=2))
    assert (times(edited), broken(instance, edited)) == ((0, arrivals), set())


@pytest.mark.parametrize(("allowed", "rules"), [(True, set()), (False, {"DRI03", "LAY02"})])
def test_a_layover_is_taken_where_one_is_allowed(allowed, rules):
    instance = small(tank(), tank(**ROOMY, allows_layover=allowed), drivers=[driver(max_driving=150)])
    assert broken(instance, Editor(instance, GOOD).add_stop(3, Slot(shift=0, position=2))) == rules


def test_a_shift_starts_when_it_is_told_to_and_takes_a_trailer_that_its_driver_may_drive():
    instance = small(drivers=[driver(), driver(trailers=[1])])
    edited = Editor(instance, GOOD).move_shift(0, start=500, driver=1)
    assert (times(edited), edited.program.shifts[0].trailer) == ((500, [560, 640]), 1)
    assert broken(instance, Editor(instance, GOOD).move_shift(0, driver=1, trailer=0)) == {"TL03"}


def test_a_new_shift_loads_first_if_its_trailer_is_short():
    instance = small()
    edited = Editor(instance, Program()).add_stop(2, Slot(driver=1, arrival=600))
    assert (times(edited), quantities(edited), edited.origins) == (
        (460, [520, 600]),
        [[-6_000, 6_100]],
        (None,),
    )
    assert broken(instance, edited) == set()


def test_a_quantity_that_is_typed_stays():
    instance = small()
    edited = Editor(instance, GOOD).set_quantity(0, 1, 7_000)
    assert (quantities(edited), broken(instance, edited)) == ([[-6_000, 7_000]], {"DYN01"})


def test_drops_keep_the_grain():
    instance = small(tank(initial_level=5_123.4), round_to=100)
    assert quantities(Editor(instance, Program()).add_stop(2, Slot(driver=0, arrival=600))) == [
        [-6_000, 5_900]
    ]


@pytest.mark.parametrize(("add_up", "drop"), [(False, 1_500), (True, 3_500)])
def test_a_call_in_customer_gets_what_it_ordered(add_up, drop):
    orders = [
        Order(earliest=300, latest=900, quantity=quantity, flexibility=50) for quantity in (2_000, 1_500)
    ]
    instance = small(tank(), CallInCustomer(setup_time=30, orders=orders, orders_add_up=add_up))
    edited = Editor(instance, GOOD).add_stop(3, Slot(shift=0))
    assert {stop.point: stop.quantity for stop in edited.program.shifts[0].stops}[3] == drop
    assert broken(instance, edited) == set()


def test_faults_elsewhere_are_left_for_their_author_to_see():
    faulty = shift((3, 60, 9_000), driver=1, trailer=1)
    unknown = shift((9, 900, 1), start=800, driver=7, trailer=7)
    program = Program([*GOOD.shifts, faulty, unknown])
    editor = Editor(small(tank(), tank()), program)
    assert editor.move_shift(0, start=30).program.shifts[::2] == (faulty, unknown)
    assert editor.remove_stop(2, 0).program.shifts == program.shifts[:2]


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        (lambda editor: editor.remove_shift(0), "shift 0 has begun"),
        (lambda editor: editor.move_shift(1, start=99), "day 1 01:39 is not between day 1 01:40 and"),
        (lambda editor: editor.move_shift(1, driver=5), "there is no driver 5"),
        (lambda editor: editor.remove_stop(1, 3), "shift 1 has no stop 3"),
        (lambda editor: editor.remove_shift(-1), "there is no shift -1"),
        (lambda editor: editor.add_stop(0, Slot(shift=1)), "there is no source or customer 0"),
        (lambda editor: editor.add_stop(2, Slot(driver=0)), "a new shift needs a time"),
    ],
)
def test_what_cannot_be_done_is_refused(edit, cause):
    program = Program([*GOOD.shifts, shift((2, 1060, 500), start=1000)])
    with pytest.raises(InputError, match=cause):
        edit(Editor(small(), program, Present(100)))


@pytest.mark.parametrize("fleet_rules", [False, True])
def test_a_valid_shift_that_is_timed_anew_keeps_the_rules_of_time(fleet_rules):
    """Arriving sooner may leave a tank too little room, so quantities are another matter."""
    for seed in range(25):
        instance, program = planted(seed, fleet_rules=fleet_rules)
        editor = Editor(instance, program)
        for number in range(len(program.shifts)):
            edited = editor.move_stop(number, 0, Slot(shift=number, position=0))
            assert broken(instance, edited) <= {"DYN01", "QS01", "QS02", "SHI06"}, (seed, number)
            assert broken(instance, editor.move_shift(number)) == set(), (seed, number)
