import pytest

import pyharness
from pyharness.formats.saving import packaged_golden
from pyharness.model.trace import Fate, Trace, TraceNode


@pytest.fixture(scope="session")
def decks():
    return packaged_golden() / "decks"


@pytest.fixture(scope="session")
def reproduction():
    return pyharness.reproduce()


@pytest.fixture(scope="session")
def awkward_names():
    return [
        "</script><b id=x>",
        '"] -> n0 [label="',
        "a&amp;b<!--]]>",
        "C:\\new\\N\\",
        "{{ 7*7 }}",
        "Orléans 東京",
    ]


@pytest.fixture(scope="session")
def grow():
    """A trace from the parent of each node, with a node's number as its bound."""

    def trace(parents, optimum=None, decisions=None, **options):
        last_child = {parent: number for number, parent in enumerate(parents)}
        nodes = []
        for k, parent in enumerate(parents):
            fate = Fate.SEPARATED if k in last_child else Fate.PRUNED
            fate, value = (Fate.OPTIMUM, k) if k == optimum else (fate, None)
            decision = decisions[k] if decisions else f"x{k} = 1"
            nodes.append(TraceNode(k, parent, decision, k, fate, value, last_child.get(k, k)))
        return Trace(tuple(nodes), **options)

    return trace
