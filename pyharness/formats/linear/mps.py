"""MPS files, fixed and free."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from pyharness.formats.linear.draft import Draft
from pyharness.formats.linear.mps_bounds import Bounds
from pyharness.formats.linear.mps_lines import malformed, mps_lines, with_whole_names
from pyharness.formats.linear.totals import plus
from pyharness.formats.linear.writers import has_negated_costs, writer_of
from pyharness.formats.literals import check_attainable, limit, literal
from pyharness.formats.text import Text, quoted
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, Value

_SENSE = re.compile(r"(MAX|MIN)(?:IMI[SZ]E|IMUM)?")
_SIGNS = {"L": "<=", "G": ">=", "E": "="}


def parse_mps(text: Text) -> Draft:
    """Read free MPS or, failing that, a layout in which names may hold blanks."""
    failures = []
    # SCIP and CBC leave blanks in the names of free MPS. In a typed file they are a slip.
    for layout in ["free", "fixed", *["blanks"] * (writer_of(text) in {"SCIP", "CBC"})]:
        try:
            return _Reader(text).read(layout)
        except InputError as error:
            failures.append(InputError(error.cause, text.source, error.line))
    # The layout that went furthest is the one that the author meant.
    raise max(failures, key=lambda error: error.line or 0)


@dataclass(slots=True)
class _MpsRow:
    kind: str
    columns: list[int] = field(default_factory=list)
    entries: list[Number] = field(default_factory=list)
    side: Value | None = None
    range: Value | None = None

    def limits(self) -> tuple[Value, Value]:
        side, width = self.side or 0, self.range
        if width is None:
            return -math.inf if self.kind == "L" else side, math.inf if self.kind == "G" else side
        if self.kind == "L" or (self.kind == "E" and width < 0):
            return plus(side, min(width, -width)), side
        return side, plus(side, max(width, -width))


class _Reader:
    def __init__(self, text: Text) -> None:
        self._text = text
        self._draft = Draft()
        self._bounds = Bounds(self._draft)
        self._line = 0
        self._settings: dict[str, str] = {}
        self._rows: dict[str, _MpsRow] = {}
        self._objective: _MpsRow | None = None
        self._column: str | None = None
        self._place = 0
        self._is_integer = False

    def read(self, layout: str) -> Draft:
        try:
            for line, section, fields in mps_lines(self._text, fixed=layout == "fixed"):
                self._line = line
                if layout == "blanks":
                    fields = with_whole_names(section, fields, self._rows, self._draft.places)
                if section == "COLUMNS" and len(fields) == 3 and fields[2][0] != "$":
                    self._add_column(fields)  # Most lines are of this kind, so they skip `_add`.
                else:
                    self._add(section, fields)
        except InputError as error:
            raise InputError(error.cause, line=error.line or self._line) from None
        return self._finish()

    def _add(self, section: str, fields: list[str]) -> None:
        if "$" in "".join(fields):
            fields = self._without_comment(fields)
        if section == "COLUMNS" and len(fields) > 1:
            self._add_column(fields)
        elif section in {"OBJSENSE", "OBJNAME"}:
            self._add_setting(section, " ".join(fields))
        elif len(fields) < 2:
            found = quoted("".join(fields))
            raise InputError(f"{found} is neither a section nor a whole line of {section}")
        elif section == "ROWS":
            self._add_row(fields)
        elif section != "BOUNDS":
            self._add_sides(section, fields)
        elif set_name := self._bounds.add(fields, self._line):
            self._set_once("BOUNDS set", set_name)

    def _finish(self) -> Draft:
        draft = self._draft
        draft.maximise = self._settings.get("OBJSENSE") == "MAX"
        if negated := has_negated_costs(self._text):
            draft.warnings.append(
                ("PuLP 4 negates the costs of a maximum: they are turned back", 1)
            )
        self._bounds.finish()
        for name in list(self._rows):
            row = self._rows.pop(name)
            if row is self._objective:
                for column, cost in zip(row.columns, row.entries, strict=True):
                    draft.costs[column] = -cost if negated else cost
            elif row.kind != "N":
                draft.add_row(name, row.columns, row.entries, *row.limits())
        draft.drop_huge_bounds()
        return draft

    def _without_comment(self, fields: list[str]) -> list[str]:
        """From the third field on, a dollar sign starts a comment unless it starts a name."""
        for place, word in enumerate(fields[2:], start=2):
            if word[0] == "$" and word not in self._rows and word not in self._draft.places:
                return fields[:place]
        return fields

    def _add_setting(self, section: str, value: str) -> None:
        if section == "OBJSENSE":
            sense = _SENSE.fullmatch(value.upper())
            if not sense:
                raise InputError(f"OBJSENSE must be MAX or MIN, not {quoted(value)}")
            value = sense[1]
        elif self._rows:
            raise InputError("OBJNAME must come before ROWS")
        self._set_once(section, value)

    def _set_once(self, setting: str, value: str) -> None:
        """Keep a setting, and refuse a second value: solvers differ on which of two counts."""
        first = self._settings.setdefault(setting, value)
        if value != first:
            raise InputError(f"more than one {setting}: {quoted(first)} and {quoted(value)}")

    def _add_row(self, fields: list[str]) -> None:
        kind, name = fields[0].upper(), fields[1]
        if kind == "N" and len(fields) == 6:
            raise InputError("multiple objectives are not supported")
        if len(fields) != 2 or (kind != "N" and kind not in _SIGNS):
            raise malformed("a row type (N, L, G or E) and a name", fields, most=2)
        if name in self._rows:
            raise InputError(f"duplicate row name {quoted(name)}")
        self._rows[name] = row = _MpsRow(kind)
        if kind != "N":
            return
        if self._objective is None and self._settings.get("OBJNAME", name) == name:
            self._objective = row
        elif "OBJNAME" not in self._settings and not self._draft.warnings:
            first = next(name for name, row in self._rows.items() if row is self._objective)
            warning = f"only the first N row, {quoted(first)}, is the objective"
            self._draft.warnings.append((f"{warning}; the others are ignored", self._line))

    def _add_column(self, fields: list[str]) -> None:
        if fields[1] not in self._rows and "MARKER" in map(_unquoted, fields[1:3]):
            self._add_marker(fields)
            return
        if len(fields) not in {3, 5}:
            raise malformed("a column, then one or two pairs of a row and a value", fields, most=3)
        if fields[0] != self._column:
            self._start_column(fields[0])
        for k in (1,) if len(fields) == 3 else (1, 3):
            row = self._rows.get(fields[k]) or self._row(fields[k])
            if row.columns and row.columns[-1] == self._place:
                raise InputError(f"duplicate entry for row {quoted(fields[k])} in COLUMNS")
            row.columns.append(self._place)
            row.entries.append(literal(fields[k + 1]))

    def _add_marker(self, fields: list[str]) -> None:
        self._check_objective()
        kind, expected = _unquoted(fields[-1]), "INTEND" if self._is_integer else "INTORG"
        if kind.startswith("SOS"):
            raise InputError("special ordered sets (SOS) are not supported")
        if len(fields) != 3 or kind != expected:
            raise malformed(f"a name, 'MARKER' and '{expected}'", fields)
        self._is_integer, self._column = not self._is_integer, None

    def _start_column(self, name: str) -> None:
        self._check_objective()
        if name in self._draft.places:
            raise InputError(
                f"duplicate column name {quoted(name)}: the lines of a column must stay together"
            )
        self._column, self._place = name, self._draft.add_variable(name, integer=self._is_integer)

    def _check_objective(self) -> None:
        if self._objective is None and "OBJNAME" in self._settings:
            raise InputError(f"OBJNAME {quoted(self._settings['OBJNAME'])} is not an N row")

    def _add_sides(self, section: str, fields: list[str]) -> None:
        if len(fields) > 5:
            raise malformed(
                "a set name, then one or two pairs of a row and a value", fields, most=5
            )
        named = len(fields) % 2
        for name, row, word in self._pairs(fields[named:]):
            if (row.side if section == "RHS" else row.range) is not None:
                raise InputError(f"duplicate entry for row {quoted(name)} in {section}")
            if section == "RHS":
                self._set_side(row, word)
            elif row is self._objective:
                raise InputError("the objective cannot have a range")
            else:
                row.range = limit(word)
            if row.kind != "N" and isinstance(row.side, float) and row.range is not None:
                raise InputError(f"{quoted(name)} has both an infinite right-hand side and a range")
        if named:
            self._set_once(f"{section} set", fields[0])

    def _set_side(self, row: _MpsRow, word: str) -> None:
        row.side = literal(word) if row is self._objective else limit(word)
        if row.kind != "N":
            check_attainable(_SIGNS[row.kind], row.side)
        elif row is self._objective:
            self._draft.constant = -row.side
            if row.side and writer_of(self._text) == "GLPK":
                self._draft.constant = row.side
                warning = f"the objective's constant is {word}, as GLPK means it; others negate it"
                self._draft.warnings.append((warning, self._line))

    def _pairs(self, fields: list[str]) -> Iterator[tuple[str, _MpsRow, str]]:
        return ((fields[k], self._row(fields[k]), fields[k + 1]) for k in range(0, len(fields), 2))

    def _row(self, name: str) -> _MpsRow:
        if name not in self._rows:
            raise InputError(f"row {quoted(name)} is not defined in ROWS")
        return self._rows[name]


def _unquoted(word: str) -> str:
    return word.strip("'\"").upper()
