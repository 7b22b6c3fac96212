"""Regenerate every published run, and check it against the evidence and its golden listing."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pyharness.formats.saving import keep_out_of_golden, packaged_golden, save_text
from pyharness.formats.text import FilePath, Text, read_text
from pyharness.model.deck import Deck
from pyharness.thesis.comparison import ListingDifference, first_difference
from pyharness.verify.golden.catalogue import GOLDEN_RUNS, THESIS_DECK, GoldenRun
from pyharness.verify.golden.evidence import PrintedCell, Verdict, judge, parse_evidence
from pyharness.verify.golden.kinds import CellKind, kind_of
from pyharness.verify.golden.readings import ReadingCheck, check_readings
from pyharness.verify.golden.regenerated import Regenerated
from pyharness.verify.golden.worked.notation import read_deck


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
    def counts_by_kind(self) -> dict[CellKind, dict[Verdict, int]]:
        """The same, with the cells that test a computation apart from the others."""
        return _counts_by_kind([self])

    @property
    def rows_without_evidence(self) -> int:
        """How many regenerated iterations have no printed cell."""
        lines = self.regenerated.listing.lines
        rows = {line.row for line in lines if line.node is not None and line.cells}
        return len(rows - {cell.row for cell in self.cells})


@dataclass(frozen=True, repr=False)
class Reproduction:
    """All the published runs, checked."""

    runs: tuple[RunCheck, ...]
    unused: tuple[str, ...]
    """The files of the golden folder that belong to no published run, and so were not checked."""
    _thesis_deck: Deck

    def __repr__(self) -> str:
        computed = self.counts_by_kind[CellKind.COMPUTED]
        counts = ", ".join(f"{count} {verdict}" for verdict, count in computed.items())
        unused = f", {len(self.unused)} unused file(s)" if self.unused else ""
        return f"Reproduction(ok={self.ok}, {len(self.runs)} runs, computed: {counts}{unused})"

    @property
    def ok(self) -> bool:
        """Whether no cell is unexplained and no listing has changed."""
        return not self.mismatches

    @property
    def counts(self) -> dict[Verdict, int]:
        """How many printed cells have each verdict."""
        return _counts(cell for check in self.runs for cell in check.cells)

    @property
    def counts_by_kind(self) -> dict[CellKind, dict[Verdict, int]]:
        """The same, with the cells that test a computation apart from the others."""
        return _counts_by_kind(self.runs)

    @cached_property
    def readings(self) -> tuple[ReadingCheck, ...]:
        """Each rival reading of the two programs, run on first use and held against the print."""
        return check_readings(self._thesis_deck, {check.name: check.cells for check in self.runs})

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
    runs = [_check(run, folder) for run in GOLDEN_RUNS]
    if refresh_listings and not any(check.counts[Verdict.UNEXPLAINED] for check in runs):
        _save_listings(runs, folder / "listings")
        runs = [_check(run, folder) for run in GOLDEN_RUNS]
    written = [] if out is None else _save_listings(runs, Path(out))
    deck = read_deck(folder / "decks" / THESIS_DECK)
    return Reproduction(tuple(runs), _unused(folder, written), deck)


def _save_listings(runs: list[RunCheck], folder: Path) -> list[Path]:
    paths = [folder / f"{check.name}.lst" for check in runs]
    for path, check in zip(paths, runs, strict=True):
        save_text(path, check.regenerated.listing.text)
    return paths


def _check(run: GoldenRun, golden: Path) -> RunCheck:
    deck, evidence, saved = run.files(golden)
    regenerated = run.regenerate(deck)
    cells = judge(parse_evidence(read_text(evidence)), regenerated.values()) if evidence else ()
    kept = read_text(saved) if saved.exists() else Text(str(saved), "(no such file)")
    difference = first_difference(regenerated.listing, kept)
    return RunCheck(run.name, run.title, regenerated, cells, difference)


def _unused(golden: Path, written: list[Path]) -> tuple[str, ...]:
    """Hidden files are left out: they belong to git or to a file manager."""
    read = [path for run in GOLDEN_RUNS for path in run.files(golden) if path]
    used = {path.resolve() for path in (*read, *written)}
    # The second pattern looks into a folder that is a link, which the first does not.
    found = {*golden.rglob("*"), *golden.glob("*/*")}
    others = (p.relative_to(golden) for p in found if not p.is_dir() and p.resolve() not in used)
    return tuple(sorted(p.as_posix() for p in others if "/." not in f"/{p.as_posix()}"))


def _counts(cells: Iterable[PrintedCell]) -> dict[Verdict, int]:
    verdicts = [cell.verdict for cell in cells]
    return {verdict: verdicts.count(verdict) for verdict in Verdict}


def _counts_by_kind(runs: Iterable[RunCheck]) -> dict[CellKind, dict[Verdict, int]]:
    cells = [(kind_of(run.name, c.row, c.column), c) for run in runs for c in run.cells]
    return {kind: _counts(cell for its, cell in cells if its is kind) for kind in CellKind}
