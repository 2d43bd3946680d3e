"""The rules of a real fleet: each on both sides of its boundary, and in cases worked out by hand."""

from dataclasses import replace
from datetime import datetime

import highspy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import driver, shift, small, tank, trailer

from checker import check, stress
from checker.findings import Tally
from checker.rules.hours import breaks_taken
from irpsim import (
    Calendar,
    CallInCustomer,
    InputError,
    Order,
    Program,
    Source,
    read_instance,
    write_instance,
)
from irpsim.simulation.events import Ended, Served, Slept, TookBreak
from irpsim.simulation.uncertainty import Noise, UncertainWorld

DROP = (2, 60, 1_000)  # the stop lasts until 90, and the shift until 150


def full(**changes):
    return tank(initial_level=8_000, **changes)


def fleet(travel=60, customer=None, **hours):
    return small(customer or full(), travel=travel, drivers=[driver(**hours)])


def with_breaks(travel, customer=None, **hours):
    return fleet(travel, customer, **{"break_after": 270, "break_duration": 45, "max_driving": 2_000} | hours)


def broken(instance, *shifts, **present):
    return {finding.rule for finding in check(instance, Program(shifts), **present).violations}


def story(instance, *shifts):
    """The breaks and layovers as (from, until), and the end."""
    verdict = check(instance, Program(shifts))
    assert verdict.violations == ()
    rests = [event for event in verdict.replay.stories[0] if isinstance(event, TookBreak | Slept)]
    return [(rest.time, rest.until) for rest in rests], verdict.replay.of(Ended)[0].time


def test_a_break_while_waiting_for_a_gate():
    instance = with_breaks(200, full(windows=[(245, 400)]))
    assert story(instance, shift((2, 245, 1_000))) == ([(200, 245)], 475)
    (pause,) = check(instance, Program([shift((2, 245, 1_000))])).replay.of(TookBreak)
    assert (pause.at_gate, pause.due) == (True, 270)
    # A minute less is no break, so one falls due on the way home.
    assert story(instance, shift((2, 245, 1_000), start=1)) == ([(345, 390)], 520)


def test_two_breaks_on_one_leg():
    instance = with_breaks(600)
    rests, end = story(instance, shift((2, 690, 1_000)))
    assert (rests, end) == ([(270, 315), (585, 630), (930, 975), (1_245, 1_290)], 1_410)
    (finding,) = check(instance, Program([shift((2, 689, 1_000))])).violations
    assert (finding.rule, finding.actual, finding.limit) == ("BREAK", 330, 270)
    assert "due by day 1 09:45, on the way to point 2" in finding.message


def test_a_break_that_comes_too_late_says_when_it_was_due():
    (pause, *_) = check(with_breaks(300), Program([shift((2, 300, 1_000))])).replay.of(TookBreak)
    assert (pause.time, pause.due) == (330, 270)


def test_a_break_on_the_way_home_is_paid():
    assert story(with_breaks(135), shift((2, 135, 1_000))) == ([], 300)
    assert story(with_breaks(136), shift((2, 136, 1_000))) == ([(300, 345)], 347)
    assert check(with_breaks(136), Program([shift((2, 136, 1_000))])).time_cost == 347 * 0.5


def test_breaks_beside_a_layover():
    instance = with_breaks(700, full(allows_layover=True), max_driving=500, layover_duration=400)
    instance = replace(instance, travel_times=[[0, 1, 700], [1, 0, 1], [100, 1, 0]])
    assert story(instance, shift((2, 1_145, 1_000))) == ([(270, 315), (545, 945), (1_245, 1_290)], 1_320)
    assert broken(instance, shift((2, 1_144, 1_000))) == {"BREAK"}


def test_a_layover_is_a_break():
    instance = with_breaks(200, full(allows_layover=True), max_driving=270)
    assert story(instance, shift((2, 200, 1_000))) == ([(300, 700)], 830)


@pytest.mark.parametrize(("most", "rules"), [(270, set()), (269, {"BREAK"})])
def test_the_limit_on_driving(most, rules):
    assert broken(with_breaks(270, break_after=most), shift((2, 270, 1_000))) == rules


@pytest.mark.parametrize(("arrival", "rules"), [(70, set()), (71, {"BREAK"}), (104, {"BREAK"}), (105, set())])
def test_a_short_wait_and_the_stop_are_duty_and_no_break(arrival, rules):
    assert broken(fleet(break_after_duty=100, break_duration=45), shift((2, arrival, 1_000))) == rules


def test_a_long_stop_is_no_break():
    assert story(with_breaks(200, full(setup_time=60)), shift((2, 200, 1_000))) == ([(330, 375)], 505)


def test_the_count_that_runs_out_first_sets_the_break():
    instance = with_breaks(200, full(setup_time=120), break_after_duty=360)
    assert story(instance, shift((2, 200, 1_000))) == ([(360, 405)], 565)


@given(st.integers(1, 700), st.integers(0, 4), st.integers(0, 44))
def test_the_count_on_arrival_is_the_travel_less_the_limit_for_each_break(travel, breaks, rest):
    verdict = check(with_breaks(travel), Program([shift((2, travel + 45 * breaks + rest, 1_000))]))
    assert verdict.valid == (travel - breaks * 270 <= 270)


@pytest.mark.parametrize(("most", "rules"), [(150, set()), (149, {"SPREAD"})])
def test_the_length_of_a_shift(most, rules):
    assert broken(fleet(max_shift=most), shift(DROP)) == rules


@pytest.mark.parametrize(("most", "count"), [(530, 0), (529, 1), (100, 1), (99, 2)])
def test_each_side_of_a_layover_counts_alone(most, count):
    instance = fleet(300, full(allows_layover=True), max_shift=most)
    assert len(check(instance, Program([shift((2, 300, 1_000))])).violations) == count


def later(start):
    return shift((2, start + 60, 100), start=start)


@pytest.mark.parametrize(("most", "rules"), [(300, set()), (299, {"WEEK"})])
def test_a_week_that_is_partly_history(most, rules):
    wednesday = replace(fleet(max_week=most), calendar=Calendar(datetime(2027, 1, 6)))
    last_sunday, monday = later(-2 * 1_440 - 1), later(-2 * 1_440)
    assert broken(wednesday, last_sunday, later(100)) == set()
    assert broken(wednesday, monday, later(100)) == rules
    assert broken(wednesday, later(100), later(1_500), now=1_440) == rules


def test_a_shift_belongs_to_the_week_of_its_start_on_the_wall_clock():
    """The clocks go forward on that Sunday, so Monday begins at minute 1,380."""
    sunday = replace(fleet(max_week=150), calendar=Calendar(datetime(2027, 3, 28), "Europe/Paris"))
    assert broken(sunday, later(0), later(1_380)) == set()
    assert broken(sunday, later(0), later(1_379)) == {"WEEK"}
    assert sunday != replace(sunday, calendar=Calendar(datetime(2027, 3, 26)))


def test_a_layover_is_not_part_of_the_week():
    for most, rules in ((630, set()), (629, {"WEEK"})):
        assert broken(fleet(300, full(allows_layover=True), max_week=most), shift((2, 300, 1_000))) == rules


LOADING = shift((1, 160, -6_000), (2, 240, 1_000), start=100)  # stops until 180 and 270, and is back at 330
DOWN = {
    "driver": (lambda spans: small(full(), drivers=[driver(downtime=spans)]), 100, 330),
    "trailer": (lambda spans: small(full(), trailers=[trailer(downtime=spans)]), 100, 330),
    "source": (lambda spans: small(full(), sources=[Source(setup_time=20, downtime=spans)]), 160, 180),
    "customer": (lambda spans: small(full(downtime=spans)), 240, 270),
}


@pytest.mark.parametrize("who", DOWN)
def test_downtime_may_be_touched_but_not_entered(who):
    make, first, last = DOWN[who]
    assert broken(make([(0, first), (last, 900)]), LOADING) == set()
    for span in ((0, first + 1), (last - 1, 900), (first + 5, first + 6), (0, 900)):
        assert broken(make([span]), LOADING) == {"DOWN"}


def test_downtime_binds_only_the_rest_of_a_shift_under_way():
    instance = DOWN["driver"][0]([(0, 200)])
    assert (broken(instance, LOADING, now=200), broken(instance, LOADING, now=199)) == (set(), {"DOWN"})


@pytest.mark.parametrize(
    ("span", "rules"), [((160, 180), set()), ((161, 900), {"SHI04"}), ((0, 179), {"SHI04"})]
)
def test_a_source_has_hours(span, rules):
    assert broken(small(full(), sources=[Source(setup_time=20, windows=[span])]), LOADING) == rules


def test_a_trailer_stops_only_where_its_product_is():
    plant = Source(setup_time=20, products=["LOX", "LIN"])
    instance = small(
        full(products="LOX"), sources=[plant], trailers=[trailer(product="LOX"), trailer(product="LIN")]
    )
    assert broken(instance, LOADING) == set()
    (finding,) = check(instance, Program([replace(LOADING, trailer=1)])).violations
    assert (finding.rule, finding.point) == ("SHI05", 2)
    assert "it carries LIN, and the site has LOX" in finding.message


def ordering(*orders, add_up=True):
    customer = CallInCustomer(setup_time=0, orders=orders, orders_add_up=add_up)
    return small(
        customer, trailers=[trailer(initial_quantity=8_000)], drivers=[driver(layover_duration=None)]
    )


def test_overlapping_orders_add_up():
    orders = Order(earliest=0, latest=300, quantity=2_000), Order(earliest=100, latest=500, quantity=1_500)
    assert broken(ordering(*orders), shift((2, 200, 3_500))) == set()
    assert broken(ordering(*orders), shift((2, 200, 2_500), (2, 400, 1_000))) == set()
    for quantity in (2_000, 3_499.99, 3_500.01):
        assert broken(ordering(*orders), shift((2, 200, quantity))) == {"QS01"}
    assert broken(ordering(*orders), shift((2, 200, 1_999), (2, 400, 1_501))) == {"QS01"}
    assert broken(ordering(*orders, add_up=False), shift((2, 200, 3_500))) == {"QS01"}


def can_be_divided(orders, drops):
    lp = highspy.Highs()
    lp.silent()
    shares = {
        (order, drop): lp.addVariable(0, highspy.kHighsInf if o.earliest <= minute <= o.latest else 0)
        for order, o in enumerate(orders)
        for drop, (minute, _) in enumerate(drops)
    }
    for drop, (_, quantity) in enumerate(drops):
        lp.addConstr(sum(shares[order, drop] for order in range(len(orders))) == quantity)
    for order, o in enumerate(orders):
        if o.latest <= 2_880:
            lp.addConstr(
                o.least_quantity <= sum(shares[order, drop] for drop in range(len(drops))) <= o.quantity
            )
    lp.run()
    return lp.getModelStatus() == highspy.HighsModelStatus.kOptimal


@settings(max_examples=200)
@given(st.integers(0, 10**6))
def test_orders_are_met_exactly_if_some_division_meets_them(seed):
    random = np.random.default_rng(seed)
    orders, drops = [], []
    for _ in range(random.integers(2, 5)):
        first, last = sorted(random.choice([100, 200, 300, 400], 2).tolist())
        quantity = 100 * int(random.integers(1, 6))
        drops.append(
            (int(random.integers(first, last + 1)), quantity + int(random.choice([0, 0, 0, -50, 50])))
        )
        last = 3_000 if random.random() < 0.1 else last
        orders.append(
            Order(earliest=first, latest=last, quantity=quantity, flexibility=random.choice([50, 100]))
        )
    rules = broken(ordering(*orders), shift(*((2, *drop) for drop in sorted(drops))))
    assert (rules == set()) == can_be_divided(orders, drops)


def noisy(instance, program, runs=40):
    world = UncertainWorld(instance, program, Noise(0, 0.4))
    return [world.replay(np.random.default_rng(run)) for run in range(runs)]


def test_a_late_driver_still_takes_every_break():
    instance = with_breaks(120, full(setup_time=60), break_after_duty=330, trailers=[0])
    program = Program([shift((1, 120, -6_000), (2, 260, 1_000))])
    runs = noisy(instance, program)
    assert len({len(run.of(TookBreak)) for run in runs}) > 1
    for run in runs:
        breaks_taken.observe(run, tally := Tally(breaks_taken, run))
        assert (tally.findings, tally.checked > 0) == ([], True)


def test_a_late_driver_keeps_out_of_a_closed_source_and_of_downtime():
    plant = Source(setup_time=20, windows=[(0, 185), (230, 900)])
    instance = small(full(downtime=[(275, 330)]), sources=[plant])
    stays = [stop for run in noisy(instance, Program([LOADING])) for stop in run.of(Served)]
    assert {230, 330} <= {stop.time for stop in stays}
    assert not [s for s in stays if s.point == 1 and s.until > 185 and s.time < 230]
    assert not [s for s in stays if s.point == 2 and s.until > 275 and s.time < 330]


def test_under_noise_no_shift_leaves_during_downtime():
    instance = small(
        full(), drivers=[driver(downtime=[(50, 120)])], trailers=[trailer(downtime=[(110, 140)])]
    )
    assert {run.of(Ended)[0].start for run in noisy(instance, Program([LOADING]), runs=3)} == {140}


@pytest.mark.parametrize("hours", [{"max_shift": 150}, {"max_week": 150}, {"downtime": [(150, 900)]}])
def test_stress_counts_overruns_of_the_new_limits(hours):
    def overruns(noise):
        result = stress(fleet(**hours), Program([shift(DROP)]), runs=40, demand_noise=0, travel_noise=noise)
        return result.estimates()["overrun_probability"].value

    assert (overruns(0), 0.2 < overruns(0.2) < 0.9) == (0, True)


EVERYTHING = small(
    full(products="LOX", downtime=[(5, 9)]),
    CallInCustomer(setup_time=0, orders_add_up=True),
    sources=[Source(setup_time=20, windows=[(0, 99)], products=["LOX", "LIN"])],
    trailers=[trailer(product="LOX", downtime=[(1, 2)])],
    drivers=[
        driver(
            break_duration=45,
            break_after=270,
            break_after_duty=360,
            max_shift=780,
            max_week=3_600,
            downtime=[(3, 4)],
        )
    ],
    quantity_unit="l",
    kg_per_litre=1.141,
)


def test_json_holds_every_rule_under_a_version_of_its_own(tmp_path):
    write_instance(EVERYTHING, tmp_path / "fleet.json")
    read = read_instance(tmp_path / "fleet.json")
    assert (read, read.quantity_unit, read.kg_per_litre, read.file_warnings) == (EVERYTHING, "l", 1.141, ())
    assert (read.drivers, read.trailers, read.sources) == (
        EVERYTHING.drivers,
        EVERYTHING.trailers,
        EVERYTHING.sources,
    )
    write_instance(small(), tmp_path / "plain.json")
    assert '"version": 2' in (tmp_path / "fleet.json").read_text()
    assert '"version": 1' in (tmp_path / "plain.json").read_text()


def test_a_file_of_version_1_keeps_its_own_keys(tmp_path):
    write_instance(small(), path := tmp_path / "plain.json")
    path.write_text(path.read_text().replace('"distance_cost"', '"downtime": "Fridays", "distance_cost"'))
    with pytest.warns(UserWarning, match="'downtime' is ignored"):
        assert read_instance(path) == small()


def test_xml_says_what_it_cannot_hold(tmp_path):
    with pytest.raises(InputError, match=r"XML has no place for max_week; write JSON"):
        write_instance(fleet(max_week=3_600), tmp_path / "fleet.xml")
    assert not (tmp_path / "fleet.xml").exists()


def test_findings_are_in_the_user_s_unit():
    verdict = check(small(full(), quantity_unit="us_gal"), Program([shift((2, 60, 2_000.5))]))
    assert "below empty by 0.5 US gal" in verdict.violations[0].message
    assert "less than 1 US gal" in verdict.hints[0]
