from dataclasses import replace
from fractions import Fraction

import pytest

from pyharness.formats.problems import parse_model
from pyharness.formats.text import Text
from pyharness.model.errors import InputError, InputWarning
from pyharness.model.problem import Constraint, Problem, Variable

pytestmark = pytest.mark.filterwarnings("error")

FILE = """\
NAME test
ROWS
 N cost
 L cap
COLUMNS
 m 'MARKER' 'INTORG'
 x cost 2 cap 4
 m 'MARKER' 'INTEND'
 y cost 3 cap 5
RHS
 rhs cap 6
BOUNDS
 BV bnd y
ENDATA
"""
FIXED = """\
NAME          TWO WORDS
ROWS
 N  MY COST
 L  ROW 1     $ a remark
COLUMNS
    MARK 1    'MARKER'                 'INTORG'
    X 1       MY COST              2   ROW 1                4           00000010
    X 2       MY COST              3
              ROW 1                5
RHS
              ROW 1                6
BOUNDS
 UP BND 1     X 2                  1
ENDATA
"""
ROW = Constraint("cap", (0, 1), (4, 5), upper=6)
PROBLEM = Problem((Variable("x", 2), Variable("y", 3)), (ROW,))


def read(*changes, content=FILE):
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in content
        content = content.replace(old, new)
    return replace(parse_model(Text("f.mps", content)), name="")


@pytest.mark.parametrize(
    "changes",
    [
        (),
        ("NAME test\n", "* a comment\n\n"),
        ("\n ", "\n"),
        ("\n", "\n  "),
        (" ", "\t"),
        (" ", "\u00a0"),
        ("ROWS\n N", "rows\n n", "BV", "bv", "ENDATA", "endata"),
        ("'", ""),
        (" rhs ", " ", " bnd ", " "),
        ("bnd y", "bnd y 1.0"),
        ("bnd y", "y 1"),
        ("cap 5", "cap 0.5D+01 $ a remark"),
        ("rhs", "RHS", "bnd", "BOUNDS"),
        (" BV bnd y", " UP bnd y 1\n BV bnd y\n LO bnd y 0"),
        (" BV bnd y", " UI bnd y 1"),
        ("ENDATA", "RANGES\nSOS\nQUADOBJ\nINDICATORS\nENDATA\n* done"),
        ("ENDATA", "ENDATA\nIMPORTANCES\nx 2"),
        ("ROWS", "OBJNAME\n cost\nROWS\n N other", " rhs", " rhs other 9\n rhs"),
    ],
    ids=str,
)
def test_spellings_of_one_problem(changes):
    assert read(*changes) == PROBLEM


def test_fixed_format_has_names_with_blanks():
    variables = (Variable("X 1", 2), Variable("X 2", 3))
    assert read(content=FIXED) == Problem(variables, (replace(ROW, name="ROW 1"),))


def test_an_error_in_fixed_format_is_reported_in_that_format():
    with pytest.raises(InputError, match="line 8: '3,5' is not a number"):
        read("  3\n", "3,5\n", content=FIXED)


@pytest.mark.parametrize("name", ["MAXIMUM", "RHS", "NAME", "OBJSENSE", "$1", "*x", "7", "été"])
def test_any_name_is_kept(name):
    problem = read(" y", f" {name}", "cap", name, " rhs ", " ")
    assert problem == Problem((Variable("x", 2), Variable(name, 3)), (replace(ROW, name=name),))


@pytest.mark.parametrize(
    "changes",
    [
        ("ROWS", "OBJSENSE\n    MAX\nROWS"),
        ("ROWS", "OBJSENSE\nMAXIMIZE\nROWS"),
        ("ROWS", "OBJSENSE MAXIMIZE\nROWS"),
        ("NAME", "objsens maximise\nNAME"),
        ("NAME", "*SENSE:Maximize\nNAME"),
        ("ENDATA", "OBJSENSE MAX\nENDATA"),
    ],
    ids=str,
)
def test_spellings_of_maximise(changes):
    assert read(*changes) == replace(PROBLEM, maximise=True)


def test_the_right_hand_side_of_the_objective_is_minus_its_constant():
    assert read("cap 6", "cap 6 cost \u22120.1").constant == Fraction("0.1")


def test_later_n_rows_are_ignored_with_a_warning():
    with pytest.warns(InputWarning, match="line 4: only the first N row, 'cost'"):
        problem = read(" L", " N b\n L", "RHS", " y b 8\n z b 1\nRHS\n rhs b 7")
    idle = Variable("z", 0, 0, None, integer=False)
    assert problem == replace(PROBLEM, variables=(*PROBLEM.variables, idle))


@pytest.mark.parametrize(
    ("kind", "width", "lower", "upper"),
    [
        ("G", "0.2", "0.1", "0.3"),
        ("G", "-0.2", "0.1", "0.3"),
        ("L", "0.3", "-0.2", "0.1"),
        ("L", "0", "0.1", "0.1"),
        ("E", "0.2", "0.1", "0.3"),
        ("E", "-1", "-0.9", "0.1"),
        ("E", "1e30", "0.1", None),
    ],
)
def test_ranges_are_exact(kind, width, lower, upper):
    ranges = f"RANGES\n rng cap {width}\nRHS"
    (row,) = read(" L", f" {kind}", "cap 6", "cap 0.1", "RHS", ranges).constraints
    assert (row.lower, row.upper) == (Fraction(lower), upper and Fraction(upper))


@pytest.mark.parametrize("number", ["1e-12", "-1e15", "1e20", "1e30", "9007199254740993"])
def test_numbers_are_exact(number):
    problem = read("cost 3 cap 5", f"cost {number} cap {number}", "cap 6", f"cap {number}")
    value = Fraction(number)
    assert problem.variables[1].cost == value
    assert problem.constraints == (Constraint("cap", (0, 1), (4, value), upper=value),)


@pytest.mark.parametrize("line", ["BV bnd z", "BV z 1", "UI bnd z 1"])
def test_a_column_with_only_a_bound_is_idle(line):
    with pytest.warns(InputWarning, match="line 14: 'z' is declared but unused"):
        problem = read("ENDATA", f" {line}\nENDATA")
    assert problem == replace(PROBLEM, variables=(*PROBLEM.variables, Variable("z")))


def test_a_zero_is_no_coefficient():
    assert read("cap 4", "cap 0").constraints == (Constraint("cap", (1,), (5,), upper=6),)


@pytest.mark.parametrize(
    ("lines", "lower", "upper"),
    [
        ("", 0, 1),
        ("LO b x 0", 0, None),
        ("UP b x 2.5", 0, Fraction(5, 2)),
        ("UP b x 1e30", 0, None),
        ("PL b x", 0, None),
        ("MI b x", None, None),
        ("FR b x", None, None),
        ("FX b x -2", -2, -2),
        ("UP b x -2\n LO b x -Inf", None, -2),
        ("LI b x 9\n UI b x 2", 9, 2),
    ],
)
def test_bounds_of_an_integer_column(lines, lower, upper):
    assert read("BV bnd y", lines).variables[0] == Variable("x", 2, lower, upper)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("NAME", "My model\nNAME", 1, "expected an MPS section"),
        ("ROWS", "OBJSENSE\n BEST\nROWS", 3, "MAX or MIN"),
        ("ROWS", "*SENSE:Minimize\nOBJSENSE MAX\nROWS", 3, "more than one OBJSENSE"),
        ("ROWS", "OBJNAME cap\nROWS", 7, "not an N row"),
        (" N cost", " N cost 2 1 0 0", 3, "multiple objectives"),
        (" L cap", " X cap", 4, "row type"),
        (" L cap", " L cap\n G cap", 5, "duplicate row name 'cap'"),
        ("INTORG", "INTEND", 6, "INTORG"),
        ("'INTORG'", "'SOSORG'", 6, "SOS"),
        (" y cost", " y cap 1\n x cost", 10, "duplicate column name 'x'"),
        ("cost 3", "cap 3", 9, "duplicate entry for row 'cap'"),
        ("cap 5", "Cap 5", 9, "row 'Cap' is not defined"),
        ("cap 5", "cap", 9, "pairs of a row and a value"),
        ("cap 5", "cap 5 kg", 9, "pairs of a row and a value"),
        ("cap 5", "cap 5kg", 9, "'5kg' is not a number"),
        ("cap 5", "cap NaN", 9, "'NaN' is not a number"),
        ("cap 5", "cap inf", 9, "'inf' is not a number"),
        ("cap 5", "cap 5,5", 9, "decimal point"),
        ("cap 5", "cap " + "1" * 5000, 9, "longer than"),
        ("RHS", "RSH", 10, "neither a section"),
        ("cap 6", "cap 6 cap 7", 11, "duplicate entry"),
        ("cap 6", "cap 6\n other cost 1", 12, "more than one RHS set"),
        ("cap 6", "cap -inf", 11, "infinity"),
        ("BOUNDS", "RANGES\n r cost 1\nBOUNDS", 13, "objective cannot have a range"),
        ("BV bnd y", "BV bnd y\n UP bnd 3", 14, "a column and a value"),
        (" L cap", " L my cap", 4, "a name cannot hold a blank"),
        ("BV bnd y", "XX bnd y 1", 13, "bound type"),
        ("BV bnd y", "UP bnd y -1", 13, "negative upper bound"),
        ("BV bnd y", "LO bnd y inf", 13, "infinity"),
        ("BV bnd y", "BV bnd y\n UP bnd y 0", 14, "another upper bound on line 13"),
        ("BV bnd y", "BV bnd y\n BV other x", 14, "more than one BOUNDS set"),
        ("BV bnd y", "SC bnd y", 13, "semi-continuous"),
        ("ENDATA", "QUADOBJ\n x x 2\nENDATA", 15, "quadratic"),
        ("ENDATA", "QCMATRIX cap\n x x 2\nENDATA", 15, "quadratic"),
        ("ENDATA", "SOS\n S1 SOS s 1\nENDATA", 15, "SOS"),
        ("ENDATA", "INDICATORS\n IF cap x 1\nENDATA", 15, "indicator"),
        ("COLUMNS", "LAZYCONS\n L lazy\nCOLUMNS", 6, "lazy"),
        ("ENDATA", "ENDATA\nQUADOBJ", 15, "after ENDATA"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_name_the_line_and_the_cause(old, new, line, cause):
    with pytest.raises(InputError, match=f"f.mps, line {line}: .*{cause}"):
        read(old, new)


def test_every_truncation_is_refused_as_such():
    for length in range(1, len(FILE.rstrip())):
        with pytest.raises(InputError, match="truncated"):
            read(content=FILE[:length])
