"""Give each row the benefit of the rounding of its long numbers.

Every point that meets a row as written still meets it afterwards, and no point gains more than the
rounding of the side plus that of each coefficient times the size of its variable at that point.
"""

import math
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from pyharness.formats.models.draft import Draft
from pyharness.formats.models.long_numbers import DOUBLE_NOISE, Array, Findings
from pyharness.model.numbers import Number, exact, scaled_to_whole
from pyharness.model.problem import Constraint, Problem, Variable, Written
from pyharness.model.reduction import domain

_LARGEST_ZERO_SIDE, _LARGEST_ZERO_COEFFICIENT = 1e-9, 1e-12
_MOST_POINTS, _MOST_VALUES = 2**20, 2**10
"""The points of a row, and the values of one variable, that `_may_have_sum_within` tries."""
_USUAL_VALUE = 1000
"""How large a free variable is assumed to get where other terms cancel it; see `_spare`."""
_Part = TypeVar("_Part", Variable, Constraint, Problem)


class Rounding:
    """Makes a problem of a draft, given its `numbers` as doubles and the findings about them."""

    def __init__(self, draft: Draft, doubles: Array, found: Findings) -> None:
        self._draft, self._numbers, self._meant = draft, draft.numbers, found.meant
        self._sizes = abs(doubles)
        _, lower, upper, *self._sides, self._entries = draft.spans()
        self._is_continuous = ~np.array(draft.integer) & (doubles[lower] != doubles[upper])
        self._signs = np.select([doubles[lower] >= 0, doubles[upper] <= 0], [1, -1], 0).tolist()
        self._reaches = np.maximum(self._sizes[lower], self._sizes[upper])
        self._find_zeros(found.rounding)
        self._rounding = array("d", found.rounding.tobytes())  # Compact, and quick to index.
        self._variables: list[Variable] = []
        self.is_changed = np.zeros(len(doubles), bool)
        """Which of the numbers were not taken as written."""

    def problem(self, name: str = "") -> Problem:
        """The problem to solve. Each part that differs from the draft remembers how it was."""
        draft, last = self._draft, len(self._numbers) - 1
        self._variables = draft.variables()
        for column in {k % len(draft.costs) for k in self._meant if k < self._sides[0].start}:
            self._variables[column] = self._variable(column)
        rows = tuple(map(self._constraint, range(len(draft.row_names))))
        constant = self._meant.get(last, draft.constant)
        problem = Problem(tuple(self._variables), rows, draft.maximise, constant, name)
        return _remembering(problem, self._written([last], [[constant]]))

    def _find_zeros(self, rounding: Array) -> None:
        """A long number that is mere noise beside its row, such as 0.1 + 0.2 - 0.3, means 0."""
        rows, entries, sizes = self._draft.rows(), self._entries, self._sizes
        noise = 4 * DOUBLE_NOISE * np.bincount(rows[entries], sizes[entries], rows.max() + 1)
        limits = np.minimum(noise[rows], _LARGEST_ZERO_SIDE)
        limits[entries] = np.minimum(limits[entries], _LARGEST_ZERO_COEFFICIENT)
        is_zero = (rounding > 0) & (sizes < limits)
        self._meant.update(dict.fromkeys(np.flatnonzero(is_zero).tolist(), 0))
        rounding[is_zero] = sizes[is_zero]
        # The simplex cannot work with such a coefficient, so it goes from both sides of its row.
        rounding[entries][is_zero[entries] & self._is_continuous[self._draft.columns]] = 0

    def _variable(self, column: int) -> Variable:
        """A variable whose cost or bound stands for another number. A bound only moves outwards."""
        places = range(column, self._sides[0].start, len(self._signs))
        cost, lower, upper = (self._numbers[k] for k in places)
        name, integer = self._variables[column].name, self._draft.integer[column]
        if integer or lower != upper:
            lower = self._moved(places[1], -1 if places[1] in self._meant else 0)
            upper = self._moved(places[2], 1 if places[2] in self._meant else 0)
        cost = self._meant.get(places[0], cost)
        variable = Variable(name, cost, lower, upper, integer)
        return _remembering(variable, self._written(places, [[cost, lower, upper]]))

    def _constraint(self, row: int) -> Constraint:
        """A row with its allowance. If each side needs its own coefficients, it has two halves."""
        draft, (start, end) = self._draft, self._draft.starts[row : row + 2]
        columns = draft.columns[start:end]
        terms = range(self._entries.start + start, self._entries.start + end)
        places = [*terms, *(side.start + row for side in self._sides)]
        unexplained = any(self._rounding[k] and k not in self._meant for k in places)
        if self._meant.keys().isdisjoint(places) and (
            not unexplained or self._is_continuous[columns].all()
        ):
            return draft.constraint(row)
        meant = None if unexplained else [self._meant.get(k, self._numbers[k]) for k in places]
        if meant and self._loses_no_solution(columns, places, meant):
            forms, spare = [meant], 0.0
        else:
            forms, spare = self._loosened(columns, places), self._spare(columns, places)
        written = self._written(places, forms, columns, spare)
        parts = tuple(_remembering(draft.constraint(row, form), written) for form in forms)
        if written and len(parts) == 2:
            return _remembering(draft.constraint(row, meant), written._replace(halves=parts))
        return parts[0]

    def _loosened(self, columns: list[int], places: list[int]) -> list[list[Any]]:
        """Each side with every number moved in its favour, as the coefficients and both sides.

        No direction favours both signs of a variable, so its coefficient stays; see `_spare`.
        """
        terms = [(k, self._signs[j]) for k, j in zip(places, columns, strict=False)]
        lower, upper = self._moved(places[-2], -1), self._moved(places[-1], 1)
        forms = []
        if lower != -math.inf:
            forms.append([*(self._moved(k, sign) for k, sign in terms), lower, math.inf])
        if upper != math.inf:
            forms.append([*(self._moved(k, -sign) for k, sign in terms), -math.inf, upper])
        if len(forms) == 2 and forms[0][:-2] == forms[1][:-2]:
            return [[*forms[0][:-1], upper]]
        return forms or [[self._numbers[k] for k in places]]

    def _spare(self, columns: list[int], places: list[int]) -> float:
        """Estimate how far the terms that stay as written may be off in a solution."""
        sizes, spare = self._sizes, 0.0
        for k, j in zip(places, columns, strict=False):
            if self._rounding[k] and not self._signs[j]:
                side = np.nan_to_num(sizes[places[-2:]], posinf=0).max()
                spare += self._rounding[k] * min(self._reaches[j], side / sizes[k] + _USUAL_VALUE)
        return float(spare)

    def _moved(self, place: int, direction: int) -> Any:
        """The greatest (1) or the least (-1) value that a number may stand for."""
        number, step = self._numbers[place], direction * self._rounding[place]
        if not step:
            return number if self._rounding[place] else self._meant.get(place, number)
        if place in self._meant:
            meant = self._meant[place]
            return meant if (meant > exact(number)) == (step > 0) else number
        if type(number) is float:
            return Fraction(*(number + step).as_integer_ratio())
        (p, q), (r, s) = number.as_integer_ratio(), _decimal(step).as_integer_ratio()
        return Fraction(p * s + r * q, q * s)  # Much faster than adding two fractions.

    def _loses_no_solution(self, columns: list[int], places: list[int], meant: list[Any]) -> bool:
        """Whether no integer point misses the meant row so narrowly that it meets the written."""
        domains: list[Any] = [domain(self._variables[j]) for j in columns]
        if self._is_continuous[columns].any() or any(type(low) is Fraction for low, _ in domains):
            return False
        drift = max(self._rounding[k] for k in places[-2:])
        drift += sum(
            self._rounding[k] * (math.inf if None in ends else float(max(map(abs, ends))))
            for k, ends in zip(places, domains, strict=False)
            if self._rounding[k]
        )
        if drift == math.inf:
            return False
        sides = {sign: b for sign, b in ((-1, meant[-2]), (1, meant[-1])) if abs(b) != math.inf}
        whole, scale = scaled_to_whole([*map(exact, [*meant[:-2], *sides.values()])])
        if not (width := math.floor(Fraction(drift) * scale)):
            return True
        limits = zip(sides, whole[len(columns) :], strict=True)
        bands = [sorted((side + sign, side + sign * width)) for sign, side in limits]
        return not _may_have_sum_within(bands, whole, domains)

    def _written(
        self,
        places: Sequence[int],
        forms: list[list[Any]],
        columns: Sequence[int] = (),
        spare: float = 0.0,
    ) -> Written | None:
        """The numbers as written, or None if every form of them is the same."""
        written = [self._numbers[k] for k in places]
        changed = [
            k
            for form in forms
            for k, old, new in zip(places, written, form, strict=True)
            if (spare and self._rounding[k]) or (new is not old and _is_other_number(old, new))
        ]
        if not changed:
            return None
        self.is_changed[changed] = True
        k = next(filter(self._meant.__contains__, changed), changed[0])
        roundings = [self._rounding[k] for k in places] if spare else []
        return Written(written, columns, self._numbers[k], self._meant.get(k), spare, roundings)


def _remembering(part: _Part, written: Written | None) -> _Part:
    object.__setattr__(part, "_written", written)
    return part


def _is_other_number(written: Any, used: Any) -> bool:
    """A float that is used is an infinite side, where the finite one is in the other half."""
    return type(used) is not float and used.as_integer_ratio() != written.as_integer_ratio()


@lru_cache(maxsize=1024)
def _decimal(step: float) -> Number:
    return Fraction(f"{step:.6g}")


def _may_have_sum_within(
    bands: list[list[int]], coefficients: Sequence[int], domains: Sequence[Sequence[Any]]
) -> bool:
    """Whether a row has a value in one of these intervals. True if it has too many to try."""
    counts = [math.inf if None in ends else ends[1] - ends[0] + 1 for ends in domains]
    if max(counts, default=0) > _MOST_VALUES or math.prod(counts) > _MOST_POINTS:
        return True
    few, others = {0}, {0}  # The sums of two halves of the terms.
    for a, (low, high) in zip(coefficients, domains, strict=False):
        grown = {total + a * x for total in few for x in range(low, high + 1)}
        few, others = sorted((grown, others), key=len)
    ordered = sorted(others)
    return any(
        bisect_left(ordered, low - total) < bisect_right(ordered, high - total)
        for low, high in bands
        for total in few
    )
