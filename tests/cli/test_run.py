import io
import json
import signal
import subprocess
import sys

import pytest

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
