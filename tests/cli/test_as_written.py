import json
import shutil
import warnings
from pathlib import Path

import pytest
from sep1975_pytest import recording

import pyharness
from pyharness.testing import assert_folder_matches, assert_run_matches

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
def earlier(tmp_path, monkeypatch):
    """Models with long numbers, and the records that earlier releases made of them."""
    monkeypatch.setattr(recording, "notes", [])
    for release in ("a209efb", "15b5d54", "e27ad47"):
        released = Path(__file__).parents[1] / "released" / release / "rounded"
        shutil.copytree(released, tmp_path / "earlier" / release)
    return tmp_path / "earlier"


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_earlier_records_pass_and_an_update_leaves_them(cli, earlier):
    before = contents(earlier)
    assert cli("check", earlier).code == cli("check", earlier, "--update").code == 0
    assert contents(earlier) == before
    for record in earlier.rglob("*.balas.json"):
        model = record.with_name(record.name.removesuffix(".balas.json"))
        assert cli("run", "balas", model, "--check", record).code == 0
        with warnings.catch_warnings(action="ignore"):
            assert_run_matches(pyharness.run("balas", model), record)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("5.85987448205", "5.85987448215"),
        ("3.14159265359", "3.14159265379"),
        ("3.14159265359", "3.1415926"),
        ("a + b\nS", "a + 1.0001 b\nS"),
        ("a + b\nS", "a + b + 0.0001\nS"),
        ("<=", ">="),
        ("Maximize", "Minimize"),
        ("Binary", " a <= 1\nBinary"),
    ],
)
def test_an_earlier_record_of_a_changed_model_fails(cli, earlier, old, new):
    model = earlier / "a209efb" / "misread" / "unexplained.lp"
    assert old in model.read_text()
    model.write_text(model.read_text().replace(old, new))
    assert cli("check", model).code == 1


def test_an_earlier_record_is_replayed_and_not_just_believed(cli, earlier):
    record = earlier / "a209efb" / "misread" / "unexplained.lp.balas.json"
    record.write_text(record.read_text().replace('"parent": 0', '"parent": 7'))
    assert "row 1, column parent" in cli("check", record.parent).out


@pytest.mark.filterwarnings("ignore::pyharness.InputWarning")
def test_a_pass_by_replay_says_so(cli, earlier):
    model = earlier / "e27ad47" / "large.lp"
    record = f"{model}.balas.json"
    assert_folder_matches(model)
    assert_run_matches(pyharness.run("balas", model), record)
    told = [cli("check", model).out, cli("check", model, "--update").out, *recording.notes]
    told += [cli("run", "balas", model, "--check", record, *how).out for how in ([], ["--json"])]
    assert ["by replay" in text for text in told] == [True] * 6
    assert "by replay" not in cli("check", model.with_name("short.lp")).out


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("short.lp", "100000 x <=", "100000.0546875 x <="),
        ("short.lp", "100000 x >=", "99999.9453125 x >="),
        ("short.lp", "200000 x", "200000.109375 x"),
        ("small.lp", "4578837", "4579837"),
    ],
)
def test_a_replay_excuses_no_other_answer_and_is_not_tried_without_need(
    cli, earlier, name, old, new
):
    model = earlier / "e27ad47" / name
    assert old in model.read_text()
    model.write_text(model.read_text().replace(old, new))
    assert cli("check", model).code == 1


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("100000.333333", "100000.3359375"),
        ("100000.333333", "100000.333334"),
        ("0.40206185567", "0.402061855671"),
        ("= 0.3\n", "= 0.30000001192092896\n"),
        ("0.30000000000000004", "0.300000000001"),
        ("3 big", "3.00000000001 big"),
        ("3 big", "1e305 big"),
    ],
)
def test_a_fixed_value_is_excused_only_as_a_program_wrote_it(cli, earlier, old, new):
    model = earlier / "a209efb" / "fractions" / "fixed.lp"
    assert "by replay" in cli("check", model).out
    assert old in model.read_text()
    model.write_text(model.read_text().replace(old, new))
    assert cli("check", model).code == 1


def test_a_replay_excuses_no_other_best_value_at_a_row_limit(cli, tmp_path):
    row = " + ".join(f"3.12345678901 {name}" for name in "abcd")
    text = f"min -3 a - 6 b + 8 c - 6 d\nst\n {row} <= 6.24691357799\nbinary\n a b c d\nend"
    (model := tmp_path / "a.lp").write_text(text)
    cli("check", model, "--update", "--program", "sep", "--row-limit", 6)
    record = tmp_path / "a.lp.sep.json"
    record.write_text(record.read_text().replace('"rounding_rule": 4', '"rounding_rule": 2'))
    for side, code in (("6.24691357799", 0), ("6.24691357801", 1)):
        model.write_text(text.replace("6.24691357799", side))
        assert cli("check", model).code == code


def test_a_new_record_of_short_numbers_is_never_replayed(cli, tmp_path):
    (model := tmp_path / "a.lp").write_text("max x\nst\n 100000 x <= 200000\nbinary\n x\nend")
    cli("check", model, "--update")
    model.write_text(model.read_text().replace("100000", "100000.0546875"))
    assert cli("check", model).code == 1


def test_a_record_of_todays_rule_is_exact(cli, tmp_path):
    (model := tmp_path / "a.lp").write_text(
        "max a\nst\n 0.6394267984578837 a <= 1\nbinary\n a\nend"
    )
    cli("check", model, "--update")
    model.write_text(model.read_text().replace("4578837", "4579837"))
    assert cli("check", model).code == 1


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
