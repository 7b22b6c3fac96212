"""The lines of an MPS file, each with its section and cut into fields."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pyharness.formats.text import Text, plain_typography, quoted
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
# Fields start in columns 2, 5, 15, 25, 40 and 50. Columns 73 to 80 number the cards.
_FIXED_FIELDS = re.compile(r" (..) (.{8})  (.{8})  (.{14}) (.{8})  (.{23}).{8}")


class Card(NamedTuple):
    """One line of data."""

    line: int
    section: str
    fields: list[str]


def free_fields(line: str) -> list[str]:
    """Free format: blanks separate the fields."""
    return line.split()


def fixed_fields(line: str) -> list[str]:
    """Fixed format: each field has its columns, so a name may hold blanks."""
    match = _FIXED_FIELDS.fullmatch(line.rstrip().ljust(80))
    if not match:
        raise InputError("the fields are not in the columns of fixed MPS")
    return [field.strip() for field in match.groups() if field.strip()]


def cards(text: Text, cut: Callable[[str], list[str]]) -> Iterator[Card]:
    """The data of a complete file; sections that the solver cannot honour must be empty."""
    section = ""
    lines = text.lines
    for number, line in enumerate(lines, start=1):
        words = plain_typography(line).split()
        with text.at(number):
            if sense := _PULP_SENSE.fullmatch(line):
                yield Card(number, "OBJSENSE", [sense[1]])
            elif not words or _is_comment(line, words):
                continue
            elif section == "ENDATA":
                if words == ["IMPORTANCES"]:  # MIPLIB's advice on branching
                    return
                raise InputError(f"text after ENDATA: {quoted(line)}")
            elif heading := _heading(line, words, section):
                section = heading
                if section in _SETTINGS - {"NAME"} and words[1:]:
                    yield Card(number, section, words[1:])
            else:
                _check_data_may_follow(section, line)
                yield Card(number, section, words if section in _SETTINGS else cut(line))
    if section != "ENDATA":
        raise InputError("no ENDATA line: the file may be truncated", text.source, len(lines))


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
    if section in {"", "NAME"}:
        raise InputError(
            f"expected an MPS section such as ROWS, found {quoted(line)} (a comment starts with *)"
        )
