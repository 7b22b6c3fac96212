"""Test each of Tergny's conditions in a real search against all the points of a small problem."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from random import Random
from typing import NamedTuple

import numpy as np
import printed_conditions as printed

from pyharness.model.numbers import Number
from pyharness.model.problem import Constraint, Problem, Variable
from pyharness.model.request import Request
from pyharness.model.watch import Watch
from pyharness.reference.mixed.conditions import Condition
from pyharness.reference.mixed.incumbent import Incumbent
from pyharness.reference.mixed.mixed_methods import run_client, search
from pyharness.reference.mixed.ophelie import Ophelie
from pyharness.reference.mixed.pivot import PivotRow
from pyharness.reference.mixed.subprogram import Subprogram
from pyharness.reference.mixed.table import Bounds, Conditions
from pyharness.reference.mixed.tergny import Tergny
from pyharness.relaxation.program import Floats, relax
from pyharness.relaxation.simplex import LpStatus, Simplex

_PRINTED = {
    2: {
        "C2 as printed": printed.c2,
        "C2 with >=": printed.c2_as_derived,
        "C2' as printed": printed.c2_finer,
    },
    3: {"C3 as printed": printed.c3, "C3' as printed": printed.c3_finer},
}


_Point = tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Finding:
    """One condition or arbitration, and the best point that it wrongly excludes, if any."""

    form: str
    incumbent: float | None
    """The objective of the best solution at the time."""
    excluded: _Point | None
    excluded_objective: float | None


def audit(
    problem: Problem,
    within: Number | None = None,
    earlier: Problem | None = None,
    as_rows: bool = False,
) -> list[Finding]:
    """All that the solver excludes, with finer and with plain conditions, and the printed forms.

    The integers must be bounded. A form is sound if it keeps every feasible point that is better
    than the incumbent, or `within` a margin of it; one of type 2 must keep every feasible point.
    The conditions of an `earlier` problem are carried over.
    """
    sign = -1 if problem.maximise else 1
    objectives = dict(sorted(_best_objectives(problem), key=lambda pair: sign * pair[1]))
    margin = -1e-5 if within is None else float(within) + 1e-9
    findings = []
    for client in _witnesses(problem, within, earlier, as_rows):
        for form, excludes, best, rests_on_best in client.made:
            incumbent = client.incumbent.objective(best)
            limit = math.inf
            if rests_on_best and incumbent is not None:
                limit = sign * incumbent + margin
            lost = ((x, z) for x, z in objectives.items() if sign * z < limit and excludes(x))
            findings.append(Finding(form, incumbent, *next(lost, (None, None))))
    return findings


def seeded_audit(seed: int) -> list[Finding]:
    """One of a mixture: continuous variables, general integers, margins, carried conditions."""
    random = Random(seed)
    problem = audit_problem(random, continuous=seed % 3, largest=random.choice([1, 1, 2]))
    within = random.choice([None, None, None, 0, 3])
    if random.random() < 0.7:
        return audit(problem, within)
    variables = tuple(replace(v, cost=random.randint(-3, 12)) for v in problem.variables)
    rows = problem.constraints[: random.choice([-1, None])]
    return audit(problem, within, Problem(variables, rows, maximise=True), random.random() < 0.5)


def audit_problem(random: Random, continuous: int, largest: int = 1) -> Problem:
    """A small maximisation with tight rows, whose integers run from 0 to `largest`."""
    variables = [
        Variable(f"x{j + 1}", random.randint(1, 12), 0, random.randint(1, largest))
        for j in range(random.randint(4, 6))
    ]
    variables += [
        Variable(f"y{j + 1}", random.randint(-4, 4), 0, random.choice([1, 3]), integer=False)
        for j in range(continuous)
    ]
    rows = []
    for i in range(random.randint(2, 3)):
        row = [random.randint(-2, 9) for _ in variables]
        limit = sum(row) // 2
        lower = limit - random.randint(1, 4) if random.random() < 0.3 else None
        rows.append(Constraint(f"r{i + 1}", tuple(range(len(row))), tuple(row), lower, limit))
    return Problem(tuple(variables), tuple(rows), maximise=True)


class _Exclusion(NamedTuple):
    form: str
    excludes: Callable[[_Point], object]
    best: float
    """The value of the best solution at the time."""
    rests_on_best: bool


def _of_condition(form: str, condition: Condition, incumbent: Incumbent) -> _Exclusion:
    p, threshold = condition.coefficients, condition.threshold(incumbent.cutoff)
    return _Exclusion(form, lambda x: p @ x < threshold, incumbent.value, condition.type != 2)


class _Witness(Tergny):
    """Notes all that the solver excludes."""

    made: tuple[_Exclusion, ...] = ()

    def register(self, condition: Condition) -> None:
        form = f"type {condition.type}, {'plain' if self._conditions.plain else 'finer'}"
        self.made += (_of_condition(form, condition, self.incumbent),)
        super().register(condition)

    def restrict(self, counter: str, node: Subprogram, bounds: Bounds | None) -> bool:
        if bounds is not None:
            self._note_bounds(counter.replace("_", " "), (node.lower, node.upper), bounds)
        return super().restrict(counter, node, bounds)

    def worth_solving(self, node: Subprogram) -> bool:
        before = node.lower.copy(), node.upper.copy()
        if not (worth := super().worth_solving(node)):
            self._note_bounds("dropped at step 4", before, (node.upper + 1, node.upper))
        elif not np.array_equal(before, (node.lower, node.upper)):
            self._note_bounds("narrowed at step 4", before, (node.lower, node.upper))
        return worth

    def note_row(self, row: Constraint) -> None:
        def excludes(x: _Point) -> bool:
            point = np.zeros(len(self.problem.variables), dtype=int)
            point[self.integers] = x
            return row.lower is not None and row.activity(point.tolist()) < row.lower

        self.made += (_Exclusion("type 2 as a row", excludes, math.inf, False),)

    def _note_bounds(self, form: str, before: Bounds, after: Bounds) -> None:
        lower, upper = np.array([before, after]).swapaxes(0, 1)

        def excludes(x: _Point) -> bool:
            was_inside, is_inside = ((lower <= x) & (upper >= x)).all(axis=1)
            return bool(was_inside and not is_inside)

        self.made += (_Exclusion(form, excludes, self.incumbent.value, True),)


class _PrintedWitness(Ophelie):
    """Writes the printed forms where a first pivot is terminal, and makes no use of them."""

    made: tuple[_Exclusion, ...] = ()

    def found_pivot_row(self, node: Subprogram, row: PivotRow, x: Floats) -> None:
        for up in (False, True):
            form = self._canonical_form(node, row, x, up)
            type_ = 2 if row.ratios[up] == math.inf else 3 if row.penalty(up) > form.room else None
            for name, write in _PRINTED.get(type_ or 0, {}).items():
                self.made += (_of_condition(name, write(form), self.incumbent),)

    def _canonical_form(
        self, node: Subprogram, row: PivotRow, x: Floats, up: bool
    ) -> printed.CanonicalForm:
        i0 = row.split.variable
        levels = [int(up) if j == i0 else round(x[k]) for j, k in enumerate(self.integers)]
        others = {j: (k, 1 - 2 * levels[j]) for j, k in enumerate(self.integers) if j != i0}
        return printed.CanonicalForm(
            levels,
            i0,
            y0={j: row.reduced_costs[k] * way for j, (k, way) in others.items()},
            yr={j: row.slopes[k] * way * (-1 if up else 1) for j, (k, way) in others.items()},
            arbitrated=frozenset(j for j in others if node.lower[j] == node.upper[j]),
            tr=-row.split.distance(up),
            room=self.incumbent.value - node.value,
        )


def _witnesses(
    problem: Problem, within: Number | None, earlier: Problem | None, as_rows: bool
) -> Iterator[_Witness | _PrintedWitness]:
    """Each after its search."""
    request = Request(within=within)
    watch = Watch(request)
    for plain, fix_every in ((False, 1), (True, None)):
        conditions = Conditions(plain, fix_every=fix_every, as_rows=as_rows)
        if earlier is not None:
            search("tergny", earlier, request, watch, conditions=conditions)
        witness = _Witness(problem, within, watch, conditions)
        run_client(witness, request, watch)
        for row in witness.problem.constraints[len(problem.constraints) :]:
            witness.note_row(row)
        yield witness
    if within is None and all((v.lower, v.upper) == (0, 1) for v in problem.variables if v.integer):
        writer = _PrintedWitness(problem, None, watch)
        run_client(writer, request, watch)
        yield writer


def _best_objectives(problem: Problem) -> Iterator[tuple[_Point, float]]:
    """Each feasible assignment of the integers, with the best objective that it allows."""
    program = relax(problem)
    simplex = Simplex(program, Watch(Request()))
    integers = np.flatnonzero([v.integer for v in problem.variables]).astype(np.int32)
    ranges = [range(int(program.lower[j]), int(program.upper[j]) + 1) for j in integers]
    for point in product(*ranges):
        levels = np.array(point, dtype=float)
        if simplex.solve(integers, levels, levels) is LpStatus.OPTIMAL:
            yield point, simplex.read()[0] * (-1 if problem.maximise else 1)
