"""Time `pyharness.solve` against HiGHS, SCIP and CP-SAT on a folder of 0-1 problems.

File reading is left out for all. The peers' model building is left out too, while our set-up,
linear relaxations and final check are counted. The exit code is 1 if the optima disagree.
"""

import argparse
import math
import statistics
import sys
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from pathlib import Path

from peers import PEERS, Solver, Timing, in_own_process, timed

import pyharness
from pyharness.model.problem import Problem
from pyharness.model.result import Status

OURS = "sep1975"
PATTERNS = ("*.mps", "*.lp", "*.mps.gz", "*.lp.gz")


def ours(problem: Problem, time_limit: float) -> Timing:
    """Solve as a user would."""
    seconds, result = timed(lambda: pyharness.solve(problem, time_limit=time_limit))
    if result.status is not Status.OPTIMAL or result.objective is None:
        return Timing(seconds, None)
    return Timing(seconds, float(result.objective))


def race(
    solvers: Mapping[str, Solver], problem: Problem, repeats: int, time_limit: float
) -> dict[str, Timing]:
    """Each solver's best time. They take turns, so that a busy moment falls on all alike."""
    best: dict[str, Timing] = {}
    for _ in range(repeats):
        for name, solver in solvers.items():
            if name in best and best[name].seconds >= time_limit:
                continue
            timing = solver(problem, time_limit)
            if name not in best or timing.seconds < best[name].seconds:
                best[name] = timing
    return best


def published_optimum(path: Path) -> float | None:
    """The number that an `expected.tsv` in the file's folder, or the one above, gives for it."""
    for folder in path.resolve().parents[:2]:
        table = folder / "expected.tsv"
        for line in table.read_text().splitlines() if table.is_file() else ():
            name, _, value = line.partition("\t")
            if folder / name == path.resolve():
                with suppress(ValueError):
                    return float(value)
    return None


def agrees(timings: Mapping[str, Timing], published: float | None) -> bool:
    """Whether we proved every optimum that a peer proved or that is published."""
    found = timings[OURS].objective
    return all(
        found is not None and math.isclose(found, other, rel_tol=1e-9, abs_tol=1e-6)
        for other in (published, *(timing.objective for timing in timings.values()))
        if other is not None
    )


def speed_up(timings: Mapping[str, Timing]) -> float:
    """The time of the fastest peer over ours."""
    return min(timings[peer].seconds for peer in PEERS) / timings[OURS].seconds


def table_row(name: str, problem: Problem, timings: Mapping[str, Timing]) -> str:
    """One line of Markdown. A time in brackets proved no optimum."""
    optimum = timings[OURS].objective
    cells = [
        name,
        f"{len(problem.constraints)} x {len(problem.variables)}",
        "none" if optimum is None else f"{optimum:.12g}",
        *(
            ("({:.2f})" if timing.objective is None else "{:.2f}").format(1000 * timing.seconds)
            for timing in timings.values()
        ),
        f"{speed_up(timings):.1f}",
    ]
    return f"| {' | '.join(cells)} |"


def compare(paths: list[Path], repeats: int, time_limit: float) -> list[str]:
    """Print the table, and return the names of the problems whose optima disagree."""
    ratios, disputed = {}, []
    with ExitStack() as stack:
        everyone = {OURS: ours, **PEERS}
        solvers = {name: stack.enter_context(in_own_process(everyone[name])) for name in everyone}
        times = " | ".join(f"{name} ms" for name in solvers)
        print(f"| Problem | Rows x columns | Optimum | {times} | Times faster |")
        print("|---" + "|--:" * (len(solvers) + 3) + "|")
        for path in paths:
            problem = pyharness.read(path)
            timings = race(solvers, problem, repeats, time_limit)
            print(table_row(path.stem, problem, timings), flush=True)
            ratios[path.name] = speed_up(timings)
            if not agrees(timings, published_optimum(path)):
                disputed.append(path.name)
    mean, worst = statistics.geometric_mean(ratios.values()), min(ratios, key=ratios.__getitem__)
    print(f"\nAgainst the fastest peer on each: {mean:.1f} times faster in geometric mean,")
    print(f"and {ratios[worst]:.1f} times at the least, on {worst}.")
    return disputed


def main() -> None:
    """Run the benchmark on the command line's folder."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds MPS or LP files")
    parser.add_argument("--repeats", type=int, default=3, help="the best time counts (default 3)")
    parser.add_argument("--time-limit", type=float, default=60, help="seconds (default 60)")
    arguments = parser.parse_args()
    paths = sorted(path for pattern in PATTERNS for path in arguments.folder.glob(pattern))
    if not paths:
        parser.error(f"{arguments.folder} holds no MPS or LP file")
    if arguments.repeats < 1 or not arguments.time_limit > 0:
        parser.error("the repeats and the time limit must be positive")
    try:
        disputed = compare(paths, arguments.repeats, arguments.time_limit)
    except pyharness.InputError as error:
        parser.error(str(error))
    if disputed:
        sys.exit(f"the optimum was not reached, or is disputed: {', '.join(disputed)}")


if __name__ == "__main__":
    main()
