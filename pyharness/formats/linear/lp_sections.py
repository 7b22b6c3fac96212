"""The sections of a CPLEX LP file."""

import re
from collections.abc import Container, Iterator

from pyharness.formats.linear.lp_tokens import Section
from pyharness.formats.text import Text, plain_typography, quoted
from pyharness.model.errors import InputError

SENSES = ("Maximize", "Minimize")
LISTS = ("Binary", "General")

_HEADINGS = {
    "Maximize": r"max(?:imi[sz]e|imum)?",
    "Minimize": r"min(?:imi[sz]e|imum)?",
    "Subject_To": r"subject *to|such +that|s\.t\.?|st\.?",
    "Bounds": r"bounds?",
    "Binary": r"bin(?:ary|aries)?",
    "General": r"gen(?:erals?)?(?! +constr)|int(?:egers?)?",
    "Semi_Continuous": r"semi-(?:continuous|integer)|semis?",
    "SOS": r"sos[12]?",
    "Lazy_Constraints": r"lazy +constraints",
    "User_Cuts": r"user +cuts",
    "General_Constraints": r"gen(?:eral)? +constr\w*|gencons",
    "PWL": r"pwl(?:obj)?",
    "End": r"end",
}
_HEADING = re.compile(
    rf"\n *+(?=[msbgilupe])(?:{'|'.join(f'(?P<{k}>{words})' for k, words in _HEADINGS.items())})"
    r"(?: *+: *+$|(?![^\s:]))",
    re.IGNORECASE | re.MULTILINE,
)
_GOES_ON_AS_A_NAME = re.compile(r" *+(?:[-+<>=:]|free *$)", re.IGNORECASE | re.MULTILINE)
_SYMBOLS = str.maketrans(
    dict.fromkeys("\u2264\u2266\u2a7d", "<=")
    | dict.fromkeys("\u2265\u2267\u2a7e", ">=")
    | dict.fromkeys("\u00d7\u00b7\u22c5", "*")
    | {"\u221e": "inf", "\u00b2": "^2", "\u00b3": "^3"}
)
_TOOLS_HEADINGS = {"Bounds", "Generals", "Integers", "Binaries", "End"}
_FILLED_LINE = re.compile(r"\S.*")


def plain_content(text: Text) -> str:
    """The file without comments and with ASCII signs. A first line feed eases the patterns."""
    content = re.sub(r"\\.*", "", text.content)
    if not content.isascii():
        content = re.sub(r"[^\S\n ]", " ", plain_typography(content).translate(_SYMBOLS))
    for blank in "\t\v\f":
        content = content.replace(blank, " ")
    return "\n" + content


def sections(content: str, variables: Container[str], writer: str) -> Iterator[Section]:
    """The sections of a file. The caller adds each one's names to `variables` as it goes."""
    current, end = _opening(content), len(content.rstrip())
    line = content.count("\n", 0, current.end())
    for heading in _HEADING.finditer(content, current.end()):
        is_last = content.find("\n", heading.end(), end) < 0
        try:
            if not _opens_a_section(heading, current, () if is_last else variables, writer):
                continue
        except InputError as error:
            raise InputError(error.cause, line=content.count("\n", 0, heading.end())) from None
        yield _section(current, line, heading.start())
        line += content.count("\n", current.end(), heading.end())
        current = heading
        if _usual_spelling(current) == "End":
            if extra := _FILLED_LINE.search(content, current.end()):
                line += content.count("\n", current.end(), extra.start())
                raise InputError(f"text after End: {quoted(extra[0])}", line=line)
            return
    raise _truncated(content)


def _truncated(content: str) -> InputError:
    line = content.removesuffix("\n").count("\n")
    return InputError("no End line: the file may be truncated", line=line)


def _opening(content: str) -> re.Match[str]:
    if not (first := _FILLED_LINE.search(content)):
        raise _truncated(content)
    line, number = first[0].rstrip(), content.count("\n", 0, first.start())
    heading = _HEADING.match(content, content.rfind("\n", 0, first.start()))
    if line.endswith(";") or line.startswith(("/*", "//")):
        raise InputError("this looks like lp_solve's LP format; only CPLEX LP is read", line=number)
    if not heading or _usual_spelling(heading) not in SENSES:
        cause = f"expected Minimize or Maximize, found {quoted(line)} (a comment starts with \\)"
        raise InputError(cause, line=number)
    if line.lower().endswith("multi-objectives"):
        raise InputError("multiple objectives are not supported", line=number)
    return heading


def _section(heading: re.Match[str], line: int, end: int) -> Section:
    body = heading.string[heading.end() : end].rstrip().lstrip(" ").removeprefix(":")
    return Section(_usual_spelling(heading), line, body)


def _usual_spelling(heading: re.Match[str]) -> str:
    return str(heading.lastgroup).replace("_", " ")


def _opens_a_section(
    heading: re.Match[str], current: re.Match[str], variables: Container[str], writer: str
) -> bool:
    """Whether a word such as `bin` or `end` is a heading, and not a row or a variable."""
    content, word, section = heading.string, heading[0].strip(), _usual_spelling(current)
    above = content[max(current.end(), heading.start() - 1000) : heading.start()].rstrip()
    is_rows = _usual_spelling(heading) == "Subject To"
    if " " not in word and above.endswith(("+", "-", "*")):
        return False
    if section in SENSES and (is_rows or not above or above.endswith(":")):
        return is_rows or (word != word.lower() and word in _TOOLS_HEADINGS and bool(writer))
    if " " not in word and _GOES_ON_AS_A_NAME.match(content, heading.end()):
        return False
    if writer and word.endswith(":"):
        return False
    if section in LISTS and (word in variables or (writer and _is_unused_variable(heading))):
        return _is_heading_in_a_list(word, heading[0][1] == " ", writer)
    if is_rows and section != "Subject To":
        raise InputError(f"Subject To must follow the objective, not {section}")
    return True


def _is_unused_variable(heading: re.Match[str]) -> bool:
    """Whether a word such as `min` or `end` in a tool's list of integers must be a variable."""
    is_last = not _FILLED_LINE.search(heading.string, heading.end())
    return (
        heading[0].islower()
        and _usual_spelling(heading) in {*SENSES, "Subject To", "End"}
        and not is_last
    )


def _is_heading_in_a_list(word: str, is_indented: bool, writer: str) -> bool:
    """PuLP and CBC do not indent their lists, but always spell their headings the same."""
    if not is_indented and not writer:
        raise InputError(f"{quoted(word)} is a variable and a heading: indent it or rename it")
    return not is_indented and (writer not in {"PuLP", "CBC"} or word in _TOOLS_HEADINGS)
