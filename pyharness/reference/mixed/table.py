"""The table of validity conditions, and the tests of steps 2 and 4 (Tergny 1971, III)."""

from collections import deque
from numbers import Integral
from typing import TypeAlias

import numpy as np

from pyharness.model.errors import InputError
from pyharness.model.problem import Problem
from pyharness.reference.mixed.conditions import Condition
from pyharness.relaxation.program import Floats

Bounds: TypeAlias = tuple[Floats, Floats]
"""The lower and the upper bounds of the integers."""

_MOST_KEPT = 10**9
MOST_PIVOTS = 1000
"""The simplex must also pause to heed the time limit."""


class ConditionTable:
    """A row for each of the latest `keep` conditions, and a column for each integer variable."""

    def __init__(self, integers: int, keep: int | None) -> None:
        self._integers, self._keep = integers, keep or _MOST_KEPT
        self._added, self._cutoff = 0, np.inf
        # Positive and negative parts side by side: one product gives each row's greatest value.
        self._parts = np.zeros((1, 2 * integers))
        self._largest, self._thresholds = np.zeros(1), np.zeros(1)
        self._sides: dict[int, tuple[int, float, bool]] = {}

    def add(self, condition: Condition) -> None:
        """Enter a condition, in place of the oldest if the table is full."""
        k, p = self._added % self._keep, condition.coefficients
        if k == len(self._parts):
            self._parts, self._largest, self._thresholds = (
                np.concatenate([array, array[: self._keep - k]])
                for array in (self._parts, self._largest, self._thresholds)
            )
        np.maximum(p, 0, out=self._parts[k, : self._integers])
        np.minimum(p, 0, out=self._parts[k, self._integers :])
        self._largest[k] = abs(p).max(initial=0)
        self._thresholds[k] = condition.threshold(self._cutoff)
        self._sides[k] = condition.type, condition.rhs, condition.follows_cutoff
        self._added += 1

    def tighten(self, cutoff: float) -> None:
        """Step 1: a better solution raises the right-hand sides of types 1 and 3."""
        if cutoff != self._cutoff:
            self._cutoff = cutoff
            for k, (_, rhs, follows_cutoff) in self._sides.items():
                self._thresholds[k] = rhs - cutoff if follows_cutoff else rhs

    def excluding(self, lower: Floats, upper: Floats) -> int | None:
        """Step 4: the type of a condition that no point within the bounds meets, or None."""
        surplus = self._surplus(_finite(upper, lower), slice(len(self._sides)))
        if len(surplus) and surplus[k := int(surplus.argmin())] < 0:
            return self._sides[k][0]
        return None

    def allowed(self, lower: Floats, upper: Floats, latest_only: bool = False) -> Bounds | None:
        """Step 2: the bounds without the levels that some condition excludes.

        None if no level is excluded, and crossed if some variable has none left.
        """
        n, k = self._integers, (self._added - 1) % self._keep
        rows = slice(k, k + 1) if latest_only else slice(len(self._sides))
        ends = _finite(upper, lower)
        surplus, widths = self._surplus(ends, rows), ends[:n] - ends[n:]
        close = (surplus < self._largest[rows] * widths.max(initial=0)).nonzero()[0]
        if not len(close):
            return None
        parts, surplus = abs(self._parts[rows][close]), surplus[close]
        if surplus.min() < 0:
            return np.ones(n), np.zeros(n)
        # Each step of x_i away from the end that suits condition k takes |p_ki| from f_k.
        ks, places = (parts * np.concatenate([widths, widths]) > surplus[:, None]).nonzero()
        if not len(ks):
            return None
        steps = np.full(2 * n, np.inf)
        np.minimum.at(steps, places, surplus[ks] // parts[ks, places])
        return np.maximum(lower, ends[:n] - steps[:n]), np.minimum(upper, ends[n:] + steps[n:])

    def _surplus(self, ends: Floats, rows: slice) -> Floats:
        """Tergny's f_k."""
        # Not `@`, which goes to BLAS, where the order of a sum depends on the processor.
        greatest: Floats = np.einsum("kj,j->k", self._parts[rows], ends)
        return greatest - self._thresholds[rows]


def _finite(upper: Floats, lower: Floats) -> Floats:
    """A variable without bounds has no coefficient, and 0 times infinity must be 0."""
    ends = np.concatenate([upper, lower])
    ends[np.isinf(ends)] = 0
    return ends


class Conditions:
    """The options of the method `tergny`, and the conditions that it carries to the next solve.

    A validity condition (Tergny 1971, section II) is a linear inequality on the integer variables.
    It is derived from a node that has been closed, and lets the search discard later nodes without
    solving their relaxations. Conditions from infeasible nodes (type 2) hold under any objective,
    so this object keeps them: pass it to `solve` again to reuse them. `len()` gives their number.

    Args:
        plain: Use the paper's plain forms, which say that one of several fixings must be undone
            and apply only to 0-1 variables. The default, its finer forms, applies to any bounded
            integer.
        keep: How many of the latest conditions to keep. None keeps them all, as the paper does.
            That saves under 1% of the relaxations, and makes each node slower than the last.
        fix_every: Also fix variables by reduced cost while a relaxation is being solved, after
            every so many pivots, from 1 to 1,000. None fixes them only at its optimum, since
            pausing saves no pivots reliably (`benchmarks/conditions.py --table options`).
        as_rows: Add the conditions of earlier solves to the problem as constraints, as the paper
            does. By default they are only tested against the bounds of each node. A finer form is
            a combination of the problem's own rows, so as a row it could not improve a bound.

    Raises:
        InputError: If `keep` or `fix_every` is not None or a whole number in range. `solve` raises
            it if the object is reused for a problem with other variables, wider bounds, or without
            one of the earlier constraints.

    Example:
        >>> import pyharness
        >>> from dataclasses import replace
        >>> problem = pyharness.read("examples/workshop.lp")
        >>> conditions = pyharness.Conditions(keep=None)
        >>> print(pyharness.solve(problem, "tergny", conditions=conditions).status)
        optimal
        >>> new_costs = replace(problem, variables=[replace(v, cost=1) for v in problem.variables])
        >>> pyharness.solve(new_costs, "tergny", conditions=conditions).objective == 3
        True
    """

    def __init__(
        self,
        plain: bool = False,
        *,
        keep: int | None = 256,
        fix_every: int | None = None,
        as_rows: bool = False,
    ) -> None:
        self.plain, self._as_rows = plain, as_rows
        self._keep = _count("keep", keep, _MOST_KEPT)
        self._fix_every = _count("fix_every", fix_every, MOST_PIVOTS)
        self._problem: Problem | None = None
        self._carried: deque[Condition] = deque(maxlen=self._keep)

    def __len__(self) -> int:
        return len(self._carried)

    def _recall(self, problem: Problem) -> tuple[Condition, ...]:
        if self._problem is not None and not _is_contained(problem, self._problem):
            raise InputError(
                "these conditions belong to another problem: it must have the same variables, "
                "bounds no wider, and all the earlier constraints"
            )
        self._problem = problem
        return tuple(self._carried)


def _count(name: str, value: object, most: int) -> int | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= int(value) <= most:
        raise InputError(f"{name} must be None or a whole number from 1 to {most:,}, not {value!r}")
    return int(value)


def _is_contained(new: Problem, old: Problem) -> bool:
    return (
        len(new.variables) == len(old.variables)
        and set(old.constraints) <= set(new.constraints)
        and all(
            (a.name, a.integer) == (b.name, b.integer)
            and (b.lower is None or (a.lower is not None and a.lower >= b.lower))
            and (b.upper is None or (a.upper is not None and a.upper <= b.upper))
            for a, b in zip(new.variables, old.variables, strict=True)
        )
    )
