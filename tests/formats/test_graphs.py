from fractions import Fraction

import pytest

from pyharness.formats.graphs.reading import read_graph
from pyharness.formats.graphs.spreadsheet import MOST_LINES
from pyharness.model.errors import InputError, InputWarning
from pyharness.model.graph import Edge, Graph

pytestmark = pytest.mark.filterwarnings("error")

GRAPH = Graph(("a", "b", "c"), (Edge((0, 1), Fraction(3, 2)), Edge((2, 1), -2)))
COORDINATES = "DIMENSION: 2\nEDGE_WEIGHT_TYPE: {}\nNODE_COORD_SECTION\n2 {}\n1 {}\nEOF\n"
MATRIX = (
    "NAME : four\nTYPE : TSP (a remark)\nDIMENSION : 4\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
    "EDGE_WEIGHT_FORMAT : {}\nEDGE_WEIGHT_SECTION\n{}\nDISPLAY_DATA_SECTION\n1 0 0\n"
)


@pytest.fixture
def read(tmp_path):
    def from_content(content):
        (tmp_path / "g").write_text(content, encoding="utf-8")
        return read_graph(tmp_path / "g")

    return from_content


@pytest.mark.parametrize(
    "content",
    [
        "a,b,1.5\nc,b,-2",
        "from,to,length\na,b,1.5\nc,b,-2\n",
        "De;À;Longueur (km);;\na;b;1,5;;\n;;;;\nc;b;\u22122;;\n",
        'sep=,\n"a" , "b" , "1,50"\n c , b , -2e0\n',
        "a\tb\t1.5\nc\tb\t-2\n",
        "# from to length\na  b 1.5\n\tc\tb -2\n",
        "Roads of 2024\n\na, b, 1.5\nc, b, -2\n",
        "Roads, by a, to b\nfrom,to,length\na,b,1.5\nfrom,to,length\nc,b,-2\n",
        "Saved,2024-01-05,12:00\nfrom,to,length\na,b,1.5\nc,b,-2\n",
        "from,to,length\n,,(km)\na,b,1.5\nc,b,-2\n",
        "weight,target,note,source\n1.5,b,toll,a\n-2,b,,c\n",
        "Strecke;von;nach\n1,5;a;b\n-2;c;b\n",
        ",u,v,km\n0,a,b,1.5\n1,c,b,-2\n",
        ",a,b,1.5\n,c,b,-2\n",
        "a,b,1.5\n# a,c,7\nb,b,9\nc,b,-2\nb,a,1.50\n",
    ],
)
def test_spellings_of_one_edge_list(read, content):
    assert read(content) == GRAPH


def test_any_vertex_names(read):
    graph = read('from,to,length\n"Paris, TX",#1,1\n"say ""é""",01,2\n1,to,3\n')
    assert graph.vertices == ("Paris, TX", "#1", 'say "é"', "01", "1", "to")


@pytest.mark.parametrize(
    ("content", "length"),
    [
        ("a,b,1.234", "1.234"),
        ("a;b;1,234", "1.234"),
        ("a;b;1.234\nb;c;0.5", "1.234"),
        ("a;b;1.234\nb;c;0,5", "1234"),
        ('a,b,"1,234"\nb,c,0.5', "1234"),
        ("a;b;1\u202f234,5", "1234.5"),
        ("a\tb\t1.234.567", "1234567"),
        ("a,b,9007199254740993", "9007199254740993"),
    ],
)
def test_the_column_decides_between_decimals_and_thousands(read, content, length):
    assert read(content).edges[0].length == Fraction(length)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a,b,1O\nc,d,2", "line 1: '1O' is not a number"),
        ("a,b,ten\nb,c,2", "line 1: 'ten' is not a number"),
        ("start,end,ten\nend,c,2", "line 1: 'ten' is not a number"),
        ("from,to,length\na,b,ten\nc,d,2", "line 2: 'ten' is not a number"),
        ("a,b\nb,c,2", "line 1: expected two vertices and a length"),
        ("a b 1\nb,c,2\nc,d,3", "line 1: expected two vertices and a length"),
        ("a,b,1\nb,,2", "line 2: expected two vertices and a length"),
        ("a,b,1\nb,c,2,5", "line 2: .*needs quotes"),
        ("a,b,1\nb,c,nan", "line 2: 'nan' is not a number"),
        ("a,b,1\nb,a,2", "line 2: .*another length on line 1"),
        ('a,b,1\n"b,c,2\nc,d,3', "line 2: .*quotes"),
        ('a,b,"1,234"', "line 1: '1,234' may mean 1234 or 1.234"),
        ("a;b;1.234", "line 1: '1.234' may mean"),
        ("from,to,time,cost\na,b,1,2", "line 1: cannot tell which columns"),
        ("from,to,length\n", "no edge"),
        ("a,b\nb,c\n", "no edge"),
        pytest.param("a,b,1\n" * (MOST_LINES + 1), "limit of 500,000 lines", id="long"),
    ],
)
def test_refused_edge_lists(read, content, cause):
    with pytest.raises(InputError, match=f"g[,:] .*{cause}"):
        read(content)


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("p,q,r\na,b,1\nb,c,2", "line 1: .* is taken for a header"),
        ("p,q,\na,b,1\nb,c,2", "line 1: .* is taken for a header"),
        ("Lyon,Nice,1\nNice,LYON,2", "line 2: 'Lyon' and 'LYON' are read as two vertices"),
    ],
)
def test_doubtful_readings_are_pointed_out(read, content, doubt):
    with pytest.warns(InputWarning, match=doubt):
        assert [edge.length for edge in read(content).edges] == [1, 2]


@pytest.mark.parametrize(
    ("kind", "p", "q", "length"),
    [
        ("EUC_2D", "0 0", "1.5 2", 3),
        ("EUC_3D", "0 0 0", "2 3 -6.0e+00", 7),
        ("CEIL_2D", "0 0", "1 1", 2),
        ("MAN_2D", "0 0", "1.3 -1.3", 3),
        ("MAN_3D", "0 0 0", "1 2 3", 6),
        ("MAX_2D", "0 0", "1 -2.5", 3),
        ("MAX_3D", "0 0 0", "1 2 -4", 4),
        ("ATT", "0 0", "10 0", 4),
        ("ATT", "0 0", "30 10", 10),
        ("GEO", "0 -0.30", "0 0.30", 112),
    ],
)
def test_tsplib_distances(read, kind, p, q, length):
    assert read(COORDINATES.format(kind, p, q)) == Graph(("1", "2"), (Edge((0, 1), length),))


@pytest.mark.parametrize(
    ("layouts", "weights"),
    [
        ("FULL_MATRIX", "9 1 2 3\n1 9 4 5\n2 4 9 6\n3 5 6 9"),
        ("UPPER_ROW LOWER_COL", "1 2 3 4\n5 6"),
        ("LOWER_ROW UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_tsplib_matrices(read, layouts, weights):
    pairs = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
    for layout in layouts.split():
        assert read(MATRIX.format(layout, weights)).edges == tuple(map(Edge, pairs, range(1, 7)))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("DIM", "TYPE: ATSP\nDIM", "line 1: asymmetric"),
        ("DIM", "TYPE: CVRP\nDIM", "line 1: .*'CVRP'"),
        (": 2", ": 1001", "line 1: .*limit of 1000"),
        (": 2", ": 3", "line 3: 2 vertices .* truncated"),
        ("EUC_2D", "XRAY1", "line 2: .*'XRAY1'"),
        ("2 3 4", "1 3 4", "line 5: .*once each"),
        ("2 3 4", "2 3", "line 4: .*2 coordinates"),
        ("2 3 4", "2 3,5 4", "line 4: .*decimal point"),
        ("2 3 4", "2 1e200 4", "line 4: .*beyond"),
        ("EOF", "FIXED_EDGES_SECTION\n1 2\n-1", "line 6: 'FIXED_EDGES_SECTION'"),
        ("EOF", "DIMENSION: 2", "line 6: DIMENSION is given twice"),
        ("EOF", "EOF\n3 0 0", "line 7: text after EOF"),
        ("EDGE_WEIGHT_TYPE: EUC_2D\n", "", "no EDGE_WEIGHT_TYPE"),
    ],
)
def test_refused_tsplib_files(read, old, new, cause):
    with pytest.raises(InputError, match=f"g[,:] {cause}"):
        read(COORDINATES.format("EUC_2D", "3 4", "0 0").replace(old, new))


@pytest.mark.parametrize(
    ("layout", "weights", "cause"),
    [
        ("FULL_MATRIX", "0 1 2 3\n1 0 4 5\n2 7 0 6\n3 5 6 0", "line 9: .*asymmetric .* 2 and 3"),
        ("UPPER_ROW", "1 2 3 4 5", "truncated"),
        ("UPPER_ROW", "1 2 3 4 5 6 7", "7 weights"),
    ],
)
def test_refused_tsplib_matrices(read, layout, weights, cause):
    with pytest.raises(InputError, match=cause):
        read(MATRIX.format(layout, weights))


@pytest.mark.parametrize(
    ("name", "tour", "published"),
    [
        ("burma14", "1 2 14 3 4 5 6 12 7 13 8 11 9 10", 3323),
        ("ulysses16", "1 14 13 12 7 6 15 5 11 9 10 16 3 2 4 8", 6859),
        ("gr17", "1 4 13 7 8 6 17 14 15 3 11 10 2 5 9 12 16", 2085),
    ],
)
def test_optimal_tours_have_their_published_lengths(public_data, name, tour, published):
    graph = read_graph(public_data / "graphs" / f"{name}.tsp")
    lengths = {frozenset(edge.ends): edge.length for edge in graph.edges}
    order = [graph.vertices.index(vertex) for vertex in tour.split()]
    assert sorted(order) == list(range(len(graph.vertices)))
    assert sum(lengths[frozenset((order[k - 1], v))] for k, v in enumerate(order)) == published
