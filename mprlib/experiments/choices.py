"""Whether networks leave a solver anything to choose. Where they do not, a run is no evidence."""

from collections.abc import Iterable
from zlib import crc32

import networkx as nx
import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist

from mprlib.experiments.cases import Case
from mprlib.networks.making import LINK_RULES, link_positions
from mprlib.problem import Problem
from mprlib.solvers.compiled.neighbourhoods import adjacency

# The ranges that we suggest aim at these mean degrees or, among few nodes, these shares of all.
AIMS = {6: 0.2, 12: 0.35, 24: 0.5}


def has_choice(graph: nx.Graph) -> bool:
    """Whether some node has a target left once it has taken its sole neighbours."""
    bases = (x for x, degree in graph.degree if degree > 1 and len({x, *graph[x]}) < len(graph))
    problems = (Problem.from_graph(graph, x) for x in bases)
    return any(problem.uncovered(problem.sole_neighbours) for problem in problems)


def describe(cases: Iterable[Case]) -> pd.DataFrame:
    """A row per case: its labels and links, whether it is ``random``, and if it has a ``choice``.

    Two cases have the same ``fingerprint`` if they have the same links, in the same order of nodes.
    """
    rows = []
    for labels, graph, _ in cases:
        network = adjacency(graph)
        facts = {"links": len(network.neighbours) // 2, "random": graph.graph.get("random", False)}
        fingerprint = crc32(network.first.tobytes() + network.neighbours.tobytes())
        rows.append({**labels, **facts, "choice": has_choice(graph), "fingerprint": fingerprint})
    return pd.DataFrame(rows)


def idle(described: pd.DataFrame, by: str) -> list[float]:
    """The values of ``by`` at which no node of any network has a choice of relays."""
    rows = described.groupby(by)["choice"].any()
    return rows.index[~rows].tolist()


def serving_ranges(graph: nx.Graph, rule: str = "euclidean") -> list[float]:
    """Up to three round ranges at which these nodes, where they stand, do have a choice."""
    places = nx.get_node_attributes(graph, "pos")
    if len(places) < max(4, len(graph)):  # two ways to one target take four nodes
        return []
    distances = pdist([*places.values()], "minkowski", p=LINK_RULES[rule])
    shares = [min(degree / (len(graph) - 1), share) for degree, share in AIMS.items()]
    # A little more, so that rounding loses no link that is just as long.
    ranges = {float(f"{1.05 * r:.2g}") for r in np.quantile(distances, shares, method="lower")}
    return [r for r in sorted(ranges) if r and has_choice(link_positions(places, r, rule))]
