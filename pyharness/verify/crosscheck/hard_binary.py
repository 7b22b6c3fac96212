"""0-1 problems that the first dive of the Lagrangian search does not settle, and yet are quick.

Between them they reach the simplex, its steering, the heuristics and rounded rows at the default
budgets.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random

from pyharness.model.numbers import Number
from pyharness.model.problem import Constraint, Problem, Variable


def hard_binary_problem(rng: Random) -> Problem:
    """A partitioning, an assignment or a knapsack; one in three with the digits of floats."""
    problem = rng.choice([_partitioning, _partitioning, _assignment, _knapsacks])(rng)
    return _with_long_numbers(problem, rng) if rng.random() < 1 / 3 else problem


def _partitioning(rng: Random) -> Problem:
    """Costs follow the sizes closely, and a row fixes how many sets are taken."""
    elements, size = rng.randint(16, 22), rng.randint(400, 600)
    order = rng.sample(range(elements), elements)
    sets = [order[first : first + 4] for first in range(0, elements, 4)]
    rows = [_count(range(size), len(sets))]
    while len(sets) < size:
        sets.append(rng.choice([rng.sample(range(elements), rng.randint(2, 7))] * 9 + sets[-1:]))
    worth = [rng.randint(0, 1000) for _ in order]
    costs = [sum(worth[i] for i in members) + rng.randint(0, 60) for members in sets]
    rows += [_count([j for j in range(size) if i in sets[j]], 1) for i in range(elements)]
    return _problem(costs, rows)


def _assignment(rng: Random) -> Problem:
    """Each job goes to one agent, and the cheap agents are the slow ones."""
    agents, jobs = rng.randint(3, 4), rng.randint(14, 20)
    times = [rng.randint(1, 100) for _ in range(agents * jobs)]
    rows = [_count(range(job, agents * jobs, jobs), 1) for job in range(jobs)]
    for first in range(0, agents * jobs, jobs):
        own = tuple(times[first : first + jobs])
        columns = tuple(range(first, first + jobs))
        rows.append(Constraint("", columns, own, upper=sum(own) * 4 // (5 * agents)))
    return _problem([111 - time + rng.randint(-10, 10) for time in times], rows)


def _knapsacks(rng: Random) -> Problem:
    """Profits follow the weights."""
    size = rng.randint(28, 36)
    table = [tuple(rng.randint(1, 1000) for _ in range(size)) for _ in range(rng.randint(4, 7))]
    profits = [sum(each) // len(table) + rng.randint(0, 500) for each in zip(*table, strict=True)]
    rows = [Constraint("", tuple(range(size)), line, upper=sum(line) // 2) for line in table]
    return replace(_problem(profits, rows), maximise=True)


def _with_long_numbers(problem: Problem, rng: Random) -> Problem:
    """Raise the costs and the inequalities by less than a thousandth, to 19 decimal places.

    A row's side rises by a half, so that no point is within the tolerance of a peer from it.
    """

    def lengthened(number: Number) -> Fraction:
        return number + Fraction(rng.randrange(10**16), 10**19)

    rows = [
        replace(
            row,
            coefficients=tuple(map(lengthened, row.coefficients)),
            upper=row.upper + Fraction(1, 2),
        )
        if row.lower is None and row.upper is not None
        else row
        for row in problem.constraints
    ]
    costs = [lengthened(variable.cost) for variable in problem.variables]
    return replace(_problem(costs, rows), maximise=problem.maximise)


def _count(columns: Sequence[int], count: int) -> Constraint:
    return Constraint("", tuple(columns), (1,) * len(columns), count, count)


def _problem(costs: Sequence[Number], rows: Sequence[Constraint]) -> Problem:
    variables = tuple(Variable(f"x{j + 1}", cost) for j, cost in enumerate(costs))
    return Problem(variables, tuple(replace(row, name=f"r{i + 1}") for i, row in enumerate(rows)))
