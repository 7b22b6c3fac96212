import json
import shutil
from pathlib import Path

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


@pytest.mark.parametrize("command", [["solve"], ["solve", "--all-optimal"], ["run", "sep"]])
def test_the_json_names_the_row_that_is_broken_as_written(cli, model, command):
    document = json.loads(cli(*command, model, "--json").out)
    assert not document.get("exact")
    assert "0.666666666667 in row 'r1' is read as 2/3" in document["notes"]
    assert "the solution breaks row 'r1' as written, by 1e-12" in document["notes"]


def test_the_verdict_blames_the_rounding_and_not_a_tolerance(cli, model):
    assert "by lagrangian, within the rounding of" in cli("solve", model).out
    assert "by lagrangian, exactly" in cli("solve", model, "--as-written").out
    assert "within tolerances" in cli("solve", model, "--method", "dakin").out


@pytest.fixture
def earlier(tmp_path):
    """Models, and the records that release a209efb made of them."""
    return shutil.copytree(
        Path(__file__).parents[1] / "released/a209efb/rounded", tmp_path / "earlier"
    )


def test_earlier_records_of_simple_fractions_still_pass(cli, earlier):
    assert cli("check", earlier / "fractions").code == 0


@pytest.mark.parametrize("name", ["binary-fraction", "unexplained"])
def test_a_record_of_the_earlier_rule_fails_with_the_cause_and_the_cure(cli, earlier, name):
    folder = earlier / "misread"
    model, record = folder / f"{name}.lp", folder / f"{name}.lp.balas.json"
    check = ["run", "balas", model, "--check", record]
    for failed in (cli("check", folder), cli(*check), cli(*check, "--json")):
        assert failed.code == 1
        assert "rule for rounded numbers" in failed.out
        assert "--update" in failed.out
    assert cli("check", folder, "--update").code == cli("check", folder).code == 0


@pytest.mark.parametrize(("is_recorded_again", "side"), [(False, "7"), (True, "5.85987448215")])
def test_a_changed_model_is_not_blamed_on_the_earlier_rule(cli, earlier, is_recorded_again, side):
    model = earlier / "misread" / "unexplained.lp"
    if is_recorded_again:
        cli("check", model.parent, "--update")
    model.write_text(model.read_text().replace("5.85987448205", side))
    failed = cli("run", "balas", model, "--check", f"{model}.balas.json")
    assert (failed.code, "rule" in failed.out.replace(str(model), "")) == (1, False)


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
