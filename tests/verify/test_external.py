"""A user's implementation under `crosscheck`: what must pass, and what must not."""

import json
import re
import shlex
import statistics
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from faults import problems_to_catch
from planted import FAULTS, Planted

from pyharness import Deck, InputError, crosscheck, read, run, solve
from pyharness.formats.decks.punching import punched_text
from pyharness.model.reduction import reduce_to_deck
from pyharness.model.run_record import RunSettings
from pyharness.testing import assert_folder_matches
from pyharness.verify.crosscheck import answers, campaign
from pyharness.verify.crosscheck.cases import Case, external_case
from pyharness.verify.crosscheck.commands import command_words

OVERFLOWS = Deck([1] * 12, [[2] * 12, [-2] * 12], [13, -13])
SMALL = Deck([1, 1, 2], [[1, 1, 1]], [2])
EVERY_MODE = pytest.mark.parametrize(
    ("program", "corrected"), [(p, c) for p in ("sep", "balas") for c in (False, True)]
)


def changed(change, program="sep"):
    def implementation(deck):
        answer = Planted(program)(deck)
        return answer | change(answer)

    return implementation


def without(column, rows):
    return [{name: cell for name, cell in row.items() if name != column} for row in rows]


@pytest.mark.parametrize("program", ["sep", "balas"])
def test_seeded_decks_fill_the_1975_cards_arrays_and_formats_but_never_exceed_them(program):
    cases = [external_case(0, k, RunSettings(program)) for k in range(100)]
    decks = [reduce_to_deck(case.problem).deck for case in cases]
    lengths = [len(run(program, deck).rows) for deck in decks]
    assert (statistics.median(lengths) >= 10, max(lengths)) == (True, 999 - (program == "sep"))
    assert (max(len(d.costs) for d in decks), max(len(d.rows) for d in decks)) == (20, 5)
    assert {".0625", "99999"} <= {
        card[k : k + 5]
        for deck in decks
        for card in punched_text(deck).splitlines()
        for k in range(0, len(card), 5)
    }
    for deck in decks:
        for numbers in (deck.costs, [*deck.rhs, *(a for row in deck.rows for a in row)]):
            sums = np.cumsum(np.abs(np.array(numbers, dtype=np.float32)))
            assert sums.tolist() == np.cumsum([abs(number) for number in numbers]).tolist()
            assert sums.max(initial=0) < 10**9


@EVERY_MODE
def test_an_independent_implementation_is_recognised_and_agrees(program, corrected):
    report = crosscheck(count=30, against=Planted(program, corrected))
    assert (report.disagreement, report.notes, report.counts["runs_agreed"]) == (None, (), 30)
    assert report.compared.endswith(f"{program}, {RunSettings(program, corrected).mode}")


@pytest.mark.parametrize("fault", FAULTS)
def test_the_default_campaign_catches_each_planted_fault(fault):
    assert problems_to_catch(fault) is not None


@pytest.mark.parametrize(
    ("change", "kind"),
    [
        (lambda a: {"status": "overflow"}, "difference"),
        (lambda a: {"status": "overflow", "rows": a["rows"][:2]}, "stopped_early"),
        (lambda a: {"status": "row_limit", "rows": a["rows"][:1]}, "stopped_early"),
        (lambda a: {"status": "row_limit"}, "difference"),
        (lambda a: {"rows": a["rows"][:-1]}, "difference"),
        (lambda a: {"rows": []}, "difference"),
        (lambda a: {"objective": float("inf")}, "difference"),
        (lambda a: {"tables": []}, "difference"),
        (lambda a: {"rows": without("value", a["rows"])}, "missing_field"),
        (lambda a: {"rows": a["rows"][:1] + without("viable", a["rows"][1:])}, "missing_field"),
        (lambda a: {"rows": 7}, "unreadable_output"),
        (lambda a: sys.exit(), "crash"),
    ],
)
def test_a_wrong_answer_fails_and_its_kind_is_told(change, kind, unshrunk):
    report = crosscheck([SMALL], against=changed(change), program="sep", corrected=False)
    assert report.disagreement.difference.kind == kind


def test_json_without_ver_still_passes_as_released_but_the_verdict_says_so():
    spare = changed(lambda a: {"rows": without("viable", a["rows"]), "tables": None})
    report = crosscheck([SMALL], against=spare)
    assert report.ok
    assert "VER was not compared" in report.notes[0]
    assert "tables were not compared" in report.notes[1]


@pytest.mark.parametrize("program", ["sep", "balas"])
def test_stopping_early_passes_only_at_the_stated_limit_and_is_counted_apart(program, unshrunk):
    options = {"count": 12, "against": lambda deck: run(program, deck, row_limit=20)}
    for stated in (None, 22):
        found = crosscheck(row_limit=stated, **options).disagreement
        assert found.difference.kind == "stopped_early"
    report = crosscheck(row_limit=20, **options)
    stopped = report.counts["runs_stopped_at_your_row_limit"]
    assert (report.ok, report.counts["runs_agreed"] + stopped) == (True, 12)
    assert any(note.startswith(f"{stopped} run(s) stopped") for note in report.notes)


def test_a_limit_that_counts_reprinted_rows_is_understood():
    report = crosscheck([OVERFLOWS], against=lambda d: run("sep", d, row_limit=300), row_limit=300)
    assert (report.ok, report.counts["runs_stopped_at_your_row_limit"]) == (True, 1)


@pytest.mark.parametrize("size", [23, 100, 201, 10**6])
@pytest.mark.parametrize("shows_tables", [False, True])
def test_a_table_may_be_of_any_size_unless_one_is_stated(size, shows_tables, unshrunk):
    def mine(deck):
        made = run("sep", deck, table_size=size)
        fields = {name: getattr(made, name) for name in ("status", "objective", "x", "rows")}
        return made if shows_tables else fields

    report = crosscheck([OVERFLOWS], count=8, against=mine)
    assert (report.ok, report.notes[0].startswith("Your table")) == (True, True)
    assert not crosscheck([OVERFLOWS], against=mine, table_size=150).ok


def test_a_tiny_table_has_to_be_stated(unshrunk):
    options = {"count": 8, "against": lambda deck: run("sep", deck, table_size=8)}
    assert not crosscheck(**options).ok
    assert crosscheck(table_size=8, **options).ok


def test_a_crash_is_a_finding_and_is_shrunk():
    def fragile(deck):
        return run("sep", deck) if min(deck.costs) >= 0 else 1 / 0

    found = crosscheck(against=fragile).disagreement
    assert found.text.split() == ["1", "-1", "0"]
    assert "ZeroDivisionError" in found.difference.found


@EVERY_MODE
def test_a_listing_in_the_univacs_form_agrees(program, corrected):
    report = crosscheck(count=12, against=lambda d: run(program, d, corrected=corrected).listing)
    assert (report.ok, report.counts["runs_to_the_digits_printed"]) == (True, 12)


@pytest.mark.parametrize(
    ("edit", "kind"),
    [
        (lambda lines: lines[:-1], "difference"),
        (lambda lines: lines[:-8], "stopped_early"),
        (lambda lines: lines[:-7] + lines[-6:], "difference"),
        (lambda lines: lines[-1:], "difference"),
        (
            lambda lines: [s[:-24] + s[-9:] if " .10+01   " in s else s for s in lines],
            "missing_field",
        ),
        (
            lambda lines: [s[:-18] + s[-9:] if " .10+01   " in s else s for s in lines],
            "unreadable_output",
        ),
        (lambda lines: [s.replace(".20+01", ".21+01") for s in lines], "difference"),
        (lambda lines: [s.partition("OBTENU")[0] for s in lines], "missing_field"),
        (lambda lines: [], "unreadable_output"),
    ],
)
def test_a_wrong_listing_fails(edit, kind, unshrunk):
    def mine(deck):
        return "\n".join(edit(run("sep", deck).listing.splitlines()))

    report = crosscheck([SMALL], against=mine, program="sep", corrected=False, table_size=150)
    assert report.disagreement.difference.kind == kind


def listing_difference(edit, deck=SMALL, program="sep"):
    def mine(deck):
        return edit(run(program, deck).listing)

    options = {"program": program, "corrected": False, "table_size": 150}
    return crosscheck([deck], against=mine, **options).disagreement.difference


@pytest.mark.parametrize("program", ["sep", "balas"])
def test_an_unknown_ending_is_shown_with_those_that_are_understood(program, unshrunk):
    def reworded(listing):
        return listing.replace("LE PROBLEME N'ADMET PAS DE", "NO FEASIBLE")

    told = str(listing_difference(reworded, Deck([1], [[1]], [2]), program))
    assert all(words in told for words in ("no ending was recognised", "NO FEASIBLE", "TOO SMALL"))
    assert "row_limit" not in told


@pytest.mark.parametrize("asterisks", [(r" 7 (?= +\d+ {6})", "***"), (r" \.20\+01", "*" * 7)])
def test_a_difference_before_the_first_asterisks_is_reported_first(asterisks, unshrunk):
    def starred(listing):
        return "".join(
            re.sub(*asterisks, line) if line.split()[:1] in (["7"], ["8"]) else line
            for line in listing.splitlines(keepends=True)
        )

    alone = listing_difference(starred)
    assert (alone.kind, "too wide for its FORMAT" in str(alone)) == ("unreadable_output", True)
    earlier = listing_difference(lambda s: re.sub(r"(?m)^( +2 +)0", r"\g<1>1", starred(s)))
    assert (earlier.kind, earlier.row, earlier.field) == ("difference", 2, "parent")


@pytest.mark.parametrize("optimum_only", [False, True])
def test_asterisks_are_excused_only_for_the_large_values_of_our_own_decks(
    optimum_only, monkeypatch, unshrunk
):
    def verdict(cost, has_large_costs):
        case = Case("large", Deck([cost], [[1]], [1]).to_problem(), has_large_costs=has_large_costs)
        monkeypatch.setattr(campaign, "external_case", lambda *_, **__: case)

        def mine(deck):
            return re.sub(r" \.50\+0\d", "*" * 7, run("balas", deck).listing)

        return crosscheck(count=1, against=mine, optimum_only=optimum_only)

    assert "asterisks were not compared" in " ".join(verdict(50_000, True).notes)
    assert [verdict(50_000, True).ok, verdict(500, True).ok, verdict(50_000, False).ok] == [
        True,
        False,
        False,
    ]


def test_two_rows_that_differ_name_their_fields_in_one_order(unshrunk):
    found = listing_difference(lambda listing: re.sub(r"(?m)^( +2 +)0", r"\g<1>1", listing))
    assert found.expected.split()[::2] == found.found.split()[::2]


def computing_in(kind, program="balas", fault=""):
    def implementation(deck):
        costs, rhs, *rows = (list(map(kind, line)) for line in (deck.costs, deck.rhs, *deck.rows))
        return Planted(program, fault=fault)(SimpleNamespace(costs=costs, rows=rows, rhs=rhs))

    return implementation


@pytest.mark.parametrize("program", ["sep", "balas"])
@pytest.mark.parametrize("kind", [np.float32, np.float64])
def test_the_right_logic_passes_in_any_arithmetic(program, kind):
    assert crosscheck(count=130, against=computing_in(kind, program))


def test_rounding_is_named_only_where_it_is_the_cause(cli, tmp_path):
    def hint(deck, theirs):
        return crosscheck([deck], against=theirs).disagreement.difference.hint or ""

    tenths = Deck([1, 1], [["0.1", "0.7"]], ["0.8"])
    assert "Rounding is the likely cause" in hint(tenths, computing_in(float))
    large = Deck([1, 1], [[2**24, 1]], [2**24 + 1])
    assert "rounding is a possibility" in hint(large, computing_in(np.float32))
    assert hint(tenths, changed(lambda answer: {"objective": -1}, "balas")) == ""
    # These two are right on whole numbers.
    for fault in ("balas_tolerance", "balas_eighths"):
        assert hint(tenths, Planted("balas", fault=fault)) == ""
    assert hint(Deck([1], [[1]], ["1.7"]), computing_in(int)) == ""
    (deck := tmp_path / "tenths.deck").write_text("2\n1 1\n1\n0.1 0.7 0.8\n")
    cli("check", deck, "--update")
    with pytest.raises(AssertionError, match="Rounding is the likely cause"):
        assert_folder_matches(deck, against=computing_in(float))


def test_the_verdict_is_the_last_line_and_the_counts_need_verbose(cli):
    quiet, verbose = (cli("crosscheck", "--count", 1, *flag).out for flag in ([], ["--verbose"]))
    assert [text.splitlines()[-1] for text in (quiet, verbose)] == ["No disagreement."] * 2
    assert ["rows compared" in text for text in (quiet, verbose)] == [False, True]
    failed = crosscheck([SMALL], against=changed(lambda answer: {"objective": -1}))
    assert str(failed).splitlines()[-1].startswith("Failed")


def test_only_a_detected_conjecture_is_questioned():
    options = {"problems": [SMALL], "against": lambda deck: run("sep", deck, conjectured=True)}
    asked = ["did not mean" in str(crosscheck(conjectured=c, **options)) for c in (None, True)]
    assert asked == [True, False]


def test_output_that_was_not_compared_is_shown():
    def chatty(deck):
        listing = run("balas", deck).listing.replace("SOLUTION\n", "SOLUTION\n Page 1\n")
        rare = "SUBSCRIPT OUT OF RANGE\n 12 0 77 3\n" * (len(deck.costs) == 1)
        return f"{listing}END OF JOB {sum(deck.costs)}\n{rare}"

    report = crosscheck(
        [*(Deck([k, 1], [], []) for k in range(20)), Deck([1], [], [])], against=chatty
    )
    echo, within, after = report.not_compared
    assert (report.ok, "echo" in echo, within.endswith("|  Page 1")) == (True, True, True)
    assert after.splitlines() == [
        "Text after the ending, in 21 listing(s):",
        "    | END OF JOB 1",
        "    | SUBSCRIPT OUT OF RANGE",
        "    |  12 0 77 3",
    ]
    assert crosscheck([SMALL], against=Planted("sep")).not_compared == ()


def test_the_fortran_example_agrees_and_a_slip_in_it_does_not(tmp_path, cli, unshrunk):
    source = (Path(__file__).parents[2] / "examples" / "sep_listing.f90").read_text()
    slipped = source.replace("length + 1 >= table_size", "length + 3 >= table_size")
    for name, text, expected in (("sound", source, 0), ("slipped", slipped, 1)):
        (tmp_path / f"{name}.f90").write_text(text)
        flags = ["-std=f2018", "-Wall", "-Werror", "-fcheck=bounds"]
        subprocess.run(["gfortran", *flags, f"{name}.f90", "-o", name], cwd=tmp_path, check=True)
        against = ("--against", shlex.quote(str(tmp_path / name)), "--punched", "--out", tmp_path)
        code, out, _ = cli("crosscheck", "--count", 24, *against)
        assert (code, "sep, corrected" in out) == (expected, True)
    (tmp_path / "long.deck").write_text("1\n123456\n0\n")
    code, _, err = cli("crosscheck", tmp_path / "long.deck", *against)
    assert (code, "long.deck: 123456 cannot be punched" in err) == (2, True)


def test_another_search_agrees_on_the_optimum_alone():
    for mine in (lambda d: solve(d, "dakin"), lambda d: run("balas", d)):
        report = crosscheck(count=9, against=mine, optimum_only=True)
        assert (report.ok, report.notes, "rows_compared" in report.counts) == (True, (), False)


@pytest.mark.parametrize(
    ("answer", "field"),
    [
        ({"objective": 2.0000001, "x": [1.0, 0.9999999, 0]}, None),
        ({"objective": 2, "x": {"x1": 1, "x2": 1}}, None),
        ({"objective": 2}, None),
        ({"objective": 2, "x": [0, 0, 1]}, "x"),
        ({"objective": 2, "x": [1, 1, 1]}, "x"),
        ({"objective": 2, "x": [1, 1, 0.5]}, "x"),
        ({"objective": 2, "x": [1, 1]}, "x"),
        ({"objective": 3, "x": [1, 1, 0]}, "objective"),
        ({}, "objective"),
        ({"objective": 2, "status": "feasible"}, "status"),
    ],
)
def test_an_optimum_must_be_right_and_so_must_its_point(answer, field, unshrunk):
    report = crosscheck(
        [SMALL], against=lambda _: {"status": "optimal"} | answer, optimum_only=True
    )
    assert (report.disagreement and report.disagreement.difference.field) == field
    assert bool(report.notes) == (answer == {"objective": 2})


SCRIPT = """
import json, os, sys, time
words = (open(sys.argv[1]) if {from_file} else sys.stdin).read().split()
if words[0] == "1":
    {trouble}
rows = [dict(iteration=1, parent=0, x=[0] * int(words[0]), value=0, solution=True)]
print(json.dumps(dict(status="optimal", objective=0, x=rows[0]["x"], rows=rows)))
"""


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def make(from_file=False, trouble="pass"):
        Path("mine.py").write_text(SCRIPT.format(from_file=from_file, trouble=trouble))
        return f"{shlex.quote(sys.executable)} -S mine.py"

    return make


@pytest.mark.parametrize(("from_file", "suffix"), [(False, ""), (True, ""), (True, " {}")])
def test_a_command_gets_its_deck_either_way(cli, command, from_file, suffix):
    Path("easy.deck").write_text("2\n1 1\n0\n")
    Path("hard.deck").write_text("2\n1 1\n1\n1 0 1\n")
    against = ("--against", command(from_file) + suffix)
    assert cli("crosscheck", "easy.deck", *against).code == 0
    code, out, _ = cli("crosscheck", "hard.deck", *against, "--json")
    (found,) = json.loads(out)["disagreements"]
    assert (code, found["row"]) == (1, 1)
    assert len(read(found["file"]).variables) == 1


@pytest.mark.parametrize(
    ("trouble", "kind", "shown"),
    [
        ("sys.exit('out of cards')", "crash", "| out of cards"),
        ("os.kill(os.getpid(), 9)", "crash", "signal 9"),
        ("sys.exit()", "unreadable_output", "it printed: nothing"),
        (
            "print('Echo'); print('x\\n' * 10**6, 'STOP NO SOLUTION', file=sys.stderr); sys.exit()",
            "unreadable_output",
            "|  STOP NO SOLUTION",
        ),
        ("print('Hello'); sys.exit()", "unreadable_output", "| Hello"),
        ("print('{\"rows\": ['); sys.exit()", "unreadable_output", "damaged JSON"),
        ("print('{\"rows\": []}'); sys.exit()", "missing_field", "it gave no status"),
        ("while True: print('x' * 9999)", "unreadable_output", "larger than the limit"),
        ("print('wait', flush=True); os.fork(); time.sleep(60)", "timeout", "| wait"),
    ],
)
def test_each_kind_of_trouble_is_told_apart(command, monkeypatch, trouble, kind, shown, unshrunk):
    def hurry(_):
        monkeypatch.setattr(answers, "_SECONDS", 1 if kind == "timeout" else 30)

    decks = [Deck([1, 1], [], []), Deck([1], [], [])]
    found = crosscheck(decks, against=command(trouble=trouble), progress=hurry).disagreement
    assert (found.difference.kind, shown in str(found.difference)) == (kind, True)


def test_standard_error_is_shown_though_the_answer_agrees(cli, command):
    Path("one.deck").write_text("1\n1\n0\n")
    against = ("--against", command(trouble="print('Underflow', file=sys.stderr)"))
    code, out, _ = cli("crosscheck", "one.deck", *against, "--json")
    assert (code, json.loads(out)["not_compared"]) == (
        0,
        ["Standard error, in 1 run(s):\n    | Underflow"],
    )


@pytest.mark.parametrize(
    "path",
    [r"C:\Users\me\sep.exe", r".\sep.exe", r"build\2\_sep", r"\\host\share\sep", "D:\\(x86)\\"],
)
def test_a_windows_path_keeps_its_backslashes(path):
    assert command_words(f"{path} --in={path} {{}}") == (path, f"--in={path}", "{}")
    spaced = path.replace("sep", "my sep")
    assert command_words(f"\"{spaced}\" '{spaced}'") == (spaced, spaced)


@pytest.mark.parametrize(
    "command",
    [
        r"./my\ sep \{\} a\&b \$HOME \(x\)",
        r"C:\\Program\ Files\\sep.exe",
        r'"C:\\bin\\sep.exe" "a\\b"',
        r"""python -c "print(\"a\n\", '\\t')" 'it'\''s' 'a\b' \"x\" """,
        shlex.join([r"a\b c", 'd"e', "f'g\\"]),
    ],
)
def test_posix_quoting_keeps_its_meaning(command):
    assert command_words(command) == tuple(shlex.split(command))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"against": "no-such-program"}, "first small deck: crash: cannot start"),
        ({"against": "'"}, "cannot be split"),
        ({"against": " "}, "empty"),
        ({"against": print, "punched": True}, "only a command"),
        ({"against": print, "row_limit": 0}, "at least 1"),
        ({"against": print, "optimum_only": True, "program": "sep"}, "does not compare"),
        ({"row_limit": 5}, "go with against"),
    ],
)
def test_options_that_cannot_work_are_bad_input(options, cause):
    with pytest.raises(InputError, match=cause):
        crosscheck(**options)
