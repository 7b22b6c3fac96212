from dataclasses import replace
from itertools import pairwise, product
from random import Random

import pytest
from soundness import audit_problem

from pyharness import Conditions, Constraint, InputError, Problem, Variable, solve
from pyharness.model.feasibility import violation
from pyharness.reference.mixed.table import ConditionTable
from pyharness.relaxation import simplex
from pyharness.relaxation.simplex import LpStatus, Simplex
from pyharness.search import LEAST_EVALUATION, LIFO, OLDEST
from pyharness.solver.methods import MIXED_METHODS
from pyharness.solver.tightening import tightened
from pyharness.verify.claims.families import projects
from pyharness.verify.crosscheck.oracles import enumerated_result

EVERY_METHOD = pytest.mark.parametrize("method", ["auto", *MIXED_METHODS])


def real(name, cost=0, lower=0, upper=None):
    return Variable(name, cost, lower, upper, integer=False)


def whole(name, cost=0, lower=0, upper=None):
    return Variable(name, cost, lower, upper)


def row(coefficients, lower=None, upper=None):
    return Constraint("", range(len(coefficients)), coefficients, lower, upper)


def switches(big_m):
    variables = [real(n, c, 0, 1000) for n, c in zip("abuv", (10, 8, 0, 0), strict=True)]
    rows = [
        row([0, 0, 1, 0, -big_m], upper=0),
        row([0, 0, 0, 1, 0, -big_m], upper=0),
        row([1, 0, 1], 1000, 1000),
        row([0, 1, 0, 1], 1000, 1000),
        row([0, 0, 0, 0, 1, 1], upper=1),
    ]
    return Problem([*variables, Variable("p"), Variable("q")], rows)


T = 10**12
CASES = {
    "a long row": (Problem([real("u", -4, 0, 10**5)], [row([6 * 10**8], 56713199999569)]), -400000),
    "a tiny cost": (Problem([real("u", -1e-7)], [row([1], upper=10**9)]), -100),
    "a tiny cost without end": (Problem([whole("a", -1e-8)]), "unbounded"),
    "small slopes in a pivot row": (
        Problem(
            [
                whole("a", 5, 0, 3),
                Variable("b", 7),
                Variable("c", 9),
                real("u", 4, 0, 9),
                real("v", 6, 0, 9),
            ],
            [
                row([-6 * T, -8 * T, 8 * T, 6 * T, -6 * T], -50 * T),
                row([-3, -3, -9, 7, 4], 25),
                row([8, -9, 9, -5, 9], 78, 78),
            ],
        ),
        57.650602,
    ),
    "nearly parallel rows": (
        Problem(
            [Variable("a", 3), Variable("b", 7)],
            [row([1000002, 10**6], 10**6), row([1000001, 999999], 999999, 999999)],
        ),
        7,
    ),
    "big M": (switches(1000), 8000),
    "a binary at 1e-7 carries the relaxation": (switches(10**10), 8000),
    "y = 0.5": (Problem([whole("y")], [row([1], 0.5, 0.5)]), "infeasible"),
    "no integer between the bounds": (Problem([whole("y", 1, 0.2, 0.8), real("x")]), "infeasible"),
    "fractional bounds": (Problem([whole("y", 1, -2.5, 3.5), whole("z", -1, 0, 2.9)]), -4),
    "free and negative": (
        Problem(
            [whole("y", 1, None), real("x", 1, None, -1)], [row([2, 1], -8.5), row([0, 1], -2)]
        ),
        -5,
    ),
    "no upper bound": (Problem([whole("y", -1), whole("z", -1)], [row([2, 3], upper=2001)]), -1000),
    "no constraint": (Problem([whole("y", 2, 1), real("x", -1, 0, 2.5)], constant=1), 0.5),
    "no integer": (Problem([real("x", 1), real("z", 2)], [row([2, 2], 1, 3)], maximise=True), 3),
    "infeasible relaxation": (
        Problem([real("x"), whole("y")], [row([1, 1], upper=-1)]),
        "infeasible",
    ),
    "unbounded": (Problem([whole("y", -1), whole("z")], [row([2, -3], 1, 1)]), "unbounded"),
    "unbounded with no row": (Problem([whole("y", -1)]), "unbounded"),
    "unbounded relaxation, no solution": (
        Problem(
            [real("x", -1), Variable("p"), Variable("q")],
            [row([0, 1, 1], 1, 1), row([0, 1, -1], 0, 0)],
        ),
        "infeasible",
    ),
    "parity": (
        Problem([whole("y", 1, None), whole("z", 0, None)], [row([2, -2], 1, 1)]),
        "infeasible",
    ),
    "an endless branch": (
        Problem(
            [whole("x", 0, None), whole("y", 0, None), Variable("p", 1)], [row([2, -2, 1], 1, 1)]
        ),
        "no proof",
    ),
}


@EVERY_METHOD
@pytest.mark.parametrize("case", CASES)
def test_what_users_bring(method, case):
    problem, expected = CASES[case]
    result = solve(problem, method, node_limit=500, record=True)
    if expected == "no proof":
        assert result.objective == 1
    elif isinstance(expected, str):
        assert (result.status, result.x) == (expected, None)
        assert all(node.fate != "optimum" for node in result.trace.nodes)
    else:
        assert (result.status, result.objective) == ("optimal", pytest.approx(expected))


def test_land_and_doig_marks_single_values_outwards():
    variables = [whole("x", -1, 0, 20), whole("y", -1.1, 0, 20)]
    problem = Problem(
        variables, [row([-7, 8], upper=-3), row([7, -8], upper=3.5), row([1], upper=12.5)]
    )
    nodes = solve(problem, "land-doig", record=True).trace.nodes
    first = [node for node in nodes if node.parent == 0]
    values = [int(node.decision.split(" = ")[1]) for node in first]
    assert len(values) > 2
    assert all(
        abs(v - min(values[:k], key=lambda u: abs(u - v))) == 1 for k, v in enumerate(values) if k
    )
    assert all(" = " in node.decision for node in nodes[1:])


@pytest.mark.parametrize("rule", [LIFO, LEAST_EVALUATION, OLDEST])
def test_dakin_under_any_rule(rule):
    problem = projects(Random(1), 6, 10)
    assert solve(problem, "dakin", select=rule).objective == pytest.approx(solve(problem).objective)


def test_penalties_and_then_conditions_save_relaxations():
    problems = [projects(Random(seed), 6, 16) for seed in range(5)]
    solves = [
        sum(solve(problem, method).counters["lp_solves"] for problem in problems)
        for method in ("dakin", "ophelie", "tergny")
    ]
    assert all(more > fewer for more, fewer in pairwise(solves))


@EVERY_METHOD
def test_all_within_a_margin_are_the_assignments_of_the_integers(method):
    for seed in range(6):
        problem = audit_problem(Random(seed), continuous=1, largest=1)
        values = []
        for levels in product((0, 1), repeat=len(problem.variables) - 1):
            fixed = [
                replace(v, lower=x, upper=x)
                for v, x in zip(problem.variables, levels, strict=False)
            ]
            values.append(
                solve(replace(problem, variables=[*fixed, problem.variables[-1]])).objective
            )
        values = sorted((value for value in values if value is not None), reverse=True)
        found = [s.objective for s in solve(problem, method, within=3.5).solutions]
        assert found == pytest.approx([value for value in values if value >= values[0] - 3.5])


@EVERY_METHOD
def test_limits_keep_a_valid_bound(method):
    problem = projects(Random(2), 8, 18)
    optimum = solve(problem).objective
    for limit in ({"node_limit": 1}, {"node_limit": 25}, {"gap": 0.1}):
        result = solve(problem, method, **limit)
        assert result.stopped_by == next(iter(limit))
        assert (result.objective or 0) - 1e-6 <= optimum <= result.bound + 1e-6


@EVERY_METHOD
@pytest.mark.parametrize("failing", [{1}, {2, 5}, range(3, 10**9)], ids=["root", "two", "all"])
def test_a_failed_relaxation_is_reported_and_not_taken_for_empty(method, failing, monkeypatch):
    problem = projects(Random(2), 8, 8)
    optimum, sound = solve(problem).objective, Simplex.solve

    def flaky(self, *arguments):
        status = sound(self, *arguments)
        return LpStatus.FAILED if self.effort.solves in failing else status

    monkeypatch.setattr(Simplex, "solve", flaky)
    result = solve(problem, method, engine="python")
    assert "failed numerically" in result.notes[0]
    if isinstance(failing, set):
        assert (result.status, result.objective) == ("optimal", pytest.approx(optimum))
    else:
        assert (result.status, result.stopped_by) == ("unknown", "numerical_failure")
        assert result.bound >= optimum


@EVERY_METHOD
def test_large_values_do_not_blur_the_optima(method):
    shifted = Problem([whole("x", 1, 0, 9)], constant=10**10)
    close = Problem([whole("a", T, 0, 2), whole("b", T + 1, 0, 2)], [row([1, 1], 1, 1)])
    assert [len(solve(p, method, all_optimal=True).solutions) for p in (shifted, close)] == [1, 1]


def test_an_integer_that_a_float_cannot_hold_is_no_optimum():
    result = solve(Problem([whole("x", -1, 0, 2**53 + 1)]))
    assert (result.status, result.stopped_by) == ("unknown", "numerical_failure")


def test_a_coefficient_that_highs_would_drop_is_refused():
    with pytest.raises(InputError, match="apart"):
        solve(Problem([whole("x", 1), whole("y", 1)], [row([1e-20, 1], 1)]), "dakin")


def test_type_2_conditions_serve_a_new_objective(monkeypatch):
    random = Random(3)
    weights = [[random.randint(1, 30) for _ in range(12)] for _ in range(2)]
    rows = [row(w, sum(w[::2]), sum(w[::2])) for w in weights]
    first, second = (
        Problem([Variable(f"x{j}", random.randint(1, 9)) for j in range(12)], rows)
        for _ in range(2)
    )
    conditions = Conditions()
    solve(first, "tergny", conditions=conditions)
    carried, afresh, entered = len(conditions), solve(second, "tergny"), []
    add = ConditionTable.add
    monkeypatch.setattr(ConditionTable, "add", lambda *given: entered.append(add(*given)))
    helped = solve(second, "tergny", conditions=conditions)
    assert helped.objective == afresh.objective
    derived = sum(helped.counters[f"conditions_type_{k}"] for k in (1, 2, 3))
    assert len(entered) - derived == carried > 0
    with pytest.raises(InputError, match="another problem"):
        solve(replace(second, constraints=rows[:1]), "tergny", conditions=conditions)


@pytest.mark.parametrize("largest", [1, 3])
def test_plain_conditions_reach_the_same_optimum(largest):
    for seed in range(15):
        problem = audit_problem(Random(seed), continuous=1, largest=largest)
        result = solve(problem, "tergny", conditions=Conditions(plain=True))
        assert result.objective == pytest.approx(enumerated_result(problem).objective)


def test_tightening_shrinks_a_big_m_and_keeps_the_solutions():
    assert tightened(switches(10**9)).constraints[0].coefficients == (1, -1000)
    for seed in range(40):
        problem = audit_problem(Random(seed), continuous=0, largest=1 + seed % 2)
        tighter = tightened(problem)
        for point in product(*(range(v.upper + 1) for v in problem.variables)):
            assert (violation(problem, point) is None) == (violation(tighter, point) is None)


@pytest.mark.parametrize("method", MIXED_METHODS)
def test_an_ordinary_problem_has_hardly_any_numerical_failure(method, public_data):
    result = solve(public_data / "mixed" / "misc01.mps", method)
    assert result.status == "optimal"
    assert result.counters["lp_failures"] <= result.counters["lp_solves"] / 100


def test_a_long_solve_is_not_paused_again_and_again(monkeypatch):
    """Each pause costs HiGHS its perturbation, without which a degenerate program may cycle."""
    problem = projects(Random(2), 8, 18)
    expected, runs = solve(problem, "dakin", node_limit=1).bound, []
    run_once = Simplex._run_once
    monkeypatch.setattr(simplex, "_MOST_PIVOTS", 1)
    monkeypatch.setattr(Simplex, "_run_once", lambda self: runs.append(self) or run_once(self))
    result = solve(problem, "dakin", node_limit=1)
    assert result.bound == pytest.approx(expected)
    assert len(runs) == 2 * result.counters["lp_solves"]


def test_a_degenerate_public_program_is_solved(public_data):
    result = solve(public_data / "stalls" / "cycle.mps", "dakin")
    assert (result.objective, result.notes) == (pytest.approx(-5.226393025), ())
