"""From clauses to rules: settles which holds where two are about the same day.

As in OpenStreetMap, a clause after a semicolon replaces earlier ones and one after a comma adds to them.
Where that would make nonsense of a clause, the text is read as people mean it, or refused.
"""

from dataclasses import replace

from irpsim.domain.calendar import MINUTES_PER_DAY
from irpsim.formats.hours.clauses import FULL_STOPS, Clause
from irpsim.formats.hours.days import Days, Rank, Setting
from irpsim.formats.hours.phrases import Joint
from irpsim.formats.hours.roster import Effect, Rule
from irpsim.formats.hours.scanner import Ambiguous, Unreadable
from irpsim.formats.hours.selection import selection
from irpsim.formats.hours.spans import WHOLE_DAY, Span, closed_span, merged, open_spans, spelt


def rules(clauses: list[Clause], setting: Setting) -> list[Rule]:
    _check_bare_days(clauses, setting)
    book = _RuleBook(setting)
    # A pause that is said first, as in `closed 12-13; Mo-Fr 8-17`, is in the hours that follow.
    first_open = next((number for number, clause in enumerate(clauses) if not clause.closes), 0)
    early = [clause for clause in clauses[:first_open] if clause.spans]
    for clause in [clause for clause in clauses if clause not in early] + early:
        book.add(clause)
    return book.rules


def without_hours(clause: Clause) -> Ambiguous:
    readings = (f"{clause.days} {hours}".strip() for hours in ("off", "00:00-24:00", "08:00-17:00"))
    return Ambiguous(str(clause), "has no hours", *readings)


def _check_bare_days(clauses: list[Clause], setting: Setting) -> None:
    """Days without hours are open all day only if nothing else gives hours."""
    opening = [clause for clause in clauses if not clause.closes]
    for clause in opening:
        is_list = clause is not clauses[0] and clause.shape == "D"
        if not clause.spans and (len(opening) > 1 or is_list):
            raise without_hours(clause)
    first, *rest = (phrase.text for phrase in clauses[0].phrases)
    if not opening and len(rest) > 1 and _is_most_of_the_week(clauses[0].phrases[0].days, setting):
        raise Ambiguous(str(clauses[0]), f"may open {first} or close it", f"{first}; {' '.join(rest)}", "off")
    if not opening and any(clause.shape not in ("DX", "X") for clause in clauses):
        text = "; ".join(map(str, clauses))
        raise Ambiguous(text, "does not say when it is open", f"24/7; {text}", f"Mo-Fr 08:00-17:00; {text}")


def _is_most_of_the_week(days: Days | None, setting: Setting) -> bool:
    return days is not None and 2 * len(days.dates) > len(setting.weekly().dates)


class _RuleBook:
    def __init__(self, setting: Setting) -> None:
        self.setting, self.rules = setting, list[Rule]()
        self.last: Clause | None = None
        self.last_opened: list[Rule] = []

    def add(self, clause: Clause) -> None:
        chosen = selection(clause, self.setting)
        if not clause.closes:
            self.last_opened = [self._opening(clause, days) for days in chosen]
            self.rules += self.last_opened
        elif clause.spans:
            self.rules += [self._pause(clause, days) for days in chosen]
        elif clause.joint != Joint.OTHERWISE:
            self.rules += [self._day_off(clause, days) for days in chosen]
        self.last = clause

    def _day_off(self, clause: Clause, days: Days) -> Rule:
        if clause.shape == "X" and any(rule.opens for rule in self.rules):
            raise Unreadable(f"{str(clause)!r} does not say which days")
        if clause.shape == "ED" and days.rank == Rank.SEASON and clause.joint not in FULL_STOPS:
            self._check_reach(clause, [rule for rule in self.rules if rule.opens and rule.dates & days.dates])
        return Rule(Effect.SET, days.dates, days.rank, (), str(clause))

    def _pause(self, clause: Clause, days: Days) -> Rule:
        if clause.shape == "EDT":
            rest = Clause(clause.phrases[1:])
            raise Ambiguous(str(clause), "may give other hours or a pause", f"; {rest}", f"; {rest} off")
        opened = [rule for rule in self.rules if rule.opens]
        is_of_all_days = "D" not in clause.shape
        if is_of_all_days and clause.joint in (Joint.NONE, Joint.BRACKET) and self.last_opened:
            opened = self.last_opened
        hours = [span for rule in opened if rule.dates & days.dates for span in rule.spans]
        pauses = merged(closed_span(typed, hours) for typed in clause.spans)
        cut = [rule for rule in opened if _interrupts(pauses, rule.spans)]
        if opened is self.last_opened:
            dates = opened[0].dates.union(*(rule.dates for rule in opened))
            days = Days(dates, min(rule.rank for rule in opened))
            # In `Mo 22:00-06:00 (closed 02:00-03:00)`, the pause is on Tuesday's clock.
            pauses = merged(
                pause if any(map(pause.meets, hours)) else pause.later(MINUTES_PER_DAY) for pause in pauses
            )
        elif is_of_all_days and clause.joint not in FULL_STOPS:
            self._check_reach(clause, cut)
        if days.dates and not any(rule.dates & days.dates for rule in cut):
            if not clause.shape.endswith("X"):
                raise Unreadable(f"{str(clause)!r} closes nothing that is open")
            if not cut:
                self.setting.doubts.append(f"{str(clause)!r} closes nothing that is open")
        return Rule(Effect.PAUSE, days.dates, days.rank, pauses, str(clause))

    def _check_reach(self, clause: Clause, touched: list[Rule]) -> None:
        """An exception at the end may belong to the last clause, or to all."""
        of_last = [rule for rule in touched if rule in self.last_opened]
        if of_last and len(of_last) < len(touched):
            readings = f"...; {clause}", "the days that it is for"
            raise Ambiguous(str(clause), f"may be for {of_last[0].text!r} alone, or for all", *readings)

    def _opening(self, clause: Clause, days: Days) -> Rule:
        spans = open_spans(clause.spans) or (WHOLE_DAY,)
        for span in spans:
            longest_usual = 18 * 60 if span.end > MINUTES_PER_DAY + 4 * 60 else 20 * 60
            if longest_usual < span.end - span.start < MINUTES_PER_DAY < span.end:
                self.setting.doubts.append(f"{span} is read as ending on the next day")
        if clause.joint == Joint.OTHERWISE:
            return Rule(Effect.FILL, days.dates, days.rank, spans, str(clause))
        effect = Effect.SET if clause.joint in FULL_STOPS else Effect.ADD
        rule = Rule(effect, days.dates, days.rank, spans, str(clause))
        follows_season = any(opened.rank == Rank.SEASON for opened in self.last_opened)
        if effect == Effect.ADD and follows_season and days.rank == Rank.WEEKLY:
            self.setting.doubts.append(
                f"{rule.text!r} is taken to hold all year; put a semicolon before it if so"
            )
        for number, earlier in enumerate(self.rules):
            if earlier.effect == Effect.PAUSE or not earlier.dates & days.dates or earlier.spans == spans:
                continue
            is_between = any(before.opens for before in self.rules[:number])
            if _outlasts(earlier, rule, days, is_between):
                if is_between:
                    self._doubt_order(earlier, rule)
                if earlier.rank >= Rank.HOLIDAY:
                    rule = replace(rule, exempt=rule.exempt | earlier.dates)
                else:
                    rule = replace(rule, dates=rule.dates - earlier.dates)
            elif earlier.opens and effect == Effect.SET:
                self._check_replacing(earlier, rule, days)
            elif earlier.opens:
                rule = self._added(earlier, rule, days, clause.joint)
        return rule

    def _doubt_order(self, earlier: Rule, later: Rule) -> None:
        """An exception between two clauses may be meant for the first alone."""
        shared = self.setting.in_plan(earlier.dates & later.dates)
        if shared and earlier.rank < Rank.DATE:
            doubt = f"{earlier.text!r} is taken to hold on {shared[0]} in spite of {later.text!r}"
            self.setting.doubts.append(f"{doubt}; put it last if that is meant")

    def _check_replacing(self, earlier: Rule, later: Rule, days: Days) -> None:
        if earlier.dates <= days.dates and earlier.rank >= days.rank:
            named = self.last.days if self.last else ""
            hours = (merged(earlier.spans + later.spans), later.spans)
            readings = (f"{named} {spelt(spans)}".strip() for spans in hours)
            doubt = f"replaces an earlier rule for the same days, {earlier.text!r}"
            raise Ambiguous(later.text, f"{doubt}, or adds to it", *readings)
        if earlier.rank == later.rank == Rank.WEEKLY and not _clash(earlier, later):
            doubt = f"{later.text!r} replaces {earlier.text!r} on its days"
            self.setting.doubts.append(f"{doubt}; to add to it, put `and` between them")

    def _added(self, earlier: Rule, later: Rule, days: Days, joint: Joint) -> Rule:
        if self.last and self.last.shape in ("XD", "ED") and later.rank == Rank.WEEKLY:
            readings = f"{self.last}; {later.text}", f"{later.text} off"
            raise Ambiguous(f"{self.last}, {later.text}", "may give other hours or a pause", *readings)
        both = merged(earlier.spans + later.spans)
        is_narrower = days.dates < earlier.dates or days.rank > earlier.rank
        if not _clash(earlier, later):
            if is_narrower and joint != Joint.AND:
                doubt = f"{later.text!r} adds to {earlier.text!r} on its days"
                self.setting.doubts.append(f"{doubt}; put `and` between them if so, and a semicolon if not")
            return later
        if both == later.spans and not earlier.dates < days.dates:
            return later
        if is_narrower and both == earlier.spans:  # adding would change nothing
            return replace(later, effect=Effect.SET)
        raise Ambiguous(
            later.text, f"may replace {earlier.text!r} or add to it", f"; {later.text}", spelt(both)
        )


def _outlasts(earlier: Rule, later: Rule, days: Days, is_between: bool) -> bool:
    """Whether a rule is an exception to one that follows it, as in `PH off; Mo-Fr 08:00-17:00`."""
    if earlier.opens:
        if earlier.rank < Rank.HOLIDAY or earlier.rank <= later.rank:
            return False
        is_replaced = later.effect == Effect.SET or _clash(earlier, later)
        return is_replaced and 2 * len(earlier.dates & days.dates) >= len(earlier.dates)
    if days.dates <= earlier.dates or (
        earlier.rank == Rank.WEEKLY and is_between and later.rank > earlier.rank
    ):
        return False
    if earlier.dates <= days.dates:
        return True
    if earlier.rank == later.rank == Rank.WEEKLY:
        return False
    return later.rank <= max(earlier.rank, Rank.SEASON)


def _clash(one: Rule, other: Rule) -> bool:
    return any(ours.meets(theirs) for ours in one.spans for theirs in other.spans)


def _interrupts(pauses: tuple[Span, ...], spans: tuple[Span, ...]) -> bool:
    return any(
        span.meets(pause.later(shift)) for span in spans for pause in pauses for shift in (0, MINUTES_PER_DAY)
    )
