import json
import shlex
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest

from pyharness import Deck, InputError, crosscheck, read, run
from pyharness.formats.saving import packaged_golden
from pyharness.formats.writing import problem_file
from pyharness.model.request import Outcome, Stop
from pyharness.model.result import Status
from pyharness.native.thesis import runs as fortran_runs
from pyharness.reference.bezaut import runs
from pyharness.reference.mixed.pivot import PivotRow
from pyharness.solver import methods
from pyharness.solver.solving import solve
from pyharness.verify.crosscheck import checks
from pyharness.verify.crosscheck.cases import generated_case
from pyharness.verify.crosscheck.oracles import oracle_result

THESIS = packaged_golden() / "decks" / "thesis.deck"


def test_a_sample_agrees_and_covers_the_awkward_cases():
    report = crosscheck(count=200, seed=1)
    assert (report.disagreement, report.problems) == (None, 200)
    assert report.counts.keys() >= {"compactions", "overflow_runs", "infeasible_problems"}


def test_a_sample_of_mixed_problems_agrees():
    report = crosscheck(count=120, seed=1, family="mixed")
    assert report.disagreement is None
    assert report.counts.keys() >= {"unbounded_problems", "infeasible_problems"}


def test_the_executor_does_not_change_the_report():
    with ThreadPoolExecutor(3) as executor:
        assert crosscheck([THESIS], count=45, executor=executor) == crosscheck([THESIS], count=45)


@pytest.mark.parametrize("program", ["sep", "balas"])
def test_a_changed_tie_rule_is_found_though_the_optimum_stands(program, monkeypatch, tmp_path):
    sound = fortran_runs.run

    def faulty(deck, settings):
        record = sound(deck, replace(settings, other_tie_rule=settings.program == program))
        return replace(record, settings=settings)

    monkeypatch.setattr(fortran_runs, "run", faulty)
    found = crosscheck(count=100, out=tmp_path).disagreement
    assert found.difference.check.startswith(program)
    assert found.difference.row is not None
    assert len(read(found.saved_as).variables) <= 3
    assert found.saved_as.endswith(".deck")


def test_a_fault_in_compaction_is_found(monkeypatch):
    monkeypatch.setattr(
        runs._SepProgram, "_seek_parent", lambda self, row: self.pendant.pop(row, 0)
    )
    found = crosscheck(count=500, family="binary").disagreement
    assert "sep" in found.difference.check
    assert len(found.problem.variables) <= 5


def test_a_search_that_gives_up_early_is_found(monkeypatch):
    sound = methods.lagrangian.search

    def faulty(problem, request):
        return replace(sound(problem, replace(request, node_limit=1)), stopped_by=None)

    monkeypatch.setattr(methods.lagrangian, "search", faulty)
    found = crosscheck(count=300, family="binary").disagreement
    assert found.difference.check == "solve by lagrangian in Fortran against enumeration"
    assert len(found.problem.variables) <= 5


def test_an_inflated_penalty_is_found_and_settled_by_enumeration(monkeypatch):
    sound = PivotRow.penalty
    monkeypatch.setattr(PivotRow, "penalty", lambda self, up: sound(self, up) + 5)
    found = crosscheck(count=300, family="mixed").disagreement
    assert found.difference.check == "solve by ophelie in Python against enumeration"
    assert len(found.problem.variables) <= 4


def test_a_wrong_peer_is_overruled(monkeypatch):
    monkeypatch.setattr(
        checks, "highs_result", lambda _: oracle_result("HiGHS", Status.OPTIMAL, 1234.5)
    )
    case = next(
        c for k in range(99) if len((c := generated_case("mixed", 0, k)).problem.variables) == 3
    )
    report = crosscheck([case.problem])
    assert (report.ok, report.counts["highs_overruled"]) == (True, 1)


def test_a_saved_problem_reads_back(tmp_path):
    for index in range(30):
        problem = generated_case("mixed" if index % 2 else "binary", 0, index).problem
        extension, text = problem_file(problem)
        path = tmp_path / f"problem{extension}"
        path.write_text(text)
        before, after = solve(problem), solve(path)
        assert (after.status, after.objective) == (before.status, pytest.approx(before.objective))


@pytest.mark.parametrize("program", ["sep", "balas"])
@pytest.mark.parametrize("corrected", [False, True])
def test_a_users_function_is_recognised_and_passes(program, corrected):
    report = crosscheck(count=20, against=lambda deck: run(program, deck, corrected=corrected))
    assert report.ok
    assert report.compared.endswith(f"{program}, {'corrected' if corrected else 'as it ran'}")


def test_a_users_crash_is_a_finding_and_is_shrunk():
    def fragile(deck):
        return run("sep", deck) if min(deck.costs) >= 0 else 1 / 0

    found = crosscheck(against=fragile).disagreement
    assert found.text.split() == ["1", "-1", "0"]
    assert "ZeroDivisionError" in found.difference.found


SCRIPT = """
import json, sys
words = (open(sys.argv[1]) if {from_file} else sys.stdin).read().split()
rows = [dict(iteration=1, parent=0, x=[0] * int(words[0]), value=0, solution=True)]
print(json.dumps(dict(status="optimal", objective=0, x=rows[0]["x"], rows=rows)))
"""


@pytest.mark.parametrize(("from_file", "suffix"), [(False, ""), (True, ""), (True, " {}")])
def test_a_users_command(cli, tmp_path, monkeypatch, from_file, suffix):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(SCRIPT.format(from_file=from_file))
    Path("easy.deck").write_text("2\n1 1\n0\n")
    against = ("--against", f"{shlex.quote(sys.executable)} -S mine.py{suffix}")
    assert cli("crosscheck", "easy.deck", *against).code == 0
    code, out, _ = cli("crosscheck", *against, "--json")
    (found,) = json.loads(out)["disagreements"]
    assert (code, found["row"]) == (1, 1)
    assert len(read(found["file"]).variables) == 1


def test_a_command_that_does_not_run_is_bad_input():
    with pytest.raises(InputError, match="fails on a first small deck"):
        crosscheck(against="no-such-program")


def test_several_jobs(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, out, _ = cli("crosscheck", THESIS, "--count", 30, "--jobs", 2)
    assert (code, "on 31 problem(s)" in out, out.endswith("No disagreement.\n")) == (0, True, True)


@pytest.mark.parametrize(
    "options", [{"table_size": 10**6}, {}, {"table_size": 999, "row_limit": 77}]
)
def test_a_users_own_table_and_row_limit_are_no_disagreement(options):
    deck = Deck([1] * 12, [[2] * 12, [-2] * 12], [13, -13])
    assert run("sep", deck).status == "overflow"
    assert crosscheck([deck], against=lambda d: run("sep", d, **options)).ok


def test_ctrl_c_inside_a_solve_stops_the_campaign(monkeypatch):
    monkeypatch.setattr(methods.lagrangian, "search", lambda *_: Outcome((), 0, Stop.INTERRUPT))
    with pytest.raises(KeyboardInterrupt):
        crosscheck(count=5)
