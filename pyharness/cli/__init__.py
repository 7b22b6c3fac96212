"""The `sep1975` command: arguments in, text or JSON out."""

import sys
from collections.abc import Sequence

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit code."""
    try:
        from pyharness.cli.entry import run_command
    except KeyboardInterrupt:
        return 130
    return run_command(sys.argv[1:] if argv is None else argv, own_process=argv is None)
