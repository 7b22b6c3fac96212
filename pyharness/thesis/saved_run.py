"""The exact record of a run: its fields, its file, and its comparison with a new run."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from fractions import Fraction
from itertools import zip_longest
from typing import Any, TypeAlias

from pyharness.formats.json_text import exact_json, json_text, parse_json
from pyharness.formats.text import LARGEST_INPUT, Text
from pyharness.model.deck import Deck
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, exact
from pyharness.model.run_record import PROGRAMS, Row, RunRecord, RunSettings, RunStatus
from pyharness.thesis.comparison import ListingDifference
from pyharness.thesis.running import Run, is_of_a_deck, record_of, reduction_of

Document: TypeAlias = dict[str, Any]
_Lines: TypeAlias = list[tuple[str, Mapping[str, Any]]]

FORMAT, VERSION = "sep1975 run", 1
ROUNDING_RULE = 4
"""The rule for rounded numbers, which every record of a model names. Earlier ones may name none."""

_NUMBER = (int, Fraction, str)
_NONE = type(None)
_FRACTION = re.compile(r"(-?\d+)/([1-9]\d*)")
_UNVERSIONED_SHAPE: Document = {
    "rows": [{"iteration": int, "parent": int, "x": list, "value": _NUMBER, "solution": bool}],
    "status": str,
    "objective": (*_NUMBER, _NONE),
    "x": (list, _NONE),
    "variables": (dict, _NONE),
}
"""The fields of JSON that has no `version`, as the first release printed it."""
_SETTINGS = {
    "program": str,
    "corrected": bool,
    "table_size": int,
    "row_limit": int,
    "as_written": bool,
}
_OBJECTIVE = {"names": [str], "maximise": bool, "constant": _NUMBER}
_ADDED_SHAPE: Document = {
    "format": str,
    "version": int,
    "settings": _SETTINGS,
    "input": _OBJECTIVE | {"costs": [_NUMBER], "constraints": [[_NUMBER]]},
    "tables": [[int]],
}


class LaterVersionError(InputError):
    """A record that a later release wrote, which this one must neither read nor replace."""


def run_document(run: Run) -> Document:
    """All that is compared of a run. Its input is the standard form, each right-hand side last."""
    record, reduction = record_of(run), reduction_of(run)
    deck = record.deck
    return {
        "format": FORMAT,
        "version": VERSION,
        **({} if is_of_a_deck(run) else {"rounding_rule": ROUNDING_RULE}),
        # `conjectured` is left out unless it is true, so that earlier records stay as they are.
        "settings": {k: v for k, v in asdict(record.settings).items() if k in _SETTINGS or v},
        "input": {
            "names": reduction.names,
            "maximise": reduction.problem.maximise,
            "constant": reduction.offset,
            "costs": deck.costs,
            "constraints": [(*row, d) for row, d in zip(deck.rows, deck.rhs, strict=True)],
        },
        "rows": [{k: v for k, v in row._asdict().items() if v is not None} for row in run.rows],
        "tables": record.tables,
        "status": run.status,
        "objective": run.objective,
        "x": run.x,
        "variables": run.variables,
    }


def record_text(document: Document) -> str:
    """The file: JSON with a line for each constraint, row and table, so that a diff shows them."""
    text = _laid_out(document, "") + "\n"
    if len(text) > LARGEST_INPUT:
        raise InputError("the record would be too large to read back: lower the row limit")
    return text


def parse_record(text: Text) -> Document:
    """A record or the JSON of `run`, with or without a `version`."""
    document = parse_json(text)
    versioned = isinstance(document, dict) and not _ADDED_SHAPE.keys().isdisjoint(document)
    if versioned and type(version := document.get("version")) is int and version > VERSION:
        cause = f"its format is version {version}, and this sep1975 reads up to {VERSION}: upgrade"
        raise LaterVersionError(cause, text.source)
    faults = _faults(document, (_ADDED_SHAPE if versioned else {}) | _UNVERSIONED_SHAPE, "")
    if fault := next(faults, None) or (versioned and _impossible_value(document)):
        raise InputError(f"not the whole record of a run: {fault}", text.source)
    return dict(document)


def settings_of(document: Document) -> RunSettings:
    """How a recorded run was made."""
    stored = document["settings"]
    conjectured = stored.get("conjectured") is True and not stored["corrected"]
    return RunSettings(**{name: stored[name] for name in _SETTINGS}, conjectured=conjectured)


def stored_deck(record: Document) -> Deck:
    """The input of a recorded run, in the standard form."""
    costs = map(stored_number, record["input"]["costs"])
    rows = [list(map(stored_number, row)) for row in record["input"]["constraints"]]
    return Deck(costs, [row[:-1] for row in rows], [row[-1] for row in rows if row])


def stored_run(record: Document) -> RunRecord:
    """The run as it was recorded. A new one may differ: that is what a check is for."""
    status, objective = RunStatus(record["status"]), None
    if record["objective"] is not None:
        objective = stored_number(record["objective"]) - stored_number(record["input"]["constant"])
        objective *= -1 if record["input"]["maximise"] else 1
    rows = tuple(
        Row(**row | {"x": tuple(row["x"]), "value": stored_number(row["value"])})
        for row in record["rows"]
    )
    x, tables = record["x"] and tuple(record["x"]), tuple(map(tuple, record["tables"]))
    return RunRecord(settings_of(record), stored_deck(record), status, objective, x, rows, tables)


def stored_number(value: Number | str) -> Number:
    """A number of a record, where one with no decimal form is a string such as "1/3"."""
    if isinstance(value, str) and (fraction := _FRACTION.fullmatch(value)):
        return Fraction(exact(fraction[1]), exact(fraction[2]))
    return exact(value)


def has_added_fields(record: Document) -> bool:
    """Such fields were written by the user, or saved from `run --json`."""
    return bool(
        record.keys() - {*_ADDED_SHAPE, *_UNVERSIONED_SHAPE, "rounding_rule", "programs"}
        or record["settings"].keys() - {*_SETTINGS, "conjectured"}
        or record["input"].keys() - _ADDED_SHAPE["input"].keys()
        or any(row.keys() - Row._fields for row in record["rows"])
    )


def record_difference(run: Run, saved: Document, source: str) -> ListingDifference | None:
    """The first exact difference, at the row and the column that the listing would name."""
    ours = json.loads(json_text(run_document(run), exact_json), parse_float=Fraction)
    return _first_difference(saved, ours, source)


def _first_difference(saved: Document, ours: Document, source: str) -> ListingDifference | None:
    for old_lines, new_lines in zip(_parts(saved), _parts(ours), strict=True):
        if old_lines is None or new_lines is None:
            continue
        for old, new in zip_longest(old_lines, new_lines):
            if old is None or new is None:
                row = (old or new)[0]
                shown = ("(none)" if line is None else _cells_text(line[1]) for line in (old, new))
                return ListingDifference(source, None, row, None, *shown)
            if old != new:
                return _cell_difference(source, old[0], old[1], new[1])
    return None


def _parts(document: Document) -> Iterator[_Lines | None]:
    """The settings, the input, the rows, the tables and the ending; None where it has none."""
    whole = "version" in document
    yield [("settings", document["settings"])] if whole else None
    yield list(_input_lines(document["input"])) if whole else None
    yield [(str(k), row) for k, row in enumerate(document["rows"], start=1)]
    tables = enumerate(document["tables"] if whole else (), start=1)
    yield [(f"table {k}", _numbered("line ", table)) for k, table in tables] if whole else None
    yield [("ending", {name: document[name] for name in _UNVERSIONED_SHAPE if name != "rows"})]


def _input_lines(given: Document) -> Iterator[tuple[str, Mapping[str, Any]]]:
    yield "costs", _numbered("c", given["costs"])
    yield "input", {name: given[name] for name in _OBJECTIVE}
    for i, row in enumerate(given["constraints"], start=1):
        yield f"constraint {i}", _numbered("a", row[:-1]) | {"d": row[-1] if row else None}


def _numbered(prefix: str, values: list[Any]) -> dict[str, Any]:
    return {f"{prefix}{k}": value for k, value in enumerate(values, start=1)}


def _cell_difference(
    source: str, row: str, old: Mapping[str, Any], new: Mapping[str, Any]
) -> ListingDifference:
    column = next(name for name in {**new, **old} if old.get(name, ...) != new.get(name, ...))
    shown = (json_text(cells[column]) if column in cells else "(none)" for cells in (old, new))
    return ListingDifference(source, None, row, column, *shown)


def _cells_text(cells: Mapping[str, Any]) -> str:
    return json_text(cells if "iteration" in cells else list(cells.values()))


def _laid_out(item: Any, indent: str) -> str:
    inner = f"{indent}  "
    if _has_lines(item):
        members, marks = [json_text(member, exact_json) for member in item], "[]"
    elif isinstance(item, dict) and any(map(_has_lines, item.values())):
        members, marks = [f'"{k}": {_laid_out(v, inner)}' for k, v in item.items()], "{}"
    else:
        return json_text(item, exact_json)
    return f"{marks[0]}\n{inner}" + f",\n{inner}".join(members) + f"\n{indent}{marks[1]}"


def _has_lines(item: Any) -> bool:
    return isinstance(item, list | tuple) and any(isinstance(m, dict | tuple) for m in item)


def _faults(value: Any, shape: Any, place: str) -> Iterator[str]:
    """A shape is a type or several, a list of one shape, or a dict of shapes."""
    if not isinstance(value, type(shape) if isinstance(shape, list | dict) else shape):
        yield f"{place.lstrip('.') or 'it'} is of the wrong type"
    elif isinstance(shape, list):
        for k, member in enumerate(value):
            yield from _faults(member, shape[0], f"{place}[{k}]")
    elif isinstance(shape, dict):
        for name, member in shape.items():
            if name in value:
                yield from _faults(value[name], member, f"{place}.{name}")
            else:
                yield f"{place}.{name} is missing".lstrip(".")


def _impossible_value(document: Document) -> str | None:
    settings = settings_of(document)
    programs = document.get("programs", [])
    holds = {
        "format": document["format"] == FORMAT,
        "version": document["version"] >= 1,
        "programs": isinstance(programs, list) and all(p in PROGRAMS for p in programs),
        "settings.program": settings.program in PROGRAMS,
        "settings.conjectured": settings.conjectured or "conjectured" not in document["settings"],
        "settings.table_size": settings.table_size >= 2,
        "settings.row_limit": settings.row_limit >= 1,
    }
    return next((f"{name} has an impossible value" for name, ok in holds.items() if not ok), None)
