"""The BOUNDS section of an MPS file.

HiGHS ignores a line that sets a side for the second time, even a BV after an UP of 1. So each line
is reduced to one-sided bounds, and each side is copied once.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from pyharness.formats.literals import check_attainable, limit
from pyharness.formats.mps_lines import malformed
from pyharness.formats.stand_ins import StandIns
from pyharness.formats.text import quoted
from pyharness.model.errors import InputError
from pyharness.model.numbers import Value

_WITH_VALUE = {"LO": ["LO"], "UP": ["UP"], "LI": ["LI"], "UI": ["UI"], "FX": ["LO", "UP"]}
_WITHOUT_VALUE: dict[str, dict[str, Value]] = {
    "MI": {"LO": -math.inf},
    "PL": {"UP": math.inf},
    "FR": {"LO": -math.inf, "UP": math.inf},
    "BV": {"LI": 0, "UI": 1},
}
_SIDES = {"LO": "lower", "LI": "lower", "UP": "upper", "UI": "upper"}


class _Bound(NamedTuple):
    kind: str
    value: Value
    line: int


class Bounds:
    """The bounds given so far, by column and side."""

    def __init__(self, stand_ins: StandIns) -> None:
        self._stand_ins = stand_ins
        self._given: dict[tuple[str, str], _Bound] = {}

    def add(self, fields: list[str], line: int) -> str | None:
        """Check and keep one line. Return the name of its set, if it has one."""
        kind, rest = fields[0].upper(), fields[1:]
        if kind in {"SC", "SI"}:
            raise InputError(f"semi-continuous variables are not supported (bound type {kind})")
        if kind in _WITH_VALUE and len(rest) in {2, 3}:
            names, bounds = rest[:-1], dict.fromkeys(_WITH_VALUE[kind], limit(rest[-1]))
        elif kind in _WITHOUT_VALUE and len(rest) <= 3:
            names, bounds = self._without_idle_value(rest), _WITHOUT_VALUE[kind]
        else:
            raise malformed("a bound type, a set name, a column and a value", fields)
        if names[-1] not in self._stand_ins.columns:
            raise InputError(f"column {quoted(names[-1])} is not defined in COLUMNS")
        for one_sided, value in bounds.items():
            self._set(names[-1], _Bound(one_sided, value, line))
        return names[0] if len(names) == 2 else None

    def lines(self) -> Iterator[str]:
        """The section in stand-ins."""
        for (name, side), (kind, value, line) in sorted(self._given.items()):
            if side == "upper" and value < 0 and (name, "lower") not in self._given:
                raise InputError(
                    f"{quoted(name)} has a negative upper bound and no lower bound, "
                    "which solvers read differently: add an MI or LO line",
                    line=line,
                )
            yield f" {kind} set {self._stand_ins.column(name)} {self._stand_ins.number(value)}"

    def _without_idle_value(self, fields: list[str]) -> list[str]:
        """Writers may put a number after a bound type that needs none."""
        columns = self._stand_ins.columns
        if len(fields) == 3 or (fields[0] in columns and fields[-1] not in columns):
            limit(fields[-1])
            return fields[:-1]
        return fields

    def _set(self, name: str, bound: _Bound) -> None:
        side = _SIDES[bound.kind]
        check_attainable(">=" if side == "lower" else "<=", bound.value)
        first = self._given.setdefault((name, side), bound)
        if bound.value != first.value:
            raise InputError(f"{quoted(name)} has another {side} bound on line {first.line}")
        if bound.kind in {"LI", "UI"}:
            self._given[name, side] = bound
