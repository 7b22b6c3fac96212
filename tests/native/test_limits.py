"""The limits of the `lagrangian` method hold in its long steps, and when memory runs out."""

import subprocess
import sys
from itertools import count
from pathlib import Path
from random import Random

import pytest
from binary_problems import assert_cut_short, knapsacks

from pyharness import solve
from pyharness.model import watch
from pyharness.model.request import Request, Stop
from pyharness.native.lagrangian import tree
from pyharness.native.lagrangian.method import search
from pyharness.relaxation import simplex
from pyharness.verify.crosscheck.hard_binary import hard_binary_problem

STARVED = """
import resource
import highspy
from binary_problems import knapsacks
from pyharness import solve

problem = knapsacks(8000, 4)
solve(problem, node_limit=1)
for spare in 0, 1, 2, 4, 8, 12, 16, 20, 22, 24, 26, 28, 32, 200:
    with open("/proc/self/statm") as sizes:
        used = int(sizes.read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + spare * 2**20, -1))
    try:
        ending = solve(problem, node_limit=3, record=True).stopped_by
    except MemoryError:
        ending = "MemoryError"
    resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
    print(ending)
"""


@pytest.mark.parametrize("engine", ["fortran", "python"])
def test_the_set_up_heeds_the_time_limit(monkeypatch, engine):
    """Each look at the clock takes a second here."""
    problem, clock = knapsacks(1000, 30), count()
    monkeypatch.setattr(watch, "monotonic", lambda: next(clock))
    result = solve(problem, "lagrangian", engine=engine, time_limit=4)
    assert (result.stopped_by, result.nodes) == ("time_limit", 0)
    assert next(clock) < 12


@pytest.mark.parametrize("engine", ["fortran", "python"])
def test_a_long_relaxation_reports_progress_and_hears_ctrl_c(monkeypatch, engine):
    def press_ctrl_c(_):
        frame = sys._getframe()
        while frame := frame.f_back:
            if frame.f_code is simplex.Simplex.solve.__code__:
                raise KeyboardInterrupt

    monkeypatch.setattr(watch, "_REPORT_SECONDS", 0)
    monkeypatch.setattr(simplex, "_MOST_PIVOTS", 2)
    result = solve(knapsacks(60, 20), engine=engine, progress=press_ctrl_c, time_limit=120)
    assert result.stopped_by == "interrupt"


def test_a_relaxation_that_outruns_its_budget_changes_no_answer(monkeypatch):
    problem = hard_binary_problem(Random(8))
    expected = solve(problem).objective
    monkeypatch.setattr(simplex, "_MOST_PIVOTS", 2)
    solve_within = tree.Relaxation.solve
    monkeypatch.setattr(tree.Relaxation, "solve", lambda *given: solve_within(*given[:2], 1e6))
    assert solve(problem).objective == expected


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS and /proc")
def test_running_out_of_memory_does_not_end_the_interpreter():
    tests = Path(__file__).parents[1]
    finished = subprocess.run(
        [sys.executable, "-c", STARVED], cwd=tests, capture_output=True, text=True, check=False
    )
    assert finished.returncode == 0, finished.stderr
    endings = finished.stdout.split()
    assert set(endings) - {"MemoryError"} == {"memory_limit", "node_limit"}
    assert endings[-1] == "node_limit"


def test_running_out_of_memory_keeps_the_best_solution(monkeypatch):
    def refuse(*_):
        raise MemoryError

    monkeypatch.setattr(tree.Relaxation, "load", refuse)
    problem = knapsacks(100, 10)
    assert_cut_short(problem, search(problem, Request()), Stop.MEMORY)
