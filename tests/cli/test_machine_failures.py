"""A full disk, a closed stream or too little memory is one line and exit 2, never a mismatch."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from pyharness.formats.saving import packaged_golden

pytestmark = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs Linux")

DECK = shlex.quote(str(packaged_golden() / "decks" / "thesis.deck"))
PYTHON = f"{shlex.quote(sys.executable)} -P"
SEP1975 = f"{PYTHON} -m pyharness"


@pytest.fixture
def shell(tmp_path):
    def call(line):
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONUNBUFFERED"}
        return subprocess.run(
            ["bash", "-c", line], cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    return call


def after(set_up, arguments):
    """The command, once the Fortran is loaded: an editable install would rebuild under a limit."""
    script = (
        "import resource, sys, pyharness.thesis.running; from pyharness.cli import main; "
        f"{set_up}; sys.exit(main())"
    )
    return f"{PYTHON} -c {shlex.quote(script)} {arguments}"


CAP = "resource.setrlimit(resource.RLIMIT_FSIZE, (9000, 9000))"
LITTLE_MEMORY = (
    "used = int(open('/proc/self/statm').read().split()[0]) * resource.getpagesize(); "
    "resource.setrlimit(resource.RLIMIT_AS, (used + 2**25,) * 2)"
)
WIDE = "{ echo 40; seq -s ' ' 40; echo 1; echo $(seq 40) 500; } > wide.deck;"
FAILURES = {
    "a full disk": (f"{SEP1975} run sep {DECK} FLAG > /dev/full", "No space left"),
    "a short answer on it": (f"{SEP1975} solve {DECK} FLAG > /dev/full", "No space left"),
    "closed output": (f"{SEP1975} run sep {DECK} FLAG >&-", "standard output is closed"),
    "a cap": (after(CAP, f"run sep {DECK} FLAG > out"), "File too large"),
    "unbuffered": ("PYTHONUNBUFFERED=1 " + after(CAP, f"run sep {DECK} FLAG > out"), "too large"),
    "closed input": (f"{SEP1975} run sep - FLAG <&-", "standard input"),
    "memory": (
        WIDE + after(LITTLE_MEMORY, "run balas wide.deck --row-limit 99999999 FLAG"),
        "out of memory",
    ),
}


@pytest.mark.parametrize("flag", ["", "--json"])
@pytest.mark.parametrize("failure", FAILURES)
def test_one_line_and_exit_2(shell, failure, flag):
    line, cause = FAILURES[failure]
    done = shell(line.replace("FLAG", flag))
    assert (done.returncode, done.stderr.count("\n")) == (2, 1), done.stderr
    assert cause in done.stderr
    if flag:
        assert cause in json.loads(done.stdout or done.stderr)["error"]


def test_help_on_a_full_disk(shell):
    done = shell(f"{SEP1975} --help > /dev/full")
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)


@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_a_lost_note_neither_costs_nor_spoils_the_result(shell, redirection):
    done = shell(f"printf '1\\n123\\n1\\n1 1\\n' | {SEP1975} run sep - --json {redirection}")
    assert (done.returncode, json.loads(done.stdout)["objective"]) == (0, 123)


@pytest.mark.parametrize("module", ["argparse", "numpy", "pyharness.native._thesis"])
def test_ctrl_c_during_start_up_is_quiet(shell, module):
    script = f"""
import signal, sys
from pyharness.cli import main

class Press:
    def find_spec(self, name, *_):
        if name == {module!r}:
            signal.raise_signal(signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.modules.pop({module!r}, None)
sys.meta_path.insert(0, Press())
sys.exit(main())
"""
    done = shell(f"{PYTHON} -c {shlex.quote(script)} run sep {DECK}")
    assert (done.returncode, done.stdout, done.stderr) == (130, "", "")


def test_a_missing_fortran_runtime_is_named(shell):
    script = (
        "import sys; sys.modules['pyharness.native._thesis'] = None; "
        "from pyharness.cli import main; sys.exit(main())"
    )
    assert shell(f"{PYTHON} -c {shlex.quote(script)} --help").returncode == 0
    done = shell(f"{PYTHON} -c {shlex.quote(script)} run sep {DECK}")
    assert (done.returncode, "a library cannot be loaded" in done.stderr) == (2, True)
