"""The steps of a run in English: why each row is what it is."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, exact_text
from pyharness.model.run_record import RunRecord, RunSettings, RunStatus
from pyharness.model.spelling import joined
from pyharness.reference.bezaut.steps import Step, steps_of

_MOST_ROWS_NAMED = 12
_SETS = "J has the raised variables, K the tried, E the useless, D the too dear, and N the rest."
_CUT_SHORT = {
    RunStatus.OVERFLOW: "The compaction removed fewer than two rows, so the table overflows.",
    RunStatus.ROW_LIMIT: "Another row is due, but the run has reached its row limit.",
}
_WRONG_ANSWERS = {
    "sep": "it has kept a 1 from an earlier solution",
    "balas": "every complemented variable prints as 1",
}


def steps_for(record: RunRecord, row: int | None) -> list[Step]:
    """All the steps, or the start and those of one row."""
    if row is not None and not (isinstance(row, int) and 1 <= row <= len(record.rows)):
        raise InputError(f"there is no row {row!r} to explain: the last is {len(record.rows):,}")
    return [step for step in steps_of(record, row) if row is None or step["iteration"] in (0, row)]


def explanation(record: RunRecord, row: int | None, names: Sequence[str] = ()) -> str:
    """The reasons under a heading for each row. A model gives the `names` of its variables."""
    lines, by_row = [], reasons_by_row(record.settings, steps_for(record, row))
    if names:
        key = ", ".join(f"x{j} is {name}" for j, name in enumerate(names, start=1))
        by_row[0].insert(0, f"This is the model in standard form (minimise, >= rows), where {key}.")
    for iteration, reasons in by_row.items():
        lines.append({0: "Start", None: "End"}.get(iteration, f"Row {iteration}"))
        lines += (f"  {reason}" for reason in reasons)
    return "\n".join([*lines, ""])


def reasons_for_row(record: RunRecord, row: int) -> str:
    """Why the run has that row or, if it has fewer, why it ends."""
    own = row if row <= len(record.rows) else None
    steps = (step for step in steps_of(record, row) if step["iteration"] in (0, own))
    reasons = reasons_by_row(record.settings, steps)
    heading = f"Our reasons for row {row}:" if own else "Why ours ends before that row:"
    return "\n  ".join([heading, *reasons[0], *reasons[own]])


def reasons_by_row(settings: RunSettings, steps: Iterable[Step]) -> dict[int | None, list[str]]:
    """The lines for each row, with 0 for the start and None for the end."""
    steps = list(steps)
    teller = _Teller(settings, steps[0])
    return {
        iteration: [line for step in group for line in teller.lines(step)]
        for iteration, group in groupby(steps, itemgetter("iteration"))
    }


class _Teller:
    """It writes x' only if some variable is complemented, and then keeps x and x' apart."""

    def __init__(self, settings: RunSettings, start: Step) -> None:
        self._settings, self._start = settings, start
        self._x = "x'" if start["complemented"] else "x"

    def lines(self, step: Step) -> Iterator[str]:
        match step["kind"]:
            case "start":
                yield from self._change_of_variable(step)
                if self._settings.program == "balas":
                    yield _SETS
            case "sets":
                yield from self._sets(step)
            case "return":
                yield f"Row {step['at']} has no candidate left, so go back past it (N1)."
            case "parent":
                yield from self._parent(step)
            case "row":
                is_sep = self._settings.program == "sep"
                yield from self._sep_row(step) if is_sep else self._balas_row(step)
            case "compaction":
                kept = f"the pendant {_rows(step['kept'])}" if step["kept"] else "no row"
                yield f"With {step['rows']} rows the table has no room for another pair."
                yield f"  It is printed and compacted, and keeps {kept}."
            case "end":
                yield from self._end(step)

    def _change_of_variable(self, step: Step) -> Iterator[str]:
        if not step["complemented"]:
            yield "No cost is negative, so no variable is complemented."
            return
        names = joined([f"x{j}" for j in step["complemented"]])
        yield f"For {names} the cost is negative, so x' = 1 - x. For any other variable, x' = x."
        costs, constant = _vector(step["costs"]), exact_text(step["constant"])
        yield f"In x' the costs are {costs}, and the constant is {constant}."
        if step["rhs"] and not self._settings.conjectured:
            yield f"The right-hand sides become {_vector(step['rhs'])}."
        if step["constant"] != step["true_constant"]:
            true = exact_text(step["true_constant"])
            yield f"Conjecture: the constant should be {true}, but it adds up only whole parts."

    def _sets(self, step: Step) -> Iterator[str]:
        sets = ", ".join(f"{name} {{{_vector(step[name])}}}" for name in "JKEDN")
        best = "" if step["best"] is None else f", best value {exact_text(step['best'])}"
        place = f"{'Back at' if step['is_return'] else 'At'} row {step['at']}"
        yield f"{place}: differences {_vector(step['differences'])}{best}; {sets}."
        if step["choice"] is not None:
            yield from (f"  {line}" for line in self._choice(step))
        elif not step["N"]:
            yield "  N is empty, so go back (R2)."
        else:
            i = next(i for i, reach in step["reach"].items() if reach < step["differences"][i - 1])
            lack, reach = map(exact_text, (step["differences"][i - 1], step["reach"][i]))
            yield f"  Constraint {i} lacks {lack}, and N can add only {reach}, so go back (R3)."

    def _choice(self, step: Step) -> Iterator[str]:
        scores, choice, other = step["scores"], step["choice"], step["choice_of_other_mode"]
        shown = ", ".join(f"{exact_text(score)} for {self._x}{j}" for j, score in scores.items())
        tied = [j for j, score in scores.items() if score == scores[choice]]
        if len(tied) == 1:
            yield f"Scores: {shown}. The least is that of {self._x}{choice}."
            return
        yield f"Scores: {shown}."
        names = joined([f"{self._x}{j}" for j in tied])
        costs = joined([exact_text(self._start["costs"][j - 1]) for j in tied])
        rule = "the first of the cheapest" if self._settings.corrected else "the last"
        yield f"There is a tie between {names}, which cost {costs}. Take {rule}, {self._x}{choice}."
        if other != choice and not self._settings.corrected:
            yield f"Defect: it should take the first of the cheapest, {self._x}{other}."

    def _balas_row(self, step: Step) -> Iterator[str]:
        origin = f"The child of row {step['parent']}" if step["parent"] else "The first row"
        yield f"{origin} has {self._point(step)}, and the value {exact_text(step['value'])}."
        if step["solution"]:
            yield "It violates no constraint, so it is the new best solution; go back (R1)."
        else:
            i = next(i for i, lack in enumerate(step["differences"], start=1) if lack > 0)
            differences = _vector(step["differences"])
            yield f"Its differences are {differences}, so it violates constraint {i}."

    def _parent(self, step: Step) -> Iterator[str]:
        if step["pruned"]:
            best = exact_text(step["best"])
            yield f"Prune {_rows(step['pruned'])}: no bound there is below the best, {best} (R3)."
        if step["parent"] is None:
            yield "No pendant row is left."
        elif step["parent"]:
            least = f"the least bound of the pendant rows, {exact_text(step['bound'])}"
            yield f"The parent is row {step['parent']}, which has {least}."
            if step["ties"]:
                yield f"  It ties with {_rows(step['ties'])}, and the last in the table is taken."

    def _sep_row(self, step: Step) -> Iterator[str]:
        k, value = len(step["x"]), exact_text(step["value"])
        child = "first" if step["iteration"] % 2 else "second"
        parent = f"row {step['parent']}" if step["parent"] else "the root"
        cost = exact_text(self._start["costs"][k - 1] * step["x_prime"][-1])
        yield f"The {child} child of {parent} fixes x{k} = {step['x'][-1]}, so {self._point(step)}."
        yield f"That adds {cost} to the bound, which is now {value}."
        yield self._sep_verdict(step)
        if step["solution"] != step["true_solution"]:
            true = int(step["true_solution"])
            yield f"Conjecture: SOL takes an unfixed complemented x as 0. It should be {true}."
        if step["stale"]:
            names = joined([f"x{j}" for j in step["stale"]])
            yield f"Defect: the stored answer keeps the 1 of an earlier solution in {names}."

    def _sep_verdict(self, step: Step) -> str:
        if step["solution"]:
            fate = "the new best solution"
            if step["best"] is not None and step["value"] >= step["best"]:
                fate = f"a solution, but no better than {exact_text(step['best'])}"
            return f"Every constraint is met, so SOL is 1: it is {fate} (R2)."
        amounts = step["sums"] if step["viable"] else step["reach"]
        i = next(i for i, d in enumerate(step["rhs"]) if amounts[i] < d)
        amount, d = exact_text(amounts[i]), exact_text(step["rhs"][i])
        form = f", in {'x' if self._settings.conjectured else self._x},"
        needs = f"Constraint {i + 1}{form if self._start['complemented'] else ''} needs {d}"
        if step["viable"]:
            return f"{needs} and has {amount}, so SOL is 0. VER is 1, so the row is pendant."
        return f"{needs} and can reach only {amount}, so VER is 0 (R1)."

    def _end(self, step: Step) -> Iterator[str]:
        if step["status"] in _CUT_SHORT:
            yield _CUT_SHORT[step["status"]]
        elif self._settings.program == "balas":
            yield "The search has left row 1 for good, so it ends."
        if step["value"] is None:
            yield "No row was a solution."
            return
        value, best = exact_text(step["value"]), _vector(step["true_x"])
        so_far = " so far" if step["status"] in _CUT_SHORT else ""
        yield f"The best solution{so_far} is x = {best}, with the value {value}."
        if not step["feasible"]:
            yield "Conjecture: that point is really infeasible, so the answer is wrong."
        elif step["value"] != step["true_value"]:
            yield f"Conjecture: that point is really worth {exact_text(step['true_value'])}."
        if step["x"] != step["true_x"]:
            cause = _WRONG_ANSWERS[self._settings.program]
            yield f"Defect: the program gives x = {_vector(step['x'])}, since {cause}."

    def _point(self, step: Step) -> str:
        """The form that the listing shows comes first. A ? is an unfixed variable."""
        unfixed = " ?" * (len(self._start["costs"]) - len(step["x"]))
        forms = [f"x = {_vector(step['x'])}{unfixed}", f"x' = {_vector(step['x_prime'])}{unfixed}"]
        shown, other = forms if self._settings.program == "sep" else forms[::-1]
        return f"{shown} ({other})" if self._start["complemented"] else forms[0]


def _vector(numbers: Iterable[Number]) -> str:
    return " ".join(map(exact_text, numbers))


def _rows(numbers: Sequence[int]) -> str:
    words = list(map(str, numbers))
    if len(words) > _MOST_ROWS_NAMED:
        words[_MOST_ROWS_NAMED - 1 :] = [f"{len(words) - _MOST_ROWS_NAMED + 1:,} more"]
    return f"{'row' if len(words) == 1 else 'rows'} {joined(words)}"
