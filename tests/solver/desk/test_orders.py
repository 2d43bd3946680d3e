"""Orders that are half delivered, edited, cancelled and missed."""

import pytest
from offices import at, drops, open_orders, tickets


def delivered(quantity, time="2027-01-12 09:30"):
    return tickets(("Boatyard", time, quantity))


def test_the_rest_of_a_half_delivered_order_is_planned(planned, kernel):
    proposal = planned.dispatch(at(13), delivered(1_200))
    assert proposal.verdict.valid
    assert [quantity for _, quantity in drops(proposal, "Boatyard")] == [800]
    assert "has got 1,200 kg" in proposal.attention()["Orders"][0]


def test_no_tanker_is_sent_for_a_meter_s_shortfall(planned):
    morning = planned.morning(at(13), delivered(1_980))
    assert (open_orders(morning), "counts as met" in morning.order_notes[0]) == ([], True)


def test_the_least_of_an_order_shrinks_with_it(planned):
    planned.sheets.put("orders", "Boatyard", least_percent=75)
    (order,) = planned.morning(at(13), delivered(1_000)).instance.customers[-1].orders
    assert (order.quantity, order.least_quantity) == (1_000, 500)


@pytest.mark.parametrize(
    ("edit", "left"),
    [
        ({"quantity": 3_000}, [1_000]),
        ({"quantity": 1_000}, []),
        ({"latest": "2027-01-20"}, []),
        ({"latest": "2027-01-18", "quantity": 1_500}, [1_500]),  # a new order, typed over the finished one
    ],
)
def test_an_edited_order_keeps_its_delivery(planned, edit, left):
    planned.go_on(at(13), delivered(2_000))
    planned.sheets.put("orders", "Boatyard", **edit)
    assert open_orders(planned.go_on(at(14))) == left
    assert open_orders(planned.morning(at(14, "06:00"))) == left


def test_an_order_that_was_deleted_by_mistake_comes_back_met(planned):
    row = planned.sheets["orders"].pop()
    planned.go_on(at(13), delivered(2_000))
    planned.sheets["orders"].append(row)
    assert open_orders(planned.morning(at(14))) == []


def test_a_cancelled_order_does_not_take_another_s_delivery(office):
    office.sheets["orders"].append(["Boatyard", "2027-01-12", "2027-01-14", "1500"])
    office.go_on(at(12))
    office.sheets["orders"].pop()
    assert open_orders(office.morning(at(13), delivered(2_000))) == []


def test_a_cancelled_order_leaves_the_sheets(planned, kernel):
    planned.sheets["orders"].pop()
    proposal = planned.dispatch(at(12, "05:20"))
    assert (proposal.verdict.valid, drops(proposal, "Boatyard")) == (True, [])
    assert "Dave's shift" in proposal.attention()["Changes to sheets"][0]


def test_an_order_whose_delivery_failed_is_owed_past_its_window(planned, kernel):
    proposal = planned.dispatch(at(18), delivered(0))
    assert [quantity for _, quantity in drops(proposal, "Boatyard")] == [2_000]
    assert "overdue, and has got 0 kg; it is planned by Tue" in proposal.morning.order_notes[0]
    morning = planned.morning(at(20))
    assert (open_orders(morning), morning.order_notes) == ([], [])


def test_one_drop_can_serve_an_overdue_order_and_an_open_one(planned):
    planned.sheets["orders"].append(["Boatyard", "2027-01-14", "2027-01-22", "500"])
    assert open_orders(planned.go_on(at(18), delivered(0))) == [2_000, 500]
    assert open_orders(planned.morning(at(19), delivered(2_500, at(18, "10:00")))) == []


def test_an_order_that_passed_without_a_plan_is_brought_up(office):
    office.go_on(at(11))
    morning = office.go_on(at(18))
    assert (open_orders(morning), "give it a later" in morning.order_notes[0]) == ([], True)
    assert office.morning(at(19), delivered(2_000, at(18, "10:00"))).order_notes == []
    office.sheets.put("orders", "Boatyard", latest="2027-01-20")
    assert open_orders(office.morning(at(19))) == [2_000]


def test_an_order_that_is_open_for_months_remembers_its_delivery(office):
    office.sheets.put("orders", "Boatyard", latest="2027-06-30")
    office.go_on(at(13), delivered(1_500))
    office.go_on(at(30))
    assert open_orders(office.morning(at(100))) == [500]
