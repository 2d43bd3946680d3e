"""Legs that the user gives are held against coordinates and speed, and no filled cell is passed over."""

import warnings

import numpy as np
import pytest
from networks import EXAMPLE, Sheets
from support import run

from irpsim import InputError, InputWarning, read_instance

CLEAN = read_instance(EXAMPLE)
NAMES = [place.name for place in CLEAN.places]
KM = np.array(CLEAN.distances)


def square(values, corner=""):
    return [
        [corner, *NAMES],
        *([name, *row] for name, row in zip(NAMES, values.round(3).tolist(), strict=True)),
    ]


def network(located=True, **squares):
    sheets = Sheets()
    del sheets["legs"]
    sheets.update({kind: square(values) for kind, values in squares.items()})
    for sheet in () if located else ("depots", "customers"):
        for row in sheets[sheet][1:]:
            sheets.put(sheet, row[0], latitude="", longitude="")
    return sheets


@pytest.fixture
def doubts(tmp_path):
    def read(sheets):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", InputWarning)
            return "\n".join(read_instance(sheets.workbook(tmp_path / "n.xlsx")).file_warnings)

    return read


@pytest.mark.parametrize("located", [True, False])
@pytest.mark.parametrize(("detour", "speed"), [(1.05, 85), (1.3, 60), (1.5, 45), (2.4, 25)])
def test_plausible_tables_are_read_without_a_word(doubts, located, detour, speed):
    km = KM / 1.3 * detour
    assert doubts(network(located, km=km, minutes=km / speed * 60)) == ""


@pytest.mark.parametrize("located", [True, False])
@pytest.mark.parametrize(
    ("km", "minutes", "message"),
    [
        (1_000, 1, r"sheet km, cell \w+: .* km from .* write metres in the corner cell"),
        (1_000, 60, r"(?s)sheet km, cell \w+: .* write metres"),
        (1, 1 / 60, r"sheet minutes, cell \w+: .* write hours in the corner cell"),
    ],
)
def test_a_table_that_cannot_be_driven_is_refused_with_its_likely_unit(doubts, located, km, minutes, message):
    with pytest.raises(InputError, match=message):
        doubts(network(located, km=KM * km, minutes=KM * minutes))


@pytest.mark.parametrize(
    ("sheets", "advice"),
    [
        (network(minutes=KM * 60), "write seconds"),
        (network(km=KM, minutes=KM * 60), "write seconds"),
        (network(False, minutes=KM * 60), "write seconds"),
        (network(False, minutes=KM / 60), "write hours"),
        (network(False, km=KM * 1_000), "write metres"),
        (network(km=KM / 1.609), "write miles"),
        (network(km=KM * 60 / 85, minutes=KM), "swapped"),
        (network(km=KM * 60 / 40, minutes=KM), "swapped"),
        (network(False, km=KM * 60 / 30, minutes=KM), "swapped"),
        (network(minutes=np.triu(KM)), "is zero between two different places (and 135 more"),
        (network(False, minutes=np.triu(KM)), "is zero between two different places"),
    ],
)
def test_a_doubtful_table_gets_one_warning(doubts, sheets, advice):
    (warning,) = doubts(sheets).splitlines()
    assert advice in warning


def test_the_advice_mends_it(doubts):
    sheets = network()
    sheets.update(km=square(KM * 1_000, "metres"), minutes=square(KM * 60, "seconds"))
    assert doubts(sheets) == ""


@pytest.mark.parametrize(
    ("kind", "value", "words"),
    [
        ("km", 20, "20 km from Yard to Elm Hospital (56.892 minutes; 43.8 km in a straight line) is shorter"),
        ("km", 56_900, "a very long way round. Is it in metres?"),
        ("km", 0, "is zero"),
        ("minutes", 0, "is zero"),
        ("minutes", 1, "faster than a lorry drives. Is it in hours?"),
        ("minutes", 15, "faster than a lorry drives."),
        ("minutes", 3_400, "very slow. Is it in seconds?"),
    ],
)
def test_one_odd_cell_is_named(doubts, kind, value, words):
    sheets = network(km=KM, minutes=KM)
    sheets[kind][1][3] = value
    (warning,) = doubts(sheets).splitlines()
    assert f"sheet {kind}, cell D2: " in warning
    assert words.replace("56.892", f"{KM[0, 2]:.3f}") in warning


def test_a_row_of_legs_is_checked_too(doubts):
    with pytest.raises(InputError, match=r"sheet legs, cell D2 \(km\): 9,800 km .* metres in brackets"):
        doubts(Sheets().put("legs", "Yard", km=9_800))
    assert "cell C2 (minutes): 870 minutes" in doubts(Sheets().put("legs", "Yard", minutes=870))


def test_wrong_coordinates_beside_a_good_table_are_suspected(doubts):
    sheets = network(km=KM, minutes=KM).put("customers", "Oak Shipyard", latitude=45.99)
    assert "All of them touch Oak Shipyard: are its coordinates right?" in doubts(sheets)


def test_sites_at_one_place_and_closed_legs_are_no_doubt(doubts):
    sheets = (
        Sheets().put("depots", "Plant", latitude=47.31, longitude=1.38).put("legs", "Yard", minutes=0, km=0)
    )
    sheets["legs"].append(["Yard", "Elm Hospital", "closed"])
    assert doubts(sheets) == ""


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (
            [["", "Yard", "Far"], ["Plant", 14.5, 3]],
            "cell C1: the legs of places that are not in the network",
        ),
        ([["", "Yard"], ["Plant", 14.5], ["Far", 3]], "are not used: 'Far'"),
        ([["", "Yard"], ["Plant", 14.5, 3]], "cell C2: is not used, as no site is named above it"),
        ([["", "", "Yard"], [7, "Plant", 14.5]], "cell A2: is not used, as no site is named above it"),
        ([["", "Yard"], ["Plant", 14.5], ["", 3]], "cell B3: is not used, as no site is named beside it"),
        ([["", "Yard"], ["Yard", 12]], "cell B2: is not used, as it leads from a site to itself"),
        ([["", "Yard"], ["Plant", 16]], "cell B2: is not used, as a row of legs gives this leg too"),
    ],
)
def test_cells_that_are_not_used_are_named(doubts, rows, warning):
    sheets = Sheets()
    sheets["minutes"] = rows
    (told,) = doubts(sheets).splitlines()
    assert warning in told


def test_a_leg_that_a_table_gives_twice_must_agree(doubts):
    sheets = network()
    sheets["minutes"] = [["", "Yard", "Plant", "Yard"], ["Plant", 14, 0, 14]]
    assert doubts(sheets) == ""
    sheets["minutes"][1][3] = 18
    with pytest.raises(InputError, match="cell D2: this leg is in the table already, with 14 minutes"):
        doubts(sheets)


def test_metres_for_km_stop_the_command(tmp_path):
    folder = network(km=KM * 1_000, minutes=KM).folder(tmp_path / "net")
    result = run("solve", folder, "-o", tmp_path / "plan.xlsx")
    assert (result.exit_code, "km.csv, cell" in result.output) == (2, True)
