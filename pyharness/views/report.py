"""The report: the published runs beside their regeneration, on one page."""

import re
from dataclasses import dataclass
from importlib.metadata import version
from importlib.resources import files

from pyharness.verify.golden.combinations import Combinations
from pyharness.verify.golden.evidence import PrintedCell, Verdict
from pyharness.verify.golden.kinds import SOURCE_WORDS, counted_apart
from pyharness.verify.golden.readings import VERDICTS
from pyharness.verify.golden.reproduction import Reproduction, RunCheck, balas_of_the_text
from pyharness.views import survivors
from pyharness.views.divergence import find_divergence
from pyharness.views.rendering import render
from pyharness.views.stepping import Stepper, stepper

_SOURCE_CARDS = {"sep": (167, range(16, 73)), "balas": (215, range(7, 64))}
"""How many cards each program has, and the page of them that our copy of the thesis has lost."""


@dataclass(frozen=True, slots=True)
class Exhibit:
    """One run on the page."""

    check: RunCheck
    view: Stepper
    combinations: Combinations | None
    """For the two runs of the UNIVAC."""

    @property
    def rows(self) -> int:
        """How many rows we regenerate."""
        return len({line.node for line in self.check.regenerated.listing.lines} - {None})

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
    combined: dict[str, Combinations] = {one.program: one for one in reproduction.combinations}
    checks = {check.name: check for check in (*reproduction.runs, balas_of_the_text(reproduction))}
    return render(
        "report.html",
        reproduction=reproduction,
        exhibits={name: _exhibit(check, combined.get(name)) for name, check in checks.items()},
        divergence=find_divergence(checks["balas"], checks["balas-text"]),
        mended_leaves_text=find_divergence(checks["balas-corrected"], checks["balas-text"]).row,
        errata=read_errata(),
        counted_apart=counted_apart,
        source_words=SOURCE_WORDS,
        source_cards=_SOURCE_CARDS,
        survivors=survivors,
        version=version("sep1975"),
        verdicts=VERDICTS,
    )


def _exhibit(check: RunCheck, combinations: Combinations | None) -> Exhibit:
    run, unprinted = check.regenerated, combinations.cells if combinations else ()
    view = stepper(run.trace, run.listing, check.cells, unprinted, run.record)
    return Exhibit(check, view, combinations)


def read_errata() -> dict[str, list[dict[str, str]]]:
    """The entries under `In the programs` and `In the publications`, by those last words."""
    page = (files("pyharness") / "errata.md").read_text(encoding="utf-8")
    sections = (section.split("\n### ") for section in page.split("\n## ")[1:])
    return {heading.split()[-1]: list(map(_entry, entries)) for heading, *entries in sections}


def _entry(markdown: str) -> dict[str, str]:
    plain = re.sub(r"^> |`", "", markdown.strip(), flags=re.MULTILINE)
    plain = re.sub(r"\[([^]]*)\]\([^)]*\)", r"\1", plain)  # A link keeps only its words.
    title, source, text, *example = (" ".join(part.split()) for part in plain.split("\n\n"))
    kind, _, where = source.strip("*.").partition(": ")
    entry = {"title": title, "kind": kind.lower(), "where": where, "text": text}
    return entry | ({"example": " ".join(example)} if example else {})
