import math
import random
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from pyharness.formats.problems import read
from pyharness.model.errors import InputError, NumbersTooLargeError
from pyharness.model.problem import Constraint, Problem, Variable
from pyharness.model.request import Request, Stop
from pyharness.model.trace import Fate
from pyharness.native.lagrangian import method as lagrangian
from pyharness.native.lagrangian import tree as lagrangian_tree
from pyharness.native.lagrangian.method import search
from pyharness.native.lagrangian.relaxation import Relaxation


@pytest.fixture(params=[1, 0.02, 0], ids=["usual", "short budgets", "no budgets"])
def any_budget(request, monkeypatch):
    monkeypatch.setattr(lagrangian_tree, "BUDGET_SCALE", request.param)


@pytest.fixture
def no_budget(monkeypatch):
    monkeypatch.setattr(lagrangian_tree, "BUDGET_SCALE", 0)


def random_problem(seed, most_variables=11):
    """Rows of every kind, most of them built around one point so that many are feasible."""
    rng = random.Random(seed)
    n = rng.randint(0, most_variables)
    number = rng.choice(
        [
            lambda: rng.randint(-3, 3),
            lambda: rng.randint(1, 40),
            lambda: rng.choice([1, 1, 1, -1]),
            lambda: rng.choice([rng.randint(-20, 20), rng.randint(1, 20), 999]),
            lambda: Fraction(rng.randint(-200, 400), 100),
            lambda: rng.choice([1, 1, -1]) * 10**12 + rng.randint(-2, 2),
            lambda: rng.choice([1, 10**8, 10**16]) * rng.randint(1, 3) + rng.randint(0, 1),
        ]
    )
    cost = rng.choice([number, number, lambda: rng.randint(-9, 30), lambda: rng.randint(0, 1)])
    bounds = [(0, 1)] * 30 + rng.choice([[], [], [(0, 0), (1, 1), (3, 3), (Fraction(-1, 2), 1)]])
    variables = [Variable(f"v{j}", cost(), *rng.choice(bounds)) for j in range(n)]
    anchor = [rng.randint(math.ceil(v.lower), v.upper) for v in variables]
    constraints = []
    for i in range(rng.randint(0, 8)):
        columns = tuple(rng.sample(range(n), rng.randint(min(n, 2), n)))
        row = Constraint(f"r{i}", columns, tuple(number() for _ in columns))
        low, high = (row.activity(anchor) + s * rng.choice([0, 0, 0, 1, 1, 4, -1]) for s in (-1, 1))
        lower, upper = rng.choice([(low, None), (None, high)] * 4 + [(low, high), (None, None)])
        constraints.append(replace(row, lower=lower, upper=upper))
    return Problem(tuple(variables), tuple(constraints), rng.random() < 0.5, cost())


def fractional_problem(seed, n=12):
    """Knapsacks, exclusions and switched rows that the objective presses on: work for the cuts."""
    rng = random.Random(seed)
    constraints = []
    for _ in range(rng.randint(4, 14)):
        columns = tuple(rng.sample(range(n), rng.choice([2, 2, 3, 5, 8, n])))
        weights = [rng.randint(1, 30) * rng.choice([1] * 7 + [-1]) for _ in columns]
        upper = sum(map(abs, weights)) * rng.randint(4, 7) // 10
        if len(columns) <= 3:
            weights, upper = [1] * len(columns), rng.randint(1, len(columns) - 1)
        elif rng.random() < 0.3:
            weights[0], upper = -999, upper // 2
        constraints.append(Constraint("", columns, tuple(weights), None, upper))
    variables = tuple(Variable(f"v{j}", rng.randint(-3, 25)) for j in range(n))
    return Problem(variables, tuple(constraints), maximise=True)


def enumerate_solutions(problem):
    """Each feasible point with its objective, by exact arithmetic on all points at once."""
    points = [()]
    for v in problem.variables:
        points = [(*x, value) for x in points for value in range(math.ceil(v.lower), v.upper + 1)]
    table = np.array(points, dtype=np.int64)
    for row in problem.constraints:
        activity = table[:, list(row.columns)] @ np.array(row.coefficients, dtype=object)
        low, high = (math.inf * s if b is None else b for s, b in ((-1, row.lower), (1, row.upper)))
        table = table[(low <= activity) & (activity <= high)]
    return {x: problem.objective(x) for x in map(tuple, table.tolist())}


def check_against_enumeration(problem, within):
    solutions = enumerate_solutions(problem)
    ranked = sorted(solutions.values(), reverse=problem.maximise)
    one = search(problem, Request())
    assert one.stopped_by is None
    assert [solutions[x] for x in one.points] == ranked[:1]
    several = search(problem, Request(within=within))
    assert several.stopped_by is None
    assert len(set(several.points)) == len(several.points)
    wanted = [value for value in ranked if abs(value - ranked[0]) <= within]
    assert [solutions[x] for x in several.points] == wanted
    return one


def knapsacks(variables, rows, seed=0):
    """Profits that follow the weights: hard for their size."""
    rng = random.Random(seed)
    weights = [[rng.randint(1, 1000) for _ in range(variables)] for _ in range(rows)]
    profits = [sum(column) // rows + rng.randint(0, 500) for column in zip(*weights, strict=True)]
    return Problem(
        tuple(Variable(f"item {j}", profit) for j, profit in enumerate(profits)),
        tuple(
            Constraint("", tuple(range(variables)), tuple(w), None, sum(w) // 2) for w in weights
        ),
        maximise=True,
    )


def optimum(problem):
    return problem.objective(search(problem, Request()).points[0])


def assert_cut_short(problem, outcome, stop):
    assert outcome.stopped_by is stop
    (x,) = outcome.points
    assert all(row.activity(x) <= row.upper for row in problem.constraints)
    assert problem.objective(x) <= outcome.bound < sum(v.cost for v in problem.variables)


@pytest.mark.usefixtures("any_budget")
def test_agrees_with_enumeration():
    for seed in range(200):
        check_against_enumeration(random_problem(seed), [0, 3, Fraction(3, 2)][seed % 3])
    for seed in range(80):
        check_against_enumeration(fractional_problem(seed), seed % 20)


@pytest.mark.usefixtures("no_budget")
@pytest.mark.parametrize("junk", [math.nan, math.inf, -1.0, 1e-300, 1e30, 1e99, 7.3, None])
def test_a_wrong_or_failed_simplex_changes_no_answer(monkeypatch, junk):
    solve, rng = Relaxation.solve, np.random.default_rng(0)

    def spoil(array):
        return array[:0] if junk is None else np.where(rng.random(len(array)) < 0.5, junk, array)

    def solve_badly(self, truth):
        multipliers, point, iterations = solve(self, truth)
        return spoil(multipliers), spoil(point), iterations

    monkeypatch.setattr(Relaxation, "solve", solve_badly)
    outcomes = [check_against_enumeration(fractional_problem(seed, 9), 5) for seed in range(20)]
    assert sum(outcome.counters["lp_solves"] for outcome in outcomes) > 10


def test_published_optima(public_data):
    lines = (public_data / "expected.tsv").read_text().splitlines()
    expected = dict(line.split("\t") for line in lines if line.startswith("binary/"))
    found = {name: optimum(read(public_data / name)) for name in expected}
    assert found == {name: Fraction(value) for name, value in expected.items()}


@pytest.mark.usefixtures("any_budget")
def test_coefficients_that_differ_by_one_in_a_million_million():
    big = 10**12
    variables = tuple(Variable(f"x{j}", big + j) for j in range(6))
    row = Constraint("r", tuple(range(6)), tuple(big + j for j in range(6)), upper=3 * big + 3)
    assert search(Problem(variables, (row,), True), Request()).points == ((1, 1, 1, 0, 0, 0),)


@pytest.mark.usefixtures("any_budget")
def test_costs_that_a_double_cannot_tell_apart():
    for seed in range(40):
        problem, rng = fractional_problem(seed, 9), random.Random(seed)
        variables = [replace(v, cost=10**17 + rng.randint(0, 9)) for v in problem.variables]
        check_against_enumeration(replace(problem, variables=variables), 2)


def test_sides_of_any_size_fit_but_coefficients_must():
    variables = (Variable("x", -1), Variable("y", -2))
    row = Constraint("r", (0, 1), (1, 1), -(10**40), 10**40)
    assert search(Problem(variables, (row,)), Request()).points == ((1, 1),)
    assert search(Problem(variables, (replace(row, lower=10**30),)), Request()).points == ()
    for coefficients in (2**60, 2**60 - 1), (10**30, 1), (Fraction(1, 10**20), 1):
        with pytest.raises(NumbersTooLargeError):
            search(Problem(variables, (replace(row, coefficients=coefficients),)), Request())
        with pytest.raises(NumbersTooLargeError):
            search(Problem(tuple(map(Variable, "xy", coefficients))), Request())


def test_bounds_that_leave_no_value_are_infeasible():
    outcome = search(Problem((Variable("x", 1, Fraction(1, 3), Fraction(2, 3)),)), Request())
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
    assert_cut_short(problem, outcome, Stop.GAP)
    assert outcome.bound >= optimum(problem)
    assert request.gap_reached(problem.objective(outcome.points[0]), outcome.bound)


def test_time_limit_and_progress():
    problem, reports = knapsacks(200, 20), []
    outcome = search(problem, Request(time_limit=0.6, progress=reports.append))
    assert_cut_short(problem, outcome, Stop.TIME)
    assert 0 < reports[-1].nodes <= outcome.nodes
    assert reports[-1].objective <= problem.objective(outcome.points[0])
    assert reports[-1].bound >= outcome.bound


def test_ctrl_c_keeps_the_best_solution():
    problem = knapsacks(200, 20)
    timer = threading.Timer(0.02, signal.raise_signal, [signal.SIGINT])
    request = Request(time_limit=30, progress=lambda _: timer.ident or timer.start())
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert_cut_short(problem, search(problem, request), Stop.INTERRUPT)
    finally:
        signal.signal(signal.SIGINT, previous)


def test_ctrl_c_during_the_set_up(monkeypatch):
    monkeypatch.setattr(lagrangian, "PackedProblem", lambda _: signal.default_int_handler(2, None))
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
    nodes, best = outcome.trace.nodes, problem.objective(outcome.points[0])
    assert replace(outcome, trace=None) == search(problem, Request())
    assert [node.number for node in nodes] == list(range(outcome.nodes))
    assert (nodes[0].parent, outcome.trace.maximise, outcome.trace.cut) == (None, True, False)
    assert nodes[0].bound >= best
    assert [node.value for node in nodes if node.fate is Fate.OPTIMUM] == [best]
    for node in nodes:
        children = [child for child in nodes if child.parent == node.number]
        assert node.closed_at == (children or [node])[-1].number
        assert children or node.fate not in (Fate.SEPARATED, Fate.OPEN)
        if children:
            name = children[0].decision[:-4]
            assert name.startswith("item ")
            assert sorted(child.decision for child in children) == [f"{name} = 0", f"{name} = 1"]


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
