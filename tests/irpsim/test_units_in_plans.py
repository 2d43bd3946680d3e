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
    heading = openpyxl.load_workbook(path)["plan"]["G1"].value
    assert heading == ("quantity" if unit == "kg" else f"quantity ({UNITS[unit].symbol})")
