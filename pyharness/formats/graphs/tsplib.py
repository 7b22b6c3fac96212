"""Symmetric TSPLIB files, with the library's own rounding of distances."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import TypeAlias

from pyharness.formats.literals import literal
from pyharness.formats.text import Text, plain_typography, quoted
from pyharness.model.errors import InputError
from pyharness.model.graph import Edge, Graph
from pyharness.model.numbers import Number

MOST_VERTICES = 1000
"""The graph is complete, so this is half a million edges."""

_Point: TypeAlias = Sequence[float]
_Lengths: TypeAlias = dict[tuple[int, int], Number]

_LARGEST_COORDINATE = 10**14
"""Beyond this, the doubles in which TSPLIB defines its distances lose the units."""
_TSPLIB_PI = 3.141592
_EARTH_RADIUS = 6378.388
_KEYWORD = re.compile(r"([A-Za-z_]++)\s*+:?\s*+(.*)")
_SETTINGS = {"TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"}
_REMARKS = {"NAME", "COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "EDGE_DATA_FORMAT"}
_SECTIONS = {"NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"}


def _nearest(distance: float) -> int:
    return int(distance + 0.5)


def _gaps(p: _Point, q: _Point) -> list[float]:
    return [abs(a - b) for a, b in zip(p, q, strict=True)]


def _square(p: _Point, q: _Point) -> float:
    return sum(gap * gap for gap in _gaps(p, q))


def _radians(coordinate: float) -> float:
    """From DDD.MM. The published tour lengths need the degrees truncated, not rounded."""
    degrees = int(coordinate)
    return _TSPLIB_PI * (degrees + 5 * (coordinate - degrees) / 3) / 180


def _geographical(p: _Point, q: _Point) -> int:
    q1 = math.cos(_radians(p[1]) - _radians(q[1]))
    q2 = math.cos(_radians(p[0]) - _radians(q[0]))
    q3 = math.cos(_radians(p[0]) + _radians(q[0]))
    cosine = ((1 + q1) * q2 - (1 - q1) * q3) / 2
    return int(_EARTH_RADIUS * math.acos(max(-1, min(cosine, 1))) + 1)


_DISTANCES: dict[str, Callable[[_Point, _Point], int]] = {
    **dict.fromkeys(("EUC_2D", "EUC_3D"), lambda p, q: _nearest(math.sqrt(_square(p, q)))),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), lambda p, q: _nearest(sum(_gaps(p, q)))),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), lambda p, q: _nearest(max(_gaps(p, q)))),
    "CEIL_2D": lambda p, q: math.ceil(math.sqrt(_square(p, q))),
    "ATT": lambda p, q: math.ceil(math.sqrt(_square(p, q) / 10)),
    "GEO": _geographical,
}
# The columns that row i of n holds. By symmetry, a triangle by columns is the other one by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(n),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, n: range(i + 1, n)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, n: range(i)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, n: range(i, n)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, n: range(i + 1)),
}


@dataclass(slots=True)
class _Entry:
    """A keyword's line, the value on it, and the numbered lines of data under it."""

    line: int
    value: str
    data: list[tuple[int, str]] = field(default_factory=list)


def parse_tsplib(text: Text) -> Graph:
    """The complete graph on the vertices 1 to DIMENSION."""
    entries = _entries(text)
    size = _dimension(_required(entries, "DIMENSION"))
    kind = _choice(entries, "EDGE_WEIGHT_TYPE", [*_DISTANCES, "EXPLICIT"])
    pairs = combinations(range(size), 2)
    if kind == "EXPLICIT":
        layout = _LAYOUTS[_choice(entries, "EDGE_WEIGHT_FORMAT", list(_LAYOUTS))]
        cells = [(i, j) for i in range(size) for j in layout(i, size)]
        lengths = _matrix(text, _required(entries, "EDGE_WEIGHT_SECTION"), cells)
        edges = (Edge(pair, lengths[pair]) for pair in pairs)
    else:
        if weights := entries.get("EDGE_WEIGHT_SECTION"):
            raise InputError(f"weights are listed, but their type is {kind}", line=weights.line)
        axes = 3 if kind.endswith("3D") else 2
        points = _points(text, _required(entries, "NODE_COORD_SECTION"), size, axes)
        edges = (Edge((i, j), _DISTANCES[kind](points[i], points[j])) for i, j in pairs)
    return Graph(tuple(str(i + 1) for i in range(size)), tuple(text.pace(edges)))


def _entries(text: Text) -> dict[str, _Entry]:
    entries: dict[str, _Entry] = {}
    word = ""
    for number, line in enumerate(map(str.strip, map(plain_typography, text.lines)), start=1):
        if not line:
            continue
        if word == "EOF":
            raise InputError(f"text after EOF: {quoted(line)}", line=number)
        if keyword := _KEYWORD.fullmatch(line):
            word, entry = keyword[1].upper(), _Entry(number, keyword[2])
            _check_keyword(word, entry, entries)
            entries[word] = entry
        elif word in _SECTIONS:
            entries[word].data.append((number, line))
        else:
            raise InputError(f"expected a TSPLIB keyword, found {quoted(line)}", line=number)
    return entries


def _check_keyword(word: str, entry: _Entry, earlier: dict[str, _Entry]) -> None:
    kind = entry.value.upper().partition(" ")[0]
    if word == "TYPE" and kind != "TSP":
        name = "asymmetric problems (ATSP)" if kind == "ATSP" else f"files of type {quoted(kind)}"
        raise InputError(f"{name} are not supported, only symmetric TSP", line=entry.line)
    if word not in {*_SETTINGS, *_REMARKS, *_SECTIONS, "EOF"}:
        raise InputError(f"{quoted(word)} is not a supported TSPLIB keyword", line=entry.line)
    if word in earlier and word not in _REMARKS:
        raise InputError(f"{word} is given twice", line=entry.line)
    if word in _SECTIONS and entry.value:
        entry.data.append((entry.line, entry.value))


def _required(entries: dict[str, _Entry], word: str) -> _Entry:
    if word not in entries:
        raise InputError(f"no {word}: the file is truncated, or is not TSPLIB")
    return entries[word]


def _choice(entries: dict[str, _Entry], word: str, choices: list[str]) -> str:
    entry = _required(entries, word)
    if entry.value.upper() not in choices:
        cause = f"{word} {quoted(entry.value)} is not one of {', '.join(choices)}"
        raise InputError(cause, line=entry.line)
    return entry.value.upper()


def _dimension(entry: _Entry) -> int:
    if not re.fullmatch("[0-9]{1,18}", entry.value) or not 1 <= int(entry.value) <= MOST_VERTICES:
        cause = f"DIMENSION is {quoted(entry.value)}, not from 1 to the limit of {MOST_VERTICES}"
        raise InputError(cause, line=entry.line)
    return int(entry.value)


def _numbers(text: Text, section: _Entry) -> Iterator[tuple[int, list[Number]]]:
    for number, line in section.data:
        with text.at(number):
            yield number, [literal(word) for word in line.split()]


def _check_count(section: _Entry, found: int, expected: int, what: str) -> None:
    if found != expected:
        hint = ": the file may be truncated" if found < expected else ""
        cause = f"{found} {what} where DIMENSION calls for {expected}{hint}"
        raise InputError(cause, line=section.line)


def _matrix(text: Text, section: _Entry, cells: list[tuple[int, int]]) -> _Lengths:
    _check_count(section, sum(len(line.split()) for _, line in section.data), len(cells), "weights")
    weights = ((number, weight) for number, row in _numbers(text, section) for weight in row)
    lengths: _Lengths = {}
    for (i, j), (number, weight) in zip(text.pace(cells), weights, strict=True):
        if lengths.setdefault((min(i, j), max(i, j)), weight) != weight:
            cause = f"the matrix is asymmetric between vertices {j + 1} and {i + 1}"
            raise InputError(cause, line=number)
    return lengths


def _points(text: Text, section: _Entry, size: int, axes: int) -> dict[Number, _Point]:
    _check_count(section, len(section.data), size, "vertices")
    points: dict[Number, _Point] = {}
    for number, (vertex, *point) in _numbers(text, section):
        if len(point) != axes:
            raise InputError(f"expected a vertex and {axes} coordinates", line=number)
        if vertex - 1 in points or vertex - 1 not in range(size):
            raise InputError(f"vertices must be numbered 1 to {size}, once each", line=number)
        if max(*point, -min(point)) > _LARGEST_COORDINATE:
            raise InputError(f"a coordinate is beyond {_LARGEST_COORDINATE:.0e}", line=number)
        points[vertex - 1] = [float(coordinate) for coordinate in point]
    return points
