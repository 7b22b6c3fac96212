"""`sep1975 copy-examples`: the files that the manual uses, for an install without a checkout."""

import argparse

from pyharness.cli import copy_golden
from pyharness.cli.output import Exit
from pyharness.formats.saving import packaged_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    copy_golden.add_arguments(parser, "examples")


def execute(arguments: argparse.Namespace) -> Exit:
    shipped = packaged_file("examples", "workshop.lp").parent
    return copy_golden.copy_files(shipped, "*.*", arguments)
