"""OPB, the format of the pseudo-Boolean competitions: linear rows over 0-1 variables."""

import math
import re
from typing import NamedTuple

from pyharness.formats.linear.draft import Draft
from pyharness.formats.linear.lp_tokens import NUMBER
from pyharness.formats.linear.totals import negated, plus
from pyharness.formats.literals import literal
from pyharness.formats.text import Text, plain_typography, quoted
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number

_COMMENT = re.compile(r"(?:^|(?<=;))[^\S\n]*+\*.*", re.MULTILINE)
_LITERAL = r"(~?)\s*+([^\W\d][\w\[\]{}^.,#()]*+)"
_TERM = re.compile(
    rf"\s*+([-+]?)\s*+(?:([0-9]++(?=[^\W\deE])|{NUMBER})\s*+\*?\s*+)?(?:{_LITERAL})?"
)
_SPACED_NAME = re.compile(r"[0-9]\s++~?[^\W\d]\w*+\Z")
_SENSE = re.compile(r"(min|max)\s*+:", re.IGNORECASE)
_SIDE = re.compile(rf"\s*+([<>]?=)\s*+([-+]?)\s*+({NUMBER})\s*+")
_END = re.compile(r"\s*+;\s*+")
_SOFT = re.compile(r"soft\s*+:|\[", re.IGNORECASE)
_DECLARED_ROWS = re.compile(r"\s*+\*.*#constraint= *+([0-9]{1,12})")
_SCIP_SCALE = re.compile(r"^\* +Obj\. (?:scale +: (?!1$)|offset +: (?!-?0$))", re.MULTILINE)
_STRICT_SUM = r"(?:\s*+[-+]?[0-9]++[\s*]++(?:~?x[0-9]++\s*+)++)*+\s*+"
_OPENING = re.compile(
    rf"\s*+\* *+#variable=|(?:\s*+\*.*+)*+\s*+"
    rf"(?:soft:|(?:min|max) *+:{_STRICT_SUM};|{_STRICT_SUM}[<>]?=\s*+[-+]?[0-9]++\s*+;)"
)


class _Sum(NamedTuple):
    terms: dict[str, Number]
    constant: Number


def looks_like_opb(content: str) -> bool:
    """Whether a file begins with OPB's header, or with a statement in its strict form."""
    return bool(_OPENING.match(content))


def parse_opb(text: Text) -> Draft:
    """Read an optional objective and the rows. `~x` is 1 - x."""
    reader = _Reader(_COMMENT.sub("", plain_typography(text.content)))
    try:
        draft = reader.read()
    except InputError as error:
        raise InputError(error.cause, text.source, reader.line()) from None
    declared = _DECLARED_ROWS.match(text.content)
    if declared and len(draft.row_names) < int(declared[1]):
        warning = f"{declared[1]} constraints are declared, but {len(draft.row_names)} follow"
        draft.warnings.append((f"{warning}: the file may be truncated", 1))
    if note := _SCIP_SCALE.search(text.content):
        warning = "SCIP scaled or shifted the objective, and the result is that of the file"
        draft.warnings.append((warning, text.line_at(note.start())))
    return draft


class _Reader:
    def __init__(self, content: str) -> None:
        self._content = content.rstrip()
        self._position = len(content) - len(content.lstrip())
        self._objective: _Sum | None = None
        self._maximise = False
        self._rows: list[tuple[dict[str, Number], str, Number]] = []

    def line(self) -> int:
        return self._content.count("\n", 0, len(self._content) - len(self._rest())) + 1

    def read(self) -> Draft:
        while self._position < len(self._content):
            self._add_statement()
        costs, constant = self._objective or _Sum({}, 0)
        draft = Draft(constant=constant, maximise=self._maximise)
        names = [*dict.fromkeys([*costs, *(name for row in self._rows for name in row[0])])]
        if all(re.fullmatch("x[0-9]+", name) for name in names):
            names.sort(key=lambda name: (len(name), name))
        for name in names:
            draft.costs[draft.add_variable(name, 1, integer=True)] = costs.get(name, 0)
        for number, (terms, sign, side) in enumerate(self._rows, start=1):
            order = sorted(terms, key=draft.places.__getitem__)
            sides = -math.inf if sign == "<=" else side, math.inf if sign == ">=" else side
            columns = (draft.places[name] for name in order)
            draft.add_row(f"r{number}", columns, [terms[name] for name in order], *sides)
        return draft

    def _add_statement(self) -> None:
        if self._take(_SOFT):
            raise InputError("soft constraints (the WBO format) are not supported")
        if sense := self._take(_SENSE):
            if self._objective is not None:
                raise InputError("multiple objectives are not supported")
            self._objective, self._maximise = self._take_sum(), sense[1].lower() == "max"
        else:
            terms, constant = self._take_sum()
            if not (side := self._take(_SIDE)):
                raise self._unexpected("a term, or >=, = or <= and a number")
            self._rows.append((terms, side[1], plus(literal(side[2] + side[3]), negated(constant))))
        if not self._take(_END):
            raise self._unexpected("a semicolon")

    def _take_sum(self) -> _Sum:
        terms: dict[str, Number] = {}
        constant: Number = 0
        last = ""
        while (term := _TERM.match(self._content, self._position)) and (term[2] or term[4]):
            sign, digits, tilde, name = term.groups()
            if last and not sign and not digits:
                cause = (
                    f"products of variables are not supported: {last} {tilde}{name} is not linear"
                )
                raise InputError(cause)
            if last and self._may_continue_a_name(term):
                cause = "a name cannot hold a sign, and a term needs a blank before it"
                raise InputError(
                    f"{quoted(last + term[0].rstrip())} may be one name or two terms: {cause}"
                )
            if not name and not sign:
                break
            value = literal(sign + (digits or "1"))
            if tilde or not name:
                constant = plus(constant, value)
            if name:
                terms[name] = plus(terms.get(name, 0), -value if tilde else value)
            self._position, last = term.end(), f"{tilde}{name}" if name else ""
        if last and self._content[self._position : self._position + 9].lstrip().startswith("*"):
            raise InputError(f"products of variables are not supported: {last} * ... is not linear")
        return _Sum(terms, constant)

    def _may_continue_a_name(self, term: re.Match[str]) -> bool:
        """Whether a term touches the name before it, as in `1 a-b`, `1 a-2` and `1 a-2b`."""
        if not term[1] or term.start(1) > self._position:
            return False
        before = self._content[max(self._position - 100, 0) : self._position]
        is_one_word = term.end(2) == term.start(4)
        return not (term[2] and term[4]) or (is_one_word and bool(_SPACED_NAME.search(before)))

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self._content, self._position):
            self._position = match.end()
        return match

    def _rest(self) -> str:
        return self._content[self._position :].lstrip()

    def _unexpected(self, expected: str) -> InputError:
        found = self._rest().partition("\n")[0]
        shown = quoted(found) if found else "the end: the file may be truncated"
        return InputError(f"expected {expected}, found {shown}")
