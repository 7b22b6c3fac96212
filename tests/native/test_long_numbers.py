"""Numbers too long for 64 bits, or for a double, stay exact in the Fortran."""

import random
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from binary_problems import (
    assert_trace_is_the_tree,
    check_against_enumeration,
    fractional_problem,
    knapsacks,
    random_problem,
)

from pyharness import milp, solve
from pyharness.model.problem import Constraint, Problem, Variable
from pyharness.model.request import Request
from pyharness.native.lagrangian.method import search

TINY = Fraction(1, 10**40)


def with_near_ties(problem, rng):
    """Every tie of the problem, in a row or in the objective, now hangs on the 40th place."""

    def moved(number):
        return None if number is None else number + TINY * rng.choice([0, 0, 1, -1, 2])

    variables = [replace(v, cost=moved(v.cost)) for v in problem.variables]
    rows = [
        Constraint("", r.columns, map(moved, r.coefficients), moved(r.lower), moved(r.upper))
        for r in problem.constraints
    ]
    return replace(problem, variables=variables, constraints=rows)


@pytest.mark.usefixtures("any_budget")
def test_near_ties_agree_with_enumeration():
    rounded = 0
    for seed in range(60):
        problem = random_problem(seed, 8) if seed % 2 else fractional_problem(seed, 8)
        problem = with_near_ties(problem, random.Random(seed))
        outcome = check_against_enumeration(problem, [0, TINY, 3][seed % 3])
        rounded += outcome.counters["rounded_rows"]
    assert rounded > 100


@pytest.mark.usefixtures("any_budget")
def test_the_trace_has_the_exact_values():
    problem = knapsacks(12, 2)
    problem = replace(problem, variables=[replace(v, cost=1) for v in problem.variables])
    problem = with_near_ties(problem, random.Random(0))
    assert_trace_is_the_tree(problem, search(problem, Request(record=True)))


def test_ties_among_variables_without_cost_are_not_enumerated():
    costs = [1 + TINY, 2, *[0] * 60]
    rows = [Constraint("", (0, 1), (1, 1), 1), Constraint("", range(2, 62), [1] * 60, 30, 30)]
    problem = Problem([Variable(f"x{j}", cost) for j, cost in enumerate(costs)], rows)
    result = solve(problem, node_limit=1000)
    assert (result.status, result.objective) == ("optimal", 1 + TINY)


def test_a_big_m_does_not_hide_the_rest_of_its_row():
    variables = [Variable("open", 100), *(Variable(f"x{j}", -1) for j in range(60))]
    row = Constraint("", range(61), [-(10**40), *[1] * 60], upper=7)
    result = solve(Problem(variables, [row]), node_limit=1000)
    assert (result.status, result.objective, result.counters["rounded_rows"]) == ("optimal", -7, 0)


def test_a_count_with_a_long_factor_is_not_rounded():
    """Twenty of these weigh a little more than 6, which rounding would hide."""
    problem, weight = knapsacks(200, 1), Fraction(repr(0.1 * 3))
    row = Constraint("", range(200), [weight] * 200, upper=6)
    result = solve(replace(problem, constraints=[row]), node_limit=1000)
    dearest = sorted(v.cost for v in problem.variables)[-19:]
    assert (result.status, result.objective) == ("optimal", sum(dearest))


@pytest.mark.usefixtures("any_budget")
@pytest.mark.parametrize("big", [10**12, 2**59, 2**64, 10**300])
def test_coefficients_that_differ_by_one(big):
    variables = tuple(Variable(f"x{j}", big + j) for j in range(6))
    row = Constraint("r", tuple(range(6)), tuple(big + j for j in range(6)), upper=3 * big + 3)
    assert search(Problem(variables, (row,), True), Request()).points == ((1, 1, 1, 0, 0, 0),)


@pytest.mark.usefixtures("any_budget")
def test_costs_that_a_double_cannot_tell_apart():
    for seed in range(40):
        problem, rng = fractional_problem(seed, 9), random.Random(seed)
        variables = [replace(v, cost=10**17 + rng.randint(0, 9)) for v in problem.variables]
        check_against_enumeration(replace(problem, variables=variables), 2)


@pytest.mark.parametrize("coefficients", [(1, 1), (2**60, 2**60 - 1), (10**30, 1), (TINY, 1)])
def test_sides_of_any_size(coefficients):
    variables = (Variable("x", -1), Variable("y", -2))
    row = Constraint("r", (0, 1), coefficients, -(10**40), 10**40)
    assert search(Problem(variables, (row,)), Request()).points == ((1, 1),)
    assert search(Problem(variables, (replace(row, lower=10**35),)), Request()).points == ()


def test_random_floats_stay_in_the_fortran():
    rng = np.random.default_rng(0)
    arguments = {"integrality": 1, "bounds": (0, 1), "constraints": (rng.random((2, 60)), 0, 9)}
    assert milp(-rng.random(60), **arguments).message == "optimal (lagrangian)"
