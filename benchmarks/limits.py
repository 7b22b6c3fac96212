"""How long after its time limit each method returns, on problems of ten times its usual size.

python benchmarks/limits.py
"""

import argparse
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np

import pyharness
from pyharness import Constraint, Problem, Variable
from pyharness.solver.methods import BINARY_METHODS, ENGINES, MIXED_METHODS

RANDOM = np.random.default_rng(0)


def packing(columns: int, rows: int, width: int, continuous: int = 0) -> Problem:
    costs = RANDOM.integers(10, 99, columns).tolist()
    variables = (Variable(f"x{j}", c, integer=j >= continuous) for j, c in enumerate(costs))
    constraints = []
    for i in range(rows):
        used = RANDOM.choice(columns, width, replace=False).tolist()
        weights = RANDOM.integers(10, 99, width).tolist()
        constraints.append(Constraint(f"r{i}", used, weights, upper=sum(weights) // 3))
    return Problem(tuple(variables), tuple(constraints), maximise=True)


def solves(
    scale: float, seconds: float, folder: Path
) -> Iterator[tuple[str, Callable[[], object]]]:
    def sized(count: int) -> int:
        return max(30, int(count * scale))

    solve = partial(pyharness.solve, time_limit=seconds)
    for method in BINARY_METHODS:
        shape = (10_000, 2_000, 30) if method == "lagrangian" else (600, 50, 600)
        problem = packing(*map(sized, shape))
        for engine in ENGINES:
            title = f"`{method}` in {engine.title()} | {_size(problem)}"
            yield title, partial(solve, problem, method, engine=engine)
    problem = packing(sized(10_000), sized(5_000), 20, continuous=sized(10_000) // 2)
    for method in ("auto", "highs", *MIXED_METHODS):
        yield f"`{method}`, mixed | {_size(problem)}", partial(solve, problem, method)
    points = RANDOM.integers(0, 10**4, (sized(500), 2))
    (folder / "points.csv").write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in points))
    for evaluation in ("tree", "roy"):
        chain = partial(pyharness.chain, folder / "points.csv", tour=True, time_limit=seconds)
        yield f"`chain`, {evaluation} | {len(points)} points", partial(chain, evaluation=evaluation)
    costs, weights = RANDOM.random((2, sized(100_000)))
    row, options = (weights, 0, weights.sum() / 3), {"time_limit": seconds}
    for kind, integer in (("0-1", 1), ("mixed", np.arange(len(costs)) % 2)):
        milp = partial(pyharness.milp, bounds=(0, 1), constraints=row, options=options)
        yield (
            f"`milp` on floats, {kind} | 1 x {len(costs):,}",
            partial(milp, -costs, integrality=integer),
        )


def _size(problem: Problem) -> str:
    return f"{len(problem.constraints):,} x {len(problem.variables):,}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=1, help="seconds (default 1)")
    parser.add_argument("--scale", type=float, default=1, help="of the problems (default 1)")
    arguments = parser.parse_args()
    print("| Method | Size | Seconds over |\n|---|---|--:|")
    with TemporaryDirectory() as folder:
        for title, solve in solves(arguments.scale, arguments.time_limit, Path(folder)):
            start = perf_counter()
            solve()
            print(f"| {title} | {perf_counter() - start - arguments.time_limit:.2f} |", flush=True)


if __name__ == "__main__":
    main()
