"""What the user's own function raises reaches the user, whatever its class."""

import pytest
from binary_problems import knapsacks

import pyharness
from pyharness.search import Rule

ERRORS = [TimeoutError("theirs"), OverflowError("theirs"), MemoryError("theirs"), KeyError(1)]
METHODS = [("lagrangian", None), ("lagrangian", "python"), ("sep", None), ("balas", "python")]
METHODS += [("dakin", None), ("tergny", None), ("highs", None)]


def raising(error):
    def callback(_):
        raise error

    return callback


@pytest.fixture(autouse=True)
def report_at_once(monkeypatch):
    monkeypatch.setattr("pyharness.model.watch._REPORT_SECONDS", 0)


@pytest.mark.parametrize("error", ERRORS, ids=repr)
@pytest.mark.parametrize(("method", "engine"), METHODS)
def test_from_the_progress_of_solve(method, engine, error):
    with pytest.raises(type(error)) as raised:
        pyharness.solve(knapsacks(100, 30), method, engine=engine, progress=raising(error))
    assert raised.value is error


@pytest.mark.parametrize("error", ERRORS, ids=repr)
def test_from_a_selection_rule_and_from_the_progress_of_chain(error):
    with pytest.raises(type(error)) as raised:
        pyharness.solve(knapsacks(20, 3), "dakin", select=Rule(raising(error)))
    assert raised.value is error
    with pytest.raises(type(error)) as raised:
        pyharness.chain("golden/decks/roy-6b.csv", evaluation="roy", progress=raising(error))
    assert raised.value is error
