"""The sections of a CPLEX LP file, and the words in them."""

import re
import unicodedata
from collections.abc import Container, Iterator
from typing import NamedTuple

from pyharness.formats.text import Text, plain_typography, quoted
from pyharness.model.errors import InputError

_HEADINGS = {
    "Maximize": r"max(?:imi[sz]e|imum)?",
    "Minimize": r"min(?:imi[sz]e|imum)?",
    "Subject_To": r"subject\s*to|such\s+that|s\.t\.?|st\.?",
    "Bounds": r"bounds?",
    "Binary": r"bin(?:ary|aries)?",
    "General": r"gen(?:erals?)?(?!\s+constr)|int(?:egers?)?",
    "Semi_Continuous": r"semi-(?:continuous|integer)|semis?",
    "SOS": r"sos[12]?",
    "Lazy_Constraints": r"lazy\s+constraints",
    "User_Cuts": r"user\s+cuts",
    "General_Constraints": r"gen(?:eral)?\s+constr\w*|gencons",
    "PWL": r"pwl(?:obj)?",
    "End": r"end",
}
_HEADING = re.compile(
    rf"\s*+(?:{'|'.join(f'(?P<{name}>{words})' for name, words in _HEADINGS.items())})"
    r"(?:\s*+:\s*+$|(?![^\s:]))",
    re.IGNORECASE,
)
_GOES_ON_AS_A_NAME = re.compile(r"\s*+(?:[-+<>=:]|free\s*$)", re.IGNORECASE)
_SYMBOLS = str.maketrans(
    dict.fromkeys("\u2264\u2266\u2a7d", "<=")
    | dict.fromkeys("\u2265\u2267\u2a7e", ">=")
    | dict.fromkeys("\u00d7\u00b7\u22c5", "*")
    | {"\u221e": "inf", "\u00b2": "^2", "\u00b3": "^3"}
)
_NAME = r"[^-+<>=:*^\[\]\s0-9.,;/(](?:[^-+<>=:*^\[\]\s]|\[[^\[\]\s]*+\])*+"
_TOKEN = re.compile(
    rf"""(?P<unsupported><?->|[\[^])
    |(?P<sign>[-+])
    |(?P<comparison><=?|>=?|=[<>=]?)
    |(?P<label>^\s*+[^\s:<>=]++|{_NAME}|[0-9]++)\s*+:
    |(?P<number>(?:[0-9]|\.[0-9])(?:[0-9.]|,[0-9])*+(?:[eE][-+]?[0-9]++)?)
    |(?P<name>{_NAME})
    |(?P<other>\S)""",
    re.VERBOSE,
)
_ARITHMETIC = re.compile(r"/[0-9.]++$|!$")
SENSES = ("Maximize", "Minimize")
LISTS = ("Binary", "General")


class Token(NamedTuple):
    """A sign, comparison, label, number, name or other character; or the end of a section."""

    kind: str
    text: str
    line: int

    def unexpected(self, expected: str) -> InputError:
        """The error for finding this token in the place of another."""
        found = "the end of the section" if self.kind == "end" else quoted(self.text)
        return InputError(f"expected {expected}, found {found}", line=self.line)


class Section(NamedTuple):
    """A heading in its usual spelling, and the numbered lines under it."""

    heading: str
    lines: list[tuple[int, str]]


class Tokens:
    """The tokens of a section, one at a time."""

    def __init__(self, section: Section) -> None:
        self._rest = _tokens(section)
        self._end = Token("end", "", section.lines[-1][0])
        self.last = self._end
        self.next = next(self._rest, self._end)

    def take(self) -> Token:
        """Move past the next token."""
        self.last, self.next = self.next, next(self._rest, self._end)
        return self.last

    def on_new_line(self) -> bool:
        """Whether a line ends before the next token."""
        return self.next.line != self.last.line


def sections(text: Text, variables: Container[str]) -> Iterator[Section]:
    """The sections of a complete file. `variables` holds the names in those already given."""
    lines = _meaningful_lines(text)
    section = _opening(*lines[0]) if lines else Section("", [])
    for number, line in lines[1:]:
        if section.heading == "End":
            raise InputError(f"text after End: {quoted(line)}", line=number)
        heading = _HEADING.match(line)
        with text.at(number):
            is_last = number == lines[-1][0]
            opens = heading and _opens_a_section(heading, section, () if is_last else variables)
        if heading and opens:
            yield section
            section = _section(heading, number)
        else:
            section.lines.append((number, line))
    if section.heading != "End":
        raise InputError("no End line: the file may be truncated", line=len(text.lines))
    yield section


def check_name(token: Token) -> None:
    """Refuse a name that the format allows but that was probably meant as arithmetic."""
    name = token.text
    if name.lower() in {"nan", "inf", "infinity"}:
        raise InputError(f"{quoted(name)} is not a finite number", line=token.line)
    has_symbol = any(not c.isascii() and unicodedata.category(c) == "Sm" for c in name)
    if has_symbol or _ARITHMETIC.search(name) or name.count("(") != name.count(")"):
        raise token.unexpected("a variable's name, without arithmetic in it")


def _meaningful_lines(text: Text) -> list[tuple[int, str]]:
    lines = (plain_typography(line.partition("\\")[0]).rstrip() for line in text.lines)
    return [(number, line.translate(_SYMBOLS)) for number, line in enumerate(lines, 1) if line]


def _opening(number: int, line: str) -> Section:
    heading = _HEADING.match(line)
    if line.endswith(";") or line.lstrip().startswith(("/*", "//")):
        raise InputError("this looks like lp_solve's LP format; only CPLEX LP is read", line=number)
    if not heading or _spelling(heading) not in SENSES:
        cause = f"expected Minimize or Maximize, found {quoted(line)} (a comment starts with \\)"
        raise InputError(cause, line=number)
    if line.lower().endswith("multi-objectives"):
        raise InputError("multiple objectives are not supported", line=number)
    return _section(heading, number)


def _section(heading: re.Match[str], number: int) -> Section:
    rest = heading.string[heading.end() :].strip().removeprefix(":")
    return Section(_spelling(heading), [(number, rest)])


def _spelling(heading: re.Match[str]) -> str:
    return str(heading.lastgroup).replace("_", " ")


def _opens_a_section(heading: re.Match[str], current: Section, variables: Container[str]) -> bool:
    """A row or a variable may be called `bin` or `end`."""
    word, above = heading[0].strip(), current.lines[-1][1]
    is_rows = _spelling(heading) == "Subject To"
    if " " not in word and above.endswith(("+", "-", "*")):
        return False
    if current.heading in SENSES and (is_rows or not above or above.endswith(":")):
        return is_rows
    if " " not in word and _GOES_ON_AS_A_NAME.match(heading.string, heading.end()):
        return False
    if current.heading in LISTS and word in variables:
        if heading.string[0].isspace():
            return False
        raise InputError(f"{quoted(word)} is a variable and a heading: indent it or rename it")
    if is_rows and current.heading != "Subject To":
        raise InputError(f"Subject To must follow the objective, not {current.heading}")
    return True


def _tokens(section: Section) -> Iterator[Token]:
    for number, line in section.lines:
        if line.endswith(";"):
            cause = "a line ends in a semicolon, as in lp_solve's format; only CPLEX LP is read"
            raise InputError(cause, line=number)
        for match in _TOKEN.finditer(line):
            kind = str(match.lastgroup)
            if kind == "unsupported":
                feature = "indicator constraints" if "->" in match[0] else "quadratic terms"
                raise InputError(f"{feature} are not supported", line=number)
            yield Token(kind, match[kind].lstrip(), number)
