import pytest
from support import official_instance, run, run_json, small, tank

from instances import add, catalogue, generate, identify, load, store
from irpsim import InputError, read_instance, write_instance


def test_generator_is_seeded_and_has_every_feature():
    instance = generate(25, 10, seed=4)
    assert instance == generate(25, 10, seed=4) != generate(25, 10, seed=5)
    assert len(instance.sources) > 1
    assert any(customer.orders for customer in instance.call_ins.values())
    assert any(customer.allows_layover for customer in instance.customers)
    assert any(len(customer.windows) > 1 for customer in instance.customers)
    assert set(instance.drivers[0].trailers) & set(instance.drivers[1].trailers)


def test_fingerprints_never_change():
    assert small().fingerprint == "e5d7c33e25b51672a5d653bd399f1527b1a12a12a50b41c5ca909140d120b234"


def test_catalogue():
    assert len(catalogue()) == 31
    assert catalogue()["V_1.10"].best_published == 0.018371
    assert catalogue()["V2.13"].gap(0.028455 * 1.02) == pytest.approx(2, abs=0.01)


def test_the_organisers_zips_go_into_the_store(official_data):
    assert run("instances", "add", official_data / "Instances_V1.1-180915.zip").exit_code == 0
    assert sorted(store.contents()) == sorted(f"V_1.{number}" for number in range(1, 12))
    assert run_json("instances", "show", "V_1.3")[1]["published"]["paper_ils"] == 0.014919


def test_official_instances_are_known_by_content(official_data, tmp_path):
    for name in catalogue():
        if not name.startswith("X"):
            assert official_instance(official_data, name).fingerprint == catalogue()[name].fingerprint
    write_instance(official_instance(official_data, "V2.13"), tmp_path / "renamed.json")
    assert identify(read_instance(tmp_path / "renamed.json")).name == "V2.13"
    assert identify(official_instance(official_data, "V_1.1_ConvertedTo_V2")) is None


def test_a_name_does_not_make_an_instance_official(tmp_path):
    write_instance(small(), tmp_path / "V2.13.xml")
    (name,) = add(tmp_path / "V2.13.xml")
    assert identify(load(name)) is None
    with pytest.raises(InputError, match="not in your store"):
        load("V2.13")


def test_adding_never_overwrites_another_instance(tmp_path):
    names = []
    for instance in (small(), small(), small(tank(capacity=9_000))):
        write_instance(instance, tmp_path / "mine.json")
        names += add(tmp_path / "mine.json")
    assert names[0] == names[1] != names[2]
    assert load(names[0]) == small()


def test_commands(tmp_path):
    assert (
        run("instances", "generate", "-o", tmp_path / "g.xml", "--customers", 9, "--seed", 3).exit_code == 0
    )
    assert read_instance(tmp_path / "g.xml") == generate(9, seed=3)
    run("instances", "add", tmp_path / "g.xml")
    listed = {entry["name"]: entry["available"] for entry in run_json("instances", "list")[1]["instances"]}
    assert (listed["g"], listed["demo"], listed["V2.13"]) == (True, True, False)
    assert "0.028455" in run("instances", "list").stdout
    assert "customers" in run("instances", "show", "g").stdout


def test_names_that_differ_only_in_letter_case_get_files_of_their_own(tmp_path):
    names = []
    for name, capacity in (
        ("North", 9_000),
        ("north", 9_500),
        ("NORTH", 9_000),
        ("Demo", 9_000),
        ("con", 9_000),
    ):
        write_instance(small(tank(capacity=capacity), name=name), tmp_path / "i.json")
        names += add(tmp_path / "i.json")
    assert names[0] == names[2] == "North"
    assert not {name.lower() for name in (names[1], *names[3:])} & {"north", "demo", "con"}
