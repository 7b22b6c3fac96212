"""Which files of a folder are decks, which are their records, and which are neither."""

import os
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from pyharness.formats.problems import read_model
from pyharness.model.errors import InputError, InputWarning
from pyharness.model.run_record import PROGRAMS, Program
from pyharness.verify.suite.records import belongs_to_a_suite

_DECK = re.compile(r"\.(deck|lp|mps|opb)(\.gz)?$", re.IGNORECASE)
_OUTPUT = re.compile(r"\.(json|lst)$", re.IGNORECASE)
_LEFTOVER = re.compile(
    r"^#.*#$|~$|\.(bak|old|orig|rej|save|swp|tmp)$|_(BACKUP|BASE|LOCAL|REMOTE)_\d+\.", re.IGNORECASE
)
"""What editors, patch and git's merge tool leave beside a file."""


class RunFiles(NamedTuple):
    """The two files of a run. They keep the deck's extension, so a.deck and a.lp can coexist."""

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
    """The files that a check looks at."""

    decks: list[Path] = field(default_factory=list)
    orphans: list[RunFiles] = field(default_factory=list)
    """Records whose deck has gone."""
    ignored: list[Path] = field(default_factory=list)


def folder_contents(folder: Path) -> Contents:
    """Sort the visible files of a folder and its subfolders."""
    found = Contents()
    # A subfolder that cannot be listed is an error, since it may hold decks.
    for parent, folders, names in os.walk(folder, onerror=_refuse_folder):
        folders[:] = sorted(filter(_is_visible, folders))
        found.ignored += [path for name in folders if (path := Path(parent, name)).is_symlink()]
        _sort_files(Path(parent), set(filter(_is_visible, names)), found)
    return found


def deck_contents(deck: Path) -> Contents:
    """One deck, and the orphans beside it, which may be its own records under a former name."""
    if _OUTPUT.search(deck.name):
        raise InputError("this is a record or a listing: name its deck or its folder", str(deck))
    recorded = any(RunFiles(deck, program).record.exists() for program in PROGRAMS)
    if not (recorded or _DECK.search(deck.name)):
        _read_quietly(deck)
    _, _, names = next(os.walk(deck.parent, onerror=_refuse_folder))
    return Contents([deck], _orphans(deck.parent, set(names)))


def is_golden_folder(path: Path) -> bool:
    """Whether it is a copy of `golden/`, or the decks of one, in which nothing is recorded."""
    golden = path.parent if path.name == "decks" else path
    has_evidence = (golden / "printed" / "sep.txt").is_file()
    return has_evidence and not any(any(path.rglob(f"*.{name}.json")) for name in PROGRAMS)


def _refuse_folder(error: OSError) -> None:
    raise InputError(f"cannot be read: {error.strerror}", error.filename)


def _is_visible(name: str) -> bool:
    return not name.startswith(".") and name != "__pycache__"


def _sort_files(parent: Path, names: set[str], found: Contents) -> None:
    paths = [parent / name for name in sorted(names)]
    with_a_record = {files.deck for files in _named_like_records(parent, names)}
    decks = [path for path in paths if path in with_a_record or _is_deck(path)]
    orphans = _orphans(parent, names)
    runs = [*orphans, *(RunFiles(deck, program) for deck in decks for program in PROGRAMS)]
    used = {path for files in runs for path in (files.deck, files.record, files.listing)}
    found.decks += decks
    found.orphans += orphans
    found.ignored += [path for path in paths if path not in used]


def _named_like_records(parent: Path, names: set[str]) -> list[RunFiles]:
    return [
        RunFiles(parent / name.removesuffix(ending), program)
        for name in sorted(filter(_is_visible, names))
        for program in PROGRAMS
        if name.endswith(ending := f".{program}.json")
    ]


def _orphans(parent: Path, names: set[str]) -> list[RunFiles]:
    return [
        files
        for files in _named_like_records(parent, names)
        if files.deck.name not in names and belongs_to_a_suite(files.record)
    ]


def _is_deck(path: Path) -> bool:
    """By its extension, or else because it reads as one."""
    if _LEFTOVER.search(path.name):
        return False
    if _DECK.search(path.name):
        return True
    if _OUTPUT.search(path.name) or not path.is_file():
        return False
    try:
        _read_quietly(path)
    except InputError:
        return False
    return True


def _read_quietly(path: Path) -> None:
    """Its warnings are given once, when it is read again for its runs."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        read_model(path)
