"""The networks that the studies run on."""

from collections.abc import Iterable, Mapping
from itertools import combinations, compress
from typing import Any, NamedTuple, TypeAlias

import networkx as nx

from mprlib import checks
from mprlib.checks import InputError
from mprlib.experiments.draws import randoms
from mprlib.networks.making import grid_network
from mprlib.rng import Rng

RANGES = (1, 2, 3, 4, 5, 6)
SIZES = (10, 12, 14, 16, 18, 20)


class Case(NamedTuple):
    """A network, the columns that name it in a table, and how many of its nodes act as base."""

    labels: Mapping[str, Any]
    graph: nx.Graph
    bases: int | None = None


Networks: TypeAlias = nx.Graph | Mapping[Any, nx.Graph] | Iterable[nx.Graph | Case]


def as_cases(given: Networks) -> list[Case]:
    """A case for each network. A bare graph is labelled ``network``: its name, or its place."""
    lone = isinstance(given, nx.Graph | Case | str) or not isinstance(given, Iterable)
    named: Any = (
        given.items() if isinstance(given, Mapping) else enumerate([given] if lone else given)
    )
    cases = [one if isinstance(one, Case) else Case({"network": name}, one) for name, one in named]
    for case in cases:
        if not isinstance(case.graph, nx.Graph):
            raise InputError(
                "expected a networkx graph, a list of graphs or a dict of named graphs, but found "
                f"{type(case.graph).__name__} in place of a graph"
            )
    return cases


def first_experiment(
    ranges: Iterable[float] = RANGES, size: int = 10, rule: str = "euclidean"
) -> list[Case]:
    """Section 4: a full grid at each radio range."""
    return [
        Case(_labels(size, size**2, r, 0), grid_network(size, size**2, r, rule=rule))
        for r in ranges
    ]


def second_experiment(
    sizes: Iterable[int] = SIZES,
    radio_range: float = 6,
    scenarios: int = 10,
    seed: int = 0,
    nodes: int = 100,
    rule: str = "euclidean",
) -> list[Case]:
    """Section 4: random placements on grids of growing size. A full grid has only one."""
    cases = []
    for size in sizes:
        placements = Rng(seed, stream=size)
        for scenario in range(1 if nodes == size**2 else checks.whole("scenarios", scenarios, 1)):
            graph = grid_network(size, nodes, radio_range, placements.below(2**63), rule)
            if nodes < size**2:
                graph.graph["random"] = True
            cases.append(Case(_labels(size, nodes, radio_range, scenario), graph))
    return cases


def _labels(size: int, nodes: int, radio_range: float, scenario: int) -> dict[str, float]:
    return {"grid": size, "nodes": nodes, "radio_range": radio_range, "scenario": scenario}


def coin_flip_cases(
    nodes: int, mean_degree: float, scenarios: int, bases: int | None = None, seed: int = 0
) -> list[Case]:
    """Networks with no geometry: each pair of nodes is linked by an independent coin flip."""
    checks.whole("nodes", nodes, 2, 2000)
    chance = checks.positive("mean_degree", mean_degree, nodes - 1) / (nodes - 1)
    pairs, cases = list(combinations(range(nodes), 2)), []
    for scenario in range(scenarios):
        flips = randoms(seed, nodes, scenario * len(pairs), len(pairs))
        graph = nx.empty_graph(nodes)
        graph.add_edges_from(compress(pairs, (flips < chance).tolist()))
        labels = {"nodes": nodes, "mean_degree": mean_degree, "scenario": scenario}
        cases.append(Case(labels, graph, bases))
    return cases
