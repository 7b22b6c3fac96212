import signal
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction
from itertools import count
from pathlib import Path

import pytest
from binary_problems import (
    assert_cut_short,
    assert_trace_is_the_tree,
    check_against_enumeration,
    fractional_problem,
    graph_problem,
    knapsacks,
    optimum,
    partitioning_problem,
    random_problem,
    schedule_problem,
)

from pyharness import solve
from pyharness.formats.problems import read
from pyharness.model import watch
from pyharness.model.errors import InputError
from pyharness.model.problem import Constraint, Problem, Variable
from pyharness.model.request import Request, Stop
from pyharness.native.lagrangian import method as lagrangian
from pyharness.native.lagrangian.method import search


@pytest.mark.usefixtures("no_budget")
def test_cuts_from_several_rows_lose_no_solution():
    used = Counter()
    for seed in range(40):
        used.update(check_against_enumeration(graph_problem(seed), 1000).counters)
    assert used["clique_cuts"]
    assert used["parity_cuts"]


@pytest.mark.usefixtures("any_budget")
def test_agrees_with_enumeration():
    for seed in range(200):
        check_against_enumeration(random_problem(seed), [0, 3, Fraction(3, 2)][seed % 3])
    for seed in range(80):
        check_against_enumeration(fractional_problem(seed), seed % 20)
    for seed in range(40):
        check_against_enumeration(partitioning_problem(seed), seed % 5)


@pytest.mark.usefixtures("no_budget")
def test_probing_loses_no_solution():
    fixed = 0
    for seed in range(30):
        fixed += check_against_enumeration(schedule_problem(seed), 1000).counters[
            "fixed_by_probing"
        ]
    assert fixed > 30


@pytest.mark.usefixtures("no_budget")
def test_probing_goes_on_while_it_pays():
    """A job that waits for three others cannot take the first three slots, and so on."""
    outcome = search(schedule_problem(0, jobs=120, slots=15), Request(node_limit=1))
    assert outcome.counters["fixed_by_probing"] >= 120 * 3


def test_a_schedule_that_stalled_the_search(public_data):
    problem = read(public_data / "stalls" / "mitre.mps")
    outcome = search(problem, Request())
    assert (outcome.stopped_by, problem.objective(outcome.points[0])) == (None, 115155)
    assert outcome.counters["fixed_by_probing"] > 3000


def test_hard_published_optima(public_data):
    for name, value in ("cracpb1", 22199), ("lp4l", 2967):
        problem = read(public_data / "hard-binary" / f"{name}.mps")
        outcome = search(problem, Request())
        assert (outcome.stopped_by, problem.objective(outcome.points[0])) == (None, value)


def test_published_optima(public_data):
    lines = (public_data / "expected.tsv").read_text().splitlines()
    expected = dict(line.split("\t") for line in lines if line.startswith("binary/"))
    found = {name: optimum(read(public_data / name)) for name in expected}
    assert found == {name: Fraction(value) for name, value in expected.items()}


def test_bounds_that_leave_no_value_are_infeasible():
    outcome = search(Problem((Variable("x", 1, Fraction(1, 3), Fraction(2, 3)),)), Request())
    assert (outcome.points, outcome.stopped_by) == ((), None)


@pytest.mark.parametrize(
    ("weights", "sides"),
    [
        ([2] * 40, [(41, 41)]),
        ([1] * 40, [(None, 20), (21, None)]),
        (range(10**12, 10**12 + 80, 2), [(20 * 10**12 + 781,) * 2]),
    ],
)
def test_sides_that_leave_no_value_are_infeasible_at_the_root(weights, sides):
    rows = [Constraint("", range(40), weights, *pair) for pair in sides]
    outcome = search(replace(knapsacks(40, 1), constraints=rows), Request(node_limit=1))
    assert (outcome.points, outcome.stopped_by) == ((), None)


def test_a_general_integer_is_refused_by_name():
    with pytest.raises(InputError, match="'n' is a general integer"):
        search(Problem((Variable("n", 1, 0, 5),)), Request())


@pytest.mark.usefixtures("any_budget")
@pytest.mark.parametrize("within", [None, 400])
def test_node_limit_is_never_exceeded_and_the_bound_holds(within):
    problem = knapsacks(14, 3)
    best, nodes = optimum(problem), search(problem, Request(within=within)).nodes
    for limit in sorted({0, 1, 2, nodes // 4, nodes // 2, nodes - 1}):
        outcome = search(problem, Request(node_limit=limit, within=within))
        assert outcome.nodes <= limit
        if outcome.stopped_by is None:
            assert problem.objective(outcome.points[0]) == best
        else:
            assert (outcome.stopped_by, outcome.nodes) == (Stop.NODES, limit)
            assert outcome.bound >= best


@pytest.mark.parametrize("gap", [0.0001, 0.003, 0.02, 5])
def test_gap(gap):
    problem, request = knapsacks(40, 5), Request(gap=gap)
    outcome = search(problem, request)
    found = problem.objective(outcome.points[0])
    # The first dive reaches a wide gap. A narrow one may close entirely in a single step.
    if gap > 0.01 or outcome.stopped_by:
        assert_cut_short(problem, outcome, Stop.GAP)
    assert (outcome.bound or found) >= optimum(problem)
    assert request.gap_reached(found, outcome.bound or found)


def test_time_limit_and_progress(monkeypatch):
    """Each look at the clock takes a second here."""
    problem, reports, clock = knapsacks(200, 20), [], count()
    monkeypatch.setattr(watch, "monotonic", lambda: next(clock))
    outcome = search(problem, Request(time_limit=60, progress=reports.append))
    assert_cut_short(problem, outcome, Stop.TIME)
    assert 0 < reports[-1].nodes <= outcome.nodes
    assert reports[-1].objective <= problem.objective(outcome.points[0])
    assert reports[-1].bound >= outcome.bound


INTERRUPTED = """
import signal, sys
sys.path.append(sys.argv[1])
from binary_problems import Request, assert_cut_short, knapsacks, search
from pyharness.model.request import Stop
signal.signal(signal.SIGINT, signal.default_int_handler)
problem = knapsacks(200, 20)
request = Request(progress=lambda now: now.objective is None or print(flush=True))
assert_cut_short(problem, search(problem, request), Stop.INTERRUPT)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_ctrl_c_keeps_the_best_solution():
    """In a process of its own, since in this one the signal could be lost or stop the tests."""
    command = [sys.executable, "-P", "-c", INTERRUPTED, Path(__file__).parents[1]]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline()
            child.send_signal(signal.SIGINT)
            assert child.wait(120) == 0
        finally:
            child.kill()


def test_ctrl_c_during_the_set_up(monkeypatch):
    monkeypatch.setattr(lagrangian, "PackedProblem", lambda *_: signal.default_int_handler(2, None))
    outcome = search(knapsacks(5, 1), Request())
    assert (outcome.points, outcome.stopped_by, outcome.bound) == ((), Stop.INTERRUPT, None)


@pytest.mark.parametrize(("limit", "stop"), [(4096, None), (4095, Stop.SOLUTIONS)])
def test_solution_limit(limit, stop):
    problem = Problem(tuple(Variable(f"x{j}", cost) for j, cost in enumerate([0] * 12 + [1, -1])))
    outcome = search(problem, Request(within=0, solution_limit=limit))
    assert (len(set(outcome.points)), outcome.stopped_by) == (limit, stop)
    assert {x[-2:] for x in outcome.points} == {(0, 1)}


@pytest.mark.usefixtures("any_budget")
def test_the_trace_is_the_tree():
    problem = knapsacks(16, 4)
    outcome = search(problem, Request(record=True))
    assert replace(outcome, trace=None) == search(problem, Request())
    assert_trace_is_the_tree(problem, outcome)
    assert all(node.decision.startswith("item ") for node in outcome.trace.nodes[1:])


@pytest.mark.parametrize("within", [None, 300])
def test_a_long_trace_is_cut(monkeypatch, within):
    problem, request = knapsacks(16, 4), Request(record=True, within=within)
    whole = search(problem, request).trace.nodes
    monkeypatch.setattr(lagrangian, "LARGEST_TRACE", len(whole) - 5)
    trace = search(problem, request).trace
    assert trace.cut
    assert [(n.parent, n.decision) for n in trace.nodes] == [
        (n.parent, n.decision) for n in whole[:-5]
    ]
    assert all(node.parent < node.number for node in whole[1:])


def test_threads_get_the_same_outcomes():
    problems = [knapsacks(35, 6, seed) for seed in range(8)]
    alone = [search(problem, Request()) for problem in problems]
    assert any(outcome.counters["lp_solves"] for outcome in alone)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(search, problems, [Request()] * 8)) == alone


def test_the_problem_of_the_page_on_internals_takes_its_five_nodes():
    items = [Variable("a", 10), Variable("b", 7), Variable("c", 4)]
    weight = Constraint("weight", [0, 1, 2], [2.5, 2, 1.5], upper=4)
    result = solve(Problem(items, [weight], maximise=True), record=True)
    assert [(node.decision, node.bound, node.fate) for node in result.trace.nodes] == [
        ("", 15, "separated"),
        ("a = 1", 14, "separated"),
        ("c = 0", 10, "solution"),
        ("c = 1", 14, "optimum"),
        ("a = 0", 11, "pruned"),
    ]
