import gc
import gzip
import io
import math
import random
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from fractions import Fraction

import highspy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyharness.formats.problems import parse_model, read, read_model
from pyharness.formats.text import Text
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.numbers import decimal_text
from pyharness.model.problem import Constraint, Problem, Variable

FILES = {
    "lp": "Minimize\n 2 x1 + 3 x2\nSubject To\n r1: 4 x1 + 5 x2 >= 6\nBounds\n 0 <= x1 <= 1\n"
    "Binary\n x1 x2\nEnd\n",
    "mps": "NAME\nROWS\n N z\n G r1\nCOLUMNS\n x1 z 2 r1 4\n x2 z 3 r1 5\nRHS\n b r1 6\n"
    "RANGES\n w r1 inf\nBOUNDS\n BV s x1\n UI s x2 1\nENDATA\n",
    "deck": "2\n2 3\n1\n4 5 6\n",
}
PROBLEM = Problem((Variable("x1", 2), Variable("x2", 3)), (Constraint("r1", (0, 1), (4, 5), 6),))


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("name", ["p.{}", "p.{}.gz", "P.{}.GZ", "p.txt", "été"])
def test_the_format_goes_by_extension_or_else_by_content(tmp_path, capfd, kind, name):
    path = tmp_path / name.format(kind.upper() if name[0] == "P" else kind)
    data = FILES[kind].replace("\n", "\r\n").encode("utf-16")
    path.write_bytes(gzip.compress(data) if name.lower().endswith("gz") else data)
    assert read(path) == replace(PROBLEM, name=str(path))
    assert isinstance(read_model(path), Deck) == (kind == "deck")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("kind", FILES)
def test_standard_input(monkeypatch, kind):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(FILES[kind].encode())))
    assert read("-") == replace(PROBLEM, name="standard input")


def test_threads_do_not_mix_their_files(tmp_path):
    paths = [tmp_path / f"{k}.{kind}" for k, kind in enumerate(["lp", "mps"] * 20)]
    for path in paths:
        path.write_text(FILES[path.suffix[1:]].replace("6", path.stem))
    with ThreadPoolExecutor(8) as pool:
        sides = [problem.constraints[0].lower for problem in pool.map(read, paths)]
    assert sides == list(range(len(paths)))
    assert gc.isenabled()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["lp", "mps"])
def test_a_damaged_file_is_refused_or_is_well_formed(tmp_path, kind):
    generator, path = random.Random(1975), tmp_path / f"p.{kind}"
    words = re.findall(r"\S+|\s", FILES[kind])
    spare = [*words, "", "-", "0", "inf", "1e30", "-1", ":", "*", "$", "free", "=", "FR", "E"]
    causes = []
    for _ in range(1000):
        damaged = list(words)
        for _ in range(generator.randint(1, 2)):
            damaged[generator.randrange(len(words))] = generator.choice(spare)
        path.write_text("".join(damaged))
        try:
            rows = read(path).constraints
        except InputError as error:
            causes.append(error.cause)
            continue
        assert all(len(set(r.columns)) == len(r.columns) and all(r.coefficients) for r in rows)
    assert 500 < len(causes) < 1000


NUMBERS = st.builds(
    lambda digits, places: Fraction(digits, 10**places),
    st.integers(-3, 3) | st.integers(-(10**12), 10**12),
    st.integers(0, 20),
)


@given(st.lists(st.tuples(NUMBERS, NUMBERS, NUMBERS, NUMBERS), min_size=1), NUMBERS, NUMBERS)
def test_every_number_comes_back_to_its_place(columns, low, width):
    variables = tuple(
        Variable(f"x{j}", c, lo, up, False) for j, (c, _, lo, up) in enumerate(columns)
    )
    terms = {j: a for j, (_, a, _, _) in enumerate(columns) if a}
    row = Constraint("r", tuple(terms), tuple(terms.values()), low, low + abs(width))
    expected = Problem(variables, (row,), constant=width)

    def each(template):
        lines = (template.format(*map(decimal_text, c), x=f"x{j}") for j, c in enumerate(columns))
        return "\n".join(lines) + "\n"

    lower, upper, width = map(decimal_text, (row.lower, row.upper, width))
    entries = each(" {x} idle 9 z {0}\n {x} r {1}")
    mps = (
        f"OBJNAME z\nROWS\n N idle\n G r\n N z\nCOLUMNS\n{entries}"
        f"RHS\n r {lower} z {decimal_text(-expected.constant)}\nRANGES\n r {width}\n"
        f"BOUNDS\n{each(' UP {x} {3}')}{each(' LO {x} {2}')}ENDATA"
    )
    lp = (
        f"min {width} {each('+ {0} {x}')}st\nr: {lower} <= {each('{1} {x} +')} 0 <= {upper}\n"
        f"bounds\n{each('{2} <= {x} <= {3}')}end"
    )
    for content in (mps, lp):
        assert parse_model(Text("", content), as_written=True) == expected


def silent_highs():
    highs = highspy.Highs()
    highs.silent()
    return highs


def as_highs_holds_it(problem):
    def sides(item):
        lower = -math.inf if item.lower is None else float(item.lower)
        return lower, math.inf if item.upper is None else float(item.upper)

    highs = silent_highs()
    for j, variable in enumerate(problem.variables):
        highs.addCol(float(variable.cost), *sides(variable), 0, [], [])
        highs.changeColIntegrality(j, highspy.HighsVarType(int(variable.integer)))
    for row in problem.constraints:
        highs.addRow(*sides(row), len(row.columns), row.columns, list(map(float, row.coefficients)))
    highs.changeObjectiveOffset(float(problem.constant))
    highs.changeObjectiveSense(highspy.ObjSense(-1 if problem.maximise else 1))
    return highs


def contents(highs):
    highs.ensureColwise()
    model = highs.getLp()
    matrix = model.a_matrix_
    entries = [
        sorted(zip(matrix.index_[start:end], matrix.value_[start:end], strict=True))
        for start, end in zip(matrix.start_, matrix.start_[1:], strict=False)
    ]
    columns = (list(model.col_cost_), model.col_lower_, model.col_upper_, model.integrality_)
    return columns, entries, model.row_lower_, model.row_upper_, model.sense_, model.offset_


@pytest.mark.parametrize("folder", ["binary", "mixed"])
def test_public_problems_are_what_highs_reads_by_itself(public_data, tmp_path, folder):
    paths = sorted((public_data / folder).glob("*.mps"))
    assert paths
    for path in paths:
        peer = silent_highs()
        peer.readModel(str(path))
        problem = read(path)
        assert contents(as_highs_holds_it(problem)) == contents(peer), path
        assert [variable.name for variable in problem.variables] == peer.getLp().col_names_

        as_lp = str(tmp_path / "copy.lp")
        as_highs_holds_it(problem).writeModel(as_lp)
        peer.readModel(as_lp)
        assert contents(as_highs_holds_it(read(as_lp))) == contents(peer), path


def test_public_format_samples_give_what_is_expected(public_data):
    table = (line.split("\t") for line in (public_data / "expected.tsv").read_text().splitlines())
    samples = {name: expected for name, expected in table if name.startswith("formats/")}
    assert samples
    for name, expected in samples.items():
        if expected.startswith("refusal"):
            with pytest.raises(InputError, match=f"line [0-9]+: .*{expected.split()[1]}"):
                read(public_data / name)
            continue
        highs = as_highs_holds_it(read(public_data / name))
        highs.run()
        if expected == "unbounded":
            assert highs.getModelStatus() == highspy.HighsModelStatus.kUnbounded
        else:
            assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
            assert highs.getObjectiveValue() == pytest.approx(float(expected.split(",")[0])), name
