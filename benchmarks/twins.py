"""The Fortran SEP and Balas beside their Python twins, and how they scale with the tree.

With no path it takes two public problems if they are there, and generated ones if not.
"""

import argparse
import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random
from time import process_time

from families import demands, knapsacks
from inputs import choose_problems

import pyharness
from pyharness import Problem

PUBLIC = ("binary/weish22.mps", "binary/lseu.mps")


def generated() -> dict[str, Problem]:
    return {"knapsacks": knapsacks(80, 5, Random(0)), "demands": demands(90, Random(0))}


def measure(problem: Problem, method: str, engine: str, nodes: int) -> tuple[int, float, float]:
    """The nodes, the seconds, and the peak memory of the process in MiB."""
    pyharness.solve(problem, method, engine=engine, node_limit=10)
    start = process_time()
    result = pyharness.solve(problem, method, engine=engine, node_limit=nodes)
    seconds = process_time() - start
    return result.nodes, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def alone(problem: Problem, method: str, engine: str, nodes: int) -> tuple[int, float, float]:
    """In a new process, so that the peak memory is this search's own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, problem, method, engine, nodes).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="0-1 problems with large trees")
    parser.add_argument("--nodes", type=int, default=200_000, help="the same for both engines")
    arguments = parser.parse_args()
    problems = choose_problems(arguments.paths, PUBLIC, generated)
    print("| Problem | Method | Python, nodes/s | Fortran | Ratio | At 10 times the nodes | MiB |")
    print("|---|---|--:|--:|--:|--:|--:|")
    for name, problem in problems:
        for method in ("sep", "balas"):
            plans = [("python", 1), ("fortran", 1), ("fortran", 10)]
            runs = [alone(problem, method, engine, k * arguments.nodes) for engine, k in plans]
            python, fortran, longer = (nodes / seconds for nodes, seconds, _ in runs)
            rates = f"{python:,.0f} | {fortran:,.0f} | {fortran / python:.0f} | {longer:,.0f}"
            print(f"| {name} | {method} | {rates} | {runs[1][2]:.0f} to {runs[2][2]:.0f} |")


if __name__ == "__main__":
    main()
