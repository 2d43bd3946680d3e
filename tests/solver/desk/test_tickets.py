"""Planned stops, and the tickets, downtime and gauges that confirm or overrule them."""

import pytest
from offices import TUESDAY, at, drops, hourly, load, open_orders, plan, readings, tank, tickets

from solver.desk import Off

UNSERVED = 9_000 - 1_500 * (2 + 5 / 24)  # the hospital on Wednesday at 05:00


def hospital(morning):
    return pytest.approx(tank(morning, "Hospital").level, abs=0.01)


def test_a_stop_is_assumed_until_its_ticket_comes_however_late(planned):
    morning = planned.go_on(at(13))
    assert [(stop.site, stop.order) for stop in morning.unconfirmed] == [
        ("Hospital", False),
        ("Boatyard", True),
    ]
    assert (hospital(morning), open_orders(morning)) == (UNSERVED + 12_000, [])
    assert [stop.site for stop in planned.go_on(at(25)).unconfirmed] == ["Boatyard"]
    late = planned.morning(
        at(26), tickets(("Boatyard", at(12, "09:41"), 2_000), ("Hospital", at(12, "08:35"), 11_000))
    )
    assert (late.unconfirmed, load(late, "T1")) == ([], 7_000)


@pytest.mark.parametrize("time", [at(12, "08:30"), at(12, "06:50"), at(12, "21:15"), "2027-01-12"])
def test_a_ticket_replaces_its_stop_though_it_is_hours_off(planned, time):
    morning = planned.morning(at(13), tickets(("Hospital", time, 10_000)))
    assert hospital(morning) == UNSERVED + 10_000
    assert not any("no planned stop" in note for note in morning.notes)


def test_a_ticket_that_comes_twice_counts_once_and_can_be_corrected(planned):
    first, second = (("Hospital", at(12, "08:30"), quantity) for quantity in (10_000, 1_000))
    assert hospital(planned.go_on(at(13), tickets(first, first), tickets(first))) == UNSERVED + 10_000
    assert hospital(planned.go_on(at(13), tickets(second))) == UNSERVED + 1_000
    assert hospital(planned.go_on(at(13), tickets(first))) == UNSERVED + 1_000  # the old export once more
    assert [run.summary.split(", ")[1][:5] for run in planned.desk.log()[1:]] == ["1 new", "1 new", "0 new"]


def test_an_unplanned_delivery_counts_for_tank_trailer_and_rest(planned):
    morning = planned.morning(at(13), tickets(("Forge", at(12, "23:00"), 1_500, "T1", "Priya")))
    assert tank(morning, "Forge").level == pytest.approx(9_000 + 1_500 - 500 * (2 + 5 / 24), abs=0.01)
    assert load(morning, "T1") == 4_500
    assert any("matches no planned stop" in note for note in morning.notes)
    early = plan(("Hospital", at(13, "07:00"), 100), driver="Priya", start=at(13, "06:30"))
    morning = planned.morning(at(13), tickets(("Forge", at(12, "23:00"), 1_500, "T1", "Priya")), early)
    assert "DRI01" in {
        finding.rule for finding in morning.propose(morning.situation.last_plan).verdict.violations
    }


def test_tickets_tell_who_really_drove(planned):
    morning = planned.morning(at(13), tickets(("Hospital", at(12, "08:30"), 12_000, "T2", "Priya")))
    assert (load(morning, "T1"), load(morning, "T2")) == (0, 6_000)
    assert [shift.driver for shift in morning.situation.fixed.shifts] == [1]


def test_rows_that_cannot_be_true_are_skipped(planned):
    rows = ("Hospital", at(14), 9_000), ("Hospital", at(12, "08:30"), 120_000), ("Nowhere", at(12), 5)
    morning = planned.morning(
        at(13), tickets(*rows), readings(("Forge", at(14), 10), ("Forge", at(13), 99_999))
    )
    causes = {(row.file, row.line): row.cause for row in morning.skipped_rows}
    assert sorted(causes) == [("gauges.csv", 2), ("gauges.csv", 3), *(("tickets.csv", n) for n in (2, 3, 4))]
    assert "after the present" in causes["tickets.csv", 2]
    assert "more than any trailer" in causes["tickets.csv", 3]
    assert hospital(morning) == UNSERVED + 12_000


def test_a_ticket_of_nothing_does_not_strike_the_stop_that_replaces_it(planned):
    nothing = tickets(("Hospital", at(12, "08:30"), 0), ("Boatyard", at(12, "09:30"), 0))
    morning = planned.go_on(at(12, "06:00"), nothing)
    assert (morning.situation.fixed.shifts, load(morning, "T1"), open_orders(morning)) == ((), 0, [2_000])
    stops = ("Plant", at(12, "07:00"), -20_000), ("Boatyard", at(12, "09:30"), 2_000)
    planned.go_on(at(12, "06:05"), plan(*stops, driver="Priya", start=at(12, "06:15")))
    assert [stop.driver for stop in planned.morning(at(13), nothing).unconfirmed] == ["Priya"]
    morning = planned.morning(at(13), tickets(("Boatyard", at(12, "09:35"), 2_000)))
    assert (morning.unconfirmed, open_orders(morning), load(morning, "T1")) == ([], [], 18_000)


def test_downtime_cuts_a_shift_short_and_is_remembered_after_its_row_is_deleted(planned):
    planned.sheets["downtime"] = [["name", "from", "to"], ["T1", at(12, "09:10"), at(12, "20:00")]]
    morning = planned.go_on(at(12, "09:15"))
    assert morning.propose(morning.situation.last_plan).verdict.violations[0].rule == "QS01"
    planned.sheets["downtime"].pop()
    morning = planned.morning(at(13))
    assert (hospital(morning), open_orders(morning), load(morning, "T1")) == (
        UNSERVED + 12_000,
        [2_000],
        8_000,
    )


def test_a_ticket_outweighs_downtime(planned):
    planned.go_on(at(13), marks=[Off("Dave", "2027-01-12", "2027-01-12")])
    assert open_orders(planned.morning(at(13), tickets(("Boatyard", at(12, "09:30"), 2_000)))) == []


def test_new_working_hours_do_not_rewrite_the_past(planned):
    planned.sheets.put("drivers", "Dave", working_hours="Mon-Fri 07:00-16:00")
    assert planned.go_on(at(13)).overruled == []
    planned.sheets.put("drivers", "Dave", working_hours="Thu-Fri 07:00-16:00")
    assert open_orders(planned.morning(at(14))) == []


def test_a_shift_under_way_goes_on_with_its_delay(planned, kernel):
    proposal = planned.dispatch(at(12, "09:45"), tickets(("Hospital", at(12, "09:20"), 12_000)))
    assert proposal.verdict.valid
    assert drops(proposal, "Boatyard") == [("Dave", 2_000)]
    assert proposal.morning.frame.words.moment(proposal.program.shifts[0].stops[-1].arrival).endswith("10:20")
    assert proposal.morning.unconfirmed == []


def test_a_driver_may_take_the_stops_in_another_order(planned, kernel):
    proposal = planned.dispatch(at(12, "08:20"), tickets(("Boatyard", at(12, "08:15"), 2_000)))
    assert (proposal.verdict.valid, drops(proposal, "Boatyard")) == (True, [])
    assert drops(proposal, "Hospital")[0] == ("Dave", 12_000)


def test_an_emergency_run_at_night_is_history_and_spoils_no_plan(planned, kernel):
    proposal = planned.dispatch(at(13, "02:00"), tickets(("Forge", at(13, "01:55"), 500, "T1", "Priya")))
    assert (proposal.verdict.valid, [finding.rule for finding in proposal.verdict.history]) == (
        True,
        ["DRI08"],
    )


def test_a_load_is_not_counted_on_if_no_drop_followed_it(planned):
    morning = planned.morning(at(12, "07:30"), marks=[Off("Dave", at(12, "07:30"), "2027-01-12")])
    assert (len(morning.situation.fixed.shifts), load(morning, "T1")) == (1, 0)


def test_a_drop_under_way_is_cut_to_what_fits(planned, kernel):
    proposal = planned.dispatch(at(12, "07:00"), readings(("Hospital", 12_000)))
    assert proposal.verdict.valid
    assert drops(proposal, "Hospital")[0] == ("Dave", pytest.approx(8_100, abs=100))
    assert "no room" in proposal.attention()["Changes to sheets"][0]


def test_a_cancelled_order_leaves_the_shift_under_way(planned, kernel):
    planned.sheets["orders"].pop()
    proposal = planned.dispatch(at(12, "07:00"))
    assert (proposal.verdict.valid, drops(proposal, "Boatyard")) == (True, [])
    assert load(planned.morning(at(12, "12:00")), "T1") == 8_000


def test_a_truck_that_is_a_little_late_is_not_overruled(planned):
    falling = hourly("Hospital", 12, [7_500 - 62 * hour for hour in range(12)])
    soon = planned.morning(at(12, "09:05"), readings(*falling[:10]))
    assert (soon.overruled, tank(soon, "Hospital").level > 18_000) == ([], True)
    later = planned.morning(at(12, "11:05"), readings(*falling))
    assert ([stop.site for stop in later.overruled], tank(later, "Hospital").level < 7_000) == (
        ["Hospital"],
        True,
    )


def test_a_drop_that_came_early_is_not_counted_twice(planned):
    levels = [7_500 - 62 * hour + (12_000 if hour == 8 else 0) for hour in range(9)]
    morning = planned.morning(at(12, "08:05"), readings(*hourly("Hospital", 12, levels)))
    assert tank(morning, "Hospital").level == pytest.approx(levels[-1], abs=10)
    assert [stop.seen_by_gauge for stop in morning.unconfirmed] == [True]
    assert morning.sheet_notes == []


def test_skipped_days_follow_the_last_plan(office):
    office.go_on(at(11), TUESDAY)
    morning = office.morning(at(15))
    assert [stop.note for stop in morning.unconfirmed] == ["it was on no driver's sheet"] * 2


def test_the_week_s_hours_count_the_past(planned, kernel):
    planned.sheets.put("drivers", "Dave", max_week_hours=5)
    proposal = planned.dispatch(at(14), readings(("Forge", 2_600)))
    assert proposal.verdict.valid
    assert drops(proposal, "Forge")[0][0] == "Priya"
    planned.remove("Priya")
    assert not planned.dispatch(at(14)).verdict.valid


def test_a_trailer_s_reading_corrects_its_load(planned):
    assert load(planned.morning(at(13), ("t.csv", b"trailer,level\nT1,5200\n")), "T1") == 5_200
