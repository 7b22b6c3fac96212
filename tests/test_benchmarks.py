import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "benchmarks"
PROBLEM = """Maximize
 z: 2.5 x + 3 y + 4 w + 10
Subject To
 room: 0.5 x + y + 1.5 w <= 2
 pair: x + y = 1
Binary
 x y w
End
"""

TINY_RUNS = {
    "binary.py": ([".", "--repeats", "1"], "| tiny | 2 x 3 | 16.5 |"),
    "blocks.py": ([], "| 40 |"),
    "conditions.py": (["--count", "20"], "| C2 as printed |"),
    "faults.py": (["sep_reach", "--seeds=1", "--control=4"], "| SEP | Reach test |"),
    "limits.py": (["--scale", "0", "--time-limit", "0.02"], "| `chain`, roy |"),
    "mixed.py": (["."], "| tergny |"),
    "procedure.py": (["--items", "14"], "| depth first |"),
    "reading.py": (["--rows", "10", "--floats", "10"], "| LP, 17-digit numbers |"),
    "twins.py": (["tiny.lp", "--nodes", "10"], "| tiny | balas |"),
}
SCRIPTS = sorted(path.name for path in FOLDER.glob("*.py") if "__main__" in path.read_text("utf-8"))

NEED_PEERS = pytest.mark.skipif(
    not all(map(find_spec, ["pyscipopt", "ortools", "pybnb"])), reason="needs make benchmark-tools"
)


@NEED_PEERS
@pytest.mark.parametrize("script", SCRIPTS)
def test_each_script_measures_a_tiny_input(script, tmp_path):
    (tmp_path / "tiny.lp").write_text(PROBLEM)
    arguments, expected = TINY_RUNS[script]
    command = [sys.executable, FOLDER / script, *arguments]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stderr
    assert expected in finished.stdout


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["mixed.py", "--time-limit", "0.01"], "| lots 12 |"),
        (["twins.py", "--nodes", "10"], "| demands | balas |"),
    ],
)
def test_a_plain_clone_has_generated_problems(arguments, expected, tmp_path):
    copy = shutil.copytree(FOLDER, tmp_path / "clone" / "benchmarks")
    command = [sys.executable, *arguments]
    finished = subprocess.run(command, cwd=copy, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stderr
    assert expected in finished.stdout


@pytest.mark.parametrize(("script", "name"), [("mixed.py", "."), ("twins.py", "missing")])
def test_a_path_without_problems_is_an_error(script, name, tmp_path):
    command = [sys.executable, FOLDER / script, name]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (finished.returncode, finished.stdout) == (1, "")
    assert finished.stderr.startswith(f"error: {name}: ")


@NEED_PEERS
def test_every_solver_answers_and_a_wrong_optimum_fails_the_run(tmp_path):
    (tmp_path / "right.lp").write_text(PROBLEM)
    (tmp_path / "wrong.lp").write_text(PROBLEM)
    (tmp_path / "expected.tsv").write_text("file\texpected\nright.lp\t16.5\nwrong.lp\t17\n")
    command = [sys.executable, FOLDER / "binary.py", tmp_path, "--repeats", "1"]
    finished = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "| right | 2 x 3 | 16.5 |" in finished.stdout
    assert "(" not in finished.stdout
    assert finished.returncode == 1
    assert finished.stderr.endswith("disputed: wrong.lp\n")
