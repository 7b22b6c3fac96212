"""Hold a model to a record that was made under an earlier rule for rounded numbers.

Such a record has its rule's reading of the model as its input. If that is the model's to within the
rounding of its long numbers, the run is made again on that input. This is a guess that the model is
unchanged. It never excuses a change to a coefficient with four decimals or fewer, nor any change
to a deck, to a run with `as_written`, or since a record of today's rule. Nor does it excuse another
status or another optimum than the model has today, except that a fixed value may count as the
simple number that it stands for.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from pyharness.formats.linear.long_numbers import LEAST_CAP, SINGLE_NOISE, trusted_digits
from pyharness.formats.linear.totals import Total, is_amount
from pyharness.model.as_written import changed_parts, with_rows_as_written
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, decimal_text, exact
from pyharness.model.problem import Problem
from pyharness.model.reduction import Reduction, reduce_to_deck
from pyharness.model.written import as_meant, as_written, rounding_of
from pyharness.thesis.running import Run, is_of_a_deck, record_of, reduction_of, run_reduced
from pyharness.thesis.saved_run import (
    ROUNDING_RULE,
    Document,
    settings_of,
    stored_deck,
    stored_number,
)

REPLAYED = (
    "it passed by replay: the recorded input is the model's only to within an earlier rule for "
    "rounded numbers"
)

_UNCAPPED_RULE = 3
"""Today's rule without its cap. It also placed the allowance of a sum less exactly."""
_MOVES = 3
"""An earlier rule could move a number, and also move the side by that much and a little more."""


def as_recorded(run: Run, saved: Document) -> Run:
    """The run on the input of an earlier record, if that is its model's; or else itself."""
    settings, ours = record_of(run).settings, reduction_of(run)
    is_earlier = "version" in saved and _may_read_otherwise(
        saved.get("rounding_rule"), ours.problem
    )
    if not is_earlier or is_of_a_deck(run) or settings.as_written or settings != settings_of(saved):
        return run
    # A record differs anyway if one of its numbers is unreadable, or too far off for a double.
    with suppress(InputError, OverflowError):
        # An earlier rule also read a fixed value as its simple number.
        values = saved["variables"] or {}
        base = (
            x if j in ours.free or v.name not in values else stored_number(values[v.name])
            for j, (v, x) in enumerate(zip(ours.problem.variables, ours.base, strict=True))
        )
        offset = stored_number(saved["input"]["constant"])
        theirs = replace(ours, deck=stored_deck(saved), base=tuple(base), offset=offset)
        if theirs != ours and _is_within_rounding(theirs, ours.problem):
            replayed = run_reduced(theirs, settings, is_from_deck=False)
            return replayed if _has_the_same_answer(replayed, run) else run
    return run


def _may_read_otherwise(rule: object, problem: Problem) -> bool:
    """Whether that rule and today's can differ on the model."""
    if rule != _UNCAPPED_RULE:
        return rule != ROUNDING_RULE
    numbers = (n for _, written in changed_parts(problem) for n in written.long_numbers())
    return any(n.rounding >= LEAST_CAP or type(n.written) is Total for n in numbers)


def _has_the_same_answer(replayed: Run, run: Run) -> bool:
    """The status and the optimum must be today's, and the best point must be as good today."""
    recorded = reduction_of(replayed)
    today = _with_fixed_values_as_recorded(reduction_of(run), recorded.base)
    value = record_of(run).objective
    objective = None if value is None else today.objective(value)
    if (replayed.status, replayed.objective) != (run.status, objective):
        return False
    if (x := record_of(replayed).true_x) is None:
        return True
    then, now = (
        (reading.deck.admits(x), reading.objective(reading.deck.value(x)))
        for reading in (recorded, today)
    )
    return then == now


def _with_fixed_values_as_recorded(today: Reduction, recorded_base: Sequence[Number]) -> Reduction:
    """The first records count a variable fixed at 0.333333333333 as 1/3 in the objective."""
    offset = today.offset
    for v, ours, theirs in zip(today.problem.variables, today.base, recorded_base, strict=True):
        if _stands_for(v._written.lower if v._written and not v.integer else ours, theirs):
            offset += v.cost * (theirs - ours)
    return replace(today, offset=offset)


def _stands_for(number: Any, simple: Number) -> bool:
    """Whether a number of the file is the simple one, except for how a program wrote it.

    The recorded file may have had a decimal exactly, and so another optimum. A decimal must
    therefore agree to nine digits, which a float32 seldom does. No file can have had 1/3 exactly.
    """
    value, in_12_digits = as_written(number), exact(decimal_text(simple))
    if as_meant(number) != simple:
        return bool(value == in_12_digits)
    return in_12_digits != simple or math.isclose(value, simple)


def _is_within_rounding(recorded: Reduction, problem: Problem) -> bool:
    """Compare the objective, and then each constraint of the standard form."""
    written = reduce_to_deck(with_rows_as_written(problem))
    if [*map(len, _lines(recorded))] != [*map(len, _lines(written))]:
        return False

    def doubt(number: Any) -> float:
        return max(rounding_of(number), _widest_rounding(as_written(number), problem))

    fixed = [
        max(doubt(x), doubt(v._written.lower)) if v._written and not v.integer else doubt(x)
        for v, x in zip(problem.variables, written.base, strict=True)
    ]
    lines = zip(_lines(recorded), _lines(written), _sources(problem), strict=False)
    for theirs, ours, (terms, side) in lines:
        margins = {j: doubt(a) for j, a in terms}
        moves = ((abs(float(theirs[k] - ours[k])), j) for k, j in enumerate(written.free))
        if any(move > _MOVES * margins.get(j, 0) for move, j in moves):
            return False
        margin = doubt(side) + sum(
            margins[j] * max(1, abs(float(written.base[j]))) + abs(float(a)) * fixed[j]
            for j, a in terms
        )
        if sum(abs(float(a - b)) for a, b in zip(theirs, ours, strict=True)) > _MOVES * margin:
            return False
    return all(
        abs(float(a - b)) <= most
        for a, b, most in zip(recorded.base, written.base, fixed, strict=True)
    )


def _lines(reduction: Reduction) -> list[Sequence[Number]]:
    deck = reduction.deck
    rows = ((*row, d) for row, d in zip(deck.rows, deck.rhs, strict=True))
    return [(*deck.costs, reduction.offset), *rows]


def _sources(problem: Problem) -> Iterator[tuple[list[tuple[int, Any]], Any]]:
    """For each of the `_lines`, the terms and the side that it comes from, as they were written."""
    costs = (v._written.terms[0] if v._written else v.cost for v in problem.variables)
    yield (
        list(enumerate(costs)),
        problem._written.terms[0] if problem._written else problem.constant,
    )
    for row in problem.constraints:
        if (written := row._written) is None:
            terms, sides = zip(row.columns, row.coefficients, strict=True), (row.lower, row.upper)
        else:
            terms, sides = (
                zip(written.columns, written.terms, strict=True),
                (written.lower, written.upper),
            )
        listed = list(terms)
        yield from ((listed, side) for side in sides if not isinstance(side, float | None))
    yield [], 0  # The row that stands for bounds which leave a variable no value.


def _widest_rounding(number: Number, problem: Problem) -> float:
    """The furthest that an earlier rule moved such a number. It doubted more than today's does."""
    if is_amount(number):
        return 0.0
    size = abs(float(number))
    exponent = math.floor(math.log10(size))
    rounding = 10.0 ** (exponent + 1 - int(trusted_digits(exponent, problem._in_12_columns))) / 2
    if float(f"{size:.11g}") != size and size < 1e38 and np.float32(size).item() == size:
        return max(rounding, 2 * SINGLE_NOISE * size)
    if float(f"{size:.13g}") != size:  # It may be what a subtraction left, or noise around zero.
        return max(rounding, size if size < 1e-9 else min(2e-11, 1e-8 * size))
    return rounding
