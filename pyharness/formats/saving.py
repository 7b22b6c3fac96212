"""The one place that writes a file for the user."""

import os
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
