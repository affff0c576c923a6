"""The first experiment's networks: the paper's grid, a random field, or positions from a file."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from scipy.spatial.distance import pdist
from scipy.special import ndtri

from mprlib import checks, example
from mprlib.checks import InputError
from mprlib.experiments.cases import Case, Networks, as_cases
from mprlib.networks import fields
from mprlib.networks.making import LINK_RULES, link_positions
from mprlib.networks.readers.network import read_network
from mprlib.rng import Rng

FIELDS = ("grid", *fields.FIELDS)
MOST_NODES = 2500  # as on the largest grid that the chapter takes
PAPERS_SIDE = 10


def networks(
    ranges: Iterable[float],
    size: int = 10,
    rule: str = "euclidean",
    field: str = "grid",
    shadowing: float = 0,
    seed: int = 0,
    file: Path | None = None,
    scenarios: int = 1,
) -> list[nx.Graph]:
    """Each scenario's nodes, linked at each range. A field has the grid's area and its nodes.

    A scenario is one draw of the field and the shadowing. Without either, there is only one.
    """
    if checks.one_of("field", field, FIELDS) != "grid" and file:
        raise InputError("give either field or network_file, as each says where the nodes stand")
    random = bool(checks.number("shadowing", shadowing, 0, 1)) or field != "grid"
    ranges, graphs = list(ranges), []
    for scenario in range(checks.whole("scenarios", scenarios, 1) if random else 1):
        graphs += _scenario(ranges, size, rule, field, shadowing, Rng(seed, scenario), file)
    for graph in graphs if random else ():
        graph.graph["random"] = True
    return graphs


def _scenario(
    ranges: list[float],
    size: int,
    rule: str,
    field: str,
    shadowing: float,
    rng: Rng,
    file: Path | None,
) -> list[nx.Graph]:
    if file:
        graphs = [_read(file, radio_range, rule) for radio_range in ranges]
    else:
        places = example.grid_places(size, size**2, 0)
        if field != "grid":
            points = (fields.point(field, rng) for _ in places)
            places = {node: (size * x, size * y) for node, (x, y) in enumerate(points)}
        graphs = [link_positions(places, radio_range, rule) for radio_range in ranges]
    if shadowing:
        _add_shadowing(graphs, shadowing, rule, rng)
    return graphs


def _read(file: Path, radio_range: float, rule: str) -> nx.Graph:
    try:
        graph = read_network(file, radio_range)
    except InputError as error:
        raise InputError(
            f"{error}. This chapter has no options for reading, but a table with the header "
            "id,x,y or id,lat,lon needs none."
        ) from None
    places = nx.get_node_attributes(graph, "pos")
    if len(places) < len(graph) or "radio_range" not in graph.graph:
        raise InputError(
            f"{file.name} lists links, but network_file must give positions alone, to be linked "
            "at each range; the chapter your-network takes a file of links"
        )
    checks.whole(f"the number of nodes in {file.name}", len(graph), 1, MOST_NODES)
    degrees = nx.get_node_attributes(graph, "lat")
    if rule != "euclidean":
        graph = link_positions(places, radio_range, rule)
    graph.graph["unit"] = "metres" if degrees else "the unit of the file's coordinates"
    return graph


def _add_shadowing(graphs: Sequence[nx.Graph], shadowing: float, rule: str, rng: Rng) -> None:
    """Stretch each distance once for all ranges, so that a longer range never loses a link."""
    nodes, points = zip(*graphs[0].nodes(data="pos"), strict=True)
    distances = pdist(points, "minkowski", p=LINK_RULES[rule])
    distances *= np.exp(shadowing * ndtri([rng.random() for _ in distances]))
    pairs = np.column_stack(np.triu_indices(len(nodes), 1))
    for graph in graphs:
        graph.clear_edges()
        linked = pairs[distances <= graph.graph["radio_range"]]
        graph.add_edges_from((nodes[u], nodes[v]) for u, v in linked)


def by_range(given: Networks) -> list[Case]:
    """Any networks, labelled as the chapter's tables need. ``grid`` is 0 unless all are one."""
    cases, ranges, seen = as_cases(given), [], Counter[float]()
    for case in cases:
        ranges.append(case.labels.get("radio_range", case.graph.graph.get("radio_range")))
        if ranges[-1] is None:
            raise InputError(
                "this experiment has a row for each range, but a network does not say its own; "
                'set graph.graph["radio_range"]'
            )
    sides = {_grid_side(case.graph, r) for case, r in zip(cases, ranges, strict=True)}
    side = sides.pop() if len(sides) == 1 else 0
    for place, (case, r) in enumerate(zip(cases, ranges, strict=True)):
        labels = {"grid": side, "nodes": len(case.graph), "radio_range": r, "scenario": seen[r]}
        cases[place] = case._replace(labels=labels)
        seen[r] += 1
    return cases


def _grid_side(graph: nx.Graph, radio_range: float) -> int:
    """The side of the full grid that this graph is, under some rule for links. Otherwise 0."""
    side = math.isqrt(len(graph))
    places = example.grid_places(side, side**2, 0)
    stands = [() if pos is None else tuple(pos) for _, pos in graph.nodes(data="pos")]
    if stands != [*places.values()]:
        return 0
    named = dict(zip(graph, places.values(), strict=True))
    links = set(map(frozenset, graph.edges()))
    grids = (link_positions(named, radio_range, rule) for rule in LINK_RULES)
    return side if any(set(map(frozenset, grid.edges)) == links for grid in grids) else 0


def on_papers_grid(table: pd.DataFrame) -> bool:
    """Whether the first experiment's runs, or a table of its networks, are the paper's."""
    return bool((table["grid"] == PAPERS_SIDE).all())
