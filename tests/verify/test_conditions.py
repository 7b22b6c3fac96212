import pytest

from pyharness import Constraint, Problem, Variable
from pyharness.reference.mixed import tergny
from pyharness.reference.mixed.conditions import Deriver
from pyharness.verify.conditions import audit, seeded_audit

SOLVER_FORMS = {
    *(f"type {k}, {form}" for k in (1, 2, 3) for form in ("finer", "plain")),
    *("fixed at step 2", "fixed definitively", "fixed by reduced cost", "fixed during simplex"),
    *("dropped at step 4", "narrowed at step 4", "type 2 as a row"),
}
UNSOUND = {"C2 as printed", "C3 as printed", "C3' as printed"}


def test_no_single_condition_or_arbitration_excludes_a_wanted_point():
    findings = [finding for seed in range(120) for finding in seeded_audit(seed)]
    assert {finding.form for finding in findings} >= SOLVER_FORMS
    assert [f for f in findings if f.excluded and f.form not in UNSOUND] == []


def is_caught(form):
    return any(f.excluded for seed in range(120) for f in seeded_audit(seed) if f.form == form)


def test_the_audit_catches_a_bound_that_is_too_high(monkeypatch):
    sound = Deriver.bound

    def too_high(*arguments):
        bound, reduced_costs = sound(*arguments)
        return bound + 2, reduced_costs

    monkeypatch.setattr(Deriver, "bound", too_high)
    assert is_caught("fixed during simplex")


def test_the_audit_catches_conditions_that_outlive_their_objective(monkeypatch):
    sound = tergny.Tergny.register

    def carrying_all(self, condition):
        sound(self, condition)
        self._conditions._carried.append(condition)

    monkeypatch.setattr(tergny.Tergny, "register", carrying_all)
    assert is_caught("fixed definitively")


@pytest.mark.parametrize(
    ("form", "costs", "rows", "excluded", "worth"),
    [
        ("C2 as printed", [3, 1, 2, 5], [[9, 4, 7, 0, 10], [6, 3, 3, 7, 9]], (1, 0, 0, 0), 3),
        ("C3 as printed", [1, 2, 3, 7], [[9, 4, 0, 7, 10], [1, 3, 9, 9, 11]], (1, 0, 1, 0), 4),
        ("C3' as printed", [1, 2, 3, 7], [[9, 4, 0, 7, 10], [1, 3, 9, 9, 11]], (1, 0, 1, 0), 4),
    ],
)
def test_a_printed_form_excludes_a_better_point(form, costs, rows, excluded, worth):
    variables = [Variable(f"x{j}", cost) for j, cost in enumerate(costs, start=1)]
    constraints = [Constraint("", range(4), row[:-1], upper=row[-1]) for row in rows]
    findings = audit(Problem(variables, constraints, maximise=True))
    losses = {(f.form, f.incumbent, f.excluded, f.excluded_objective) for f in findings}
    assert (form, 2, excluded, worth) in losses
