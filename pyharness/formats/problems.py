"""A problem from a file of any format: a deck, MPS, CPLEX LP or OPB."""

import re
from collections.abc import Callable
from pathlib import PurePath

from pyharness.formats.decks.deck import parse_deck
from pyharness.formats.linear.draft import Draft, collector_paused
from pyharness.formats.linear.lp import parse_lp
from pyharness.formats.linear.mps import parse_mps
from pyharness.formats.linear.opb import looks_like_opb, parse_opb
from pyharness.formats.linear.rounded_files import problem_as_meant
from pyharness.formats.linear.writers import warning_of_lost_digits
from pyharness.formats.text import FilePath, Text, decode, read_text
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.problem import Problem

_BY_EXTENSION: dict[str, Callable[[Text], Deck | Draft]] = {
    ".mps": parse_mps,
    ".lp": parse_lp,
    ".opb": parse_opb,
    ".wbo": parse_opb,
    ".deck": parse_deck,
}
_FLAGS = re.IGNORECASE | re.MULTILINE
_MPS_LINE = re.compile(r"^[ \t]*+(?:ROWS|COLUMNS|ENDATA)[ \t]*+$", _FLAGS)
_LP_SENSE = re.compile(r"^[ \t]*+(?:max|min)(?:imi[sz]e|imum)?\b", _FLAGS)
_LP_MARK = re.compile(
    r"^[ \t]*+(?:\\|subject to|such that|s\.t\.|st\b|obj\w*+:)|(?:;|\bend)[ \t]*+$", _FLAGS
)


def read(path: FilePath, *, as_written: bool = False) -> Problem:
    """Read a problem from a deck, or from an MPS, LP or OPB file.

    Args:
        path: The file, which may be gzipped, or `-` for standard input.
        as_written: Take every digit literally. Otherwise a number that a program rounded, such as
            0.166666666667, follows the rule in docs/files.md. A deck is always read as written.

    Returns:
        The problem, with exact numbers. A doubtful reading also gives an `InputWarning`.

    Raises:
        InputError: The file cannot be read. The message names the line and the cause.

    Example:
        >>> import pyharness
        >>> problem = pyharness.read("examples/workshop.lp")
        >>> problem.maximise, problem.variables[0].name
        (True, 'lathe')
    """
    text = read_text(path)
    model = parse_model(text, as_written=as_written)
    return model.to_problem(text.source) if isinstance(model, Deck) else model


def read_deck(path: FilePath | None = None, *, text: str | None = None) -> Deck:
    """Read a `Deck`, the input of the two 1975 programs, from a file or from text.

    Args:
        path: The file, or `-` for standard input.
        text: The deck itself, in place of a file.

    Returns:
        The deck, with exact numbers.

    Raises:
        InputError: It is not a deck. The message names the line and the cause.

    Example:
        >>> import pyharness
        >>> len(pyharness.read_deck("golden/decks/thesis.deck").costs)
        11
        >>> pyharness.read_deck(text="2 \\n 1 -1 \\n 1 \\n 1 -1 0").rows
        ((1, -1),)
    """
    if isinstance(text, str) and path is None:
        source = decode(text.encode(errors="replace"), "the text")
    elif text is None and path is not None and "\n" not in str(path):
        source = read_text(path)
    else:
        raise InputError("give either the path of a deck, or its content as text=")
    if not isinstance(deck := parse_model(source), Deck):
        raise InputError("this is an MPS, LP or OPB model, and not a deck", source.source)
    return deck


def as_problem(given: Problem | Deck | FilePath, *, as_written: bool = False) -> Problem:
    """A problem from any of the forms that the public functions accept."""
    if isinstance(given, Problem):
        return given
    return given.to_problem() if isinstance(given, Deck) else read(given, as_written=as_written)


def read_model(path: FilePath, *, as_written: bool = False) -> Deck | Problem:
    """As `read`, but a deck stays a deck."""
    return parse_model(read_text(path), as_written=as_written)


@collector_paused()
def parse_model(text: Text, *, as_written: bool = False) -> Deck | Problem:
    """Read a text in the format that its extension names, or else that its content shows."""
    extension = PurePath(text.source.lower().removesuffix(".gz")).suffix
    draft = (_BY_EXTENSION.get(extension) or _by_content(text.content))(text)
    if isinstance(draft, Deck):
        return draft
    if not draft.places:
        raise InputError("the problem has no variables", text.source)
    with text.at(None):
        problem = draft.problem(text.source) if as_written else problem_as_meant(draft, text)
    if not as_written:
        draft.warnings += warning_of_lost_digits(text)
    for warning, line in draft.warnings:
        text.warn(warning, line)
    text.warn_of_guessed_names(draft.places)
    return problem


def _by_content(content: str) -> Callable[[Text], Deck | Draft]:
    if _MPS_LINE.search(content):
        return parse_mps
    if looks_like_opb(content):
        return parse_opb
    if _LP_SENSE.search(content) and _LP_MARK.search(content):
        return parse_lp
    return parse_deck
