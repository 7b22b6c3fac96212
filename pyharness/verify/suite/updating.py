"""The only code that changes a suite's files: it records runs, and moves or removes orphans."""

from collections.abc import Container, Sequence
from pathlib import Path

from pyharness.formats.saving import delete_file, is_blank, move_file, save_text
from pyharness.formats.text import read_text
from pyharness.model.errors import InputError
from pyharness.model.run_record import Program
from pyharness.thesis.comparison import ListingDifference, first_difference
from pyharness.thesis.replay import REPLAYED, as_recorded
from pyharness.thesis.running import Run, paper
from pyharness.thesis.saved_run import record_difference, record_text, run_document
from pyharness.verify.suite.folder import RunFiles
from pyharness.verify.suite.listings import has_conflict, is_printed_from
from pyharness.verify.suite.records import (
    Saved,
    load,
    move_to_backup,
    require_replaceable,
    set_aside,
    stored_settings,
    with_programs,
)
from pyharness.verify.suite.report import CheckedRun, CheckStatus, run_summary, unusual_settings


def listing_difference(run: Run, path: Path) -> ListingDifference | None:
    """The first difference from the listing in a file; None too if the file is missing or empty."""
    if is_blank(path):
        return None
    return first_difference(paper(run), read_text(path))


def refuse_users_listing(files: RunFiles, difference: ListingDifference) -> CheckedRun:
    """The failure of a run that differs from a listing which sep1975 did not write."""
    summary = (
        f"the listing differs from the run. No record accounts for {files.listing}, "
        "so it is yours and is never replaced: correct it, or move it away"
    )
    return CheckedRun(str(files.deck), files.program, CheckStatus.FAILED, summary, difference)


def update_run(files: RunFiles, run: Run, saved: Saved, programs: Sequence[Program]) -> CheckedRun:
    """Write the listing and the record where they are missing or out of date."""
    require_replaceable(files.record, saved)
    remarks = ["the old record was damaged"] if isinstance(saved, InputError) else []
    if isinstance(saved, dict):
        replayed = as_recorded(run, saved)
        if replayed is not run and not record_difference(replayed, saved, str(files.record)):
            run, remarks = replayed, [REPLAYED]
    if has_conflict(files.listing):
        remarks.append(
            f"the listing had a conflict, and is kept as {move_to_backup(files.listing)}"
        )
    listing_change = listing_difference(run, files.listing)
    if listing_change and not is_printed_from(files.listing, saved):
        return refuse_users_listing(files, listing_change)
    old = saved if isinstance(saved, dict) else {}
    difference = record_difference(run, old, str(files.record)) if old else None
    dropped = [program for program in old.get("programs", ()) if program not in programs]
    remarks += [f"the files of {program} have gone, so it is dropped" for program in dropped]

    # The listing goes before the record. After an interruption it then matches the run, whereas
    # an old listing beside a new record would look like the user's.
    texts = {files.listing: run.listing} if listing_change or is_blank(files.listing) else {}
    if difference or not old:
        texts[files.record] = record_text(run_document(run) | {"programs": programs})
        if backup := set_aside(files.record, saved, texts[files.record]):
            remarks.append(f"the old record is kept as {backup}")
    if texts or dropped:
        # These go before both, so that no run is ever on disk without being named.
        texts = _lists_of_programs(files.deck, programs, skip=texts) | texts
    for path, text in texts.items():
        save_text(path, text)

    status = CheckStatus.UPDATED if texts else CheckStatus.UNCHANGED
    return CheckedRun(
        str(files.deck),
        files.program,
        CheckStatus.RECORDED if saved is None else status,
        "; ".join([run_summary(run), *remarks]),
        difference or listing_change,
        tuple(sorted(map(str, texts))),
    )


def _lists_of_programs(
    deck: Path, programs: Sequence[Program], skip: Container[Path]
) -> dict[Path, str]:
    """New texts for the deck's records that do not name exactly these programs."""
    records = (RunFiles(deck, program).record for program in programs)
    return {
        path: with_programs(path, programs)
        for path in records
        if path not in skip
        and isinstance(saved := load(path), dict)
        and set(saved.get("programs", ())) != set(programs)
    }


def remove_orphan(files: RunFiles, new_name: Path | None) -> CheckedRun:
    """Delete the files of a deck that has gone. If it has a new name, its record moves there."""
    saved = load(files.record)
    require_replaceable(files.record, saved)
    remarks = [f"the deck is now {new_name}" if new_name else "the deck has gone"]
    removed = [files.record]
    if is_printed_from(files.listing, saved):
        delete_file(files.listing)
        removed.append(files.listing)
    elif files.listing.exists():
        remarks.append(f"{files.listing} is yours, so it is kept")
    if new_name:
        move_file(files.record, RunFiles(new_name, files.program).record)
    else:
        settings = stored_settings(files.record, saved)
        if settings and (unusual := unusual_settings(settings)):
            remarks.append(f"its settings are dropped ({', '.join(unusual)})")
        if backup := set_aside(files.record, saved):
            remarks.append(f"the record is kept as {backup}")
        delete_file(files.record)
    summary, names = "; ".join(remarks), tuple(map(str, removed))
    return CheckedRun(str(files.deck), files.program, CheckStatus.REMOVED, summary, None, names)
