"""A linear program with integer variables, as the user wrote it."""

from collections.abc import Sequence
from dataclasses import dataclass

from pyharness.model.numbers import Number, Value


@dataclass(frozen=True, slots=True)
class Variable:
    """One column; 0-1 unless told otherwise. A bound of None is no bound."""

    name: str
    cost: Number = 0
    lower: Number | None = 0
    upper: Number | None = 1
    integer: bool = True


@dataclass(frozen=True, slots=True)
class Constraint:
    """lower <= sum of coefficients[k] * x[columns[k]] <= upper. A side of None is no bound."""

    name: str
    columns: tuple[int, ...]
    coefficients: tuple[Number, ...]
    lower: Number | None = None
    upper: Number | None = None

    def activity(self, point: Sequence[Value]) -> Value:
        """The left-hand side at a point."""
        return sum(a * point[j] for j, a in zip(self.columns, self.coefficients, strict=True))


@dataclass(frozen=True, slots=True)
class Problem:
    """Minimise or maximise constant + sum of cost * x under the constraints."""

    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...] = ()
    maximise: bool = False
    constant: Number = 0
    name: str = ""

    def objective(self, point: Sequence[Value]) -> Value:
        """The objective at a point, in the problem's own sense."""
        terms = zip(self.variables, point, strict=True)
        return self.constant + sum(variable.cost * x for variable, x in terms if x)
