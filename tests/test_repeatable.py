"""A search takes the same path whichever vector instructions and BLAS kernel are in use."""

import subprocess
import sys
from pathlib import Path

from plain_processor import plain_environment

SEARCHES = """
import sys
from random import Random

sys.path.append(sys.argv[1])

import pyharness
from binary_problems import queens
from pyharness import Constraint, Problem, Variable


def show(problem, method, **limits):
    result = pyharness.solve(problem, method, **limits)
    counts = {name: n for name, n in result.counters.items() if "seconds" not in name}
    print(method, result.objective, result.bound, result.x, result.nodes, counts)


show(queens(60), "lagrangian")

rng = Random(0)
items = [Variable(f"x{j}", cost=-rng.randint(10, 99), integer=j > 3) for j in range(30)]
weights = [[rng.randint(10, 99) for _ in items] for _ in range(4)]
knapsacks = [Constraint("", range(30), row, None, sum(row) // 2) for row in weights]
for method in ("tergny", "dakin", "land-doig", "auto"):
    show(Problem(items, knapsacks), method, node_limit=300)
"""


def test_results_and_counters_are_the_same_on_a_plainer_processor():
    command = [sys.executable, "-P", "-c", SEARCHES, Path(__file__).parent]
    usual = subprocess.check_output(command, text=True)
    assert len(usual.splitlines()) == 5
    assert subprocess.check_output(command, text=True, env=plain_environment()) == usual
