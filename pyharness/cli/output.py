"""What every command prints with: JSON, messages, tables and exit codes."""

import sys
from enum import IntEnum
from typing import TextIO

from pyharness.formats.json_text import json_text


class Exit(IntEnum):
    """The exit codes."""

    DONE = 0
    MISMATCH = 1
    BAD_INPUT = 2
    OVERFLOW = 3
    INTERRUPTED = 130
    BROKEN_PIPE = 141


def tell(message: str) -> None:
    """Say something on standard error, which leaves standard output to the result."""
    say(f"sep1975: {message}", sys.stderr)


def say(line: str, stream: TextIO) -> bool:
    """Print a line whose loss must not cost the result. False if it was lost."""
    try:
        print(line, file=stream, flush=True)
    except OSError:
        return False
    return True


def print_json(document: object) -> None:
    """Print strict JSON, with exact decimals in full and null for an infinity."""
    print(json_text(document))
