"""A linear program with integer variables, as the user wrote it.

Numbers are made exact on the way in: a float stands for its shortest decimal.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from operator import index, mul
from typing import Any, NamedTuple

from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, Value, exact


class Written(NamedTuple):
    """What a file or an array said, where the rule for rounded numbers has read something else."""

    numbers: Sequence[Any]
    """A row's coefficients and two sides, a variable's cost and two bounds, or the constant."""
    columns: Sequence[int]
    """The columns of a row's coefficients."""
    example: Value
    """One of the numbers that were changed."""
    meant: Number | None
    """What that one stands for, or None if it was only moved by its rounding."""
    spare: float
    """An estimate of the allowance that a row could not be given, as variables have either sign."""
    roundings: Sequence[float]
    """For a row with such an estimate, the rounding of each of its `numbers`."""


@dataclass(frozen=True, slots=True)
class Variable:
    """One column; 0-1 unless told otherwise. A bound of None is no bound."""

    name: str
    cost: Number = 0
    lower: Number | None = 0
    upper: Number | None = 1
    integer: bool = True
    _written: Written | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if type(self.cost) is not int:
            object.__setattr__(self, "cost", exact(self.cost))
        _make_bounds_exact(self)


@dataclass(frozen=True, slots=True)
class Constraint:
    """lower <= sum of coefficients[k] * x[columns[k]] <= upper. A side of None is no bound."""

    name: str
    columns: tuple[int, ...]
    coefficients: tuple[Number, ...]
    lower: Number | None = None
    upper: Number | None = None
    _written: Written | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", tuple(map(index, self.columns)))
        object.__setattr__(self, "coefficients", tuple(map(exact, self.coefficients)))
        _make_bounds_exact(self)
        if not len(set(self.columns)) == len(self.columns) == len(self.coefficients):
            raise InputError(f"constraint {self.name!r} needs one coefficient for each column")

    def activity(self, point: Sequence[Value]) -> Value:
        """The left-hand side at a point."""
        total: Value = sum(map(mul, self.coefficients, map(point.__getitem__, self.columns)))
        return total


@dataclass(frozen=True, slots=True)
class Problem:
    """Minimise or maximise constant + sum of cost * x under the constraints."""

    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...] = ()
    maximise: bool = False
    constant: Number = 0
    name: str = ""
    _written: Written | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "variables", tuple(self.variables))
        object.__setattr__(self, "constraints", tuple(self.constraints))
        object.__setattr__(self, "constant", exact(self.constant))
        if len({variable.name for variable in self.variables}) < len(self.variables):
            raise InputError("two variables have the same name", self.name or None)
        for row in self.constraints:
            if row.columns and not 0 <= min(row.columns) <= max(row.columns) < len(self.variables):
                raise InputError(f"constraint {row.name!r} has a column that is no variable")

    def without_costs(self) -> "Problem":
        """The question whether there is any solution."""
        return replace(self, variables=tuple(replace(v, cost=0) for v in self.variables))

    def objective(self, point: Sequence[Value]) -> Value:
        """The objective at a point, in the problem's own sense."""
        terms = zip(self.variables, point, strict=True)
        return self.constant + sum(variable.cost * x for variable, x in terms if x)


def _make_bounds_exact(bounded: Variable | Constraint) -> None:
    if bounded.lower is not None and type(bounded.lower) is not int:
        object.__setattr__(bounded, "lower", _exact_bound(bounded.lower, -math.inf))
    if bounded.upper is not None and type(bounded.upper) is not int:
        object.__setattr__(bounded, "upper", _exact_bound(bounded.upper, math.inf))


def _exact_bound(bound: object, loose: float) -> Number | None:
    return None if type(bound) is not Fraction and bound == loose else exact(bound)
