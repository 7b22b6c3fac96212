"""A listing as line-printer paper, each cell with what the publication says of it."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from pyharness.model.listing import Cell, Line
from pyharness.verify.golden.evidence import PrintedCell, Verdict

NO_EVIDENCE = "regenerated"


class Piece(NamedTuple):
    """A value after its padding, or text that is no value."""

    before: str
    text: str = ""
    after: str = ""
    column: str = ""
    printed: PrintedCell | None = None

    @property
    def verdict(self) -> str:
        return self.printed.verdict if self.printed else NO_EVIDENCE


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
) -> Paper:
    """The lines, less those of the nodes that are not shown."""
    printed = {(cell.row, cell.column): cell for cell in evidence or ()}

    def is_shown(line: Line) -> bool:
        return shown is None or line.node is None or line.node in shown

    kept: list[Line] = []
    result: list[PaperLine] = []
    for keep, group in groupby(lines, is_shown):
        run = list(group)
        if keep:
            kept += run
            result += [PaperLine(list(_pieces(one, printed)), one.row, one.node) for one in run]
        else:
            result.append(PaperLine(left_out=len(run)))
    texts = [line.text for line in kept if line.text.strip()]
    margin = min((len(text) - len(text.lstrip()) for text in texts), default=0)
    widths = (len(line.text) for line in kept if line.node is not None or line.row == "heading")
    return Paper(result, evidence is not None, margin, max(widths, default=margin) - margin)


def _pieces(line: Line, printed: dict[tuple[str, str], PrintedCell]) -> Iterator[Piece]:
    for piece in line.pieces:
        if isinstance(piece, Cell) and (value := piece.text.strip()):
            evidence = printed.get((line.row, piece.column))
            yield Piece(*piece.text.partition(value), piece.column, evidence)
        else:
            text = piece.text if isinstance(piece, Cell) else piece
            yield Piece(text.replace("\f", ""))
