"""Programs and files made for a release keep working. Nothing in a release's folder may change."""

import re
import shutil
import tomllib
from itertools import filterfalse
from pathlib import Path

import pytest
from released.surface import STORED, surface

import pyharness
from pyharness.formats.saving import packaged_golden
from pyharness.testing import assert_run_matches

SECOND = Path(__file__).parent / "a209efb"
RELEASES = sorted(Path(__file__).parent.glob("*/surface.txt"))
WITHDRAWN = re.compile(r"choices\[\]\.alternatives\.(c10|d3|zero-first|original)\b")
"""Keys that were wrong results: these were listed among the combined readings, and are none."""


def test_every_released_name_argument_flag_and_field_is_still_there():
    released = {fact for path in RELEASES for fact in path.read_text("utf-8").splitlines()}
    assert len(released) > 500
    assert sorted(filterfalse(WITHDRAWN.search, released - set(surface()))) == []


def test_a_released_deck_gives_its_released_listing(cli):
    deck, listing = STORED / "thesis.deck", STORED / "sep.lst"
    assert cli("run", "sep", deck).out.encode() == listing.read_bytes()
    assert cli("run", "sep", deck, "--check", listing).code == 0


@pytest.mark.parametrize(("parent", "agreeing"), [("97", 11), ("98", 9)])
def test_a_released_evidence_file_is_read_whole(tmp_path, parent, agreeing):
    golden = shutil.copytree(packaged_golden(), tmp_path / "golden")
    evidence = (STORED / "sep.txt").read_text("utf-8")
    (golden / "printed" / "sep.txt").write_text(evidence.replace("| 97", f"| {parent}"), "utf-8")
    counts = pyharness.reproduce(golden=golden).runs[0].counts
    assert counts == {"agree": agreeing, "misread": 5, "partial": 0, "unexplained": 11 - agreeing}


def test_a_released_record_holds_its_run_and_no_other(cli):
    deck, record = STORED / "thesis.deck", SECOND / "thesis.balas.json"
    assert cli("run", "balas", deck, "--check", record).code == 0
    assert_run_matches(pyharness.run("balas", deck), record)
    with pytest.raises(AssertionError):
        assert_run_matches(pyharness.run("balas", deck, corrected=True), record)


def test_a_released_folder_passes_and_recording_it_again_changes_nothing(cli, tmp_path):
    folder = shutil.copytree(SECOND / "decks", tmp_path / "decks")

    def contents():
        return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    released = contents()
    checked = cli("check", folder)
    assert (checked.code, "6 passed" in checked.out) == (0, True)
    assert cli("check", folder, "--update").code == 0
    assert contents() == released
    (folder / "infeasible.deck").write_text("2\n1 1\n1\n1 1 2\n")
    assert cli("check", folder).code == 1


def test_the_version_is_the_one_that_the_project_declares(cli):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    assert pyharness.__version__ == project["project"]["version"]
    assert cli("--version").out == f"sep1975 {pyharness.__version__}\n"
