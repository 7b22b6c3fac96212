"""Where a benchmark gets its problems: from the command line, the public files, or a generator."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import pyharness
from pyharness import InputError, Problem

PUBLIC = Path(__file__).resolve().parents[2] / "shared" / "data"
_PATTERNS = ("*.mps", "*.lp", "*.mps.gz", "*.lp.gz")


def choose_problems(
    paths: Sequence[Path], public: Sequence[str], generate: Callable[[], dict[str, Problem]]
) -> list[tuple[str, Problem]]:
    """Those of the files and folders given; else the public ones that exist; else generated ones.

    A path that gives no problem ends the program with an error.
    """
    paths = paths or [PUBLIC / name for name in public if (PUBLIC / name).exists()]
    if not paths:
        print(f"no public problems in {PUBLIC}, so generated ones are used", file=sys.stderr)
        return list(generate().items())
    try:
        files = [file for path in paths for file in files_at(path)]
        return [(file.name.partition(".")[0], pyharness.read(file)) for file in files]
    except InputError as error:
        sys.exit(f"error: {error}")


def files_at(path: Path) -> list[Path]:
    """The file itself, or the models in a folder. A folder with none raises `InputError`."""
    if not path.is_dir():
        return [path]
    if files := sorted(file for pattern in _PATTERNS for file in path.glob(pattern)):
        return files
    raise InputError("the folder holds no MPS or LP file", str(path))
