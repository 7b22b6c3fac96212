import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import pytest
from planted import Planted

from pyharness import Deck, crosscheck, read, run
from pyharness.formats.saving import packaged_golden
from pyharness.formats.writing import problem_file
from pyharness.model.request import Outcome, Stop
from pyharness.model.result import Status
from pyharness.native.thesis import runs as fortran_runs
from pyharness.reference.bezaut import runs
from pyharness.reference.bezaut.rivals import BalasRules, SepRules, run_balas, run_sep
from pyharness.reference.mixed.pivot import PivotRow
from pyharness.solver import methods
from pyharness.solver.solving import solve
from pyharness.verify.crosscheck import checks
from pyharness.verify.crosscheck.cases import generated_case
from pyharness.verify.crosscheck.oracles import binary_values, oracle_result
from pyharness.verify.crosscheck.tally import Tally

THESIS = packaged_golden() / "decks" / "thesis.deck"


def test_a_sample_agrees_and_exercises_every_rule():
    report = crosscheck(count=60, family="binary")
    assert (report.disagreement, report.problems) == (None, 60)
    assert [name for name in report.not_exercised if not name.startswith("lagrangian")] == []
    assert report.counts.keys() >= {"compactions", "overflow_runs", "infeasible_problems"}
    assert 2 * report.counts["balas_runs_of_10_rows_or_more"] > report.counts["balas_runs"]


def test_a_mixed_sample_reaches_the_hand_over_to_highs():
    assert "solves_handed_to_highs" in crosscheck(count=5, family="mixed").not_exercised
    report = crosscheck(count=100, family="mixed")
    assert (report.disagreement, report.not_exercised) == (None, ())


def test_the_counts_of_the_thesis_problem_are_those_of_its_listings(cli):
    sep = crosscheck([THESIS], against=lambda deck: run("sep", deck))
    assert (sep.counts["compactions_at_150_rows"], sep.counts["rows_compared"]) == (1, 242)
    assert {"overflow_runs", "sep_stale_solution_defects"} <= set(sep.not_exercised)
    balas = crosscheck([THESIS], against=lambda deck: run("balas", deck))
    rows = run("balas", THESIS).rows
    leaves = len(rows) - len({row.parent for row in rows} - {0})
    stops = [count for name, count in balas.counts.items() if name.startswith("balas_stops")]
    assert (len(stops), sum(stops) >= leaves) == (3, True)
    assert balas.counts["balas_stops_at_a_solution"] == 3  # rows 6, 28 and 33
    # Rows 7, 11, 13, 16, 17, 21, 24, 26, 29, 31, 34, 36, 37, 39, 43, 45, 47 and 50.
    assert balas.counts["balas_returns_of_several_levels"] == 18
    assert set(balas.not_exercised) == {"balas_infeasible_runs", "balas_complement_defects"}
    assert "Not exercised: infeasible problems," in cli("crosscheck", THESIS).out


def test_a_pass_says_what_was_covered(cli, tmp_path):
    (tmp_path / "half.deck").write_text("1\n-12.5\n0\n")
    out = cli("crosscheck", THESIS, tmp_path / "half.deck").out
    assert out.splitlines()[1:6] == [
        "Covered:",
        "  Decks: variables 1 to 11, constraints 0 to 3.",
        "  Numbers: costs -12.5 to 9, coefficients -6 to 9, right-hand sides 8 to 27.",
        "  Precision: significant digits 1 to 3, denominators 1 to 2.",
        "  Runs: rows of SEP 2 to 242, rows of Balas 1 to 56, successive incumbents 1 to 4,"
        " values -14 to 14.",
    ]
    covered = json.loads(cli("crosscheck", tmp_path / "half.deck", "--json").out)["covered"]
    assert (covered["costs"], "coefficients" in covered) == ([-12.5, -12.5], False)
    assert crosscheck(count=3, family="mixed").covered.keys() == {
        "other_variables",
        "other_constraints",
    }


def test_a_folder_stands_for_its_decks(cli, tmp_path):
    (tmp_path / "more").mkdir()
    code, _, err = cli("crosscheck", tmp_path)
    assert (code, "the folder holds no deck" in err) == (2, True)
    for name in ("a.deck", "more/b"):
        (tmp_path / name).write_text("1\n7\n0\n")
    (tmp_path / "notes.txt").write_text("Two decks.\n")
    code, out, _ = cli("crosscheck", tmp_path, THESIS)
    assert (code, "on 3 problem(s)" in out, "notes.txt" in out) == (0, True, True)


@pytest.mark.parametrize(
    ("arguments", "option"),
    [
        ([THESIS, "--seed", 3], "--seed"),
        ([THESIS, "--family", "mixed"], "--family"),
        (["--count", 1, "--as-written"], "--as-written"),
        ([THESIS, "--count", 1, "--seed", 3, "--as-written"], None),
    ],
)
def test_an_option_without_effect_gets_a_note(cli, arguments, option):
    code, _, err = cli("crosscheck", *arguments)
    assert code == 0
    assert f"{option} has no effect" in err if option else err == ""


@pytest.mark.parametrize("unit", [1, Fraction(1, 10), 10**30])
def test_enumeration_is_exact_at_any_scale(unit):
    problem = Deck([unit, 2 * unit, 4 * unit], [[unit] * 3], [2 * unit]).to_problem()
    assert binary_values(problem) == [k * unit for k in (3, 5, 6, 7)]
    assert binary_values(replace(problem, maximise=True), unit) == [7 * unit, 6 * unit]


def test_a_sample_of_mixed_problems_agrees():
    report = crosscheck(count=120, seed=1, family="mixed")
    assert report.disagreement is None
    assert report.counts.keys() >= {"unbounded_problems", "infeasible_problems"}


def test_the_executor_does_not_change_the_report():
    with ThreadPoolExecutor(3) as executor:
        assert crosscheck([THESIS], count=12, executor=executor) == crosscheck([THESIS], count=12)


@pytest.mark.parametrize("program", ["sep", "balas"])
def test_a_changed_tie_rule_is_found_though_the_optimum_stands(program, monkeypatch, tmp_path):
    sound = fortran_runs.run

    def faulty(deck, settings):
        record = sound(deck, settings)
        if settings.program != program:
            return record
        if program == "sep":
            rules = SepRules("forwards", table_size=settings.table_size)
            return replace(record, rows=run_sep(deck, rules, settings.row_limit).rows)
        rules = BalasRules("last" if settings.corrected else "cheapest")
        return replace(record, rows=run_balas(deck, rules, settings.row_limit).rows)

    monkeypatch.setattr(fortran_runs, "run", faulty)
    found = crosscheck(count=100, out=tmp_path).disagreement
    assert found.difference.check.startswith(program)
    assert found.difference.row is not None
    assert len(read(found.saved_as).variables) <= 3
    assert found.saved_as.endswith(".deck")


def test_a_fault_in_compaction_is_found(monkeypatch):
    monkeypatch.setattr(runs.SepTable, "seek_parent", lambda self, row: self.pendant.pop(row, 0))
    found = crosscheck(count=500, family="binary").disagreement
    assert found.difference.check.startswith("sep")
    assert found.difference.field.startswith("the iterations in table")


def test_a_search_that_gives_up_early_is_found(monkeypatch):
    sound = methods.lagrangian.search

    def faulty(problem, request):
        return replace(sound(problem, replace(request, node_limit=1)), stopped_by=None)

    monkeypatch.setattr(methods.lagrangian, "search", faulty)
    found = crosscheck(count=300, family="binary").disagreement
    assert found.difference.check == "solve by lagrangian in Fortran against enumeration"
    assert len(found.problem.variables) <= 5


def test_the_default_campaign_takes_the_lagrangian_search_down_each_path(monkeypatch):
    cases = [generated_case("all", 0, index) for index in range(7, 500, 50)]
    tally = Tally()
    assert [checks.own_difference(case, tally) for case in cases] == [None] * 10
    assert [n for n in checks.LAGRANGIAN_PATHS if not tally.counts[f"lagrangian_{n}"]] == []
    sound = methods.lagrangian.search

    def hasty(problem, request):
        return replace(sound(problem, replace(request, gap=0.01)), stopped_by=None)

    monkeypatch.setattr(methods.lagrangian, "search", hasty)
    assert any(checks.own_difference(case, tally) for case in cases)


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


def test_several_jobs(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, out, _ = cli("crosscheck", THESIS, "--count", 12, "--jobs", 2)
    assert (code, "on 13 problem(s)" in out, "No disagreement.\n" in out) == (0, True, True)


def test_a_disagreement_is_shown_though_it_cannot_be_saved(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(checks, "binary_values", lambda *_: [])
    (tmp_path / "file").touch()
    code, out, _ = cli("crosscheck", "--count", 3, "--out", tmp_path / "file" / "out")
    assert (code, "DISAGREEMENT" in out, "was not saved" in out) == (1, True, True)


def test_a_disagreement_is_not_saved_over_an_input(tmp_path, monkeypatch):
    monkeypatch.setattr(checks, "binary_values", lambda *_: [])
    decks = [tmp_path / "a.deck", tmp_path / "a-shrunk.deck"]
    for deck in decks:
        deck.write_text("1\n7\n0\n")
    report = crosscheck(decks, out=tmp_path)
    assert (report.disagreement.saved_as, decks[1].read_text()) == (None, "1\n7\n0\n")


def test_a_dask_cluster_stops_at_a_disagreement_without_a_traceback(caplog, tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    local |= {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
    options = {"count": 10_000, "against": Planted("balas", fault="balas_e_zero")}
    with (
        distributed.LocalCluster(n_workers=2, processes=False, protocol="tcp", **local) as cluster,
        distributed.Client(cluster) as client,
    ):
        executor, futures = client.get_executor(), []
        submit = executor.submit
        executor.submit = lambda task: futures.append(submit(task)) or futures[-1]
        report = crosscheck(executor=executor, **options)
        # The traceback came from a future that was cancelled as its result arrived.
        assert all(future.done() and not future.cancelled() for future in futures)
    assert (report.ok, len(futures) < 20, "InvalidStateError" in caplog.text) == (
        False,
        True,
        False,
    )
    assert report == crosscheck(**options)


def test_ctrl_c_inside_a_solve_stops_the_campaign(monkeypatch):
    monkeypatch.setattr(methods.lagrangian, "search", lambda *_: Outcome((), 0, Stop.INTERRUPT))
    with pytest.raises(KeyboardInterrupt):
        crosscheck(count=5)
