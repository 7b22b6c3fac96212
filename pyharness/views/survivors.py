"""The combined readings in words and tables, as both the terminal and the report show them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pyharness.model.spelling import joined
from pyharness.verify.golden.choices import Reading
from pyharness.verify.golden.combinations import Combinations, Standing, changes
from pyharness.views.labels import counted

CAVEAT = (
    "All this holds only among the readings tried, which take the legible cards on trust. A cell "
    "that is the same under every survivor is still not evidence: the program may have had a rule "
    "that we have not thought of."
)

_LONGEST_TABLE = 16
_LONGEST_LIST = 6
_EXAMPLES = 3


class Passage(NamedTuple):
    """Some sentences, and the table that they introduce if there is one."""

    text: str
    header: Sequence[str] = ()
    rows: Sequence[Sequence[object]] = ()


def passages(result: Combinations) -> list[Passage]:
    """What survives, what that says of the cells without evidence, and where to look next."""
    if not result.survivors:
        return [_no_survivor(result)]
    return [_survivors(result), _cells(result), _where_to_look(result)]


def standings(result: Combinations) -> str:
    """The count of the cells without evidence, in one sentence."""
    if not result.survivors:
        return "No reading that we tried survives, so nothing is said of cells without evidence."
    if not (total := len(result.computed_cells)):
        return "Every computed cell has evidence."
    counts = result.counts
    parts = [f"{counts[Standing.SAME]:,} are the same under every surviving reading"]
    parts.append(f"{counts[Standing.DEPENDS]:,} depend on an open choice")
    if overruled := counts[Standing.OVERRULED]:
        parts.append(f"{overruled:,} have another value under every surviving reading")
    return f"Of our {counted(total, 'computed cell')} without evidence, {joined(parts)}."


def named(choices: Iterable[str]) -> str:
    """Such as `"first child" and "constant"`."""
    return joined([f'"{name}"' for name in choices])


def _survivors(result: Combinations) -> Passage:
    count = len(result.survivors)
    text = (
        f"Of {result.tried:,} combinations of {len(result.choices)} choices, {count:,} "
        f"{'contradicts' if count == 1 else 'contradict'} no printed cell. "
    )
    if not result.ours_survives:
        text += "Our own reading does not survive."
    else:
        text += "It is our reading." if count == 1 else "Our reading is one of them."
    if result.open_choices:
        text += f" They differ on {named(choice.name for choice in result.open_choices)}."
    rows = [
        [
            choice.name,
            choice.doubt,
            len(choice.alternatives),
            " / ".join(one.description for one in result.surviving(choice)),
        ]
        for choice in result.choices
    ]
    return Passage(text, ["choice", "why it is in doubt", "tried", "surviving"], rows)


def _cells(result: Combinations) -> Passage:
    text = standings(result)
    if result.counts[Standing.SAME] == len(result.computed_cells):
        return Passage(text)
    if dependences := result.dependences.most_common(_LONGEST_LIST):
        parts = [f"{named(choices)} for {count:,}" for choices, count in dependences]
        if others := result.dependences.total() - sum(count for _, count in dependences):
            parts.append(f"others for {others:,}")
        text += f" The deciding choices are: {'; '.join(parts)}."
    shown = [s for s in Standing if s is not Standing.OVERRULED or result.counts[s]]
    by_column = result.counts_by_column.items()
    rows = [[column, *(counts[standing] for standing in shown)] for column, counts in by_column]
    return Passage(text, ["column", *shown], rows)


def _where_to_look(result: Combinations) -> Passage:
    rows, predictions = result.rows_to_look_up, result.predictions
    if not rows:
        text = "No further row of the thesis could narrow the survivors, but any could refute them."
        return Passage(text + _invisible(result))
    text = (
        f"The survivors print {len(predictions):,} different listings. To tell them apart, look up "
        f"{'row' if len(rows) == 1 else 'rows'} {joined(rows)} of this run in the thesis."
    )
    if others := [row for row in result.rows_that_suffice if row not in rows]:
        examples = joined(others[:_EXAMPLES])
        text += f" Any one of {counted(len(others), 'other row')} would do too, such as {examples}."
    text += _invisible(result)
    places = _telling_places(result)
    table = [
        [_described(one.readings[0]), *(one.rows[row].get(column, "-") for row, column in places)]
        for one in predictions[:_LONGEST_TABLE]
    ]
    header = ["reading", *(f"row {row}, {column}" for row, column in places)]
    return Passage(text + _left_out(len(predictions)), header, table)


def _telling_places(result: Combinations) -> list[tuple[str, str]]:
    """The cells of the rows to look up on which the predictions differ."""
    predicted = [one.rows for one in result.predictions]
    places = (
        (row, column) for row in result.rows_to_look_up for one in predicted for column in one[row]
    )
    return [
        (row, column)
        for row, column in dict.fromkeys(places)
        if len({one[row].get(column) for one in predicted}) > 1
    ]


def _invisible(result: Combinations) -> str:
    if not result.invisible_choices:
        return ""
    names = named(choice.name for choice in result.invisible_choices)
    return f" Some survivors print the same listing although they differ on {names}."


def _no_survivor(result: Combinations) -> Passage:
    least = len(result.nearest[0].contradicted)
    text = (
        f"None of the {result.tried:,} combinations of {len(result.choices)} choices survives. The "
        f"nearest contradict {counted(least, 'printed cell')}. Check the evidence against the "
        "page. If it is right, the program had a rule that these combinations lack. One of the "
        'rivals that a legible card excludes may then have the verdict "fits better".'
    )
    rows = [
        [
            _described(miss.reading),
            f"{cell.row}, {cell.column}",
            cell.expected,
            cell.regenerated or "nothing",
        ]
        for miss in result.nearest[:_LONGEST_TABLE]
        for cell in miss.contradicted[:1]
    ]
    header = ["nearest reading", "first contradicts", "printed", "it gives"]
    return Passage(text + _left_out(len(result.nearest)), header, rows)


def _left_out(count: int) -> str:
    if count <= _LONGEST_TABLE:
        return ""
    return f" The first {_LONGEST_TABLE} follow; --readings --json gives all {count:,}."


def _described(reading: Reading) -> str:
    return "; ".join(one.description for one in changes(reading)) or "Ours"
