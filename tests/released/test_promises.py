"""Programs and files made for a release keep working. Nothing in a release's folder may change."""

import shutil
from pathlib import Path

import pytest
from released.surface import STORED, surface

import pyharness
from pyharness.formats.saving import packaged_golden

RELEASES = sorted(Path(__file__).parent.glob("*/surface.txt"))


def test_every_released_name_argument_flag_and_field_is_still_there():
    released = {fact for path in RELEASES for fact in path.read_text("utf-8").splitlines()}
    assert len(released) > 500
    assert sorted(released - set(surface())) == []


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
