"""Each release's names, parameters, flags, JSON fields and table columns are still there."""

from contextlib import chdir

import pytest
from releases.interface import interface
from support import DATA


@pytest.fixture(scope="module")
def today(tmp_path_factory, kernel):
    folder = tmp_path_factory.mktemp("interface")
    with chdir(folder), pytest.MonkeyPatch.context() as patch:
        patch.setenv("IRPSIM_STORE", str(folder / "store"))
        return interface()


@pytest.mark.parametrize("release", ["release-1", "release-2"])
def test_the_interface_is_still_there(release, today):
    promised = set((DATA / release / "interface.txt").read_text().splitlines())
    assert {line for line in promised - today if not line.startswith("required: ")} == set()
    new_demands = {
        line.removeprefix("required: ") for line in today - promised if line.startswith("required: ")
    }
    assert {demand for demand in new_demands if demand.partition("(")[0] in promised} == set()
