"""The words of a CPLEX LP file."""

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from pyharness.formats.text import quoted
from pyharness.model.errors import InputError

NAME = r"[^-+<>=:*^\[\]\s0-9.,;/(](?:[^-+<>=:*^\[\]\s]++|\[[^\[\]\s]*+\])*+"
NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_TOKEN = re.compile(
    rf"""(?P<unsupported><?->|[\[^])
    |(?P<sign>[-+])
    |(?P<comparison><=?|>=?|=[<>=]?)
    |(?P<label>{NAME}|[0-9]++)[^\S\n]*+:
    |(?P<number>(?:[0-9]|\.[0-9])(?:[0-9.]|,[0-9])*+(?:[eE][-+]?[0-9]++)?)
    |(?P<name>{NAME})
    |(?P<other>\S)""",
    re.VERBOSE,
)
_LABEL = re.compile(r"(?P<label>[^\s:<>=]++)[^\S\n]*+:")
_ANY_LABEL = re.compile(r"(?P<label>[^\s<>=+-][^\n]{0,255}?):(?!\S)")
_ROW_THEN_LABEL = re.compile(r"[<>=]\s*+[-+]?\s*+[^\s<>=]++\s++\S")
_BLANKS, _WORD = re.compile(r"\s*+"), re.compile(r"\S*+")
_ARITHMETIC = re.compile(r"/[0-9.]++$|!$")
_NAME_RULE = "a name has no blank and none of + - * ^ < > = :, and starts with a letter or _"
_SPACED_WORD = re.compile(r" (?![-+<>=\[\]^*/]|[0-9.]++(?!\S)|[A-Za-z_]\w*+(?!\S))(\S++)(?<!:)")
_ORDINARY = re.compile(rf"{NUMBER}|{NAME}(?<!;)")
_DECLARATIONS = re.compile(r"\n(?:[Bb]ounds|bin|gen|Binaries|Generals|Integers)\n")


class Token(NamedTuple):
    """A sign, comparison, label, number, name or other character; or the end of a section."""

    kind: str
    text: str
    line: int
    start: int


class Section(NamedTuple):
    """A heading in its usual spelling, and the text from its line to the next heading."""

    heading: str
    line: int
    body: str


class Tokens:
    """The tokens of a section, one at a time. A whole statement may be passed over with `skip`."""

    def __init__(self, section: Section, odd_names: Collection[str], writer: str) -> None:
        self.body, self._odd_names, self._writer = section.body, odd_names, writer
        self.position = 0
        self.line = section.line
        self.last = Token("end", "", self.line, 0)
        self._next: Token | None = None
        self._end = 0
        self.skip(0)

    @property
    def next(self) -> Token:
        """The token at `position`."""
        if self._next is None:
            self._next = self._scan()
        return self._next

    def take(self) -> Token:
        """Move past the next token."""
        self.last = self.next
        self.skip(self._end)
        return self.last

    def skip(self, position: int) -> None:
        """Move to the first token from this position on."""
        position = _BLANKS.match(self.body, position).end()  # type: ignore[union-attr]
        self.line += self.body.count("\n", self.position, position)
        self.position, self._next = position, None

    def take_label(self) -> str | None:
        """The name of a row, if it has one. Tools write any text before the colon."""
        match = _ANY_LABEL.match(self.body, self.position) if self._starts_a_line() else None
        if match and self._is_label(name := match[1].rstrip()):
            self.skip(match.end())
            return name
        return self.take().text if self.next.kind == "label" else None

    def on_new_line(self) -> bool:
        """Whether a line ends before the next token."""
        return self.line != self.last.line

    def unexpected(self, expected: str, token: Token | None = None) -> InputError:
        """The error for finding a token, by default the next, in the place of another."""
        token = token or self.next
        if token.kind == "end":
            return InputError(f"expected {expected}, found the end of the section", line=token.line)
        cause = f"expected {expected}, found {quoted(token.text)}{self._hint(token.start)}"
        return InputError(cause, line=token.line)

    def check_name(self, token: Token) -> None:
        """Refuse a name that the format allows but that was probably meant as arithmetic."""
        if token.text.lower() in {"nan", "inf", "infinity"}:
            cause = f"{quoted(token.text)} is not a finite number, and cannot be a name"
            raise InputError(cause, line=token.line)
        if token.text not in self._odd_names and not is_plain_name(token.text):
            raise self.unexpected("a variable's name, without arithmetic in it", token)

    def _hint(self, position: int) -> str:
        """Advice to rename, if the fault may come from a sign or a blank within a name."""
        before = self.body[self.body.rfind("\n", 0, position) + 1 : position]
        rest = self.body[position : position + 300].split()[0]
        glued = before[-1:].strip()
        words = before.split()[-1:]
        word = "".join(words) + rest if glued else rest
        if not glued and words and re.fullmatch(NAME, words[0]) and word[0].isalnum():
            word = f"{words[0]} {word}"
        elif re.fullmatch(rf"{NAME}:?|[^\w]*", word):
            return ""
        return f"; if {quoted(word)} is a name, rename it: {_NAME_RULE}"

    def _is_label(self, text: str) -> bool:
        """Whether the text before a colon is one name, and not a row followed by a name."""
        if self._writer:
            return self._writer == "SCIP" or " " not in text
        return ":" not in text and not _ROW_THEN_LABEL.search(text)

    def _starts_a_line(self) -> bool:
        before = self.body[max(self.position - 200, 0) : self.position]
        return not before.rpartition("\n")[2].strip()

    def _scan(self) -> Token:
        body, start = self.body, self.position
        word = _WORD.match(body, start)[0] if self._odd_names else ""  # type: ignore[index]
        if word in self._odd_names:
            self._end = start + len(word)
            return Token("name", word, self.line, start)
        match = _LABEL.match(body, start, start + 300) if self.on_new_line() or not start else None
        if not (match := match or _TOKEN.match(body, start)):
            self._end = start
            return Token("end", "", self.line, start)
        kind, self._end = str(match.lastgroup), match.end()
        if kind == "unsupported":
            feature = "indicator constraints" if "->" in match[0] else "quadratic terms"
            raise InputError(f"{feature} are not supported{self._hint(start)}", line=self.line)
        if match[0].endswith(";") and not body[self._end : self._end + 80].split("\n")[0].strip():
            cause = "a line ends in a semicolon, as in lp_solve's format; only CPLEX LP is read"
            raise InputError(cause, line=self.line)
        return Token(kind, match[kind], self.line, start)


def is_plain_name(name: str) -> bool:
    """Whether a word that the format allows as a name is not arithmetic, such as `x/2` or `n!`."""
    if name.isidentifier():
        return name.lower() not in {"nan", "inf", "infinity"}
    if not name.isascii() and any(
        not c.isascii() and unicodedata.category(c) == "Sm" for c in name
    ):
        return False
    return not _ARITHMETIC.search(name) and name.count("(") == name.count(")")


def odd_names(content: str) -> set[str]:
    """The words that can only be names, in a file whose writer puts blanks around every name.

    A person may have added `2x` or `x+y` since. So a word that holds the name of a variable counts
    only if it is both used and declared.
    """
    split = match.start() if (match := _DECLARATIONS.search(content)) else len(content)
    used, declared = _odd_words(content[:split]), _odd_words(content[split:])
    if not (used or declared):
        return set()
    words = set(content.split())
    return (used & declared) | {
        word
        for word in used ^ declared
        if (pieces := re.findall(r"[^\W\d]\w*", word)) and words.isdisjoint(pieces)
    }


def _odd_words(part: str) -> set[str]:
    words = {match[1] for match in _SPACED_WORD.finditer(part.replace("\n", " "))}
    return {word for word in words if not (_ORDINARY.fullmatch(word) and is_plain_name(word))}
