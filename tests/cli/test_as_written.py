import json

import pytest

import pyharness

THIRDS = """max
 x + y + z
st
 0.666666666667 x + 0.666666666667 y + 0.666666666667 z <= 2
binary
 x y z
end
"""


@pytest.fixture
def model(tmp_path):
    (tmp_path / "thirds.lp").write_text(THIRDS)
    return tmp_path / "thirds.lp"


@pytest.mark.parametrize("command", [["solve"], ["run", "sep"]])
def test_the_flag_turns_the_rule_and_its_warning_off(cli, model, command):
    meant, literal = (cli(*command, model, "--json", *flag) for flag in ([], ["--as-written"]))
    assert [json.loads(done.out)["objective"] for done in (meant, literal)] == [3, 2]
    assert ["--as-written" in done.err for done in (meant, literal)] == [True, False]


def test_a_record_remembers_it(cli, model):
    assert "as written" in cli("check", model.parent, "--update", "--as-written").out
    assert cli("check", model.parent).code == 0
    assert cli("check", model.parent, "--no-as-written").code == 1


def test_another_implementation_gets_the_numbers_of_the_file(model):
    seen = []
    report = pyharness.crosscheck(
        [model], against=lambda deck: seen.append(deck) or pyharness.run("balas", deck)
    )
    assert report.ok
    assert seen[-1] == pyharness.Deck([-1] * 3, [["-0.666666666667"] * 3], [-2])
