"""Regenerate every published run, and check it against the evidence and its golden listing."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from textwrap import fill

from pyharness.formats.columns import table_text
from pyharness.formats.problems import read_deck
from pyharness.formats.saving import keep_out_of_golden, packaged_golden, save_text
from pyharness.formats.text import FilePath, Text, read_text
from pyharness.model.deck import Deck
from pyharness.model.run_record import PROGRAMS
from pyharness.thesis.comparison import ListingDifference, first_difference
from pyharness.verify.golden.catalogue import GOLDEN_RUNS, THESIS_DECK, GoldenRun, text_run
from pyharness.verify.golden.combinations import Combinations, combine
from pyharness.verify.golden.evidence import PrintedCell, Verdict, judge, parse_evidence
from pyharness.verify.golden.kinds import SOURCE_WORDS, CellKind, Source, counted_apart, kind_of
from pyharness.verify.golden.readings import ReadingCheck, check_readings
from pyharness.verify.golden.regenerated import Regenerated
from pyharness.verify.golden.rerun import Reruns, reruns_of


@dataclass(frozen=True, slots=True, repr=False)
class RunCheck:
    """One published run, checked."""

    name: str
    title: str
    regenerated: Regenerated
    cells: tuple[PrintedCell, ...]
    difference: ListingDifference | None
    """From its golden listing."""
    source: Source | None = None
    """Whether the UNIVAC printed it or it was worked by hand. None if no publication shows it."""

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
    """All the published runs, checked. It is true only if it is `ok`."""

    runs: tuple[RunCheck, ...]
    unused: tuple[str, ...]
    """The files of the golden folder that belong to no published run, and so were not checked."""
    _thesis_deck: Deck

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        return f"{counts_text(self)}\n\n{verdict_text(self)}"

    def __repr__(self) -> str:
        by_source = self.counts_by_source.items()
        counts = ", ".join(f"{sum(cells.values())} {source}" for source, cells in by_source)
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

    @property
    def counts_by_source(self) -> dict[Source, dict[Verdict, int]]:
        """The cells that test a computation: those of the UNIVAC, and those worked by hand."""
        runs = {source: [run for run in self.runs if run.source is source] for source in Source}
        return {source: _counts_by_kind(runs[source])[CellKind.COMPUTED] for source in Source}

    @cached_property
    def readings(self) -> tuple[ReadingCheck, ...]:
        """Each rival reading of the two programs, run on first use and held against the print."""
        return tuple(one for program in self._programs() for one in check_readings(*program))

    @cached_property
    def combinations(self) -> tuple[Combinations, ...]:
        """For SEP and for Balas, every combination of the doubtful rules, run on first use."""
        return tuple(combine(*program) for program in self._programs())

    def _programs(self) -> list[tuple[Reruns, tuple[PrintedCell, ...]]]:
        evidence = {check.name: check.cells for check in self.runs}
        return [(reruns_of(program, self._thesis_deck), evidence[program]) for program in PROGRAMS]

    @property
    def mismatches(self) -> list[str]:
        """Each failure with its row, its column and both values."""
        cells = [
            _mismatch(check, cell)
            for check in self.runs
            for cell in check.cells
            if cell.verdict is Verdict.UNEXPLAINED
        ]
        return cells + [str(check.difference) for check in self.runs if check.difference]


def reproduce(
    out: FilePath | None = None, *, golden: FilePath | None = None, refresh_listings: bool = False
) -> Reproduction:
    """Run every published example again, and check it against what was printed.

    Each listing is also compared with its golden listing, the saved copy of our own output.

    Args:
        out: A folder to write the regenerated listings to. By default nothing is written.
        golden: Your own copy of the `golden/` folder, for instance with more printed cells in it.
            By default the copy in the package is used.
        refresh_listings: Replace the golden listings with the regenerated ones. Nothing is
            replaced while a printed cell is unexplained, and the evidence is never changed.

    Returns:
        A `Reproduction`. `ok` is true if no printed cell is unexplained and no listing has
        changed, and `mismatches` describes each failure. `runs` has the cells of each run, and
        `counts`, `counts_by_kind` and `counts_by_source` count them by verdict. `unused` names
        the files of the folder that were not checked. `readings` tries other readings of the two
        programs one at a time, and `combinations` tries them together, which takes some seconds.

    Raises:
        InputError: A deck or an evidence file is missing or cannot be read, or `out` cannot be
            written or is one of the golden folders.

    Example:
        >>> import pyharness
        >>> reproduction = pyharness.reproduce()
        >>> reproduction.ok
        True
        >>> reproduction.runs[0].summary
        '242 iterations, z = 6'
        >>> sum(reproduction.counts_by_source["univac"].values())
        149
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


def balas_of_the_text(reproduction: Reproduction) -> RunCheck:
    """The algorithm as the thesis describes it. It has neither evidence nor a golden listing."""
    title = "Balas as the text describes it (Bezaut 1975, III.C)"
    return RunCheck("balas-text", title, text_run(reproduction._thesis_deck), (), None)


def counts_text(reproduction: Reproduction) -> str:
    """The cells of each source and of each run, by verdict."""
    totals = ["Published cells that test a computation:"]
    for source, counts in reproduction.counts_by_source.items():
        verdicts = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
        totals.append(f"  {sum(counts.values())} {SOURCE_WORDS[source]}: {verdicts}.")
    rows = [
        [
            check.name,
            check.source or "-",
            check.summary,
            *check.counts_by_kind[CellKind.COMPUTED].values(),
            check.rows_without_evidence,
            "same" if check.difference is None else "DIFFERS",
        ]
        for check in reproduction.runs
    ]
    header = ["run", "source", "result", *Verdict, "rows without evidence", "listing"]
    key = (
        "A misread cell is wrong in the OCR or the print, for a stated reason. A partial cell is "
        "so damaged that it allows only a weak check. Other cells are checked too but counted "
        f"apart, because they {counted_apart(reproduction.counts_by_kind)}."
    )
    return "\n\n".join(["\n".join(totals), table_text(header, rows), fill(key, 100)])


def verdict_text(reproduction: Reproduction) -> str:
    """What was not checked, what failed, or that all is well."""
    lines = [f"NOT USED {name}" for name in reproduction.unused]
    lines += [f"MISMATCH {mismatch}" for mismatch in reproduction.mismatches]
    if reproduction.ok and reproduction.unused:
        lines.append(
            f"The published runs match, but {len(reproduction.unused)} other file(s) were NOT "
            "checked.\n`sep1975 check` holds decks of your own to their listings."
        )
    elif reproduction.ok:
        lines.append("Reproduced: no printed cell is unexplained, and every listing is unchanged.")
    return "\n".join(lines)


def _mismatch(check: RunCheck, cell: PrintedCell) -> str:
    """A cell that we lack may well be a slip of typing, so say what there is."""
    place = f"{check.name}, row {cell.row}, column {cell.column}"
    if cell.regenerated is not None:
        return f"{place}: printed {cell.expected}, regenerated {cell.regenerated or 'nothing'}"
    columns = ", ".join(column for row, column in check.regenerated.values() if row == cell.row)
    hint = f"the columns of that row are {columns}" if columns else "our listing has no such row"
    return f"{place}: printed {cell.expected}, regenerated nothing ({hint})"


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
    return RunCheck(run.name, run.title, regenerated, cells, difference, run.source)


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
