"""The simple example of Balas's algorithm (Bezaut 1975, III.D)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from pyharness.formats.problems import read_deck
from pyharness.model.deck import Deck
from pyharness.model.listing import Line, Listing
from pyharness.model.numbers import decimal_text
from pyharness.model.run_record import Row
from pyharness.reference.bezaut.balas import Balas, CandidateSets, PartialSolution
from pyharness.reference.bezaut.listing_rows import balas_rows
from pyharness.reference.procedure.engine import Search
from pyharness.reference.procedure.rules import LIFO
from pyharness.thesis.closing import with_balas_rules
from pyharness.verify.golden.regenerated import Regenerated, Values
from pyharness.verify.golden.worked.notation import (
    heading,
    indices,
    statement,
    total,
    vector,
)


def regenerate(path: Path) -> Regenerated:
    """A solution that the search returns to gets a prime: S1'. No cost is negative."""
    deck = read_deck(path)
    events: list[PartialSolution | CandidateSets] = []
    problem = Balas(deck, examined=events.append, built=events.append)
    result = Search(
        problem,
        select=LIFO,
        one_at_a_time=True,
        record=True,
        describe=lambda node: f"x{node.ones[-1] + 1} = 1",
    ).run()
    assert result.trace is not None
    lines = [Line(("ALGORITHME DE BALAS: ETUDE D'UN EXEMPLE SIMPLE",))]
    numbers: dict[tuple[int, ...], int] = {}
    visits: Counter[int] = Counter()
    for event in events:
        if isinstance(event, PartialSolution):
            numbers[event.ones] = len(numbers)
            lines += _solution(len(numbers) - 1, problem, event)
        else:
            number = numbers[event.node.ones]
            lines += _sets_lines(number, visits[number], deck, event)
            visits[number] += 1
    for value, point in result.solutions:
        lines += heading("PROGRAMME OPTIMAL")
        lines.append(statement("optimum", "", {"x": vector(point), "z": decimal_text(value)}))
    summary = f"{len(numbers)} solutions, z = {result.objective}"
    rows = tuple(balas_rows(deck, corrected=True))
    trace = with_balas_rules(result.trace, deck, rows, finished=True)
    return Regenerated(summary, Listing(tuple(lines)), trace, _best_values(rows))


def _best_values(rows: Sequence[Row]) -> Values:
    """The best value at each solution, where the listing shows it only when it changes."""
    best, values = "+infini", {}
    for number, row in enumerate(rows):
        if row.solution:
            best = decimal_text(row.value)
        else:
            values[f"S{number}", "z barre"] = best
    return values


def _solution(number: int, problem: Balas, node: PartialSolution) -> Iterator[Line]:
    name = f"S{number}"
    yield from heading(f"ETAPE {number + 1}")
    values = {"x": vector(problem.point(node)), "z": decimal_text(node.value)}
    values["realisable"] = "oui" if node.feasible else "non"
    if node.feasible:
        # The set D lets through only solutions that beat the best one.
        values["z barre"] = values["z"]
    yield statement(name, f"{name}:", values, number)
    differences = {f"dif{i}": decimal_text(d) for i, d in enumerate(node.differences, start=1)}
    yield statement(name, "", differences, number)


def _sets_lines(number: int, visits: int, deck: Deck, step: CandidateSets) -> Iterator[Line]:
    name = f"S{number}" + "'" * visits
    if visits:
        yield from heading(f"RETOUR-ARRIERE A S{number}")
    sets = (step.node.ones, step.too_dear, step.tried, step.useless, step.candidates)
    named = dict(zip("JDKEN", map(indices, sets), strict=True))
    yield statement(name, f"{name}:" if visits else "", named, number)
    for i, excess in step.out_of_reach.items():
        reach = total(max(0, deck.rows[i][j]) for j in step.candidates)
        values = {f"dif{i + 1}": decimal_text(step.node.differences[i])} if visits else {}
        values |= {f"apport {i + 1}": reach, f"dif{i + 1} - apport": decimal_text(excess)}
        yield statement(name, "", values, number)
    for j, score in step.scores.items():
        pairs = zip(step.node.differences, deck.rows, strict=True)
        terms = total(max(0, difference - row[j]) for difference, row in pairs)
        values = {f"termes j={j + 1}": terms, f"somme j={j + 1}": decimal_text(score)}
        yield statement(name, "", values, number)
    choice = "arret" if step.choice is None else str(step.choice + 1)
    yield statement(name, "", {"choix": choice}, number)
