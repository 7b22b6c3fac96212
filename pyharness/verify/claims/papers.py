"""The claims of the three papers."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import count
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
"""The family whose relaxations are slow has one problem for so many of each other family."""


class _Work(NamedTuple):
    """What a solve took."""

    iterations: float
    relaxations: float
    time: float


_Pairs = dict[str, list[tuple[_Work, _Work]]]
"""For each family, what two ways of solving took on each problem."""


def least_evaluation_is_often_slower(randoms: Iterable[Random]) -> Claim:
    """Dakin's method under the two rules."""
    pairs = _compare(
        randoms,
        {"8 to 30 rows": lambda r: projects(r, r.randint(8, 30), r.randint(12, 22))},
        lambda problem: _work(problem, "dakin", select=LEAST_EVALUATION.then(NEWEST)),
        lambda problem: _work(problem, "dakin", select=LIFO),
    )

    def shares(what: str) -> list[Measurement]:
        name = f"share on which least evaluation takes more {what}"
        return [share(f"{name}, {f}", [r > 1 for r in _ratios(pairs[f], what)]) for f in pairs]

    counted = shares("iterations")
    return Claim(
        "Hervé 1968, 3.3",
        "On mixed programs, taking the least evaluation is often not the quickest way.",
        "Dakin's method by least evaluation and by LIFO, on small problems of 12 to 22 binaries "
        "and on large ones whose relaxations are slow. Iterations are those of the simplex.",
        (*counted, *shares("time"), *_medians(pairs, "least / LIFO")),
        "in each family, least evaluation takes more iterations on over a quarter of the problems",
        together(*(measurement.above(0.25) for measurement in counted)),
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
    """OPHÉLIE MIXTE with and without the conditions, on three shapes of problem."""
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
        "The validity conditions pay most on programs with many rows and few binaries, whose "
        "relaxations are slow.",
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
    """Solve in both ways, on these families and on the slow one."""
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


def _ratios(pairs: list[tuple[_Work, _Work]], what: str) -> list[float]:
    return [getattr(one, what) / (getattr(other, what) or 1) for one, other in pairs]


def _medians(pairs: _Pairs, title: str) -> list[Measurement]:
    ratios = [
        median(f"{what} {title}, {family}", _ratios(pairs[family], what))
        for what in _Work._fields
        for family in pairs
    ]
    return ratios + [
        median(
            f"ms a relaxation, {family}", [1000 * w.time / w.relaxations for _, w in pairs[family]]
        )
        for family in pairs
    ]
