"""Each rule on a case worked out by hand: what is found, where, when and by how much."""

import re
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import GOOD, GOOD_COST, driver, shift, small, tank

from checker import check
from checker.rules import RULES
from irpsim import CallInCustomer, Order, Program

DROP = (2, 60, 1_000)
FAR = small(tank(allows_layover=True), travel=300)
ORDERING = small(
    tank(initial_level=9_000),
    CallInCustomer(setup_time=10, orders=[Order(earliest=100, latest=200, quantity=1_000, flexibility=80)]),
)

# rule: instance, shifts, and the finding's (time, shift, point, actual, limit)
BREACHES = {
    "REF": (small(), [shift(DROP, (9, 200, 0))], (200, 0, 9, None, None)),
    "SHI02": (small(), [shift((2, 45, 1_000))], (45, 0, 2, 45, 60)),
    "SHI04": (small(tank(windows=[(0, 80)])), [shift(DROP)], (60, 0, 2, 90, 80)),
    "SHI05": (small(tank(allowed_trailers=[1])), [shift(DROP)], (60, 0, 2, None, None)),
    "SHI06": (small(), [shift((2, 60, 2_500))], (60, 0, 2, -500, 0)),
    "SHI11": (small(tank(min_drop=None)), [shift(DROP, (2, 200, 9), (2, 230, -5))], (230, 0, 2, -5, 0)),
    "SHI16": (small(tank(min_drop=1_200)), [shift(DROP)], (60, 0, 2, 1_000, 1_200)),
    "LAY02": (small(), [shift((2, 460, 1_000))], (60, 0, 2, None, None)),
    "LAY03": (FAR, [shift((2, 700, 1_000), (1, 1_430, -7_000))], (1_030, 0, 1, 2, 1)),
    "DRI01": (small(), [shift(DROP), shift((2, 809, 100), start=749, trailer=1)], (749, 1, 0, 599, 600)),
    "DRI03": (
        small(drivers=[driver(max_driving=119, layover_duration=None)]),
        [shift(DROP)],
        (150, 0, 0, 120, 119),
    ),
    "DRI08": (small(drivers=[driver(windows=[(0, 149)])]), [shift(DROP)], (150, 0, 0, 150, 149)),
    "TL01": (small(), [shift(DROP), shift((2, 209, 100), start=149, driver=1)], (149, 1, 0, 149, 150)),
    "TL03": (small(drivers=[driver(trailers=[1])]), [shift(DROP)], (0, 0, 0, None, None)),
    "DYN01": (small(tank(initial_level=9_450)), [shift(DROP)], (60, None, 2, 10_250, 10_000)),
    "QS01": (ORDERING, [shift((3, 100, 700))], (200, None, 3, 700, 800)),
    "QS02": (small(), [], (2_400, None, 2, 200, 1_000)),
    "QS03": (ORDERING, [shift((3, 200, 800), (3, 210, 1))], (210, 0, 3, 210, 200)),
    "BREAK": (
        small(drivers=[driver(break_after=119, break_duration=45)]),
        [shift(DROP, (1, 150, -7_000))],
        (170, 0, 0, 120, 119),
    ),
    "SPREAD": (small(drivers=[driver(max_shift=149)]), [shift(DROP)], (150, 0, 0, 150, 149)),
    "WEEK": (small(drivers=[driver(max_week=149)]), [shift(DROP)], (150, 0, 0, 150, 149)),
    "DOWN": (small(tank(downtime=[(89, 200)])), [shift(DROP)], (60, 0, 2, 90, 89)),
    "OVERLAP": (small(), [shift(DROP), shift((2, 89, 100), driver=1, trailer=1)], (89, 1, 2, 89, 90)),
    "FULL": (small(), [shift(DROP, (1, 150, -6_000))], (150, 0, 1, 7_000, 8_000)),
    "BASE": (small(), [shift(DROP, (0, 150, 0))], (150, 0, 0, None, None)),
    "DRIVE": (
        replace(FAR, travel_times=[[0, 1, 300], [1, 0, 1], [750, 1, 0]]),
        [shift((2, 300, 1_000))],
        (1_480, 0, 0, 550, 500),
    ),
}


@pytest.mark.parametrize("rule", RULES, ids=lambda rule: rule.code)
def test_finding_says_where_when_and_how_much(rule):
    instance, shifts, expected = BREACHES[rule.code]
    (finding,) = check(instance, Program(shifts), strict=True).violations
    assert finding.rule == rule.code
    assert (finding.time, finding.shift, finding.point, finding.actual, finding.limit) == expected


@pytest.mark.parametrize("code", [rule.code for rule in RULES if rule.strict])
def test_strict_rules_only_warn_by_default(code):
    verdict = check(BREACHES[code][0], Program(BREACHES[code][1]))
    assert verdict.valid
    assert [warning.rule for warning in verdict.warnings] == [code]


def test_cost_split():
    verdict = check(FAR, Program([shift((2, 300, 1_000))]))
    assert (verdict.distance_cost, verdict.time_cost, verdict.layover_cost) == (200, 315, 70)
    assert verdict.logistic_ratio == 0.585
    assert check(small(), GOOD).total_cost == GOOD_COST


def test_each_spell_of_bad_hours_is_one_finding():
    verdict = check(small(tank(initial_level=1_250)), Program([shift((2, 600, 2_000), start=540)]))
    assert [finding.message for finding in verdict.violations if finding.rule == "QS02"] == [
        "customer 2 is below its safety level from day 1 02:00 to day 1 10:00 "
        "(lowest 250 kg, 750 kg past the limit of 1,000 kg)",
        "customer 2 is below its safety level from day 1 22:00 to day 3 00:00 "
        "(lowest -1,550 kg, 2,550 kg past the limit of 1,000 kg)",
    ]


def test_overlap_behind_a_second_stop_of_the_same_shift():
    shifts = [shift(DROP), shift((2, 70, 100), (2, 75, 100), driver=1, trailer=1)]
    assert [w.time for w in check(small(), Program(shifts)).warnings if w.rule == "OVERLAP"][:1] == [70]


def test_misordered_shifts_are_judged_in_time_order_with_a_warning():
    verdict = check(small(), Program([shift((2, 1_060, 100), start=1_000), shift(DROP)]))
    assert verdict.valid
    assert [(warning.rule, warning.shift) for warning in verdict.warnings] == [("FILE", 1)]


minutes = st.integers(-500, 3_500) | st.sampled_from([-(2**31) + 1, 2**31 - 1])
stops = st.tuples(st.integers(-1, 4), minutes, st.floats(-1e15, 1e15))
shifts = st.builds(
    lambda stops, **crew: shift(*stops, **crew),
    st.lists(stops, max_size=5),
    start=minutes,
    driver=st.integers(-1, 2),
    trailer=st.integers(-1, 2),
)


@given(st.lists(shifts, max_size=5))
def test_any_program_gets_a_verdict_and_a_story(shifts):
    verdict = check(ORDERING, Program(shifts))
    assert verdict.valid == (not verdict.violations)
    assert all(str(event) for event in verdict.replay.events)


@pytest.mark.parametrize(
    ("instance", "shifts", "rules"),
    [
        (
            small(
                tank(
                    min_drop=None,
                    capacity=1_500,
                    initial_level=1_500,
                    safety_level=0,
                    forecast=[0, 1_800] + [0] * 46,
                )
            ),
            [shift((2, 60, 1_600))],
            {"SHI16"},
        ),
        (small(), [shift(DROP), shift((1, 2_940, -7_000), start=2_880)], {"REF", "DRI08"}),
        (small(tank(allows_layover=True), drivers=[driver(layover_duration=0)]), [shift(DROP)], {"LAY03"}),
    ],
    ids=["a drop larger than a tank without a minimum", "a start at the end", "layovers of no length"],
)
def test_odd_cases(instance, shifts, rules):
    assert {finding.rule for finding in check(instance, Program(shifts)).violations} == rules


@pytest.mark.parametrize("code", BREACHES)
def test_no_two_numbers_stand_side_by_side(code):
    (finding,) = check(BREACHES[code][0], Program(BREACHES[code][1]), strict=True).violations
    assert not re.search(r"\d('s)? \d", re.sub(r"day \d+ \d\d:\d\d", "then", finding.message))


def test_a_miss_by_grams_is_put_down_to_rounding():
    assert "rounding" in check(small(), Program([shift((2, 60, 2_000.000003))])).hints[0]
    assert check(small(), Program([shift((2, 60, 2_500))])).hints == ()


def test_a_wrong_argument_is_a_clear_type_error():
    with pytest.raises(TypeError, match=r"instances.load\('tiny'\) reads one"):
        check("tiny", GOOD)
    with pytest.raises(TypeError, match=r"not Replay; pass its \.program"):
        check(small(), check(small(), GOOD).replay)
    assert repr(check(small(), GOOD)) == "<Verdict on program: valid, logistic ratio 0.118563>"


def test_a_closed_leg_is_called_so():
    instance = replace(small(), travel_times=[[0, 1, 999_999], [1, 0, 1], [60, 1, 0]])
    verdict = check(instance, Program([shift(DROP)]))
    assert any(finding.message.endswith("by a leg that is closed") for finding in verdict.violations)
    assert "from the base to point 2, which is closed" in verdict.hints[0]
