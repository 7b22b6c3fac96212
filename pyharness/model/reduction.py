"""From a user's 0-1 problem to the standard form of the thesis, and back."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pyharness.model.as_written import with_rows_halved
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, simplest
from pyharness.model.problem import Constraint, Problem, Variable
from pyharness.model.trace import Trace

LARGEST_DECK = 2_000_000
"""Coefficients, zeros included, that the dense standard form may hold."""


def domain(variable: Variable) -> tuple[Number | None, Number | None]:
    """The bounds of a variable, rounded inwards if it is an integer."""
    lower, upper = variable.lower, variable.upper
    if not variable.integer:
        return lower, upper
    return (
        None if lower is None else math.ceil(lower),
        None if upper is None else math.floor(upper),
    )


def first_non_binary(problem: Problem) -> Variable | None:
    """The first variable that is neither 0-1 nor held by its bounds, or None in a 0-1 problem."""
    for variable in problem.variables:
        if variable.integer and variable.lower == 0 and variable.upper == 1:
            continue
        lower, upper = domain(variable)
        if lower is None or upper is None:
            return variable
        if lower < upper and not (variable.integer and lower == 0 and upper == 1):
            return variable
    return None


def without_fixed(row: Constraint, place: dict[int, int], base: Sequence[Number]) -> Constraint:
    """The row over the columns that have a new `place`, with the others held as in `base`."""
    terms = list(zip(row.columns, row.coefficients, strict=True))
    held = sum(a * base[j] for j, a in terms if j not in place)
    return Constraint(
        row.name,
        tuple(place[j] for j, _ in terms if j in place),
        tuple(a for j, a in terms if j in place),
        None if row.lower is None else row.lower - held,
        None if row.upper is None else row.upper - held,
    )


@dataclass(frozen=True, slots=True)
class Reduction:
    """A deck over the free variables of a problem, with what it takes to translate an answer."""

    problem: Problem
    deck: Deck
    free: tuple[int, ...]
    """For each variable of the deck, its column in the problem."""
    base: tuple[Number, ...]
    """The fixed variables at their values and the free ones at 0."""
    offset: Number
    """The objective at `base`."""

    @property
    def names(self) -> tuple[str, ...]:
        """The user's names for the variables of the deck."""
        return tuple(self.problem.variables[j].name for j in self.free)

    def point(self, x: Sequence[int]) -> tuple[Number, ...]:
        """The point of the problem that a point of the deck stands for."""
        point = list(self.base)
        for column, value in zip(self.free, x, strict=True):
            point[column] = value
        return tuple(point)

    def objective(self, value: Number) -> Number:
        """The user's objective for a value of the deck's."""
        return simplest(self.offset - value if self.problem.maximise else self.offset + value)

    def trace(self, trace: Trace) -> Trace:
        """A trace of the deck, with its bounds and values in the user's sense."""
        return trace.mapped(self.objective, self.problem.maximise)


def reduce_to_deck(problem: Problem) -> Reduction:
    """Substitute fixed variables, minimise, and write each side of a constraint as a >= row."""
    _require_dense_binary(problem)
    domains = [domain(variable) for variable in problem.variables]
    free = tuple(j for j, bounds in enumerate(domains) if bounds == (0, 1))
    base = tuple(lower or 0 for lower, _ in domains)
    place = {column: k for k, column in enumerate(free)}
    rows: list[list[Number]] = []
    rhs: list[Number] = []
    for constraint in with_rows_halved(problem).constraints:
        row: list[Number] = [0] * len(free)
        held: Number = 0
        for column, coefficient in zip(constraint.columns, constraint.coefficients, strict=True):
            if column in place:
                row[place[column]] += coefficient
            else:
                held += coefficient * base[column]
        if constraint.lower is not None:
            rows.append(row)
            rhs.append(constraint.lower - held)
        if constraint.upper is not None:
            rows.append([-a for a in row])
            rhs.append(held - constraint.upper)
    if any((lower or 0) > (upper or 0) for lower, upper in domains):
        # Bounds that leave a variable no value: 0 >= 1 says so in the standard form.
        rows.append([0] * len(free))
        rhs.append(1)
    sign = -1 if problem.maximise else 1
    costs = [sign * problem.variables[j].cost for j in free]
    held_costs = (variable.cost * x for variable, x in zip(problem.variables, base, strict=True))
    return Reduction(
        problem, Deck(costs, rows, rhs), free, base, problem.constant + sum(held_costs)
    )


def require_binary(problem: Problem) -> None:
    """Refuse a problem that is not 0-1."""
    if (variable := first_non_binary(problem)) is not None:
        kind = "a general integer" if variable.integer else "continuous"
        cause = f"variable {variable.name!r} is {kind}, and this method takes only 0-1 variables"
        raise InputError(cause, problem.name or None)


def _require_dense_binary(problem: Problem) -> None:
    require_binary(problem)
    if len(problem.variables) * len(problem.constraints) > LARGEST_DECK:
        cause = f"variables times constraints exceeds {LARGEST_DECK:,}, the limit of this method"
        raise InputError(cause, problem.name or None)
