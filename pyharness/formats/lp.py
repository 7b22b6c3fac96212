"""CPLEX LP files: each statement is checked and tidied, so that HiGHS is left nothing to guess."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from pyharness.formats.lp_sums import Comparison, Sum, Sums
from pyharness.formats.lp_tokens import LISTS, SENSES, Section, Token, Tokens, sections
from pyharness.formats.stand_ins import StandIns, read_with_highs
from pyharness.formats.text import Text, quoted
from pyharness.model.errors import InputError
from pyharness.model.numbers import Number, Value
from pyharness.model.problem import Constraint, Problem

_MOST_WARNINGS = 5
_UNSUPPORTED = {
    "Semi Continuous": "semi-continuous variables",
    "SOS": "special ordered sets (SOS)",
    "Lazy Constraints": "lazy constraints",
    "User Cuts": "user cuts",
    "General Constraints": "general constraints",
    "PWL": "piecewise-linear functions",
    **dict.fromkeys(SENSES, "multiple objectives"),
}


def parse_lp(text: Text) -> Problem:
    """Read a file in the LP format of CPLEX."""
    copy = _Copy(text)
    with text.at(None):
        for section in sections(text, copy.sums.variables):
            copy.add(section)
        copy.check_names()
        problem = read_with_highs(copy.lines(), ".lp", copy.stand_ins)
    for doubt, line in islice(copy.doubts(), _MOST_WARNINGS):
        text.warn(doubt, line)
    return replace(problem, constraints=_rejoined(problem.constraints, copy.second_halves))


class _Copy:
    """The file in stand-ins, without what HiGHS would skip, overwrite or misread."""

    def __init__(self, text: Text) -> None:
        self.stand_ins = StandIns()
        self.sums = Sums()
        self.second_halves: set[int] = set()
        self._text = text
        self._sense = ""
        self._objective = Sum()
        self._rows: list[tuple[str, Comparison]] = []
        self._negative_uppers: dict[str, int] = {}
        self._bounds: dict[tuple[str, str], Value] = {}
        self._listed: dict[str, dict[str, int]] = {heading: {} for heading in LISTS}

    def add(self, section: Section) -> None:
        """Check one section and copy it."""
        tokens = Tokens(section)
        while tokens.next.kind != "end" or not self._sense:
            with self._text.at(tokens.next.line):
                self._add_statement(section.heading, tokens)

    def check_names(self) -> None:
        """Refuse a stray word that would pass for a variable, such as the unit in `<= 10 kg`."""
        self.sums.check_exponents()
        variables, listed = self.sums.variables, self._integers()
        declared = {*self._objective.terms, *listed, *(name for name, _ in self._bounds)}
        declared.update(*(row.terms.keys() - row.from_the_right for _, row in self._rows))
        for name, line in variables.items():
            if name not in declared:
                cause = f"{quoted(name)} is only ever on a right-hand side: is it a variable?"
                raise InputError(cause, line=line)
        # An x7 that no row needs is harmless, as long as it cannot be a slip for another x.
        families = set(map(_family, variables)) - set(map(_family, variables.keys() - listed))
        for name, line in listed.items():
            if name not in variables and _family(name) not in families:
                cause = f"{quoted(name)} is not a variable of the objective, a row or a bound"
                raise InputError(cause, line=line)

    def doubts(self) -> Iterator[tuple[str, int]]:
        """What the format reads in a way that may surprise, each with its line."""
        if sign := self.sums.strict_sign:
            yield f"{sign.text} means {sign.text}= in an LP file", sign.line
        for name, line in self._negative_uppers.items():
            if (name, ">=") not in self._bounds:
                yield f"{quoted(name)} has a negative upper bound, and a lower bound of 0", line
        used = set(self._objective.terms).union(*(row.terms for _, row in self._rows))
        integers = self._integers()
        folded = {name.casefold() for name in integers}
        for name, line in self.sums.variables.items():
            if name not in used:
                yield f"{quoted(name)} has a bound, but is in no row", line
            elif name not in integers and name.casefold() in folded:
                yield f"{quoted(name)} is continuous; an integer differs only in case", line

    def lines(self) -> list[str]:
        """The copy. Its objective has every variable, which fixes their order."""
        stand_ins = self.stand_ins
        integers = self._integers()
        costs = dict.fromkeys([*self.sums.variables, *integers], 0) | self._objective.terms
        constant = stand_ins.number(self._objective.constant)
        return [
            self._sense,
            f" objective: {self._written(costs, stand_ins.number)} {constant:+}",
            "Subject To",
            *self._row_lines(),
            "Bounds",
            *self._bound_lines(),
            "General",
            *map(stand_ins.column, integers),
            "End",
        ]

    def _integers(self) -> dict[str, int]:
        return self._listed["Binary"] | self._listed["General"]

    def _add_statement(self, heading: str, tokens: Tokens) -> None:
        if not self._sense:
            self._add_objective(heading, tokens)
        elif heading == "Subject To":
            self._add_row(tokens)
        elif heading == "Bounds":
            self._add_bound(tokens)
        elif heading in LISTS:
            self._add_to_list(heading, tokens.take())
        elif heading == "End":
            raise InputError(f"text after End: {quoted(tokens.next.text)}")
        else:
            raise InputError(f"{_UNSUPPORTED[heading]} are not supported")

    def _add_objective(self, sense: str, tokens: Tokens) -> None:
        if tokens.next.kind == "label":
            tokens.take()
        self._sense, self._objective = sense, self.sums.take_sum(tokens)
        if tokens.next.kind != "end":
            raise tokens.next.unexpected("+, - or a line Subject To")
        if isinstance(self._objective.constant, float):
            raise InputError("the objective holds an infinite number")

    def _add_row(self, tokens: Tokens) -> None:
        name = tokens.take().text if tokens.next.kind == "label" else f"r{len(self._rows) + 1}"
        if tokens.next.text in {"S1", "S2"} and tokens.next.kind == "label":
            raise InputError(f"{_UNSUPPORTED['SOS']} are not supported")
        self._rows.append((name, self.sums.take_comparison(tokens, self.sums.take_sum(tokens))))
        if tokens.last.kind == "name" and tokens.next.kind == "sign":
            raise InputError(
                "this line may go on with the row above or start another: "
                "move its sign to the end of the line above, or give it a name",
                line=tokens.next.line,
            )

    def _add_bound(self, tokens: Tokens) -> None:
        left = self.sums.take_sum(tokens, one_line=True)
        if tokens.next.text.lower() == "free" and not left.constant:
            tokens.take()
            terms, limits, _ = Comparison(left.terms, {">=": -math.inf, "<=": math.inf})
        else:
            terms, limits, _ = self.sums.take_comparison(tokens, left)
        if list(terms.values()) != [1]:
            raise InputError("a bound is on one variable, with no coefficient")
        (name,) = terms
        for sign, value in limits.items():
            for side in (">=", "<=") if sign == "=" else (sign,):
                self._set_bound(name, side, value, tokens.last.line)

    def _set_bound(self, name: str, side: str, value: Value, line: int) -> None:
        """Only an infinite bound, as after `free`, may be replaced."""
        earlier = self._bounds.get((name, side), math.inf)
        if earlier != value and not isinstance(earlier, float):
            which = "lower" if side == ">=" else "upper"
            raise InputError(f"{quoted(name)} has two different {which} bounds")
        if side == "<=" and value < 0:
            self._negative_uppers[name] = line
        self._bounds[name, side] = value

    def _add_to_list(self, heading: str, token: Token) -> None:
        if token.kind == "name":
            name = token.text if token.text in self.sums.variables else token.text.rstrip(",")
            self._listed[heading][name] = token.line
        elif token.text != ",":
            raise token.unexpected(f"the name of a variable under {heading}")

    def _written(self, terms: dict[str, Number], stand_in: Callable[[Number], int]) -> str:
        return " ".join(f"{stand_in(a):+} {self.stand_ins.column(x)}" for x, a in terms.items())

    def _row_lines(self) -> Iterator[str]:
        stand_ins = self.stand_ins
        for name, (terms, limits, _) in self._rows:
            if len(limits) == 2:
                self.second_halves.add(len(stand_ins.rows) + 1)
            for sign, value in sorted(limits.items()):
                left = self._written(terms, stand_ins.coefficient)
                yield f" {stand_ins.row(name)}: {left} {sign} {stand_ins.number(value)}"

    def _bound_lines(self) -> Iterator[str]:
        """A binary variable is an integer between 0 and 1, within any bounds of its own."""
        bounds = dict(self._bounds)
        for name in self._listed["Binary"]:
            bounds[name, ">="] = max(bounds.get((name, ">="), 0), 0)
            bounds[name, "<="] = min(bounds.get((name, "<="), 1), 1)
        for (name, sign), value in bounds.items():
            yield f" {self.stand_ins.column(name)} {sign} {self.stand_ins.number(value)}"


def _family(name: str) -> str:
    return re.sub(r"[0-9]+", "0", name)


def _rejoined(rows: tuple[Constraint, ...], second_halves: set[int]) -> tuple[Constraint, ...]:
    """HiGHS reads a double inequality only as two rows: the upper limit, then the lower."""
    joined: list[Constraint] = []
    for place, row in enumerate(rows):
        joined.append(replace(row, upper=joined.pop().upper) if place in second_halves else row)
    return tuple(joined)
