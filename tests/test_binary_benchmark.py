import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[1] / "benchmarks" / "binary.py"
PROBLEM = """Maximize
 z: 2.5 x + 3 y + 4 w + 10
Subject To
 room: 0.5 x + y + 1.5 w <= 2
 pair: x + y = 1
Binary
 x y w
End
"""

pytestmark = pytest.mark.skipif(
    not (find_spec("pyscipopt") and find_spec("ortools")), reason="the peers are not installed"
)


def test_every_solver_answers_and_a_wrong_optimum_fails_the_run(tmp_path):
    (tmp_path / "right.lp").write_text(PROBLEM)
    (tmp_path / "wrong.lp").write_text(PROBLEM)
    (tmp_path / "expected.tsv").write_text("file\texpected\nright.lp\t16.5\nwrong.lp\t17\n")
    command = [sys.executable, SCRIPT, tmp_path, "--repeats", "1"]
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "| right | 2 x 3 | 16.5 |" in finished.stdout
    assert "(" not in finished.stdout
    assert finished.returncode == 1
    assert finished.stderr.endswith("disputed: wrong.lp\n")
