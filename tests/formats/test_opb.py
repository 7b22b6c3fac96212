import gzip
import io
from dataclasses import replace

import pytest

from pyharness import Constraint, InputError, InputWarning, Problem, Variable, read, solve
from pyharness.formats.problems import parse_model
from pyharness.formats.text import Text

pytestmark = pytest.mark.filterwarnings("error")

FILE = "* #variable= 2 #constraint= 1\nmin: +2 x1 -3 x2 ;\n+4 x1 +5 x2 >= 6 ;\n"
PROBLEM = Problem((Variable("x1", 2), Variable("x2", -3)), (Constraint("r1", (0, 1), (4, 5), 6),))


def parse(content):
    return replace(parse_model(Text("f.opb", content)), name="")


@pytest.mark.parametrize(
    "content",
    [
        FILE,
        "min: -3 x2 2 x1;4 x1 5 x2>=+6;",
        "min:\n+2 x1\n* a; remark\n-3 x2;\n+4\nx1 + 5 x2\n>= 6\n; * done",
        "min: +2*x1 -3*x2;\n+4x1 +5x2 >= 6;",
        "min: x1 + x1 \u22123 x2;\n+1 x1 +5 x2 +3 x1 >= 6;",
        "min: +2 x1 -3 x2;\n-4 ~x1 +6 x2 +1 ~x2 >= 3;",
        "min: +2x1-3x2;\n+4 x1+5 x2 >= 6;",
        "min: -2 ~x1 -3 x2 +2;\n+4 x1 +5 x2 >= 6;",
    ],
)
def test_spellings_of_one_problem(content):
    assert parse(content) == PROBLEM


def test_senses_signs_and_complements():
    problem = parse("max: +3 ~a +1 b;\n+1 a +1 b = 1;\n+2 ~b <= 1;")
    assert (problem.maximise, problem.constant) == (True, 3)
    assert [(row.lower, row.upper) for row in problem.constraints] == [(1, 1), (None, -1)]
    assert solve(problem).objective == 4


def test_big_integers_are_exact_and_never_infinite():
    big = 10**40
    assert solve(parse(f"max: +1 x1 +1 x2;\n+{big} x1 +1 x2 <= {big};")).objective == 1
    assert parse(f"+1 x1 <= {big};").constraints[0].upper == big


@pytest.mark.parametrize("objective", ["", "min: ;\n"])
def test_without_an_objective_any_solution_is_optimal(objective):
    assert solve(parse(f"{objective}+1 x10 +1 ~x9 >= 2;")).x == {"x9": 0, "x10": 1}


@pytest.mark.parametrize("content", [FILE, FILE.partition("\n")[2], "* c\n1 x1 1 ~x2 >= 1;"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_it_is_known_by_its_content(monkeypatch, content, pack):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(pack(content.encode()))))
    assert replace(read("-"), name="") == parse(content)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("+1 x1 ~x2 >= 1;", "products of variables .* x1 ~x2"),
        ("+1 x1*x2 >= 1;", "products of variables"),
        ("[3] +1 x1 >= 1;", "soft constraints"),
        ("soft: 6;", "soft constraints"),
        ("min: +1 x1;", "multiple objectives"),
        ("+1 x1 > 0;", "found '> 0;'"),
        ("+1 x1 +2,5 x2 >= 1;", "found ',5"),
        ("+1 x1 >= 1 +1 x2 >= 1;", "a semicolon"),
        ("+1 x1 >= 1", "truncated"),
    ],
)
def test_refusals_name_the_line_and_the_cause(line, cause):
    with pytest.raises(InputError, match=f"f.opb, line 4: .*{cause}"):
        parse(FILE + line)


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        (FILE.replace("t= 1", "t= 2"), "2 constraints are declared, but 1 follow"),
        (FILE + "*   Obj. scale       : 10", "SCIP scaled"),
    ],
)
def test_doubts(content, doubt):
    with pytest.warns(InputWarning, match=doubt):
        assert parse(content) == PROBLEM


@pytest.mark.parametrize("name", ["a-b", "a+b", "a-~b", "a-2", "a-2b"])
def test_a_sign_within_a_word_is_refused(name):
    with pytest.raises(InputError, match=r"line 2: 'a[-+].+' may be one name or two"):
        parse(f"+1 a >= 0;\n+1 {name} >= 1;")
