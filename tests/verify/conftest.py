import pytest

from pyharness.verify.crosscheck import campaign


@pytest.fixture
def unshrunk(monkeypatch):
    monkeypatch.setattr(campaign, "shrink", lambda problem, _: problem)
