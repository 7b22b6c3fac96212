"""A linear program with integer variables, as the user wrote it.

Numbers are made exact on the way in: a float stands for its shortest decimal. A part
that was read with rounded numbers has them in `_written`, which `==` and a copy both heed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from operator import index, mul
from typing import Any

from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, Value, exact, scaled_to_whole, simplest
from pyharness.model.written import Written


@dataclass(frozen=True, slots=True)
class Variable:
    """A variable of a `Problem`. By default it is 0-1 and costs nothing.

    Numbers are kept exactly. A float stands for its shortest decimal, so 0.1 is one tenth.

    Args:
        name: Its name in the result.
        cost: Its coefficient in the objective.
        lower: Its lower bound, or None for no bound.
        upper: Its upper bound, or None for no bound.
        integer: False makes it continuous.

    Raises:
        InputError: The cost or a bound is not a number, or is infinite where it cannot be.

    Example:
        >>> import pyharness
        >>> pyharness.Variable("water", cost=0.1, upper=None, integer=False).cost
        Fraction(1, 10)
    """

    name: str
    cost: Number = 0
    lower: Number | None = 0
    upper: Number | None = 1
    integer: bool = True
    _written: Written | None = field(default=None, repr=False, hash=False, kw_only=True)

    def __post_init__(self) -> None:
        if type(self.cost) is not int:
            object.__setattr__(self, "cost", exact(self.cost))
        _make_bounds_exact(self)
        if self._written and self._written.read_as != (self.cost, self.lower, self.upper):
            object.__setattr__(self, "_written", None)


@dataclass(frozen=True, slots=True)
class Constraint:
    """A row of a `Problem`: lower <= sum of coefficients[k] * x[columns[k]] <= upper.

    Args:
        name: Its name in messages.
        columns: The positions of its variables in the problem, from 0.
        coefficients: One number for each of those variables.
        lower: The least that the sum may be, or None for no limit.
        upper: The most that it may be, or None. For an equation, give both sides one value.

    Raises:
        InputError: A column is repeated or has no coefficient, or a value is not a number.

    Example:
        >>> import pyharness
        >>> row = pyharness.Constraint("weight", columns=[0, 2], coefficients=[4, 3], upper=6)
        >>> row.activity([1, 1, 1])
        7
    """

    name: str
    columns: tuple[int, ...]
    coefficients: tuple[Number, ...]
    lower: Number | None = None
    upper: Number | None = None
    _written: Written | None = field(default=None, repr=False, hash=False, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", tuple(map(index, self.columns)))
        object.__setattr__(self, "coefficients", tuple(map(exact, self.coefficients)))
        _make_bounds_exact(self)
        if not len(set(self.columns)) == len(self.columns) == len(self.coefficients):
            raise InputError(f"constraint {self.name!r} needs one coefficient for each column")
        numbers = (self.columns, self.coefficients, self.lower, self.upper)
        if self._written and self._written.read_as != numbers:
            object.__setattr__(self, "_written", None)

    def activity(self, point: Sequence[Value]) -> Value:
        """The left-hand side at a point."""
        total: Value = sum(map(mul, self.coefficients, map(point.__getitem__, self.columns)))
        return total


@dataclass(frozen=True, slots=True)
class Problem:
    """A 0-1 or mixed-integer linear program, for `solve` or `run`.

    Args:
        variables: The variables, which hold the costs and the bounds.
        constraints: The rows.
        maximise: True to maximise the objective instead of minimising it.
        constant: A number that is added to the objective.
        name: Its name in messages. `read` gives it the path of the file.

    Raises:
        InputError: Two variables have one name, or a row has a column that does not exist.

    Example:
        >>> from pyharness import Constraint, Problem, Variable, solve
        >>> items = [Variable("tent", cost=9), Variable("stove", cost=5)]
        >>> weight = Constraint("weight", [0, 1], [4, 3], upper=6)
        >>> solve(Problem(items, [weight], maximise=True)).x
        {'tent': 1, 'stove': 0}
    """

    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...] = ()
    maximise: bool = False
    constant: Number = 0
    name: str = ""
    _written: Written | None = field(default=None, repr=False, hash=False, kw_only=True)
    _notes: tuple[str, ...] = field(default=(), repr=False, compare=False, kw_only=True)
    _in_12_columns: bool = field(default=False, repr=False, compare=False, kw_only=True)
    """Whether its file rounded each number to fit a field of MPS."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "variables", tuple(self.variables))
        object.__setattr__(self, "constraints", tuple(self.constraints))
        object.__setattr__(self, "constant", exact(self.constant))
        if self._written and self._written.read_as != (self.constant,):
            object.__setattr__(self, "_written", None)
        if len({variable.name for variable in self.variables}) < len(self.variables):
            raise InputError("two variables have the same name", self.name or None)
        for row in self.constraints:
            if row.columns and not 0 <= min(row.columns) <= max(row.columns) < len(self.variables):
                raise InputError(f"constraint {row.name!r} has a column that is no variable")

    def without_costs(self) -> "Problem":
        """The same problem with every cost 0, which only asks whether there is a solution."""
        return replace(self, variables=tuple(replace(v, cost=0) for v in self.variables))

    def objective(self, point: Sequence[Value]) -> Value:
        """The objective at a point, in the problem's own sense."""
        terms = [(v.cost, x) for v, x in zip(self.variables, point, strict=True) if x]
        if any(isinstance(x, float) for _, x in terms):
            return self.constant + sum(cost * x for cost, x in terms)
        # Fractions add up far faster over one denominator.
        costs, scale = scaled_to_whole([cost for cost, _ in terms])
        total: Any = sum(cost * x for cost, (_, x) in zip(costs, terms, strict=True))
        return simplest(self.constant + Fraction(total, scale))


def _make_bounds_exact(bounded: Variable | Constraint) -> None:
    if bounded.lower is not None and type(bounded.lower) is not int:
        object.__setattr__(bounded, "lower", _exact_bound(bounded.lower, -math.inf))
    if bounded.upper is not None and type(bounded.upper) is not int:
        object.__setattr__(bounded, "upper", _exact_bound(bounded.upper, math.inf))


def _exact_bound(bound: object, loose: float) -> Number | None:
    return None if type(bound) is not Fraction and bound == loose else exact(bound)
