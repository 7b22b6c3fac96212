"""A listing: lines of text in which each printed value is a named cell."""

from dataclasses import dataclass
from typing import NamedTuple


class Cell(NamedTuple):
    """One value, padded to its field."""

    column: str
    text: str

    @property
    def value(self) -> str:
        """The text with single spaces."""
        return " ".join(self.text.split())


class Line(NamedTuple):
    """One line of paper."""

    pieces: tuple[str | Cell, ...] = ()
    row: str = ""
    """The name under which its cells are found: an iteration's number, or such as `costs`."""
    node: int | None = None
    """The node of the trace that it shows, if it shows one."""

    @property
    def text(self) -> str:
        """The line as printed."""
        return "".join(p if isinstance(p, str) else p.text for p in self.pieces).rstrip(" ")

    @property
    def cells(self) -> list[Cell]:
        """Its values."""
        return [piece for piece in self.pieces if isinstance(piece, Cell)]


@dataclass(frozen=True, slots=True)
class Listing:
    """What a run prints."""

    lines: tuple[Line, ...]

    @property
    def text(self) -> str:
        """The whole listing."""
        return "".join(f"{line.text}\n" for line in self.lines)

    def values(self) -> dict[tuple[str, str], str]:
        """Each cell by its row and its column."""
        return {(line.row, cell.column): cell.value for line in self.lines for cell in line.cells}
