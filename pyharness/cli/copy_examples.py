"""`sep1975 copy-examples`: the files that the manual uses, for an install without a checkout."""

import argparse
from importlib.resources import files
from pathlib import Path

from pyharness.cli import copy_golden
from pyharness.cli.output import Exit


def add_arguments(parser: argparse.ArgumentParser) -> None:
    copy_golden.add_arguments(parser, "examples")


def execute(arguments: argparse.Namespace) -> Exit:
    # In an editable install only files have a real path.
    shipped = Path(str(files("pyharness") / "examples" / "workshop.lp")).parent
    return copy_golden.copy_files(shipped, "*.*", arguments)
