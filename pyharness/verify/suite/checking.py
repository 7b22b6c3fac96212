"""Check every deck of a folder against its records, or bring the records up to date.

Three rules hold whatever has been done to the folder (see docs/regression.md):

1. Nothing that a user wrote is lost.
2. A check passes only if every run that was recorded, and not deliberately removed, still matches.
3. After a passing check, an update changes nothing.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pyharness.formats.problems import read_model
from pyharness.formats.saving import is_blank
from pyharness.formats.text import FilePath
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.problem import Problem
from pyharness.model.reduction import require_binary
from pyharness.model.run import PROGRAMS, Program, RunSettings
from pyharness.thesis.run import Run, run_with
from pyharness.thesis.saved_run import record_difference, record_text, run_document
from pyharness.verify.suite.against import Against
from pyharness.verify.suite.folder import RunFiles, deck_contents, folder_contents
from pyharness.verify.suite.ledger import Reserve
from pyharness.verify.suite.records import Saved, load, stored_settings
from pyharness.verify.suite.renames import new_names, settings_left_behind
from pyharness.verify.suite.report import CheckedRun, CheckStatus, SuiteReport, run_summary
from pyharness.verify.suite.updating import (
    listing_difference,
    refuse_users_listing,
    remove_orphan,
    update_run,
)


@dataclass(frozen=True, slots=True)
class Suite:
    """A folder or a single deck, and what to do with it."""

    path: FilePath
    update_command: str
    """What the messages tell the user to run in order to record."""
    update: bool = False
    program: Program | None = None
    """Make only this program's runs."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Fields of `RunSettings`. Each that is not None overrides the stored one."""
    against: Against | None = None
    reserve: Reserve | None = None
    """Under pytest, stops an update from undoing that of another test."""

    def run(self, on_line: Callable[[CheckedRun], object] | None = None) -> SuiteReport:
        """Go through the decks. One bad file fails its own line, and the rest go on."""
        RunSettings("sep", **self._given)  # Refuses settings that contradict each other.
        path, runs = Path(self.path), []
        found = deck_contents(path) if path.is_file() else folder_contents(path)
        renamed = new_names(found)
        # For a single deck, the only orphans that matter are those under its former name.
        orphans = [files for files in found.orphans if files.deck in renamed or path.is_dir()]
        notes = list(settings_left_behind(found.decks)) if self.update else []
        for line in self._lines(found.decks, orphans, renamed, notes):
            runs.append(line)
            if on_line is not None:
                on_line(line)
        notes += self.against.notes() if self.against else []
        return SuiteReport(tuple(runs), tuple(map(str, found.ignored)), tuple(notes))

    @property
    def _given(self) -> dict[str, Any]:
        return {name: value for name, value in self.settings.items() if value is not None}

    @property
    def _chosen(self) -> tuple[Program, ...] | None:
        program = self.against.program if self.against else self.program
        return None if program is None else (program,)

    def _lines(
        self,
        decks: list[Path],
        orphans: list[RunFiles],
        renamed: Mapping[Path, Path],
        notes: list[str],
    ) -> Iterator[CheckedRun]:
        if not decks:
            yield CheckedRun(str(self.path), None, CheckStatus.FAILED, "the folder has no deck")
        # Orphans go first, so that a renamed deck finds its records in place.
        for files in orphans:
            if files.program in (self._chosen or PROGRAMS):
                yield self._orphan_line(files, renamed.get(files.deck), removable=bool(decks))
        for deck in decks:
            inherited = {f.program: f.record for f in orphans if renamed.get(f.deck) == deck}
            saved = {program: load(RunFiles(deck, program).record) for program in PROGRAMS}
            yield from self._deck_lines(deck, saved, inherited)
            if not self.update:
                notes += _notes_on_unnamed_programs(deck, saved)

    def _orphan_line(self, files: RunFiles, new_name: Path | None, removable: bool) -> CheckedRun:
        cause = f"{files.record} has no deck"
        if not self.update:
            remedy = (
                f"to move it to {new_name}, which has its input" if new_name else "to delete it"
            )
            return _failed(files, f"{cause}; {remedy}, run `{self.update_command}`")
        try:
            return remove_orphan(files, new_name) if removable else _failed(files, cause)
        except InputError as error:
            return _failed(files, error)

    def _deck_lines(
        self, deck: Path, saved: Mapping[Program, Saved], inherited: Mapping[Program, Path]
    ) -> Iterator[CheckedRun]:
        """`inherited` has the records under the deck's former name, which an update moves."""
        with_files = {p for p in PROGRAMS if saved[p] or RunFiles(deck, p).listing.exists()}
        wanted = self._chosen or _expected_programs(saved, with_files)
        programs = [p for p in PROGRAMS if p in (*wanted, *with_files, *inherited)]
        settings = [self._settings(RunFiles(deck, p), saved[p]) for p in wanted]
        try:
            models = {way: _binary_model(deck, way) for way in {s.as_written for s in settings}}
        except InputError as error:
            yield CheckedRun(str(deck), None, CheckStatus.FAILED, str(error))
            return
        for one in settings:
            files, record = RunFiles(deck, one.program), saved[one.program]
            try:
                run = run_with(models[one.as_written], one)
                if self.update:
                    line = self._update(files, run, record, programs)
                    yield _with_origin_of_settings(line, saved, inherited.get(one.program))
                else:
                    yield self._check(files, run, record)
            except InputError as error:
                yield _failed(files, error)

    def _settings(self, files: RunFiles, saved: Saved) -> RunSettings:
        stored = stored_settings(files.record, saved) or RunSettings(files.program)
        # A mode that is asked for takes the place of the stored one.
        if self._given.get("corrected") or (
            self._given.get("conjectured") and files.program == "sep"
        ):
            stored = replace(stored, corrected=False, conjectured=False)
        return replace(stored, **self._given, program=files.program)

    def _update(
        self, files: RunFiles, run: Run, saved: Saved, programs: list[Program]
    ) -> CheckedRun:
        if self.reserve is not None:
            self.reserve(files.record, record_text(run_document(run)))
            self.reserve(files.listing, run.listing)
        return update_run(files, run, saved, programs)

    def _check(self, files: RunFiles, run: Run, saved: Saved) -> CheckedRun:
        remedy = f"to make it, run `{self.update_command}`"
        if isinstance(saved, InputError):
            raise saved
        if saved and (difference := record_difference(run, saved, str(files.record))):
            return replace(_failed(files, "the run differs from its record"), difference=difference)
        if difference := listing_difference(run, files.listing):
            return refuse_users_listing(files, difference)
        if not saved:
            return _failed(files, f"it has no record; {remedy}")
        if is_blank(files.listing):
            return _failed(files, f"{files.listing} is missing; {remedy}")
        line = CheckedRun(str(files.deck), files.program, CheckStatus.PASSED, run_summary(run))
        return self.against.check(run, line) if self.against else line


def _binary_model(deck: Path, as_written: bool) -> Deck | Problem:
    if isinstance(model := read_model(deck, as_written=as_written), Problem):
        require_binary(model)
    return model


def _named_programs(saved: Mapping[Program, Saved]) -> set[Program]:
    """Each record names all of its deck's programs, so that a check fails if one is deleted."""
    return {p for one in saved.values() if isinstance(one, dict) for p in one.get("programs", ())}


def _expected_programs(
    saved: Mapping[Program, Saved], with_files: set[Program]
) -> tuple[Program, ...]:
    """Those that have a file or that a record names; both if no record can be read."""
    if not any(isinstance(one, dict) for one in saved.values()):
        return PROGRAMS
    return tuple(p for p in PROGRAMS if p in with_files | _named_programs(saved))


def _notes_on_unnamed_programs(deck: Path, saved: Mapping[Program, Saved]) -> Iterator[str]:
    """Earlier releases did not add a second program to the record of the first."""
    records = {program: one for program, one in saved.items() if isinstance(one, dict)}
    for first, second in (PROGRAMS, PROGRAMS[::-1]):
        if len(records) == 2 and second not in records[first].get("programs", ()):
            files = RunFiles(deck, first)
            yield (
                f"{files.record} does not name {second}, so deleting that program's files would "
                f"go unnoticed. To mend this, move {files.listing} away and update."
            )


def _with_origin_of_settings(
    line: CheckedRun, saved: Mapping[Program, Saved], moved: Path | None
) -> CheckedRun:
    """Say where the settings of a run came from, if not from its own record."""
    if line.result is CheckStatus.FAILED or line.program is None:
        return line
    if moved and saved[line.program]:
        record = str(RunFiles(Path(line.deck), line.program).record)
        summary = f"{line.summary}; the settings are those of {moved}"
        files = tuple(sorted({record, *line.files}))
        return replace(line, result=CheckStatus.RECORDED, summary=summary, files=files)
    if line.result is CheckStatus.RECORDED and line.program in _named_programs(saved):
        return replace(line, summary=f"{line.summary}; the old record and its settings had gone")
    return line


def _failed(files: RunFiles, cause: InputError | str) -> CheckedRun:
    return CheckedRun(str(files.deck), files.program, CheckStatus.FAILED, str(cause))
