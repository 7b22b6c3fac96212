import json

import pytest

import pyharness
from pyharness.formats.saving import packaged_golden

DECK = packaged_golden() / "decks" / "thesis.deck"


@pytest.mark.parametrize(
    ("words", "meant"),
    [
        (["slove", DECK], "solve"),
        (["run", "BALAS", DECK], "balas"),
        (["solve", DECK, "--method", "lagrangain"], "lagrangian"),
        (["solve", DECK, "--timelimit=3"], "--time-limit"),
    ],
)
def test_a_mistyped_word_gets_a_suggestion(cli, words, meant):
    done = cli(*words)
    assert done.code == 2
    assert done.err.endswith(f"did you mean '{meant}'?\n")


@pytest.mark.parametrize("words", [["xyzzy"], ["solve", DECK, "method"]])
def test_a_word_like_no_other_gets_none(cli, words):
    done = cli(*words)
    assert (done.code, "did you mean" in done.err) == (2, False)


def test_a_mistyped_method_gets_a_suggestion_in_python():
    with pytest.raises(pyharness.InputError, match="did you mean 'dakin'"):
        pyharness.solve(DECK, "daikin")


def test_json_may_stand_before_the_command(cli):
    assert json.loads(cli("--json", "solve", DECK).out)["objective"] == 6
    assert cli("--json", "run", "sep", DECK) == cli("run", "sep", DECK, "--json")
    assert json.loads(cli("--json", "slove").out)["status"] == "error"
