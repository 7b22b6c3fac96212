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
from pyharness.model.run_record import PROGRAMS, Program, RunSettings
from pyharness.thesis.replay import REPLAYED, as_recorded
from pyharness.thesis.running import Run, run_with
from pyharness.thesis.saved_run import record_difference, record_text, run_document
from pyharness.verify.suite.against import Against
from pyharness.verify.suite.folder import RunFiles, deck_contents, folder_contents, is_golden_folder
from pyharness.verify.suite.ledger import Reserve
from pyharness.verify.suite.listings import has_conflict
from pyharness.verify.suite.records import Saved, load, stored_programs, stored_settings
from pyharness.verify.suite.renames import new_names, settings_left_behind
from pyharness.verify.suite.report import CheckedRun, CheckStatus, SuiteReport, run_summary
from pyharness.verify.suite.updating import (
    listing_difference,
    refuse_users_listing,
    remove_orphan,
    update_run,
)


class _History:
    """What has been recorded of one deck, before this check or update changes anything."""

    def __init__(self, deck: Path, inherited: Mapping[Program, Path]) -> None:
        self.deck = deck
        self.inherited = inherited
        """The records under the deck's former name, which an update moves."""
        self.files = {program: RunFiles(deck, program) for program in PROGRAMS}
        self.saved = {program: load(files.record) for program, files in self.files.items()}
        self.names = {p: stored_programs(self.files[p].record, self.saved[p]) for p in PROGRAMS}

    def has_files(self, program: Program) -> bool:
        return self.saved[program] is not None or self.files[program].listing.exists()

    def is_named(self, program: Program) -> bool:
        """Each record names all of its deck's programs, so that a check fails if one is deleted."""
        return any(program in names for names in self.names.values())

    def expected(self) -> list[Program]:
        """The programs that a check must run. If no record can tell, that is both."""
        can_tell = any(isinstance(self.saved[p], dict) or self.is_named(p) for p in PROGRAMS)
        return [p for p in PROGRAMS if not can_tell or self.has_files(p) or self.is_named(p)]

    def after_update(self, updated: list[Program]) -> list[Program]:
        """The programs that its records must name once these have been recorded."""
        return [p for p in PROGRAMS if p in updated or p in self.inherited or self.has_files(p)]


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
        if not self.update and is_golden_folder(path):
            cause = (
                "these are the golden files of the published runs: `sep1975 reproduce` checks them"
            )
            raise InputError(f"{cause}, and `check` is for decks of your own", str(path))
        found = deck_contents(path) if path.is_file() else folder_contents(path)
        renamed = new_names(found)
        # For a single deck, the only orphans that matter are those under its former name.
        orphans = [files for files in found.orphans if files.deck in renamed or path.is_dir()]
        notes = list(settings_left_behind(found.decks)) if self.update else []

        def report(lines: Iterator[CheckedRun]) -> None:
            for line in lines:
                runs.append(line)
                if on_line is not None:
                    on_line(line)

        # Orphans go first, so that a renamed deck finds its records in place.
        report(self._folder_lines(found.decks, orphans, renamed))
        for deck in found.decks:
            inherited = {f.program: f.record for f in orphans if renamed.get(f.deck) == deck}
            history = _History(deck, inherited)
            notes += () if self.update else _unnamed_programs(history)
            report(self._deck_lines(history))
        notes += self.against.notes() if self.against else []
        return SuiteReport(tuple(runs), tuple(map(str, found.ignored)), tuple(notes))

    @property
    def _given(self) -> dict[str, Any]:
        return {name: value for name, value in self.settings.items() if value is not None}

    @property
    def _chosen(self) -> Program | None:
        return self.against.program if self.against else self.program

    def _folder_lines(
        self, decks: list[Path], orphans: list[RunFiles], renamed: Mapping[Path, Path]
    ) -> Iterator[CheckedRun]:
        if not decks:
            yield CheckedRun(str(self.path), None, CheckStatus.FAILED, "the folder has no deck")
        for files in orphans:
            if self._chosen in (None, files.program):
                yield self._orphan_line(files, renamed.get(files.deck), removable=bool(decks))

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

    def _deck_lines(self, history: _History) -> Iterator[CheckedRun]:
        programs = [self._chosen] if self._chosen else history.expected()
        settings = [self._settings(history.files[p], history.saved[p]) for p in programs]
        ways_to_read = {one.as_written for one in settings}
        try:
            models = {way: _binary_model(history.deck, way) for way in ways_to_read}
        except InputError as error:
            yield CheckedRun(str(history.deck), None, CheckStatus.FAILED, str(error))
            return
        for one in settings:
            files, saved = history.files[one.program], history.saved[one.program]
            try:
                run = run_with(models[one.as_written], one)
                if self.update:
                    line = self._update(files, run, saved, history.after_update(programs))
                    yield _with_origin_of_settings(line, history)
                else:
                    yield self._check(files, run, saved)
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
        if conflict := next(filter(has_conflict, (files.record, files.listing)), None):
            cause = f"{conflict} has the conflict markers of a merge"
            return _failed(files, f"{cause}; to write it again, run `{self.update_command}`")
        if isinstance(saved, InputError):
            raise saved
        today, run = run, as_recorded(run, saved) if saved else run
        if saved and (difference := record_difference(run, saved, str(files.record))):
            return replace(_failed(files, "the run differs from its record"), difference=difference)
        if difference := listing_difference(run, files.listing):
            return refuse_users_listing(files, difference)
        if not saved:
            return _failed(files, f"it has no record; {remedy}")
        if is_blank(files.listing):
            return _failed(files, f"{files.listing} is missing; {remedy}")
        summary = run_summary(run) if run is today else f"{run_summary(run)}; {REPLAYED}"
        line = CheckedRun(str(files.deck), files.program, CheckStatus.PASSED, summary)
        return self.against.check(run, line) if self.against else line


def _binary_model(deck: Path, as_written: bool) -> Deck | Problem:
    if isinstance(model := read_model(deck, as_written=as_written), Problem):
        require_binary(model)
    return model


def _unnamed_programs(history: _History) -> Iterator[str]:
    """Notes on records of version 1.0.0 that do not name a program that was recorded later."""
    if not all(isinstance(saved, dict) for saved in history.saved.values()):
        return
    for first, second in (PROGRAMS, PROGRAMS[::-1]):
        if second not in history.names[first]:
            files = history.files[first]
            yield (
                f"{files.record} does not name {second}, so deleting that program's files "
                f"would go unnoticed. To mend this, move {files.listing} away and update."
            )


def _with_origin_of_settings(line: CheckedRun, history: _History) -> CheckedRun:
    """Say where the settings of a run came from, if not from its own record."""
    if line.result is CheckStatus.FAILED or line.program is None:
        return line
    if (moved := history.inherited.get(line.program)) and history.saved[line.program]:
        summary = f"{line.summary}; the settings are those of {moved}"
        files = tuple(sorted({str(history.files[line.program].record), *line.files}))
        return replace(line, result=CheckStatus.RECORDED, summary=summary, files=files)
    if line.result is CheckStatus.RECORDED and history.is_named(line.program):
        return replace(line, summary=f"{line.summary}; the old record and its settings had gone")
    return line


def _failed(files: RunFiles, cause: InputError | str) -> CheckedRun:
    return CheckedRun(str(files.deck), files.program, CheckStatus.FAILED, str(cause))
