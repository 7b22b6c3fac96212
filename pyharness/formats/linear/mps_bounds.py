"""The BOUNDS section of an MPS file."""

import math

from pyharness.formats.linear.draft import Draft, unused_warning
from pyharness.formats.linear.mps_lines import malformed
from pyharness.formats.literals import check_attainable, is_number, limit
from pyharness.formats.text import quoted
from pyharness.model.errors import InputError
from pyharness.model.numbers import Value

_WITH_VALUE = {"LO": [">="], "UP": ["<="], "LI": [">="], "UI": ["<="], "FX": [">=", "<="]}
_WITHOUT_VALUE: dict[str, dict[str, Value]] = {
    "MI": {">=": -math.inf},
    "PL": {"<=": math.inf},
    "FR": {">=": -math.inf, "<=": math.inf},
    "BV": {">=": 0, "<=": 1},
}


class Bounds:
    """Sets the bounds of a draft, and keeps the line that gave each."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._values = {">=": draft.lower, "<=": draft.upper}
        self._lines: dict[str, dict[int, int]] = {">=": {}, "<=": {}}
        self._unused: dict[str, int] = {}
        self._set_name: str | None = None

    def add(self, fields: list[str], line: int) -> str | None:
        """Check and keep one line. Return the name of its set, if it has one."""
        kind, rest = fields[0].upper(), fields[1:]
        if kind in _WITH_VALUE and len(rest) in {2, 3}:
            names, bounds = rest[:-1], dict.fromkeys(_WITH_VALUE[kind], limit(rest[-1]))
        elif kind in _WITHOUT_VALUE and len(rest) <= 3:
            names, bounds = self._without_needless_value(rest), _WITHOUT_VALUE[kind]
        elif kind in {"SC", "SI"}:
            raise InputError(f"semi-continuous variables are not supported (bound type {kind})")
        else:
            raise malformed("a bound type, a set name, a column and a value", fields, most=4)
        column = self._draft.places.get(names[-1])
        if column is None:
            if names == [self._set_name]:
                raise malformed("a bound type, a set name, a column and a value", fields)
            column, self._unused[names[-1]] = self._draft.add_variable(names[-1]), line
        for sign, value in bounds.items():
            self._set(names[-1], column, sign, value, line)
        self._draft.integer[column] |= kind in {"LI", "UI", "BV"}
        self._set_name = names[0] if len(names) == 2 else None
        return self._set_name

    def finish(self) -> None:
        """A column between integer markers is 0-1 if it has no bound at all."""
        draft, lower, upper = self._draft, self._lines[">="], self._lines["<="]
        for name, column in draft.places.items():
            if column in lower:
                continue
            if column not in upper and draft.integer[column]:
                draft.upper[column] = 1
            elif draft.upper[column] < 0:
                raise InputError(
                    f"{quoted(name)} has a negative upper bound and no lower bound, "
                    "which solvers read differently: add an MI or LO line",
                    line=upper[column],
                )
        draft.warnings += unused_warning(self._unused)

    def _without_needless_value(self, fields: list[str]) -> list[str]:
        """Writers may put a number after a bound type that needs none."""
        first, last, columns = fields[0], fields[-1], self._draft.places
        if len(fields) == 3 or (
            len(fields) == 2 and last not in columns and first != self._set_name and is_number(last)
        ):
            limit(last)
            return fields[:-1]
        return fields

    def _set(self, name: str, column: int, sign: str, value: Value, line: int) -> None:
        check_attainable(sign, value)
        values, lines = self._values[sign], self._lines[sign]
        if column in lines and values[column] != value:
            side = "lower" if sign == ">=" else "upper"
            raise InputError(f"{quoted(name)} has another {side} bound on line {lines[column]}")
        values[column] = value
        lines.setdefault(column, line)
