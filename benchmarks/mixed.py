"""Time `auto` and the four mixed methods beside the MIP solver of HiGHS.

With no path it takes the public mixed problems if they are there, and generated ones if not.
The exit code is 1 if two optima disagree.
"""

import argparse
import math
import sys
from itertools import product
from pathlib import Path
from random import Random

from inputs import choose_problems
from peers import Solver, highs, in_own_process

import pyharness
from pyharness import Constraint, Problem, Variable
from pyharness.relaxation.mip_process import close_idle
from pyharness.solver.methods import MIXED_METHODS

PUBLIC = ("mixed", "hard-mixed", "stalls/cycle.mps", "stalls/rentacar.mps")
PATIENCE = 20
"""HiGHS and `auto` get this many times the limit of the four methods."""


def depots(sites: int, customers: int, rng: Random) -> Problem:
    """Open depots of limited capacity, and share each customer's demand among them."""
    demands = [rng.randint(5, 35) for _ in range(customers)]
    variables = [Variable(f"open{i}", rng.randint(300, 700)) for i in range(sites)]
    for i, j in product(range(sites), range(customers)):
        variables.append(Variable(f"share{i}_{j}", rng.randint(1, 9) * demands[j], integer=False))
    rows = []
    for i in range(sites):
        shares = range(sites + i * customers, sites + (i + 1) * customers)
        capacity = rng.randint(2, 4) * sum(demands) // sites
        rows.append(Constraint(f"capacity{i}", (i, *shares), (-capacity, *demands), upper=0))
    for j in range(customers):
        shares = range(sites + j, len(variables), customers)
        rows.append(Constraint(f"demand{j}", tuple(shares), (1,) * sites, 1, 1))
    return Problem(tuple(variables), tuple(rows))


def lots(periods: int, rng: Random) -> Problem:
    """Meet the demand of each period from stock, or from a lot that has a set-up cost."""
    variables, rows = [], []
    for t in range(periods):
        made, stock, set_up = range(3 * t, 3 * t + 3)
        variables.append(Variable(f"made{t}", 0, 0, None, integer=False))
        variables.append(Variable(f"stock{t}", 1, 0, None, integer=False))
        variables.append(Variable(f"set_up{t}", rng.randint(200, 400)))
        flow, demand = {made: 1, stock: -1} | ({stock - 3: 1} if t else {}), rng.randint(20, 120)
        rows.append(Constraint(f"balance{t}", tuple(flow), tuple(flow.values()), demand, demand))
        rows.append(Constraint(f"capacity{t}", (made, set_up), (1, -250), upper=0))
    return Problem(tuple(variables), tuple(rows))


def generated() -> dict[str, Problem]:
    problems = {f"depots {n}": depots(n, 3 * n, Random(n)) for n in (8, 15, 25)}
    return problems | {f"lots {n}": lots(n, Random(n)) for n in (12, 24, 48)}


def cell(result: pyharness.Result) -> str:
    """The seconds, and who proved it or how many relaxations it took."""
    if result.stopped_by is not None:
        return "unfinished"
    if result.method == "highs":
        return f"{result.seconds:.2f} (highs)"
    return f"{result.seconds:.2f} ({result.counters.get('lp_solves', 0):,})"


def agree(result: pyharness.Result, optimum: float | None) -> bool:
    if optimum is None or result.stopped_by is not None:
        return True
    value = math.nan if result.objective is None else float(result.objective)
    return math.isclose(value, optimum, rel_tol=1e-7, abs_tol=1e-5)


def compare(name: str, problem: Problem, peer: Solver, time_limit: float) -> bool:
    """Print a row. True if `auto` finished within 1.5 times HiGHS's time plus 0.3 s."""
    seconds, optimum, _ = peer(problem, PATIENCE * time_limit)
    close_idle()  # `auto` pays for starting its process each time, as it does in the command.
    results = {"auto": pyharness.solve(problem, time_limit=PATIENCE * time_limit)}
    results |= {m: pyharness.solve(problem, m, time_limit=time_limit) for m in MIXED_METHODS}
    cells = [name, "unfinished" if optimum is None else f"{seconds:.2f}"]
    print(f"| {' | '.join([*cells, *map(cell, results.values())])} |", flush=True)
    for method, result in results.items():
        if not agree(result, optimum):
            sys.exit(f"{name}: {method} gives {result.objective}, and HiGHS {optimum}")
    return results["auto"].stopped_by is None and results["auto"].seconds <= 1.5 * seconds + 0.3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="MPS or LP files, or folders of them")
    parser.add_argument(
        "--time-limit", type=float, default=5, help="seconds for the four methods (default 5)"
    )
    arguments = parser.parse_args()
    problems = choose_problems(arguments.paths, PUBLIC, generated)
    print(f"| Problem | HiGHS | auto | {' | '.join(MIXED_METHODS)} |")
    print(f"|---{'|--:' * (2 + len(MIXED_METHODS))}|")
    # Loading HiGHS is no part of any solve.
    pyharness.solve(pyharness.Deck([1], [[2]], [1]), "dakin")
    with in_own_process(highs) as peer:
        met = sum(compare(name, problem, peer, arguments.time_limit) for name, problem in problems)
    print(f"\n`auto` is within 1.5 times HiGHS's time plus 0.3 s on {met} of {len(problems)}.")


if __name__ == "__main__":
    main()
