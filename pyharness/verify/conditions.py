"""Put each validity condition of a real search against all the points of a small problem."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from random import Random

import numpy as np

from pyharness.model.problem import Constraint, Problem, Variable
from pyharness.model.request import Request
from pyharness.model.watch import Watch
from pyharness.reference.mixed import printed
from pyharness.reference.mixed.conditions import Condition
from pyharness.reference.mixed.methods import run_client
from pyharness.reference.mixed.pivot import PivotRow
from pyharness.reference.mixed.subprogram import Subprogram
from pyharness.reference.mixed.table import Conditions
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


@dataclass(frozen=True, slots=True)
class Finding:
    """One condition, and the best point that it wrongly excludes, if there is one."""

    form: str
    condition: Condition
    incumbent: float | None
    """The objective of the best solution when the condition was made."""
    excluded: tuple[int, ...] | None
    excluded_objective: float | None


def audit(problem: Problem) -> list[Finding]:
    """Every condition that the solver makes, finer and plain, and the printed forms beside them.

    The integers must be bounded. A condition is sound if it keeps every feasible point that is
    better than the incumbent; one of type 2 must keep every feasible point.
    """
    objectives = dict(_best_objectives(problem))
    sign = -1 if problem.maximise else 1
    findings = []
    for plain in (False, True):
        request = Request()
        watch = Watch(request)
        client = _Witness(problem, None, watch, Conditions(plain))
        run_client(client, request, watch)
        for form, condition, best, cutoff in client.made:
            if plain and not form.endswith("plain"):
                continue
            incumbent = client.incumbent.objective(best)
            limit = (
                math.inf if condition.type == 2 or incumbent is None else sign * incumbent - 1e-5
            )
            lost = [
                point
                for point, objective in objectives.items()
                if sign * objective < limit
                and condition.coefficients @ point < condition.threshold(cutoff)
            ]
            point = min(lost, key=lambda point: sign * objectives[point], default=None)
            worth = None if point is None else objectives[point]
            findings.append(Finding(form, condition, incumbent, point, worth))
    return findings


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


class _Witness(Tergny):
    """Notes each condition, and writes the printed forms where a first pivot is terminal."""

    made: tuple[tuple[str, Condition, float, float], ...] = ()

    def register(self, condition: Condition) -> None:
        self._note(
            f"type {condition.type}, {'plain' if self._conditions.plain else 'finer'}", condition
        )
        super().register(condition)

    def found_pivot_row(self, node: Subprogram, row: PivotRow, x: Floats) -> None:
        binary = all((v.lower, v.upper) == (0, 1) for v in self.problem.variables if v.integer)
        for up in (False, True) if binary else ():
            form = self._canonical_form(node, row, x, up)
            type_ = 2 if row.ratios[up] == math.inf else 3 if row.penalty(up) > form.room else None
            for name, write in _PRINTED.get(type_ or 0, {}).items():
                self._note(name, write(form))
        super().found_pivot_row(node, row, x)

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

    def _note(self, form: str, condition: Condition) -> None:
        self.made += ((form, condition, self.incumbent.value, self.incumbent.cutoff),)


def _best_objectives(problem: Problem) -> Iterator[tuple[tuple[int, ...], float]]:
    """Each feasible assignment of the integers, with the best objective that it allows."""
    program = relax(problem)
    simplex = Simplex(program, Watch(Request()))
    integers = np.flatnonzero([v.integer for v in problem.variables]).astype(np.int32)
    ranges = [range(int(program.lower[j]), int(program.upper[j]) + 1) for j in integers]
    for point in product(*ranges):
        levels = np.array(point, dtype=float)
        if simplex.solve(integers, levels, levels) is LpStatus.OPTIMAL:
            yield point, simplex.read()[0] * (-1 if problem.maximise else 1)
