"""A plan's sheet says what its quantities are in."""

import openpyxl
import pytest
from support import GOOD, small

from irpsim import read_program, write_program
from irpsim.domain.units import UNITS


@pytest.mark.parametrize("unit", UNITS)
def test_a_plan_comes_back_in_any_unit(tmp_path, unit):
    write_program(GOOD, path := tmp_path / "plan.xlsx", instance := small(quantity_unit=unit))
    assert read_program(path, instance) == GOOD
    sheet = openpyxl.load_workbook(path)["plan"]
    assert sheet["G1"].value == "quantity"
    assert unit == "kg" or UNITS[unit].symbol in sheet["G2"].number_format


def test_a_plan_in_tonnes_is_converted_for_a_network_in_kg(tmp_path):
    write_program(GOOD, path := tmp_path / "plan.xlsx", small(quantity_unit="t"))
    assert read_program(path, small()).shifts[0].stops[1].quantity == 3_500_250
