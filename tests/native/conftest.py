import pytest

from pyharness.native.lagrangian import tree as lagrangian_tree


@pytest.fixture(params=[1, 0.02, 0], ids=["usual", "short budgets", "no budgets"])
def any_budget(request, monkeypatch):
    monkeypatch.setattr(lagrangian_tree, "BUDGET_SCALE", request.param)


@pytest.fixture
def no_budget(monkeypatch):
    monkeypatch.setattr(lagrangian_tree, "BUDGET_SCALE", 0)
