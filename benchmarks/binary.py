"""Time `pyharness.solve` against HiGHS, SCIP and CP-SAT on groups of 0-1 problems.

File reading is left out for all. The peers' model building is left out too, while our set-up,
linear relaxations and final check are counted. The exit code is 1 if the optima disagree.
"""

import argparse
import math
import statistics
import sys
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from itertools import product
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
from families import NOT_TUNED, TUNED
from peers import PEERS, Solver, Timing, in_own_process, timed

import pyharness
from pyharness.model.problem import Problem
from pyharness.model.result import Status

OURS = "sep1975"
PATTERNS = ("*.mps", "*.lp", "*.mps.gz", "*.lp.gz")
LONG_RUN = 0.5
"""Seconds."""


class Case(NamedTuple):
    """A problem of the benchmark."""

    name: str
    problem: Problem
    published: float | None = None


class Score(NamedTuple):
    """Our solve and that of the fastest peer."""

    ours: Timing
    peer: Timing

    @property
    def speed_up(self) -> float:
        """The peer's time over ours."""
        return self.peer.seconds / self.ours.seconds


def ours(problem: Problem, time_limit: float) -> Timing:
    """Solve as a user would."""
    seconds, result = timed(lambda: pyharness.solve(problem, time_limit=time_limit))
    if result.status is not Status.OPTIMAL or result.objective is None:
        return Timing(seconds, None)
    return Timing(seconds, float(result.objective))


def race(
    solvers: Mapping[str, Solver], problem: Problem, repeats: int, time_limit: float
) -> dict[str, Timing]:
    """Each solver's best time. They take turns, so that a busy moment falls on all alike.

    Only the fastest peer counts, so one that has lost is stopped, and long runs are not repeated.
    """
    best: dict[str, Timing] = {}
    for _ in range(repeats):
        for name, solver in solvers.items():
            if name in best and best[name].seconds >= min(LONG_RUN, time_limit):
                continue
            proved = [t.seconds for n, t in best.items() if n != OURS and t.objective is not None]
            lost_after = max(min(proved, default=time_limit), LONG_RUN)
            timing = solver(problem, time_limit if name == OURS else min(time_limit, lost_after))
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


def score(timings: Mapping[str, Timing]) -> Score:
    """A solver that proves nothing counts with the time that it was given."""
    peers = [timings[peer] for peer in PEERS]
    proved = [peer for peer in peers if peer.objective is not None]
    return Score(timings[OURS], min(proved or peers, key=lambda peer: peer.seconds))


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
        f"{score(timings).speed_up:.1f}",
    ]
    return f"| {' | '.join(cells)} |"


def group_row(name: str, scores: Sequence[Score]) -> str:
    """One line of Markdown, with geometric means."""
    mean, sides = statistics.geometric_mean, list(zip(*scores, strict=True))
    cells = [
        name,
        str(len(scores)),
        *(str(sum(timing.objective is not None for timing in side)) for side in sides),
        *(f"{1000 * mean(timing.seconds for timing in side):.1f}" for side in sides),
        *(f"{of(each.speed_up for each in scores):.1f}" for of in (mean, min)),
    ]
    return f"| {' | '.join(cells)} |"


def folder_cases(folder: Path) -> list[Case]:
    """Its MPS and LP files."""
    paths = sorted(path for pattern in PATTERNS for path in folder.glob(pattern))
    if not paths:
        raise pyharness.InputError("it holds no MPS or LP file", str(folder))
    return [Case(path.name, pyharness.read(path), published_optimum(path)) for path in paths]


def generated_groups() -> dict[str, list[Case]]:
    """One problem of each tuned family, and a few of each of the others."""
    groups = {"Tuned: generated": [Case(name, make(Random(0))) for name, make in TUNED.items()]}
    for name, make in NOT_TUNED.items():
        cases = [Case(f"{name} {seed}", make(Random(seed))) for seed in range(1, 5)]
        groups[f"Not tuned: {name}"] = cases
    return groups


def compare(
    groups: Mapping[str, list[Case]], repeats: int, time_limit: float, disputed: list[str]
) -> dict[str, list[Score]]:
    """Print a line for each problem, and add those whose optima disagree to the disputed."""
    scores: dict[str, list[Score]] = {group: [] for group in groups}
    with ExitStack() as stack:
        everyone = {OURS: ours, **PEERS}
        solvers = {name: stack.enter_context(in_own_process(everyone[name])) for name in everyone}
        times = " | ".join(f"{name} ms" for name in solvers)
        print(f"| Problem | Rows x columns | Optimum | {times} | Times faster |")
        print("|---" + "|--:" * (len(solvers) + 3) + "|")
        for group, cases in groups.items():
            for name, problem, published in cases:
                timings = race(solvers, problem, repeats, time_limit)
                print(table_row(Path(name).stem, problem, timings), flush=True)
                scores[group].append(score(timings))
                if not agrees(timings, published):
                    disputed.append(name)
    return scores


def float_scores(rows: int, repeats: int, disputed: list[str]) -> list[Score]:
    """Our `milp` against SciPy's, both from the arrays on. SciPy keeps its gap of 1e-4."""
    from scipy import optimize

    scores = []
    for size, seed in product((50, 100, 150), range(3)):
        rng = np.random.default_rng(seed)
        costs, weights = -rng.random(size), rng.random((rows, size))
        room = optimize.LinearConstraint(weights, ub=weights.sum(axis=1) / 2)
        best = []
        for milp in pyharness.milp, optimize.milp:
            call = partial(milp, costs, integrality=1, bounds=(0, 1), constraints=room)
            seconds, result = min((timed(call) for _ in range(repeats)), key=lambda run: run[0])
            best.append(Timing(seconds, result.fun))
        scores.append(Score(*best))
        if not math.isclose(*(timing.objective or 0 for timing in best), rel_tol=2e-4):
            disputed.append(f"floats {rows} x {size}, seed {seed}")
    return scores


def main() -> None:
    """Run the benchmark that the command line asks for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="each holds MPS or LP files")
    parser.add_argument("--generated", action="store_true", help="add the generated families")
    parser.add_argument("--floats", action="store_true", help="add milp on random floats")
    parser.add_argument("--repeats", type=int, default=3, help="the best time counts (default 3)")
    parser.add_argument("--time-limit", type=float, default=15, help="seconds (default 15)")
    arguments = parser.parse_args()
    if not (arguments.folders or arguments.generated or arguments.floats):
        parser.error("name a folder, or give --generated or --floats")
    if arguments.repeats < 1 or not arguments.time_limit > 0:
        parser.error("the repeats and the time limit must be positive")
    disputed: list[str] = []
    try:
        groups = {f"`{folder}`": folder_cases(folder) for folder in arguments.folders}
        groups |= generated_groups() if arguments.generated else {}
        scores = (
            compare(groups, arguments.repeats, arguments.time_limit, disputed) if groups else {}
        )
    except pyharness.InputError as error:
        parser.error(str(error))
    for rows in (1, 5) if arguments.floats else ():
        scores[f"Floats, {rows} x 50 to 150"] = float_scores(rows, arguments.repeats, disputed)
    print("\n| Problems | Number | Proved | By a peer |", end="")
    print(" Ours, ms | Fastest peer, ms | Times faster | At least |")
    print("|---" + "|--:" * 7 + "|", *map(group_row, scores, scores.values()), sep="\n")
    if disputed:
        sys.exit(f"the optimum was not reached, or is disputed: {', '.join(disputed)}")


if __name__ == "__main__":
    main()
