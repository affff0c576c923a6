"""Random problems and networks for property tests."""

import os
import random
import sys

import networkx as nx
import pytest
from hypothesis import settings
from hypothesis import strategies as st

from mprlib import Problem

IN_FULL = "--book" in sys.argv or bool(os.environ.get("CI"))
quick = settings(max_examples=60 if IN_FULL else 20, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 2**63 - 1)
COSTS = {
    "unit": lambda rng, members: 1,
    "entries": lambda rng, members: len(members),
    "whole": lambda rng, members: rng.randint(0, 9),
    "real": lambda rng, members: rng.uniform(0.01, 3),
}


def exhaustive(*values):
    """A case of a parametrised test that runs only with --book."""
    return pytest.param(*values, marks=pytest.mark.exhaustive)


def set_cover(seed, candidates, targets, density, costs):
    rng = random.Random(seed)
    sets = {y: {z for z in range(targets) if rng.random() < density} for y in range(candidates)}
    return Problem.from_sets(sets, {y: COSTS[costs](rng, sets[y]) for y in sets})


def problems(candidates=None, targets=None):
    return st.builds(
        set_cover,
        st.integers(0, 10**6),
        st.integers(0, 10) if candidates is None else candidates,
        st.integers(0, 14) if targets is None else targets,
        st.sampled_from([0.15, 0.3, 0.5]),
        st.sampled_from(list(COSTS)),
    )


@st.composite
def graphs(draw):
    """Labels of mixed types, with nodes and links inserted in unrelated orders."""
    rng = random.Random(draw(st.integers(0, 10**6)))
    labels = [rng.choice([v, f"n{v}", (v, "a"), v + 0.5]) for v in range(draw(st.integers(1, 24)))]
    rng.shuffle(labels)
    graph = nx.Graph()
    graph.add_nodes_from(labels)
    for _ in range(draw(st.integers(0, 3)) * len(labels)):
        u, v = rng.choice(labels), rng.choice(labels)
        if u != v:
            graph.add_edge(u, v)
    return graph


def is_minimal_cover(problem, relays):
    def covers(chosen):
        return set().union(*(problem.covers[y] for y in chosen)) == set(problem.targets)

    return covers(relays) and not any(covers(set(relays) - {y}) for y in relays)
