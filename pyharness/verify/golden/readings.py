"""Change one rule of a program at a time, and see what the print says of each such rival."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pyharness.model.run_record import Program
from pyharness.thesis.printer import program_listing
from pyharness.verify.golden.choices import CHOICES
from pyharness.verify.golden.evidence import PrintedCell, contradicted
from pyharness.verify.golden.rerun import Reruns

VERDICTS = {
    "refuted": "it contradicts a printed cell that our reading gives",
    "undecided": "the printed cells cannot tell it from ours, though its listing differs",
    "same listing": "its whole listing is the same as ours",
    "fits better": "it gives a printed cell that our reading does not",
}


@dataclass(frozen=True, slots=True)
class ReadingCheck:
    """One rival reading, run and held against the evidence of its program."""

    program: Program
    name: str
    description: str
    rows: int
    status: str
    contradicted: tuple[PrintedCell, ...]
    verdict: str
    """What the printed cells say of it: one of `VERDICTS`."""
    excluded_by_card: int | None
    """The legible card that rules it out, whatever the printed cells say."""

    @property
    def first(self) -> str:
        """The place of the first cell that it contradicts."""
        return next((f"{cell.row}, {cell.column}" for cell in self.contradicted), "-")


def check_readings(reruns: Reruns, cells: Sequence[PrintedCell]) -> Iterator[ReadingCheck]:
    """Ours goes through the same Python, so that a rival differs from it by its one change."""
    our_listing = program_listing(reruns.record({})).text
    our_failures = {(cell.row, cell.column) for cell in contradicted(cells, reruns.values({}))}
    for choice in CHOICES[reruns.program]:
        for rival in choice.rivals:
            record = reruns.record({choice: rival})
            against = contradicted(cells, reruns.values({choice: rival}))
            if any((cell.row, cell.column) not in our_failures for cell in against):
                verdict = "refuted"
            elif len(against) < len(our_failures):
                verdict = "fits better"
            elif program_listing(record).text == our_listing:
                verdict = "same listing"
            else:
                verdict = "undecided"
            yield ReadingCheck(
                program=reruns.program,
                name=rival.name,
                description=rival.description,
                rows=len(record.rows),
                status=record.status,
                contradicted=against,
                verdict=verdict,
                excluded_by_card=choice.legible_card,
            )
