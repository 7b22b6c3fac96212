"""The mixed methods beside the MIP solver of HiGHS, on folders of problems.

python benchmarks/mixed.py FOLDER...
"""

import argparse
import math
from pathlib import Path

from peers import highs, in_own_process

import pyharness
from pyharness.solver.methods import MIXED_METHODS

METHODS = ("auto", *MIXED_METHODS)


def cell(result: pyharness.Result) -> str:
    """The seconds, and who proved it or how many relaxations it took."""
    if result.stopped_by is not None:
        return "unfinished"
    if result.method == "highs":
        return f"{result.seconds:.2f} (highs)"
    return f"{result.seconds:.2f} ({result.counters.get('lp_solves', 0):,})"


def agree(result: pyharness.Result, optimum: float | None) -> bool:
    if optimum is None:
        return True
    value = math.nan if result.objective is None else float(result.objective)
    return math.isclose(value, optimum, rel_tol=1e-7, abs_tol=1e-5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path, help="hold MPS or LP files")
    parser.add_argument("--time-limit", type=float, default=5, help="seconds (default 5)")
    arguments = parser.parse_args()
    paths = [p for f in arguments.folders for p in sorted([*f.glob("*.mps"), *f.glob("*.lp")])]
    print(f"| Problem | HiGHS | {' | '.join(METHODS)} |\n|---{'|--:' * (1 + len(METHODS))}|")
    # Loading HiGHS is no part of any solve.
    pyharness.solve(pyharness.Deck([1], [[2]], [1]), "dakin")
    with in_own_process(highs) as peer:
        for path in paths:
            problem = pyharness.read(path)
            seconds, optimum = peer(problem, arguments.time_limit)
            cells = [path.stem, "unfinished" if optimum is None else f"{seconds:.2f}"]
            for method in METHODS:
                result = pyharness.solve(problem, method, time_limit=arguments.time_limit)
                cells.append(cell(result))
                if result.stopped_by is None and not agree(result, optimum):
                    raise SystemExit(f"{method} gives {result.objective}, and HiGHS {optimum}")
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
