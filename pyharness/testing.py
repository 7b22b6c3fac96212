"""Assertions for a user's own regression tests. Under `pytest --sep1975-update` they record."""

from pathlib import Path

from sep1975_pytest import SWITCH, recording

from pyharness.formats.saving import keep_out_of_golden, packaged_golden, save_text
from pyharness.formats.text import FilePath, Text, read_text
from pyharness.model.errors import InputError
from pyharness.model.listing import Line, Listing
from pyharness.model.run import PROGRAMS, Program
from pyharness.solver.options import require_choice
from pyharness.thesis.comparison import first_difference
from pyharness.thesis.run import Run, paper, require_sizes
from pyharness.thesis.saved_run import record_difference, record_text, run_document
from pyharness.verify.crosscheck.answers import Implementation
from pyharness.verify.suite.against import Against
from pyharness.verify.suite.checking import Suite
from pyharness.verify.suite.records import load, old_listing, require_replaceable
from pyharness.verify.suite.report import CheckStatus

__all__ = ["assert_folder_matches", "assert_listing_matches", "assert_run_matches"]

_COMMAND = f"pytest {SWITCH}"


def assert_folder_matches(
    folder: FilePath,
    *,
    program: Program | None = None,
    corrected: bool | None = None,
    table_size: int | None = None,
    row_limit: int | None = None,
    as_written: bool | None = None,
    against: Implementation | str | None = None,
    punched: bool = False,
) -> None:
    """Fail unless `sep1975 check` passes with these options. With `against` it never records."""
    __tracebackhide__ = True
    require_choice("program", program or "sep", PROGRAMS)
    require_sizes(table_size, row_limit)
    settings = {
        "corrected": corrected,
        "table_size": table_size,
        "row_limit": row_limit,
        "as_written": as_written,
    }
    theirs = None if against is None else Against(against, program, punched)
    update = recording.on and theirs is None
    report = Suite(folder, _COMMAND, update, program, settings, theirs).run()
    recording.changes += [str(run) for run in report.runs if run.files]
    if not report.ok:
        failures = [str(run) for run in report.runs if run.result is CheckStatus.FAILED]
        raise AssertionError("\n".join([*failures, *report.ending()]))


def assert_run_matches(run: Run, record: FilePath) -> None:
    """Fail, showing the first difference, unless a run is exactly the one in a saved record."""
    __tracebackhide__ = True
    saved = load(path := Path(record))
    difference = record_difference(run, saved, str(path)) if isinstance(saved, dict) else saved
    if saved is not None and difference is None:
        return
    if not recording.on:
        raise AssertionError(str(difference or _missing(path)))
    require_replaceable(path, saved)
    _record(path, record_text(run_document(run)))


def assert_listing_matches(listing: Run | str, golden: FilePath) -> None:
    """Fail, showing the first row that differs, unless a run or a text matches a saved listing.

    Like the listing, this sees only two digits of a value.
    """
    __tracebackhide__ = True
    if isinstance(listing, str):
        lines = Listing(tuple(Line((text,)) for text in listing.removesuffix("\n").split("\n")))
    else:
        lines = paper(listing)
    if recording.on:
        if first_difference(lines, old_listing(Path(golden))):
            _record(Path(golden), lines.text)
    elif difference := first_difference(lines, _saved(golden)):
        raise AssertionError(str(difference))


def _saved(path: FilePath) -> Text:
    try:
        return read_text(path)
    except InputError as error:
        raise error if error.source is None or Path(path).exists() else _missing(path) from None


def _missing(path: FilePath) -> InputError:
    return InputError(f"there is no such file; to make it, run `{_COMMAND}`", str(path))


def _record(path: Path, text: str) -> None:
    keep_out_of_golden(path, packaged_golden())
    save_text(path, text)
    recording.changes.append(f"wrote {path}")
