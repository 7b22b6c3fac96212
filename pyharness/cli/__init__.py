"""The `sep1975` command: arguments in, text or JSON out."""

from pyharness.cli.entry import main

__all__ = ["main"]
