"""Tell a listing that sep1975 wrote, and may replace, from a user's own file."""

import re
from pathlib import Path

from pyharness.formats.decks.printed_run import is_an_ending
from pyharness.formats.saving import is_blank
from pyharness.formats.text import quoted, read_text
from pyharness.thesis.printer import program_listing
from pyharness.thesis.saved_run import stored_run
from pyharness.verify.suite.records import Saved

_HEADING = "FONCTION A MINIMISER MIN Z"
_WORDS_OF_1975 = f"""{_HEADING} SOUS LES CONTRAINTES OU
    LE CHANGEMENT DE VARIABLE X ETE EFFECTUE SUR
    ITERATION SUCCESSEUR VALEUR DES VARIABLES VALZ NBIND VER SOL SOLUTION
    DIMENSION TABLEAUX TROP PETITES PROBLEME N'ADMET PAS
    L'OPTIMUM LA EST OBTENU POUR VALEURS"""
_WORD = re.compile(r"(?<![\d.])[^\W\d_]+")
"""A run of letters, except the E of a number such as 0.20E+04."""
_CONFLICT = re.compile(r"^<{7} ", re.MULTILINE)
_CRASH = re.compile(r"ERROR\b|\bFAULT\b|TRACEBACK|BACKTRACE|RECEIVED SIGNAL|STACK OVERFLOW")
_LAST_LINE = re.compile(r"\s*\d+\s+\d+\s[-+.,\d\sEDTF]+|\W*Z *=.*\d.*")
"""A row, or the value of z."""


def is_printed_from(path: Path, saved: Saved) -> bool:
    """Whether a file is the listing of a record, so that no one has written anything in it.

    Only what git and editors change unasked may differ: the encoding and the ends of lines.
    """
    if not isinstance(saved, dict):
        return False
    try:
        return _trimmed(read_text(path).content) == _trimmed(
            program_listing(stored_run(saved)).text
        )
    except (ValueError, TypeError, IndexError, AssertionError):
        # The file is not text, or the record was edited into one that no run could have made.
        return False


def has_conflict(path: Path) -> bool:
    """Whether a merge has left its markers in a file, which then is nobody's listing."""
    return not is_blank(path) and _CONFLICT.search(read_text(path).content) is not None


def why_no_listing(text: str, replaced: Path) -> str | None:
    """Why a program's output must not be recorded: it may be what a crash left."""
    lines = [line.upper() for line in text.splitlines() if line.strip()]
    if crash := next(filter(_CRASH.search, lines), None):
        return f"it reports a failure, {quoted(crash)}"
    if any(map(is_an_ending, lines)):
        return None
    if not (lines and _LAST_LINE.fullmatch(lines[-1])):
        return "it has no ending, and does not stop at a row either"
    if not is_blank(replaced) and any(map(is_an_ending, read_text(replaced).content.split("\n"))):
        return "it lacks the ending that the saved one has. If you meant that, delete the file"
    return None


def is_a_listing(path: Path, replacement: str) -> bool:
    """Whether a file is a listing and nothing else, where no record can vouch for it.

    It must begin like a 1975 listing or like its replacement, which may come from a user's own
    program, and use no word that is in neither. A note in the margin is such a word. Bare
    numbers could as well be a deck or other data, so then only the name can tell.
    """
    text = read_text(path).content
    if not _opening(text):
        return path.suffix.lower() == ".lst" and not _opening(replacement)
    known = set(_WORD.findall(f"{_WORDS_OF_1975} {replacement}"))
    begins_alike = _opening(text) in (_opening(_HEADING), _opening(replacement))
    return begins_alike and known.issuperset(_WORD.findall(text))


def _opening(text: str) -> list[str]:
    """The words of the first line that has any."""
    return next(filter(None, map(_WORD.findall, text.split("\n"))), [])


def _trimmed(text: str) -> str:
    return "\n".join(line.rstrip() for line in text.split("\n")).strip("\n")
