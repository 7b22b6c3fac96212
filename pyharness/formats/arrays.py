"""A problem from the arrays of `scipy.optimize.milp`."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, exact, simplest
from pyharness.model.problem import Constraint, Problem, Variable

_ROUNDING = Fraction(1, 2**50)
"""The relative error that a few floating-point operations leave."""

_NO_BOUND = 1e20
"""As in SciPy."""

_SURE_DIGITS, _LARGEST_DENOMINATOR = 13, 10_000


def problem_from_arrays(c: Any, integrality: Any, bounds: Any, constraints: Any) -> Problem:
    """SciPy's defaults hold: variables are continuous, from 0 up."""
    costs = np.atleast_1d(_array("c", c))
    if costs.ndim != 1 or not costs.size:
        raise InputError("c must be a one-dimensional array with at least one element")
    kinds = _vector("integrality", 0 if integrality is None else integrality, len(costs))
    if not set(kinds) <= {0, 1}:
        raise InputError("integrality must be 0 or 1: semi-continuous variables are not supported")
    lower, upper = (_vector("bounds", side, len(costs)) for side in _sides(bounds))
    variables = (
        Variable(
            f"x{j}", _meant("c", cost), _bound(lower[j], -1), _bound(upper[j], 1), kinds[j] == 1
        )
        for j, cost in enumerate(costs.tolist())
    )
    rows = (row for block in _blocks(constraints) for row in _rows(block, len(costs)))
    return Problem(
        tuple(variables), tuple(_constraint(f"r{i}", *row) for i, row in enumerate(rows))
    )


def _sides(bounds: Any) -> tuple[Any, Any]:
    if hasattr(bounds, "lb"):
        return bounds.lb, bounds.ub
    try:
        sides = [0] if bounds is None else list(bounds)
        return sides[0], [*sides, math.inf][1]
    except (TypeError, IndexError):
        raise InputError("bounds must be a Bounds or a pair (lb, ub)") from None


def _blocks(constraints: Any) -> list[tuple[Any, ...]]:
    """Each as (A, lb, ub), from one constraint or several, as objects or as tuples."""
    if constraints is None:
        return []
    if hasattr(constraints, "lb") or _is_triple(constraints):
        constraints = [constraints]
    try:
        blocks = [(c.A, c.lb, c.ub) if hasattr(c, "lb") else tuple(c) for c in constraints]
    except (TypeError, AttributeError):
        blocks = [()]
    if not all(1 <= len(block) <= 3 for block in blocks):
        raise InputError("each constraint must be a LinearConstraint or a tuple (A, lb, ub)")
    return [block + (None, -math.inf, math.inf)[len(block) :] for block in blocks]


def _is_triple(candidate: Any) -> bool:
    """Three constraints are three items too, but their second and third are no vectors."""
    try:
        return len(candidate) == 3 and all(np.asarray(s, float).ndim <= 1 for s in candidate[1:])
    except (TypeError, ValueError):
        return False


def _rows(block: tuple[Any, ...], width: int) -> Iterator[tuple[dict[int, Any], Any, Any]]:
    matrix, lower, upper = block
    if hasattr(matrix, "tocoo"):
        entries = matrix.reshape((-1, matrix.shape[-1])).tocoo()
        shape, places, values = entries.shape, [entries.row, entries.col], _array("A", entries.data)
    else:
        dense = np.atleast_2d(_array("A", matrix))
        shape, places, values = dense.shape, [*dense.nonzero()], dense[dense.nonzero()]
    if len(shape) != 2 or shape[1] != width:
        raise InputError(f"A has the shape {shape}, but there are {width} variables")
    rows: list[dict[int, Any]] = [{} for _ in range(shape[0])]
    for i, j, value in zip(places[0].tolist(), places[1].tolist(), values.tolist(), strict=True):
        rows[i][j] = rows[i].get(j, 0) + value
    return zip(rows, _vector("lb", lower, len(rows)), _vector("ub", upper, len(rows)), strict=True)


def _constraint(name: str, row: dict[int, Any], lower: Any, upper: Any) -> Constraint:
    """Numbers that came out of a computation are met to within the rounding that it left."""
    meant = {j: _meant("A", value) for j, value in row.items()}
    noise = _ROUNDING * max((max(a, -a) for a in meant.values()), default=0)
    row = {j: a for j, a in meant.items() if _is_plain(a) or not -noise < a < noise}
    coefficients = tuple(row.values())
    least, most = _bound(lower, -1), _bound(upper, 1)
    numbers = (*coefficients, least or 0, most or 0)
    if all(map(_is_plain, numbers)):
        return Constraint(name, tuple(row), coefficients, least, most)
    slack = _ROUNDING * (len(row) + 1) * sum(max(a, -a) for a in numbers)
    least, most = (None if least is None else least - slack, None if most is None else most + slack)
    return Constraint(name, tuple(row), coefficients, least, most)


def _bound(value: Any, loose_sign: int) -> Number | None:
    return (
        None
        if isinstance(value, int | float) and loose_sign * value >= _NO_BOUND
        else _meant("a bound", value)
    )


def _meant(name: str, value: Any) -> Number:
    """The number that a float stands for: 0.1 + 0.2 is 3/10, and 1 / 3 is a third."""
    try:
        number = exact(int(value) if isinstance(value, bool) else value)
    except InputError as error:
        raise InputError(f"{name}: {error.cause}") from None
    if _is_plain(number):
        return number
    short, simple = exact(f"{float(number):.{_SURE_DIGITS}g}"), Fraction(number)
    for guess in (short, simple.limit_denominator(_LARGEST_DENOMINATOR)):
        if -_ROUNDING <= guess / simple - 1 <= _ROUNDING:
            return simplest(guess)
    return number


def _is_plain(number: Number) -> bool:
    return number.denominator <= _LARGEST_DENOMINATOR or abs(number.numerator) < 10**_SURE_DIGITS


def _array(name: str, values: Any) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} is not a rectangular array") from None
    if array.dtype.kind not in "biufO":
        raise InputError(f"{name} must hold real numbers")
    # A narrow float stands for its own shortest decimal, not for that of its widening.
    narrow = array.dtype.kind == "f" and array.dtype.itemsize < 8
    return array.astype(str).astype(float) if narrow else array


def _vector(name: str, values: Any, length: int) -> list[Any]:
    try:
        return list(np.broadcast_to(_array(name, values), (length,)).tolist())
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{name} must be a number or have {length} element(s)") from None
