"""A failed cross-validation must be noticed, and must lead to the fault."""

import json
import re
import subprocess
import sys
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import pytest
from planted import FAULTS, Planted

from pyharness import Deck, InputError, crosscheck, read_deck, reproduce, run
from pyharness.model.reduction import reduce_to_deck
from pyharness.model.run_record import RunSettings
from pyharness.testing import assert_crosscheck_agrees, assert_run_matches
from pyharness.thesis.running import record_of
from pyharness.verify.crosscheck import campaign, shrinking
from pyharness.verify.crosscheck.cases import external_case
from pyharness.verify.crosscheck.functions import names_a_function

EXAMPLES = Path(__file__).parents[2] / "examples"
SMALL = Deck([1, 1, 2], [[1, 1, 1]], [2])
BALAS = (EXAMPLES / "plain_balas.py").read_text()
LAST_TIE = BALAS.replace("(scores[j], costs[j])", "(scores[j], costs[j], -j)")
COMPACTION = "    table(:kept) = pack(table(:length), table(:length)%pendant)\n"


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    return tmp_path


def compiled(name, old="", new=""):
    source = (EXAMPLES / "sep_listing.f90").read_text()
    assert old in source
    Path(f"{name}.f90").write_text(source.replace(old, new))
    subprocess.run(["gfortran", f"{name}.f90", "-o", name], check=True)
    return f"./{name}"


def test_a_report_is_false_unless_it_is_ok_and_prints_as_the_command_does(cli, here):
    Path("mine.py").write_text(LAST_TIE)
    report = crosscheck(count=20, against="mine:balas", out="out")
    assert not report
    assert cli("crosscheck", "--count", 20, "--against", "mine:balas").out == f"{report}\n"
    with pytest.raises(AssertionError, match=r"(?s)DISAGREEMENT.*expected: iteration"):
        assert_crosscheck_agrees("mine:balas", count=20)
    Path("mine.py").write_text(BALAS)
    assert crosscheck(count=20, against="mine:balas")


def test_so_is_a_reproduction(cli, here):
    cli("copy-golden")
    assert reproduce(golden="golden")
    Path("golden/listings/sep.lst").write_text("changed\n")
    changed = reproduce(golden="golden")
    assert not changed
    assert cli("reproduce", "--golden", "golden").out.startswith(f"{changed}\n")


@pytest.mark.parametrize("assertion", ["report.ok, report", "crosscheck(against='mine:balas')"])
def test_pytest_shows_the_whole_report(here, assertion):
    Path("mine.py").write_text(LAST_TIE)
    setup = "report = crosscheck(against='mine:balas'); " * assertion.startswith("report")
    test = f"from pyharness import crosscheck\ndef test_it(): {setup}assert {assertion}\n"
    Path("test_it.py").write_text(test)
    out = subprocess.run([sys.executable, "-m", "pytest"], capture_output=True, text=True).stdout
    assert str(crosscheck(against="mine:balas")) in out


def test_a_named_function_may_print_and_run_in_workers_and_be_checked(here):
    Path("mine.py").write_text(BALAS.replace("    flipped = [", "    print('hi')\n    flipped = ["))
    Path("a.deck").write_text("3\n1 1 2\n1\n1 1 1 2\n")

    def status(*arguments):
        command = [sys.executable, "-P", "-m", "pyharness", *arguments, "--json"]
        return json.loads(subprocess.run(command, capture_output=True).stdout)["status"]

    assert status("crosscheck", "--count=20", "--jobs=2", "--against=mine:balas") == "agree"
    assert status("check", "a.deck", "--update", "--corrected") == "recorded"
    assert status("check", "a.deck", "--against=mine.py:balas") == "match"


@pytest.mark.parametrize(
    ("source", "name", "cause"),
    [
        ("", "other:balas", "no such module"),
        ("balas = 1", "mine:balas", "no function called balas"),
        ("import nothing_here", "mine:balas", r"(?s)nothing_here.*mine.py., line 1"),
        ("def (", "mine:balas", "SyntaxError"),
        ("def balas(deck): pass", "mine:balas", r"(?s)it gave NoneType.*A row has iteration"),
    ],
)
def test_a_function_that_cannot_be_used_is_bad_input(here, source, name, cause):
    Path("mine.py").write_text(source)
    with pytest.raises(InputError, match=cause):
        crosscheck(against=name)


def test_a_command_is_never_taken_for_a_function(here):
    Path("my.py:sep").touch(0o755)
    commands = ["./my.py:sep", "python mine.py:sep", r"C:\sep.exe", "./sep", "run --as a:b"]
    assert not any(map(names_a_function, commands))


def test_a_crash_shows_the_traceback_through_the_users_code_alone():
    def fragile(deck):
        return deck.rhs[0] and run("balas", deck)

    told = str(crosscheck([Deck([1], [], [])], against=fragile).disagreement.difference)
    assert re.findall(r", in (\w+)", told) == ["fragile"]
    assert "return deck.rhs[0] and" in told


def test_rows_may_be_objects_and_text_is_shown_as_text(tmp_path):
    @dataclass(slots=True)
    class Answer:
        status: str
        objective: object
        x: object
        rows: list

    def mine(deck, value=lambda number: number):
        made = run("balas", deck)
        rows = [SimpleNamespace(**r._replace(value=value(r.value))._asdict()) for r in made.rows]
        return Answer(made.status, made.objective, made.x, rows)

    assert crosscheck([SMALL], against=mine)
    found = crosscheck([SMALL], against=lambda deck: mine(deck, str)).disagreement.difference
    assert (found.found.replace('"', ""), "is text" in found.hint) == (found.expected, True)


def test_a_dict_is_compared_with_a_record(cli, here):
    Path("a.deck").write_text("3\n1 1 2\n1\n1 1 1 2\n")
    cli("check", "a.deck", "--update")
    assert_run_matches(Planted("sep")(SMALL), "a.deck.sep.json")
    for wrong in (Planted("sep", corrected=True)(SMALL), {}, None):
        with pytest.raises(AssertionError):
            assert_run_matches(wrong, "a.deck.sep.json")


def test_a_deck_is_read_from_a_file_or_from_text(here):
    Path("a.deck").write_text(text := "3\n1 1 2\n1\n1 1 1 2\n")
    assert read_deck("a.deck") == read_deck(text=text) == SMALL
    for arguments, cause in (
        ({"path": text}, "as text="),
        ({}, "as text="),
        ({"text": "3\n1 1\n"}, "the text, line 2"),
        ({"path": EXAMPLES / "workshop.lp"}, "not a deck"),
    ):
        with pytest.raises(InputError, match=cause):
            read_deck(**arguments)


@pytest.mark.parametrize("name", list(FAULTS)[::4])
def test_a_shrunk_deck_fails_alike_and_a_right_program_within_i3_passes_it(name, monkeypatch):
    fault, shrunk = FAULTS[name], campaign._shrunk
    first = []
    monkeypatch.setattr(shrinking, "_SECONDS", 1)
    monkeypatch.setattr(
        campaign, "_shrunk", lambda *found: first.append(found[2]) or shrunk(*found)
    )
    found = crosscheck(against=Planted(fault.program, fault.corrected, name)).disagreement
    assert (found.difference.kind, found.difference.field[:14]) == (
        first[0].kind,
        first[0].field[:14],
    )
    report = crosscheck(
        [read_deck(text=found.text)], against=Planted(fault.program, fault.corrected)
    )
    assert (report.ok, report.covered[f"{fault.program}_rows"][1] <= 999) == (True, True)


def test_shrinking_does_not_leave_i3_even_for_the_same_symptom(monkeypatch):
    def fails_on_a_second_constraint_or_a_long_run(deck):
        made = run("sep", deck)
        is_wrong = len(deck.rows) == 2 or len(made.rows) > 999
        return Planted("sep")(deck) | ({"status": "wrong"} if is_wrong else {})

    long = reduce_to_deck(external_case(0, 18, RunSettings("sep")).problem).deck
    longer = next(
        deck
        for step in range(-9, 9)
        if len(run("sep", deck := Deck(long.costs, long.rows, [d + step for d in long.rhs])).rows)
        > 999
    )
    offered = []
    monkeypatch.setattr(
        campaign, "shrink", lambda p, fails: offered.append(fails(longer.to_problem())) or p
    )
    two = Deck([1], [[1], [1]], [1, 1])
    assert not crosscheck([two], against=fails_on_a_second_constraint_or_a_long_run)
    assert offered == [False]


def test_a_compaction_changes_every_field_of_some_row_on_a_deck_of_20_variables():
    deck = reduce_to_deck(external_case(0, 2, RunSettings("sep")).problem).deck
    record, changed = record_of(run("sep", deck)), set()
    cells = {row.iteration: (*row[:2], *row.x, *row[3:]) for row in record.rows}
    for before, after in pairwise(record.tables):
        for old, new in zip(before, (k for k in after if k in before), strict=False):
            changed |= {j for j, cell in enumerate(cells[old]) if cell != cells[new][j]}
    assert changed == set(range(20 + 6))


@pytest.mark.parametrize("kept", ["viable", "parent"])
def test_a_field_that_compaction_forgets_is_named(here, monkeypatch, kept):
    monkeypatch.setattr(shrinking, "_SECONDS", 2)
    saving, restoring = f"associate (old => (table(:kept)%{kept}))", f"table(:kept)%{kept} = old"
    forgetful = f"{saving}\n{COMPACTION}{restoring}\nend associate\n"
    against = compiled("forgetful", COMPACTION, forgetful)
    found = crosscheck(count=3, against=against, punched=True, out="out").disagreement
    assert (found.difference.field, found.difference.kind) == (kept, "difference")
    assert "printed twice" in str(found.difference)
    assert crosscheck([found.saved_as], against=compiled("right"), punched=True)


def test_the_form_of_the_deck_is_blamed_only_if_the_other_cures_it(cli, here, monkeypatch):
    monkeypatch.setattr(shrinking, "_SECONDS", 1)
    assert "Add --punched" in str(crosscheck(count=20, against=compiled("right")))
    Path("a.deck").write_text("2\n12345 1\n1\n1 1 2\n")
    cli("check", "a.deck", "--update", "--corrected")
    assert "Add --punched" in cli("check", "a.deck", "--against", "./right").out
    wrong = compiled("wrong", "back=.true.", "back=.false.")
    assert "punched" not in str(
        crosscheck([Deck([0, 0], [[0, 1]], [1])], against=wrong).disagreement.difference
    )


def test_asterisks_in_a_row_of_balas_are_not_blamed_on_seps_columns():
    def narrow(deck):
        return re.sub(r"(?m)^( +)3(?= +2 )", r"\1**", run("balas", deck).listing)

    told = str(
        crosscheck(
            [SMALL], against=narrow, program="balas", corrected=False
        ).disagreement.difference
    )
    assert ("too wide" in told, "NBIND" in told) == (True, False)
