"""Check or record one run: the files that it reads, writes and may delete."""

from collections.abc import Sequence
from pathlib import Path

from pyharness.formats.saving import keep_inputs, save_text
from pyharness.formats.text import Text, read_text
from pyharness.model.errors import InputError
from pyharness.model.numbers import decimal_text
from pyharness.model.run import Program, RunSettings
from pyharness.thesis.comparison import first_difference
from pyharness.thesis.run import Run, paper, record_of
from pyharness.thesis.saved_run import (
    Document,
    LaterVersionError,
    parse_record,
    record_difference,
    record_text,
    run_document,
)
from pyharness.verify.suite.folder import RunFiles, is_listing, is_record
from pyharness.verify.suite.report import CheckedRun, CheckStatus

Saved = Document | InputError | None
"""A record, why it cannot be read, or None if there is no such file."""

_NOT_OURS = "sep1975 does not recognise it as its own, and will not replace it: move it away"


def load(path: Path) -> Saved:
    """Read a record, which unlike the first release's JSON must hold its input."""
    if not path.exists():
        return None
    try:
        document = parse_record(read_text(path))
    except InputError as error:
        return error
    return document if "version" in document else InputError("it has no version", str(path))


def check_run(files: RunFiles, run: Run, saved: Document, how_to_record: str) -> CheckedRun:
    """Hold a run to its record, and to the listing beside it."""
    name = (str(files.deck), files.program)
    if difference := record_difference(run, saved, str(files.record)):
        return CheckedRun(*name, CheckStatus.FAILED, "the run differs from its record", difference)
    if not files.listing.exists():
        return CheckedRun(*name, CheckStatus.FAILED, f"{files.listing} is missing; {how_to_record}")
    if difference := first_difference(paper(run), read_text(files.listing)):
        return CheckedRun(*name, CheckStatus.FAILED, "the listing differs from the run", difference)
    return CheckedRun(*name, CheckStatus.PASSED, _summary(run))


def update_run(files: RunFiles, run: Run, saved: Saved, programs: Sequence[Program]) -> CheckedRun:
    """Write whichever of the two files is missing or wrong. The record names its companions."""
    require_replaceable(files.record, saved)
    if saved is None and files.listing.exists() and not is_listing(files.listing):
        raise InputError(_NOT_OURS, str(files.listing))
    contents: dict[Path, str] = {}
    old = saved if isinstance(saved, dict) else None
    difference = record_difference(run, old, str(files.record)) if old else None
    if old is None or difference or old.get("programs") != list(programs):
        contents[files.record] = record_text(run_document(run) | {"programs": programs})
    if listing_change := first_difference(paper(run), old_listing(files.listing)):
        contents[files.listing] = run.listing
    for path, text in contents.items():
        keep_inputs(path, [files.deck])
        save_text(path, text)
    mark = (
        CheckStatus.RECORDED
        if saved is None
        else CheckStatus.UPDATED
        if contents
        else CheckStatus.UNCHANGED
    )
    summary = _summary(run) + "; the old record was damaged" * isinstance(saved, InputError)
    shown = (difference or listing_change) if old else None
    return CheckedRun(str(files.deck), files.program, mark, summary, shown, (*map(str, contents),))


def remove_run(files: RunFiles) -> CheckedRun:
    """Delete a record whose deck has gone, and its listing if that is one."""
    require_replaceable(files.record, load(files.record))
    paths = [files.record, *([files.listing] if is_listing(files.listing) else [])]
    for path in reversed(paths):
        try:
            path.unlink()
        except OSError as error:
            raise InputError(f"cannot be deleted: {error.strerror}", str(path)) from None
    summary = "the deck has gone"
    return CheckedRun(
        str(files.deck), files.program, CheckStatus.REMOVED, summary, None, (*map(str, paths),)
    )


def require_replaceable(path: Path, saved: Saved) -> None:
    """A damaged record may be written anew, but not a later release's, nor a user's own file."""
    if isinstance(saved, LaterVersionError):
        raise saved
    if isinstance(saved, InputError) and not is_record(path):
        raise InputError(_NOT_OURS, str(path))


def old_listing(path: Path) -> Text:
    """A listing that is about to be replaced, so one that cannot be read merely differs."""
    try:
        return read_text(path)
    except InputError:
        return Text(str(path), "(none)")


def _summary(run: Run) -> str:
    settings = record_of(run).settings
    usual = RunSettings(settings.program)
    parts = [
        str(run.status),
        "" if run.objective is None else f"z = {decimal_text(run.objective)}",
        f"{len(run.rows):,} row(s)",
        "corrected" * settings.corrected,
        "as written" * settings.as_written,
        f"table of {settings.table_size:,}" * (settings.table_size != usual.table_size),
        f"row limit {settings.row_limit:,}" * (settings.row_limit != usual.row_limit),
    ]
    return ", ".join(filter(None, parts))
