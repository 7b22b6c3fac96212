"""Assertions for your own regression tests. Under `pytest --sep1975-update` they record.

A relative path is taken from the working directory. If nothing is there, but there is such a file
beside the test or in a folder of the project above it, that file is used and pytest says so.
See docs/regression.md.
"""

from collections import Counter
from collections.abc import Mapping
from contextlib import AbstractContextManager, ExitStack, nullcontext
from pathlib import Path
from textwrap import indent
from typing import Any

from sep1975_pytest import SWITCH, recording

from pyharness.formats.saving import is_blank, keep_out_of_golden, packaged_golden, save_text
from pyharness.formats.text import FilePath, read_text
from pyharness.model.errors import InputError
from pyharness.model.listing import Line, Listing
from pyharness.model.run_record import PROGRAMS, Program
from pyharness.solver.options import require_choice
from pyharness.thesis.comparison import ListingDifference, first_difference
from pyharness.thesis.replay import REPLAYED, as_recorded
from pyharness.thesis.running import Run, paper, require_sizes
from pyharness.thesis.saved_run import record_difference, record_text, run_document, stored_run
from pyharness.verify.crosscheck.answers import Implementation, NoAnswerError, ask
from pyharness.verify.crosscheck.campaign import crosscheck
from pyharness.verify.crosscheck.run_differences import answer_difference
from pyharness.verify.suite.against import Against
from pyharness.verify.suite.checking import Suite
from pyharness.verify.suite.ledger import Reserve, open_ledger
from pyharness.verify.suite.listings import has_conflict, is_a_listing, why_no_listing
from pyharness.verify.suite.locating import is_temporary, locate
from pyharness.verify.suite.records import (
    load,
    move_to_backup,
    require_replaceable,
    set_aside,
)
from pyharness.verify.suite.report import CheckStatus

__all__ = [
    "assert_crosscheck_agrees",
    "assert_folder_matches",
    "assert_listing_matches",
    "assert_run_matches",
]

_COMMAND = f"pytest {SWITCH}"


def assert_crosscheck_agrees(against: Implementation | str | None = None, **options: Any) -> None:
    """Fail unless a campaign of `pyharness.crosscheck` finds no disagreement.

    Args:
        against: Your implementation: `"module:function"`, a command, or a function of a `Deck`.
        options: The other arguments of `crosscheck`, such as `count` and `problems`.

    Raises:
        AssertionError: With the report of the command: the deck, and its first wrong row.
        InputError: As `crosscheck` does.

    Example:
        >>> from pyharness.testing import assert_crosscheck_agrees
        >>> assert_crosscheck_agrees("examples/plain_balas.py:balas", count=10)
    """
    __tracebackhide__ = True
    if not (report := crosscheck(against=against, **options)):
        text = str(report)
        del report  # or the plugin would show it a second time
        raise AssertionError(text)
    recording.comparisons += ["\n  ".join([f"Compared {report.compared}.", *report.notes])]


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
    conjectured: bool | None = None,
) -> None:
    """Fail unless `sep1975 check` passes on a folder of decks.

    Under `pytest --sep1975-update` it acts as `sep1975 check --update` instead. A setting that is
    None is taken from each record. Any other must equal the recorded one, or is recorded.

    Args:
        folder: The folder, or a single deck.
        program: Check only `"sep"` or `"balas"`. By default, all that were recorded.
        corrected: Whether the programs run without their 1975 defects.
        table_size: The number of rows in SEP's table.
        row_limit: The number of printed rows at which a run stops.
        as_written: Whether a model's 0.333333333333 is read literally, and not as a third.
        against: Your own implementation, to be compared with the same records: the name of a
            function, or a command, as for `pyharness.crosscheck`. With it nothing is recorded.
        punched: Give that command its deck in the card format of 1975.
        conjectured: Whether SEP has the further defects that we infer for its lost page.

    Raises:
        AssertionError: If a run fails. The message gives the first difference of each.
        InputError: If the folder cannot be read, or an argument is invalid.

    Example:
        >>> import shutil
        >>> from pyharness.testing import assert_folder_matches
        >>> deck = shutil.copy("golden/decks/thesis.deck", "mine.deck")
        >>> assert_folder_matches(deck, program="sep")
        Traceback (most recent call last):
        AssertionError: FAILED    mine.deck sep: it has no record; to make it, run `pytest --sep1975-update`
        1 failed.
    """  # noqa: E501
    __tracebackhide__ = True
    require_choice("program", program or "sep", PROGRAMS)
    require_sizes(table_size, row_limit)
    settings = {
        "corrected": corrected,
        "conjectured": conjectured,
        "table_size": table_size,
        "row_limit": row_limit,
        "as_written": as_written,
    }
    update = recording.on and against is None
    path = locate(folder)
    with _ledger() if update else nullcontext() as reserve, ExitStack() as cleanup:
        theirs = None if against is None else Against(against, program, punched, cleanup)
        report = Suite(path, _COMMAND, update, program, settings, theirs, reserve).run()
    recording.changes += [f"{run}{_warning(path)}" for run in report.runs if run.files]
    recording.notes += [] if theirs else report.notes
    recording.notes += [str(run) for run in report.runs if REPLAYED in run.summary]
    if not report.ok:
        failures = [str(run) for run in report.runs if run.result is CheckStatus.FAILED]
        raise AssertionError("\n".join([*failures, *report.ending()]) + _warning(path))


def assert_run_matches(run: Run | Mapping[str, Any], record: FilePath) -> None:
    """Fail unless a run is exactly the one in a record: settings, input, rows, tables and ending.

    Under `pytest --sep1975-update` it writes the record instead.

    Args:
        run: What `pyharness.run` returned. It may also be what your own implementation returns to
            `crosscheck`. Its rows and ending are then compared, and it is never recorded.
        record: The JSON file that holds the expected run.

    Raises:
        AssertionError: If the record is missing, damaged or different. The message gives the first
            difference.
        InputError: While recording, if the file is not a record, or if another test records a
            different run to it.

    Example:
        >>> import pyharness
        >>> from pyharness.testing import assert_run_matches
        >>> run = pyharness.run("sep", "golden/decks/thesis.deck")
        >>> assert_run_matches(run, "case.json")
        Traceback (most recent call last):
        AssertionError: case.json: there is no such file; to make it, run `pytest --sep1975-update`
    """
    __tracebackhide__ = True
    path = locate(record)
    if not isinstance(run, Run):
        _compare_theirs(run, path)
    elif recording.on:
        with _ledger() as reserve:
            reserve(path, record_text(run_document(run)))
            _record_run(run, path)
    elif not isinstance(saved := load(path), dict):
        raise AssertionError(str(saved or _missing(path)))
    elif difference := record_difference(compared := as_recorded(run, saved), saved, str(path)):
        raise AssertionError(str(difference))
    elif compared is not run:
        recording.notes.append(f"{path}: {REPLAYED}")


def assert_listing_matches(listing: Run | str, golden: FilePath) -> None:
    """Fail unless a listing matches a saved one. Spacing and blank lines do not count.

    A listing shows only two digits of each value; `assert_run_matches` compares them all. Under
    `pytest --sep1975-update` it writes the file instead.

    Args:
        listing: What `pyharness.run` returned, or the text that a program printed.
        golden: The file that holds the expected listing.

    Raises:
        AssertionError: If they differ. The message gives the first line that does.
        InputError: If the file is missing or cannot be read. While recording, if the text or the
            file is anything but a listing, or if another test records a different one to it.

    Example:
        >>> import pyharness
        >>> from pyharness.testing import assert_listing_matches
        >>> run = pyharness.run("sep", "golden/decks/thesis.deck")
        >>> assert_listing_matches(run, "golden/listings/sep.lst")
    """
    __tracebackhide__ = True
    path = locate(golden)
    if isinstance(listing, str):
        lines = Listing(tuple(Line((text,)) for text in listing.removesuffix("\n").split("\n")))
        if recording.on and (reason := why_no_listing(listing, path)):
            raise InputError(
                f"the text is not recorded, as it is no whole listing: {reason}", str(path)
            )
    elif isinstance(listing, Run):
        lines = paper(listing)
    else:
        raise InputError(f"expected a run or the text of a listing, not {type(listing).__name__}")
    if recording.on:
        with _ledger() as reserve:
            reserve(path, lines.text)
            _record_listing(lines, path)
    elif not path.exists():
        raise _missing(path)
    elif difference := first_difference(lines, read_text(path)):
        raise AssertionError(str(difference))


def _compare_theirs(fields: Mapping[str, Any], path: Path) -> None:
    __tracebackhide__ = True
    if not isinstance(saved := load(path), dict):
        remedy = "record what `pyharness.run` returns, since your own run is only compared"
        raise AssertionError(str(saved or f"{path}: there is no such file; {remedy}"))
    ours = stored_run(saved)
    try:
        answer = ask(lambda _: fields, ours.deck)
    except NoAnswerError as error:
        raise AssertionError(str(error)) from None
    if difference := answer_difference(f"yours against {path}", ours, answer, Counter()):
        raise AssertionError(str(difference))


def _record_run(run: Run, path: Path) -> None:
    saved = load(path)
    old = saved if isinstance(saved, dict) else {}
    difference = record_difference(as_recorded(run, old), old, str(path)) if old else None
    if old and not difference:
        return
    require_replaceable(path, saved)
    keep_out_of_golden(path, packaged_golden())
    # The file may also be part of a folder that `check` looks after.
    programs = {"programs": old["programs"]} if "programs" in old else {}
    text = record_text(run_document(run) | programs)
    if backup := set_aside(path, saved, text):
        recording.changes.append(f"kept the old {path} as {backup}")
    _write(path, text, difference)


def _record_listing(lines: Listing, path: Path) -> None:
    difference = None
    if has_conflict(path):
        keep_out_of_golden(path, packaged_golden())
        recording.changes.append(f"kept {path}, which had a conflict, as {move_to_backup(path)}")
    if not is_blank(path):
        difference = first_difference(lines, read_text(path))
        if difference is None:
            return
        if not is_a_listing(path, lines.text):
            cause = "this is not a listing, or not only one, so sep1975 will not replace it"
            raise InputError(f"{cause}: move it away\n{difference}", str(path))
    keep_out_of_golden(path, packaged_golden())
    _write(path, lines.text, difference)


def _write(path: Path, text: str, difference: ListingDifference | None) -> None:
    save_text(path, text)
    shown = indent(f"\n{difference}", "    ") if difference else ""
    recording.changes.append(f"wrote {path}{shown}{_warning(path)}")


def _missing(path: Path) -> InputError:
    return InputError(
        f"there is no such file; to make it, run `{_COMMAND}`{_warning(path)}", str(path)
    )


def _warning(path: Path) -> str:
    lost = "It is in a temporary folder, so a record will not last. Keep it beside the test."
    return f"\n{lost}" if is_temporary(path) else ""


def _ledger() -> AbstractContextManager[Reserve]:
    if recording.ledger is None:
        return nullcontext(lambda path, text: None)
    return open_ledger(recording.ledger, recording.test.nodeid if recording.test else "a module")
