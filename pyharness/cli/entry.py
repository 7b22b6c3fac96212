"""Dispatch to a command, and turn its errors into a message and an exit code."""

import argparse
import importlib
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version
from typing import NoReturn

from pyharness.cli.output import Exit, print_json, tell
from pyharness.model.errors import InputError, InputWarning, SolverError

COMMANDS = {
    "reproduce": "regenerate the published runs and check them against what was printed",
    "run": "print the 1975 listing for your own problem",
    "check": "hold a folder of decks to their recorded runs, or record them",
    "solve": "solve a 0-1 or mixed-integer program",
    "chain": "find a shortest Hamiltonian chain or tour",
    "crosscheck": "compare implementations on the same problems",
    "claims": "put the claims of the authors to the test",
    "copy-golden": "copy the shipped decks, evidence and golden listings into a folder",
}
"""Each is a module of this folder with `add_arguments(parser)` and `execute(arguments)`."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal cannot show must not cost the user the answer.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        code = _execute(_parse(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except KeyboardInterrupt:
        tell("interrupted")
        return Exit.INTERRUPTED
    except BrokenPipeError:
        # Python flushes once more at exit, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.BROKEN_PIPE
    return code


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    class Parser(argparse.ArgumentParser):
        def error(self, message: str) -> NoReturn:
            if "--json" in argv:
                print_json({"status": "error", "error": message})
            super().error(message)

    parser = Parser(
        prog="sep1975", description="The 1975 SEP and Balas programs, and their school's methods."
    )
    parser.add_argument("--version", action="version", version=f"sep1975 {version('sep1975')}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name in argv[:1]:
            # Only the chosen command is imported, so that it alone pays for its libraries.
            module = importlib.import_module(f"pyharness.cli.{name.replace('-', '_')}")
            module.add_arguments(command)
            command.add_argument("--json", action="store_true", help="print JSON instead of text")
            command.set_defaults(execute=module.execute)
    return parser.parse_args(argv)


def _execute(arguments: argparse.Namespace) -> int:
    try:
        with warnings.catch_warnings(action="always", category=InputWarning):
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            return int(arguments.execute(arguments))
    except (InputError, SolverError) as error:
        tell(f"error: {error}")
        if arguments.json:
            print_json({"status": "error", "error": str(error)})
        return Exit.BAD_INPUT if isinstance(error, InputError) else Exit.MISMATCH
