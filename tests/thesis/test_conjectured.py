"""SEP as its restored page has it."""

import json
from fractions import Fraction

import pytest
from hypothesis import given
from strategies import decks, feasible_points

from pyharness import Deck, InputError, crosscheck, run
from pyharness.formats.saving import packaged_golden
from pyharness.testing import assert_folder_matches, assert_run_matches
from pyharness.thesis.running import record_of

THESIS = packaged_golden() / "decks" / "thesis.deck"
TOO_LOW = Deck([1, -1], [[1, -1]], [0])


def has_note(result, words):
    return any(words in note for note in result.notes)


def test_the_thesis_run_is_the_same_and_has_no_note():
    default, conjectured = run("sep", THESIS), run("sep", THESIS, conjectured=True)
    assert (conjectured.listing, conjectured.notes, default.notes) == (default.listing, (), ())


def test_an_unfixed_complemented_variable_counts_as_0():
    result = run("sep", TOO_LOW, conjectured=True)
    assert (result.objective, result.x) == (-1, (0, 1))
    assert has_note(result, "is infeasible")
    assert has_note(result, "the optimum is 0")
    assert "optimum" not in {node.fate for node in result.trace.nodes}


@pytest.mark.parametrize("engine", ["fortran", "python"])
def test_each_cost_loses_its_own_fraction(engine):
    deck = Deck([-1.5, -0.75, 0.25], [[0, 0, 1]], [1])
    result = run("sep", deck, conjectured=True, engine=engine)
    assert result.objective == Fraction(-3, 4)
    assert has_note(result, "is worth -2")
    assert run("sep", Deck(["-1e-30"], [], []), conjectured=True, engine=engine).objective == 0


@given(decks())
def test_the_twins_agree_and_a_note_comes_just_when_it_is_due(deck):
    default, conjectured = run("sep", deck), run("sep", deck, conjectured=True)
    assert record_of(conjectured) == record_of(run("sep", deck, conjectured=True, engine="python"))
    assert has_note(default, "something else") == (default.listing != conjectured.listing)
    points = feasible_points(deck)
    assert (conjectured.status == "infeasible") == (not points)
    if points:
        is_right = points.get(conjectured.x) == conjectured.objective == min(points.values())
        assert is_right or has_note(conjectured, "wrong") or has_note(conjectured, "right one")
        assert not (is_right and has_note(conjectured, "wrong"))


def test_it_does_not_go_with_corrected(cli, tmp_path):
    both = {"corrected": True, "conjectured": True}
    for attempt in (
        lambda: run("balas", TOO_LOW, **both),
        lambda: assert_folder_matches(tmp_path, **both),
        lambda: crosscheck(count=1, against=lambda deck: run("sep", deck), **both),
    ):
        with pytest.raises(InputError, match="both corrected and conjectured"):
            attempt()
    for command in (["run", "sep", THESIS], ["check", tmp_path]):
        assert cli(*command, "--corrected", "--conjectured").code == 2


def test_only_a_conjectured_record_has_the_setting(cli, tmp_path):
    (tmp_path / "a.deck").write_text("2\n1 -1\n1\n1 -1 0\n")
    cli("check", tmp_path, "--update")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert not any(b"conjectured" in content for content in before.values())
    assert cli("check", tmp_path, "--conjectured").code == 1
    assert cli("check", tmp_path, "--update", "--conjectured").code == 0
    record = tmp_path / "a.deck.sep.json"
    assert json.loads(record.read_text())["settings"]["conjectured"] is True
    assert all(path.read_bytes() == old for path, old in before.items() if "balas" in path.name)
    assert "z = -1, 2 row(s), conjectured" in cli("check", tmp_path).out
    assert_run_matches(run("sep", TOO_LOW, conjectured=True), record)
    with pytest.raises(AssertionError, match="conjectured"):
        assert_run_matches(run("sep", TOO_LOW), record)
    assert cli("check", tmp_path, "--update", "--no-conjectured").code == 0
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_crosscheck_recognises_the_reading_and_says_so():
    def theirs(deck):
        return run("sep", deck, conjectured=True, engine="python").listing

    report = crosscheck(count=20, against=theirs)
    assert (report.ok, report.compared.endswith("sep, conjectured")) == (True, True)
    assert has_note(report, "can give a wrong optimum")
    assert report.covered["sep_rows"][1] <= 999
    assert not crosscheck(count=20, against=theirs, conjectured=False).ok
    assert not crosscheck(count=20, against=lambda deck: run("sep", deck), conjectured=True).ok


def test_half_of_the_reading_passes_for_neither():
    def keeps_its_fractions(deck):
        result = run("sep", deck, conjectured=True)
        lost = sum(cost - int(cost) for cost in deck.costs if cost < 0)
        rows = [row._replace(value=row.value + lost) for row in result.rows]
        objective = result.objective if result.objective is None else result.objective + lost
        return {"status": result.status, "objective": objective, "x": result.x, "rows": rows}

    assert not crosscheck(count=60, against=keeps_its_fractions).ok
