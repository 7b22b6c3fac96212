"""Compare a listing with one that was saved earlier."""

from dataclasses import dataclass
from itertools import zip_longest

from pyharness.formats.text import Text, plain_typography
from pyharness.model.listing import Cell, Line, Listing

_NOTHING = "(the listing has ended)"


@dataclass(frozen=True, slots=True)
class ListingDifference:
    """The first place where a run differs from its saved listing or record."""

    file: str
    line: int | None
    row: str | None
    column: str | None
    saved: str
    regenerated: str

    def __str__(self) -> str:
        names = (("line", self.line), ("row", self.row), ("column", self.column))
        place = ", ".join(f"{name} {value}" for name, value in names if value)
        return (
            f"{self.file} differs at {place}:\n"
            f"  saved:       {self.saved}\n"
            f"  regenerated: {self.regenerated}"
        )


def first_difference(listing: Listing, saved: Text) -> ListingDifference | None:
    """The first line that differs, or None. Spacing and blank lines do not count."""
    numbered = enumerate(map(plain_typography, saved.lines), start=1)
    theirs = ((number, text) for number, text in numbered if text.strip())
    ours = (line for line in listing.lines if line.text.strip())
    for line, entry in zip_longest(ours, theirs):
        number, text = entry or (len(saved.lines) + 1, _NOTHING)
        line = line or Line((_NOTHING,))
        if line.text.split() != text.split():
            place = (number, line.row or None, _column(line, text) if entry else None)
            both = (" ".join(text.split()), " ".join(line.text.split()))
            return ListingDifference(saved.source, *place, *both)
    return None


def _column(line: Line, other: str) -> str | None:
    """The column of the cell that holds the first differing character, if a cell holds it."""
    rest = "".join(other.split())
    for piece in line.pieces:
        characters = "".join((piece.text if isinstance(piece, Cell) else piece).split())
        if not rest.startswith(characters):
            return piece.column if isinstance(piece, Cell) else None
        rest = rest[len(characters) :]
    return None
