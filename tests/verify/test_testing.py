"""`pyharness.testing` and its switch."""

import os
import subprocess
import sys
import tomllib
from fractions import Fraction
from pathlib import Path

import pytest
from sep1975_pytest import recording

from pyharness import Deck, InputError, run
from pyharness.formats.saving import packaged_golden
from pyharness.testing import assert_folder_matches, assert_listing_matches, assert_run_matches

DECK = Deck([1, 1, 2], [[1, 1, 1]], [2])
TESTS = """
from pyharness.testing import assert_folder_matches

def test_decks():
    assert_folder_matches("decks", corrected=True)
"""


@pytest.fixture
def record(monkeypatch):
    """Call an assertion as under the switch, and return what it says that it changed."""

    def call(assertion, *arguments, **options):
        with monkeypatch.context() as patch:
            patch.setattr(recording, "on", True)
            patch.setattr(recording, "changes", changes := [])
            assertion(*arguments, **options)
        return changes

    return call


def test_in_pytest_a_missing_record_says_how_to_make_it_and_the_switch_does(tmp_path):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    (plugin,) = project["project"]["entry-points"]["pytest11"]
    (tmp_path / "decks").mkdir()
    (tmp_path / "decks" / "a.deck").write_text("1\n1\n0\n")
    (tmp_path / "test_mine.py").write_text(TESTS)

    def session(*options):
        command = [sys.executable, "-m", "pytest", "-p", plugin, *options]
        alone = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        done = subprocess.run(command, cwd=tmp_path, env=alone, capture_output=True, text=True)
        return done.returncode, done.stdout

    code, out = session()
    assert (code, "to make it, run `pytest --sep1975-update`" in out) == (1, True)
    code, out = session("--sep1975-update")
    assert (code, out.count("wrote decks/a.deck.sep.json")) == (0, 1)
    assert_folder_matches(tmp_path / "decks", corrected=True)


def test_another_implementation_is_checked_and_never_recorded(tmp_path, record):
    (tmp_path / "a.deck").write_text("3\n1 1 2\n1\n1 1 1 2\n")
    record(assert_folder_matches, tmp_path)
    assert_folder_matches(tmp_path, against=lambda deck: run("sep", deck))
    with pytest.raises(AssertionError, match="yours against the record: x"):
        record(assert_folder_matches, tmp_path, against=lambda d: run("sep", d, corrected=True))


def test_a_run_is_held_exactly_even_to_a_third(tmp_path, record):
    path, third = tmp_path / "run.json", run("sep", Deck([Fraction(1, 3)], [], []))
    with pytest.raises(AssertionError, match="--sep1975-update"):
        assert_run_matches(third, path)
    assert [len(record(assert_run_matches, third, path)) for _ in range(2)] == [1, 0]
    assert_run_matches(third, path)
    with pytest.raises(AssertionError, match="column c1"):
        assert_run_matches(run("sep", Deck(["0.333333333333"], [], [])), path)
    path.write_text("my notes")
    with pytest.raises(InputError, match="will not replace"):
        record(assert_run_matches, third, path)


def test_a_listing_is_recorded_by_the_same_switch_but_never_among_the_golden_files(
    tmp_path, record
):
    path, made = tmp_path / "run.lst", run("sep", DECK)
    with pytest.raises(InputError, match="--sep1975-update"):
        assert_listing_matches(made, path)
    assert [len(record(assert_listing_matches, made.listing, path)) for _ in range(2)] == [1, 0]
    assert path.read_text() == made.listing
    with pytest.raises(AssertionError, match="row optimum"):
        assert_listing_matches(run("sep", DECK, corrected=True), path)
    with pytest.raises(InputError, match="may not go into"):
        record(assert_listing_matches, made, packaged_golden() / "listings" / "new.lst")
