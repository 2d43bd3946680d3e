"""What is learned of a tank's use from the spells between its readings."""

from datetime import datetime

import numpy as np
import pytest
from support import small, tank

from irpsim import Window
from irpsim.domain.calendar import Calendar
from solver.planning.use import Spells, learn, learned_use

DAY, TANK = 1_440, 2
ALWAYS = np.full(168, 100.0)  # a week by the hour, from Monday
WORKING_DAYS = np.repeat([100.0] * 5 + [0.0] * 2, 24)
OFFICE_HOURS = WORKING_DAYS * np.tile([0] * 8 + [1] * 9 + [0] * 7, 7)


def network(week, **changes):
    return small(tank(forecast=np.tile(week, 2)), horizon=336, **changes)


def history(week, levels, *, every=24, at=5, noise=0.0, seed=1):
    """A day for each of the `levels` that the week is scaled by, up to minute 0, which is a Monday."""
    hours = np.arange(-24 * len(levels), 0)
    days = np.asarray(levels) * np.random.default_rng(seed).normal(1, noise, len(levels))
    totals = np.append(0, np.cumsum(week[hours % 168] * np.repeat(days, 24)))
    read = np.arange(at, len(totals), every)
    minutes = (read + hours[0]) * 60
    return Spells(minutes[:-1], minutes[1:], np.diff(totals[read]))


def learned(stated, spells, **firm):
    return learned_use(network(stated), {TANK: spells}, **firm).tanks[TANK].forecast[:168]


@pytest.mark.parametrize("week", [ALWAYS, OFFICE_HOURS])
@pytest.mark.parametrize("every", [1, 24, 72])
@pytest.mark.parametrize("level", [0.75, 1.25])
def test_a_use_that_is_a_quarter_off_is_learned_in_under_three_weeks(week, every, level):
    for seed in range(5):
        spells = history(week, [level] * 20, every=every, noise=0.05, seed=seed)
        assert learned(week, spells) == pytest.approx(level * week, rel=0.05)


def test_the_stated_figure_counts_for_one_day():
    assert learned(ALWAYS, history(ALWAYS, [1.2], at=0)) == pytest.approx(1.1 * ALWAYS)


def test_without_spells_or_news_the_forecast_stays():
    assert (learned(ALWAYS, Spells([], [], [])) == ALWAYS).all()
    assert (learned(OFFICE_HOURS, history(OFFICE_HOURS, [1] * 30)) == OFFICE_HOURS).all()


@pytest.mark.parametrize(("level", "days"), [(1.4, 7), (0.6, 10), (1.1, 60), (0, 10)])
def test_a_lasting_change_is_followed_after_a_year(level, days):
    spells = history(ALWAYS, [1] * 365 + [level] * days, every=1, noise=0.05)
    assert learned(ALWAYS, spells) == pytest.approx(level * ALWAYS, rel=0.05)


@pytest.mark.parametrize("levels", [[0] * 4, [1, 1, 3, 1]])
def test_a_long_weekend_or_one_odd_day_is_no_lasting_change(levels):
    spells = history(ALWAYS, [1] * 100 + levels, noise=0.05)
    assert learned(ALWAYS, spells).sum() == pytest.approx(ALWAYS.sum(), rel=0.11)


@pytest.mark.parametrize(
    ("stated", "real"), [(ALWAYS, WORKING_DAYS), (WORKING_DAYS, ALWAYS), (0 * ALWAYS, ALWAYS)]
)
def test_weekdays_are_learned_once_there_is_enough(stated, real):
    assert learned(stated, history(real, [1] * 28, noise=0.03)) == pytest.approx(real, abs=6)


def test_one_week_or_mere_noise_makes_no_weekdays():
    assert np.ptp(learned(ALWAYS, history(WORKING_DAYS, [1] * 8))) < 1e-6
    spreads = [np.ptp(learned(ALWAYS, history(ALWAYS, [1] * 35, noise=0.1, seed=n))) for n in range(40)]
    assert max(spreads) < 1e-6


def test_weekdays_are_those_of_the_calendar():
    spells = history(WORKING_DAYS, [1] * 28)
    from_wednesday_noon = Spells(spells.starts - 3_600, spells.ends - 3_600, spells.used)
    instance = network(ALWAYS, calendar=Calendar(datetime(2027, 1, 13, 12), "Europe/Paris"))
    forecast = learned_use(instance, {TANK: from_wednesday_noon}).tanks[TANK].forecast
    assert forecast[:168] == pytest.approx(np.roll(WORKING_DAYS, -60), abs=3)


def test_a_firm_day_wins_and_is_not_taken_for_the_usual():
    stated = np.tile(ALWAYS, 2)
    stated[24:48] = 700
    instance, firm = small(tank(forecast=stated), horizon=336), {TANK: [Window(DAY, 2 * DAY)]}
    forecast = learned_use(instance, {TANK: history(ALWAYS, [1.25] * 60)}, firm).tanks[TANK].forecast
    assert forecast == pytest.approx(np.where(stated == 700, 700, 125), rel=0.01)


def test_what_was_stated_for_a_spell_is_the_yardstick():
    spells = history(ALWAYS, [1] * 9 + [0] * 3, at=0)  # holidays
    assert learned(ALWAYS, spells._replace(stated=spells.used)) == pytest.approx(ALWAYS)


@pytest.mark.parametrize("noise", [0.02, 0.2])
def test_how_far_use_strays_is_learned_too(noise):
    use = learn(network(ALWAYS), {TANK: history(ALWAYS, [1] * 140, at=0, noise=noise)}, {})[TANK]
    assert use.daily_error == pytest.approx(noise, rel=0.2)
    assert use.lasting_error < use.daily_error / 5
