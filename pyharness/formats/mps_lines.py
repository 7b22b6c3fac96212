"""The lines of an MPS file, each with its section and cut into fields."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from pyharness.formats.text import Text, quoted
from pyharness.model.errors import InputError

_QUADRATIC = "quadratic terms"
_UNSUPPORTED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "HESSIAN"), _QUADRATIC),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets (SOS)"),
    **dict.fromkeys(("LAZYCONS", "DELAYEDROWS"), "lazy constraints"),
    **dict.fromkeys(("USERCUTS", "MODELCUTS"), "user cuts"),
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON"), "piecewise-linear functions"),
    "CSECTION": "cones",
    "GENCONS": "general constraints",
    "INDICATORS": "indicator constraints",
}
_SETTINGS = {"NAME", "OBJSENSE", "OBJNAME"}
_SECTIONS = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA", *_SETTINGS, *_UNSUPPORTED}
_SPELLINGS = {"OBJSENS": "OBJSENSE", "OBJSENCE": "OBJSENSE", "ENDDATA": "ENDATA"}
_PULP_SENSE = re.compile(r"\s*\*SENSE:\s*(\w+)\s*", re.IGNORECASE)
_ENDATA = re.compile(r"^[^\S\n]*+ENDD?ATA[^\S\n]*+$", re.IGNORECASE | re.MULTILINE)
# Fields start in columns 2, 5, 15, 25, 40 and 50. Columns 73 to 80 number the cards.
_FIXED_FIELDS = re.compile(r" (..) (.{8})  (.{8})  (.{14}) (.{8})  (.{23}).{8}")


class MpsLine(NamedTuple):
    """One line of data."""

    number: int
    section: str
    fields: list[str]


def mps_lines(text: Text, *, fixed: bool) -> Iterator[MpsLine]:
    """The data of a complete file; sections that the solver cannot honour must be empty."""
    if not _ENDATA.search(text.content):
        cause = "no ENDATA line: the file is truncated, or is not MPS"
        raise InputError(cause, text.source, len(text.lines))
    section, fields = "", [""]
    for number, line in enumerate(text.lines, start=1):
        words = line.split()
        if sense := _PULP_SENSE.fullmatch(line):
            yield MpsLine(number, "OBJSENSE", [sense[1]])
        if not words or _is_comment(line, words):
            continue
        if section == "ENDATA" and words == ["IMPORTANCES"]:  # MIPLIB's advice on branching
            return
        if section != "ENDATA" and (heading := _heading(line, words, section)):
            section, fields = heading, [""]
            if section in _SETTINGS - {"NAME"} and words[1:]:
                yield MpsLine(number, section, words[1:])
            continue
        with text.at(number):
            _check_data_may_follow(section, line)
            in_columns = fixed and section not in _SETTINGS
            column = fields[0] if section == "COLUMNS" else ""
            fields = _fixed_fields(line, column) if in_columns else words
        yield MpsLine(number, section, fields)


def malformed(expected: str, fields: list[str]) -> InputError:
    """The error for a line that has the wrong fields."""
    return InputError(f"expected {expected}, found {quoted(' '.join(fields))}")


def _fixed_fields(line: str, name_if_blank: str) -> list[str]:
    """Each field has its columns, so a name may hold blanks, or be left out to repeat it."""
    match = _FIXED_FIELDS.fullmatch(line.partition(" $ ")[0].rstrip().ljust(80))
    if not match:
        raise InputError("the fields are not in the columns of fixed MPS")
    kind, name, *rest = (field.strip() for field in match.groups())
    return [field for field in (kind, name or name_if_blank, *rest) if field] or [""]


def _is_comment(line: str, words: list[str]) -> bool:
    """An indented asterisk may also begin a name."""
    return line.startswith("*") or not words[0].strip("*")


def _heading(line: str, words: list[str], section: str) -> str | None:
    """The section that a line opens. A row or a column may have the name of a section."""
    word = words[0].upper()
    word = _SPELLINGS.get(word, word)
    if word not in _SECTIONS:
        return None
    if len(words) == 1 or (word in _SETTINGS and section in {"", *_SETTINGS}):
        return word
    takes_argument = word in {"OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION"}
    return word if takes_argument and not line[0].isspace() else None


def _check_data_may_follow(section: str, line: str) -> None:
    if section in _UNSUPPORTED:
        raise InputError(f"{_UNSUPPORTED[section]} are not supported (section {section})")
    if section == "ENDATA":
        raise InputError(f"text after ENDATA: {quoted(line)}")
    if section in {"", "NAME"}:
        raise InputError(
            f"expected an MPS section such as ROWS, found {quoted(line)} (a comment starts with *)"
        )
