"""The standard form of the thesis (Bezaut 1975, introduction)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, exact, simplest
from pyharness.model.problem import Constraint, Problem, Variable


@dataclass(frozen=True, slots=True, init=False)
class Deck:
    """The input of the 1975 programs: minimise costs . x with rows . x >= rhs, each x 0 or 1.

    Args:
        costs: The cost of each variable. A number may be an int, a float, a `Fraction` or text.
        rows: The coefficients of each constraint, one for every variable.
        rhs: The right-hand side of each constraint.

    Raises:
        InputError: The lengths do not agree, or a value is not a finite number.

    Example:
        >>> import pyharness
        >>> deck = pyharness.Deck(costs=[1, 1, 2], rows=[[1, 1, 1]], rhs=[2])
        >>> deck.admits([1, 1, 0]), deck.value([1, 1, 0])
        (True, 2)
    """

    costs: tuple[Number, ...]
    rows: tuple[tuple[Number, ...], ...]
    rhs: tuple[Number, ...]

    def __init__(
        self, costs: Iterable[object], rows: Iterable[Iterable[object]], rhs: Iterable[object]
    ) -> None:
        object.__setattr__(self, "costs", tuple(map(exact, costs)))
        object.__setattr__(self, "rows", tuple(tuple(map(exact, row)) for row in rows))
        object.__setattr__(self, "rhs", tuple(map(exact, rhs)))
        if len(self.rows) != len(self.rhs):
            raise InputError(f"{len(self.rows)} rows but {len(self.rhs)} right-hand sides")
        for number, row in enumerate(self.rows, start=1):
            if len(row) != len(self.costs):
                raise InputError(
                    f"row {number} has {len(row)} coefficients for {len(self.costs)} variables"
                )

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the variables: x1, x2 and so on."""
        return tuple(f"x{j}" for j in range(1, len(self.costs) + 1))

    @property
    def complemented(self) -> tuple[bool, ...]:
        """Which variables the programs replace by 1 - x (Bezaut 1975, II.C)."""
        return tuple(cost < 0 for cost in self.costs)

    def value(self, point: Sequence[int]) -> Number:
        """The objective at a 0-1 point."""
        return _sum_where(self.costs, point)

    def admits(self, point: Sequence[int]) -> bool:
        """Whether a 0-1 point satisfies every row."""
        return all(_sum_where(row, point) >= d for row, d in zip(self.rows, self.rhs, strict=True))

    def to_problem(self, name: str = "") -> Problem:
        """The same problem in general form."""
        constraints = (
            Constraint(
                f"r{i}",
                tuple(j for j, a in enumerate(row) if a),
                tuple(a for a in row if a),
                lower=d,
            )
            for i, (row, d) in enumerate(zip(self.rows, self.rhs, strict=True), start=1)
        )
        return Problem(tuple(map(Variable, self.names, self.costs)), tuple(constraints), name=name)


def _sum_where(coefficients: Sequence[Number], point: Sequence[int]) -> Number:
    return simplest(sum(a for a, x in zip(coefficients, point, strict=True) if x))
