"""The claims of Hervé (1968), Roy (1969) and Tergny (1971)."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from random import Random
from time import process_time
from typing import Any, NamedTuple

from pyharness.model.problem import Problem
from pyharness.reference.chain.roy import RoyChain
from pyharness.reference.mixed.table import Conditions
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.rules import LEAST_EVALUATION, LIFO, NEWEST
from pyharness.solver.solving import solve
from pyharness.verify.claims.families import complete_graph, depots, projects
from pyharness.verify.claims.statistics import (
    Claim,
    Measurement,
    median,
    ratio_of_medians,
    share,
    together,
)
from pyharness.verify.interrupts import uninterrupted

_SLOW, _FEW_ROWS = "2,612 rows, 12 binaries", "6 rows, 30 binaries"
_SLOW_EVERY = 5
"""The slow family gets one problem for every five that each other family gets."""


class _Work(NamedTuple):
    """The cost of one solve: simplex iterations, relaxations solved and processor seconds."""

    iterations: float
    relaxations: float
    time: float


_Pairs = dict[str, list[tuple[_Work, _Work]]]
"""For each family, the cost of each problem under the two methods that are compared."""


def least_evaluation_is_often_slower(randoms: Iterable[Random]) -> Claim:
    """Compare best-first and depth-first search in Dakin's method."""
    pairs = _compare(
        randoms,
        {"8 to 30 rows": lambda r: projects(r, r.randint(8, 30), r.randint(12, 22))},
        lambda problem: _work(problem, "dakin", select=LEAST_EVALUATION.then(NEWEST)),
        lambda problem: _work(problem, "dakin", select=LIFO),
    )

    def shares(measure: str) -> list[Measurement]:
        name = f"share on which least evaluation takes more {measure}"
        return [share(f"{name}, {f}", [r > 1 for r in _ratios(pairs[f], measure)]) for f in pairs]

    by_iterations = shares("iterations")
    return Claim(
        "Hervé 1968, 3.3",
        "On mixed programs, taking the least evaluation is often not the quickest way.",
        "Dakin's method by least evaluation and by LIFO, on small problems of 12 to 22 binaries "
        "and on large ones whose relaxations are slow. Iterations are those of the simplex.",
        (*by_iterations, *shares("time"), *_medians(pairs, "least / LIFO")),
        "in each family, least evaluation takes more iterations on over a quarter of the problems",
        together(*(measurement.above(0.25) for measurement in by_iterations)),
    )


def short_list_suffices(randoms: Iterable[Random]) -> Claim:
    """Run Roy's search for a chain with a limit of 1, 2, 4, ... open nodes."""
    problems = (RoyChain(complete_graph(random, 12)) for random in randoms)
    keeping, proving, longest = zip(*map(_caps_needed, problems), strict=True)
    fractions = [cap / length for cap, length in zip(keeping, longest, strict=True)]
    fraction = median("cap that keeps the optimum / longest list", fractions)
    return Claim(
        "Roy 1969, 7c",
        "As a heuristic that gives up rigour, the candidate list can be cut short, worst "
        "evaluations first. That is safe if the evaluations rank them nearly as their optima do.",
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


def _caps_needed(problem: RoyChain) -> tuple[int, int, int]:
    """The cap from which the optimum is found, the cap that proves it, and the uncapped peak."""
    uncapped, longest = Search(problem), 1
    while uncapped.step():
        open_nodes, _ = uncapped.sizes
        longest = max(longest, open_nodes)
    optimum = uncapped.result().objective
    keeping = cap = 1
    while (result := uninterrupted(Search(problem, max_candidates=cap).run())).status != "optimal":
        cap *= 2
        if result.objective != optimum:
            keeping = cap
    return keeping, cap, longest


def conditions_pay_with_many_rows(randoms: Iterable[Random]) -> Claim:
    """Compare OPHÉLIE MIXTE with and without the conditions, on three shapes of problem."""
    pairs = _compare(
        randoms,
        {
            "120 rows, 12 binaries": partial(projects, rows=120, binaries=12),
            _FEW_ROWS: partial(projects, rows=6, binaries=30),
        },
        lambda problem: _work(problem, "tergny", conditions=Conditions(keep=None)),
        lambda problem: _work(problem, "ophelie"),
    )
    slow, few_rows = (_ratios(pairs[family], "iterations") for family in (_SLOW, _FEW_ROWS))
    contrast = ratio_of_medians("iteration ratio with 2,612 rows / with 6", slow, few_rows)
    return Claim(
        "Tergny 1971, applications",
        "A conjecture: the validity conditions should pay most on programs with many rows and few "
        "binaries, whose relaxations are slow.",
        "The method tergny, keeping every condition and with its extra fixing, against ophelie. "
        "Iterations are those of the simplex. A ratio above 1 is a loss.",
        (*_medians(pairs, "with / without"), contrast),
        "they save iterations with 2,612 rows, and a larger part of them than with 6 rows",
        together(median("", slow).below(1), contrast.below(1)),
    )


def _compare(
    randoms: Iterable[Random],
    quick_families: Mapping[str, Callable[[Random], Problem]],
    one: Callable[[Problem], _Work],
    other: Callable[[Problem], _Work],
) -> _Pairs:
    """Solve each problem by both methods, for these families and for the slow one."""
    families = dict(quick_families)
    families[_SLOW] = partial(depots, sites=12, customers=200)
    pairs: _Pairs = {family: [] for family in families}
    for index, random in enumerate(randoms):
        for family in quick_families if index % _SLOW_EVERY else families:
            problem = families[family](random)
            pairs[family].append((one(problem), other(problem)))
    return pairs


def _work(problem: Problem, method: str, **options: Any) -> _Work:
    start = process_time()
    counters = uninterrupted(solve(problem, method, **options)).counters
    return _Work(counters["lp_iterations"], counters["lp_solves"], process_time() - start)


def _ratios(pairs: list[tuple[_Work, _Work]], measure: str) -> list[float]:
    return [getattr(one, measure) / (getattr(other, measure) or 1) for one, other in pairs]


def _medians(pairs: _Pairs, title: str) -> list[Measurement]:
    ratios = [
        median(f"{measure} {title}, {family}", _ratios(pairs[family], measure))
        for measure in _Work._fields
        for family in pairs
    ]
    return ratios + [
        median(
            f"ms a relaxation, {family}", [1000 * w.time / w.relaxations for _, w in pairs[family]]
        )
        for family in pairs
    ]
