"""The rule on a node is the one that the reference procedure applied."""

from random import Random

import pytest

from pyharness import Deck, run
from pyharness.reference.bezaut.balas import Balas
from pyharness.reference.bezaut.complement import complement
from pyharness.search import LIFO, Search
from pyharness.thesis.closing import explained_trace


def problems():
    for random in map(Random, range(150)):
        n, m = random.randint(2, 8), random.randint(1, 3)
        rows = [[random.randint(-3, 6) for _ in range(n)] for _ in range(m)]
        costs = [random.randint(-2, 5) for _ in range(n)]
        yield Deck(costs, rows, [random.randint(0, n + 2) for _ in range(m)])


def tag_by_the_sets(deck, node, sets):
    """From the last time that N was built at this node."""
    if node.feasible:
        return "R1"
    if sets.choice is not None and len(sets.candidates) == 1:
        return "N1"
    tried = sets.tried if sets.choice is None else sets.tried | {sets.choice}
    without_d = set(range(len(deck.costs))) - {*node.ones, *tried, *sets.useless}
    pairs = zip(complement(deck)[0].rows, node.differences, strict=True)
    goes_on = all(sum(max(0, a[j]) for j in without_d) >= lack for a, lack in pairs)
    # With a choice still open, the procedure left it since the best value had come down to its own.
    return ("R3" if sets.candidates and sets.choice is None else "R2") + "D" * goes_on


@pytest.mark.parametrize("corrected", [False, True])
def test_balas(corrected):
    seen = set()
    for deck in problems():
        nodes, built = [], []
        problem = Balas(deck, corrected, examined=nodes.append, built=built.append)
        Search(problem, select=LIFO, one_at_a_time=True).run()
        last = {sets.node.ones: sets for sets in built}
        traced = explained_trace(run("balas", deck, corrected=corrected)).nodes
        tags = [one.rule.tag for one in traced]
        assert tags == [tag_by_the_sets(deck, node, last.get(node.ones)) for node in nodes]
        leaves = [one for one in traced if one.fate in ("empty", "pruned")]
        assert all((one.fate == "pruned") == one.rule.tag.endswith("D") for one in leaves)
        seen.update(tags)
    assert seen == {"R1", "R2", "R2D", "R3", "R3D", "N1"}


def test_sep():
    seen = set()
    for deck in problems():
        result = run("sep", deck)
        parents = {row.parent for row in result.rows}
        for row, node in zip(result.rows, explained_trace(result).nodes[1:], strict=True):
            tag = "R1" if not row.viable else "R2" if row.solution else "R3"
            assert (node.rule and node.rule.tag) == (None if row.iteration in parents else tag)
            assert node.rule is None or tag != "R3" or row.value >= result.objective
            seen.add(node.rule and tag)
    assert seen == {None, "R1", "R2", "R3"}


def test_a_run_that_is_cut_short_names_only_the_rules_that_it_applied():
    deck = Deck([1] * 5, [[2] * 5, [-2] * 5], [5, -5])
    whole, cut = (explained_trace(run("balas", deck, row_limit=n)).nodes for n in (1000, 6))
    assert (cut[0].rule, cut[-1].rule, cut[-1].fate) == (None, None, "open")
    closed = [node for node in cut if node.rule]
    assert closed
    assert all(node.rule == whole[node.number - 1].rule for node in closed)
