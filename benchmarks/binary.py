"""Time `pyharness.solve` against HiGHS, SCIP and CP-SAT on groups of 0-1 problems.

With no arguments it runs the generated problems, the floats, and the public problems if they are in
../shared/data, beside the checkout. File reading is left out for all. The peers' model building is
left out too, while our set-up, linear relaxations and final check are counted. The exit code is 1
if two proofs disagree.
"""

import argparse
import math
import statistics
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from importlib.util import find_spec
from itertools import product
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
from families import NOT_TUNED, TUNED, decision
from inputs import PUBLIC
from peers import PEERS, Solver, Timing, in_own_process, installed_peers, timed

import pyharness
from pyharness.model.problem import Problem
from pyharness.model.result import Status

OURS = "sep1975"
PATTERNS = ("*.mps", "*.lp", "*.opb", "*.mps.gz", "*.lp.gz", "*.opb.gz")
LONG_RUN = 0.5
"""A run of this many seconds is steady enough not to be repeated."""
PUBLIC_GROUPS = {
    "Public: small": "binary/*.mps",
    "Public: harder": "hard-binary/*.mps",
    "Public: `mitre`": "stalls/mitre.mps",
    "Public: `lp4l` as a decision": "stalls/lp4l-decision.opb",
}
DECISION_FAMILIES = ("crews", "projects", "covers", "tournament")
NOT_TUNED_PREFIX = "Not tuned: "


class Case(NamedTuple):
    """A problem of the benchmark."""

    name: str
    problem: Problem
    published: Timing | None = None
    """The published answer, as that of one more solver."""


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
        return Timing(seconds, None, result.status is Status.INFEASIBLE)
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
            proved = [t.seconds for n, t in best.items() if n != OURS and t.proved]
            lost_after = max(min(proved, default=time_limit), LONG_RUN)
            timing = solver(problem, time_limit if name == OURS else min(time_limit, lost_after))
            if name not in best or timing.seconds < best[name].seconds:
                best[name] = timing
    return best


def published_answer(path: Path) -> Timing | None:
    """What an `expected.tsv` in the file's folder, or the one above, gives for it."""
    for folder in path.resolve().parents[:2]:
        table = folder / "expected.tsv"
        for line in table.read_text().splitlines() if table.is_file() else ():
            name, _, value = line.partition("\t")
            if folder / name == path.resolve():
                with suppress(ValueError):
                    return (
                        Timing(0, None, True) if value == "infeasible" else Timing(0, float(value))
                    )
    return None


def agrees(timings: Mapping[str, Timing], published: Timing | None) -> bool:
    """Whether all the answers that were proved or are published are the same."""
    answers = [each for each in (published, *timings.values()) if each and each.proved]
    optima = [math.inf if each.objective is None else each.objective for each in answers]
    return all(math.isclose(each, optima[0], rel_tol=1e-9, abs_tol=1e-6) for each in optima)


def score(timings: Mapping[str, Timing]) -> Score:
    """A solver that proves nothing counts with the time that it was given."""
    peers = [timings[peer] for peer in PEERS if peer in timings]
    proved = [peer for peer in peers if peer.proved]
    return Score(timings[OURS], min(proved or peers, key=lambda peer: peer.seconds))


def table_row(name: str, problem: Problem, timings: Mapping[str, Timing]) -> str:
    """One line of Markdown. A time in brackets proved nothing."""
    optimum, infeasible = timings[OURS].objective, timings[OURS].infeasible
    cells = [
        name,
        f"{len(problem.constraints)} x {len(problem.variables)}",
        "infeasible" if infeasible else "unproved" if optimum is None else f"{optimum:.12g}",
        *(
            ("{:.2f}" if timing.proved else "({:.2f})").format(1000 * timing.seconds)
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
        *(str(sum(timing.proved for timing in side)) for side in sides),
        *(f"{1000 * mean(timing.seconds for timing in side):.1f}" for side in sides),
        *(f"{of(each.speed_up for each in scores):.1f}" for of in (mean, min)),
    ]
    return f"| {' | '.join(cells)} |"


def file_cases(paths: Iterable[Path]) -> list[Case]:
    """Read each file."""
    return [Case(path.name, pyharness.read(path), published_answer(path)) for path in sorted(paths)]


def folder_cases(folder: Path) -> list[Case]:
    """Its MPS, LP and OPB files."""
    if not folder.is_dir():
        raise pyharness.InputError("there is no such folder", str(folder))
    if cases := file_cases(path for pattern in PATTERNS for path in folder.glob(pattern)):
        return cases
    raise pyharness.InputError("it holds no MPS, LP or OPB file", str(folder))


def public_groups() -> dict[str, list[Case]]:
    """Those of the public problems that are there."""
    groups = {name: file_cases(PUBLIC.glob(files)) for name, files in PUBLIC_GROUPS.items()}
    if missing := [files for name, files in PUBLIC_GROUPS.items() if not groups[name]]:
        note(f"{', '.join(missing)}, which {PUBLIC} does not hold")
    return {name: cases for name, cases in groups.items() if cases}


def decision_case(family: str) -> Case:
    """Is there a solution that is better than the optimum? Each solver has to show that none is."""
    problem = TUNED[family](Random(0))
    optimum = pyharness.solve(problem).objective
    assert optimum is not None
    return Case(f"{family} as a decision", decision(problem, int(optimum) - 1))


def generated_groups() -> dict[str, list[Case]]:
    """One problem of each tuned family, and a few of each of the others."""
    groups = {"Tuned: generated": [Case(name, make(Random(0))) for name, make in TUNED.items()]}
    groups["Tuned: decisions"] = [decision_case(name) for name in DECISION_FAMILIES]
    for name, make in NOT_TUNED.items():
        cases = [Case(f"{name} {seed}", make(Random(seed))) for seed in range(1, 5)]
        groups[NOT_TUNED_PREFIX + name] = cases
    return groups


def compare(
    groups: Mapping[str, list[Case]], repeats: int, time_limit: float, disputed: list[str]
) -> dict[str, list[Score]]:
    """Print a line for each problem, and add those whose optima disagree to the disputed."""
    scores: dict[str, list[Score]] = {group: [] for group in groups}
    with ExitStack() as stack:
        everyone = {OURS: ours, **installed_peers()}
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


def note(left_out: str) -> None:
    """Say what this run does not measure."""
    print(f"note: left out {left_out}", file=sys.stderr)


def print_summary(scores: dict[str, list[Score]]) -> None:
    """A line for each group, and one for all the problems that the search was not tuned on."""
    untuned = [s for group in scores if group.startswith(NOT_TUNED_PREFIX) for s in scores[group]]
    if untuned:
        scores = {**scores, f"{NOT_TUNED_PREFIX}all": untuned}
    print("\n| Problems | Number | Proved | By a peer |", end="")
    print(" Ours, ms | Fastest peer, ms | Times faster | At least |")
    print("|---" + "|--:" * 7 + "|", *map(group_row, scores, scores.values()), sep="\n")


def argument_parser() -> argparse.ArgumentParser:
    """The command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="each holds MPS, LP or OPB files")
    parser.add_argument("--generated", action="store_true", help="run the generated families")
    parser.add_argument("--floats", action="store_true", help="run milp on random floats")
    parser.add_argument("--repeats", type=int, default=3, help="the best time counts (default 3)")
    parser.add_argument("--time-limit", type=float, default=15, help="seconds (default 15)")
    return parser


def main() -> None:
    """Run the benchmark that the command line asks for."""
    parser = argument_parser()
    arguments = parser.parse_args()
    if arguments.repeats < 1 or not arguments.time_limit > 0:
        parser.error("the repeats and the time limit must be positive")
    everything = not (arguments.folders or arguments.generated or arguments.floats)
    floats = everything or arguments.floats
    for peer in sorted(PEERS.keys() - installed_peers().keys()):
        note(f"{peer}, which `make benchmark-tools` installs")
    if floats and not find_spec("scipy"):
        note("the floats, which need SciPy from `make benchmark-tools`")
        floats = False
    disputed: list[str] = []
    try:
        groups = {f"`{folder}`": folder_cases(folder) for folder in arguments.folders}
        groups |= public_groups() if everything else {}
        groups |= generated_groups() if everything or arguments.generated else {}
        scores = (
            compare(groups, arguments.repeats, arguments.time_limit, disputed) if groups else {}
        )
    except pyharness.InputError as error:
        parser.error(str(error))
    for rows in (1, 5) if floats else ():
        scores[f"Floats, {rows} x 50 to 150"] = float_scores(rows, arguments.repeats, disputed)
    if not scores:
        parser.error("nothing is left to measure")
    print_summary(scores)
    if disputed:
        sys.exit(f"the optimum is disputed: {', '.join(disputed)}")


if __name__ == "__main__":
    main()
