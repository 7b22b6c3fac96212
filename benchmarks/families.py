"""Seeded 0-1 problems: those in `TUNED` have the shapes of the public libraries, and served to
tune the search. Those in `NOT_TUNED` must stay out of any tuning.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations, permutations, product
from random import Random
from typing import TypeAlias

from pyharness import Constraint, Problem, Variable

Family: TypeAlias = Callable[[Random], Problem]


def problem_of(costs: Iterable[int], rows: Iterable[Constraint]) -> Problem:
    """Minimise the costs."""
    return Problem(tuple(Variable(f"x{j}", cost) for j, cost in enumerate(costs)), tuple(rows))


def row(terms: Mapping[int, int], lower: int | None, upper: int | None) -> Constraint:
    """A coefficient for each column."""
    return Constraint("", tuple(terms), tuple(terms.values()), lower, upper)


def count(columns: Iterable[int], lower: int | None, upper: int | None) -> Constraint:
    """Bounds on how many of the columns are taken."""
    return row(dict.fromkeys(columns, 1), lower, upper)


def decision(problem: Problem, limit: int) -> Problem:
    """Ask whether a problem of these families has a solution that costs at most the limit."""
    cost = row({j: int(v.cost) for j, v in enumerate(problem.variables)}, None, limit)
    variables = tuple(replace(v, cost=0) for v in problem.variables)
    return Problem(variables, (cost, *problem.constraints))


def each_element(
    sets: Sequence[Iterable[int]], lower: int | None, upper: int | None
) -> list[Constraint]:
    """Bounds on how many of the sets taken hold an element, for each element."""
    holders: dict[int, list[int]] = {}
    for j, elements in enumerate(sets):
        for element in elements:
            holders.setdefault(element, []).append(j)
    return [count(columns, lower, upper) for _, columns in sorted(holders.items())]


def crews(flights: int, pairings: int, legs: int, rng: Random) -> Problem:
    """Partition flights into chains of connecting ones, which are paid by their waits."""
    reach = max(8, 2 * flights // legs)
    onward = [
        {i + rng.randint(1, reach): rng.randint(0, 500) for _ in range(legs)}
        for i in range(flights)
    ]
    chains, costs = [[i] for i in range(flights)], [2000] * flights
    while len(chains) < pairings:
        chain, cost = [rng.randrange(flights // 2)], 600 + rng.randint(0, 150)
        while rng.random() < 0.93:
            flight, wait = rng.choice(list(onward[chain[-1]].items()))
            if flight >= flights:
                break
            chain, cost = [*chain, flight], cost + wait
        chains.append(chain)
        costs.append(cost)
    return problem_of(costs, each_element(chains, 1, 1))


def projects(sites: int, rng: Random) -> Problem:
    """Sparse knapsacks that a large coefficient switches off, with exclusions and precedences."""
    size, rows = 12 * sites, []
    for first in range(0, size, 12):
        own, switches = range(first, first + 9), range(first + 9, first + 12)
        rows += [count(own[k : k + 3], None, 1) for k in (0, 3)]
        rows.append(count(switches, None, 2))
        for switch in switches:
            columns = [*rng.sample(own, 6), rng.randrange(sites) * 12 + rng.randrange(9)]
            terms = {j: rng.randint(5, 200) for j in columns}
            rows.append(row({**terms, switch: 9999}, sum(terms.values()) * 2 // 5, None))
        rows.append(row({first + 6: 1, rng.randrange(sites) * 12 + 7: -1}, None, 0))
    for _ in range(4):
        terms = {j: rng.randint(10, 300) for j in rng.sample(range(size), size // 4)}
        rows.append(row(terms, None, sum(terms.values()) * 2 // 5))
    return problem_of((rng.randint(5, 900 if j % 12 > 8 else 300) for j in range(size)), rows)


def departments(number: int, rng: Random) -> Problem:
    """Each chooses among 20 projects of its own, within its own budget."""
    costs, rows = [], []
    for first in range(0, 20 * number, 20):
        prices = {j: rng.randint(100, 1000) for j in range(first, first + 20)}
        costs += [-price - rng.randint(0, 100) for price in prices.values()]
        rows.append(row(prices, None, sum(prices.values()) // 2))
    return problem_of(costs, rows)


def demands(size: int, rng: Random) -> Problem:
    """A few dense rows, each of which a handful of columns meet."""
    table = [[rng.randint(20, 400) * (rng.random() < 0.65) for _ in range(size)] for _ in range(6)]
    costs = [sum(column) // 25 + rng.randint(5, 20) for column in zip(*table, strict=True)]
    terms = [{j: a for j, a in enumerate(line) if a} for line in table]
    return problem_of(costs, (row(each, rng.randint(900, 1500), None) for each in terms))


def choices(groups: int, rng: Random) -> Problem:
    """One of three options in each group, under two long budgets."""
    weights = [[rng.randint(1, 9000) for _ in range(3 * groups)] for _ in range(2)]
    costs = [-(a + b) // 3 - rng.randint(0, 3000) for a, b in zip(*weights, strict=True)]
    rows = [count(range(3 * g, 3 * g + 3), 1, 1) for g in range(groups)]
    rows += [row(dict(enumerate(line)), None, sum(line) // 4) for line in weights]
    return problem_of(costs, rows)


def covers(elements: int, size: int, most: int, rng: Random) -> Problem:
    """Cover elements by random sets."""
    sets = [rng.sample(range(elements), rng.randint(most // 3, most)) for _ in range(size)]
    return problem_of((rng.randint(1, 100) for _ in sets), each_element(sets, 1, None))


def jobs(agents: int, size: int, rng: Random) -> Problem:
    """Give each job to an agent, within the agents' capacities."""
    rows = [count(range(j, agents * size, size), 1, 1) for j in range(size)]
    for agent in range(agents):
        terms = {agent * size + j: rng.randint(5, 25) for j in range(size)}
        rows.append(row(terms, None, sum(terms.values()) * 4 // (5 * agents)))
    return problem_of((rng.randint(10, 50) for _ in range(agents * size)), rows)


def tournament(teams: int, rng: Random) -> Problem:
    """Each pair meets once, and each team plays once a round."""
    games = list(product(combinations(range(teams), 2), range(teams - 1)))
    sets = [(-1 - a * teams - b, r * teams + a, r * teams + b) for (a, b), r in games]
    return problem_of((rng.randint(1, 20) for _ in games), each_element(sets, 1, 1))


def triples(rng: Random) -> Problem:
    """Meet every triple of a Steiner system on 45 points, three copies of one on 15."""
    small = [(a - 1, b - 1, (a ^ b) - 1) for a, b in combinations(range(1, 16), 2) if a ^ b > b]
    lines = [[15 * k + i for k in range(3)] for i in range(15)]
    for line in small:
        lines += [[15 * k + i for i in line] for k in range(3)]
        lines += [[15 * k + i for k, i in enumerate(order)] for order in permutations(line)]
    rng.shuffle(lines)
    return problem_of([1] * 45, (count(line, 1, None) for line in lines))


def knapsacks(size: int, rows: int, rng: Random) -> Problem:
    """By the rule of Chu and Beasley: profits follow the weights."""
    table = [[rng.randint(1, 1000) for _ in range(size)] for _ in range(rows)]
    costs = [-sum(column) // rows - rng.randint(0, 500) for column in zip(*table, strict=True)]
    return problem_of(costs, (row(dict(enumerate(a)), None, sum(a) // 2) for a in table))


def routes(customers: int, size: int, rng: Random) -> Problem:
    """Partition points of the plane into a given number of tours from the centre."""
    places = [(rng.uniform(-500, 500), rng.uniform(-500, 500)) for _ in range(customers)]
    tours = [list(range(first, first + 5)) for first in range(0, customers, 5)]
    rows = [count(range(size), len(tours), len(tours))]
    while len(tours) < size:
        centre = rng.choice(places)
        near = sorted(range(customers), key=lambda i: math.dist(places[i], centre))
        tours.append(rng.sample(near[:14], rng.randint(2, 8)))
    stops = (sorted((places[i] for i in tour), key=lambda p: math.atan2(*p)) for tour in tours)
    costs = (round(sum(map(math.dist, [(0, 0), *each], [*each, (0, 0)]))) for each in stops)
    return problem_of(costs, rows + each_element(tours, 1, 1))


def districts(side: int, size: int, rng: Random) -> Problem:
    """Partition a grid of towns into connected districts, as near to one population as can be."""
    people = {town: rng.randint(50, 150) for town in product(range(side), repeat=2)}
    regions = [[town] for town in people]
    while len(regions) < size:
        region = [rng.choice(list(people))]
        while sum(people[town] for town in region) < 420:
            (x, y), (dx, dy) = rng.choice(region), rng.choice([(0, 1), (1, 0), (0, -1), (-1, 0)])
            region += {(x + dx, y + dy)} & people.keys() - set(region)
        regions.append(region)
    costs = (100 + abs(500 - sum(people[town] for town in region)) for region in regions)
    return problem_of(costs, each_element([[side * x + y for x, y in r] for r in regions], 1, 1))


def masts(points: int, size: int, rng: Random) -> Problem:
    """Cover points of the plane by discs, whose cost grows with their area."""
    places = [(rng.random(), rng.random()) for _ in range(points)]
    discs = [((rng.random(), rng.random()), rng.uniform(0.05, 0.13)) for _ in range(size)]
    sets = [[i for i, p in enumerate(places) if math.dist(p, c) <= r] for c, r in discs]
    costs = (round(20 + 4000 * radius**2 + rng.randint(0, 10)) for _, radius in discs)
    return problem_of(costs, each_element(sets, 1, None))


def matchings(size: int, resources: int, rng: Random) -> Problem:
    """An assignment that may use two thirds of the usual amount of each resource."""
    pairs = list(product(range(size), range(size, 2 * size)))
    rows = each_element(pairs, 1, 1)
    for _ in range(resources):
        rows.append(row({j: rng.randint(1, 60) for j in range(len(pairs))}, None, 20 * size))
    return problem_of((rng.randint(1, 100) for _ in pairs), rows)


TUNED: dict[str, Family] = {
    "crews": partial(crews, 50, 1200, 5),
    "wide crews": partial(crews, 22, 15000, 10),
    "routes": partial(routes, 45, 1200),
    "projects": partial(projects, 30),
    "demands": partial(demands, 90),
    "choices": partial(choices, 200),
    "covers": partial(covers, 200, 2000, 12),
    "jobs": partial(jobs, 10, 100),
    "tournament": partial(tournament, 10),
    "triples": triples,
    "knapsacks": partial(knapsacks, 100, 5),
}
NOT_TUNED: dict[str, Family] = {
    "partitioning": partial(districts, 7, 900),
    "covering": partial(masts, 240, 700),
    "assignment with side rows": partial(matchings, 30, 3),
}
