"""Legs from a map: what the vehicle may drive, what is said of sites, and what the cache keeps."""

import json
import shutil
import subprocess
import sys
import warnings
from importlib import metadata
from itertools import groupby

import numpy as np
import pytest
from maps import SPOTS, network, streets, write_map
from support import run, shift

from irpsim import InputError, InputWarning, Program, read_instance, write_instance
from irpsim.formats.roads import cache
from irpsim.formats.roads.router import Router
from irpsim.formats.roads.shapes import leg_shapes
from irpsim.system import progress
from reports import write_report

WEST, EAST, SW, SE = range(4)
STRAIGHT, NORTH, SOUTH = 7.6, 18.7, 29.8  # km from West to East


def sites(*more, **others):
    return {name: SPOTS[name] for name in ("West", "East", "SW", "SE", *more)} | others


@pytest.fixture(scope="module")
def prepared(valhalla, tmp_path_factory):
    """A folder with the map, and a cache that has its tiles."""
    folder = tmp_path_factory.mktemp("prepared")
    write_map(folder / "town.osm.pbf", streets())
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IRPSIM_CACHE", str(folder / "cache"))
        read_instance(network(sites(), map="town.osm.pbf", weight_t=1).workbook(folder / "n.xlsx"))
    return folder


@pytest.fixture
def read(prepared, tmp_path, monkeypatch):
    shutil.copytree(prepared, tmp_path, dirs_exist_ok=True)
    monkeypatch.setenv("IRPSIM_CACHE", str(tmp_path / "cache"))

    def read(spots=None, legs=None, **settings):
        sheets = network(spots or sites(), **{"map": "town.osm.pbf"} | settings)
        if legs:
            sheets["legs"] = [["from", "to", "minutes", "km"], *legs]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            return read_instance(sheets.workbook(tmp_path / "n.xlsx"))

    return read


@pytest.fixture
def asked(monkeypatch):
    """How many legs each question to Valhalla had."""
    sizes, legs = [], Router.legs

    def counting(router, origins, destinations):
        sizes.append(len(origins) * len(destinations))
        return legs(router, origins, destinations)

    monkeypatch.setattr(Router, "legs", counting)
    return sizes


@pytest.mark.parametrize(
    ("vehicle", "km"),
    [({"height_m": 3.5}, STRAIGHT), ({"height_m": 3.6}, NORTH), ({}, NORTH)],
)
def test_a_tall_vehicle_goes_round_the_low_bridge(read, vehicle, km):
    instance = read(**vehicle)
    assert instance.distances[WEST, EAST] == pytest.approx(km, abs=0.1)
    assert km <= instance.travel_times[WEST, EAST] <= 1.3 * km  # at 60 km/h, and some corners
    assert (instance.estimated_legs, instance.file_warnings) == (0, ())


def test_a_top_speed_slows_the_vehicle(read):
    assert 60 * STRAIGHT / 30 <= read(height_m=3, top_speed_kmh=30).travel_times[WEST, EAST] <= 17


def test_the_one_way_street_is_driven_one_way(read):
    distances = read(height_m=3).distances
    assert (distances[SW, SE], distances[SE, SW]) == pytest.approx((STRAIGHT, SOUTH), abs=0.1)


def test_dangerous_goods_keep_off_the_north_road_and_then_have_no_way_back(read):
    with pytest.raises(
        InputError, match=r"B3 \(latitude\): .* no way from East back to the base .* dangerous"
    ):
        read(hazmat="yes")


def test_given_legs_win_and_half_a_leg_is_completed(read):
    instance = read(legs=[["West", "East", 25, 20], ["West", "SW", 30, ""], ["East", "SE", "closed"]])
    assert (instance.travel_times[EAST, WEST], instance.distances[EAST, WEST]) == (25, 20)
    assert (instance.travel_times[WEST, SW], round(instance.distances[WEST, SW], 1)) == (30, 11.1)
    assert instance.travel_times[EAST, SE] == 999_999


@pytest.mark.parametrize(
    ("spots", "message"),
    [
        (sites(Abroad=(48.0, 9.0)), "Abroad lies outside the map"),
        (sites(Hut=(47.07, 9.05)), "Hut is 2.2 km from a road"),
        (sites("Farm"), "no way from the base to Farm for a vehicle of 40 t and 4 m"),
        (sites("Island"), "Island"),
    ],
)
def test_a_site_that_cannot_be_reached_is_named_alone_with_its_cell(read, spots, message):
    with pytest.raises(
        InputError, match=rf"^\S+n.xlsx, sheet customers, cell B4 \(latitude\): .*{message}.*$"
    ):
        read(spots)


def test_a_base_that_is_cut_off_takes_the_blame(read):
    with pytest.raises(
        InputError, match=r"^\S+ sheet depots, cell B2 .* between the base, Farm, and any other"
    ):
        read({"Farm": SPOTS["Farm"]} | sites())


def test_a_light_vehicle_reaches_the_farm(read):
    assert read(sites("Farm"), weight_t=18).distances[EAST, 4] == pytest.approx(3.8, abs=0.1)


def test_a_site_some_way_from_its_road_is_a_warning(read):
    (warning,) = read(sites(Mill=(47.055, 9.02))).file_warnings
    assert "cell B4 (latitude): Mill is 0.6 km from a road" in warning


def test_a_site_whose_legs_are_all_given_may_lie_off_the_map(read):
    instance = read(sites(Abroad=(48.0, 9.0)), [["Abroad", name, 150, 140] for name in sites()])
    assert (instance.travel_times[SE, 4], instance.file_warnings) == (150, ())
    assert list(leg_shapes(instance, [(SE, 4), (SW, SE)])) == [(SW, SE)]


def test_one_given_leg_opens_a_site_and_its_others_are_closed_aloud(read):
    instance = read(sites("Farm"), [["East", "Farm", 10, 4]])
    assert (instance.travel_times[EAST, 4], instance.travel_times[WEST, 4]) == (10, 999_999)
    assert "no way from West to Farm" in instance.file_warnings[0]


def test_two_sites_at_one_place(read):
    assert read(sites(Twin=SPOTS["SE"])).travel_times[SE, 4] == 0


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda whole: None, "cannot read it"),
        (lambda whole: b"<osm/>", "not an OpenStreetMap extract"),
        (lambda whole: whole[:-40], "could not prepare this map"),
    ],
)
def test_a_bad_map_is_named_with_the_setting(read, tmp_path, content, message):
    if data := content((tmp_path / "town.osm.pbf").read_bytes()):
        (tmp_path / "bad.osm.pbf").write_bytes(data)
    with pytest.raises(InputError, match=rf"sheet settings, cell B\d+ \(value\): .*bad.osm.pbf: .*{message}"):
        read(map="bad.osm.pbf")
    assert not list(cache.root().glob("*/tiles-*"))


def test_a_new_site_costs_a_row_and_a_column_and_gives_what_a_cold_cache_does(read, asked):
    read()
    asked.clear()
    grown = read(sites("NE"))
    assert sorted(asked) == [4, 5]
    asked.clear()
    read(dict(reversed(sites().items())))
    assert asked == []
    shutil.rmtree(cache.root())
    assert read(sites("NE")) == grown


def test_the_cache_goes_by_content(read, asked, tmp_path):
    before = read()
    shutil.copy(tmp_path / "town.osm.pbf", tmp_path / "copy.osm.pbf")
    assert (read(map="copy.osm.pbf"), asked) == (before, [16])
    write_map(tmp_path / "town.osm.pbf", streets(bridge="4.5"))
    assert read().distances[WEST, EAST] == pytest.approx(STRAIGHT, abs=0.1)


def test_a_warm_cache_needs_neither_valhalla_nor_the_bytes_of_the_map(read, tmp_path):
    read()
    script = (
        "import hashlib, sys, irpsim; del hashlib.file_digest; irpsim.read_instance(sys.argv[1]); "
        "assert 'valhalla' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path / "n.xlsx"], check=True)


@pytest.mark.parametrize(
    ("pattern", "harm"), [("*", "flip"), ("*", "cut"), ("*.gph", "flip"), ("*.gph", "remove")]
)
def test_a_damaged_cache_mends_itself(read, harm, pattern):
    whole = read(sites("NE"))
    for folder in cache.root().rglob("legs") if pattern == "*.gph" else ():
        shutil.rmtree(folder)
    for path in [path for path in cache.root().rglob(pattern) if path.is_file()]:
        data = path.read_bytes()
        path.write_bytes(data[: len(data) // 2] if harm == "cut" else data[:-9] + b"\x55" * 9)
        if harm == "remove":
            path.unlink()
    news = []
    with progress.listening(news.append):
        assert read(sites("NE")) == whole
    assert {"  6 of 6: checking the result", "routing 25 legs"} <= set(news)


def test_an_interrupted_build_leaves_nothing_and_a_killed_one_is_cleared(read):
    def interrupt(news):
        if "2 of 6" in news:
            raise KeyboardInterrupt

    whole = read()
    (folder,) = (path.parent for path in cache.root().glob("*/tiles"))
    shutil.rmtree(folder)
    with progress.listening(interrupt), pytest.raises(KeyboardInterrupt):
        read()
    assert not list(folder.glob("tiles*"))
    (folder / "tiles-killed").mkdir()
    assert read() == whole
    assert [path.name for path in folder.glob("tiles*")] == ["tiles"]


def test_a_cache_that_cannot_be_written_says_what_to_do(read, tmp_path, monkeypatch):
    monkeypatch.setenv("IRPSIM_CACHE", str(tmp_path / "town.osm.pbf"))
    with pytest.raises(InputError, match="IRPSIM_CACHE names another folder"):
        read()


def test_shapes_follow_the_roads(read):
    line = leg_shapes(read(), [(WEST, EAST)])[WEST, EAST]
    corners = [SPOTS[name][::-1] for name in ("West", "NW", "NE", "East")]
    assert [spot for spot in dict.fromkeys(line) if spot in corners] == corners


def test_a_report_draws_the_roads_and_credits_them(read, tmp_path):
    page = write_report(read(), Program([shift((SE, 600, 1_000), start=500)]), tmp_path / "r").read_text()
    assert "Routes follow the roads" in page
    assert "© OpenStreetMap contributors, ODbL</a>" in page
    shapes = json.loads((tmp_path / "r" / "map.geojson").read_text())
    corners = {spot[::-1]: name for name, spot in SPOTS.items()}
    line = map(tuple, shapes["features"][-1]["geometry"]["coordinates"])
    passed = [name for name, _ in groupby(corners[spot] for spot in line if spot in corners)]
    assert passed == ["West", "SW", "SE", "East", "NE", "NW", "West"]
    assert "OpenStreetMap" in shapes["attribution"]


def test_json_keeps_the_legs_and_the_credit_for_a_colleague_without_the_map(read, tmp_path):
    instance = read()
    write_instance(instance, tmp_path / "n.json")
    text = (tmp_path / "n.json").read_text()
    assert "OpenStreetMap contributors" in json.loads(text)["road_map"]["credit"]
    assert str(tmp_path) not in text
    (tmp_path / "town.osm.pbf").unlink()
    again = read_instance(tmp_path / "n.json")
    assert (again, again.file_warnings) == (instance, ())
    assert leg_shapes(again, [(WEST, EAST)])
    shutil.rmtree(cache.root())
    with pytest.warns(InputWarning, match="drawn as straight lines"):
        assert leg_shapes(again, [(WEST, EAST)]) == {}


def test_without_the_extra_the_error_says_what_to_install(tmp_path, monkeypatch):
    def missing(name):
        raise metadata.PackageNotFoundError(name)

    monkeypatch.setattr(metadata, "version", missing)
    monkeypatch.setenv("IRPSIM_CACHE", str(tmp_path / "cache"))
    (tmp_path / "town.osm.pbf").write_bytes(b"OSMHeader")
    result = run("instances", "show", network(sites(), map="town.osm.pbf").workbook(tmp_path / "n.xlsx"))
    assert (result.exit_code, "pip install 'irpsim[roads]'" in result.output) == (2, True)
    assert ("needs Python 3.12" in result.output) == (sys.version_info < (3, 12))


def test_a_vehicle_without_a_map_or_out_of_range(tmp_path):
    with pytest.warns(InputWarning, match="height_m is not used, as there is no map"):
        read_instance(network(sites(), height_m=4).workbook(tmp_path / "n.xlsx"))
    with pytest.raises(InputError, match=r"weight_t: 400\.0 is not between 1 and 100"):
        read_instance(network(sites(), map="m.osm.pbf", weight_t=400).workbook(tmp_path / "n.xlsx"))


VILLAGES = {
    "Schaan": (47.1663, 9.5103),
    "Eschen": (47.2126, 9.5233),
    "Vaduz": (47.1393, 9.5228),
    "Planken": (47.1859, 9.5452),
    "Balzers": (47.0667, 9.5),
    "Triesenberg": (47.1186, 9.5434),
    "Ruggell": (47.2398, 9.5263),
    "Schellenberg": (47.2312, 9.5458),
}


def test_liechtenstein_is_solved_and_checked_on_valhallas_own_legs(
    valhalla, official_data, kernel, tmp_path, monkeypatch
):
    monkeypatch.setenv("IRPSIM_CACHE", str(tmp_path / "cache"))
    extract = official_data / "liechtenstein.osm.pbf"
    book = network(VILLAGES, map=str(extract), weight_t=40, height_m=4, hazmat="yes").workbook(
        tmp_path / "n.xlsx"
    )
    solved = run("solve", book, "-o", tmp_path / "plan.xlsx", "--workers", 1, "--iterations", 5_000)
    assert (solved.exit_code, "preparing the map" in solved.output) == (0, True)
    assert run("check", book, tmp_path / "plan.xlsx").exit_code == 0

    # Tiles of its own, and Valhalla's default settings
    (own := tmp_path / "own").mkdir()
    (config := tmp_path / "own.json").write_text(json.dumps(valhalla.get_config("", own)))
    builder = valhalla.PYVALHALLA_DIR / "bin" / "valhalla_build_tiles"
    subprocess.run([builder, "-c", config, extract], check=True, capture_output=True)
    ends = [{"lat": north, "lon": east} for north, east in VILLAGES.values()]
    truck = {"truck": {"weight": 40, "height": 4, "hazmat": True}}
    question = {
        "sources": ends,
        "targets": ends,
        "costing": "truck",
        "costing_options": truck,
        "verbose": False,
    }
    direct = valhalla.Actor(config).matrix(question)["sources_to_targets"]
    instance = read_instance(book)
    assert instance.travel_times.tolist() == np.ceil(np.array(direct["durations"]) / 60).tolist()
    assert instance.distances == pytest.approx(np.array(direct["distances"]), abs=0.005)
