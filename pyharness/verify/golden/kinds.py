"""Which printed cells test a computation, why the others do not, and what printed them."""

import re
from collections.abc import Mapping
from enum import StrEnum

from pyharness.verify.golden.evidence import Verdict


class CellKind(StrEnum):
    """What the agreement of a cell shows."""

    COMPUTED = "computed"
    ECHO = "echo"
    NUMBERING = "numbering"
    DECK = "deck"
    IMPLIED = "implied"
    RESTATED = "restated"


class Source(StrEnum):
    """What produced a published run."""

    UNIVAC = "univac"
    HAND = "hand"


SOURCE_WORDS = {Source.UNIVAC: "printed by the UNIVAC", Source.HAND: "worked by hand"}

_APART = {
    CellKind.ECHO: "echo the input",
    CellKind.NUMBERING: "are row numbers",
    CellKind.DECK: "state a problem whose own statement is lost",
    CellKind.IMPLIED: "are only implied",
    CellKind.RESTATED: "restate a starting value or an earlier cell",
}
_PLACES = {
    CellKind.ECHO: r".*\|(costs|constraint \d+)\|.*",
    CellKind.NUMBERING: r".*\|(ITER|iteration)",
    # The statement of that example is lost, and these cells are all that gives it.
    CellKind.DECK: r"bezaut-2b\|A[12]\|(soit|Min z|contrainte 1|b)",
    CellKind.IMPLIED: r".*\|(cardinal|after row)|roy-6b\|remarque 1\|chaine 1",
    CellKind.RESTATED: (
        r"balas\|1\|(PREDES|IND)"
        r"|bezaut-2b\|etape [23]\|(x|b)"
        r"|bezaut-3d\|S0\|(x|z|z barre|J|D|K|dif\d)"
    ),
}
"""Patterns for `run|row|column`. The place decides, so any copy of the evidence is sorted alike."""


def kind_of(run: str, row: str, column: str) -> CellKind:
    """The kind of one cell of a published run."""
    place = f"{run}|{row}|{column}"
    return next((k for k, p in _PLACES.items() if re.fullmatch(p, place)), CellKind.COMPUTED)


def counted_apart(counts: Mapping[CellKind, Mapping[Verdict, int]]) -> str:
    """Such as `echo the input (47) or are row numbers (34)`."""
    sizes = {words: sum(counts[kind].values()) for kind, words in _APART.items()}
    parts = [f"{words} ({size})" for words, size in sizes.items() if size]
    return " or ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
