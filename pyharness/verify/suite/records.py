"""The file that holds a record: reading it, and replacing it without losing a user's text."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from fractions import Fraction
from itertools import count
from pathlib import Path
from typing import TypeAlias

from pyharness.formats.saving import is_blank, move_file
from pyharness.formats.text import read_text
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, exact
from pyharness.model.run import PROGRAMS, Program, Row, RunRecord, RunSettings, RunStatus
from pyharness.thesis.run import require_sizes
from pyharness.thesis.saved_run import (
    FORMAT,
    Document,
    LaterVersionError,
    parse_record,
    settings_of,
)

Saved: TypeAlias = Document | InputError | None
"""A record, why it cannot be read, or None if there is no such file."""

# Patterns, because they must also be found in a file that is no longer valid JSON.
_FORMAT = re.compile(rf'"format"\s*:\s*"{FORMAT}"')
_PROGRAMS = re.compile(r'"programs"\s*:\s*\[[^\]]*\]')
_SETTINGS = re.compile(r'"settings"\s*:\s*(\{[^{}]*\})')

_FRACTION = re.compile(r"(-?\d+)/([1-9]\d*)")

_OUR_FIELDS = {
    *("format", "version", "rounding_rule", "settings", "input", "programs"),
    *("rows", "tables", "status", "objective", "x", "variables"),
}
_OUR_SETTINGS = {field.name for field in fields(RunSettings)}
_OUR_INPUT = {"names", "maximise", "constant", "costs", "constraints"}


def load(path: Path) -> Saved:
    """Read a record. JSON without a version holds no input, so it cannot serve as one."""
    if not path.exists():
        return None
    try:
        document = parse_record(read_text(path))
    except InputError as error:
        return error
    return document if "version" in document else InputError("it has no version", str(path))


def belongs_to_a_suite(path: Path) -> bool:
    """Whether `check` wrote it. The saved output of `run --json` has no `programs`."""
    if not _FORMAT.search(_content(path)):
        return False
    # In a file that was cut short, `programs` is the first field to go.
    return not isinstance(saved := load(path), dict) or "programs" in saved


def stored_settings(path: Path, saved: Saved) -> RunSettings | None:
    """The settings in a record, which even a damaged one may still show."""
    if isinstance(saved, dict):
        return settings_of(saved)
    if found := _SETTINGS.search(_content(path)):
        with suppress(ValueError, KeyError):
            settings = settings_of({"settings": json.loads(found[1])})
            require_sizes(settings.table_size, settings.row_limit, optional=False)
            if isinstance(settings.corrected, bool) and isinstance(settings.as_written, bool):
                return settings
    return None


def stored_programs(path: Path, saved: Saved) -> set[Program]:
    """The programs that a record names for its deck, which even a damaged one may still show."""
    if isinstance(saved, dict):
        return set(saved.get("programs", ()))
    lists = _PROGRAMS.findall(_content(path))
    return {program for program in PROGRAMS if any(f'"{program}"' in one for one in lists)}


def stored_deck(record: Document) -> Deck:
    """The input of a recorded run, in the standard form."""
    costs = map(stored_number, record["input"]["costs"])
    rows = [list(map(stored_number, row)) for row in record["input"]["constraints"]]
    return Deck(costs, [row[:-1] for row in rows], [row[-1] for row in rows if row])


def stored_run(record: Document) -> RunRecord:
    """The run as it was recorded. A new one may differ: that is what a check is for."""
    status, objective = RunStatus(record["status"]), None
    if record["objective"] is not None:
        objective = stored_number(record["objective"]) - stored_number(record["input"]["constant"])
        objective *= -1 if record["input"]["maximise"] else 1
    rows = tuple(
        Row(**row | {"x": tuple(row["x"]), "value": stored_number(row["value"])})
        for row in record["rows"]
    )
    x, tables = record["x"] and tuple(record["x"]), tuple(map(tuple, record["tables"]))
    return RunRecord(settings_of(record), stored_deck(record), status, objective, x, rows, tables)


def stored_number(value: Number | str) -> Number:
    """A number of a record, where one with no decimal form is a string such as "1/3"."""
    if isinstance(value, str) and (fraction := _FRACTION.fullmatch(value)):
        return Fraction(exact(fraction[1]), exact(fraction[2]))
    return exact(value)


def with_programs(path: Path, programs: Sequence[Program]) -> str:
    """The text of a readable record with a new list of programs, and no other change."""
    text, field = read_text(path).content, f'"programs": {json.dumps(programs)}'
    # A field that the user added may have such a key too, so the result decides which is ours.
    edits = [text[: key.start()] + field + text[key.end() :] for key in _PROGRAMS.finditer(text)]
    wanted = json.loads(text) | {"programs": list(programs)}
    for edited in edits:
        with suppress(ValueError):
            if json.loads(edited) == wanted:
                return edited
    return f"{text.rstrip().removesuffix('}').rstrip()},\n  {field}\n}}\n"


def require_replaceable(path: Path, saved: Saved) -> None:
    """A damaged record may be written anew, but not a later release's, nor a user's own file."""
    if isinstance(saved, LaterVersionError):
        raise saved
    if isinstance(saved, InputError) and not (_FORMAT.search(_content(path)) or is_blank(path)):
        cause = "this is not a record, so sep1975 will not replace it: move it away"
        raise InputError(cause, str(path))


def set_aside(path: Path, saved: Saved, replacement: str = "") -> Path | None:
    """Rename a record that may hold a user's text to a backup, and return the new name."""
    if isinstance(saved, dict):
        edited = _has_added_fields(saved)
    else:
        # One that was merely cut short holds nothing that its replacement lacks.
        edited = not replacement.startswith(_content(path))
    return move_to_backup(path) if edited else None


def move_to_backup(path: Path) -> Path:
    """Rename a file to the first free name that ends in .bak, and return that."""
    names = (f"{path.name}.{number}.bak" if number else f"{path.name}.bak" for number in count())
    backup = next(free for free in map(path.with_name, names) if not free.exists())
    move_file(path, backup)
    return backup


def _has_added_fields(record: Document) -> bool:
    """Such fields were written by the user, or saved from `run --json`."""
    return bool(
        record.keys() - _OUR_FIELDS
        or record["settings"].keys() - _OUR_SETTINGS
        or record["input"].keys() - _OUR_INPUT
        or any(row.keys() - Row._fields for row in record["rows"])
    )


def _content(path: Path) -> str:
    try:
        return read_text(path).content
    except InputError:
        return ""
