"""From the words of the command line to the chosen command and its arguments."""

import argparse
import importlib
from collections.abc import Sequence
from importlib.metadata import version
from typing import NoReturn

from pyharness.cli.output import print_json
from pyharness.model.spelling import did_you_mean

COMMANDS = {
    "reproduce": "regenerate the published runs and check them against what was printed",
    "run": "print the 1975 listing for your own problem",
    "check": "compare the runs of your decks with their records, or record them",
    "crosscheck": "compare implementations on the same problems",
    "solve": "solve a 0-1 or mixed-integer program",
    "chain": "find a shortest Hamiltonian chain or tour",
    "claims": "measure what the authors claimed for their methods",
    "copy-golden": "copy the shipped decks, evidence and golden listings into a folder",
    "copy-examples": "copy the examples that the manual uses into a folder",
}
"""Each is a module of this folder with `add_arguments(parser)` and `execute(arguments)`."""

_EXAMPLES = """examples:
  sep1975 reproduce
  sep1975 run sep golden/decks/thesis.deck
  sep1975 run --help"""
_JSON_HELP = "print the result as JSON instead of text"


class _Formatter(argparse.HelpFormatter):
    """Wraps prose as usual, but leaves each example on its own line."""

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return text if text.startswith("examples:") else super()._fill_text(text, width, indent)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """Like argparse, this exits with 2 after a usage error, and with 0 after `--help`."""

    class Parser(argparse.ArgumentParser):
        def error(self, message: str) -> NoReturn:
            if "--json" in argv:
                print_json({"status": "error", "error": message})
            super().error(message)

        def _check_value(self, action: argparse.Action, value: object) -> None:
            try:
                super()._check_value(action, value)
            except argparse.ArgumentError as error:
                error.message += did_you_mean(value, action.choices or ())
                raise

    parser = Parser(
        prog="sep1975",
        description="The 1975 SEP and Balas programs, and the methods of Hervé, Roy and Tergny.",
        epilog=_EXAMPLES,
        formatter_class=_Formatter,
    )
    parser.add_argument("--version", action="version", version=f"sep1975 {version('sep1975')}")
    parser.add_argument("--json", action="store_true", help=_JSON_HELP)
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    chosen = next((word for word in argv if not word.startswith("-")), None)
    for name, summary in COMMANDS.items():
        command = subparsers.add_parser(
            name, help=summary, description=summary, allow_abbrev=False, formatter_class=_Formatter
        )
        if name == chosen:
            _add_arguments(command, name)
            command.set_defaults(json="--json" in argv[: argv.index(name)])

    arguments, unknown = parser.parse_known_args(argv)
    if unknown:
        command = subparsers.choices[arguments.command]
        options = [option for action in command._actions for option in action.option_strings]
        hint = did_you_mean(unknown[0].partition("=")[0], options) if "--" in unknown[0] else ""
        command.error(f"unrecognized arguments: {' '.join(unknown)}{hint}")
    return arguments


def _add_arguments(command: argparse.ArgumentParser, name: str) -> None:
    """Only the chosen command is imported, so that the others' libraries are not loaded."""
    module = importlib.import_module(f"pyharness.cli.{name.replace('-', '_')}")
    module.add_arguments(command)
    command.add_argument("--json", action="store_true", help=_JSON_HELP)
    command.set_defaults(execute=module.execute)
