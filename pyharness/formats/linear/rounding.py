"""The rule for rounded numbers: each row gets the benefit of the doubt about its long numbers.

Every point that meets a row as written still meets it afterwards. No point gains more than the
rounding of the side, plus that of each term at that point, so a variable at 0 adds nothing.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import repeat
from operator import add, sub
from typing import Any

import numpy as np

from pyharness.formats.linear.draft import Draft, Row
from pyharness.formats.linear.long_numbers import DOUBLE_NOISE, Array, Findings
from pyharness.model.numbers import exact
from pyharness.model.problem import Constraint, Problem, Variable
from pyharness.model.reduction import domain
from pyharness.model.written import LongNumber, Written, as_meant, as_written, moved, rounding_of

_LARGEST_ZERO_SIDE, _LARGEST_ZERO = 1e-9, 1e-12
"""No larger side, and no larger coefficient or bound, is taken for noise around zero."""
_USUAL_VALUE = 1000
"""How large a free variable is assumed to get where other terms cancel it; see `_spare`."""
_POWERS_OF_TEN = [10**power for power in range(320)]


def problem_with_allowance(
    draft: Draft, doubles: Array, found: Findings, name: str = ""
) -> Problem:
    """The problem to solve, given the `numbers` of a draft as doubles and what was found of them.

    Each part that has long numbers remembers them, so that an answer can be checked as written.
    """
    _find_noise_around_zero(draft, doubles, found)
    # A cost limits nothing, so it matters only if it stands for a simple number.
    of_costs = found.rounding[: len(draft.costs)]
    of_costs *= [j in found.meant for j in range(len(of_costs))]
    draft.numbers = _with_long_numbers(draft.numbers, doubles, found)
    columns = zip(draft.places, draft.costs, draft.lower, draft.upper, draft.integer, strict=True)
    variables = tuple(_variable(*column) for column in columns)
    rule = _RowRule(variables, draft.spans_of(doubles)[1:3])
    rows = tuple(rule.constraint(draft.row(i)) for i in range(len(draft.row_names)))
    constant = as_meant(draft.constant)
    written = (
        Written((draft.constant,), read_as=(constant,)) if _is_simple(draft.constant) else None
    )
    return Problem(variables, rows, draft.maximise, constant, name, _written=written)


def _find_noise_around_zero(draft: Draft, doubles: Array, found: Findings) -> None:
    """A long number that is mere noise beside its row, such as 0.1 + 0.2 - 0.3, stands for 0."""
    sizes, limits = abs(doubles), np.zeros(len(doubles))
    _, of_lower, of_upper, of_row_lower, of_row_upper, of_entries = draft.spans_of(limits)
    rows = np.repeat(np.arange(len(draft.row_names)), np.diff(draft.starts))
    noise = 4 * DOUBLE_NOISE * np.bincount(rows, draft.spans_of(sizes)[-1], len(draft.row_names))
    of_lower[:] = of_upper[:] = _LARGEST_ZERO
    of_row_lower[:] = of_row_upper[:] = np.minimum(noise, _LARGEST_ZERO_SIDE)
    of_entries[:] = np.minimum(noise, _LARGEST_ZERO)[rows]
    is_zero = (found.rounding > 0) & (sizes < limits)
    found.meant.update(dict.fromkeys(np.flatnonzero(is_zero).tolist(), 0))
    found.rounding[is_zero] = sizes[is_zero]


def _with_long_numbers(numbers: list[Any], doubles: Array, found: Findings) -> list[Any]:
    """The ends of each rounding are short decimals, on a grid of about a thousandth of it."""
    places = np.flatnonzero(found.rounding)
    values, roundings = doubles[places], found.rounding[places]
    decimals = np.maximum(2 - np.floor(np.log10(roundings)), 0)
    middles = np.rint(values * 10**decimals)
    # Where a value is not on the grid, one step less keeps both ends within its rounding.
    is_too_fine = abs(middles) > 2**52
    is_off = is_too_fine | (middles / 10**decimals != values)
    steps = list(map(int, (np.floor(roundings * 10**decimals + 1e-6) - is_off).tolist()))
    scales = list(map(_POWERS_OF_TEN.__getitem__, decimals.astype(int).tolist()))
    centres = list(map(int, middles.tolist()))
    for k in np.flatnonzero(is_too_fine).tolist():  # A double cannot place these on their grid.
        if places[k] not in found.meant:
            centres[k] = round(exact(numbers[places[k]]) * scales[k])
    long_numbers = map(
        LongNumber,
        map(numbers.__getitem__, places.tolist()),
        roundings.tolist(),
        map(found.meant.get, places.tolist()),
        map(sub, centres, steps),
        map(add, centres, steps),
        scales,
    )
    for place, number in zip(places.tolist(), long_numbers, strict=True):
        numbers[place] = number
    return numbers


def _is_simple(number: Any) -> bool:
    return type(number) is LongNumber and number.meant is not None


def _variable(name: str, cost: Any, lower: Any, upper: Any, integer: bool) -> Variable:
    """A cost is read as what it stands for, and a bound only ever moves outwards."""
    if LongNumber not in (type(cost), type(lower), type(upper)):
        return Variable(name, cost, lower, upper, integer)
    cost = cost if _is_simple(cost) else exact(cost)
    low, high = as_written(lower), as_written(upper)
    if not integer and 0 <= low - high <= rounding_of(lower) + rounding_of(upper):
        high = low  # A fixed value stays as it is, and its rows get its rounding.
    else:
        # A continuous variable is held to its bounds only within a tolerance, far above a rounding.
        lower, upper = (b if integer or _is_simple(b) else as_written(b) for b in (lower, upper))
        low, high = moved(lower, -1), moved(upper, 1)
    read = Variable(name, as_meant(cost), low, high, integer)
    written = Written((cost,), lower, upper, read_as=(read.cost, read.lower, read.upper))
    return replace(read, _written=written) if any(written.long_numbers()) else read


class _RowRule:
    """The rule for rows, with what it needs to know of the variables."""

    def __init__(self, variables: Sequence[Variable], bounds: Sequence[Array]) -> None:
        self._variables = variables
        lower, upper = bounds
        signs = np.select([lower > -_LARGEST_ZERO, upper < _LARGEST_ZERO], [1, -1], 0)
        self._signs = signs.tolist()
        """1 for a variable that is never negative, -1 for one that is never positive, or else 0."""
        self._fixed = {
            j: max(map(rounding_of, (v._written.lower, v._written.upper)))
            for j, v in enumerate(variables)
            if v._written and not v.integer and v.lower is not None and v.lower == v.upper
        }
        """The rounding of each continuous variable that is fixed at a long number."""
        self._is_continuous = [
            not v.integer and (v.lower is None or v.lower != v.upper) for v in variables
        ]
        self._reach = cache(lambda column: _greatest_size(variables[column]))

    def constraint(self, row: Row) -> Constraint:
        """A row with its allowance. If each side needs its own coefficients, it has two halves."""
        written = Written(tuple(row.coefficients), row.lower, row.upper, tuple(row.columns))
        long_numbers = list(written.long_numbers())
        doubt = self._rounding_of_fixed_terms(row)
        if not (long_numbers or doubt):
            return row.constraint()
        is_simple = [number.meant is not None for number in long_numbers]
        if not any(is_simple) and all(self._is_continuous[j] for j in row.columns):
            return row.with_each(as_written).constraint()  # Its tolerance is far above a rounding.
        row = self._without_noise_of_continuous_variables(row) if any(is_simple) else row
        if all(is_simple) and not doubt and self._loses_no_solution_as_meant(row):
            return _remembering(row.with_each(as_meant), written)
        halves = self._loosened(row, doubt)
        written = written._replace(spare=self._spare(row), of_fixed=float(doubt))
        if len(halves) == 1:
            return _remembering(halves[0], written)
        written = written._replace(halves=tuple(half.constraint() for half in halves))
        return _remembering(row.with_each(as_meant if all(is_simple) else as_written), written)

    def _loosened(self, row: Row, doubt: Any) -> list[Row]:
        """Each side, with every number moved in its favour."""
        signs = list(map(self._signs.__getitem__, row.columns))
        lower, upper = moved(row.lower, -1) - doubt, moved(row.upper, 1) + doubt
        halves = []
        if lower != -math.inf:
            larger = list(map(moved, row.coefficients, signs))
            halves.append(Row(row.name, row.columns, larger, lower, math.inf))
        if upper != math.inf or not halves:
            smaller = list(map(moved, row.coefficients, [-sign for sign in signs]))
            halves.append(Row(row.name, row.columns, smaller, -math.inf, upper))
        if halves[0].coefficients == halves[-1].coefficients:
            return [halves[0]._replace(upper=upper)]
        return halves

    def _spare(self, row: Row) -> float:
        """No direction favours both signs of a variable, so estimate how far such terms are off."""
        spare = 0.0
        side = max(
            (abs(float(b)) for b in (row.lower, row.upper) if type(b) is not float), default=0
        )
        for a, j in zip(row.coefficients, row.columns, strict=True):
            if not self._signs[j] and rounding_of(a):
                reach = min(self._reach(j), side / abs(float(a)) + _USUAL_VALUE)
                spare += a.rounding * reach
        return spare

    def _rounding_of_fixed_terms(self, row: Row) -> Any:
        terms = zip(row.coefficients, map(self._fixed.get, row.columns, repeat(0)), strict=True)
        total = (
            sum(abs(float(a)) * rounding for a, rounding in terms if rounding) if self._fixed else 0
        )
        # The factor makes the six digits round up.
        return Fraction(f"{total * 1.00001:.6g}") if total else 0

    def _loses_no_solution_as_meant(self, row: Row) -> bool:
        """An integer point that misses the simple numbers misses them by at least one step.

        The step is one over their common denominator. If all the rounding together is less than
        that, such a point misses the row as written too.
        """
        if not all(self._variables[j].integer for j in row.columns):
            return False
        terms = zip(map(rounding_of, row.coefficients), row.columns, strict=True)
        drift = max(rounding_of(row.lower), rounding_of(row.upper))
        drift += sum(rounding * self._reach(j) for rounding, j in terms if rounding)
        numbers = (n for n in (*row.coefficients, row.lower, row.upper) if type(n) is not float)
        return not drift or math.lcm(*{as_meant(n).denominator for n in numbers}) < 1 / drift

    def _without_noise_of_continuous_variables(self, row: Row) -> Row:
        """The simplex cannot work with such a coefficient, so it is dropped from its row."""
        coefficients = [
            0 if _is_simple(a) and a.meant == 0 and self._is_continuous[j] else a
            for a, j in zip(row.coefficients, row.columns, strict=True)
        ]
        return row._replace(coefficients=coefficients)


def _greatest_size(variable: Variable) -> float:
    return max(math.inf if bound is None else abs(float(bound)) for bound in domain(variable))


def _remembering(row: Row, written: Written) -> Constraint:
    read = row.constraint()
    read_as = (read.columns, read.coefficients, read.lower, read.upper)
    # Set directly, since making the constraint again would go through all its numbers again.
    object.__setattr__(read, "_written", written._replace(read_as=read_as))
    return read
