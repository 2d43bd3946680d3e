"""Rosters are drawn, written as people would, and read: they come back, or are refused."""

import random
from datetime import date, datetime, timedelta
from itertools import groupby

import pytest

from irpsim.domain.calendar import Calendar
from irpsim.formats.hours import Hours
from irpsim.formats.hours.normal_form import normal_form

START, DAYS = date(2026, 12, 21), 28
HOLIDAYS = {date(2026, 12, 25), date(2027, 1, 1)}
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
DATES = (
    *(
        "{0:%Y-%m-%d}",
        "{0:%Y %b %d}",
        "{0:%b %d}",
        "{0.day} {0:%b}",
        "{0.day} {0:%B %Y}",
        "{0:%B} {0.day}, {0:%Y}",
    ),
    *(
        "{0:%d.%m.%Y}",
        "{0.day}.{0.month}.",
        "{0:%d/%m/%Y}",
        "{0.month}/{0.day}/{0:%y}",
        "{0:%d-%b-%Y}",
        "{0:%Y/%m/%d}",
    ),
    *(
        "{0:%a} {0.day} {0:%b}",
        "{0:%A, %B} {0.day}",
        "{0:%d/%m}",
        "{0:%d-%m-%Y}",
        "{0:%d.%m}",
        "{0:%d.%m.%y}",
    ),
)


def draw_roster(draw):
    """Spans in minutes for each weekday, and days off."""

    def day():
        start = draw.randrange(4 * 60, 23 * 60, draw.choice([60, 60, 30, 15]))
        if start > 10 * 60 or draw.random() < 0.7:
            return ((start, start + draw.randrange(3 * 60, 12 * 60 + 1, draw.choice([60, 30]))),)
        return ((start, 12 * 60), (draw.choice([13, 14]) * 60, draw.randrange(16, 21) * 60))

    usual, other = day(), day()
    week = [usual if number < 5 else draw.choice([(), (), other]) for number in range(7)]
    for number in draw.sample(range(7), draw.choice([0, 0, 1, 2, 3])):
        week[number] = draw.choice([(), usual, other])
    off = set()
    for _ in range(draw.choice([0, 1, 1, 2, 3])):
        first = draw.randrange(DAYS)
        off |= {START + timedelta(first + step) for step in range(draw.choice([1, 1, 2, 3, 9]))}
    return week, sorted(off), draw.random() < 0.4


def runs(numbers):
    return [
        [number for _, number in run]
        for _, run in groupby(enumerate(numbers), lambda item: item[1] - item[0])
    ]


class Writer:
    """One person's habits."""

    def __init__(self, draw):
        self.pick = pick = draw.choice
        self.clock = pick(
            ["08:30", "08:30", "8:30", "8.30", "8h30", "0830", "8", "8am", "8:30 AM", "noon", "bare"]
        )
        self.to, self.letters = pick(["-", "-", " - ", "\u2013", " to "]), pick([2, 3, 3, 9])
        self.comma, self.last = pick([(",", ","), (", ", ", "), (", ", " and "), (", ", " & ")])
        self.stop, self.case = (
            pick(["; ", "; ", ", ", "\n", ". ", " "]),
            pick([str, str, str.lower, str.upper]),
        )
        self.clause = pick(["{0} {1}", "{0} {1}", "{0}: {1}", "{1} {0}", "open {0} {1}"])
        self.off = pick(
            ["{} off", "{} closed", "closed {}", "off: {}", "except {}", "not on {}", "(closed {})"]
        )
        self.date = pick(DATES)

    def time(self, minutes):
        hour, minute = divmod(minutes % 1440, 60)
        twelve, half = f"{hour % 12 or 12}" + (f":{minute:02}" if minute else ""), "am" if hour < 12 else "pm"
        return {
            "08:30": f"{hour:02}:{minute:02}",
            "8:30": f"{hour}:{minute:02}",
            "8.30": f"{hour}.{minute:02}",
            "8h30": f"{hour}h{minute or ''}",
            "0830": f"{hour:02}{minute:02}",
            "8": f"{hour}:{minute}" if minute else f"{hour}",
            "8am": twelve + half,
            "8:30 AM": f"{hour % 12 or 12}:{minute:02} {half.upper()}",
            "noon": {0: "midnight", 720: "noon"}.get(minutes % 1440, twelve + half),
            "bare": twelve
            if 7 * 60 <= minutes <= 19 * 60
            else twelve + half,  # office hours need no am or pm
        }[self.clock]

    def listed(self, items):
        return self.last.join(filter(None, [self.comma.join(items[:-1]), items[-1]]))

    def weekdays(self, numbers):
        words = {(0, 1, 2, 3, 4): "weekdays", (5, 6): "weekends", tuple(range(7)): "daily"}
        if tuple(numbers) in words and self.pick([True, False]):
            return words[tuple(numbers)]
        items = []
        for run in runs(numbers):
            names = [WEEKDAYS[number][: self.letters] for number in run]
            items += [names[0] + self.to + names[-1]] if len(run) > 2 else names
        return self.listed(items)

    def dates(self, days):
        if len({day.month for day in days}) == 1 and self.pick([True, False, False]):
            items = [
                f"{run[0]}{self.to}{run[-1]}" if run[1:] else f"{run[0]}"
                for run in runs([d.day for d in days])
            ]
            return self.pick(["{0} {1:%b}", "{1:%B} {0}", "{0} {1:%B %Y}"]).format(
                self.listed(items), days[0]
            )
        ends = [dict.fromkeys([run[0], run[-1]]) for run in runs([day.toordinal() for day in days])]
        return self.listed([self.to.join(self.date.format(date.fromordinal(n)) for n in run) for run in ends])

    def write(self, week, off, keeps_holidays):
        parts = [
            self.clause.format(
                self.weekdays([number for number in range(7) if week[number] == spans]),
                self.listed([self.time(start) + self.to + self.time(end) for start, end in spans]),
            )
            for spans in dict.fromkeys(filter(None, week))
        ]
        closed = [self.dates(off)] if off else []
        if keeps_holidays:
            closed.append(self.pick(["PH", "holidays", "public holidays", "bank holidays"]))
        if () in week and self.pick([True, False]):
            closed.insert(0, self.weekdays([number for number in range(7) if not week[number]]))
        if closed and self.pick([True, False, False]):
            closed = [self.listed(closed)]
        closed = [self.off.format(days) for days in closed]
        return self.case(self.stop.join(closed + parts if self.pick(range(6)) == 0 else parts + closed))


def stretches(week, off, keeps_holidays):
    days = (START + timedelta(number) for number in range(-1, DAYS))
    return {
        day: tuple(
            (start + 1440 * (day - START).days, end + 1440 * (day - START).days) for start, end in spans
        )
        for day in days
        for spans in [() if day in off or (keeps_holidays and day in HOLIDAYS) else week[day.weekday()]]
    }


@pytest.mark.parametrize("seed", range(3))
def test_a_roster_comes_back_or_is_refused(seed):
    draw, outcomes = random.Random(seed), []
    hours = Hours(Calendar(datetime(2026, 12, 21), "Europe/Paris"), DAYS * 1440, "FR")
    for _ in range(60):
        roster = draw_roster(draw)
        for text in (Writer(draw).write(*roster) for _ in range(6) if any(roster[0])):
            try:
                read = hours.days(text)
            except ValueError:
                outcomes.append("refused")
                continue
            assert read == stretches(*roster), text
            outcomes.append("read")
    assert outcomes.count("read") > 0.8 * len(outcomes)


def test_the_normal_form_says_the_same():
    draw = random.Random(0)
    hours = Hours(Calendar(datetime(2026, 12, 21), "Europe/Paris"), DAYS * 1440, "FR")
    for _ in range(60):
        writer, roster = Writer(draw), draw_roster(draw)
        vars(writer).update(
            clock="08:30", stop="; ", date=DATES[0], off="{} off", clause="{0} {1}", letters=2
        )
        week, special = normal_form(hours, writer.write(*roster))
        again = "; ".join([week, *(f"{day.day} {day.hours}" for day in special)])
        assert hours.days(again) == stretches(*roster), again
