"""Find the new name of a deck that has been renamed or moved, so that its records follow it.

This is a guess, and there are two things that it never does: give a record to a deck with another
input, or change which runs are made of a deck that has records of its own.
"""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from itertools import product
from pathlib import Path

from pyharness.formats.problems import read_model
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError, InputWarning
from pyharness.model.reduction import reduce_to_deck
from pyharness.model.run_record import PROGRAMS, Program, RunSettings
from pyharness.thesis.saved_run import settings_of, stored_deck
from pyharness.verify.suite.folder import Contents, RunFiles
from pyharness.verify.suite.records import Saved, load
from pyharness.verify.suite.report import unusual_settings


def new_names(found: Contents) -> dict[Path, Path]:
    """For each deck that has gone, a deck with the same input that lacks its records."""
    gone: dict[Path, dict[Program, Saved]] = defaultdict(dict)
    for files in found.orphans:
        gone[files.deck][files.program] = load(files.record)
    orphans = {str(files.record).lower(): files.record for files in found.orphans}
    lacks_records, standard_form = cache(partial(_lacks_records, orphans)), cache(_standard_form)
    pairs = [
        (old, new)
        for old, records in gone.items()
        for settings, recorded in _inputs(records.values())
        for new in found.decks
        if lacks_records(new, frozenset(records))
        and standard_form(new, settings.as_written) == recorded
    ]
    # Identical decks are told apart by what a rename keeps: the folder, or else the file name.
    pairs.sort(key=lambda pair: (pair[0].parent != pair[1].parent, pair[0].name != pair[1].name))
    chosen: dict[Path, Path] = {}
    for old, new in pairs:
        if old not in chosen and new not in chosen.values():
            chosen[old] = new
    return chosen


def settings_left_behind(decks: list[Path]) -> Iterator[str]:
    """Notes on problems that have moved while their old name stays in use, as in a swap.

    The records then stay with the name, because the deck may just as well have been edited.
    """
    standard_form = cache(_standard_form)
    for old, program in product(decks, PROGRAMS):
        saved = load(RunFiles(old, program).record)
        for settings, recorded in _inputs([saved]):
            unusual = unusual_settings(settings)
            if not unusual or standard_form(old, settings.as_written) == recorded:
                continue
            for new in (d for d in decks if standard_form(d, settings.as_written) == recorded):
                own = _inputs([load(RunFiles(new, program).record)])
                if not any(its == settings or held == recorded for its, held in own):
                    yield (
                        f"{new} now holds the problem of {old}, whose settings for {program} "
                        f"({', '.join(unusual)}) stay with that name. Give them again if you "
                        f"want them for {new}."
                    )


def _lacks_records(orphans: Mapping[str, Path], deck: Path, programs: frozenset[Program]) -> bool:
    """Whether a deck has no record, or only one that names these programs as missing."""
    paths = {program: RunFiles(deck, program).record for program in PROGRAMS}
    own = {p: path for p, path in paths.items() if path.exists() and not _is_orphan(path, orphans)}
    return programs.isdisjoint(own) and all(
        isinstance(saved, dict) and programs.issubset(saved.get("programs", ()))
        for saved in map(load, own.values())
    )


def _is_orphan(record: Path, orphans: Mapping[str, Path]) -> bool:
    """Where case does not count in file names, A.DECK seems to have the records of a.deck."""
    namesake = orphans.get(str(record).lower())
    return namesake is not None and namesake.samefile(record)


def _inputs(records: Iterable[Saved]) -> Iterator[tuple[RunSettings, Deck]]:
    """The settings and the input of each record. A damaged record gives nothing."""
    for saved in records:
        if isinstance(saved, dict):
            with suppress(InputError):
                yield settings_of(saved), stored_deck(saved)


def _standard_form(deck: Path, as_written: bool) -> Deck | None:
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            model = read_model(deck, as_written=as_written)
        return reduce_to_deck(model.to_problem() if isinstance(model, Deck) else model).deck
    except InputError:
        return None
