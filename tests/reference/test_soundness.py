import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from soundness import audit, seeded_audit

from pyharness import Constraint, Problem, Variable
from pyharness.reference.mixed import tergny
from pyharness.reference.mixed.conditions import Deriver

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


@pytest.fixture
def benchmark(tmp_path):
    """The script in a plain clone, which has no public problems beside it."""
    folder = tmp_path / "clone" / "benchmarks"
    script = shutil.copytree(Path(__file__).parents[2] / "benchmarks", folder) / "conditions.py"

    def run(*arguments):
        command = [sys.executable, script, "--count=1", "--nodes=5", *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    return run


def test_the_table_of_options_uses_the_public_problems_if_they_are_there(benchmark, tmp_path):
    assert "| `fix_every` | Depots |" in benchmark("--table=options").stdout
    (public := tmp_path / "shared" / "data" / "mixed").mkdir(parents=True)
    for arguments in ((), (public,)):
        refused = benchmark("--table=options", *arguments)
        assert (refused.returncode, "holds no MPS or LP file" in refused.stderr) == (2, True)
    shutil.copy(Path(__file__).parents[2] / "examples" / "workshop.lp", public)
    finished = benchmark("--table=options")
    assert (finished.returncode, "| `fix_every` | Files | Depots |" in finished.stdout) == (0, True)
