"""Whatever HiGHS does, a solve returns and leaves nothing at work."""

import os
import subprocess
import sys
import threading

import numpy as np
import pytest

from pyharness import Constraint, Problem, Variable, solve
from pyharness.model.request import Request
from pyharness.model.watch import Watch
from pyharness.relaxation import mip, mip_process
from pyharness.relaxation.program import relax

PROBLEM = Problem(
    [Variable("n", 2, 0, 3), Variable("u", 1, 0, None, integer=False)],
    [Constraint("", [0, 1], [1, 1], upper=3.5)],
    maximise=True,
)
DEAF = """
import pickle, sys, time
sys.stdout.buffer.write(b"sep1975\\n" + pickle.dumps({"x": [1.0, 0.0], "value": -2.0}))
sys.stdout.flush()
time.sleep(600)
"""


@pytest.fixture
def children(monkeypatch):
    """The processes that the test starts."""
    started, popen = [], subprocess.Popen

    def recording(*arguments, **keywords):
        started.append(popen(*arguments, **keywords))
        return started[-1]

    mip_process.close_idle()
    monkeypatch.setattr(subprocess, "Popen", recording)
    yield started
    mip_process.close_idle()


def test_a_highs_that_heeds_no_limit_is_killed(monkeypatch, children):
    monkeypatch.setattr(mip_process, "_COMMAND", ("-S", "-c", DEAF))
    threads = set(threading.enumerate())
    for _ in range(3):
        assert solve(PROBLEM, "highs", time_limit=0.1).stopped_by == "time_limit"
        assert all(child.poll() is not None for child in children)
    assert set(threading.enumerate()) <= threads


def test_ctrl_c_kills_it_too_and_keeps_its_solution(monkeypatch, children):
    def press_ctrl_c(state):
        if state.objective is not None:
            raise KeyboardInterrupt

    monkeypatch.setattr(mip_process, "_COMMAND", ("-S", "-c", DEAF))
    result = solve(PROBLEM, "highs", progress=press_ctrl_c)
    assert (result.stopped_by, result.objective) == ("interrupt", 2)
    assert [child.poll() is None for child in children] == [False]


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("import os; os._exit(3)", "ended with exit code 3"),
        ("import os; print('sep1975', flush=True); os.kill(os.getpid(), 9)", "killed by signal 9"),
        ("print('sep1975\\n\\0', flush=True); import time; time.sleep(600)", "cannot be read"),
        ("import time; time.sleep(600)", "did not answer within"),
    ],
)
def test_our_search_goes_on_without_highs_and_says_why(monkeypatch, children, script, cause):
    monkeypatch.setattr(mip_process, "_COMMAND", ("-S", "-c", script))
    if "did not answer" in cause:
        monkeypatch.setattr("pyharness.children.child._GREETING_SECONDS", 0.1)
    result = solve(PROBLEM, "highs")
    assert (result.objective, result.proved_by) == (6.5, "dakin")
    assert cause in result.notes[0]
    assert all(child.poll() is not None for child in children)


def test_a_library_that_the_process_cannot_load_is_named(monkeypatch, children):
    solve(PROBLEM, "dakin")
    monkeypatch.setattr(sys, "path", [])
    assert "No module named 'highspy'" in solve(PROBLEM, "highs").notes[0]


@pytest.mark.parametrize("executable", ["/opt/studio/bin/studio", "", None])
def test_an_application_that_embeds_python_is_not_started(monkeypatch, children, executable):
    monkeypatch.setattr(sys, "executable", executable)
    result = solve(PROBLEM, "highs")
    assert (result.objective, children) == (6.5, [])
    assert "is not a Python interpreter" in result.notes[0]


def test_one_process_serves_many_solves_and_is_replaced_if_it_dies(monkeypatch, children):
    monkeypatch.setattr(mip_process.mip_worker, "IDLE_SECONDS", 10**6)
    assert [solve(PROBLEM, "highs").proved_by for _ in range(3)] == ["highs"] * 3
    (child,) = children
    child.kill()
    child.wait()
    assert solve(PROBLEM, "highs").proved_by == "highs"


def test_the_process_ends_with_its_input(children):
    solve(PROBLEM, "highs")
    children[0].stdin.close()
    assert children[0].wait() == 0


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_fork_has_its_own_process_and_the_exit_is_clean():
    script = """
import os, pyharness, warnings
def prover():
    return pyharness.solve(pyharness.Deck([1], [[2]], [1]), "highs").proved_by
assert prover() == "highs"
warnings.filterwarnings("ignore", ".*fork")
if not os.fork():
    os._exit(prover() != "highs")
assert (os.wait()[1], prover()) == (0, "highs")
"""
    command = [sys.executable, "-P", "-W", "error::ResourceWarning", "-c", script]
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (finished.returncode, finished.stderr) == (0, "")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_fork_during_a_solve_does_not_hold_the_input_of_the_process_open(tmp_path):
    script = """
import warnings
from pyharness.relaxation import mip_process
warnings.filterwarnings("ignore", ".*fork")
mip_process._COMMAND = "-S", "-uc", "import sys; print('sep1975'); sys.stdin.buffer.read()"
def fork_and_close(_):
    (process,) = pyharness.children.child._running
    reading, writing = os.pipe()
    if not os.fork():
        os.close(writing)
        os.read(reading, 1)  # It lives as long as its parent.
        os._exit(0)
    process._child.stdin.close()
    print(process._child.wait(), flush=True)
    os._exit(0)
pyharness.solve(pyharness.Deck([1], [[2]], [1]), "highs", progress=fork_and_close)
"""
    assert run_script(script, tmp_path) == (0, "0\n", "")


def test_highs_knows_the_options_for_long_rows(monkeypatch):
    highs = pytest.importorskip("highspy").Highs()
    highs.silent()
    assert all(highs.setOptionValue(*item).name == "kOk" for item in mip._LONG_ROW_OPTIONS.items())
    monkeypatch.setattr(mip, "_VERY_LONG_ROW", 1)
    state = mip.highs_mip(relax(PROBLEM), np.array([True, False]), Watch(Request()))
    assert (state.stopped_by, state.value) == (None, pytest.approx(-6.5))


PROVER = """
import os, sys, threading, pyharness
def prove():
    print(pyharness.solve(pyharness.Deck([1], [[2]], [1]), "highs").proved_by)
"""


def run_script(script, folder):
    command = [sys.executable, "-P", "-c", PROVER + script]
    finished = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    return finished.returncode, finished.stdout, finished.stderr


@pytest.mark.skipif((3, 12) <= sys.version_info < (3, 12, 3), reason="starts no thread by then")
def test_a_thread_can_solve_after_the_main_thread_has_ended(tmp_path):
    script = """
prove()
threading.Thread(target=lambda: (threading.main_thread().join(), prove())).start()
"""
    assert run_script(script, tmp_path) == (0, "highs\nhighs\n", "")


def test_the_exit_does_not_wait_for_a_solve_in_a_daemon_thread(tmp_path):
    script = """
from pyharness.relaxation import mip_process
mip_process._COMMAND = "-S", "-c", "import sys; sys.stdin.buffer.read()"
started = threading.Event()
options = {"method": "highs", "progress": lambda _: started.set()}
deck = pyharness.Deck([1], [[2]], [1])
threading.Thread(target=pyharness.solve, args=[deck], kwargs=options, daemon=True).start()
started.wait()
"""
    assert run_script(script, tmp_path) == (0, "", "")


@pytest.mark.skipif(os.name != "posix", reason="deletes the working directory")
@pytest.mark.parametrize("change", ["open('queue.py', 'w').close()", "os.rmdir(os.getcwd())"])
def test_the_process_starts_whatever_the_folder_and_the_module_path(tmp_path, change):
    script = f"pyharness.solve(pyharness.Deck([1], [[2]], [1]), 'dakin')\n{change}\n"
    script += "sys.path[:0] = ['', 'missing', None]\nprove()"
    assert run_script(script, tmp_path) == (0, "highs\n", "")
