"""A problem from a file of any format: a deck, MPS or CPLEX LP."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath

from pyharness.formats.deck import parse_deck
from pyharness.formats.lp import parse_lp
from pyharness.formats.mps import parse_mps
from pyharness.formats.text import FilePath, Text, read_text
from pyharness.model.deck import Deck
from pyharness.model.problem import Problem

_BY_EXTENSION: dict[str, Callable[[Text], Deck | Problem]] = {
    ".mps": parse_mps,
    ".lp": parse_lp,
    ".deck": parse_deck,
}
_FLAGS = re.IGNORECASE | re.MULTILINE
_MPS_LINE = re.compile(r"^[ \t]*+(?:ROWS|COLUMNS|ENDATA)[ \t]*+$", _FLAGS)
_LP_SENSE = re.compile(r"^[ \t]*+(?:max|min)(?:imi[sz]e|imum)?\b", _FLAGS)
_LP_MARK = re.compile(
    r"^[ \t]*+(?:\\|subject to|such that|s\.t\.|st\b|obj\w*+:)|(?:;|\bend)[ \t]*+$", _FLAGS
)


def read(path: FilePath) -> Problem:
    """Read a deck, an MPS file or an LP file; `-` is standard input."""
    text = read_text(path)
    model = _parse(text)
    return model.to_problem(text.source) if isinstance(model, Deck) else model


def as_problem(given: Problem | Deck | FilePath) -> Problem:
    """Whichever of these a public function was handed."""
    if isinstance(given, Problem):
        return given
    return given.to_problem() if isinstance(given, Deck) else read(given)


def read_model(path: FilePath) -> Deck | Problem:
    """As `read`, but a deck stays a deck."""
    return _parse(read_text(path))


def _parse(text: Text) -> Deck | Problem:
    extension = PurePath(text.source.lower().removesuffix(".gz")).suffix
    model = (_BY_EXTENSION.get(extension) or _by_content(text.content))(text)
    return model if isinstance(model, Deck) else replace(model, name=text.source)


def _by_content(content: str) -> Callable[[Text], Deck | Problem]:
    if _MPS_LINE.search(content):
        return parse_mps
    if _LP_SENSE.search(content) and _LP_MARK.search(content):
        return parse_lp
    return parse_deck
