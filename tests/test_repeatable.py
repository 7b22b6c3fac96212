"""A search takes the same path whichever vector instructions and BLAS kernel are in use."""

import subprocess
import sys

from plain_processor import plain_environment

SEARCHES = """
from random import Random

import pyharness
from pyharness import Constraint, Problem, Variable
from pyharness.native.lagrangian import tree


def show(problem, method, **limits):
    result = pyharness.solve(problem, method, **limits)
    counts = {name: n for name, n in result.counters.items() if "seconds" not in name}
    print(method, result.objective, result.bound, result.x, result.nodes, counts)


rng = Random(0)

# A wide covering problem with few different costs, so that the simplex picks among tied columns.
tree.BUDGET_SCALE = 0.02
columns = [Variable(f"x{j}", cost=rng.randint(1, 2)) for j in range(900)]
covers = [Constraint("", sorted(rng.sample(range(900), 40)), [1] * 40, 1) for _ in range(60)]
show(Problem(columns, covers), "lagrangian", node_limit=20)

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
