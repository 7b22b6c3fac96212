"""The report: the published runs beside their regeneration, on one page."""

from dataclasses import dataclass

from pyharness.verify.golden.evidence import PrintedCell, Verdict
from pyharness.verify.golden.kinds import counted_apart
from pyharness.verify.golden.readings import VERDICTS
from pyharness.verify.golden.reproduction import Reproduction, RunCheck
from pyharness.views.divergence import find_divergence
from pyharness.views.errata import read_errata
from pyharness.views.rendering import render
from pyharness.views.stepping import Stepper, stepper


@dataclass(frozen=True, slots=True)
class Exhibit:
    """One run on the page."""

    check: RunCheck
    view: Stepper

    @property
    def unlisted(self) -> list[PrintedCell]:
        """The cells that agree, but have no place on the listing to be marked at."""
        places = self.check.regenerated.unlisted
        agreeing = (cell for cell in self.check.cells if cell.verdict is Verdict.AGREES)
        return [cell for cell in agreeing if (cell.row, cell.column) in places]

    @property
    def footnotes(self) -> dict[tuple[Verdict, str], list[PrintedCell]]:
        """The cells that do not simply agree, gathered by verdict and reason."""
        notes: dict[tuple[Verdict, str], list[PrintedCell]] = {}
        for cell in self.check.cells:
            if cell.verdict is not Verdict.AGREES:
                reason = "" if cell.verdict is Verdict.UNEXPLAINED else cell.reason
                notes.setdefault((cell.verdict, reason), []).append(cell)
        return notes


def report(reproduction: Reproduction) -> str:
    """A page that needs no other file. Every count and verdict on it is the reproduction's."""
    exhibits = {check.name: _exhibit(check) for check in reproduction.runs}
    errata = read_errata()
    divergence = find_divergence(exhibits["balas"].check, exhibits["balas-corrected"].check)
    return render(
        "report.html",
        reproduction=reproduction,
        exhibits=exhibits,
        divergence=divergence,
        errata=errata,
        counted_apart=counted_apart,
        verdicts=VERDICTS,
    )


def _exhibit(check: RunCheck) -> Exhibit:
    return Exhibit(check, stepper(check.regenerated.trace, check.regenerated.listing, check.cells))
