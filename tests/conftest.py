from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

from pyharness.cli import main

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=100
)
settings.load_profile("seeded")


class Finished(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run `sep1975 ARGUMENTS` in this process."""

    def call(*arguments):
        try:
            code = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            code = stop.code
        return Finished(code, *capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def public_data():
    """The folder of public test problems, which a user's clone does not have."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public test problems are not beside this checkout")
    return folder
