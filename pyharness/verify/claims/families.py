"""The seeded families on which the claims are tested."""

from itertools import combinations
from random import Random

from pyharness.model.deck import Deck
from pyharness.model.graph import Edge, Graph
from pyharness.model.problem import Constraint, Problem, Variable


def thesis_like(random: Random, variables: int) -> Deck:
    """Three to five constraints, with numbers in the ranges of the thesis problem.

    Each right-hand side is about half of the greatest value that its left-hand side can take.
    """
    costs = [random.choice([-4, -3, -2, 2, 3, 4, 5, 6, 7, 8, 9]) for _ in range(variables)]
    rows = [[random.randint(-6, 9) for _ in costs] for _ in range(random.randint(3, 5))]
    greatest = [sum(a for a in row if a > 0) for row in rows]
    return Deck(costs, rows, [int(value * random.uniform(0.35, 0.6)) for value in greatest])


def complete_graph(random: Random, vertices: int) -> Graph:
    """Like Roy's example, with lengths from 5 to 50."""
    edges = (Edge(ends, random.randint(5, 50)) for ends in combinations(range(vertices), 2))
    return Graph(tuple(map(str, range(1, vertices + 1))), tuple(edges))


def projects(random: Random, rows: int, binaries: int) -> Problem:
    """A multidimensional knapsack of 0-1 projects, with a continuous activity per two rows."""
    activities = max(2, rows // 2)
    variables = [Variable(f"project{j}", random.randint(20, 60)) for j in range(binaries)]
    variables += [
        Variable(f"activity{j}", random.randint(1, 6), integer=False) for j in range(activities)
    ]
    constraints = []
    for i in range(rows):
        chosen = random.sample(range(binaries), 2 * binaries // 3)
        uses = {j: random.randint(5, 30) for j in chosen}
        uses |= {binaries + j: random.randint(1, 6) for j in random.sample(range(activities), 2)}
        capacity = int(sum(uses.values()) * random.uniform(0.45, 0.65))
        constraints.append(Constraint(f"r{i}", tuple(uses), tuple(uses.values()), upper=capacity))
    return Problem(tuple(variables), tuple(constraints), maximise=True)


def depots(random: Random, sites: int, customers: int) -> Problem:
    """Which depots to open, and what share of each customer to serve from each.

    One constraint for each route makes the relaxations large, but only the sites are binary.
    """
    places = [complex(random.random(), random.random()) for _ in range(sites + customers)]
    demands = [random.randint(5, 35) for _ in range(customers)]
    capacities = [int(sum(demands) / sites * random.uniform(1.5, 3.5)) for _ in range(sites)]
    variables = [
        Variable(f"open{j}", int(random.uniform(90, 110) * capacity**0.5))
        for j, capacity in enumerate(capacities)
    ]
    rows = []
    for j, capacity in enumerate(capacities):
        routes = range(len(variables), len(variables) + customers)
        for i, demand in enumerate(demands):
            cost = round(10 * demand * abs(places[j] - places[sites + i]))
            variables.append(Variable(f"share{j}_{i}", cost, integer=False))
        rows.append(Constraint(f"capacity{j}", (j, *routes), (-capacity, *demands), upper=0))
        rows += [Constraint(f"route{k}", (j, k), (-1, 1), upper=0) for k in routes]
    for i in range(customers):
        shares = tuple(range(sites + i, len(variables), customers))
        rows.append(Constraint(f"customer{i}", shares, (1,) * sites, 1, 1))
    return Problem(tuple(variables), tuple(rows))
