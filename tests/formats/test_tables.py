"""Graphs as points and as matrices."""

import math
import warnings
from fractions import Fraction
from itertools import combinations

import pytest

from pyharness import InputError, InputWarning, chain
from pyharness.formats.graphs.reading import read_graph
from pyharness.model.graph import Edge, Graph

pytestmark = pytest.mark.filterwarnings("error")

RECTANGLE = tuple(map(Edge, combinations(range(4), 2), (6, 10, 8, 8, 10, 6)))


@pytest.fixture
def read(tmp_path):
    def from_content(content, encoding="utf-8"):
        (tmp_path / "g").write_text(content.replace("/", "\n"), encoding=encoding)
        return read_graph(tmp_path / "g")

    return from_content


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("name,x,y/a,0,0/b,0,6/c,8,6/d,8,0", "abcd"),
        ("id,x,y/0,1,1/1,1,7/2,9,7/3,9,1", "0123"),
        ("Depots//Ville;X (km);Y (km)/a;0,5;-1/b;0,5;5/c;8,5;5/d;8,5;-1", "abcd"),
        ("x,y,label/0,0,a/0,6,b/8,6,c/8,0,d", "abcd"),
        ("x,y/0,0/0,6/8,6/8,0", "1234"),
        ("x;y/0,5;0,5/0,5;6,5/8,5;6,5/8,5;0,5", "1234"),
        ("x y/0 0/0 6/8 6/8 0", "1234"),
        (",x,y/0,0,0/1,0,6/2,8,6/3,8,0", "0123"),
        ("id,city,y_coord,x_coord,cost/7,a,0,0,1/8,b,6,0,1/9,c,6,8,/5,d,0,8,2", "abcd"),
        ("site\teasting\tnorthing/\t(m)\t(m)/a\t0\t0/b\t0\t6/# c/c\t8\t6/d\t8\t0", "abcd"),
        ("p,x,y,z/a,1,0,0/b,1,0,6/c,1,8,6/d,1,8,0", "abcd"),
        (",a,b,c,d/a,0,6,10,8/b,6,0,8,10/c,10,8,0,6/d,8,10,6,0", "abcd"),
        ("Miles//from;a;b;c;d/a;;6,0;10;8/b;6;;8;10/c;10;8;;6/d;8;10;6;", "abcd"),
        ("to,,,,km/,A,B,C,D/,km,km,km,km/a,0,6,10,8/b,6,0,8,10/c,10,8,0,6/d,8,10,6,0", "abcd"),
        ("a b c d/a - 6 10 8/b 6 - 8 10/c 10 8 - 6/d 8 10 6 -", "abcd"),
        (",b,a,d,c/a,6,0,8,10/b,0,6,10,8/c,8,10,6,0/d,10,8,0,6", "abcd"),
        (",,a,b,c,d/,a,0,6,10,8/,b,6,0,8,10/,c,10,8,0,6/,d,8,10,6,0", "abcd"),
        (",0,1,2,3/0,0,6,10,8/1,6,0,8,10/2,10,8,0,6/3,8,10,6,0", "0123"),
        ("a,b,c,d/0,6,10,8/6,0,8,10/10,8,0,6/8,10,6,0", "abcd"),
        ("0,1,2,3/0,6,10,8/6,0,8,10/10,8,0,6/8,10,6,0", "0123"),
        ("a,0,6,10,8/b,6,0,8,10/c,10,8,0,6/d,8,10,6,0", "abcd"),
        ("0,6,10,8,a/6,0,8,10,b/10,8,0,6,c/8,10,6,0,d", "abcd"),
        ("\uff10,6,10,8,a/6,0,8,10,b/10,8,0,6,c/8,10,6,0,d", "abcd"),
        ("a b c d/0 6 10 8 a/6 0 8 10 b/10 8 0 6 c/8 10 6 0 d", "abcd"),
        ("b,a,c,d,town/6,,10,8,a/,6,8,10,b/8,10,,6,c/10,8,6,,d", "abcd"),
        (",a,b,c,d,/a,0,6,10,8,a/b,6,0,8,10,b/c,10,8,0,6,c/d,8,10,6,0,d", "abcd"),
        ("5,0,6,10,8/6,6,0,8,10/7,10,8,0,6/8,8,10,6,0", "5678"),
        ("0 6 10 8/6 0 8 10/10 8 0 6/8 10 6 0", "1234"),
        (",6,10,8/6,,8,10/10,8,,6/8,10,6,", "1234"),
        ("99,6,10,8/6,99,8,10/10,8,99,6/8,10,6,99", "1234"),
        ("0.0e+00 6.0e+00 10 8/6.000000000000001 0 8 10/10 8 0 6/8 10 6 0", "1234"),
    ],
)
def test_spellings_of_one_rectangle(read, content, names):
    assert read(content) == Graph(tuple(names), RECTANGLE)


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ("1 20 30/2 20 36/3 28 36/4 28 30", "look like points"),
        ("name,x,y/a,0,0/b,0,6/c,8,6/Total,8,0", "'Total', is read as a point"),
        ("a,0,0/b,0,6/c,8,6/d,8,0", "look like points"),
        ("town,across,up/a,0,0/b,0,6/c,8,6/d,8,0", "look like points"),
        (",a,b,c,d/a,0,6,10,8/b,,0,8,10/c,,,0,6/d,,,,0", "triangular"),
        (",a,b,c,d/a/b,6/c,10,8/d,8,10,6", "triangular"),
        ("a,b,c,d/,6,10,8/,,8,10/,,,6", "triangular"),
        ("0 a/6 0 b/10 8 0 c/8 10 6 0 d", "triangular"),
        ("a 0/b 6 0/c 10 8 0/d 8 10 6 0", "triangular"),
        ("0,6,10,8/0,0,8,10/0,0,0,6/0,0,0,0", "triangular"),
        ("0/6 0/10 8 0/8 10 6 0", "triangular"),
        ("6/10 8/8 10 6", "triangular"),
        ("0 6 10 8/0 8 10/0 6/0", "triangular"),
        ("6 10 8/8 10/6", "triangular"),
        (",6,10,8/,,8,10/,,,6", "triangular"),
        (",1,2,3,4/1,,6,10,8/2,6,,8,10/3,10,8,,6/4,8,10,6,", "taken for labels"),
    ],
)
def test_a_guess_is_pointed_out(read, content, doubt):
    with pytest.warns(InputWarning, match=doubt):
        assert read(content).edges == RECTANGLE


@pytest.mark.parametrize(
    ("content", "lengths", "doubt"),
    [
        ("0,3,5/3,0,4/5,4,0", [3, 5, 4], "edges, points or a matrix.* read as a matrix"),
        ("0,1,5/2,0,3/1,2,0", [5, 3, 0], "edges, points or a matrix.* read as edges"),
        ("5,1,7/6,2,8/9,3,4", [7, 8, 4], "read as edges, but it may be points"),
        (",a,b,c/a,0,0,2/b,0,0,3/c,2,3,0", [0, 2, 3], "the 0 between 'a' and 'b' is a length"),
        ("1,2,5/2,3,4/3,1,6", [5, 4, 6], None),
        ("1,2,5/2,3,4/3,4,6/4,5,1", [5, 4, 6, 1], None),
        ("from,to,length/1,20,30/2,20,36/3,28,36", [30, 36, 36], None),
        ("from,to,length/0,3,5/1,0,4/5,4,0", [5, 4, 0], None),
        ("x,y,length/1,2,5/2,3,4", [5, 4], None),
        ("x,y,5/y,z,4/z,x,3", [5, 4, 3], None),
        ("from,to,km,x,y/a,b,5,1,2/b,c,4,3,4", [5, 4], None),
        ("from,to,km,lat,lon/a,b,5,1,2/b,c,4,3,4", [5, 4], None),
        (",a,b,c/a,0,,2/b,inf,0,3/c,2,3,0", [2, 3], None),
    ],
)
def test_tables_that_resemble_another_kind(read, content, lengths, doubt):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert [edge.length for edge in read(content).edges] == lengths
    assert len(caught) == bool(doubt)
    if doubt:
        with pytest.warns(InputWarning, match=doubt):
            read(content)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("city,lat,lon/a,48.8,2.3/b,45.7,4.8", "line 1: .*latitudes"),
        ("Longitude;Latitude;Nom/2,3;48,8;a/4,8;45,7;b", "line 1: .*latitudes"),
        ("name,x,y/a,0,0/a,1,1", "line 3: the point 'a' is already on line 2"),
        ("name,x,y/a,0,0/b,1", "line 3: expected a point's name and coordinates"),
        ("name,x,y/a,O,O/b,1,1", "line 2: 'O' is not a number"),
        ("name,x,y/a,0,0/b,1,5,1", "line 3: .*decimal comma"),
        (",a,b,c/a,0,1,2/b,1,0,3/c,2,4,0", "line 4: .*asymmetric.*'b' to 'c' is 3, .* is 4"),
        ("0,1,2,3/1,0,4,5/2,4,0,6/3,5,,0", "line 4: .*asymmetric.*missing"),
        (",a,b,c/a,0,1,2/b,1,0,3/c,2,3km,0", "line 4: '3km' is not a number"),
        (",a,b,c/a,0,1,2/b,1,0,3,5/c,2,3,0", "line 3: 4 distances"),
        (",a,b,c/a,0,1,2/b,1,0,3/e,2,3,0", "line 4: .*'e' has no column"),
        (",a,b,c,d/a,0,1,2,3/b,1,0,3,4/c,2,3,0,5", "line 1: .*'d' has no row"),
        ("1.5,2/3,4/5,6", "points under a header"),
        pytest.param("x,y" + "/1,2" * 1001, "limit of 1,000", id="many"),
    ],
)
def test_refusals(read, content, cause):
    with pytest.raises(InputError, match=f"g[,:] .*{cause}"):
        read(content)


def test_distances_are_exact_or_have_twelve_digits(read):
    lengths = [edge.length for edge in read("x,y/0,0/0.3,0.4/1,1").edges]
    assert lengths[:2] == [Fraction(1, 2), Fraction("1.41421356237")]
    assert lengths[2] == pytest.approx(math.hypot(0.7, 0.6), abs=5e-12)


def test_a_whole_tour_is_printed_whole(cli, tmp_path):
    (tmp_path / "g.csv").write_text("id,x,y\n1,0,0\n2,0,2\n3,5,2\n4,5,0\n")
    assert "objective  14\n" in cli("chain", tmp_path / "g.csv", "--tour").out
    assert chain(tmp_path / "g.csv").objective == 9


def test_a_guessed_code_page_is_pointed_out_only_for_names(read):
    with pytest.warns(InputWarning, match="line 2: .*Windows-1252 was guessed"):
        assert read("a,b,1/b,Тверь,2", "cp1251").edges[1].length == 2
    assert read("de,à,longueur/a,b,1", "cp1252").vertices == ("a", "b")


def test_a_word_below_a_matrix_is_no_label_on_its_right(read):
    with pytest.raises(InputError):
        read("0,6,10,8,a/6,0,8,10,b/10,8,0,6,c/8,10,6,0,d/END")


def test_a_bad_cell_is_named_in_a_matrix_with_labels_on_the_right(tmp_path, cli):
    (path := tmp_path / "miles.csv").write_text("a,b,c,\n0,3,5,a\n3,0,#DIV/0!,b\n5,4,0,c\n")
    refused = cli("chain", path)
    assert refused.code == 2
    assert "line 3: '#DIV/0!' is not a number" in refused.err
