"""The rule for numbers that a program rounded, by both of its entries: files and arrays."""

import math
import pickle
import random
import warnings
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

from pyharness import Constraint, InputWarning, Problem, Variable, milp, read, run, solve
from pyharness.formats.linear.arrays import problem_from_arrays
from pyharness.formats.problems import parse_model
from pyharness.formats.text import Text
from pyharness.formats.writing import problem_file
from pyharness.model.as_written import with_rows_halved
from pyharness.model.feasibility import violation
from pyharness.model.request import Outcome, Stop
from pyharness.solver import solving
from pyharness.solver.methods import carry_out

pytestmark = pytest.mark.filterwarnings("ignore::pyharness.InputWarning")


def lp(rows, objective="a + b + c", rest="Binary\n a b c", **options):
    return parse_model(Text("f.lp", f"Max\n {objective}\nst\n {rows}\n{rest}\nEnd\n"), **options)


def coefficient(word):
    return lp(f"{word} a <= 1").constraints[0].coefficients[0]


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("0.166666666667", "1/6"),
        ("-1.666666666667e-01", "-1/6"),
        ("0.0540540540541", "2/37"),
        ("14410.5166667", "864631/60"),
        ("3.33333333333e-05", "1/30000"),
        ("0.00273972602739726", "1/365"),
        ("0.3333333333333333", "1/3"),
        ("0.33333333333333331", "1/3"),
        ("0.33333333333333333333333", "1/3"),
        ("0.333333333333333300000001", "1/3"),
        ("3.3000000000000003", "3.3"),
        ("2.9999999999999996", "3"),
        ("0.2999999999999545", "0.3"),
        ("0.07000000000000001", "0.07"),
        ("1.000000000000000056e-01", "0.1"),
        ("1234567890.1199999", "1234567890.12"),
        ("0.10000000149011612", "0.1"),
        ("0.3333333432674408", "1/3"),
        ("9.5367431640625e-07", "1/1048576"),
    ],
)
def test_a_rounding_stands_for_what_was_rounded(word, meant):
    from_arrays = problem_from_arrays([float(word)], 1, None, None).variables[0].cost
    assert coefficient(word) == from_arrays == Fraction(meant)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "word",
    [
        *("0.333", "0.3333333333", "0.33333333333", "1.0000000001", "1e-30", "1e20"),
        *("1234567890.12", "1234567890.33", "99999999999.99", "123456789012345.67"),
        *("33333333.3333", "333333333333", "9007199254740993", "1.00000000000000001"),
        *("24538.027027", "539.876953125", "163134.078125", "0.00000095367431640625"),
    ],
)
def test_other_numbers_stay_as_written(word):
    row = f"{word} a + b <= {word}"
    assert lp(row) == lp(row, as_written=True)
    assert coefficient(word) == Fraction(word)


@pytest.mark.parametrize("spelling", ["{:.12g}", "{:.12e}", "{:.15g}", "{!r}", "{:.17g}"])
def test_a_tight_row_of_any_numbers_is_met_but_not_a_missed_one(spelling):
    generator = random.Random(spelling)
    for _ in range(60):
        terms = [generator.uniform(-1, 3) * 10 ** generator.randint(-2, 2) for _ in range(3)]
        point = [generator.randint(0, 40) for _ in terms]
        size = sum(40 * abs(a) for a in terms)
        left = " + ".join(f"{spelling.format(a)} {x}" for a, x in zip(terms, "abc", strict=True))
        total = sum(a * x for a, x in zip(terms, point, strict=True))
        rest = "Bounds\n a <= 40\n b <= 40\n c <= 40\nGeneral\n a b c"
        for miss, is_met in ((0, True), (size * 3e-11, False)):
            problem = lp(f"{left} = {spelling.format(total + miss)}", rest=rest)
            assert (violation(with_rows_halved(problem), point) is None) == is_met


@pytest.mark.parametrize(
    ("rows", "objective"),
    [
        ("1234567890.12 a + 0.01 b + 0.318309886184 c <= 1234567890.12", 2),
        ("1234567890.12 a + 0.01 b + 0.318309886184 c <= 1234567890.12\n a = 1", 1),
        ("1000000000000000000 a + b + 3.14159265359 c <= 1000000000000000000\n a = 1", 1),
        ("a >= 1.00000000001", None),
        ("a >= 1.000000000001", 3),
        ("a <= 0.999999999999", 2),
        ("0.333333333333 a + 0.333333333333 a + 0.333333333333 b = 1", 3),
        ("a + 0.666666666667 <= 1.66666666667 - 0.333333333333 b + 0.333333333333 c", 3),
        ("0.1 a + 0.2 b - 0.3 c = 5.551115123125783e-17", 3),
    ],
)
def test_what_a_row_admits(rows, objective):
    assert solve(lp(rows)).objective == objective


@pytest.mark.parametrize(
    ("rows", "bounds", "objective"),
    [
        ("0.333333333333 a <= 1000000000000", "", 3000000000003),
        ("0.333333333333 a <= 1000000000000", "a free", 3000000000006),
        ("0.10000000149011612 a <= 1", "a free", 10),
        ("0.166666666667 a <= 8", "a free", 48),
        ("0.166666666667 a <= -8", "a free", -48),
        ("0.166666666667 a >= -8\n a <= -48", "-inf <= a <= 0", -48),
        ("0.333333333333 a + 0.333333333333 b = 1\n b >= 2", "a free\n b free", 1),
        ("0.10000000149011612 a + 10000.00001 b <= 10000\n b = 1\n a >= 0", "a free", None),
        ("1.41421356237 a - 1.41421356237 b = 4.24264068712\n b = -7", "a free\n b free", -4),
        ("1.41421356237 a = 4.24264068712", "a free", 3),
        ("0.52380952381 a + 0.142857142857 b <= 11", "", 21),
        ("0.166666666667 a + y <= 8000000", "", 48000000),
        ("a - y = 0\n 0.166666666667 y <= 8000", "", 48000),
        ("a <= 9", "a <= 2.9999999999999996", 3),
    ],
)
def test_the_greatest_integer_that_fits(rows, bounds, objective):
    problem = lp(rows, "a", f"Bounds\n {bounds}\nGeneral\n a b")
    assert solve(problem).objective == objective


def test_an_equation_stays_one_row_and_still_has_its_allowance():
    rows = "sum: 3.14159265359 a + 2.71828182846 b = 5.85987448204\n last: c <= 0"
    problem = lp(rows)
    assert repr(problem) == repr(lp(rows, as_written=True))
    assert problem != lp(rows, as_written=True)
    assert solve(problem).x == run("balas", problem).variables == {"a": 1, "b": 1, "c": 0}
    assert solve(lp(rows, as_written=True)).x is None


@pytest.mark.parametrize(
    "rows",
    [
        "3.14159265359 a + 2.71828182846 b = 5.85987448204",
        "0.666666666667 a + 0.666666666667 b + 0.666666666667 c <= 2",
    ],
)
def test_a_copy_of_each_part_is_equal_and_gets_the_same_answer(rows):
    problem = lp(rows)
    parts = ([replace(part) for part in some] for some in (problem.variables, problem.constraints))
    copy = replace(problem, **dict(zip(("variables", "constraints"), parts, strict=True)))
    first, second = solve(problem), solve(copy)
    assert (copy, hash(copy)) == (problem, hash(problem))
    assert (second.objective, second.exact, second.notes) == (3, False, first.notes)


def test_an_edited_equation_keeps_nothing_of_its_old_sides():
    (row,) = (problem := lp("3.14159265359 a + 2.71828182846 b = 5.85987448204")).constraints
    edited = replace(problem, constraints=[replace(row, lower=0, upper=3)])
    assert solve(edited).x == {"a": 0, "b": 1, "c": 1}


FREE = "0.10000000149011612 a + 10000.00001 b <= 10000\n b <= 1\n a >= 0"


@pytest.mark.parametrize("stop", ["node_limit", "interrupt"])
def test_a_second_search_that_is_cut_short_keeps_what_the_first_found(monkeypatch, stop):
    outcomes = []

    def search(*arguments, **options):
        outcomes.append(
            Outcome((), 2, Stop(stop)) if outcomes else carry_out(*arguments, **options)
        )
        return outcomes[-1]

    problem = lp(FREE, "1000000 b + a", "Bounds\n a free\nGeneral\n a b")
    assert solve(problem).x["b"] == 0
    monkeypatch.setattr(solving, "carry_out", search)
    result = solve(problem)
    assert (result.stopped_by, result.nodes) == (stop, outcomes[0].nodes + 2)
    assert (result.objective, result.bound, result.exact) == (1000000, 1000000, False)
    assert "breaks row 'r1' as written" in result.notes[-1]


def test_an_equation_of_fractions_holds_them_and_loses_no_solution():
    rest = "Bounds\n a = 1000000000000\nGeneral\n a b"
    problem = lp("0.333333333333 a - b = 0", "b", rest)
    (row,) = problem.constraints
    assert Fraction(1, 3) in row.coefficients
    assert solve(problem).objective == 333333333333


@pytest.mark.filterwarnings("error")
def test_seventeen_digits_of_a_short_decimal_get_a_note_but_no_warning():
    row = "0.10000000000000001 a + 0.20000000000000001 b + c <= 0.29999999999999999"
    result = solve(lp(f"\\ 0.69999999999999996\n {row}"))
    assert (result.objective, result.notes) == (2, ("0.10000000000000001 is read as 0.1",))
    assert solve(lp("10000000000000001 a <= 1.5000000000000000")).notes == ()


def test_the_allowance_does_not_make_a_problem_unbounded():
    tenth = np.float32(0.1)
    row = (np.array([tenth, -tenth]), -np.inf, 0.55)
    assert milp([-1, 1], integrality=1, constraints=row).fun == -5


def test_a_bound_that_is_broken_as_written_is_named():
    result = solve(lp("a <= 1", rest="Bounds\n b <= 0.9999999999999999\nBinary\n a b c"))
    assert (result.objective, result.exact) == (3, False)
    assert "the solution breaks a bound of 'b' as written, by 1e-16" in result.notes


@pytest.mark.parametrize("objective", ["0.333333333333 a", "a - 0.666666666667"])
def test_an_objective_that_is_read_as_something_else_is_not_called_exact(objective):
    result = solve(lp("a <= 1", objective))
    assert (result.objective, result.exact) == (Fraction(1, 3), False)
    assert " is read as " in result.notes[0]


def test_an_answer_that_holds_as_written_is_exact_and_still_has_a_note():
    result = solve(lp("0.333333333333 a + 0.333333333333 b <= 0.5"))
    assert result.exact
    assert result.notes == ("0.333333333333 in row 'r1' is read as 1/3",)


def test_a_copy_is_still_checked_but_a_row_that_the_user_changed_is_theirs():
    problem = lp("0.666666666667 a + 0.666666666667 b + 0.666666666667 c <= 2")
    for copy in (pickle.loads(pickle.dumps(problem)), replace(problem, name="copy")):
        assert not solve(copy).exact
    edited = replace(problem, constraints=[replace(problem.constraints[0], upper=3)])
    assert (solve(edited).exact, solve(edited).notes) == (True, ())


def test_the_cases_with_long_numbers(public_data):
    exact = {
        "exact-fit.lp": 16,
        "sixty-fourths.lp": Fraction("163134.078125"),
        "eleven-digits.lp": 2,
        "small-rate.mps": 0,
        "cent-beside-long.lp": 0,
        "cent-beside-twelve.lp": 0,
    }
    over = {"eight-decimals.lp": "1e-08", "six-decimals.lp": "1e-06", "eight-digits.mps": "1e-05"}
    results = {name: solve(public_data / "long-numbers" / name) for name in exact | over}
    assert {name: results[name].objective for name in exact} == exact
    for name, excess in over.items():
        assert not results[name].exact
        assert results[name].notes[-1].endswith(f"as written, by {excess}")


def test_amounts_of_every_size_keep_their_cents():
    generator = random.Random(0)
    cents = [generator.randrange(10**digits) for digits in range(1, 16) for _ in range(200)]
    amounts = np.array(cents) / 100
    (row,) = problem_from_arrays(amounts, 1, (0, 1), (amounts, 0, amounts[-1])).constraints
    assert [100 * a for a in (*row.coefficients, row.upper)] == [*filter(None, cents), cents[-1]]


def test_a_range_is_judged_before_it_is_added():
    content = (
        "ROWS\n N z\n L r\nCOLUMNS\n x r 1\nRHS\n r 100.333333333\nRANGES\n r 99.6666666667\nENDATA"
    )
    (row,) = parse_model(Text("f.mps", content)).constraints
    assert (row.lower, row.upper) == (Fraction("0.6666666663"), Fraction(301, 3))


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("a <= 1\n 0.166666666667 a <= 0.333333333333", "line 5: 0.166666666667 .* read as 1/6"),
        ("\\ 3.14159265359\n 3.14159265359 a <= 4", "line 5: 3.14159265359 .* within the rounding"),
        ("a + 0.30000000000000004 <= 2", "line 4: 0.30000000000000004 .* read as 0.3;"),
    ],
)
def test_one_warning_names_the_first_number(rows, doubt):
    with pytest.warns(InputWarning, match=doubt) as caught:
        lp(rows, objective="0.123456789012345 a + b + c")
    assert len(caught) == 1


def test_the_literal_reading_is_kept(tmp_path):
    (tmp_path / "p.lp").write_text("max n\nst\n 0.166666666667 n <= 8\ngeneral\n n\nend")
    (tmp_path / "p.deck").write_text("1\n1\n1\n0.166666666667 8\n")
    sixth = Fraction("0.166666666667")
    assert solve(read(tmp_path / "p.lp")).objective == 48
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert solve(read(tmp_path / "p.lp", as_written=True)).objective == 47
        assert read(tmp_path / "p.deck").constraints[0].coefficients == (sixth,)
    arguments = {"integrality": 1, "constraints": ([0.166666666667], 0, 8)}
    assert (milp([-1], **arguments).fun, milp([-1], as_written=True, **arguments).fun) == (-48, -47)
    assert Constraint("r", [0], [0.166666666667]).coefficients == (sixth,)


def test_random_doubles_are_hardly_ever_taken_for_fractions():
    costs = np.random.default_rng(0).random(20_000)
    variables = problem_from_arrays(costs, 1, None, None).variables
    assert [float(v.cost) for v in variables] == pytest.approx(costs, rel=5e-12)
    assert (
        sum(
            10**60 % v.cost.denominator > 0 and v.cost != c
            for v, c in zip(variables, costs, strict=True)
        )
        <= 1
    )


@pytest.mark.parametrize("a", [Fraction(1, 3), Fraction("0.166666666667"), math.pi])
def test_a_problem_that_we_write_has_the_same_solutions(a):
    variables = [Variable("x", 1, 0, 99)]
    problem = Problem(variables, [Constraint("r", [0], [a], upper=8)], maximise=True)
    extension, content = problem_file(problem)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert solve(parse_model(Text(f"f{extension}", content))).x == {"x1": solve(problem).x["x"]}
