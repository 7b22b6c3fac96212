"""Tell a listing that sep1975 wrote, and may replace, from a user's own file."""

import re
from pathlib import Path

from pyharness.formats.text import read_text
from pyharness.model.run import Row, RunRecord, RunStatus
from pyharness.thesis.printer import program_listing
from pyharness.thesis.saved_run import Document, settings_of
from pyharness.verify.suite.records import Saved, stored_deck, stored_number

_HEADING = "FONCTION A MINIMISER MIN Z"
_WORDS_OF_1975 = f"""{_HEADING} SOUS LES CONTRAINTES OU
    LE CHANGEMENT DE VARIABLE X ETE EFFECTUE SUR
    ITERATION SUCCESSEUR VALEUR DES VARIABLES VALZ NBIND VER SOL SOLUTION
    DIMENSION TABLEAUX TROP PETITES PROBLEME N'ADMET PAS
    L'OPTIMUM LA EST OBTENU POUR VALEURS"""
_WORD = re.compile(r"(?<![\d.])[^\W\d_]+")
"""A run of letters, except the E of a number such as 0.20E+04."""


def is_printed_from(path: Path, saved: Saved) -> bool:
    """Whether a file is the listing of a record, so that no one has written anything in it.

    Only what git and editors change unasked may differ: the encoding and the ends of lines.
    """
    if not isinstance(saved, dict):
        return False
    try:
        return _trimmed(read_text(path).content) == _trimmed(_listing_of(saved))
    except (ValueError, TypeError, IndexError):
        # The file is not text, or the record was edited into one that no run could have made.
        return False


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


def _listing_of(record: Document) -> str:
    """Printed from the stored rows, since a new run may differ: that is what a check is for."""
    status, objective = RunStatus(record["status"]), None
    if status is RunStatus.OPTIMAL:
        objective = stored_number(record["objective"]) - stored_number(record["input"]["constant"])
        objective *= -1 if record["input"]["maximise"] else 1
    rows = tuple(Row(**row | {"value": stored_number(row["value"])}) for row in record["rows"])
    x, tables = tuple(record["x"] or ()), record["tables"]
    run = RunRecord(settings_of(record), stored_deck(record), status, objective, x, rows, tables)
    return program_listing(run).text
