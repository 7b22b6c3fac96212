"""Find the file that a test means, wherever pytest was started and the test has gone since."""

import os
from pathlib import Path
from tempfile import gettempdir

from sep1975_pytest import recording

from pyharness.formats.text import FilePath


def locate(given: FilePath) -> Path:
    """This is a guess. It never passes over a file that is there, and pytest reports it."""
    path, test = Path(given), recording.test
    if path.is_absolute() or test is None:
        return path
    start = test.config.invocation_params.dir
    other = elsewhere_in_project(path, test.path, test.config.rootpath)
    if Path.cwd() != start:
        # A test that has changed the working directory means the new one, if that will last.
        if path.exists() or not is_temporary(Path.cwd()):
            return path
        other = start / path if (start / path).exists() or other is None else other
    if other is None:
        return path
    if not path.exists():
        recording.notes.append(f"{path} is not in the working directory, so {other} was used")
        return other
    if not path.samefile(other):
        recording.notes.append(f"{path} in the working directory was used, and not {other}")
    return path


def is_temporary(path: Path) -> bool:
    """Whether it is in the test's `tmp_path`, or among temporary files outside the project."""
    if (test := recording.test) is None:
        return False
    is_in = path.resolve().is_relative_to
    if (own := getattr(test, "funcargs", {}).get("tmp_path")) and is_in(own):
        return True
    return is_in(Path(gettempdir()).resolve()) and not is_in(test.config.rootpath.resolve())


def elsewhere_in_project(relative: Path, test_file: Path, pytest_root: Path) -> Path | None:
    """The nearest existing file that the path names from the test's folder or from one above it.

    It never leads out of the project, since recording may replace what is found. The project is
    pytest's root folder and the git checkout that holds the test.
    """
    checkouts = [folder for folder in test_file.parents if (folder / ".git").exists()]
    project = [test_file.parent, pytest_root, *checkouts[:1]]
    for folder in test_file.parents:
        found = Path(os.path.normpath(folder / relative))
        inside = any(place.is_relative_to(root) for place in (folder, found) for root in project)
        if inside and found.exists():
            return found
    return None
