"""A problem while it is read: flat lists, which are cheap to fill and which NumPy can look at."""

import gc
import math
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import accumulate, chain, compress, pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pyharness.model.numbers import Number, Value
from pyharness.model.problem import Constraint, Problem, Variable

NO_BOUND = 10**20
"""From this size on, solvers write a bound to say that there is none."""
_HUGE_COEFFICIENT = 10**10
"""Beside such a coefficient, a right-hand side of `NO_BOUND` may well be meant."""


class Row(NamedTuple):
    """A row of a draft."""

    name: str
    columns: list[int]
    coefficients: list[Any]
    lower: Any
    upper: Any

    def with_each(self, change: Callable[[Any], Any]) -> "Row":
        """The row with every number changed."""
        coefficients = list(map(change, self.coefficients))
        return Row(self.name, self.columns, coefficients, change(self.lower), change(self.upper))

    def constraint(self) -> Constraint:
        """The finished row, without its zeros."""
        columns, entries = self.columns, self.coefficients
        if not all(entries):
            columns, entries = list(compress(columns, entries)), list(filter(None, entries))
        return Constraint(self.name, tuple(columns), tuple(entries), self.lower, self.upper)


@dataclass(slots=True)
class Draft:
    """Variables, and rows in compressed form. Only a missing bound is a float, an infinite one."""

    places: dict[str, int] = field(default_factory=dict)
    """The column of each variable."""
    integer: list[bool] = field(default_factory=list)
    costs: list[Any] = field(default_factory=list)
    lower: list[Any] = field(default_factory=list)
    upper: list[Any] = field(default_factory=list)
    row_names: list[str] = field(default_factory=list)
    row_lower: list[Any] = field(default_factory=list)
    row_upper: list[Any] = field(default_factory=list)
    starts: list[int] = field(default_factory=lambda: [0])
    """Where each row begins in `columns` and `entries`, and where the last one ends."""
    columns: list[int] = field(default_factory=list)
    entries: list[Any] = field(default_factory=list)
    constant: Any = 0
    maximise: bool = False
    warnings: list[tuple[str, int]] = field(default_factory=list)
    """The warnings to give, each with its line."""

    def add_variable(self, name: str, upper: Value = math.inf, *, integer: bool = False) -> int:
        """A new column, from 0 up and without a cost."""
        self.places[name] = column = len(self.costs)
        self.integer.append(integer)
        self.costs.append(0)
        self.lower.append(0)
        self.upper.append(upper)
        return column

    def add_row(
        self,
        name: str,
        columns: Iterable[int],
        entries: Collection[Number],
        lower: Value,
        upper: Value,
    ) -> None:
        """A new row, whose columns are in order."""
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        self.columns += columns
        self.entries += entries
        self.starts.append(len(self.entries))

    def drop_huge_bounds(self) -> None:
        """Take 1e20 and more for infinity, as the writers of MPS and LP files do."""
        for sign, bounds in ((-1, self.lower), (1, self.upper)):
            for j in _huge_places(bounds, sign):
                bounds[j] = sign * math.inf
        for sign, sides in ((-1, self.row_lower), (1, self.row_upper)):
            for i in _huge_places(sides, sign):
                row = self.entries[self.starts[i] : self.starts[i + 1]]
                if all(abs(a) < _HUGE_COEFFICIENT for a in row):
                    sides[i] = sign * math.inf

    def lists(self) -> tuple[list[Any], ...]:
        """Every number but the constant."""
        return self.costs, self.lower, self.upper, self.row_lower, self.row_upper, self.entries

    @property
    def numbers(self) -> list[Any]:
        """The `lists` end to end, and then the constant."""
        return list(chain(*self.lists(), [self.constant]))

    @numbers.setter
    def numbers(self, numbers: list[Any]) -> None:
        for own, new in zip(self.lists(), self.spans_of(numbers), strict=True):
            own[:] = new
        self.constant = numbers[-1]

    def spans_of(self, values: Any) -> list[Any]:
        """Cut something that has a value for each of the `numbers` as the `lists` are cut."""
        ends = accumulate(map(len, self.lists()), initial=0)
        return [values[start:end] for start, end in pairwise(ends)]

    def rows(self) -> NDArray[np.intp]:
        """The row of each of the `numbers`: 0 for the objective, 1 for the bounds, then from 2."""
        count, rows = len(self.costs), np.arange(2, 2 + len(self.row_names))
        columns = np.repeat([0, 1, 1], count)
        return np.concatenate([columns, rows, rows, np.repeat(rows, np.diff(self.starts)), [0]])

    def row_sizes(self, doubles: NDArray[Any]) -> NDArray[Any]:
        """For each of the `numbers`, the sum of the sizes in its row. A cost or bound is alone."""
        sizes = np.where(abs(doubles) < NO_BOUND, abs(doubles), 0)
        *_, lower, upper, entries = self.spans_of(sizes)
        rows = np.repeat(np.arange(len(lower)), np.diff(self.starts))
        totals = np.bincount(rows, entries, len(lower))
        entries[:] = (totals + np.maximum(lower, upper))[rows]
        lower += totals
        upper += totals
        return sizes

    def problem(self, name: str = "") -> Problem:
        """The finished problem, with every number as it is written."""
        variables = map(Variable, self.places, self.costs, self.lower, self.upper, self.integer)
        rows = (self.row(i).constraint() for i in range(len(self.row_names)))
        return Problem(tuple(variables), tuple(rows), self.maximise, self.constant, name)

    def row(self, i: int) -> Row:
        """One row, with its own lists."""
        span = slice(self.starts[i], self.starts[i + 1])
        sides = self.row_lower[i], self.row_upper[i]
        return Row(self.row_names[i], self.columns[span], self.entries[span], *sides)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the garbage collector: reading makes many objects, and no cycles for it to find."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def unused_warning(lines: dict[str, int]) -> list[tuple[str, int]]:
    """The one warning for variables that are declared on these lines, and never used."""
    if not lines:
        return []
    names = ", ".join(map(repr, list(lines)[:5]))
    subject = f"{names} is" if len(lines) == 1 else f"{names} are"
    if len(lines) > 5:
        subject = f"{names} and {len(lines) - 5:,} more are"
    return [(f"{subject} declared but unused, and so idle: is it a slip?", min(lines.values()))]


def _huge_places(bounds: list[Any], sign: int) -> list[int]:
    finite = ((k, b) for k, b in enumerate(bounds) if type(b) is not float)
    return [k for k, b in finite if sign * b.numerator >= NO_BOUND * b.denominator]
