"""Seeded problems: real searches, with small and awkward ones among them."""

from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random

from pyharness.model.numbers import Number
from pyharness.model.problem import Constraint, Problem, Variable
from pyharness.model.reduction import reduce_to_deck
from pyharness.model.run_record import PROGRAMS, TABLE_SIZE_1975, RunSettings
from pyharness.verify.crosscheck.decks import (
    close_deck,
    compaction_deck,
    deep_deck,
    edge_deck,
    fits_i3,
    long_deck,
    many_solutions_deck,
    search_deck,
)
from pyharness.verify.crosscheck.hard_binary import hard_binary_problem
from pyharness.verify.crosscheck.scales import Scale, Scales, random_scales

FAMILIES = ("all", "binary", "mixed")

_MARGINS: list[Number] = [0, Fraction(3, 2)]
_Bounds = list[tuple[Number | None, Number | None]]


@dataclass(frozen=True, slots=True)
class Case:
    """A problem, and the settings to try it with."""

    name: str
    problem: Problem
    table_size: int = TABLE_SIZE_1975
    within: Number | None = None
    """Ask for every solution within this margin of the optimum."""
    mixed: bool = False
    """For the mixed methods even if its variables happen to be 0-1."""
    hard: bool = False
    """For the Lagrangian search alone: the 1975 programs would never finish."""
    has_large_costs: bool = False
    """We chose them large, so a FORMAT that is too narrow for their sums is not a fault."""


def generated_case(family: str, seed: int, index: int) -> Case:
    """A problem for our own methods. It depends on the arguments alone, not on earlier ones.

    The index decides its kind, so that every seed has the same share of each.
    """
    random, name = Random(f"{seed}/{index}"), f"seed-{seed}-{index}"
    if family == "mixed" or (family == "all" and index % 10 == 9):
        if index % 100 == 99:
            return Case(name, loading_problem(random, random.randint(15, 18), 4), mixed=True)
        if index % 100 == 49:
            return Case(name, with_big_m(loading_problem(random, 8, 3)), mixed=True)
        return Case(name, mixed_problem(random), mixed=True)
    if index % 50 == 7:
        return Case(name, hard_binary_problem(random), hard=True)
    if index % 250 == 2:
        settings = RunSettings(PROGRAMS[index // 250 % 2], corrected=random.random() < 0.5)
        return Case(name, long_deck(random, settings).to_problem())
    scales = random_scales(random)
    if index % 100 == 6:
        return Case(name, deep_deck(random, scales).to_problem())
    if _is_edge_case(index):
        problem = edge_deck(random, scales, 10, exact_in_a_real=False).to_problem()
        table_size = random.choice([random.randint(2, 12), random.randint(8, 40), TABLE_SIZE_1975])
    else:
        # A few are not screened, or the screen could hide a fault that makes the Fortran run on.
        problem = search_deck(random, scales, screened=random.random() < 0.95).to_problem()
        table_size = random.choice([random.randint(8, 80), 5_000, *[TABLE_SIZE_1975] * 6])
    if random.random() < (0.4 if _is_edge_case(index) else 0.05):
        problem = _in_general_form(random, problem)
    wants_several = len(problem.variables) <= 10 and random.random() < 0.4
    return Case(name, problem, table_size, random.choice(_MARGINS) if wants_several else None)


def external_case(seed: int, index: int, settings: RunSettings | None) -> Case:
    """A deck within the 1975 arrays, for a user's implementation of the program in `settings`.

    Without `settings` it is for any solver. Every deck can be punched, and single precision adds
    it exactly, so that the arithmetic of a correct program does not matter.
    """
    random = Random(f"{seed}/{index}")
    while True:
        case = _drawn_case(random, f"seed-{seed}-{index}", index, settings)
        if settings is None or fits_i3(reduce_to_deck(case.problem).deck, settings):
            return case


def _drawn_case(random: Random, name: str, index: int, settings: RunSettings | None) -> Case:
    if settings is not None and index % 40 == 18:
        return Case(name, long_deck(random, settings).to_problem())
    if settings is not None and index % 40 == 38:
        # Balas stops at the first variable that is a solution alone, so it needs one more.
        needed = 1 + index // 40 % 2 + (settings.program == "balas")
        return Case(name, many_solutions_deck(random, needed).to_problem())
    if settings is not None and settings.program == "sep" and index % 40 == 2:
        size = 20 if index % 80 == 2 else random.randint(10, 19)
        return Case(name, compaction_deck(random, size).to_problem())
    scales = random_scales(random, near_ties=settings is not None)
    if _is_edge_case(index):
        deck = edge_deck(random, scales, 8, exact_in_a_real=True)
    elif index % 20 == 6:
        deck = deep_deck(random, scales)
    elif index % 8 == 3:
        scale = Scale.FIVE_DIGITS if index % 16 == 11 and settings is not None else Scale.FRACTIONS
        scales = Scales(scale, scale)
        deck = close_deck(random, scales)
    else:
        deck = search_deck(random, scales)
    has_large_costs = scales.costs in (Scale.FIVE_DIGITS, Scale.ROUND)
    return Case(name, deck.to_problem(), has_large_costs=has_large_costs)


def _is_edge_case(index: int) -> bool:
    return index % 4 == 0


def _in_general_form(random: Random, problem: Problem) -> Problem:
    """With a sense, a constant, equalities, ranges and now and then a fixed variable."""

    def two_sided(row: Constraint) -> Constraint:
        width = random.choice([None, 0, 3])
        return row if width is None or row.lower is None else replace(row, upper=row.lower + width)

    def perhaps_fixed(variable: Variable) -> Variable:
        value = random.randint(0, 1)
        return replace(variable, lower=value, upper=value) if random.random() < 0.1 else variable

    first, *others = problem.variables
    variables = (first, *map(perhaps_fixed, others))
    constraints = tuple(map(two_sided, problem.constraints))
    return Problem(variables, constraints, random.random() < 0.5, random.randint(-5, 5))


def mixed_problem(random: Random) -> Problem:
    """Free, negative and unbounded variables, fractional bounds, equalities, ranges, big-M rows."""
    variables = [_mixed_variable(random, f"x{j + 1}") for j in range(random.randint(1, 8))]
    point = [_value_within_bounds(random, variable) for variable in variables]
    rows = [_mixed_row(random, f"r{i + 1}", point) for i in range(random.randint(0, 6))]
    binaries = [j for j, v in enumerate(variables) if v.integer and (v.lower, v.upper) == (0, 1)]
    for j, variable in enumerate(variables):
        if not variable.integer and binaries and random.random() < 0.3:
            big_m, switch = random.choice([20, 1000, 10**6]), random.choice(binaries)
            rows.append(Constraint(f"m{j + 1}", (j, switch), (1, -big_m), upper=0))
    return Problem(tuple(variables), tuple(rows), random.random() < 0.5, random.randint(-5, 5))


def loading_problem(random: Random, items: int, rows: int) -> Problem:
    """Knapsacks whose capacity can be raised at a price. From about 15 items, `auto` uses HiGHS."""
    weights = [[random.randint(20, 99) for _ in range(items)] for _ in range(rows)]
    worth = [sum(w[j] for w in weights) + random.randint(0, 40) for j in range(items)]
    variables = [Variable(f"x{j + 1}", value) for j, value in enumerate(worth)]
    variables.append(Variable("hire", Fraction(1, 2) - 2 * rows, 0, None, integer=False))
    constraints = (
        Constraint(f"r{i}", tuple(range(items + 1)), (*w, -1), upper=sum(w) // 2)
        for i, w in enumerate(weights, start=1)
    )
    return Problem(tuple(variables), tuple(constraints), maximise=True, constant=11)


def with_big_m(problem: Problem) -> Problem:
    """The same optimum, with a big-M row so badly scaled that `solve` does not trust HiGHS."""
    size = len(problem.variables)
    added = (Variable("flow", 0, 0, None, integer=False), Variable("on"))
    switch = Constraint("switch", (size, size + 1), (1, -(10**10)), upper=0)
    constraints = (*problem.constraints, switch)
    return replace(problem, variables=(*problem.variables, *added), constraints=constraints)


def _mixed_variable(random: Random, name: str) -> Variable:
    integer = random.random() < 0.65
    halves = (Fraction(-3, 2), Fraction(5, 2))
    choices: _Bounds = [(0, 4), (-3, 3), (0, 10), halves] * 2
    choices += [(0, None), (None, 2), (None, None), *[(0, 1)] * (10 if integer else 1)]
    lower, upper = random.choice(choices)
    cost = Fraction(random.randint(-9, 9), random.choice([1, 1, 4]))
    return Variable(name, cost, lower, upper, integer)


def _value_within_bounds(random: Random, variable: Variable) -> int:
    lower = -2 if variable.lower is None else int(variable.lower)
    return random.randint(lower, 4 if variable.upper is None else int(variable.upper))


def _mixed_row(random: Random, name: str, point: list[int]) -> Constraint:
    columns = sorted(random.sample(range(len(point)), random.randint(1, len(point))))
    coefficients = [random.choice([-1, 1, 1]) * random.randint(1, 9) for _ in columns]
    level = sum(a * point[j] for j, a in zip(columns, coefficients, strict=True))
    middle = level + Fraction(random.choice([0] * 8 + [1, 6]), 2)
    below, above = (Fraction(random.randint(0, 9), 2) for _ in range(2))
    sides = [(middle - below, None), (None, middle + above)] * 2
    lower, upper = random.choice([*sides, (middle, middle), (middle - below, middle + above)])
    return Constraint(name, tuple(columns), tuple(coefficients), lower, upper)
