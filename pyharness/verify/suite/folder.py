"""Which files of a folder are decks, which are ours, and which are neither."""

import os
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pyharness.formats.problems import read_model
from pyharness.formats.text import read_text
from pyharness.model.errors import InputError, InputWarning
from pyharness.model.run import PROGRAMS, Program
from pyharness.thesis.saved_run import FORMAT

_DECK = re.compile(r"\.(deck|lp|mps|opb)(\.gz)?$", re.IGNORECASE)
_NEVER_A_DECK = re.compile(r"(\.json|\.lst|\.bak|\.orig|~)$", re.IGNORECASE)
_RECORD_MARK = re.compile(rf'"format"\s*:\s*"{FORMAT}"')
_SUITE_MARK = re.compile(rf'{_RECORD_MARK.pattern}.*"programs"', re.DOTALL)
"""Only a suite's records name their companions. Saved JSON of `run` is the user's to delete."""
_LISTING_MARK = re.compile(r"FONCTION\s+A\s+MINIMISER")


class RunFiles(NamedTuple):
    """The two files of a run. They keep the deck's whole name, so `a.deck` and `a.lp` can stay."""

    deck: Path
    program: Program

    @property
    def record(self) -> Path:
        return self.deck.with_name(f"{self.deck.name}.{self.program}.json")

    @property
    def listing(self) -> Path:
        return self.deck.with_name(f"{self.deck.name}.{self.program}.lst")


@dataclass(slots=True)
class Contents:
    """A folder and its subfolders, without the hidden ones."""

    decks: list[Path] = field(default_factory=list)
    stale: list[RunFiles] = field(default_factory=list)
    """Our records whose deck has gone."""
    ignored: list[Path] = field(default_factory=list)


def contents(folder: Path) -> Contents:
    """Sort the files. A folder that cannot be listed is an error, since it may hold decks."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot be read as a folder: {error.strerror}", error.filename)

    found = Contents()
    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(filter(_is_visible, folders))
        found.ignored += [path for name in folders if (path := Path(parent, name)).is_symlink()]
        _sort_files(Path(parent), set(filter(_is_visible, names)), found)
    return found


def is_record(path: Path) -> bool:
    """Whether we wrote it, though it may have been damaged since."""
    return _holds(path, _RECORD_MARK)


def is_listing(path: Path) -> bool:
    """Whether it has the heading of our listings."""
    return _holds(path, _LISTING_MARK)


def _is_visible(name: str) -> bool:
    return not name.startswith(".") and name != "__pycache__"


def _sort_files(parent: Path, names: set[str], found: Contents) -> None:
    paths = [parent / name for name in sorted(names)]
    recorded = [
        RunFiles(parent / path.name.removesuffix(ending), program)
        for path in paths
        for program in PROGRAMS
        if path.name.endswith(ending := f".{program}.json")
    ]
    known = {files.deck for files in recorded}
    decks = [path for path in paths if path in known or _is_deck(path)]
    stale = [
        files
        for files in recorded
        if files.deck.name not in names and _holds(files.record, _SUITE_MARK)
    ]
    runs = [*stale, *(RunFiles(deck, program) for deck in decks for program in PROGRAMS)]
    used = {path for files in runs for path in (files.deck, files.record, files.listing)}
    found.decks += decks
    found.stale += stale
    found.ignored += [path for path in paths if path not in used]


def _is_deck(path: Path) -> bool:
    """By its extension, or else because it reads as one."""
    if _DECK.search(path.name):
        return True
    if _NEVER_A_DECK.search(path.name) or not path.is_file():
        return False
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            read_model(path)
    except InputError:
        return False
    return True


def _holds(path: Path, mark: re.Pattern[str]) -> bool:
    try:
        return mark.search(read_text(path).content) is not None
    except InputError:
        return False
