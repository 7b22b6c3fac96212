"""Problems with no objective, in which the search lets a constraint serve as one."""

from dataclasses import replace
from fractions import Fraction

import pytest
from binary_problems import (
    as_decision,
    assert_trace_is_the_tree,
    check_against_enumeration,
    enumerate_solutions,
    fractional_problem,
    knapsacks,
    optimum,
    partitioning_problem,
    random_problem,
)

from pyharness import read, solve
from pyharness.model.request import Request
from pyharness.model.trace import Fate
from pyharness.native.lagrangian import method
from pyharness.native.lagrangian.method import search
from pyharness.verify.crosscheck.cases import Case
from pyharness.verify.crosscheck.checks import own_difference
from pyharness.verify.crosscheck.tally import Tally


@pytest.mark.usefixtures("any_budget")
@pytest.mark.parametrize("make", [random_problem, fractional_problem, partitioning_problem])
def test_agrees_with_enumeration_on_both_sides_of_the_optimum(make):
    for seed in range(12):
        problem = make(seed, 10)
        values = sorted(enumerate_solutions(problem).values(), reverse=problem.maximise) or [0]
        beyond = values[0] + Fraction(1 if problem.maximise else -1, 1000)
        for limit in beyond, values[0], values[len(values) // 4]:
            check_against_enumeration(as_decision(problem, limit), 0)


@pytest.mark.usefixtures("any_budget")
def test_a_row_that_is_too_long_for_64_bits_still_decides_exactly():
    problem, tiny = knapsacks(10, 2), Fraction(1, 10**40)
    variables = [replace(v, cost=v.cost + j * tiny) for j, v in enumerate(problem.variables)]
    problem = replace(problem, variables=variables)
    best = max(enumerate_solutions(problem).values())
    assert check_against_enumeration(as_decision(problem, best), 0).counters["rounded_rows"]
    assert not check_against_enumeration(as_decision(problem, best + tiny), 0).points


def test_deciding_takes_no_more_nodes_than_optimising():
    """The first dive settles both, so HiGHS plays no part in the counts."""
    problem = knapsacks(30, 2)
    optimised = search(problem, Request())
    best = problem.objective(optimised.points[0])
    decided = search(as_decision(problem, best + 1), Request(node_limit=optimised.nodes))
    assert (decided.points, decided.stopped_by, decided.counters["lp_solves"]) == ((), None, 0)


@pytest.mark.usefixtures("any_budget")
def test_the_result_and_the_trace_show_the_users_objective_only():
    problem = replace(knapsacks(16, 3), constant=7)
    best = optimum(problem)
    yes, no = as_decision(problem, best), as_decision(problem, best + 1)
    found = search(yes, Request(record=True))
    assert_trace_is_the_tree(yes, found)
    assert {node.bound for node in found.trace.nodes} <= {7, None}
    fates = {node.fate for node in search(no, Request(record=True)).trace.nodes}
    assert fates <= {Fate.SEPARATED, Fate.EMPTY}
    assert solve(as_decision(knapsacks(60, 8), 10**4 + 1), gap=0.1).status == "optimal"


def test_a_search_cut_short_has_the_constant_as_its_bound():
    problem = replace(knapsacks(30, 2), constant=7)
    result = solve(as_decision(problem, optimum(problem) + 1), node_limit=2)
    assert (result.status, result.bound) == ("unknown", 7)


def test_a_decision_problem_that_stalled_the_search(public_data):
    result = solve(read(public_data / "stalls" / "lp4l-decision.opb"))
    assert result.status == "infeasible"


def test_crosscheck_notices_a_decision_that_is_wrongly_called_infeasible(monkeypatch):
    def faulty(problem, request):
        outcome = search(problem, request)
        return outcome if any(v.cost for v in problem.variables) else replace(outcome, points=())

    case = Case("knapsacks", knapsacks(16, 3), hard=True)
    assert own_difference(case, Tally()) is None
    monkeypatch.setattr(method, "search", faulty)
    assert own_difference(case, Tally()).found.startswith("infeasible")
