"""Whatever a named function does, the verdict is true and no process is left."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from textwrap import dedent, indent
from types import SimpleNamespace

import pytest
from planted import Planted

from pyharness import Deck, InputError, crosscheck
from pyharness.testing import assert_folder_matches
from pyharness.verify.crosscheck import answers, campaign, function_process

BALAS = (Path(__file__).parents[2] / "examples" / "plain_balas.py").read_text()
WRONG = BALAS.replace('"objective": best.value', '"objective": best.value + 1')
EASY, ODD = Deck([1, 2], [[1, 1]], [1]), Deck([7], [[1]], [1])
SEP1975 = [sys.executable, "-P", "-m", "pyharness"]
FORTRAN = """
subroutine talk() bind(c)
  print *, "FROM FORTRAN"
end subroutine
subroutine halt() bind(c)
  print *, "TABLE FULL"
  stop
end subroutine
subroutine spin() bind(c)
  do
  end do
end subroutine
"""


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(campaign, "shrink", lambda problem, _: problem)
    Path("odd.deck").write_text("1\n7\n1\n1 1\n")


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    """The line that loads the Fortran. Like f2py, PyDLL holds Python's lock during a call."""
    folder = tmp_path_factory.mktemp("fortran")
    (folder / "old.f90").write_text(FORTRAN)
    command = ["gfortran", "-shared", "-fPIC", "old.f90", "-o", "old.so"]
    subprocess.run(command, cwd=folder, check=True)
    return f"import ctypes; old = ctypes.PyDLL({str(folder / 'old.so')!r})"


def write(on_odd="pass", top="", always="pass", file="mine.py"):
    """A right Balas that first does something, on every deck or on `ODD` alone."""
    Path(file).parent.mkdir(exist_ok=True)
    Path(file).write_text(
        f"{BALAS}\nimport os, sys, time\n{dedent(top)}\n"
        f"def f(deck):\n{indent(dedent(always), '    ')}\n"
        f"    if deck.costs == (7,):\n        {on_odd}\n    return balas(deck)\n"
    )
    return f"{file}:f"


def is_running(pid):
    """An orphan that has ended may stay a zombie, where nothing waits for it."""
    try:
        os.kill(int(pid), 0)
        return not Path("/proc").is_dir() or ") Z" not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


def eventually(condition):
    for _ in range(1200):
        if condition():
            return True
        time.sleep(0.05)
    return False


@pytest.mark.parametrize(
    ("trouble", "shown"),
    [
        ("old.halt()", "|  TABLE FULL"),
        ("os._exit(0)", "exit code 0"),
        ("sys.exit()", "SystemExit"),
        ("raise KeyboardInterrupt", "KeyboardInterrupt"),
        ("ctypes.string_at(0)", "in f"),
        ("input()", "EOFError"),
        ("os.fork() or time.sleep(600); os._exit(4)", "exit code 4"),
    ],
)
def test_any_end_of_its_process_is_a_crash_with_the_deck(old, trouble, shown):
    found = crosscheck([EASY, ODD], against=write(trouble, old)).disagreement
    assert (found.name, found.difference.kind) == ("problem-2", "crash")
    assert shown in str(found.difference)
    assert "earlier calls" not in str(found.difference)


def test_a_stop_fails_check_and_pytest_and_a_print_leaves_the_json_whole(old, cli):
    cli("check", "odd.deck", "--update", "--corrected")
    for trouble, status in (("old.halt()", "mismatch"), ("old.talk(); print(1)", "match")):
        command = [*SEP1975, "check", "odd.deck", "--json", "--against", write(trouble, old)]
        done = subprocess.run(command, capture_output=True)
        assert (json.loads(done.stdout)["status"], done.stderr) == (status, b"")
    with pytest.raises(AssertionError, match="TABLE FULL"):
        assert_folder_matches("odd.deck", against=write("old.halt()", old))
    with pytest.raises(InputError, match=r"(?s)crash.*TABLE FULL.*The deck was"):
        crosscheck(against=write(top=old, always="old.halt()"))
    with pytest.raises(InputError, match=r"(?s)cannot be loaded: crash.*TABLE FULL"):
        crosscheck(against=write(top=f"{old}; old.halt()"))


def test_what_it_prints_is_shown_for_the_deck_that_fails_and_no_other():
    name = write("return balas(deck) | {'objective': 8}", always="print('costs', deck.costs)")
    assert crosscheck([EASY, ODD], against=name).disagreement.difference.printed == "costs (7,)"
    assert "What your function printed" in str(crosscheck([EASY], against=name))


def test_a_timeout_shows_where_it_was(old, monkeypatch):
    def hurry(_):
        monkeypatch.setattr(answers, "_SECONDS", 1)

    name = write("old.talk(); stuck()", f"{old}\ndef stuck(): old.spin()")
    found = crosscheck([EASY, ODD], against=name, progress=hurry).disagreement.difference
    assert (found.kind, found.printed.strip()) == ("timeout", "FROM FORTRAN")
    assert [line.split()[-1] for line in found.hint.splitlines()[1:]] == ["stuck", "f"]


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_process_outlives_the_command_and_ctrl_c_names_the_deck(old, ending, jobs):
    spawn = "subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(600)']).pid"
    report = f"print(os.getpid(), os.getppid(), {spawn}, file=open('new', 'w'), flush=True)"
    name = write(f"{report}; os.rename('new', 'pids'); old.spin()", f"{old}; import subprocess")
    command = [*SEP1975, "crosscheck", "odd.deck", "--jobs", jobs, "--against", name]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert eventually(Path("pids").exists)
        process.send_signal(ending)
        told = process.stderr.read()
    assert eventually(lambda: not any(map(is_running, Path("pids").read_text().split())))
    if ending == signal.SIGINT:
        assert (process.returncode, "the answer to odd:\n 1\n    7\n" in told) == (130, True)


def test_it_is_imported_once_and_ends_in_the_ordinary_way():
    top = "log = open('log', 'a'); print(os.getpid(), file=log)"
    assert crosscheck(count=12, against=write(top=top))
    (pid,) = Path("log").read_text().split()
    assert not is_running(pid)


def test_each_campaign_has_its_own_helpers_and_sees_every_edit():
    for folder, source in (("a", BALAS), ("b", WRONG)):
        Path(folder).mkdir()
        Path(folder, "helper.py").write_text(source)
        Path(folder, "mine.py").write_text("from helper import balas")
    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(2) as threads, ProcessPoolExecutor(1, spawn) as processes:
        for executor in (None, threads, processes):
            for source, ok in ((BALAS, True), (WRONG, False)):
                Path("a/helper.py").write_text(source)
                assert crosscheck([EASY] * 3, against="a/mine.py:balas", executor=executor).ok == ok
    Path("a/helper.py").write_text(BALAS)
    assert [crosscheck([EASY], against=f"{f}/mine.py:balas").ok for f in "ab"] == [True, False]


@pytest.mark.parametrize(
    "always",
    [
        "import pickle; pickle.dumps(Row(1, 0, [], 0, True))",
        "import typing; typing.get_type_hints(Later)",
        *(
            f"""
            from concurrent.futures import ProcessPoolExecutor
            from multiprocessing import get_context
            with ProcessPoolExecutor(1, get_context("{method}")) as pool:
                return pool.submit(balas, deck).result()
            """
            for method in ("fork", "spawn")
        ),
        "from queue import mine; import from_the_caller, from_the_folder",
    ],
)
def test_ordinary_code_is_not_accused(always, monkeypatch):
    name = write(top="class Later:\n    row: 'Row'", always=always, file="my code/mine.py")
    if "queue" in always:
        Path("my code/queue.py").write_text("mine = 1")
        Path("library").mkdir()
        Path("library/from_the_caller.py").touch()
        Path("from_the_folder.py").touch()
        monkeypatch.syspath_prepend("library")
    assert crosscheck([EASY], against=name, program="balas", corrected=True)


@pytest.mark.parametrize(
    ("neighbour", "source"), [("fractions.py", "scratch = 1"), ("mine/__init__.py", "inner = 1")]
)
def test_a_neighbour_with_a_name_that_is_in_use_does_no_harm(neighbour, source):
    name = write(top="from mine import inner" if "inner" in source else "")
    Path(neighbour).parent.mkdir(exist_ok=True)
    Path(neighbour).write_text(source)
    assert crosscheck([EASY], against=name)


def test_a_script_that_checks_itself_is_told_to_guard_the_call():
    name = write(top="import pyharness; pyharness.crosscheck(against='mine.py:f')")
    with pytest.raises(InputError, match="if __name__"):
        crosscheck(against=name)


@pytest.mark.parametrize(
    ("method", "kind"),
    [
        ("__float__ = lambda _: 7.0", None),
        ("__str__ = lambda _: '14/2'", None),
        ("pass", "unreadable_output"),
    ],
)
def test_a_number_of_its_own_class_is_read_or_named(method, kind):
    name = write("return balas(deck) | {'objective': Mine()}", f"class Mine: {method}")
    found = crosscheck([ODD], against=name).disagreement
    assert (found and found.difference.kind) == kind


def test_a_queue_py_in_the_folder_does_not_break_jobs():
    Path("queue.py").write_text("raise SystemExit('not the standard one')")
    command = [*SEP1975, "crosscheck", "--count=4", "--jobs=2", "--against", write()]
    assert subprocess.run(command, capture_output=True).returncode == 0


def test_its_own_types_are_compared_as_they_would_be_in_our_process():
    top = """
        import enum, numpy
        class Status(str, enum.Enum):
            DONE = "optimal"
        def dressed(deck, error):
            run = balas(deck)
            rows = [vars(row) | {"tree": run, "x": numpy.array(row.x)} for row in run["rows"]]
            value = numpy.float32(run["objective"] + error)
            return run | {"status": Status.DONE, "objective": value, "rows": iter(rows)}
    """
    name = write(top=top, always="return dressed(deck, deck.costs == (7,))")
    found = crosscheck([EASY, ODD], against=name).disagreement
    assert (found.name, found.difference.found) == ("problem-2", "8.0")


def test_a_failure_that_needs_earlier_calls_is_said_to(cli):
    top, count = "calls = []", "calls.append(deck)"
    name = write("assert len(calls) == 1", top, count)
    assert "depends on earlier calls" in str(crosscheck([ODD], against=name))
    cli("check", "odd.deck", "--update", "--corrected")
    assert "depends on earlier calls" in cli("check", "odd.deck", "--against", name).out
    with pytest.raises(InputError, match="depends on earlier calls"):
        crosscheck(against=write(top=top, always=f"{count}; assert len(calls) == 1"))


def test_shrinking_never_ends_on_a_deck_that_passes_alone(monkeypatch):
    def to_easy(problem, fails):
        return EASY.to_problem() if fails(EASY.to_problem()) else problem

    monkeypatch.setattr(campaign, "shrink", to_easy)
    name = write("spoilt.append(1); 1 / 0", "spoilt = []", "1 / (not spoilt)")
    found = crosscheck([ODD], against=name).disagreement
    assert (found.text.split()[1], "earlier calls" in found.difference.hint) == ("7", False)


def test_a_method_may_be_named_and_a_wrong_form_is_told_which_is_wanted():
    top = """
        class Solver:
            run = staticmethod(lambda deck: f(deck))
            def go(self, deck): return f(deck)
        solver = Solver()
    """
    write(top=top)
    Path("numba_impl.py").write_text("import numba_")
    for name in ("mine.py:Solver.run", "mine:solver.go"):
        assert crosscheck([EASY], against=name)
    for name, cause in (
        ("mine.py:Solver.go", "name mine.py:INSTANCE.go"),
        ("mine.py", "FILE.py:FUNCTION"),
        ("mine.f", "MODULE:FUNCTION"),
        ("no folder/mine.py:f", "no such file"),
        ("numba_impl:f", "No module named 'numba_'"),
    ):
        with pytest.raises(InputError, match=cause):
            crosscheck([EASY], against=name)


def test_where_no_child_can_load_it_it_runs_here_and_the_report_says_so(monkeypatch):
    monkeypatch.setitem(sys.modules, "only_here", SimpleNamespace(f=Planted("sep")))
    reports, path = [crosscheck([EASY], against="only_here:f")], list(sys.path)
    monkeypatch.setitem(sys.modules, "mine", None)
    with monkeypatch.context() as patch:
        patch.setattr(function_process, "_COMMAND", ("-c", "pass"))
        reports.append(crosscheck([EASY], against=write()))
    monkeypatch.setattr(sys, "executable", "/opt/studio/bin/studio")
    reports.append(crosscheck([EASY], against=write()))
    assert [report.ok and "ran in this process" in str(report) for report in reports] == [True] * 3
    assert sys.path == path


def test_a_command_takes_what_it_has_started_with_it():
    Path("my program").write_text(
        f"#!/bin/sh\nsleep 600 >/dev/null &\necho $! >>pids\n{' '.join(SEP1975)} run balas -\n"
    )
    os.chmod("my program", 0o755)  # noqa: PTH101
    assert crosscheck([EASY], against="./my program", program="balas", corrected=False)
    assert eventually(lambda: not any(map(is_running, Path("pids").read_text().split())))
