"""Check an answer against the numbers as they were written, before the rule for rounded numbers.

A variable, a constraint or a problem that the rule changed remembers its numbers itself, so the
check still works on a problem that a user has put together from such parts.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from pyharness.model.feasibility import missed_by
from pyharness.model.numbers import Number, Value, decimal_text, exact_text
from pyharness.model.problem import Constraint, Problem
from pyharness.model.written import Written, as_written, rounding_of

WITHIN_ROUNDING = "counts only to within the rounding of its last trusted digit"
_OTHER_COSTS = "the objective is that of the costs as they are read, not as they are written"
_MOST_BREACHES = 10
_TINY = 1e-6
"""A smaller number is shown with an exponent."""

_Points = Sequence[Sequence[Value]]


class WrittenCheck(NamedTuple):
    """Whether an answer also holds for the numbers as written, and what to tell the user."""

    holds: bool
    notes: tuple[str, ...]


def check_as_written(problem: Problem, points: _Points) -> WrittenCheck:
    """The rule only adds solutions, so an answer holds unless it is such a one or costs differ."""
    changed = [*changed_parts(problem)]
    doubts = [_OTHER_COSTS] if points and _has_other_costs(problem) else []
    doubts += islice(_breaches(problem, points), _MOST_BREACHES) if changed else ()
    return WrittenCheck(not doubts, (*problem._notes, *_note_of_an_example(changed), *doubts))


def _note_of_an_example(changed: list[tuple[str, Written]]) -> list[str]:
    """Name one long number, if possible one that is read as another."""
    numbers = ((place, number) for place, written in changed for number in written.long_numbers())
    if (first := next(numbers, None)) is None:
        return []
    place, number = next((n for n in chain([first], numbers) if n[1].meant is not None), first)
    shown = decimal_text(as_written(number)) if abs(float(number)) > _TINY else repr(float(number))
    others = f"; {len(changed) - 1:,} more row(s) or column(s) have rounded numbers"
    return [f"{shown} in {place} {how_it_is_read(number.meant)}{others * (len(changed) > 1)}"]


def with_rows_halved(problem: Problem) -> Problem:
    """The problem with two rows for each one whose sides need different coefficients."""
    rows = [half for row in problem.constraints for half in _halves(row)]
    if len(rows) == len(problem.constraints):
        return problem
    return replace(problem, constraints=tuple(rows))


def _halves(row: Constraint) -> Sequence[Constraint]:
    if not (row._written and row._written.halves):
        return [row]
    return [h if h.name == row.name else replace(h, name=row.name) for h in row._written.halves]


def with_spare_allowance(problem: Problem) -> Problem:
    """The problem with sides that may be too wide, for solutions that `is_within_rounding` vets.

    The allowance of a variable that takes both signs is not linear, so no row can state it.
    """

    def widened(row: Constraint, written: Written | None) -> Constraint:
        if not (written and written.spare):
            return row
        spare = Fraction(f"{1.01 * written.spare:.2e}")
        lower = None if row.lower is None else row.lower - spare
        return replace(row, lower=lower, upper=None if row.upper is None else row.upper + spare)

    if not any(row._written and row._written.spare for row in problem.constraints):
        return with_rows_halved(problem)
    rows = (widened(half, row._written) for row in problem.constraints for half in _halves(row))
    return replace(problem, constraints=tuple(rows))


def is_within_rounding(problem: Problem, points: _Points) -> bool:
    """Whether each point exceeds the rows with spare allowance by at most its own rounding."""
    for written in (row._written for row in problem.constraints):
        if written and written.spare:
            row, terms = _row("", written), list(zip(written.terms, written.columns, strict=True))
            of_side = max(rounding_of(written.lower), rounding_of(written.upper)) + written.of_fixed
            for point in points:
                of_terms = sum(rounding_of(a) * abs(float(point[j])) for a, j in terms)
                if missed_by(row, point) > of_side + of_terms:
                    return False
    return True


def with_rows_as_written(problem: Problem) -> Problem:
    """The problem without any allowance in its constraints."""
    rows = (_row(row.name, row._written) if row._written else row for row in problem.constraints)
    return replace(problem, constraints=tuple(rows))


def how_it_is_read(meant: Number | None) -> str:
    """The end of a sentence about a long number, given what it stands for."""
    if meant is None:
        return WITHIN_ROUNDING
    return f"is read as {exact_text(meant)}"


def changed_parts(problem: Problem) -> Iterator[tuple[str, Written]]:
    """Each part to which the rule was applied, by its name in a message."""
    yield from ((f"row {r.name!r}", r._written) for r in problem.constraints if r._written)
    yield from ((f"column {v.name!r}", v._written) for v in problem.variables if v._written)
    if problem._written:
        yield "the objective", problem._written


def _has_other_costs(problem: Problem) -> bool:
    costs = ((v.cost, v._written.terms[0]) for v in problem.variables if v._written)
    return bool(problem._written) or any(cost != as_written(written) for cost, written in costs)


def _breaches(problem: Problem, points: _Points) -> Iterator[str]:
    """A note for each row or bound that a point breaks, naming the first such point."""
    limits = [(f"row {r.name!r}", r._written) for r in problem.constraints if r._written]
    for j, variable in enumerate(problem.variables):
        if written := variable._written:
            bounds = written._replace(terms=(1,), columns=(j,))
            limits.append((f"a bound of {variable.name!r}", bounds))
    table = np.array(points, float)
    for place, written in limits if points else ():
        suspects = _near_or_beyond(written, table)
        row = _row(place, written) if suspects else None
        for k in suspects:
            if row and (excess := missed_by(row, points[k])):
                who = "the solution" if len(points) == 1 else f"solution {k + 1}"
                yield f"{who} breaks {place} as written, by {float(excess):.6g}"
                break


def _near_or_beyond(written: Written, table: Any) -> list[int]:
    """The points that floating point does not show to be well inside a row."""
    coefficients = list(map(float, written.terms))
    lower, upper = float(written.lower), float(written.upper)
    with np.errstate(all="ignore"):
        terms = table[:, list(written.columns)] * coefficients
        sums, margins = terms.sum(axis=1), 1e-10 * abs(terms).sum(axis=1)
        is_inside = (lower < sums - margins) & (sums + margins < upper)
    return list(np.flatnonzero(~is_inside).tolist())


def _row(name: str, written: Written) -> Constraint:
    sides = as_written(written.lower), as_written(written.upper)
    return Constraint(name, written.columns, tuple(map(as_written, written.terms)), *sides)
