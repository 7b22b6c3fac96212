"""The one place that writes a file for the user."""

import os
import tempfile
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from pyharness.formats.text import FilePath
from pyharness.model.errors import InputError


def save_text(path: FilePath, content: str) -> None:
    """Write UTF-8 with line feeds, making the folders on the way."""
    target = Path(path)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(content, encoding="utf-8", newline="\n")
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", os.fspath(path)) from None


def check_destination(
    path: FilePath, endings: Sequence[str], golden: FilePath | None = None
) -> None:
    """Refuse a file that could not be written later, and leave nothing behind."""
    target, name = Path(path), os.fspath(path)
    if target.suffix.lower() not in endings:
        raise InputError(f"the name must end in {', '.join(endings[:-1])} or {endings[-1]}", name)
    try:
        if target.exists():
            target.open("a").close()
        else:
            folder = next(parent for parent in target.resolve().parents if parent.exists())
            tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", name) from None
    keep_out_of_golden(path, packaged_golden())
    if golden is not None:
        keep_out_of_golden(path, Path(golden))


def packaged_golden() -> Path:
    """The `golden/` folder: the checkout's own in an editable install."""
    # There only files have a real path, and folders are virtual.
    return Path(str(files("pyharness") / "golden" / "decks" / "thesis.deck")).parents[1]


def keep_out_of_golden(path: FilePath, golden: Path) -> None:
    """Refuse to write among the evidence or the golden listings."""
    for folder in (golden / "printed", golden / "listings"):
        if Path(path).resolve().is_relative_to(folder.resolve()):
            raise InputError(f"output may not go into golden/{folder.name}/", os.fspath(path))
