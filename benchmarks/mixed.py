"""The mixed methods beside the MIP solver of HiGHS, on a folder of problems.

python benchmarks/mixed.py FOLDER
"""

import argparse
import math
from pathlib import Path

from peers import highs, in_own_process

import pyharness
from pyharness.solver.methods import MIXED_METHODS

METHODS = ("auto", *MIXED_METHODS)


def row(name: str, method: str, result: pyharness.Result) -> str:
    counters = result.counters
    saved = [counters.get(f"saved_by_type_{k}") for k in (1, 2, 3)]
    cells = [
        name,
        method,
        f"{result.nodes:,}",
        f"{counters['lp_solves']:,}",
        f"{result.seconds:.2f}" if result.stopped_by is None else f"({result.stopped_by})",
        f"{counters.get('lp_seconds', 0) / result.seconds:.0%}",
        "" if None in saved else " / ".join(f"{count:,}" for count in saved),
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    in_lp = dict.fromkeys(METHODS, 0.0)
    total = dict.fromkeys(METHODS, 0.0)
    print(
        "| Problem | Method | Nodes | LP solves | Seconds | In the LP | Saved by type 1 / 2 / 3 |"
    )
    print("|---|---|--:|--:|--:|--:|--:|")
    # Loading HiGHS is no part of any solve.
    pyharness.solve(pyharness.Deck([1], [[2]], [1]), "dakin")
    with in_own_process(highs) as peer:
        for path in sorted([*arguments.folder.glob("*.mps"), *arguments.folder.glob("*.lp")]):
            problem = pyharness.read(path)
            seconds, optimum = peer(problem, arguments.time_limit)
            print(f"| {path.stem} | HiGHS | | | {seconds:.2f} | | |")
            for method in METHODS:
                result = pyharness.solve(problem, method, time_limit=arguments.time_limit)
                print(row("", method, result), flush=True)
                total[method] += result.seconds
                in_lp[method] += result.counters.get("lp_seconds", 0)
                if result.stopped_by is None and not agree(result, optimum):
                    raise SystemExit(f"{method} gives {result.objective}, and HiGHS {optimum}")
    shares = (f"{method} {in_lp[method] / total[method]:.0%}" for method in METHODS)
    print(f"\nTime inside the LP solver, over all problems: {', '.join(shares)}.")


def agree(result: pyharness.Result, optimum: float | None) -> bool:
    if optimum is None:
        return True
    value = math.nan if result.objective is None else float(result.objective)
    return math.isclose(value, optimum, rel_tol=1e-7, abs_tol=1e-5)


if __name__ == "__main__":
    main()
