from random import Random

import pytest

from pyharness import Constraint, Problem, Variable
from pyharness.verify.conditions import audit, audit_problem

SOLVER_FORMS = {f"type {k}, {form}" for k in (1, 2, 3) for form in ("finer", "plain")}
UNSOUND = {"C2 as printed", "C3 as printed", "C3' as printed"}


@pytest.mark.parametrize("largest", [1, 2], ids=["binaries", "general integers"])
def test_no_single_condition_excludes_a_better_point(largest):
    problems = [audit_problem(Random(seed), 1 + seed % 2, largest) for seed in range(80 // largest)]
    findings = [finding for problem in problems for finding in audit(problem)]
    assert {finding.form for finding in findings} >= SOLVER_FORMS
    assert [f for f in findings if f.excluded and f.form not in UNSOUND] == []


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
