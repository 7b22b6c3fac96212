"""Compare two runs row by row."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from numbers import Real
from typing import Any

from pyharness.model.numbers import decimal_text
from pyharness.model.run import RunRecord, RunSettings

_ROW_FIELDS = ("iteration", "parent", "x", "value", "solution")


@dataclass(frozen=True, slots=True)
class Difference:
    """The first place where an implementation leaves the one that it is held against."""

    check: str
    """Who is compared with whom, in which mode."""
    row: int | None
    field: str
    expected: str
    found: str

    def __str__(self) -> str:
        place = self.field if self.row is None else f"row {self.row}, {self.field}"
        return f"{self.check}: {place}\n  expected: {self.expected}\n  found:    {self.found}"


def mode_name(settings: RunSettings) -> str:
    """Such as `balas, corrected`."""
    return f"{settings.program}, {'corrected' if settings.corrected else 'as it ran'}"


def as_document(record: RunRecord) -> dict[str, Any]:
    """A run with the fields of the JSON of `run`, and its tables."""
    rows = [row._asdict() for row in record.rows]
    ending = {"status": record.status, "objective": record.objective, "x": record.x}
    return ending | {"rows": rows, "tables": record.tables}


def first_row_difference(
    check: str, expected: Mapping[str, Any], found: Mapping[str, Any]
) -> Difference | None:
    """The fields that `run` promises must be there; further ones are compared if they are."""
    pairs = zip_longest(expected["rows"], found["rows"])
    for number, (ours, theirs) in enumerate(pairs, start=1):
        if ours is None or theirs is None:
            return Difference(check, number, "its presence", _row_text(ours), _row_text(theirs))
        for field in ours:
            compared = field in _ROW_FIELDS or (field in theirs and ours[field] is not None)
            if compared and not _same(ours[field], theirs.get(field)):
                return Difference(check, number, field, _row_text(ours), _row_text(theirs))
    for field in ("status", "objective", "x", *(["tables"] if "tables" in found else [])):
        if not _same(expected[field], found.get(field)):
            return Difference(check, None, field, _text(expected[field]), _text(found.get(field)))
    return None


def _same(ours: Any, theirs: Any) -> bool:
    """Exactly, except that a float may carry the rounding of binary arithmetic."""
    if isinstance(ours, tuple):
        is_list = isinstance(theirs, Sequence) or hasattr(theirs, "tolist")
        return is_list and len(ours) == len(theirs) and all(map(_same, ours, theirs))
    if isinstance(theirs, float) and isinstance(ours, Real):
        return abs(float(ours) - theirs) <= 1e-9 + 1e-14 * abs(theirs)
    return bool(ours == theirs)


def _row_text(row: Mapping[str, Any] | None) -> str:
    if row is None:
        return "no such row"
    return "  ".join(f"{name} {_text(cell)}" for name, cell in row.items() if cell is not None)


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"({','.join(map(_text, value))})"
    return decimal_text(value) if hasattr(value, "denominator") else str(value)
