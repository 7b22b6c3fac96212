"""A problem from the arrays of `scipy.optimize.milp`."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pyharness.formats.linear.draft import NO_BOUND, Draft, collector_paused
from pyharness.formats.linear.long_numbers import Array, examine
from pyharness.formats.linear.rounding import problem_with_allowance
from pyharness.model.errors import InputError
from pyharness.model.numbers import Value, exact
from pyharness.model.problem import Problem


class _Numbers(NamedTuple):
    """The contents of an array."""

    values: list[Any]
    doubles: Array
    is_float: Array
    """Which values are finite floats, and so may have been rounded."""
    is_float32: Array
    """Which were float32 values that are not exactly their shortest decimal."""


@collector_paused()
def problem_from_arrays(
    c: Any, integrality: Any, bounds: Any, constraints: Any, *, as_written: bool = False
) -> Problem:
    """Take the arguments of `milp`. As in SciPy, variables are by default continuous, from 0 up."""
    costs = np.atleast_1d(_array("c", c))
    if costs.ndim != 1 or not costs.size:
        raise InputError("c must be a one-dimensional array with at least one element")
    size = len(costs)
    kinds = _vector("integrality", 0 if integrality is None else integrality, size).tolist()
    if not set(kinds) <= {0, 1}:
        raise InputError("integrality must be 0 or 1: semi-continuous variables are not supported")
    draft = Draft({f"x{j}": j for j in range(size)}, [kind == 1 for kind in kinds])
    lower, upper = (_vector("bounds", side, size) for side in _sides(bounds))
    blocks = [_add_rows(draft, *block) for block in _blocks(constraints)]
    arrays = [[costs], [lower], [upper], *([block[k] for block in blocks] for k in range(3))]
    columns = zip(("c", *["a bound"] * 4, "A"), (0, -1, 1, -1, 1, 0), arrays, strict=True)
    read = []
    for numbers, (name, loose, parts) in zip(draft.lists(), columns, strict=True):
        for part in parts:
            read.append(_checked(name, part, loose, as_written))
            numbers += read[-1].values
    read.append(_checked("the constant", np.zeros(1, int), 0, as_written))
    doubles, is_float, is_float32 = (np.concatenate([part[k] for part in read]) for k in (1, 2, 3))
    rows, sizes = draft.rows(), draft.row_sizes(doubles)
    found = examine(np.where(is_float, doubles, 0), rows, sizes, is_float32 & is_float)
    # A long float stays one for now: most are about to be moved, and converting them is slow.
    is_short = is_float & (found.rounding == 0)
    for numbers, marks in zip(draft.lists(), draft.spans_of(is_short), strict=True):
        for k in np.flatnonzero(marks).tolist():
            numbers[k] = _shortest(numbers[k])
    return (
        problem_with_allowance(draft, doubles, found) if found.rounding.any() else draft.problem()
    )


@lru_cache(maxsize=4096)
def _shortest(double: float) -> Value:
    """A float as its shortest decimal. A whole one such as 2.0**60 keeps all its digits."""
    return int(double) if double.is_integer() and abs(double) < NO_BOUND else exact(double)


def _checked(name: str, array: Array, loose: int, as_written: bool) -> _Numbers:
    """A bound that is huge in the direction `loose` (1 or -1) is no bound, as in SciPy."""
    is_float32 = np.zeros(len(array), bool)
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        shortest = array.astype(str).astype(float)
        if array.dtype.itemsize == 4 and not as_written:
            is_float32 = shortest != array
        array = np.where(is_float32, array, shortest)
    values = (array.astype(int) if array.dtype.kind == "b" else array).tolist()
    is_float = np.full(len(values), array.dtype.kind == "f" and array.dtype.itemsize <= 8)
    try:
        if array.dtype.kind == "O" or array.dtype.itemsize > 8:
            is_float = np.array([isinstance(value, float) for value in values], bool)
            values = [_from_object(value) for value in values]
            doubles = np.array([max(-1e300, min(value, 1e300)) for value in values], float)
            doubles[is_float] = array[is_float]
        else:
            doubles = array.astype(float)
        is_loose = (doubles >= NO_BOUND if loose > 0 else doubles <= -NO_BOUND) & bool(loose)
        is_odd = ~((abs(doubles) <= 1e300) & ((abs(doubles) >= 1e-300) | (doubles == 0)))
        for k in np.flatnonzero(is_float & (is_odd | as_written) & ~is_loose).tolist():
            values[k], is_float[k] = exact(values[k]), False
    except InputError as error:
        raise InputError(f"{name}: {error.cause}") from None
    for k in np.flatnonzero(is_loose).tolist():
        values[k] = doubles[k] = loose * math.inf
    return _Numbers(values, doubles, is_float & ~is_loose, is_float32)


def _from_object(value: Any) -> Value:
    if isinstance(value, float | np.floating) and (isinstance(value, float) or np.isinf(value)):
        return float(value)
    return exact(int(value) if isinstance(value, bool) else value)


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
    """Whether this is one (A, lb, ub), and not a list of three constraints."""
    try:
        return len(candidate) == 3 and all(np.asarray(s, float).ndim <= 1 for s in candidate[1:])
    except (TypeError, ValueError):
        return False


def _add_rows(draft: Draft, matrix: Any, lower: Any, upper: Any) -> tuple[Array, Array, Array]:
    """Add the rows' names and columns to the draft. Return their sides and their entries."""
    is_sparse = hasattr(matrix, "tocoo")
    if is_sparse:
        matrix = matrix.reshape((-1, matrix.shape[-1])).tocoo().tocsr()  # which sums duplicates
    else:
        matrix = np.atleast_2d(_array("A", matrix))
    if len(matrix.shape) != 2 or matrix.shape[1] != len(draft.places):
        cause = f"A has the shape {matrix.shape}, but there are {len(draft.places)} variables"
        raise InputError(cause)
    if is_sparse:
        ends, columns, entries = matrix.indptr[1:], matrix.indices, _array("A", matrix.data)
    else:
        rows, columns = matrix.nonzero()
        ends, entries = np.bincount(rows, minlength=len(matrix)).cumsum(), matrix[rows, columns]
    first = len(draft.row_names)
    draft.row_names += [f"r{first + i}" for i in range(len(ends))]
    draft.starts += (ends.astype(int) + len(draft.columns)).tolist()
    draft.columns += columns.tolist()
    return _vector("lb", lower, len(ends)), _vector("ub", upper, len(ends)), entries


def _array(name: str, values: Any) -> Array:
    if hasattr(values, "tocoo"):
        raise InputError(f"{name} must be a dense array")
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} is not a rectangular array") from None
    if array.dtype.kind not in "biufO":
        raise InputError(f"{name} must hold real numbers")
    return array


def _vector(name: str, values: Any, length: int) -> Array:
    array = _array(name, values)
    try:
        return np.broadcast_to(array, (length,))
    except ValueError:
        raise InputError(f"{name} must be a number or have {length} element(s)") from None
