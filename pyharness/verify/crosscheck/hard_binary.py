"""0-1 problems that are quick to solve, yet too hard for the first dive of the Lagrangian search.

Together they take that search, at its default settings, through its simplex, its heuristics and
its rounding of rows with long numbers.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random

from pyharness.model.numbers import Number
from pyharness.model.problem import Constraint, Problem, Variable


def hard_binary_problem(random: Random) -> Problem:
    """A partitioning, an assignment or a knapsack; one in three has numbers of many digits."""
    problem = random.choice([_partitioning, _partitioning, _assignment, _knapsacks])(random)
    return _with_long_numbers(problem, random) if random.random() < 1 / 3 else problem


def _partitioning(random: Random) -> Problem:
    """Set partitioning. A set costs about the sum of its elements, and their count is fixed."""
    elements, size = random.randint(16, 22), random.randint(400, 600)
    order = random.sample(range(elements), elements)
    sets = [order[first : first + 4] for first in range(0, elements, 4)]
    rows = [_exactly(range(size), len(sets))]
    while len(sets) < size:
        members = random.sample(range(elements), random.randint(2, 7))
        sets.append(random.choice([members] * 9 + sets[-1:]))  # One in ten repeats the last.
    worth = [random.randint(0, 1000) for _ in order]
    costs = [sum(worth[i] for i in members) + random.randint(0, 60) for members in sets]
    rows += [_exactly([j for j in range(size) if i in sets[j]], 1) for i in range(elements)]
    return _problem(costs, rows)


def _assignment(random: Random) -> Problem:
    """Each job goes to one agent, and the cheap agents are the slow ones."""
    agents, jobs = random.randint(3, 4), random.randint(14, 20)
    times = [random.randint(1, 100) for _ in range(agents * jobs)]
    rows = [_exactly(range(job, agents * jobs, jobs), 1) for job in range(jobs)]
    for first in range(0, agents * jobs, jobs):
        own = tuple(times[first : first + jobs])
        columns = tuple(range(first, first + jobs))
        rows.append(Constraint("", columns, own, upper=sum(own) * 4 // (5 * agents)))
    return _problem([111 - time + random.randint(-10, 10) for time in times], rows)


def _knapsacks(random: Random) -> Problem:
    """Several knapsacks, with profits that are correlated with the weights."""
    size = random.randint(28, 36)
    table = [
        tuple(random.randint(1, 1000) for _ in range(size)) for _ in range(random.randint(4, 7))
    ]
    profits = [
        sum(each) // len(table) + random.randint(0, 500) for each in zip(*table, strict=True)
    ]
    rows = [Constraint("", tuple(range(size)), line, upper=sum(line) // 2) for line in table]
    return replace(_problem(profits, rows), maximise=True)


def _with_long_numbers(problem: Problem, random: Random) -> Problem:
    """Raise the costs and the inequalities by less than a thousandth, to 19 decimal places.

    A right-hand side rises by a half, so that no point is within HiGHS's tolerance of it.
    """

    def lengthened(number: Number) -> Fraction:
        return number + Fraction(random.randrange(10**16), 10**19)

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


def _exactly(columns: Sequence[int], count: int) -> Constraint:
    return Constraint("", tuple(columns), (1,) * len(columns), count, count)


def _problem(costs: Sequence[Number], rows: Sequence[Constraint]) -> Problem:
    variables = tuple(Variable(f"x{j + 1}", cost) for j, cost in enumerate(costs))
    return Problem(variables, tuple(replace(row, name=f"r{i + 1}") for i, row in enumerate(rows)))
