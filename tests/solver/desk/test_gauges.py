"""Readings: which are believed, and what is learned from them."""

import numpy as np
import pytest
from offices import at, hourly, readings, tank, tickets


def falling(hours, use=500, level=9_000):
    return [round(level - use * hour / 24) for hour in range(hours)]


def forge(office, levels, *files):
    """At the time of the last of these hourly levels."""
    rows = hourly("Forge", 11, levels)
    return tank(office.morning(rows[-1][1], readings(*rows), *files), "Forge")


@pytest.mark.parametrize("use", [375, 625, 1_000])
def test_use_is_learned_from_a_noisy_coarse_gauge(office, use):
    noise = np.random.default_rng(1).normal(0, 30, 192)
    state = forge(office, np.round(falling(192, use) + noise, -2))
    assert state.daily_use == pytest.approx(use, rel=0.07)
    assert state.gauge == "ok"


def test_use_is_learned_though_the_stated_figure_is_far_too_low(office):
    office.sheets.put("customers", "Forge", daily_use=100)
    rows = [("Forge", at(11 + day), 9_000 - 1_400 * day) for day in range(7)]
    assert tank(office.morning(at(17), readings(*rows)), "Forge").daily_use > 1_100


@pytest.mark.parametrize("ticket_hour", [None, "02:00", "10:00", "19:00"])
def test_a_delivery_does_not_pass_for_use(office, ticket_hour):
    levels = [level + (4_000 if hour > 58 else 0) for hour, level in enumerate(falling(120, level=5_000))]
    office.sheets.put("customers", "Forge", level=5_000)
    state = forge(office, levels, *([tickets(("Forge", at(13, ticket_hour), 4_000))] if ticket_hour else []))
    assert (state.level, state.daily_use) == (levels[-1], pytest.approx(500, rel=0.01))


def test_weekdays_are_learned_and_an_idle_weekend_is_no_stuck_gauge(office):
    office.sheets.put("customers", "Forge", daily_use=400)
    hours = np.arange(20 * 24 + 22)
    levels = 9_000 - np.cumsum(np.where(hours // 24 % 7 < 5, 500 / 24, 0))
    rows = hourly("Forge", 11, levels.round())
    morning = office.morning(rows[-1][1], readings(*rows))
    assert (tank(morning, "Forge").gauge, morning.unread) == ("ok", ["Hospital"])
    by_day = morning.instance.customers[1].forecast[3:147].reshape(6, 24).sum(axis=1)
    assert by_day == pytest.approx([500] * 5 + [0], abs=40)


def test_a_day_in_the_forecast_wins(office):
    office.sheets["forecast"] = [["customer", "date", "use"], ["Forge", "2027-01-16", "50"]]
    rows = hourly("Forge", 11, falling(97, 800))
    by_day = office.morning(at(15, "00:00"), readings(*rows)).instance.customers[1].forecast.reshape(7, 24)
    assert by_day.sum(axis=1)[:2] == pytest.approx([740, 50], abs=5)


def test_a_stuck_gauge_is_named_and_not_believed(office):
    state = forge(office, falling(48) + [8_000] * 73)
    assert (state.gauge, state.read_at.day) == ("stuck", 13)
    assert (state.level, state.daily_use) == pytest.approx((6_500, 500), rel=0.01)


def test_a_gauge_that_comes_free_has_not_spoilt_the_use(office):
    levels = falling(168)
    levels[48:120] = [8_000] * 72
    state = forge(office, levels)
    assert (state.gauge, state.level, state.daily_use) == ("ok", levels[-1], pytest.approx(500, rel=0.01))


@pytest.mark.parametrize("hours_since", [0, 5])
def test_a_level_read_on_site_outweighs_a_stuck_gauge(office, hours_since):
    state = forge(office, [*falling(48), *[8_000] * 72, 4_000, *[8_000] * hours_since])
    assert state.level == pytest.approx(4_000 - 21 * hours_since, abs=100)
    assert state.gauge == ("stuck" if hours_since else "ok")


def test_a_gauge_that_shows_the_same_level_after_a_delivery_is_stuck(planned):
    morning = planned.morning(at(13), readings(("Hospital", at(12), 7_200), ("Hospital", at(13), 7_200)))
    assert (tank(morning, "Hospital").gauge, morning.overruled) == ("stuck", [])


def test_a_ticket_that_the_gauge_does_not_show_is_remarked_on(planned):
    news = readings(("Hospital", 5_700)), tickets(("Hospital", at(12, "08:30"), 12_000))
    morning = planned.morning(at(13), *news)
    assert (tank(morning, "Hospital").level, "does not show" in morning.notes[0]) == (5_700, True)


def test_a_stuck_gauge_overrules_no_stop(planned):
    morning = planned.morning(at(13), readings(*hourly("Hospital", 11, falling(24, 1_500) + [7_500] * 30)))
    assert (morning.overruled, tank(morning, "Hospital").gauge) == ([], "stuck")
    assert tank(morning, "Hospital").level > 17_000


@pytest.mark.parametrize(
    "wrong", [[0], [9_900], [1_000], [0] * 30, [9_900] * 3, [9_900, 500], [200, 9_000, 3_000, 9_500]]
)
@pytest.mark.parametrize("recovers", [False, True])
def test_a_jumping_gauge_is_named_and_not_believed(office, wrong, recovers):
    levels = falling(100 + len(wrong) + (3 if recovers else 0))
    state = forge(office, levels[:100] + wrong + levels[100 + len(wrong) :])
    assert (state.level, state.daily_use) == pytest.approx((levels[-1], 500), rel=0.01)
    assert state.gauge == ("ok" if recovers and len(wrong) > 24 else "jumping")


def test_a_fall_that_lasts_is_believed_and_remarked_on(office):
    rows = hourly("Forge", 11, falling(48) + falling(3, level=3_000))
    morning = office.morning(rows[-1][1], readings(*rows))
    assert tank(morning, "Forge").level == rows[-1][2]
    assert tank(morning, "Forge").daily_use == pytest.approx(500, rel=0.01)
    assert any("Forge fell from" in note for note in morning.notes)


def test_a_tank_that_ran_dry_is_no_stuck_gauge(office):
    office.sheets.put("customers", "Forge", level=1_000)
    state = forge(office, np.maximum(0, falling(120, level=1_000)))
    assert (state.gauge, state.level, state.daily_use) == ("ok", 0, pytest.approx(500, rel=0.01))


def test_yesterday_s_file_does_not_pass_for_today_s(office):
    file = readings(("Forge", 8_400))
    office.go_on(at(12), file)
    morning = office.morning(at(13), file)
    assert (tank(morning, "Forge").level, "Forge" in morning.unread) == (pytest.approx(7_900, abs=5), True)
    assert any("the very file" in note for note in morning.notes)


def test_a_reading_is_corrected_by_a_later_one_for_the_same_time(office):
    wrong, right = (readings(("Forge", at(12), level)) for level in (4_800, 8_400))
    assert [tank(office.go_on(at(12), file), "Forge").level for file in (wrong, right, wrong)] == [
        4_800,
        8_400,
        8_400,
    ]


def test_a_level_is_carried_on_when_its_facts_are_months_old(office):
    office.sheets.put("customers", "Forge", daily_use=20)
    office.go_on(at(12), tickets(("Forge", at(11, "10:00"), 500)))
    for day in (40, 80, 120):
        office.go_on(at(day), tickets(("Forge", at(day - 1), 300)))
    assert tank(office.morning(at(211, "00:00")), "Forge").level == pytest.approx(
        9_000 + 1_400 - 200 * 20, abs=1
    )


def test_a_clock_change_moves_no_fact(office):
    office.sheets.set(start="2027-10-30 00:00")
    rows = [("Forge", f"2027-10-31T0{hour}:30Z", level) for hour, level in ((0, 8_490), (1, 8_470))]
    morning = office.go_on("2027-10-31 01:30+00:00", readings(*rows))  # the second 01:30 of that night
    assert (tank(morning, "Forge").level, morning.skipped_rows, morning.now) == (8_470, [], 30)
    assert morning.as_dict()["tanks"][1]["read_at"] == "2027-10-31T01:30+00:00"
    assert tank(office.morning("2027-11-01 00:00"), "Forge").level == pytest.approx(8_020, abs=10)
