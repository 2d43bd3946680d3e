"""What goes wrong for a dispatcher whose tool has no memory."""

import pytest
from offices import TUESDAY, at, drops, load, open_orders, readings, tank, tickets

from solver.desk import NotDelivered, Off

pytestmark = pytest.mark.usefixtures("kernel")


def test_two_orders_that_overlap_add_up(office):
    office.sheets["orders"].append(["Boatyard", "2027-01-12", "2027-01-14", "1500"])
    proposal = office.dispatch(at(11))
    assert proposal.verdict.valid
    assert sum(quantity for _, quantity in drops(proposal, "Boatyard")) == 3_500


def test_a_delivery_for_one_order_leaves_the_other_open(planned):
    planned.sheets["orders"].append(["Boatyard", "2027-01-12", "2027-01-14", "1500"])
    assert open_orders(planned.morning(at(13))) == [1_500]


def test_the_last_reading_stands_when_a_gauge_dies(office):
    office.dispatch(at(12), TUESDAY, readings(("Hospital", 7_100), ("Forge", 4_000)))
    proposal = office.dispatch(at(13), readings(("Hospital", 17_600)))
    assert tank(proposal.morning, "Forge").level == pytest.approx(3_500)
    assert proposal.morning.unread == ["Forge"]
    assert proposal.verdict.valid
    assert sum(quantity for _, quantity in drops(proposal, "Forge")) > 4_000


def test_gauges_raise_the_question_of_a_shift_that_never_left(office):
    morning = office.morning(at(13), TUESDAY, readings(("Hospital", 5_700), ("Forge", 7_900)))
    assert [(stop.site, stop.quantity) for stop in morning.overruled] == [("Hospital", 12_000)]
    (order,) = morning.unconfirmed
    assert (order.site, order.order, order.doubtful) == ("Boatyard", True, True)
    assert "12,000 kg" in order.note
    assert load(morning, "T1") == 0


@pytest.mark.parametrize("by_file", [True, False])
def test_a_shift_that_never_left_can_be_said_so(planned, by_file):
    planned.go_on(at(13), readings(("Hospital", 5_700), ("Forge", 7_900)))
    stop = "Boatyard", at(12, "09:30")
    news = {"files": [tickets((*stop, 0))]} if by_file else {"marks": [NotDelivered(*stop)]}
    proposal = planned.desk.morning(now=at(13, "05:10"), **news).plan(iterations=30_000)
    assert proposal.verdict.valid
    assert [quantity for _, quantity in drops(proposal, "Boatyard")] == [2_000]
    assert proposal.morning.unconfirmed == []


@pytest.mark.parametrize("told", ["hours", "downtime", "mark"])
def test_a_sick_driver_s_shift_goes_to_another_after_it_was_due(planned, told):
    marks = [Off("dave", at(12, "06:00"), "2027-01-12")] if told == "mark" else []
    if told == "hours":
        planned.sheets.put("drivers", "Dave", working_hours="Mon-Fri 05:00-16:00; 2027 Jan 12 off")
    if told == "downtime":
        planned.sheets["downtime"] = [["name", "from", "to"], ["Dave", "2027-01-12", "2027-01-12"]]
    morning = planned.morning(at(12, "06:00"), readings(("Hospital", 5_900), ("Forge", 8_400)), marks=marks)
    proposal = morning.plan(iterations=30_000)
    assert proposal.verdict.valid
    assert drops(proposal, "Hospital")[0][0] == "Priya"
    assert [quantity for _, quantity in drops(proposal, "Boatyard")] == [2_000]
    assert [stop.site for stop in morning.overruled] == ["Hospital", "Boatyard"]


def test_no_level_is_retyped_when_the_start_moves(planned):
    before = planned.morning(at(15))
    planned.sheets.set(start="2027-01-15 00:00")
    morning = planned.morning(at(15))
    assert morning.tanks == before.tanks
    assert tank(morning, "Hospital").level == pytest.approx(9_000 + 12_000 - 1_500 * (4 + 5 / 24), abs=0.01)
    assert load(morning, "T1") == 6_000
    assert morning.instance.end == 7 * 1440


def test_no_tanker_goes_out_for_a_token_drop(office):
    """The forge would end the week 56 kg below its safety level."""
    for day in (12, 13):
        level = 2_000 + 500 * (19 - day) - 56
        files = [TUESDAY] if day == 12 else []
        proposal = office.dispatch(at(day), *files, readings(("Forge", level)), fewest_changes=True)
        assert proposal.verdict.valid
        (drop,) = drops(proposal, "Forge")
        assert drop[1] > 2_000
