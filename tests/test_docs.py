"""The manual's Python examples run, and its links and lists are complete."""

import re
from pathlib import Path

import pytest

from checker import check
from checker.rules import RULES
from irpsim import read_instance, read_program
from irpsim.formats.tables.schema import NETWORK, PLAN, SETTINGS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLE = re.compile(r"```python\n(.*?)```", re.S)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if EXAMPLE.search(page.read_text())], ids=lambda page: page.name
)
def test_python_examples_run(page, tmp_path, monkeypatch, kernel):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for example in EXAMPLE.findall(page.read_text()):
        exec(compile(example, page.name, "exec"), names)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), (page.name, path)
            assert not anchor or anchor in anchors(target), (page.name, path, anchor)


def test_every_column_of_a_network_has_its_entry():
    manual = (ROOT / "docs" / "tables.md").read_text()
    columns = (*SETTINGS, *PLAN, *(column for sheet in NETWORK.values() for column in sheet))
    assert [column.name for column in columns if f"`{column.name}`" not in manual] == []


def test_every_rule_has_its_entry():
    manual = (ROOT / "docs" / "rules.md").read_text()
    assert [rule.code for rule in RULES if f"`{rule.code}`" not in manual] == []


def test_the_json_examples_fit_together(tmp_path):
    program, instance = re.findall(r"```json\n(.*?)```", (ROOT / "docs" / "formats.md").read_text(), re.S)
    (tmp_path / "p.json").write_text(program)
    (tmp_path / "i.json").write_text(instance)
    verdict = check(read_instance(tmp_path / "i.json"), read_program(tmp_path / "p.json"))
    assert (verdict.delivered, [finding.rule for finding in verdict.violations]) == (3_500.25, ["QS01"])
