"""The report: the published runs beside their regeneration, on one page."""

from dataclasses import dataclass

from pyharness.verify.golden.evidence import PrintedCell, Verdict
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
    def without_evidence(self) -> int:
        """How many regenerated cells have no printed one."""
        printed = {(cell.row, cell.column) for cell in self.check.cells}
        return len(self.check.regenerated.listing.values().keys() - printed)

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
    )


def _exhibit(check: RunCheck) -> Exhibit:
    return Exhibit(check, stepper(check.regenerated.trace, check.regenerated.listing, check.cells))
