"""What the tests of one pytest session have recorded, so that no two undo each other's work."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from hashlib import sha256
from pathlib import Path
from typing import TypeAlias

from pyharness.model.errors import InputError

Reserve: TypeAlias = Callable[[Path, str], None]
"""Declares the text that a file must hold, and raises if another was declared for it before."""

_LONGEST_WAIT = 24 * 3600
"""In seconds. A test waits for as long as another takes to record its folder."""


@contextmanager
def open_ledger(folder: Path, test: str) -> Iterator[Reserve]:
    """Lock the ledger in a folder, which the workers of pytest-xdist share, for one assertion."""
    import sqlite3  # Some builds of Python lack it, and only recording needs it.

    def reserve(path: Path, text: str) -> None:
        file = os.fsencode(os.path.normcase(os.path.realpath(path)))
        # Spacing does not count when a file is checked, so it makes no conflict either.
        digest = sha256(" ".join(text.split()).encode()).hexdigest()
        ledger.execute("INSERT OR IGNORE INTO files VALUES (?, ?, ?)", (file, digest, test))
        query = "SELECT test FROM files WHERE file = ? AND digest != ?"
        if other := ledger.execute(query, (file, digest)).fetchone():
            cause = f"{other[0]} records a different run to this file: give each run its own"
            raise InputError(cause, str(path))

    folder.mkdir(parents=True, exist_ok=True)  # A worker may be on another machine.
    with closing(sqlite3.connect(folder / "ledger", _LONGEST_WAIT)) as ledger:
        ledger.execute("BEGIN IMMEDIATE")
        try:
            ledger.execute("CREATE TABLE IF NOT EXISTS files (file PRIMARY KEY, digest, test)")
            yield reserve
        finally:
            ledger.commit()
