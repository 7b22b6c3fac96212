"""HiGHS as a reader that cannot round.

HiGHS reads doubles, drops small ones, takes large ones for infinite, and takes some names for
keywords or numbers. So it is given a copy of the file in which each name and each number is
replaced by a harmless stand-in, and the originals are put back in the model that it builds.
"""

import math
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from pyharness.formats.text import quoted
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, Value, exact, simplest
from pyharness.model.problem import Constraint, Problem, Variable

if TYPE_CHECKING:
    from highspy import HighsLp

_NO_BOUND = 10**20
"""From this size on, solvers write a bound to say that there is none."""
_HUGE_COEFFICIENT = 10**10
"""Beside such a coefficient, a right-hand side of `_NO_BOUND` may well be meant."""
_RANGE_UNIT = 2**25
"""Over twice the count of numbers in the largest input, so that side + range splits again."""
_INFINITY = _RANGE_UNIT // 2 - 1


@dataclass(slots=True)
class StandIns:
    """The names and numbers of a file, and what HiGHS is shown in their place."""

    columns: dict[str, int] = field(default_factory=dict)
    rows: list[str] = field(default_factory=list)
    entries: int = 0
    _places: dict[tuple[int, int], int] = field(default_factory=lambda: {(0, 1): 0, (1, 1): 1})
    _originals: dict[float, Number] = field(default_factory=lambda: {0: 0, 1: 1, -1: -1})

    def column(self, name: str) -> str:
        """The stand-in for a variable, new or known."""
        return f"x{self.columns.setdefault(name, len(self.columns))}"

    def row(self, name: str) -> str:
        """The stand-in for the next constraint."""
        self.rows.append(name)
        return f"r{len(self.rows) - 1}"

    def number(self, value: Value) -> int:
        """A whole number of the same sign. 0 and 1, which HiGHS also supplies, stay themselves."""
        if isinstance(value, float):
            return _INFINITY if value > 0 else -_INFINITY
        numerator = value.numerator
        # A pair of integers hashes many times faster than a fraction.
        place = self._places.setdefault((abs(numerator), value.denominator), len(self._places))
        stand_in = -place if numerator < 0 else place
        self._originals[stand_in] = value
        return stand_in

    def coefficient(self, value: Number) -> int:
        """The stand-in for an entry of the matrix, which is counted so that none can go missing."""
        self.entries += bool(value)
        return self.number(value)

    def range(self, value: Value) -> int:
        """The stand-in for a range, which HiGHS adds to a right-hand side."""
        return self.number(value) * _RANGE_UNIT

    def original(self, stand_in: float) -> Number:
        """The finite number behind one in HiGHS's model, which may have changed its sign."""
        if stand_in in self._originals:
            return simplest(self._originals[stand_in])
        return -self.original(-stand_in)

    def original_side(self, stand_in: float) -> Value:
        """The bound behind one in HiGHS's model. Only an infinite one is a float."""
        if math.isinf(stand_in) or abs(stand_in) == _INFINITY:
            return stand_in * math.inf
        if ranges := round(stand_in / _RANGE_UNIT):
            return self.original_side(stand_in - ranges * _RANGE_UNIT) + self.original_side(ranges)
        return self.original(stand_in)


def read_with_highs(lines: Iterable[str], suffix: str, stand_ins: StandIns) -> Problem:
    """The problem behind the lines of a file that is written in stand-ins."""
    from highspy import ObjSense

    if not stand_ins.columns:
        raise InputError("the problem has no variables")
    model = _load(lines, suffix)
    counts = (model.num_col_, model.num_row_, len(model.a_matrix_.value_))
    if counts != (len(stand_ins.columns), len(stand_ins.rows), stand_ins.entries):
        raise InputError("HiGHS did not read every variable, row and coefficient")
    return Problem(
        tuple(_variables(model, stand_ins)),
        tuple(_constraints(model, stand_ins)),
        maximise=model.sense_ == ObjSense.kMaximize,
        constant=stand_ins.original(model.offset_),
    )


def _load(lines: Iterable[str], suffix: str) -> "HighsLp":
    from highspy import Highs, HighsStatus

    highs = Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    try:
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, f"problem{suffix}")
            copy.write_text("\n".join(lines) + "\n", encoding="ascii")
            status = highs.readModel(str(copy))
    except OSError as error:
        raise InputError(f"no temporary copy can be made for HiGHS: {error.strerror}") from None
    # HiGHS warns of crossed bounds, which mean nothing between stand-ins.
    if status == HighsStatus.kError:
        raise InputError("HiGHS cannot read the file")
    return highs.getLp()


def _variables(model: "HighsLp", stand_ins: StandIns) -> Iterator[Variable]:
    from highspy import HighsVarType

    kinds = model.integrality_ or [HighsVarType.kContinuous] * model.num_col_
    columns = (stand_ins.columns, model.col_cost_, model.col_lower_, model.col_upper_, kinds)
    for name, cost, lower, upper, kind in zip(*columns, strict=True):
        bounds = _sides(
            name, stand_ins.original_side(lower), stand_ins.original_side(upper), _NO_BOUND
        )
        yield Variable(name, stand_ins.original(cost), *bounds, kind == HighsVarType.kInteger)


def _constraints(model: "HighsLp", stand_ins: StandIns) -> Iterator[Constraint]:
    rows = (stand_ins.rows, _terms_by_row(model, stand_ins), model.row_lower_, model.row_upper_)
    for name, terms, lower, upper in zip(*rows, strict=True):
        is_huge = any(abs(a.numerator) >= _HUGE_COEFFICIENT * a.denominator for a in terms.values())
        no_bound = math.inf if is_huge else _NO_BOUND
        sides = _sides(
            name, stand_ins.original_side(lower), stand_ins.original_side(upper), no_bound
        )
        yield Constraint(name, tuple(terms), tuple(terms.values()), *sides)


def _terms_by_row(model: "HighsLp", stand_ins: StandIns) -> list[dict[int, Number]]:
    matrix = model.a_matrix_
    rows, values = matrix.index_, matrix.value_
    terms: list[dict[int, Number]] = [{} for _ in stand_ins.rows]
    for column, (start, end) in enumerate(pairwise(matrix.start_)):
        for k in range(start, end):
            terms[rows[k]][column] = stand_ins.original(values[k])
    return terms


def _sides(
    name: str, lower: Value, upper: Value, no_bound: Value
) -> tuple[Number | None, Number | None]:
    if not (lower < math.inf and upper > -math.inf):
        raise InputError(f"{quoted(name)} has both an infinite right-hand side and a range")
    return (
        None if lower <= -no_bound else exact(lower),
        None if upper >= no_bound else exact(upper),
    )
