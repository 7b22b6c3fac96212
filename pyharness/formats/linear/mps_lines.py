"""The lines of an MPS file, each with its section and cut into fields."""

import re
from collections.abc import Container, Iterator

from pyharness.formats.literals import is_number
from pyharness.formats.text import Text, quoted
from pyharness.model.errors import InputError

_MOST_WORDS = 40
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
_DATA = {"ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"}
_SECTIONS = {*_DATA, "ENDATA", *_SETTINGS, *_UNSUPPORTED}
_SPELLINGS = {"OBJSENS": "OBJSENSE", "OBJSENCE": "OBJSENSE", "ENDDATA": "ENDATA"}
_PULP_SENSE = re.compile(r"\s*\*SENSE:\s*(\w+)\s*", re.IGNORECASE)
_ENDATA = re.compile(r"^[^\S\n]*+ENDD?ATA[^\S\n]*+$", re.IGNORECASE | re.MULTILINE)
# Fields start in columns 2, 5, 15, 25, 40 and 50. Columns 73 to 80 number the cards.
_FIXED_FIELDS = re.compile(r" (..) (.{8})  (.{8})  (.{14}) (.{8})  (.{23}).{8}")


def mps_lines(text: Text, *, fixed: bool) -> Iterator[tuple[int, str, list[str]]]:
    """The number, section and fields of each line of data. Unsupported sections must be empty."""
    if not (text.content.endswith("\nENDATA\n") or _ENDATA.search(text.content)):
        cause = "no ENDATA line: the file is truncated, or is not MPS"
        raise InputError(cause, text.source, len(text.lines))
    section, fields = "", [""]
    for number, line in enumerate(text.each_line(), start=1):
        words = line.split()
        if not fixed and len(words) > 1 and line[0] == " " and section in _DATA and "*" not in line:
            yield number, section, words
            continue
        if sense := _PULP_SENSE.fullmatch(line):
            yield number, "OBJSENSE", [sense[1]]
        if not words or _is_comment(line, words):
            continue
        if section == "ENDATA" and words == ["IMPORTANCES"]:  # MIPLIB's advice on branching
            return
        if section != "ENDATA" and (heading := _heading(line, words, section)):
            section, fields = heading, [""]
            if section in _SETTINGS - {"NAME"} and words[1:]:
                yield number, section, words[1:]
            continue
        with text.at(number):
            _check_data_may_follow(section, line)
            in_columns = fixed and section not in _SETTINGS
            column = fields[0] if section == "COLUMNS" else ""
            fields = _fixed_fields(line, column) if in_columns else words
        yield number, section, fields


def malformed(expected: str, fields: list[str], most: int | None = None) -> InputError:
    """The error for a line with the wrong fields. More than `most` suggests a blank in a name."""
    hint = (
        " (a name cannot hold a blank in free MPS)" if len(fields) > (most or len(fields)) else ""
    )
    return InputError(f"expected {expected}, found {quoted(' '.join(fields))}{hint}")


def with_whole_names(
    section: str, words: list[str], rows: Container[str], columns: Container[str]
) -> list[str]:
    """The fields of a line of free MPS whose writer left blanks in the names."""
    if section == "ROWS":
        return [words[0], " ".join(words[1:])]
    if section == "BOUNDS" and len(words) > 3:
        has_value = words[0] not in {"MI", "PL", "FR", "BV"} or " ".join(words[2:]) not in columns
        end = len(words) - (has_value and is_number(words[-1]))
        return [*words[:2], " ".join(words[2:end]), *words[end:]]
    pairs: list[str] = []
    while len(pairs) < 4 and len(words) > 2:
        starts = range(max(1, len(words) - _MOST_WORDS), len(words) - 1)
        start = next((k for k in starts if " ".join(words[k:-1]) in rows), None)
        if start is None or not is_number(words[-1]):
            break
        words, pairs = words[:start], [" ".join(words[start:-1]), words[-1], *pairs]
    return [" ".join(words), *pairs] if pairs else words


def _fixed_fields(line: str, name_if_blank: str) -> list[str]:
    """Each field has its columns, so a name may hold blanks, or be left out to repeat it."""
    match = _FIXED_FIELDS.fullmatch(line.partition(" $ ")[0].rstrip().ljust(80))
    if not match:
        raise InputError("the fields are not in the columns of fixed MPS")
    kind, name, *rest = (field.strip() for field in match.groups())
    return [field for field in (kind, name or name_if_blank, *rest) if field] or [""]


def _is_comment(line: str, words: list[str]) -> bool:
    """An indented asterisk starts a comment only if it stands alone, since a name may have one."""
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
