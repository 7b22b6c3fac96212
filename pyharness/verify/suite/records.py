"""The file that holds a record: reading it, and replacing it without losing a user's text."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import TypeAlias

from pyharness.formats.saving import is_blank, move_file
from pyharness.formats.text import read_text
from pyharness.model.errors import InputError
from pyharness.model.run_record import PROGRAMS, Program, RunSettings
from pyharness.thesis.running import require_sizes
from pyharness.thesis.saved_run import (
    FORMAT,
    Document,
    LaterVersionError,
    has_added_fields,
    parse_record,
    settings_of,
)

Saved: TypeAlias = Document | InputError | None
"""A record, why it cannot be read, or None if there is no such file."""

# Patterns, because they must also be found in a file that is no longer valid JSON.
_FORMAT = re.compile(rf'"format"\s*:\s*"{FORMAT}"')
_PROGRAMS = re.compile(r'"programs"\s*:\s*\[[^\]]*\]')
_SETTINGS = re.compile(r'"settings"\s*:\s*(\{[^{}]*\})')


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
        edited = has_added_fields(saved)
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


def _content(path: Path) -> str:
    try:
        return read_text(path).content
    except InputError:
        return ""
