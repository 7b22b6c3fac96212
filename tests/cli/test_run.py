import io
import json
import signal
import subprocess
import sys

import pytest

from pyharness.cli import main

STALE_TAIL = "3\n1 1 2\n1\n1 1 1 2\n"


@pytest.fixture
def deck(tmp_path):
    path = tmp_path / "my.deck"
    path.write_text(STALE_TAIL)
    return path


def endless_deck(size=60):
    """An odd total from even weights, which no bound can refute."""
    rows = [f"{' 2' * size} {size + 1}", f"{' -2' * size} {-size - 1}"]
    return "\n".join([str(size), " 1" * size, "2", *rows])


def test_the_listing_goes_to_standard_output_and_the_defect_to_standard_error(cli, deck):
    code, out, err = cli("run", "sep", deck)
    assert code == 0
    assert out.endswith("OBTENU POUR LES VALEURS 1,1,1,\n")
    assert "the right one is x = 1,1,0" in err


def test_json_from_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(STALE_TAIL.encode("utf-16"))))
    document = json.loads(cli("run", "balas", "-", "--json", "--corrected").out)
    assert (document["status"], document["objective"], document["x"]) == ("optimal", 2, [1, 1, 0])
    first = {"iteration": 1, "parent": 0, "x": [0, 0, 0], "value": 0, "solution": False}
    assert document["rows"][0] == first


def test_check_takes_a_listing_as_windows_saves_it_and_shows_the_first_difference(cli, deck):
    saved = deck.with_name("saved.txt")
    listing = cli("run", "sep", deck).out
    saved.write_bytes(listing.replace("\n", "  \r\n").replace("\f", "").encode("utf-16"))
    assert cli("run", "sep", deck, "--check", saved).code == 0
    code, out, _ = cli("run", "sep", deck, "--corrected", "--check", saved)
    assert code == 1
    assert "row optimum, column x" in out
    saved.write_text(listing[: listing.index("L'OPT")])
    document = json.loads(cli("run", "sep", deck, "--check", saved, "--json").out)
    assert document["difference"]["saved"] == "(the listing has ended)"


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("     10  ", "    1 0  ", 1),
        ("1  1  0 ", "11     0 ", 1),
        (" .20+01 ", " .2 0+01", 1),
        ("10             8", "1             08", 1),
        ("1  1  0 ", "1 1 \t 0 ", 0),
    ],
)
def test_a_blank_may_be_wider_but_may_not_move(cli, deck, old, new, code):
    deck.write_text("3\n1 1 2\n1\n1 1 1 2\n")
    cli("check", deck, "--update", "--program", "sep")
    saved = deck.with_name(f"{deck.name}.sep.lst")
    assert old in saved.read_text()
    saved.write_text(saved.read_text().replace(old, new))
    assert cli("run", "sep", deck, "--check", saved).code == cli("check", deck).code == code


def test_exit_codes(cli, deck):
    assert cli("run", "sep", deck, "--table-size", 2).code == 3
    assert cli("run", "sep", deck, "--table-size", 0).code == 2
    code, _, err = cli("run", "sep", deck.with_name("absent"))
    assert (code, "absent: cannot be read" in err) == (2, True)
    deck.write_text("1\n1\n1\n1 2\n")
    assert cli("run", "sep", deck).code == 0
    deck.write_text(endless_deck())
    code, _, err = cli("run", "balas", deck, "--row-limit", 100)
    assert (code, "row limit of 100" in err) == (3, True)


def test_an_lp_file_is_answered_in_its_own_names_and_sense(cli, tmp_path):
    path = tmp_path / "bag.lp"
    path.write_text("max\n 2 hat + 3 map + 1\nst\n hat + map <= 1\nbinary\n hat map\nend\n")
    document = json.loads(cli("run", "sep", path, "--json").out)
    assert (document["objective"], document["variables"]) == (4, {"hat": 0, "map": 1})


def test_ctrl_c_ends_an_endless_run_without_a_traceback(deck):
    deck.write_text(endless_deck())
    script = (
        "import signal, sys; from pyharness.cli import main; import pyharness.cli.run;"
        "signal.signal(signal.SIGALRM, signal.default_int_handler);"
        "signal.setitimer(signal.ITIMER_REAL, 0.3); sys.exit(main(sys.argv[1:]))"
    )
    command = [sys.executable, "-c", script, "run", "balas", deck, "--row-limit", "1e12"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=deck.parent, timeout=60)
    assert (done.returncode, done.stderr) == (128 + signal.SIGINT, "sep1975: interrupted\n")


def test_check_is_exact_against_json_and_says_that_a_listing_is_not(cli, deck):
    listing, saved = deck.with_name("saved.lst"), deck.with_name("saved.json")
    deck.write_text("3\n1010 1020 2040\n1\n1 1 1 2\n")
    listing.write_text(cli("run", "sep", deck).out)
    saved.write_text(cli("run", "sep", deck, "--json").out, "utf-16")
    code, out, _ = cli("run", "sep", deck, "--check", saved)
    assert (code, "exactly: settings, input" in out) == (0, True)
    assert "column program" in cli("run", "balas", deck, "--check", saved).out
    deck.write_text("3\n1019 1030 2040\n1\n1 1 1 2\n")
    code, out, _ = cli("run", "sep", deck, "--check", listing)
    assert (code, "two digits only" in out) == (0, True)
    code, out, _ = cli("run", "sep", deck, "--check", saved, "--json")
    assert (code, json.loads(out)["difference"]["saved"]) == (1, "1010")
    saved.write_text('{"status": "optimal"}')
    code, _, err = cli("run", "sep", deck, "--check", saved)
    assert (code, "rows is missing" in err) == (2, True)


def test_check_takes_the_json_of_the_first_release_and_says_what_that_lacks(cli, deck):
    saved = deck.with_name("saved.json")
    saved.write_text(
        '{"status": "optimal", "objective": 0.5, "x": [1], "variables": {"x1": 1}, "notes": [], '
        '"rows": [{"iteration": 1, "parent": 0, "x": [0], "value": 0, "solution": false}, '
        '{"iteration": 2, "parent": 1, "x": [1], "value": 0.5, "solution": true}]}'
    )
    deck.write_text("1\n0.5\n1\n1 1\n")
    code, out, _ = cli("run", "balas", deck, "--check", saved)
    assert (code, "no settings, input or tables" in out) == (0, True)
    deck.write_text("1\n0.501\n1\n1 1\n")
    code, out, _ = cli("run", "balas", deck, "--check", saved)
    assert (code, "row 2, column value" in out) == (1, True)


def test_copy_golden_gives_a_folder_that_reproduces_and_replaces_nothing(
    cli, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    assert cli("copy-golden").code == cli("copy-golden").code == 0
    assert cli("reproduce", "--golden", "golden").code == 0
    mine = tmp_path / "golden" / "decks" / "thesis.deck"
    mine.write_text(STALE_TAIL)
    code, out, _ = cli("copy-golden")
    assert (code, "Kept your" in out, mine.read_text()) == (1, True, STALE_TAIL)
    assert cli("copy-golden", mine).code == 2


@pytest.mark.parametrize(
    ("program", "option", "is_idle"),
    [
        ("balas", ["--table-size", "10"], True),
        ("sep", ["--table-size", "10"], False),
        ("sep", ["--as-written"], True),
    ],
)
def test_an_option_without_effect_gets_a_note(cli, tmp_path, program, option, is_idle):
    (tmp_path / "one.deck").write_text("1\n1\n0\n")
    done = cli("run", program, tmp_path / "one.deck", *option)
    assert (done.code, f"{option[0]} has no effect" in done.err) == (0, is_idle)


@pytest.mark.parametrize("name", ["golden/decks/thesis.deck", "examples/workshop.lp"])
def test_a_missing_shipped_file_names_the_command_that_copies_it(
    name, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    command = f"copy-{name.partition('/')[0]}"
    assert main(["run", "sep", name]) == main(["run", "sep", f"{name}.other/x"]) == 2
    assert capsys.readouterr().err.count(f"`sep1975 {command}`") == 1
    assert main([command]) == main(["run", "sep", name]) == 0
