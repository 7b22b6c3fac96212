"""MPS files, fixed and free: a check of each line, so that HiGHS is left nothing to guess."""

import re
from collections.abc import Iterator

from pyharness.formats.literals import check_attainable, limit, literal
from pyharness.formats.mps_bounds import Bounds
from pyharness.formats.mps_lines import MpsLine, malformed, mps_lines
from pyharness.formats.stand_ins import StandIns, read_with_highs
from pyharness.formats.text import Text, quoted
from pyharness.model.errors import InputError
from pyharness.model.problem import Problem

_OBJECTIVE = "objective"
_FREE_ROW = ""
_SENSE = re.compile(r"(MAX|MIN)(?:IMI[SZ]E|IMUM)?")
_SIGNS = {"L": "<=", "G": ">=", "E": "="}


def parse_mps(text: Text) -> Problem:
    """Read free MPS or, failing that, fixed MPS, whose names may hold blanks."""
    try:
        copy = _checked_copy(text, fixed=False)
    except InputError as as_free:
        try:
            copy = _checked_copy(text, fixed=True)
        except InputError as as_fixed:
            # The format that went further is the one that the author meant.
            raise max(as_free, as_fixed, key=lambda error: error.line or 0) from None
    with text.at(None):
        problem = read_with_highs(copy.lines(), ".mps", copy.stand_ins)
    for doubt, line in copy.doubts.items():
        text.warn(doubt, line)
    return problem


def _checked_copy(text: Text, *, fixed: bool) -> "_Copy":
    copy = _Copy()
    for line in mps_lines(text, fixed=fixed):
        with text.at(line.number):
            copy.add(line)
    return copy


class _Copy:
    """The file in stand-ins, without what HiGHS would skip, overwrite or misread."""

    def __init__(self) -> None:
        self.stand_ins = StandIns()
        self.doubts: dict[str, int] = {}
        self._line = 0
        self._next_marker = "INTORG"
        self._sections: dict[str, list[str]] = {"ROWS": [], "COLUMNS": [], "RHS": [], "RANGES": []}
        self._settings: dict[str, str] = {}
        self._rows: dict[str, str] = {}
        self._signs: dict[str, str] = {}
        self._objective: str | None = None
        self._column: str | None = None
        self._given: dict[str, set[str]] = {"RHS": set(), "RANGES": set()}
        self._bounds = Bounds(self.stand_ins)

    def add(self, line: MpsLine) -> None:
        """Check one line of data and copy it."""
        self._line, section, fields = line.number, line.section, self._without_comment(line.fields)
        if section in {"OBJSENSE", "OBJNAME"}:
            self._add_setting(section, " ".join(fields))
        elif len(fields) < 2:
            found = quoted("".join(fields))
            raise InputError(f"{found} is neither a section nor a whole line of {section}")
        elif section == "ROWS":
            self._add_row(fields)
        elif section == "COLUMNS":
            self._add_column(fields)
        elif section == "BOUNDS":
            self._add_bound(fields)
        else:
            self._add_sides(section, fields)

    def lines(self) -> Iterator[str]:
        """The copy, as free MPS."""
        yield from ("NAME", "OBJSENSE", f" {self._settings.get('OBJSENSE', 'MIN')}")
        for section, lines in self._sections.items():
            yield section
            if section == "ROWS":
                yield f" N {_OBJECTIVE}"
            yield from lines
        yield "BOUNDS"
        yield from self._bounds.lines()
        yield "ENDATA"

    def _without_comment(self, fields: list[str]) -> list[str]:
        """From the third field on, a dollar sign starts a comment unless it starts a name."""
        for place, field in enumerate(fields[2:], start=2):
            if field[0] == "$" and field not in self._rows and field not in self.stand_ins.columns:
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
        self._settle(section, value)

    def _settle(self, setting: str, value: str) -> None:
        """Solvers differ on which of two senses, or of two sets of values, counts."""
        first = self._settings.setdefault(setting, value)
        if value != first:
            raise InputError(f"more than one {setting}: {quoted(first)} and {quoted(value)}")

    def _add_row(self, fields: list[str]) -> None:
        kind, name = fields[0].upper(), fields[1]
        if kind == "N" and len(fields) == 6:
            raise InputError("multiple objectives are not supported")
        if len(fields) != 2 or kind not in {"N", *_SIGNS}:
            raise malformed("a row type (N, L, G or E) and a name", fields)
        if name in self._rows:
            raise InputError(f"duplicate row name {quoted(name)}")
        if kind != "N":
            self._rows[name] = self.stand_ins.row(name)
            self._signs[self._rows[name]] = _SIGNS[kind]
            self._sections["ROWS"].append(f" {kind} {self._rows[name]}")
        elif self._objective is None and self._settings.get("OBJNAME", name) == name:
            self._objective = name
            self._rows[name] = _OBJECTIVE
        else:
            self._rows[name] = _FREE_ROW
            if "OBJNAME" not in self._settings:
                doubt = f"only the first N row, {quoted(str(self._objective))}, is the objective"
                self.doubts.setdefault(f"{doubt}; the others are ignored", self._line)

    def _add_column(self, fields: list[str]) -> None:
        copied = self._sections["COLUMNS"]
        if self._objective is None and "OBJNAME" in self._settings:
            raise InputError(f"OBJNAME {quoted(self._settings['OBJNAME'])} is not an N row")
        if any(_unquoted(word) == "MARKER" and word not in self._rows for word in fields[1:3]):
            self._add_marker(fields)
            return
        if len(fields) not in {3, 5}:
            raise malformed("a column, then one or two pairs of a row and a value", fields)
        if fields[0] != self._column:
            self._start_column(fields[0])
        column = self.stand_ins.column(fields[0])
        for row, word in self._pairs("COLUMNS", fields[1:]):
            value = literal(word)
            if row == _OBJECTIVE:
                copied.append(f" {column} {row} {self.stand_ins.number(value)}")
            elif row == _FREE_ROW:
                copied.append(f" {column} {_OBJECTIVE} 0")  # The column may have no other entry.
            else:
                copied.append(f" {column} {row} {self.stand_ins.coefficient(value)}")

    def _add_marker(self, fields: list[str]) -> None:
        kind = _unquoted(fields[-1])
        if kind.startswith("SOS"):
            raise InputError("special ordered sets (SOS) are not supported")
        if len(fields) != 3 or kind != self._next_marker:
            raise malformed(f"a name, 'MARKER' and '{self._next_marker}'", fields)
        self._sections["COLUMNS"].append(f" marker 'MARKER' '{kind}'")
        self._next_marker = "INTEND" if kind == "INTORG" else "INTORG"
        self._column = None

    def _start_column(self, name: str) -> None:
        if name in self.stand_ins.columns:
            raise InputError(
                f"duplicate column name {quoted(name)}: the lines of a column must stay together"
            )
        self._column = name
        self._given["COLUMNS"] = set()

    def _add_sides(self, section: str, fields: list[str]) -> None:
        if len(fields) > 5:
            raise malformed("a set name, then one or two pairs of a row and a value", fields)
        named = len(fields) % 2
        for row, word in self._pairs(section, fields[named:]):
            value = literal(word) if row == _OBJECTIVE else limit(word)
            if section == "RANGES" and row == _OBJECTIVE:
                raise InputError("the objective cannot have a range")
            if section == "RHS" and row in self._signs:
                check_attainable(self._signs[row], value)
            stand_in = self.stand_ins.number if section == "RHS" else self.stand_ins.range
            if row != _FREE_ROW:
                self._sections[section].append(f" set {row} {stand_in(value)}")
        if named:
            self._settle(f"{section} set", fields[0])

    def _pairs(self, section: str, fields: list[str]) -> Iterator[tuple[str, str]]:
        """The stand-in of each row on a line, and the text of its value."""
        for name, word in zip(fields[::2], fields[1::2], strict=True):
            if name not in self._rows:
                raise InputError(f"row {quoted(name)} is not defined in ROWS")
            if name in self._given[section]:
                raise InputError(f"duplicate entry for row {quoted(name)} in {section}")
            self._given[section].add(name)
            yield self._rows[name], word

    def _add_bound(self, fields: list[str]) -> None:
        if set_name := self._bounds.add(fields, self._line):
            self._settle("BOUNDS set", set_name)


def _unquoted(field: str) -> str:
    return field.strip("'\"").upper()
