"""The paths that only harder problems reach: the simplex's steering, jumps and heuristics."""

import math
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cache
from random import Random

import numpy as np
import pytest
from binary_problems import (
    assert_trace_is_the_tree,
    check_against_enumeration,
    fractional_problem,
    knapsacks,
    optimum,
    partitioning_problem,
    queens,
)

from pyharness.model.feasibility import violation
from pyharness.model.problem import Constraint, Problem, Variable
from pyharness.model.request import Request, Stop
from pyharness.native.lagrangian import tree
from pyharness.native.lagrangian.method import search
from pyharness.native.lagrangian.relaxation import Relaxation
from pyharness.verify.crosscheck.hard_binary import hard_binary_problem
from pyharness.verify.crosscheck.oracles import highs_result

JUNK = [math.nan, math.inf, -1.0, 1e-300, 1e30, 1e99, 7.3, 1.0, None]


@cache
def solved(seed):
    problem = hard_binary_problem(Random(seed))
    return problem, search(problem, Request(record=True))


@pytest.fixture(scope="module", params=[False, True], ids=["whole", "rounded"])
def steered(request):
    """The first hard problem that uses steering, jumps and restarts, and its outcome."""
    for problem, outcome in map(solved, range(60)):
        counters = outcome.counters
        busy = min(counters[name] for name in ("strong_branchings", "jumps", "restarts"))
        if busy and bool(counters["rounded_rows"]) == request.param:
            return problem, outcome
    pytest.fail("no such problem")


def lie(monkeypatch, junk, once_steering=False):
    """Half of each array that HiGHS gives becomes junk, or the array is empty.

    The lies may wait for the first strong branching, which shows that the simplex steers.
    """
    lying = not once_steering
    rng = np.random.default_rng(0)
    solve, rises, mip_solution = Relaxation.solve, Relaxation.rises, Relaxation.mip_solution

    def spoilt(array):
        return np.where(rng.random(array.shape) < 0.5, 0.0 if junk is None else junk, array)

    def spoilt_answer(*arrays_and_work):
        *arrays, work = arrays_and_work
        return *(array[..., :0] if junk is None else spoilt(array) for array in arrays), work

    def solve_badly(*arguments):
        """Every other one is true, or the simplex would never be trusted to steer."""
        answer = solve(*arguments)
        return spoilt_answer(*answer) if lying and rng.random() < 0.5 else answer

    def branch_badly(*arguments):
        nonlocal lying
        lying = True
        return spoilt_answer(*rises(*arguments))

    def suggest_badly(*arguments, **options):
        point = mip_solution(*arguments, **options)
        return spoilt(point) if lying else point

    monkeypatch.setattr(Relaxation, "solve", solve_badly)
    monkeypatch.setattr(Relaxation, "rises", branch_badly)
    monkeypatch.setattr(Relaxation, "mip_solution", suggest_badly)


def test_the_hard_problems_reach_every_path_at_the_default_budgets():
    """Which problem reaches which path depends on HiGHS, so it takes as many as it needs."""
    unused = set(tree.COUNTERS) - {"mip_calls"}
    for seed in range(200):
        problem, outcome = solved(seed)
        assert_trace_is_the_tree(problem, outcome)
        unused -= {name for name, times in outcome.counters.items() if times}
        if seed >= 19 and not unused:
            break
    assert not unused


@pytest.mark.parametrize("seed", [0, 3, 4, 6, 8, 11, 16])
def test_the_hard_problems_agree_with_highs(seed):
    problem, outcome = solved(seed)
    assert violation(problem, outcome.points[0]) is None
    expected = pytest.approx(highs_result(problem).objective, rel=1e-10)
    assert problem.objective(outcome.points[0]) == expected


@pytest.mark.usefixtures("no_budget")
@pytest.mark.parametrize("junk", JUNK)
def test_a_wrong_or_failed_simplex_changes_no_answer(monkeypatch, junk):
    lie(monkeypatch, junk)
    used = Counter()
    for seed in range(4):
        for problem in (
            fractional_problem(seed, 9),
            partitioning_problem(seed),
            knapsacks(12, 5, seed),
        ):
            used.update(check_against_enumeration(problem, 5).counters)
    assert used["steered_nodes"]
    assert used["mip_calls"]


@pytest.mark.parametrize("junk", [math.nan, math.inf, 1.0])
def test_nor_does_it_at_the_default_budgets(monkeypatch, steered, junk):
    problem, truthful = steered
    lie(monkeypatch, junk, once_steering=True)
    outcome = search(problem, Request(record=True))
    assert outcome.counters["steered_nodes"]
    assert problem.objective(outcome.points[0]) == problem.objective(truthful.points[0])
    assert_trace_is_the_tree(problem, outcome)


def test_node_limits_leave_a_true_bound(steered):
    problem, whole = steered
    best = problem.objective(whole.points[0])
    for limit in 1, 2, 5, whole.nodes // 2, whole.nodes - 1:
        outcome = search(problem, Request(node_limit=limit, record=True))
        assert len(outcome.trace.nodes) == outcome.nodes <= limit
        assert outcome.stopped_by in (Stop.NODES, None)
        assert (outcome.bound or problem.objective(outcome.points[0])) <= best


@pytest.mark.parametrize("gap", [0.0005, 0.005])
def test_a_gap_leaves_a_true_bound(steered, gap):
    (problem, whole), request = steered, Request(gap=gap)
    outcome = search(problem, request)
    found = problem.objective(outcome.points[0])
    assert (outcome.bound or found) <= problem.objective(whole.points[0])
    assert request.gap_reached(found, outcome.bound or found)


def test_several_solutions_do_not_depend_on_the_simplex(monkeypatch, steered):
    problem, request = steered[0], Request(within=15)
    truthful = search(problem, request).points
    lie(monkeypatch, 7.3, once_steering=True)
    assert len(truthful) > 1
    assert sorted(search(problem, request).points) == sorted(truthful)


def test_with_no_memory_for_waiting_nodes_it_stays_depth_first(steered):
    problem, whole = steered
    outcome = search(problem, Request(memory_limit=0))
    assert (outcome.counters["jumps"], outcome.stopped_by) == (0, None)
    assert problem.objective(outcome.points[0]) == problem.objective(whole.points[0])


def test_threads_and_the_trace_change_nothing(steered):
    problem, alone = steered
    with ThreadPoolExecutor(3) as pool:
        outcomes = list(pool.map(search, [problem] * 3, [Request()] * 3))
    assert outcomes == [replace(alone, trace=None)] * 3


def test_highs_is_asked_once_when_no_solution_turns_up(monkeypatch):
    """A market split, which has none. The request is due at the first relaxation."""
    monkeypatch.setattr(tree, "_MIP_WAIT", 0)
    monkeypatch.setattr(tree, "_MIP_WAIT_PER_NUMBER", 0)
    rng, n = Random(0), 24
    table = [[rng.randint(0, 99) for _ in range(n)] for _ in range(4)]
    rows = [Constraint("", range(n), line, sum(line) // 2, sum(line) // 2) for line in table]
    outcome = search(Problem([Variable(f"x{j}") for j in range(n)], rows), Request())
    assert (outcome.counters["mip_calls"], outcome.points, outcome.stopped_by) == (1, (), None)
    assert outcome.counters["lp_solves"] > 1


@pytest.mark.usefixtures("no_budget")
def test_a_solution_from_highs_is_taken():
    problem = knapsacks(30, 3)
    outcome = search(problem, Request(node_limit=1))
    assert outcome.counters["mip_calls"] == outcome.counters["suggested_solutions"] == 1
    assert violation(problem, outcome.points[0]) is None


@pytest.mark.parametrize(("good_bound", "requests"), [(1, [False]), (0, [])])
def test_highs_is_asked_once_to_improve_if_the_bound_is_good(monkeypatch, good_bound, requests):
    """With no waits, the search counts as stalled at its first relaxation."""
    problem, asked, mip_solution = knapsacks(40, 8), [], Relaxation.mip_solution
    expected = optimum(problem)
    for wait in "MIP_WAIT", "MIP_WAIT_PER_NUMBER", "STALL_WAIT", "BOUND_STALL", "SOLUTION_STALL":
        monkeypatch.setattr(tree, f"_{wait}", 0)
    monkeypatch.setattr(tree, "_GOOD_BOUND", good_bound)

    def ask(relaxation, node, first_only):
        asked.append(first_only)
        return mip_solution(relaxation, node, first_only)

    monkeypatch.setattr(Relaxation, "mip_solution", ask)
    assert (optimum(problem), asked) == (expected, requests)


def test_with_no_objective_a_large_relaxation_is_not_waited_for(monkeypatch):
    """Sixty queens that do not attack each other, with a wait too short for any simplex."""
    monkeypatch.setattr(tree, "_MIP_WAIT", 1e6)
    monkeypatch.setattr(tree, "_MIP_WAIT_PER_NUMBER", math.inf)  # Only the relaxation can call it.
    problem = queens(60)
    solve, answers = Relaxation.solve, []
    monkeypatch.setattr(Relaxation, "solve", lambda *a: answers.append(solve(*a)) or answers[-1])
    outcome = search(problem, Request())
    assert outcome.counters["mip_calls"] == 1
    _, point, _ = answers[0]
    assert len(point) == 0, "the first relaxation was solved to its end"
    assert violation(problem, outcome.points[0]) is None
