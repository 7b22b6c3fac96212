import re
from dataclasses import replace
from fractions import Fraction

import pytest

from pyharness.formats.problems import parse_model
from pyharness.formats.text import Text
from pyharness.model.errors import InputError, InputWarning
from pyharness.model.problem import Constraint, Problem, Variable

pytestmark = pytest.mark.filterwarnings("error")

FILE = "Maximize\n obj: {objective}\nSubject To\n {rows}\nBounds\n {bounds}\n{lists}\nEnd\n"
PARTS = {"objective": "2 x + 3 y", "rows": "c: x + y <= 1", "bounds": "", "lists": "Binary\n x y"}
PROBLEM = Problem(
    (Variable("x", 2), Variable("y", 3)), (Constraint("c", (0, 1), (1, 1), upper=1),), maximise=True
)


def parse(content):
    return replace(parse_model(Text("f.lp", content), as_written=True), name="")


def read(**parts):
    return parse(FILE.format(**PARTS | parts))


@pytest.mark.parametrize(
    "parts",
    [
        {},
        {"rows": "c: x + y + 1 <= 2"},
        {"rows": "c: x <= 1 - y"},
        {"rows": "c: 1 >= x + y"},
        {"rows": "c: 3 x + y - 2 x =< 1"},
        {"rows": "c: 0.1 x + 0.2 x + .7x + 1e0 y <= +1."},
        {"rows": "c :\n x\n + 1\n y\n <=\n 1 \\ note"},
        {"rows": "c: x \u2212 \u22121 \u00d7 y \u2264\u00a01"},
        {"rows": "c: -inf <= x + y <= 1"},
        {"objective": "x + 3*y + x"},
        {"objective": "2x+3y+4-4"},
        {"bounds": "x free\n -5 <= y <= 5"},
        {"lists": "Binaries x, y"},
        {"lists": "Binary:\nx\ny\nGeneral\nSemi-Continuous\nSOS\nLazy Constraints"},
        {"bounds": "x <= 1\n 1 >= y", "lists": "INTEGERS\n x y"},
    ],
    ids=str,
)
def test_spellings_of_one_problem(parts):
    assert read(**parts) == PROBLEM


@pytest.mark.parametrize("rows", ["st", "s.t.", "ST:", "such that", "subject  to:"])
@pytest.mark.parametrize("sense", ["max", "MAXIMISE", "max:", "Maximum\n"])
def test_spellings_of_the_headings(sense, rows):
    assert parse(f"\\ title\n{sense} 2x + 3y\n{rows} c: x + y <= 1\nbin x y\nend") == PROBLEM


@pytest.mark.parametrize(
    ("row", "lower", "upper"),
    [
        ("0.1 <= x + y - 0.2 <= 0.4", Fraction("0.3"), Fraction("0.6")),
        ("2 >= x + y >= -1", -1, 2),
        ("x + y => 1", 1, None),
        ("x + y == 1", 1, 1),
        ("x + y >= -1e30", None, None),
        ("x + y >= 1e30", 10**30, None),
    ],
)
def test_sides(row, lower, upper):
    assert read(rows=f"{row}\n y <= 1").constraints == (
        Constraint("r1", (0, 1), (1, 1), lower, upper),
        Constraint("r2", (1,), (1,), None, 1),
    )


@pytest.mark.parametrize(
    "number",
    ["1e-12", "1e15", "1e20", "3e250", "9007199254740993", "1.00000000000000001", "0.3333333333"],
)
def test_numbers_are_exact(number):
    problem = read(objective=f"{number} x - {number} + y", rows=f"{number} x - y = {number}")
    value = Fraction(number)
    assert (problem.variables[0].cost, problem.constant) == (value, -value)
    assert problem.constraints == (Constraint("r1", (0, 1), (value, -1), value, value),)


@pytest.mark.parametrize(
    ("printed", "meant"),
    [
        ("0.10000000000000001", "0.1"),
        ("2.9999999999999999e-01", "0.3"),
        ("0.30000000000000004", "0.30000000000000004"),
        ("0.33333333333333331", "0.33333333333333331"),
    ],
)
def test_seventeen_digits_stand_for_the_short_decimal_that_prints_so(printed, meant):
    assert read(objective=f"{printed} x").variables[0].cost == Fraction(meant)


def test_terms_that_cancel_leave_no_coefficient():
    assert read(rows="a: x - x + 0 y >= 1\n b: <= 2").constraints == (
        Constraint("a", (), (), 1, None),
        Constraint("b", (), (), None, 2),
    )


@pytest.mark.parametrize(
    ("bounds", "lower", "upper"),
    [
        ("", 0, None),
        ("y FREE", None, None),
        ("y free\n y <= 2.5", None, Fraction(5, 2)),
        ("-Infinity <= y <= -3", None, -3),
        ("-1e20 <= y <= 1e+30", None, None),
        ("y <= -2\n y Free", None, -2),
        ("y = 7", 7, 7),
        ("9 <= y <= 2", 9, 2),
    ],
)
def test_bounds(bounds, lower, upper):
    y = read(bounds=bounds, lists="Binary\n x").variables[1]
    assert y == Variable("y", 3, lower, upper, integer=False)


def test_a_binary_variable_can_be_fixed():
    x, y = read(bounds="x = 0\n y >= 1").variables
    assert (x.lower, x.upper, y.lower, y.upper) == (0, 0, 1, 1)


@pytest.mark.parametrize(
    "name", ["inflow", "nancy", "e1", "gen", "end", "max", "été", "变量", "x[1,2]", "x_(1,_'a')"]
)
def test_any_name_is_kept(name):
    problem = parse(f"min\n {name}\nst\n {name}: {name} >= 1\nbinary\n {name}\nEnd\n")
    assert problem == Problem((Variable(name, 1),), (Constraint(name, (0,), (1,), 1),))


def test_a_variable_that_is_only_listed_is_idle():
    with pytest.warns(InputWarning, match="line 3: 'y', 'z' are declared but unused"):
        problem = parse("min x\nbinary\n x y\ngeneral\n z\nend")
    assert problem.variables == (Variable("x", 1), Variable("y"), Variable("z", upper=None))


@pytest.mark.parametrize(
    ("parts", "line", "cause"),
    [
        ({"objective": "x + [ x ^ 2 ] / 2"}, 2, "quadratic"),
        ({"objective": "x * y"}, 2, "quadratic"),
        ({"objective": "x\u00b2"}, 2, "quadratic"),
        ({"objective": "2 x 3 y"}, 2, "found '3'"),
        ({"objective": "2 x +"}, 2, "expected a variable"),
        ({"objective": "nan x"}, 2, "not a finite number"),
        ({"objective": "x + inf"}, 2, "infinite"),
        ({"objective": "1e999 x"}, 2, "outside"),
        ({"objective": "3e1 + e1"}, 2, "e1 is a variable"),
        ({"rows": "c: 2,5 x <= 1"}, 4, "decimal point"),
        ({"rows": "c: x <= 1.2.3"}, 4, "not a number"),
        ({"rows": "c: x <= 1/2"}, 4, "found '/'"),
        ({"rows": "c: x/2 <= 1"}, 4, "arithmetic"),
        ({"rows": "c: 2(x + y) <= 1"}, 4, "found '\\('"),
        ({"rows": "c: x!=1"}, 4, "arithmetic"),
        ({"rows": "c: x <> 1"}, 4, "a number after <"),
        ({"rows": "c: x + y <= 10 kg"}, 4, "'kg' is only ever on a right-hand side"),
        ({"rows": "c: x + y\n d: x <= 1"}, 5, "found 'd'"),
        ({"rows": "c: x + y <="}, 4, "a number after <="),
        ({"rows": "c: x <= y\n - x >= -1"}, 5, "may go on with the row above"),
        ({"rows": "c: 0 <= x >= 1"}, 4, "double inequality"),
        ({"rows": "c: x <= y <= 1"}, 4, "double inequality"),
        ({"rows": "c: x + inf <= 1"}, 4, "infinity"),
        ({"rows": "c: x >= inf"}, 4, "infinity"),
        ({"rows": "c: x + y <= 1;"}, 4, "lp_solve"),
        ({"rows": "c: x = 1 -> y = 0"}, 4, "indicator"),
        ({"rows": "c: S1:: x:1 y:2"}, 4, "SOS"),
        ({"bounds": "2 x <= 1"}, 6, "one variable"),
        ({"bounds": "x <= 1\n x <= 0"}, 7, "two different upper bounds"),
        ({"bounds": "x >= 1\n x free"}, 7, "two different lower bounds"),
        ({"lists": "Binary\n x\nGenerall\n y"}, 9, "'Generall' is not a variable"),
        ({"rows": "c: 3 2nd + y <= 1"}, 4, "if '2nd' is a name, rename it"),
        ({"rows": "c: x + big y <= 1"}, 4, "if 'big y' is a name, rename it"),
        ({"lists": "Binary\n x y-1"}, 8, "if 'y-1' is a name, rename it"),
        ({"objective": "2 gen", "lists": "Binary\ngen\nx"}, 8, "a variable and a heading"),
        ({"lists": "Semi-Continuous\n x"}, 8, "semi-continuous"),
        ({"lists": "SOS\n s: S1:: x:1 y:2"}, 8, "SOS"),
        ({"lists": "Lazy Constraints\n x <= 0"}, 8, "lazy"),
        ({"lists": "General Constraints\n x = ABS ( y )"}, 8, "general constraints"),
        ({"lists": "Minimize\n x"}, 8, "multiple objectives"),
        ({"lists": "End\nBinary"}, 8, "after End"),
    ],
    ids=str,
)
def test_refusals_name_the_line_and_the_cause(parts, line, cause):
    with pytest.raises(InputError, match=f"f.lp, line {line}: .*{cause}"):
        read(**parts)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("My model\nmax x\nend", "line 1: expected Minimize or Maximize"),
        ("max: 2x;\nc: x <= 1;", "line 1: .*lp_solve"),
        ("\\ only a comment", "truncated"),
        ("min\nst\nend", "no variables"),
        ("max x + 2\n gen\nst\n x <= 1\nend", "line 3: Subject To must follow"),
    ],
)
def test_files_that_are_no_problem(content, cause):
    with pytest.raises(InputError, match=cause):
        parse(content)


def test_every_truncation_is_refused_as_such():
    content = FILE.format(**PARTS).rstrip()
    for length in range(len("Maximize"), len(content)):
        with pytest.raises(InputError, match="truncated"):
            parse(content[:length])


@pytest.mark.parametrize(
    ("parts", "doubt"),
    [
        ({"rows": "x + y < 1"}, "line 4: < means <="),
        ({"rows": "x + Y <= 1"}, "line 4: 'Y' is continuous"),
        ({"bounds": "z <= 0"}, "line 6: 'z' is declared but unused"),
        ({"bounds": "y <= -1"}, "line 6: 'y' has a negative upper bound"),
    ],
)
def test_surprising_readings_are_pointed_out(parts, doubt):
    with pytest.warns(InputWarning, match=re.escape(f"f.lp, {doubt}")):
        assert read(**parts).constraints[0].upper == 1
