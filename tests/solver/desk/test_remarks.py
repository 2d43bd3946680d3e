"""What the desk says where the news is easily misunderstood."""

import io

import openpyxl
import pytest
from offices import TUESDAY, at, plan, table, tickets
from support import run

from irpsim import InputError
from solver.desk import Off


def test_a_plan_of_last_week_does_not_replace_today_s(planned):
    planned.go_on(at(18), plan(("Plant", at(20, "06:30"), -20_000), start=at(20, "05:45")))
    morning = planned.morning(at(19), ("old.csv", TUESDAY[1] + b"\n"))
    assert len(morning.situation.last_plan.shifts) == 1
    assert any("old.csv is not taken: it is older than the plan of Mon" in note for note in morning.notes)


def test_the_desk_s_own_export_is_no_news(planned):
    planned.desk.export(text := io.StringIO())
    with pytest.raises(InputError, match="a desk's export"):
        planned.morning(at(13), ("facts.csv", text.getvalue().encode()))


def test_orders_are_sent_to_their_sheet(planned):
    orders = table("orders.csv", "customer,earliest,latest,quantity", [("Boatyard", at(14), at(15), 900)])
    with pytest.raises(InputError, match="the network's sheet orders"):
        planned.morning(at(13), orders)


def test_an_order_that_is_typed_over_a_delivered_one_is_remarked_on(planned):
    planned.go_on(at(13), tickets(("Boatyard", at(12, "09:30"), 2_000)))
    planned.sheets.put("orders", "Boatyard", latest="2027-01-18", quantity=2_500)
    (note,) = planned.morning(at(14)).order_notes
    assert "counts as new and is planned in full, though 2,000 kg came in its window" in note


def test_a_driver_on_the_road_is_told_to_skip_a_cancelled_order(planned):
    planned.sheets["orders"].pop()
    assert (
        "Dave, under way: skip Boatyard, as no more is ordered" in planned.go_on(at(12, "07:00")).sheet_notes
    )
    assert planned.morning(at(12, "07:30")).sheet_notes == []


def test_an_ill_driver_s_shift_is_called_off(planned):
    planned.sheets["downtime"] = [["name", "from", "to"], ["Dave", "2027-01-12", "2027-01-13"]]
    (note,) = planned.morning(at(12, "06:00")).sheet_notes
    assert note.startswith("Dave's shift of Tue 2027-01-12 05:45 is called off, as Dave is down")


def test_no_ticket_is_asked_for_a_customer_who_has_gone(planned):
    planned.remove("Hospital")
    assert [stop.site for stop in planned.morning(at(13)).unconfirmed] == ["Boatyard"]


def test_a_ticket_that_may_be_a_repeat_says_how_to_cancel_it(planned):
    twice = tickets(("Boatyard", at(12, "09:30"), 2_000), ("Boatyard", at(12, "09:33"), 2_000))
    assert any(
        "a ticket of 0 for Tue 2027-01-12 09:33" in note for note in planned.go_on(at(13), twice).notes
    )
    morning = planned.morning(at(13, "06:00"), tickets(("Boatyard", at(12, "09:33"), 0)))
    assert (
        sum(s.quantity for shift in morning.situation.fixed.shifts for s in shift.stops if s.point == 4)
        == 2_000
    )
    assert [(stop.site, stop.quantity) for stop in morning.overruled] == []


def test_an_edit_that_breaks_the_plan_says_where(planned):
    edited = plan(("Plant", at(12, "06:30"), -20_000), ("Boatyard", at(12, "07:20"), 2_000))
    notes = planned.morning(at(12, "05:10"), edited).notes
    assert any(note.startswith("plan.csv needs mending") and "Boatyard" in note for note in notes)


def test_a_missed_order_comes_first_and_names_the_way_out(planned):
    planned.sheets["orders"].append(["Boatyard", at(12, "12:00"), at(12, "13:00"), "900"])
    morning = planned.morning(at(12, "05:10"))
    lines = morning.propose(morning.situation.last_plan).attention()
    assert lines["Orders"][0].endswith("13:00 is not met: the plan brings 0 kg of 900 kg")
    assert lines["Changes to sheets"][-1].endswith("--keep-until 'Tue 2027-01-12 05:10'")
    assert morning.plan(iterations=2_000, keep_until="Tue 2027-01-12 05:10").shifts


def test_yesterday_s_plan_does_not_replace_today_s(planned):
    planned.go_on(at(13))
    assert any(
        "is not taken" in note for note in planned.morning(at(13), ("old.csv", TUESDAY[1] + b"\n")).notes
    )


def test_a_stop_that_had_begun_outlasts_the_driver_s_going_off(planned):
    morning = planned.morning(at(12, "08:45"), marks=[Off("Dave", at(12, "08:45"), at(13))])
    assert [stop.site for stop in morning.unconfirmed] == ["Hospital"]
    assert [stop.site for stop in morning.overruled] == ["Boatyard"]


def test_a_shift_that_breaks_a_rule_says_so_on_its_sheet(planned):
    morning = planned.morning(at(12, "05:10"), plan(("Plant", at(12, "06:30"), -24_000)))
    book = openpyxl.load_workbook(io.BytesIO(morning.propose(morning.situation.last_plan).workbook()))
    (fault,) = (row[1] for row in book["Dave"].iter_rows(values_only=True) if row[0] == "Ask first")
    assert "over its capacity" in fault


def test_check_says_that_it_does_not_know_the_desk(planned):
    assert "net.desk knows" in run("check", "net", planned.file(TUESDAY)).stderr
