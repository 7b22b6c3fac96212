"""The one place that writes, moves or deletes a file for the user."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import reduce
from importlib.resources import files
from operator import truediv
from pathlib import Path
from typing import TextIO

from pyharness.formats.text import FilePath
from pyharness.model.errors import InputError


def save_text(path: FilePath, content: str) -> None:
    """Write UTF-8 with line feeds, making the folders on the way. A failure changes no file."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            # A pipe or a device is written to, and must not be replaced.
            target.write_text(content, encoding="utf-8", newline="\n")
        else:
            _replace(Path(os.path.realpath(target)), content)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", os.fspath(path)) from None


def _replace(target: Path, content: str) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".sep1975-{os.urandom(8).hex()}.tmp")
    try:
        with draft.open("x", encoding="utf-8", newline="\n") as file:
            file.write(content)
            _flush_to_disk(file)
        if target.exists():
            target.open("a").close()  # A file that is read-only stays as it is.
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def _flush_to_disk(file: TextIO) -> None:
    """Otherwise a power cut could leave an empty file under the name of the old one."""
    file.flush()
    try:
        os.fsync(file.fileno())
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # Some shared folders cannot do it.
            raise


def move_file(source: Path, target: Path) -> None:
    """Rename a file. The caller has made sure that nothing of value has the new name."""
    try:
        shutil.move(source, target)
    except OSError as error:
        raise InputError(f"cannot be moved to {target}: {error.strerror}", str(source)) from None


def delete_file(path: Path) -> None:
    """Delete a file, if it is there."""
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot be deleted: {error.strerror}", str(path)) from None


def is_blank(path: Path) -> bool:
    """Whether writing to a path would lose nothing: there is no file, or an empty one."""
    return not path.exists() or (path.is_file() and path.stat().st_size == 0)


def keep_inputs(path: FilePath, inputs: Iterable[FilePath | None]) -> None:
    """Refuse to write over one of the inputs, under whichever name; `-` is standard input."""
    for source in filter(None, inputs):
        with suppress(OSError):
            read = os.fstat(0) if source == "-" else Path(source).stat()
            if os.path.samestat(read, Path(path).stat()):
                raise InputError("it is an input, which no output may replace", os.fspath(path))


def check_destination(
    path: FilePath, endings: Sequence[str], golden: FilePath | None = None
) -> None:
    """Refuse a file that could not be written later, and leave nothing behind."""
    target, name = Path(path), os.fspath(path)
    if target.suffix.lower() not in endings:
        raise InputError(f"the name must end in {', '.join(endings[:-1])} or {endings[-1]}", name)
    try:
        if target.exists() and not target.is_fifo():  # Closing a pipe would end its reader.
            target.open("a").close()
        if target.is_file() or not target.exists():
            folder = next(p for p in Path(os.path.realpath(target)).parents if p.exists())
            tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", name) from None
    keep_out_of_golden(path, packaged_golden())
    if golden is not None:
        keep_out_of_golden(path, Path(golden))


def packaged_golden() -> Path:
    """The `golden/` folder: the checkout's own in an editable install."""
    return packaged_file("golden", "decks", "thesis.deck").parents[1]


def packaged_file(*parts: str) -> Path:
    """Find a shipped folder by one of its files: in an editable install, folders are virtual."""
    return Path(str(reduce(truediv, parts, files("pyharness"))))


def keep_out_of_golden(path: FilePath, golden: Path) -> None:
    """Refuse to write among the evidence or the golden listings."""
    for folder in (golden / "printed", golden / "listings"):
        if Path(path).resolve().is_relative_to(folder.resolve()):
            raise InputError(f"output may not go into golden/{folder.name}/", os.fspath(path))
