"""Installing sep1975 must not disturb the tests of other projects in the same environment."""

import subprocess
import sys

import pytest

STRICT = "[pytest]\nfilterwarnings = error\n"
RECORDS_IN_TEARDOWN = """
import pytest
from pyharness import Deck, run
from pyharness.testing import assert_run_matches

@pytest.fixture
def checked_afterwards():
    yield
    assert_run_matches(run("sep", Deck([1], [[1]], [1])), "late.json")

def test_nothing(checked_afterwards):
    pass
"""


@pytest.fixture
def python_in_project(tmp_path):
    """Write a project's files, run Python there, and return what the passing session printed."""

    def call(files, *arguments):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        command = [sys.executable, *arguments]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    return call


def test_pytest_starts_after_our_import_with_warnings_as_errors(python_in_project):
    files = {"pytest.ini": STRICT, "test_it.py": "def test_it(): pass"}
    script = "import sys, pyharness.testing, pytest; sys.exit(pytest.main())"
    assert "1 passed" in python_in_project(files, "-c", script)


def test_a_project_may_have_its_own_pyharness_module(python_in_project):
    # An editable install wins over the project's file, so the name is claimed by hand.
    script = (
        "import sys, types, pytest; sys.modules['pyharness'] = types.ModuleType('pyharness');"
        "sys.exit(pytest.main())"
    )
    assert "1 passed" in python_in_project({"test_it.py": "def test_it(): pass"}, "-c", script)


def test_our_package_is_neither_loaded_unasked_nor_rewritten(python_in_project):
    test = """
import sys

def test_it():
    assert "pyharness" not in sys.modules
    import pyharness.model.deck
    assert "@pytest_ar" in globals()
    assert "@pytest_ar" not in vars(pyharness.model.deck)
"""
    assert "1 passed" in python_in_project({"test_it.py": test}, "-m", "pytest")


@pytest.mark.parametrize("workers", ["0", "1"])
def test_a_record_written_in_a_teardown_is_in_the_summary(python_in_project, workers):
    files = {"test_it.py": RECORDS_IN_TEARDOWN}
    printed = python_in_project(files, "-m", "pytest", "--sep1975-update", "-n", workers)
    assert printed.count("wrote late.json") == 1


def test_a_passing_crosscheck_says_what_it_compared_under_its_own_heading(python_in_project):
    test = """
from pyharness import run
from pyharness.testing import assert_crosscheck_agrees

def test_it():
    assert_crosscheck_agrees(lambda deck: run("balas", deck), count=1)
"""
    printed = python_in_project({"test_it.py": test}, "-m", "pytest")
    assert ("balas, as it ran" in printed, "sep1975 records" in printed) == (True, False)
