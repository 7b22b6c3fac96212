"""A search takes the same path whichever vector instructions and BLAS kernel are in use."""

import subprocess
import sys

from plain_processor import plain_environment

SEARCHES = """
from random import Random

import pyharness
from pyharness import Constraint, Problem, Variable


def show(problem, method, **limits):
    result = pyharness.solve(problem, method, **limits)
    counts = {name: n for name, n in result.counters.items() if "seconds" not in name}
    print(method, result.objective, result.bound, result.x, result.nodes, counts)


# Queens that do not attack each other: the simplex must choose among many tied columns.
n, lines = 60, {}
for square in range(n * n):
    i, j = divmod(square, n)
    for line in enumerate((i, j, i + j, i - j)):
        lines.setdefault(line, []).append(square)
rows = [
    Constraint("", squares, [1] * len(squares), 1 if kind < 2 else None, 1)
    for (kind, _), squares in sorted(lines.items())
]
show(Problem([Variable(f"x{square}") for square in range(n * n)], rows), "lagrangian")

rng = Random(0)
items = [Variable(f"x{j}", cost=-rng.randint(10, 99), integer=j > 3) for j in range(30)]
weights = [[rng.randint(10, 99) for _ in items] for _ in range(4)]
knapsacks = [Constraint("", range(30), row, None, sum(row) // 2) for row in weights]
for method in ("tergny", "dakin", "land-doig", "auto"):
    show(Problem(items, knapsacks), method, node_limit=300)
"""


def test_results_and_counters_are_the_same_on_a_plainer_processor():
    command = [sys.executable, "-P", "-c", SEARCHES]
    usual = subprocess.check_output(command, text=True)
    assert len(usual.splitlines()) == 5
    assert subprocess.check_output(command, text=True, env=plain_environment()) == usual
