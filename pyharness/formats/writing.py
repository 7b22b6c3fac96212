"""A problem as the text of a file that reads back the same."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from pyharness.formats.decks.deck import deck_text
from pyharness.formats.linear.long_numbers import AMOUNT_SCALE
from pyharness.model.numbers import Number, decimal_text, scaled_to_whole
from pyharness.model.problem import Constraint, Problem
from pyharness.model.reduction import reduce_to_deck


def problem_file(problem: Problem) -> tuple[str, str]:
    """The extension and the text: a deck if the problem is in the standard form, otherwise LP."""
    problem = replace(problem, constraints=tuple(map(_without_long_numbers, problem.constraints)))
    standard = (
        not (problem.maximise or problem.constant)
        and all((v.lower, v.upper, v.integer) == (0, 1, True) for v in problem.variables)
        and all(row.upper is None for row in problem.constraints)
    )
    if standard:
        return ".deck", deck_text(reduce_to_deck(problem).deck)
    return ".lp", "".join(f"{line}\n" for line in _lp_lines(problem))


def _without_long_numbers(row: Constraint) -> Constraint:
    """A row with thirds or long decimals is scaled to whole numbers, which are read as written."""
    sides = (row.lower, row.upper)
    _, scale = scaled_to_whole([*row.coefficients, *filter(None, sides)])
    if AMOUNT_SCALE % scale == 0:
        return row
    lower, upper = (side and side * scale for side in sides)
    coefficients = tuple(a * scale for a in row.coefficients)
    return Constraint(row.name, row.columns, coefficients, lower, upper)


def _lp_lines(problem: Problem) -> Iterator[str]:
    """Variables and rows are renamed, since LP files do not allow every name."""
    yield "Maximize" if problem.maximise else "Minimize"
    costs = enumerate(variable.cost for variable in problem.variables)
    yield f" objective: {_sum(costs)} {_signed(problem.constant)}"
    yield "Subject To"
    for i, row in enumerate(problem.constraints, start=1):
        left = _sum(zip(row.columns, row.coefficients, strict=True)) or "0 x1"
        if row.lower is not None:
            yield f" least{i}: {left} >= {decimal_text(row.lower)}"
        if row.upper is not None:
            yield f" most{i}: {left} <= {decimal_text(row.upper)}"
    yield "Bounds"
    for j, variable in enumerate(problem.variables, start=1):
        lower = "-inf" if variable.lower is None else decimal_text(variable.lower)
        upper = "+inf" if variable.upper is None else decimal_text(variable.upper)
        yield f" {lower} <= x{j} <= {upper}"
    yield "General"
    yield from (f" x{j}" for j, variable in enumerate(problem.variables, 1) if variable.integer)
    yield "End"


def _sum(terms: Iterable[tuple[int, Number]]) -> str:
    return " ".join(f"{_signed(a)} x{j + 1}" for j, a in terms)


def _signed(number: Number) -> str:
    return f"{'-' if number < 0 else '+'} {decimal_text(number).lstrip('-')}"
