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
from pyharness.verify.suite.locating import elsewhere_in_project

DECK = Deck([1, 1, 2], [[1, 1, 1]], [2])
PREAMBLE = """
from pyharness import Deck, run
from pyharness.testing import *

DECK = Deck([1, 1, 2], [[1, 1, 1]], [2])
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


def session(folder, *options):
    """Run pytest with our plugin alone, and return its exit code and its output."""
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    (plugin,) = project["project"]["entry-points"]["pytest11"]
    command = [sys.executable, "-m", "pytest", "-p", plugin, "--tb=line", *options]
    alone = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    done = subprocess.run(command, cwd=folder, env=alone, capture_output=True, text=True)
    return done.returncode, done.stdout


def write_tests(path, **bodies):
    tests = "".join(f"def test_{name}(monkeypatch): {body}\n" for name, body in bodies.items())
    path.write_text(PREAMBLE + tests)


def test_in_pytest_a_missing_record_says_how_to_make_it_and_the_switch_does(tmp_path):
    (tmp_path / "decks").mkdir()
    (tmp_path / "decks" / "a.deck").write_text("1\n1\n0\n")
    write_tests(tmp_path / "test_mine.py", decks='assert_folder_matches("decks", corrected=True)')
    code, out = session(tmp_path)
    assert (code, "to make it, run `pytest --sep1975-update`" in out) == (1, True)
    code, out = session(tmp_path, "--sep1975-update")
    assert (code, out.count("wrote decks/a.deck.sep.json")) == (0, 1)
    assert_folder_matches(tmp_path / "decks", corrected=True)


@pytest.mark.parametrize("workers", [[], ["-p", "xdist.plugin", "-n2", "--dist=loadfile"]])
def test_two_tests_cannot_record_different_runs_to_one_file(tmp_path, record, workers):
    for folder in ("decks", "shared"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "a.deck").write_text("3\n1 1 2\n1\n1 1 1 2\n")
    # A test that finds its file up to date has recorded it too.
    record(assert_run_matches, run("sep", DECK), tmp_path / "old.json")
    for name, corrected, prefix in (("one", False, ""), ("other", True, "decks/../")):
        made = f"run('sep', DECK, corrected={corrected})"
        write_tests(
            tmp_path / f"test_{name}.py",
            record=f"assert_run_matches({made}, '{prefix}new.json')",
            old_record=f"assert_run_matches({made}, 'old.json')",
            listing=f"assert_listing_matches({made}, 'new.lst')",
            folder=f"assert_folder_matches('decks', corrected={corrected})",
            agreeing_record="assert_run_matches(run('sep', DECK), 'shared.json')",
            agreeing_folder="assert_folder_matches('shared')",
        )
    code, out = session(tmp_path, "--sep1975-update", *workers)
    assert (code, "4 failed, 8 passed" in out, "::test_agreeing" in out) == (1, True, False)
    assert "::test_listing records a different run to this file" in out
    # Nothing is remembered from one session to the next.
    assert session(tmp_path, "--sep1975-update", "test_other.py")[0] == 0


def test_from_another_folder_the_files_of_a_test_are_found_and_no_second_set_is_made(tmp_path):
    tests, elsewhere = tmp_path / "tests", tmp_path / "elsewhere"
    for folder in (tests / "decks", elsewhere / "scratch"):
        folder.mkdir(parents=True)
    (tmp_path / "pytest.ini").touch()
    (tests / "decks" / "a.deck").write_text("1\n1\n0\n")
    (tests / "beside.lst").write_text(run("sep", DECK).listing)
    write_tests(
        tests / "test_mine.py",
        beside="assert_listing_matches(run('sep', DECK), 'beside.lst')",
        from_the_root="assert_run_matches(run('sep', DECK), 'case.json')",
        folder="assert_folder_matches('decks')",
        moved=f"monkeypatch.chdir({str(elsewhere / 'scratch')!r}); "
        "assert_listing_matches(run('balas', DECK), 'beside.lst')",
    )
    assert session(tmp_path, "--sep1975-update")[0] == 0
    assert (tmp_path / "case.json").exists()
    (elsewhere / "case.json").write_text((tmp_path / "case.json").read_text())
    code, out = session(elsewhere, "../tests")
    assert (code, f"so {tests / 'beside.lst'} was used" in out) == (0, True)
    assert f"was used, and not {tmp_path / 'case.json'}" in out
    code, out = session(tests, "--sep1975-update")
    assert (code, "Nothing has changed." in out) == (0, True)


@pytest.mark.parametrize(
    ("relative", "checkout", "found"),
    [
        ("tests/mine", False, "project/tests/mine"),
        ("../theirs", False, "project/theirs"),
        ("theirs", False, None),
        ("theirs", True, "project/theirs"),
        ("outside", True, None),
    ],
)
def test_a_relative_path_is_sought_only_within_the_project(tmp_path, relative, checkout, found):
    tests = tmp_path / "project" / "tests"
    for path in (tests / "mine", tests.with_name("theirs"), tmp_path / "outside"):
        path.mkdir(parents=True)
    if checkout:
        tests.with_name(".git").mkdir()
    result = elsewhere_in_project(Path(relative), tests / "test_mine.py", tests)
    assert result == (found and tmp_path / found)


@pytest.mark.parametrize(
    "content",
    [
        b"my notes",
        b"3\n1 1 2\n1\n1 1 1 2\n",
        b"The heading is FONCTION A MINIMISER MIN Z\n",
        run("sep", DECK).listing.encode() + b"checked against page 52\n",
        b"\x89PNG\r\n\x1a\n\x00",
    ],
    ids=["notes", "deck", "quotation", "annotated", "picture"],
)
def test_only_a_listing_is_replaced_by_a_listing(tmp_path, record, content):
    (path := tmp_path / "mine").write_bytes(content)
    with pytest.raises(InputError, match=r"will not replace|not a text file"):
        record(assert_listing_matches, run("sep", DECK), path)
    assert path.read_bytes() == content


def test_any_listing_may_follow_any_other_and_the_difference_is_shown(tmp_path, record):
    (path := tmp_path / "run.lst").touch()
    runs = [
        run("sep", DECK, table_size=2),
        run("balas", Deck([-1, 2], [[1, 1]], [1])),
        run("sep", Deck([1], [[1]], [2])),
        run("sep", DECK),
    ]
    for made in runs:
        record(assert_listing_matches, made, path)
        (change,) = record(assert_listing_matches, run("balas", Deck([7], [], [])), path)
        assert "differs at line 3" in change
    for text in ("1MY PROGRAM\n Z = 0.2E+01\n", "1MY PROGRAM\n Z = 3\n"):
        record(assert_listing_matches, text, path.with_name("mine.lst"))
    assert path.with_name("mine.lst").read_text() == text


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


def test_a_listing_of_bare_numbers_replaces_no_deck(record, tmp_path):
    deck, listing = tmp_path / "a.deck", tmp_path / "a.lst"
    for path in (deck, listing):
        path.write_text("1\n1\n0\n")
    with pytest.raises(InputError, match="not a listing"):
        record(assert_listing_matches, "1 0 0 0\n", deck)
    record(assert_listing_matches, "1 0 0 0\n", listing)
    assert (deck.read_text(), listing.read_text()) == ("1\n1\n0\n", "1 0 0 0\n")
