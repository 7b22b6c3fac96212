"""Check every deck of a folder against its records, or bring the records up to date."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pyharness.formats.problems import read_model
from pyharness.formats.text import FilePath
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.problem import Problem
from pyharness.model.reduction import require_binary
from pyharness.model.run import PROGRAMS, Program, RunSettings
from pyharness.thesis.run import run_with
from pyharness.thesis.saved_run import settings_of
from pyharness.verify.suite.against import Against
from pyharness.verify.suite.folder import Contents, RunFiles, contents
from pyharness.verify.suite.records import Saved, check_run, load, remove_run, update_run
from pyharness.verify.suite.report import CheckedRun, CheckStatus, SuiteReport


@dataclass(frozen=True, slots=True)
class Suite:
    """A folder, and what to do with it."""

    folder: FilePath
    switch: str
    """The command that records, for the messages."""
    update: bool = False
    program: Program | None = None
    """Leave the other program's records alone."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Fields of `RunSettings`, of which each that is not None overrides the stored one."""
    against: Against | None = None

    def run(self, heard: Callable[[CheckedRun], object] | None = None) -> SuiteReport:
        """Go through the folder. One bad file fails its own line, and the rest go on."""
        found, runs = contents(Path(self.folder)), []
        for line in self._lines(found):
            runs.append(line)
            if heard is not None:
                heard(line)
        notes = self.against.notes() if self.against else []
        return SuiteReport(tuple(runs), tuple(map(str, found.ignored)), tuple(notes))

    @property
    def _programs(self) -> tuple[Program, ...] | None:
        chosen = self.against.program if self.against else self.program
        return None if chosen is None else (chosen,)

    def _lines(self, found: Contents) -> Iterator[CheckedRun]:
        if not found.decks:
            yield CheckedRun(str(self.folder), None, CheckStatus.FAILED, "the folder has no deck")
        # Stale records go first: where case does not count, a renamed deck's have the same path.
        for files in found.stale:
            if files.program in (self._programs or PROGRAMS):
                yield self._stale(files, removable=self.update and bool(found.decks))
        for deck in found.decks:
            yield from self._deck_lines(deck)

    def _stale(self, files: RunFiles, removable: bool) -> CheckedRun:
        if not removable:
            advice = "" if self.update else f"; to delete it, run `{self.switch}`"
            return _failed(files, f"{files.record} has no deck{advice}")
        try:
            return remove_run(files)
        except InputError as error:
            return _failed(files, error)

    def _deck_lines(self, deck: Path) -> Iterator[CheckedRun]:
        saved = {program: load(RunFiles(deck, program).record) for program in PROGRAMS}
        wanted = self._programs or _expected_programs(deck, saved)
        recorded = [program for program in PROGRAMS if program in wanted or saved[program]]
        settings = [self._settings(program, saved[program]) for program in wanted]
        try:
            models = {way: _binary_model(deck, way) for way in {s.as_written for s in settings}}
        except InputError as error:
            yield CheckedRun(str(deck), None, CheckStatus.FAILED, str(error))
            return
        for one in settings:
            files = RunFiles(deck, one.program)
            try:
                yield self._line(files, models[one.as_written], one, saved[one.program], recorded)
            except InputError as error:
                yield _failed(files, error)

    def _settings(self, program: Program, saved: Saved) -> RunSettings:
        stored = settings_of(saved) if isinstance(saved, dict) else RunSettings(program)
        given = {name: value for name, value in self.settings.items() if value is not None}
        return replace(stored, **given, program=program)

    def _line(
        self,
        files: RunFiles,
        model: Deck | Problem,
        settings: RunSettings,
        saved: Saved,
        recorded: list[Program],
    ) -> CheckedRun:
        if self.update:
            return update_run(files, run_with(model, settings), saved, recorded)
        how_to_record = f"to make it, run `{self.switch}`"
        if not isinstance(saved, dict):
            return _failed(files, saved or f"it has no record; {how_to_record}")
        run = run_with(model, settings)
        line = check_run(files, run, saved, how_to_record)
        return (
            self.against.check(run, line)
            if self.against and line.result is CheckStatus.PASSED
            else line
        )


def _binary_model(deck: Path, as_written: bool) -> Deck | Problem:
    if isinstance(model := read_model(deck, as_written=as_written), Problem):
        require_binary(model)
    return model


def _expected_programs(deck: Path, saved: Mapping[Program, Saved]) -> tuple[Program, ...]:
    """Those that have a file or that a record names, so that a lost record is missed; or both."""
    named = {p for one in saved.values() if isinstance(one, dict) for p in one.get("programs", ())}
    named |= {p for p in PROGRAMS if saved[p] or RunFiles(deck, p).listing.exists()}
    whole = any(isinstance(one, dict) for one in saved.values())
    return tuple(program for program in PROGRAMS if program in named or not whole)


def _failed(files: RunFiles, cause: InputError | str) -> CheckedRun:
    return CheckedRun(str(files.deck), files.program, CheckStatus.FAILED, str(cause))
