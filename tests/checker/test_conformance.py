"""The checker against the verdicts of the official checkers."""

import pytest
from support import MICRO, ODD, cases

from checker import check
from checker.rules import RULES


def assert_official_verdicts(path, expected_count):
    assert len(cases(path)) == expected_count
    for row, instance, program in cases(path):
        verdict, name = check(instance, program), row["solution"]
        rules = {finding.rule for finding in verdict.violations}
        assert verdict.valid == (row["valid"] == "true"), name
        assert "REF" in rules if row["rules"] == "REF" else rules == set(row["rules"].split()), name
        if verdict.valid:
            assert verdict.logistic_ratio == pytest.approx(float(row["logistic_ratio"]), abs=0.501e-6), name
            assert verdict.total_cost == pytest.approx(float(row["total_cost"]), abs=0.501e-2), name
            assert verdict.delivered == pytest.approx(float(row["delivered"]), rel=1e-13), name
            warned = any(warning.rule == "FILE" for warning in verdict.warnings)
            assert warned == (row["official_as_filed"] != "valid"), name


def test_micro_set():
    assert_official_verdicts(MICRO, 636)


def test_odd_set():
    assert_official_verdicts(ODD, 400)


@pytest.mark.parametrize(("name", "count"), [("published", 236), ("mutants", 400)])
def test_sets_on_official_instances(official_data, name, count):
    assert_official_verdicts(official_data / f"conformance-{name}.zip", count)


def test_micro_set_breaks_every_official_rule():
    broken = {rule for case in cases(MICRO) for rule in case.row["rules"].split()}
    assert broken == {rule.code for rule in RULES if not rule.strict} - {"BREAK", "SPREAD", "WEEK", "DOWN"}
