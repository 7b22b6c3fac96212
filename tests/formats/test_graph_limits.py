"""Tables with a line under the header, and tables that are too large or take too long."""

import pytest

import pyharness
from pyharness.formats.graphs import spreadsheet
from pyharness.formats.graphs.reading import read_graph

TABLES = {
    "edges": "from,to,length\nA,B,1\nB,C,2\nA,C,4",
    "points": "name,x,y\nA,0,0\nB,3,4\nC,6,9\nD,1,7",
    "bare points": "x,y\n0,0\n3,4\n6,9",
    "labelled twice": ",A,B,C,D\nA,0,1,2,3\nB,1,0,4,5\nC,2,4,0,6\nD,3,5,6,0",
    "numbered": "no,1,2,3,4\n1,0,1,2,3\n2,1,0,4,5\n3,2,4,0,6\n4,3,5,6,0",
    "labelled above": "A,B,C,D\n0,1,2,3\n1,0,4,5\n2,4,0,6\n3,5,6,0",
    "dashes for no edge": "A,B,C,D\n-,-,-,-\n1,-,-,-\n2,4,-,-\n3,5,6,-",
}


@pytest.mark.filterwarnings("ignore:.*triangular")
@pytest.mark.parametrize("rule", ["-", "---", "=====", ":--:", "\u2014", None])
@pytest.mark.parametrize("kind", TABLES)
def test_a_line_under_the_header_changes_nothing(kind, rule, tmp_path):
    header, body = TABLES[kind].split("\n", 1)
    line = ",".join([rule] * (header.count(",") + 1)) if rule else "-" * 20
    (tmp_path / "plain.csv").write_text(TABLES[kind])
    (tmp_path / "ruled.csv").write_text(f"{header}\n{line}\n{body}")
    graph = read_graph(tmp_path / "plain.csv")
    assert read_graph(tmp_path / "ruled.csv") == graph
    assert len(graph.edges) in (3, 6)


def test_an_oversize_matrix_is_refused_at_its_first_row(tmp_path):
    (tmp_path / "large.csv").write_text((",".join(["1"] * 1200) + "\n") * 20 + '"never read')
    with pytest.raises(pyharness.InputError, match=r"line 1: .* limit of 1,000 vertices"):
        read_graph(tmp_path / "large.csv")


def test_a_titled_table_may_have_many_other_columns(tmp_path):
    others = "".join(f",c{k}" for k in range(1200))
    (tmp_path / "wide.csv").write_text(f"from,to,length{others}\nA,B,7{others}\n")
    assert [edge.length for edge in read_graph(tmp_path / "wide.csv").edges] == [7]


def test_the_time_limit_of_chain_ends_the_reading(tmp_path, monkeypatch):
    (tmp_path / "long.csv").write_text("".join(f"a{k},a{k + 1},5\n" for k in range(20_000)))
    monkeypatch.setattr(spreadsheet, "_readings", lambda _: pytest.fail("it read on"))
    result = pyharness.chain(tmp_path / "long.csv", time_limit=0)
    assert (result.status, result.stopped_by, result.nodes) == ("unknown", "time_limit", 0)


def test_a_full_width_digit_beside_its_plain_form_gets_a_warning(tmp_path):
    (tmp_path / "a.csv").write_text("from,to,length\n\uff14,5,6\n4,6,2\n", "utf-8")
    with pytest.warns(pyharness.InputWarning, match="read as two vertices"):
        read_graph(tmp_path / "a.csv")


def test_a_long_comment_is_no_row_of_a_matrix(tmp_path):
    (tmp_path / "a.csv").write_text(f"# {','.join(map(str, range(3000)))}\na,b,3\nb,c,4\n")
    assert len(read_graph(tmp_path / "a.csv").edges) == 2


@pytest.mark.parametrize("evaluation", ["tree", "roy"])
def test_a_long_path_needs_no_table_of_all_pairs(tmp_path, evaluation):
    (tmp_path / "long.csv").write_text("".join(f"a{k},a{k + 1},5\n" for k in range(30_000)))
    result = pyharness.chain(tmp_path / "long.csv", evaluation=evaluation)
    assert (result.status, result.objective) == ("optimal", 150_000)
