"""Regenerate every published run, and check it against the evidence and its golden listing."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from pyharness.formats.saving import keep_out_of_golden, packaged_golden, save_text
from pyharness.formats.text import FilePath, Text, read_text
from pyharness.thesis.comparison import ListingDifference, first_difference
from pyharness.verify.golden.catalogue import GOLDEN_RUNS, GoldenRun
from pyharness.verify.golden.evidence import PrintedCell, Verdict, judge
from pyharness.verify.golden.regenerated import Regenerated


@dataclass(frozen=True, slots=True, repr=False)
class RunCheck:
    """One published run, checked."""

    name: str
    title: str
    regenerated: Regenerated
    cells: tuple[PrintedCell, ...]
    difference: ListingDifference | None
    """From its golden listing."""

    def __repr__(self) -> str:
        return f"RunCheck({self.name}, {self.summary}, {len(self.cells)} printed cells)"

    @property
    def summary(self) -> str:
        """The result in a few words."""
        return self.regenerated.summary

    @property
    def counts(self) -> dict[Verdict, int]:
        """How many printed cells have each verdict."""
        return _counts(self.cells)

    @property
    def rows_without_evidence(self) -> int:
        """How many regenerated iterations have no printed cell."""
        lines = self.regenerated.listing.lines
        rows = {line.row for line in lines if line.node is not None and line.cells}
        return len(rows - {cell.row for cell in self.cells})


@dataclass(frozen=True, slots=True, repr=False)
class Reproduction:
    """All the published runs, checked."""

    runs: tuple[RunCheck, ...]

    def __repr__(self) -> str:
        counts = ", ".join(f"{count} {verdict}" for verdict, count in self.counts.items())
        return f"Reproduction(ok={self.ok}, {len(self.runs)} runs, cells: {counts})"

    @property
    def ok(self) -> bool:
        """Whether no cell is unexplained and no listing has changed."""
        return not self.mismatches

    @property
    def counts(self) -> dict[Verdict, int]:
        """How many printed cells have each verdict."""
        return _counts(cell for check in self.runs for cell in check.cells)

    @property
    def mismatches(self) -> list[str]:
        """Each failure with its row, its column and both values."""
        cells = [
            f"{check.name}, row {cell.row}, column {cell.column}: "
            f"printed {cell.expected}, regenerated {cell.regenerated or 'nothing'}"
            for check in self.runs
            for cell in check.cells
            if cell.verdict is Verdict.UNEXPLAINED
        ]
        return cells + [str(check.difference) for check in self.runs if check.difference]


def reproduce(
    out: FilePath | None = None, *, golden: FilePath | None = None, refresh_listings: bool = False
) -> Reproduction:
    """Check every published run, and write the listings to the folder `out` if one is given.

    `golden` is a copy of the `golden/` folder to use instead of the package's own. With
    `refresh_listings` they replace the golden listings, unless a cell is unexplained.
    """
    folder = packaged_golden() if golden is None else Path(golden)
    if out is not None:
        keep_out_of_golden(out, folder)
    reproduction = _check_all(folder)
    if refresh_listings and not reproduction.counts[Verdict.UNEXPLAINED]:
        _save_listings(reproduction, folder / "listings")
        reproduction = _check_all(folder)
    if out is not None:
        _save_listings(reproduction, Path(out))
    return reproduction


def _save_listings(reproduction: Reproduction, folder: Path) -> None:
    for check in reproduction.runs:
        save_text(folder / f"{check.name}.lst", check.regenerated.listing.text)


def _check_all(golden: Path) -> Reproduction:
    return Reproduction(tuple(_check(run, golden) for run in GOLDEN_RUNS))


def _check(run: GoldenRun, golden: Path) -> RunCheck:
    regenerated = run.regenerate(golden / "decks" / run.deck)
    listing = regenerated.listing
    cells = judge(read_text(golden / "printed" / f"{run.name}.txt"), listing) if run.printed else ()
    saved = golden / "listings" / f"{run.name}.lst"
    kept = read_text(saved) if saved.exists() else Text(str(saved), "(no such file)")
    difference = first_difference(listing, kept)
    return RunCheck(run.name, run.title, regenerated, cells, difference)


def _counts(cells: Iterable[PrintedCell]) -> dict[Verdict, int]:
    verdicts = [cell.verdict for cell in cells]
    return {verdict: verdicts.count(verdict) for verdict in Verdict}
