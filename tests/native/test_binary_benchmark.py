"""What benchmarks/binary.py does with missing problems, missing solvers and disputed answers."""

import sys

import binary
import peers
import pytest
from binary_problems import knapsacks
from peers import Timing

IMPOSSIBLE = "+1 x1 +1 x2 >= 3 ;\n"


def run(monkeypatch, *arguments):
    monkeypatch.setattr(sys, "argv", ["binary.py", "--repeats=1", *map(str, arguments)])
    binary.main()


@pytest.mark.parametrize(("name", "cause"), [(".", "holds no MPS"), ("absent", "no such folder")])
def test_a_folder_with_no_problems_is_an_error(monkeypatch, capsys, tmp_path, name, cause):
    with pytest.raises(SystemExit, match="2"):
        run(monkeypatch, tmp_path / name)
    assert cause in capsys.readouterr().err


def test_it_measures_what_is_there_and_names_what_is_not(monkeypatch, capsys, tmp_path):
    (tmp_path / "stalls").mkdir()
    (tmp_path / "stalls" / "lp4l-decision.opb").write_text(IMPOSSIBLE)
    generated = {"Not tuned: tiny": [binary.Case("tiny", knapsacks(8, 2))]}
    monkeypatch.setattr(binary, "PUBLIC", tmp_path)
    monkeypatch.setattr(binary, "generated_groups", lambda: generated)
    for module in binary, peers:
        monkeypatch.setattr(module, "find_spec", lambda package: package == "highspy")
    run(monkeypatch)
    out, err = capsys.readouterr()
    assert "| lp4l-decision | 1 x 2 | infeasible |" in out
    assert "| Not tuned: all | 1 | 1 | 1 |" in out
    assert all(name in err for name in ("SCIP", "CP-SAT", "the floats", "stalls/mitre.mps"))


@pytest.mark.parametrize(
    ("other", "agreed"),
    [
        (Timing(1, 5), True),
        (Timing(1, None), True),
        (Timing(1, 6), False),
        (Timing(1, None, True), False),
    ],
)
def test_only_a_different_proof_disputes_an_answer(other, agreed):
    assert binary.agrees({binary.OURS: Timing(1, 5), "HiGHS": other}, None) == agreed
    assert binary.agrees({binary.OURS: Timing(1, 5)}, other) == agreed
