"""Problems and checks for the tests of the Lagrangian search."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import numpy as np

from pyharness.model.problem import Constraint, Problem, Variable
from pyharness.model.request import Request
from pyharness.model.trace import Fate
from pyharness.native.lagrangian.method import search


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


def partitioning_problem(seed, n=13):
    """Few rows, so that many columns are the same or nearly so: work for dominance."""
    rng = random.Random(seed)
    sets = [rng.sample(range(5), rng.randint(1, 3)) for _ in range(n)]
    constraints = []
    for i in range(5):
        columns = tuple(j for j in range(n) if i in sets[j])
        constraints.append(
            Constraint("", columns, (1,) * len(columns), rng.choice([1, 1, None]), 1)
        )
    weights = tuple(rng.randint(-2, 6) for _ in range(n))
    constraints.append(Constraint("", tuple(range(n)), weights, None, rng.randint(2, 9)))
    variables = (Variable(f"v{j}", rng.randint(-2, 2) - len(sets[j])) for j in range(n))
    return Problem(tuple(variables), tuple(constraints))


def graph_problem(seed, n=10):
    """Exclusions between literals, which form cliques and odd cycles."""
    rng = random.Random(seed)
    sign = [rng.choice([1, 1, -1]) for _ in range(n)]
    edges = [(a, b) for a in range(n) for b in range(a) if rng.random() < 0.35]
    rows = [
        Constraint("", (a, b), (sign[a], sign[b]), None, (sign[a] + sign[b]) // 2) for a, b in edges
    ]
    variables = (Variable(f"v{j}", sign[j] * rng.randint(7, 10)) for j in range(n))
    return Problem(tuple(variables), tuple(rows), maximise=True)


def schedule_problem(seed, jobs=3, slots=4):
    """Each job takes one slot, and follows the job before it in its chain: work for probing.

    A row compares the slots of two jobs, so it rules out none until one of the two is assumed.
    """
    rng = random.Random(seed)
    own = [range(job * slots, (job + 1) * slots) for job in range(jobs)]
    times = [100 + slot for slot in range(slots)]
    rows = [Constraint("", columns, [1] * slots, 1, 1) for columns in own]
    for job in range(1, jobs):
        if job % 4:
            weights = [*times, *(-time for time in times)]
            delay = rng.randint(1, slots // 3 + 1)
            rows.append(Constraint("", [*own[job], *own[job - 1]], weights, lower=delay))
    variables = [Variable(f"v{j}", rng.randint(0, 9)) for j in range(jobs * slots)]
    return Problem(variables, rows)


def as_decision(problem, limit):
    """Is there a solution whose objective is as good as the limit?"""
    costs = [v.cost for v in problem.variables]
    side = limit - problem.constant
    sides = (side, None) if problem.maximise else (None, side)
    rows = [*problem.constraints, Constraint("cost", range(len(costs)), costs, *sides)]
    return replace(
        problem, variables=[replace(v, cost=0) for v in problem.variables], constraints=rows
    )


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


def assert_trace_is_the_tree(problem, outcome):
    """Of a finished search for one optimum."""
    nodes, best = outcome.trace.nodes, problem.objective(outcome.points[0])
    assert [node.number for node in nodes] == list(range(outcome.nodes))
    assert (nodes[0].parent, outcome.trace.cut) == (None, False)
    assert outcome.trace.maximise == problem.maximise
    assert nodes[0].bound >= best if problem.maximise else nodes[0].bound <= best
    assert [node.value for node in nodes if node.fate is Fate.OPTIMUM] == [best]
    families = {}
    for node in nodes:
        families.setdefault(node.parent, []).append(node)
    for node in nodes:
        children = families.get(node.number)
        assert node.closed_at == (children or [node])[-1].number
        assert children or node.fate not in (Fate.SEPARATED, Fate.OPEN)
        if children:
            name = children[0].decision[:-4]
            assert sorted(child.decision for child in children) == [f"{name} = 0", f"{name} = 1"]


def queens(n):
    """Queens that do not attack each other: the simplex must choose among many tied columns."""
    lines = {}
    for square in range(n * n):
        i, j = divmod(square, n)
        for line in enumerate((i, j, i + j, i - j)):
            lines.setdefault(line, []).append(square)
    rows = [
        Constraint("", squares, [1] * len(squares), 1 if kind < 2 else None, 1)
        for (kind, _), squares in sorted(lines.items())
    ]
    return Problem([Variable(f"x{square}") for square in range(n * n)], rows)
