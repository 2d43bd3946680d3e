"""Customers, drivers and trailers come, go and change their names, and the past stays whole."""

import pytest
from offices import TUESDAY, at, drops, load, open_orders, readings, tank, tickets

from irpsim import InputError

SERVED = pytest.approx(9_000 + 12_000 - 1_500 * (2 + 5 / 24), abs=0.01)  # the hospital on Wednesday at 05:00


def test_a_new_customer_s_level_is_that_of_the_day_it_appears(planned):
    planned.sheets["customers"].insert(1, ["Dairy", 53.6, -1.6, 8_000, 6_000, 1_000, 400, 30])
    assert tank(planned.go_on(at(14)), "Dairy").level == 6_000
    assert tank(planned.morning(at(15)), "Dairy").level == 5_600


def test_a_reading_of_that_night_outweighs_a_new_customer_s_typed_level(planned):
    planned.sheets["customers"].append(["Dairy", 53.6, -1.6, 8_000, 6_000, 1_000, 480, 30])
    assert tank(planned.morning(at(14), readings(("Dairy", at(14, "04:00"), 3_000))), "Dairy").level == 2_980


def test_a_retyped_level_is_not_used_and_that_is_said_once(planned):
    planned.sheets.put("customers", "Hospital", level=100)
    first, second = planned.go_on(at(13)), planned.morning(at(13))
    assert tank(first, "Hospital").level == SERVED
    assert [any("give it as a reading" in note for note in m.notes) for m in (first, second)] == [True, False]


def test_a_start_that_is_still_to_come_is_remarked_on(office):
    morning = office.morning(at(4))
    assert (tank(morning, "Forge").level, "still to come" in morning.notes[0]) == (9_000, True)


def test_renamed_ones_keep_their_history(planned):
    renamings = {
        "customers": ("Hospital", "St Mary"),
        "drivers": ("Dave", "David"),
        "trailers": ("T1", "Big"),
    }
    for sheet, (old, new) in renamings.items():
        planned.sheets.rename(old, new).put(sheet, new, formerly=old)
    morning = planned.go_on(at(13))
    assert (tank(morning, "St Mary").level, load(morning, "Big")) == (SERVED, 6_000)
    assert {(stop.driver, stop.trailer) for stop in morning.unconfirmed} == {("David", "Big")}
    planned.sheets.put("customers", "St Mary", formerly="")
    assert tank(planned.morning(at(13)), "St Mary").level == SERVED


def test_formerly_can_come_a_day_late(planned):
    planned.sheets.rename("Hospital", "St Mary")
    assert any("formerly" in note for note in planned.go_on(at(12, "20:00")).notes)
    planned.sheets.put("customers", "St Mary", formerly="Hospital")
    assert tank(planned.morning(at(13)), "St Mary").level == SERVED


def test_an_old_name_can_go_to_a_newcomer(planned):
    planned.sheets.rename("T1", "Big").put("trailers", "Big", formerly="T1")
    planned.go_on(at(13))
    planned.sheets.put("trailers", "Big", formerly="")["trailers"].append(["T1", 9_000, 500, 1])
    morning = planned.morning(at(14))
    assert (load(morning, "Big"), load(morning, "T1")) == (6_000, 500)


def test_an_edited_plan_may_have_the_old_names(office):
    office.sheets.rename("Hospital", "St Mary").put("customers", "St Mary", formerly="Hospital")
    assert tank(office.morning(at(13), TUESDAY), "St Mary").level == SERVED


@pytest.mark.parametrize("name", ["Dave", "T1", "Boatyard", "Forge"])
@pytest.mark.parametrize("now", [at(12, "05:30"), at(12, "07:00"), at(12, "09:45"), at(13)])
def test_anyone_may_leave_at_any_time(planned, kernel, name, now):
    planned.remove(name)
    proposal = planned.dispatch(now, output="today.xlsx", iterations=10_000)
    assert proposal.verdict.valid
    if now > at(12, "09:30"):
        assert tank(proposal.morning, "Hospital").level > 17_000
    elif name != "Boatyard":
        assert [quantity for _, quantity in drops(proposal, "Boatyard")] == [2_000]
    assert planned.morning(at(14)).notes == []


def test_one_who_comes_back_has_the_old_history(planned):
    row = planned.sheets["customers"].pop(1)
    planned.go_on(at(12, "20:00"))
    planned.sheets["customers"].append(row)
    assert tank(planned.morning(at(13)), "Hospital").level == SERVED


def in_unit(office, unit, size):
    office.sheets.set(unit=unit)
    for rows in office.sheets.values():
        for column, heading in enumerate(rows[0]):
            for row in (
                rows[1:] if heading in ("capacity", "level", "safety_level", "daily_use", "quantity") else ()
            ):
                row[column] = row[column] and float(row[column]) / size


def test_facts_follow_a_change_of_unit(planned):
    planned.go_on(at(13), tickets(("Boatyard", at(12, "09:30"), 1_200)), readings(("Forge", 7_900)))
    in_unit(planned, "t", 1_000)
    morning = planned.go_on(at(13))
    assert (tank(morning, "Forge").level, load(morning, "T1"), open_orders(morning)) == (7.9, 6.8, [0.8])
    assert morning.notes == []

    in_unit(planned, "l", 0.0008)
    with pytest.raises(InputError, match="kg_per_litre"):
        planned.morning(at(13))
    planned.sheets.set(kg_per_litre=0.8)
    assert tank(planned.morning(at(13)), "Forge").level == 9_875
