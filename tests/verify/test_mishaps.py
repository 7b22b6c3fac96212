"""Ordinary accidents while recording."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from sep1975_pytest import recording

from pyharness import Deck, InputError, run
from pyharness.testing import assert_listing_matches

DECK = "3\n1 1 2\n1\n1 1 1 2\n"
LISTING = run("sep", Deck([1, 1, 2], [[1, 1, 1]], [2])).listing


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.deck").write_text(DECK)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "\n",
        "Segmentation fault",
        "Killed",
        "OverflowError: too large",
        LISTING[:200],
        LISTING.partition("L'OPTIMUM")[0],
        f"{LISTING}Fortran runtime error: Index '0'",
    ],
)
def test_what_a_crash_left_is_not_recorded(monkeypatch, tmp_path, text):
    monkeypatch.setattr(recording, "on", True)
    (good := tmp_path / "good.lst").write_text(LISTING)
    with pytest.raises(InputError, match="no whole listing"):
        assert_listing_matches(text, good)
    assert good.read_text() == LISTING


def test_only_the_records_own_list_of_programs_is_rewritten(cli):
    cli("check", ".", "--update", "--program", "sep")
    record, mine = Path("a.deck.sep.json"), {"programs": ["sep"], "also": [{"programs": []}]}
    record.write_text(json.dumps({"before": mine} | json.loads(record.read_text()) | {"z": mine}))
    assert cli("check", ".", "--update", "--program", "balas").code == 0
    saved = json.loads(record.read_text())
    assert (saved["programs"], saved["before"], saved["z"]) == (["sep", "balas"], mine, mine)


def test_the_conflicts_of_a_merge_are_written_again_and_kept(cli):
    versions = {}
    for name, costs in (("base", "1 1 2"), ("ours", "1 3 2"), ("theirs", "4 1 2")):
        Path("a.deck").write_text(DECK.replace("1 1 2\n1", f"{costs}\n1"))
        cli("check", ".", "--update", "--program", "sep", "--corrected")
        versions[name] = {path: path.read_text() for path in Path().glob("a.deck.sep.*")}
    merged = {}
    for path in versions["base"]:
        for name, texts in versions.items():
            Path(f".{name}").write_text(texts[path])
        command = ["git", "merge-file", "-p", ".ours", ".base", ".theirs"]
        merged[path] = subprocess.run(command, capture_output=True, text=True).stdout
        path.write_text(merged[path])
    assert "conflict markers" in cli("check", ".").out
    assert cli("check", ".", "--update").code == cli("check", ".").code == 0
    assert {path: path.read_text() for path in merged} == versions["theirs"]
    assert {path: Path(f"{path}.bak").read_text() for path in merged} == merged


def test_a_test_that_changes_to_a_temporary_folder_records_in_the_project():
    Path("test_it.py").write_text(
        "import pyharness, pyharness.testing\n"
        "RUN = pyharness.run('sep', 'a.deck')\n"
        "def test_relative(tmp_path, monkeypatch):\n"
        "    monkeypatch.chdir(tmp_path)\n"
        "    pyharness.testing.assert_run_matches(RUN, 'case.json')\n"
        "def test_absolute(tmp_path):\n"
        "    pyharness.testing.assert_run_matches(RUN, tmp_path / 'case.json')\n"
    )
    for options, ending in ((["--sep1975-update"], "2 passed"), ([], "1 failed, 1 passed")):
        command = [sys.executable, "-m", "pytest", *options]
        out = subprocess.run(command, capture_output=True, text=True).stdout
        assert (ending in out, "a record will not last" in out) == (True, True)
    assert Path("case.json").exists()


def test_an_editors_leftovers_are_no_decks(cli):
    cli("check", ".", "--update")
    for name in ("#a.deck#", "a.deck.rej", "a.deck.save", "a_LOCAL_123.deck"):
        Path(name).write_text(DECK)
    assert cli("check", ".").code == 0


@pytest.mark.parametrize("folder", ["golden", "golden/decks"])
def test_checking_the_golden_files_points_to_reproduce(cli, folder):
    cli("copy-golden")
    code, _, err = cli("check", folder)
    assert (code, "sep1975 reproduce" in err, "--update" in err) == (2, True, False)
    assert cli("check", folder, "--update").code == cli("check", folder).code == 0


def test_a_named_pipe_gets_the_whole_file():
    os.mkfifo("tree.svg")
    command = [sys.executable, "-m", "pyharness", "run", "sep", "a.deck", "--tree", "tree.svg"]
    with ThreadPoolExecutor() as reader:
        read = reader.submit(Path("tree.svg").read_text)
        subprocess.run(command, check=True, capture_output=True, timeout=120)
    assert read.result().rstrip().endswith("</svg>")
