"""A reproduction as the document that `reproduce --json` prints. docs/reproduce.md lists it."""

from dataclasses import asdict

from pyharness.verify.golden.choices import CHOICES, Choice, Reading
from pyharness.verify.golden.combinations import Combinations
from pyharness.verify.golden.evidence import PrintedCell, Verdict
from pyharness.verify.golden.readings import ReadingCheck
from pyharness.verify.golden.reproduction import Reproduction, RunCheck


def reproduction_json(reproduction: Reproduction, readings: bool) -> dict[str, object]:
    """The rival readings are run only if they are asked for."""
    document: dict[str, object] = {
        "status": "reproduced" if reproduction.ok else "mismatch",
        "unused": reproduction.unused,
        "cells_by_source": reproduction.counts_by_source,
        "cells_by_kind": reproduction.counts_by_kind,
        "cells": reproduction.counts,
        "runs": [_run_json(check) for check in reproduction.runs],
    }
    if readings:
        document["readings"] = [_reading_json(one) for one in reproduction.readings]
        document["combinations"] = [_combinations_json(one) for one in reproduction.combinations]
    return document


def _run_json(check: RunCheck) -> dict[str, object]:
    return {
        "name": check.name,
        "source": check.source,
        "summary": check.summary,
        "cells_by_kind": check.counts_by_kind,
        "cells": check.counts,
        "rows_without_evidence": check.rows_without_evidence,
        "misread": [asdict(c) for c in check.cells if c.verdict is Verdict.MISREAD],
        "unexplained": [_failed(c) for c in check.cells if c.verdict is Verdict.UNEXPLAINED],
        "difference": check.difference and asdict(check.difference),
    }


def _reading_json(reading: ReadingCheck) -> dict[str, object]:
    cells = [_failed(cell) for cell in reading.contradicted]
    return asdict(reading) | {"contradicted": cells, "first": cells[0] if cells else None}


def _combinations_json(result: Combinations) -> dict[str, object]:
    def names(reading: Reading) -> dict[str, str]:
        return {one.name: reading.get(one, one.ours).name for one in CHOICES[result.program]}

    return {
        "program": result.program,
        "choices": [_choice_json(choice) for choice in result.choices],
        "tried": result.tried,
        "survivors": [names(reading) for reading in result.survivors],
        "ours_survives": result.ours_survives,
        "open_choices": [choice.name for choice in result.open_choices],
        "invisible_choices": [choice.name for choice in result.invisible_choices],
        "counts": result.counts,
        "counts_by_column": result.counts_by_column,
        "cells": [cell._asdict() for cell in result.cells],
        "rows_to_look_up": result.rows_to_look_up,
        "rows_that_suffice": result.rows_that_suffice,
        "predictions": [
            {"readings": [names(reading) for reading in one.readings], "rows": one.rows}
            for one in result.predictions
        ],
        "nearest": [
            {"reading": names(miss.reading), "contradicted": list(map(_failed, miss.contradicted))}
            for miss in result.nearest
        ],
    }


def _choice_json(choice: Choice) -> dict[str, object]:
    alternatives = {one.name: one.description for one in choice.alternatives}
    return {"name": choice.name, "doubt": choice.doubt, "alternatives": alternatives}


def _failed(cell: PrintedCell) -> dict[str, object]:
    place = {"row": cell.row, "column": cell.column}
    return {**place, "printed": cell.expected, "regenerated": cell.regenerated}
