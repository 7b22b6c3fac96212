"""CPLEX LP files.

A statement in the plain form that tools write is taken whole, by one regular expression. Any
other goes token by token, which gives the same result or says what is wrong.
"""

import math
import re
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import islice

from pyharness.formats.linear.draft import Draft, unused_warning
from pyharness.formats.linear.lp_plain import plain_bound, plain_names, plain_objective, plain_row
from pyharness.formats.linear.lp_sections import LISTS, SENSES, plain_content, sections
from pyharness.formats.linear.lp_sums import Comparison, Sums
from pyharness.formats.linear.lp_tokens import Section, Tokens, odd_names
from pyharness.formats.linear.writers import writer_of
from pyharness.formats.text import Text, quoted
from pyharness.model.errors import InputError
from pyharness.model.numbers import Value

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
_LIST_HEADINGS = ("general", "generals", "binary", "binaries", "integer", "integers")
_GLPK_CONSTANT = re.compile(r"^\\\* constant term = (\S+)", re.MULTILINE)


def parse_lp(text: Text) -> Draft:
    """Read a file in the LP format of CPLEX."""
    with text.at(None):
        return _Reader(text).read()


class _Reader:
    def __init__(self, text: Text) -> None:
        self._text, self._writer = text, writer_of(text)
        self._draft = Draft()
        self._sums = Sums(self._draft)
        self._has_objective = False
        self._used: set[int] = set()
        self._only_on_the_right: set[int] = set()
        self._bound_lines: dict[str, dict[int, int]] = {">=": {}, "<=": {}}
        self._listed: dict[str, dict[str, int]] = {heading: {} for heading in LISTS}

    def read(self) -> Draft:
        content, draft = plain_content(self._text), self._draft
        odd = odd_names(content) if self._writer else set()
        for section in sections(content, draft.places, self._writer):
            self._add(section, Tokens(section, odd, self._writer))
        self._sums.check_exponents()
        self._declare_integers()
        self._check_right_hand_sides()
        if self._writer == "OR-Tools":
            self._drop_unwritten_lower_bounds()
        draft.warnings += islice(self._warnings(), _MOST_WARNINGS)
        draft.drop_huge_bounds()
        return draft

    def _add(self, section: Section, tokens: Tokens) -> None:
        add = {"Subject To": self._add_row, "Bounds": self._add_bound}.get(section.heading)
        line = tokens.line
        try:
            if not self._has_objective:
                self._add_objective(section.heading, tokens)
            while tokens.position < len(tokens.body):
                line = tokens.line
                if add:
                    add(tokens)
                elif section.heading in LISTS:
                    self._add_to_list(self._listed[section.heading], tokens)
                else:
                    raise InputError(f"{_UNSUPPORTED[section.heading]} are not supported")
        except InputError as error:
            raise InputError(error.cause, line=error.line or line) from None

    def _add_objective(self, sense: str, tokens: Tokens) -> None:
        tokens.take_label()
        total = plain_objective(tokens, self._sums) or self._sums.take_sum(tokens)
        if tokens.next.kind != "end":
            raise tokens.unexpected("+, - or a line Subject To")
        if isinstance(total.constant, float):
            raise InputError("the objective holds an infinite number")
        for column, cost in total.terms.items():
            self._draft.costs[column] = cost
        self._used.update(total.terms)
        self._draft.maximise, self._draft.constant = sense == "Maximize", total.constant
        self._has_objective = True

    def _add_row(self, tokens: Tokens) -> None:
        name, (terms, limits, moved) = plain_row(tokens, self._sums) or self._take_row(tokens)
        if moved or self._only_on_the_right:
            self._only_on_the_right |= moved - self._used
            self._only_on_the_right.difference_update(terms.keys() - moved)
        self._used.update(terms)
        columns = sorted(terms)
        self._draft.add_row(
            name or f"r{len(self._draft.row_names) + 1}",
            columns,
            [terms[column] for column in columns],
            limits.get(">=", -math.inf),
            limits.get("<=", math.inf),
        )

    def _take_row(self, tokens: Tokens) -> tuple[str | None, Comparison]:
        line, name = tokens.line, tokens.take_label()
        if name and not self._writer and re.search(r"\s[<>=]|[<>=]\s", name):
            self._draft.warnings.append((f"{quoted(name)} is taken for the name of a row", line))
        if tokens.next.text in {"S1", "S2"} and tokens.next.kind == "label":
            raise InputError(f"{_UNSUPPORTED['SOS']} are not supported")
        comparison = self._sums.take_comparison(tokens, self._sums.take_sum(tokens))
        if tokens.last.kind == "name" and tokens.next.kind == "sign":
            raise InputError(
                "this line may go on with the row above or start another: "
                "move its sign to the end of the line above, or give it a name",
                line=tokens.next.line,
            )
        return name, comparison

    def _add_bound(self, tokens: Tokens) -> None:
        line = tokens.line
        column, limits = plain_bound(tokens, self._sums) or self._take_bound(tokens)
        if not limits:
            # CBC writes `z <= -2` and then `z Free` for a variable without a lower bound.
            limits = {">=": -math.inf}
        for sign, value in limits.items():
            bounds = self._draft.lower if sign == ">=" else self._draft.upper
            earlier, lines = bounds[column], self._bound_lines[sign]
            # Only an infinite bound, as after `free`, may be replaced.
            if column in lines and earlier != value and not isinstance(earlier, float):
                name, which = list(self._draft.places)[column], "lower" if sign == ">=" else "upper"
                raise InputError(f"{quoted(name)} has two different {which} bounds")
            bounds[column], lines[column] = value, line

    def _take_bound(self, tokens: Tokens) -> tuple[int, dict[str, Value]]:
        """The column of a bound and its limits. For `x free` there are none."""
        left = self._sums.take_sum(tokens, one_line=True)
        if tokens.next.text.lower() == "free" and not left.constant:
            tokens.take()
            terms, limits, _ = Comparison(left.terms, {})
        else:
            terms, limits, _ = self._sums.take_comparison(tokens, left)
        if list(terms.values()) != [1]:
            raise InputError("a bound is on one variable, given by its name with no coefficient")
        return next(iter(terms)), limits

    def _add_to_list(self, listed: dict[str, int], tokens: Tokens) -> None:
        line = tokens.line
        if names := plain_names(tokens, self._draft.places):
            listed.update(dict.fromkeys(names, line))
            return
        token = tokens.take()
        if token.kind == "name":
            listed[token.text if token.text in self._draft.places else token.text.rstrip(",")] = (
                line
            )
        elif token.text != ",":
            raise tokens.unexpected("the name of a variable in this list", token)

    def _declare_integers(self) -> None:
        """A binary variable is an integer between 0 and 1, within any bounds of its own."""
        draft = self._draft
        for heading, listed in self._listed.items():
            for name, line in listed.items():
                if name not in draft.places:
                    _refuse_misspelt_heading(name, line)
                column = self._sums.column(name, line)
                draft.integer[column] = True
                self._only_on_the_right.discard(column)
                if heading == "Binary":
                    draft.lower[column] = max(draft.lower[column], 0)
                    draft.upper[column] = min(draft.upper[column], 1)

    def _check_right_hand_sides(self) -> None:
        """Refuse a stray word that would pass for a variable, such as the unit in `<= 10 kg`."""
        if strays := self._only_on_the_right.difference(*self._bound_lines.values()):
            name = list(self._draft.places)[min(strays)]
            cause = f"{quoted(name)} is only ever on a right-hand side: is it a variable?"
            raise InputError(cause, line=self._sums.lines[min(strays)])

    def _drop_unwritten_lower_bounds(self) -> None:
        """OR-Tools writes every lower bound, even 0, unless there is none."""
        draft, lower, upper = self._draft, self._bound_lines[">="], self._bound_lines["<="]
        names = [x for x, j in draft.places.items() if j in upper and j not in lower]
        columns = [draft.places[name] for name in names if name not in self._listed["Binary"]]
        for j in columns:
            draft.lower[j], lower[j] = -math.inf, upper[j]
        if columns:
            warning = "an upper bound alone means no lower bound, as OR-Tools has it; others keep 0"
            draft.warnings.append((warning, upper[columns[0]]))

    def _warnings(self) -> Iterator[tuple[str, int]]:
        """What the format reads in a way that may surprise, each with its line."""
        draft, lines = self._draft, self._sums.lines
        if sign := self._sums.strict_sign:
            yield f"{sign.text} means {sign.text}= in an LP file", sign.line
        if self._writer == "GLPK" and (note := _GLPK_CONSTANT.search(self._text.content)):
            warning = (
                f"GLPK put the objective's constant, {note[1]}, in a comment: it is not counted"
            )
            yield warning, self._text.line_at(note.start())
        yield from unused_warning(
            {x: lines[j] for x, j in draft.places.items() if j not in self._used}
        )
        folded = {name.casefold() for listed in self._listed.values() for name in listed}
        for name, j in draft.places.items():
            if draft.upper[j] < 0 and j not in self._bound_lines[">="]:
                warning = f"{quoted(name)} has a negative upper bound, and a lower bound of 0"
                yield warning, self._bound_lines["<="][j]
            if not draft.integer[j] and j in self._used and name.casefold() in folded:
                yield f"{quoted(name)} is continuous; an integer differs only in case", lines[j]


def _refuse_misspelt_heading(name: str, line: int) -> None:
    """Refuse a misspelt heading, after which every variable would be of the wrong kind."""
    if name.isalpha() and (meant := get_close_matches(name.lower(), _LIST_HEADINGS, 1, 0.85)):
        cause = f"{quoted(name)} is not a variable in use: is it the heading {meant[0].title()}?"
        raise InputError(cause, line=line)
