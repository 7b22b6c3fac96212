"""Files as modelling tools write them."""

import random
from fractions import Fraction
from itertools import product
from typing import NamedTuple

import pulp
import pyomo.environ as pyomo
import pytest

from pyharness import InputWarning, chain, read, solve
from pyharness.formats.problems import parse_model
from pyharness.formats.text import Text

pytestmark = [
    pytest.mark.filterwarnings("ignore::pyharness.InputWarning"),
    pytest.mark.filterwarnings("ignore::DeprecationWarning"),
]

NAMES = ["x", "y[1,2]", "ship a-b", "2nd", "k<=3", "(z)", "v!", "e1", "bin", "end", "free", "m*n"]
ROW_NAMES = ["c", "pick == 1", "a <= b", "6th", "r:7", "bounds"]
UNITS = [(1, 1), (1, 3), (1, 60), (1, 7), (11, 10), (1, 10), (123457, 100), (107, 120000)]


class Model(NamedTuple):
    """Integer variables; each row is whole multiples of a unit, and is tight at some point."""

    names: list
    domains: list
    costs: list
    rows: list
    maximise: bool

    def optimum(self):
        points = product(*(range(low, high + 1) for low, high in self.domains))
        values = [dot(self.costs, x) for x in points if all(row.admits(x) for row in self.rows)]
        return Fraction(max(values) if self.maximise else min(values), 3)


class Row(NamedTuple):
    name: str
    multiples: list
    unit: float
    side: int
    is_equation: bool

    def admits(self, x):
        return self.compared(dot(self.multiples, x), self.side)

    def in_floats(self, x):
        return self.compared(dot([k * self.unit for k in self.multiples], x), self.side * self.unit)

    def compared(self, left, right):
        return left == right if self.is_equation else left <= right


def dot(coefficients, x):
    return sum(a * value for a, value in zip(coefficients, x, strict=True) if a)


def seeded_model(seed):
    """The last variable is in no row and has no cost."""
    generator = random.Random(seed)
    domains = [generator.choice([(0, 1), (0, 1), (0, 6), (-5, -2), (2, 2)]) for _ in range(5)]
    point, rows = [generator.randint(*domain) for domain in domains], []
    for name in generator.sample(ROW_NAMES, 3):
        multiples = [*(generator.choice([-3, 1, 2, 3, 7, 10]) for _ in range(4)), 0]
        unit = float(Fraction(*generator.choice(UNITS)))
        rows.append(Row(name, multiples, unit, dot(multiples, point), generator.random() < 0.3))
    costs = [*(generator.choice([-4, -1, 2, 3, 9]) for _ in range(4)), 0]
    return Model(generator.sample(NAMES, 5), domains, costs, rows, generator.random() < 0.5)


def write_with_pulp(model, path):
    problem = pulp.LpProblem("m", pulp.LpMaximize if model.maximise else pulp.LpMinimize)
    columns = zip(model.names, model.domains, strict=True)
    x = [problem.add_variable(name, *domain, cat="Integer") for name, domain in columns]
    problem += dot([cost / 3 for cost in model.costs], x)
    if hasattr(problem, "addVariables"):  # PuLP 3 must be told of the unused ones.
        problem.addVariables(x)
    for row in model.rows:
        problem += row.in_floats(x), row.name
    (problem.writeLP if path.suffix == ".lp" else problem.writeMPS)(str(path))


def write_with_pyomo(model, path):
    problem = pyomo.ConcreteModel()
    bounds = dict(zip(model.names, model.domains, strict=True))
    problem.x = pyomo.Var(model.names, domain=pyomo.Integers, bounds=bounds)
    x, sense = list(problem.x.values()), pyomo.maximize if model.maximise else pyomo.minimize
    problem.z = pyomo.Objective(expr=dot([cost / 3 for cost in model.costs], x), sense=sense)
    for row in model.rows:
        problem.add_component(row.name, pyomo.Constraint(expr=row.in_floats(x)))
    problem.write(str(path), io_options={"symbolic_solver_labels": True})


@pytest.mark.parametrize("extension", ["lp", "mps"])
@pytest.mark.parametrize("write", [write_with_pulp, write_with_pyomo])
def test_a_written_model_has_the_optimum_found_by_enumeration(tmp_path, write, extension):
    for seed in range(40):
        model, path = seeded_model(seed), tmp_path / f"{seed}.{extension}"
        write(model, path)
        assert solve(path).objective == pytest.approx(model.optimum(), abs=1e-9), seed


def parse(content):
    return parse_model(Text("f", content))


@pytest.mark.parametrize("name", ["pick_==_1", "a<=2_b", "pick == 1", "row 4", "need>=2", "r-5"])
def test_any_name_of_a_row(name):
    (row,) = parse(f"max\n p + q\nst\n{name}: p + q = 1\nend").constraints
    assert (row.name, row.coefficients, row.upper) == (name, (1, 1), 1)


def test_a_row_and_the_name_of_the_next_may_share_a_line():
    rows = parse("max\n p\nst\n p <= 1 c: p >= 0\nend").constraints
    assert [row.name for row in rows] == ["r1", "c"]


def test_scips_names_hold_signs_but_an_added_line_is_still_arithmetic():
    problem = parse(
        "\\ SCIP STATISTICS\nMaximize\n Obj: +1 x +2 x-1\nSubject to\n cap <= 5 kg: +1 x-1 <= +5\n"
        " added: 2x <= 3\nBounds\n 0 <= x-1 <= 9\nEnd\n"
    )
    assert [row.name for row in problem.constraints] == ["cap <= 5 kg", "added"]
    assert solve(problem).x == {"x": 1.5, "x-1": 5}


def test_blanks_in_the_names_of_scips_free_mps():
    problem = parse(
        "* SCIP STATISTICS\nNAME m\nROWS\n N  Obj\n L  row 4\nCOLUMNS\n"
        " a long name 1  Obj -1  row 4 2\n b 2  row 4 1\nRHS\n RHS  row 4 7\n"
        "BOUNDS\n UI Bound  a long name 1  9\n BV Bound  b 2\nENDATA\n"
    )
    assert problem.constraints[0].name == "row 4"
    assert solve(problem).x["a long name 1"] == 3


OR_TOOLS = "\\ Generated by MPModelProtoExporter\nMinimize\n Obj: +1 x\nSubject to\n r: {}\nEnd\n"
GLPK = "* Problem:\n* Class:      LP\nROWS\n N z\nCOLUMNS\n x z {}\nRHS\n b z {}\nENDATA\n"
COMMENTED = "\\* Problem: p *\\\nMinimize\n obj: + x\n\\* constant term = 5 *\\\nEnd\n"
CBC = "\\Problem name:\nMinimize\nobj: x\nSubject To\nr: x >= 0.33333\nEnd\n"


@pytest.mark.parametrize(
    ("content", "objective", "doubt"),
    [
        (OR_TOOLS.format("+1 x >= -7\nBounds\n x <= 5"), -7, "line 7: .*no lower bound"),
        (OR_TOOLS.format("+1 x >= 0.166667"), 0.166667, "line 5: .*cut 0.166667 short"),
        (CBC, 0.33333, "line 5: CBC writes few digits"),
        (GLPK.format("0.3333333333", 0), 0, "line 6: 0.3333333333 .* read as 1/3"),
        (GLPK.format(1, 5), 5, "line 8: .*constant is 5, as GLPK means it"),
        (COMMENTED, 0, "line 4: .*constant, 5, in a comment"),
    ],
)
def test_the_habits_of_a_tool_are_pointed_out(content, objective, doubt):
    with pytest.warns(InputWarning, match=doubt):
        assert solve(parse(content)).objective == pytest.approx(objective)


def test_the_cases_from_the_field(public_data):
    folder = public_data / "field"
    problems = {
        "pulp-12-digits.lp": 48,
        "float-product.lp": 2,
        "float-third.lp": 3,
        "money.lp": 1,
        "unused-binary.lp": 2,
        "unused-column.mps": -3,
        "cbc-upper-then-free.lp": 2,
        "pulp-row-name.lp": 2,
        "p0040.opb": 62027,
    }
    assert {name: solve(read(folder / name)).objective for name in problems} == problems
    for name in ("points-header.csv", "points-bare.txt", "matrix.csv"):
        assert chain(folder / name, tour=True).objective == 14
    with pytest.warns(InputWarning, match="encoding"):
        assert chain(folder / "cp1251-names.csv").objective == 150


@pytest.mark.parametrize(
    ("sense", "cost"),
    [
        ("*SENSE:Maximize\nNAME m", "2.000000000000e+00"),  # PuLP 3
        ("*SENSE:Maximize\nNAME m", "-2.000000000000e0"),  # PuLP 4
        ("OBJSENSE\n MAX\nNAME m", "2.000000000000e0"),  # PuLP 4, when asked for the section
    ],
)
def test_a_maximum_from_either_version_of_pulp(sense, cost, recwarn):
    problem = parse(f"{sense}\nROWS\n N OBJ\nCOLUMNS\n x OBJ {cost}\nBOUNDS\n BV B x\nENDATA\n")
    assert (problem.maximise, problem.variables[0].cost) == (True, 2)
    assert ["PuLP 4" in str(w.message) for w in recwarn] == [True] * cost.startswith("-")
