"""The claims of the three papers."""

from collections.abc import Iterable
from itertools import count
from random import Random
from time import process_time
from typing import Any

from pyharness.model.problem import Problem
from pyharness.model.result import Result
from pyharness.reference.chain.roy import RoyChain
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.rules import LEAST_EVALUATION, LIFO, NEWEST
from pyharness.solver.solving import solve
from pyharness.verify.claims.families import complete_graph, projects
from pyharness.verify.claims.statistics import Claim, median, ratio_of_medians, share
from pyharness.verify.interrupts import uninterrupted

_SHAPES = {"120 rows, 12 binaries": (120, 12), "6 rows, 30 binaries": (6, 30)}


def least_evaluation_is_often_slower(randoms: Iterable[Random]) -> Claim:
    """Dakin's method under the two rules."""
    times, solves = [], []
    for random in randoms:
        problem = projects(random, random.randint(8, 30), random.randint(12, 22))
        least, least_time = _timed(problem, "dakin", select=LEAST_EVALUATION.then(NEWEST))
        lifo, lifo_time = _timed(problem, "dakin", select=LIFO)
        times.append(least_time / lifo_time)
        solves.append(least.counters["lp_solves"] / lifo.counters["lp_solves"])
    slower = share("share on which least evaluation is slower", [ratio > 1 for ratio in times])
    return Claim(
        "Hervé 1968, 3.3",
        "On mixed programs, taking the least evaluation is often not the quickest way.",
        "Dakin's method by least evaluation and by LIFO, on 8 to 30 rows and 12 to 22 binaries.",
        (slower, median("time, least / LIFO", times), median("relaxations, least / LIFO", solves)),
        "least evaluation is the slower on more than a quarter of the problems",
        slower.above(0.25),
    )


def short_list_suffices(randoms: Iterable[Random]) -> Claim:
    """Roy's own method under a cap that doubles."""
    keeping, proving, longest = [], [], []
    for random in randoms:
        problem = RoyChain(complete_graph(random, 12))
        free, length = Search(problem), 1
        while free.step():
            length = max(length, free.sizes[0])
        lost = 0
        for cap in (2**k for k in count()):
            result = uninterrupted(Search(problem, max_candidates=cap).run())
            lost = lost if free.best and result.objective == free.best.value else cap
            if result.status == "optimal":
                break
        keeping.append(max(1, 2 * lost))
        proving.append(cap)
        longest.append(length)
    fractions = [cap / length for cap, length in zip(keeping, longest, strict=True)]
    fraction = median("cap that keeps the optimum / longest list", fractions)
    return Claim(
        "Roy 1969, 7c",
        "The candidate list can be cut short, worst evaluations first, without losing the optimum.",
        "Roy's PSEP for the shortest chain on 12 vertices, with caps of 1, 2, 4, 8 and so on.",
        (
            median("longest list without a cap", longest),
            median("cap from which the optimum is kept", keeping),
            median("cap from which it is also proven", proving),
            fraction,
        ),
        "the median cap that keeps the optimum is below half the longest list",
        fraction.below(0.5),
    )


def conditions_pay_with_many_rows(randoms: Iterable[Random]) -> Claim:
    """OPHÉLIE MIXTE with and without the conditions, on two shapes of problem."""
    times: dict[str, list[float]] = {shape: [] for shape in _SHAPES}
    solves: dict[str, list[float]] = {shape: [] for shape in _SHAPES}
    for random in randoms:
        for shape, size in _SHAPES.items():
            problem = projects(random, *size)
            without, time_without = _timed(problem, "ophelie")
            result, time = _timed(problem, "tergny")
            times[shape].append(time / time_without)
            solves[shape].append(result.counters["lp_solves"] / without.counters["lp_solves"])
    contrast = ratio_of_medians("the first time ratio / the second", *times.values())
    return Claim(
        "Tergny 1971, applications",
        "The validity conditions pay most on programs with many rows and few binaries.",
        "The methods tergny and ophelie on two shapes. A ratio above 1 is a net loss.",
        (
            *(median(f"relaxations with / without, {s}", sample) for s, sample in solves.items()),
            *(median(f"time with / without, {s}", sample) for s, sample in times.items()),
            contrast,
        ),
        "the time ratio is lower with many rows and few binaries",
        contrast.below(1),
    )


def _timed(problem: Problem, method: str, **options: Any) -> tuple[Result, float]:
    start = process_time()
    result = uninterrupted(solve(problem, method, **options))
    return result, process_time() - start
