"""The table of validity conditions, and the tests of steps 2 and 4 (Tergny 1971, III)."""

from collections import deque
from collections.abc import Iterable

import numpy as np

from pyharness.model.errors import InputError
from pyharness.model.problem import Problem
from pyharness.reference.mixed.conditions import Condition
from pyharness.reference.mixed.subprogram import Split
from pyharness.relaxation.program import Floats

_LONGEST, _ENTRIES = 256, 20_000
"""The paper keeps every condition. We keep the latest, so that a test costs less than an LP."""


class ConditionTable:
    """A row for each condition, and a column for each integer variable."""

    def __init__(self, integers: int) -> None:
        self._length = max(16, min(_LONGEST, _ENTRIES // max(1, integers)))
        # Positive and negative parts side by side: one product gives each row's greatest value.
        self._parts = np.zeros((self._length, 2 * integers))
        self._rhs = np.zeros(self._length)
        self._follows = np.zeros(self._length, dtype=bool)
        self._thresholds = np.zeros(self._length)
        self._types = [0] * self._length
        self._integers, self._added, self._cutoff = integers, 0, np.inf

    def add(self, condition: Condition) -> None:
        """Enter a condition, in place of the oldest if the table is full."""
        k, p = self._added % self._length, condition.coefficients
        np.maximum(p, 0, out=self._parts[k, : self._integers])
        np.minimum(p, 0, out=self._parts[k, self._integers :])
        self._rhs[k], self._follows[k] = condition.rhs, condition.follows_cutoff
        self._thresholds[k], self._types[k] = condition.threshold(self._cutoff), condition.type
        self._added += 1

    def tighten(self, cutoff: float) -> None:
        """Step 1: a better solution raises the right-hand sides of types 1 and 3."""
        self._cutoff = cutoff
        self._thresholds = np.where(self._follows, self._rhs - cutoff, self._rhs)

    def excluding(self, lower: Floats, upper: Floats) -> int | None:
        """Step 4: the type of a condition that no point within the bounds meets, or None."""
        return self._worst(self._surplus(lower, upper))

    def excluding_sides(self, lower: Floats, upper: Floats, split: Split) -> list[int | None]:
        """Step 2: the same for the lower and the upper side of a separation."""
        j, _, floor = split
        surplus = self._surplus(lower, upper)
        rises, falls = self._parts[: len(surplus), j :: self._integers].T
        steps = _finite(np.array([upper[j] - floor, floor + 1 - lower[j]]))
        return [self._worst(surplus - steps[0] * rises), self._worst(surplus + steps[1] * falls)]

    def _surplus(self, lower: Floats, upper: Floats) -> Floats:
        """Tergny's f_k."""
        used = min(self._added, self._length)
        return (
            self._parts[:used] @ _finite(np.concatenate([upper, lower])) - self._thresholds[:used]
        )

    def _worst(self, surplus: Floats) -> int | None:
        if len(surplus) and surplus[k := int(surplus.argmin())] < 0:
            return self._types[k]
        return None


def _finite(bounds: Floats) -> Floats:
    """A variable without bounds has no coefficient, and 0 times infinity must be 0."""
    bounds[np.isinf(bounds)] = 0
    return bounds


class Conditions:
    """Chooses the form of the conditions, and carries those of type 2 from one solve to the next.

    They hold under any objective, as long as no constraint or bound has been loosened: Tergny's
    second application.
    """

    def __init__(self, plain: bool = False) -> None:
        self.plain = plain
        self._problem: Problem | None = None
        self._kept: deque[Condition] = deque(maxlen=_LONGEST)

    def __len__(self) -> int:
        return len(self._kept)

    def _recall(self, problem: Problem) -> Iterable[Condition]:
        if self._problem is not None and not _is_contained(problem, self._problem):
            raise InputError(
                "these conditions belong to another problem: it must have the same variables, "
                "bounds no wider, and all the earlier constraints"
            )
        self._problem = problem
        return tuple(self._kept)

    def _keep(self, condition: Condition) -> None:
        self._kept.append(condition)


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
