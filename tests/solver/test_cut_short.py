from random import Random

import pytest

from pyharness import Constraint, Problem, Variable, solve
from pyharness.solver.methods import METHODS
from pyharness.verify.crosscheck.cases import mixed_problem

ITEMS = [Variable("a", 9), Variable("b", 5), Variable("c", 4)]
PACKING = Problem(ITEMS, [Constraint("", [0, 1, 2], [4, 3, 2], upper=6)], maximise=True)
COVER = Problem(ITEMS, [Constraint("", [0, 1, 2], [4, 3, 2], lower=6)], constant=1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("problem", "optimum"), [(PACKING, 13), (COVER, 14)])
def test_before_the_first_node_there_is_still_a_solution_and_a_bound(method, problem, optimum):
    result = solve(problem, method, **{"time_limit" if method == "highs" else "node_limit": 0})
    assert min(result.objective, result.bound) <= optimum <= max(result.objective, result.bound)


def test_the_note_says_where_the_solution_came_from():
    result = solve(COVER, "highs", time_limit=0)
    assert (result.objective, result.bound) == (19, 1)
    assert "every variable at its upper bound" in result.notes[0]


def test_what_is_added_never_contradicts_the_whole_search():
    compared = 0
    for seed in range(80):
        problem = mixed_problem(Random(seed))
        whole, part = solve(problem, "dakin", node_limit=500), solve(problem, time_limit=0)
        sign = -1 if problem.maximise else 1
        assert whole.status != "infeasible" or part.x is None
        assert whole.status != "unbounded" or part.bound is None
        if whole.status == "optimal" and None not in (part.objective, part.bound):
            compared += 1
            assert (
                sign * part.bound - 1e-6 <= sign * whole.objective <= sign * part.objective + 1e-6
            )
    assert compared


@pytest.mark.parametrize(
    ("options", "advised"),
    [
        ({"node_limit": 0}, True),
        ({"node_limit": 0, "method": "balas"}, True),
        ({}, False),
        ({"node_limit": 0, "all_optimal": True}, False),
        ({"time_limit": 0, "method": "highs"}, False),
        ({"node_limit": 0, "method": "dakin"}, False),
    ],
)
def test_an_exact_search_that_stops_unproved_points_to_highs(options, advised):
    assert any("--method highs" in note for note in solve(PACKING, **options).notes) == advised
