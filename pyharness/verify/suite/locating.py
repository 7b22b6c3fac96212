"""Find the file that a test means by a relative path, when pytest was started somewhere else."""

import os
from pathlib import Path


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
