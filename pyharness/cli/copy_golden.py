"""`sep1975 copy-golden`: the shipped decks and golden files, for an install without a checkout."""

import argparse
from pathlib import Path

from pyharness.cli.output import Exit, print_json
from pyharness.formats.saving import packaged_golden, save_text
from pyharness.model.errors import InputError


def add_arguments(parser: argparse.ArgumentParser, name: str = "golden") -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        default=name,
        metavar="DIR",
        help="the folder to copy into; a file that is already there is never replaced "
        "(default: %(default)s)",
    )
    parser.epilog = f"examples:\n  sep1975 copy-{name}\n  sep1975 copy-{name} my-{name}"


def execute(arguments: argparse.Namespace) -> Exit:
    return copy_files(packaged_golden(), "*/*", arguments)


def copy_files(shipped: Path, pattern: str, arguments: argparse.Namespace) -> Exit:
    """Copy the files of a shipped folder that match the pattern, and report."""
    files: dict[str, list[str]] = {"copied": [], "same": [], "kept": []}
    for source in sorted(shipped.glob(pattern)):
        target = Path(arguments.folder, source.relative_to(shipped))
        files[_copy(source.read_bytes(), target)].append(str(target))
    if arguments.json:
        print_json({"status": "mismatch" if files["kept"] else "copied"} | files)
    else:
        copied, same = len(files["copied"]), len(files["same"])
        print(f"Copied {copied} file(s) into {arguments.folder}; {same} were already there.")
        for name in files["kept"]:
            print(f"Kept your {name}, which differs from the shipped file.")
    return Exit.MISMATCH if files["kept"] else Exit.DONE


def _copy(content: bytes, target: Path) -> str:
    """Write a file unless one is there, and say which of the three cases it was."""
    try:
        return "same" if target.read_bytes() == content else "kept"
    except FileNotFoundError:
        save_text(target, content.decode())
        return "copied"
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", str(target)) from None
