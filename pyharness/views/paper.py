"""A listing as line-printer paper, each cell with what the publication says of it."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, TypeAlias

from pyharness.model.listing import Cell, Line
from pyharness.verify.golden.combinations import UnprintedCell
from pyharness.verify.golden.evidence import PrintedCell, Verdict

NO_EVIDENCE = "regenerated"

_Place: TypeAlias = tuple[str, str]


class Piece(NamedTuple):
    """A value after its padding, or text that is no value."""

    before: str
    text: str = ""
    after: str = ""
    column: str = ""
    printed: PrintedCell | None = None
    unprinted: UnprintedCell | None = None
    """What the surviving readings say of a cell that has no evidence."""

    @property
    def mark(self) -> str:
        if self.printed:
            return self.printed.verdict
        return self.unprinted.standing if self.unprinted else NO_EVIDENCE

    @property
    def depends_on(self) -> tuple[str, ...]:
        return self.unprinted.depends_on if self.unprinted else ()


class PaperLine(NamedTuple):
    pieces: Sequence[Piece] = ()
    row: str = ""
    node: int | None = None
    left_out: int = 0
    """How many lines this one stands for, if it is a gap."""

    @property
    def printed(self) -> list[PrintedCell]:
        return [piece.printed for piece in self.pieces if piece.printed]

    @property
    def marks(self) -> set[str]:
        return {piece.mark for piece in self.pieces if piece.text}

    @property
    def dependences(self) -> dict[tuple[str, ...], list[str]]:
        """The columns that depend on each set of choices."""
        columns: dict[tuple[str, ...], list[str]] = {}
        for piece in self.pieces:
            if piece.depends_on:
                columns.setdefault(piece.depends_on, []).append(piece.column)
        return columns

    @property
    def corrections(self) -> list[PrintedCell]:
        """The cells that get a note under the line."""
        return [c for c in self.printed if c.verdict in (Verdict.MISREAD, Verdict.UNEXPLAINED)]


@dataclass(frozen=True, slots=True)
class Paper:
    lines: list[PaperLine]
    judged: bool
    """Whether its cells are marked. A user's own run has no print to be held against."""
    margin: int
    """The blank columns on the left of every line."""
    columns: int
    """The width of the iterations as printed. A narrower page closes up their columns."""

    @property
    def marks(self) -> set[str]:
        """The marks that its cells have."""
        return {mark for line in self.lines for mark in line.marks}

    @property
    def printed_nodes(self) -> set[int]:
        """The nodes of which the publication prints at least one cell."""
        return {line.node for line in self.lines if line.node is not None and line.printed}

    @property
    def names(self) -> list[str]:
        """The columns of its table; none if it has no table."""
        if not any(line.row == "heading" for line in self.lines):
            return []
        first = next((line for line in self.lines if line.node is not None), PaperLine())
        return [piece.column for piece in first.pieces if piece.column]


def set_paper(
    lines: Sequence[Line],
    evidence: Iterable[PrintedCell] | None = None,
    shown: Container[int] | None = None,
    unprinted: Iterable[UnprintedCell] = (),
) -> Paper:
    """The lines, less those of the nodes that are not shown."""
    printed = {(cell.row, cell.column): cell for cell in evidence or ()}
    others = {(cell.row, cell.column): cell for cell in unprinted}

    def is_shown(line: Line) -> bool:
        return shown is None or line.node is None or line.node in shown

    kept: list[Line] = []
    result: list[PaperLine] = []
    for keep, group in groupby(lines, is_shown):
        run = list(group)
        if keep:
            kept += run
            result += [
                PaperLine([*_pieces(one, printed, others)], one.row, one.node) for one in run
            ]
        else:
            result.append(PaperLine(left_out=len(run)))
    texts = [line.text for line in kept if line.text.strip()]
    margin = min((len(text) - len(text.lstrip()) for text in texts), default=0)
    widths = (len(line.text) for line in kept if line.node is not None or line.row == "heading")
    return Paper(result, evidence is not None, margin, max(widths, default=margin) - margin)


def _pieces(
    line: Line, printed: dict[_Place, PrintedCell], unprinted: dict[_Place, UnprintedCell]
) -> Iterator[Piece]:
    for piece in line.pieces:
        if isinstance(piece, Cell) and (value := piece.text.strip()):
            place = (line.row, piece.column)
            padded = piece.text.partition(value)
            yield Piece(*padded, piece.column, printed.get(place), unprinted.get(place))
        else:
            text = piece.text if isinstance(piece, Cell) else piece
            yield Piece(text.replace("\f", ""))
