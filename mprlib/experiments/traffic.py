"""What each solver's relays do to real broadcasts."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from statistics import fmean
from typing import Any

import networkx as nx
import pandas as pd

from mprlib.broadcast import Relays, broadcast
from mprlib.experiments.cases import Case
from mprlib.experiments.statistics import margin, percent
from mprlib.mobility import random_waypoint
from mprlib.problem import Node
from mprlib.rng import Rng
from mprlib.solving import solve_network


def relays_of(graph: nx.Graph, method: str, seed: int = 0) -> Relays | None:
    """Every node's relays by a solver, or by "fewest" (the fewest possible), or "flooding"."""
    if method == "flooding":
        return None
    solver, objective = ("exact", "relays") if method == "fewest" else (method, "entries")
    table = solve_network(graph, solver, objective, seed)
    return dict(zip(graph, map(frozenset, table["relays"]), strict=True))


def renumbered(graph: nx.Graph, rng: Rng) -> nx.Graph:
    """The same network with its nodes in a random order, which changes how every tie falls."""
    other = nx.Graph()
    other.add_nodes_from(rng.shuffled(graph.nodes(data=True)))
    other.add_edges_from(graph.edges)
    return other


def averages(
    graph: nx.Graph, relays: Relays | None, sources: Iterable[Node], **options: Any
) -> dict[str, float]:
    """Means over a broadcast from each source. ``reach`` is in per cent of the other nodes."""
    links: Any = nx.to_dict_of_lists(graph)  # far quicker to walk than a graph
    spreads = [broadcast(links, source, relays, **options) for source in sources]
    heard = fmean(len(s.heard_from) - 1 for s in spreads)
    return {
        "transmissions": fmean(s.transmissions for s in spreads),
        "duplicates": fmean(s.duplicates for s in spreads),
        "reach": float(percent(heard, len(graph) - 1)),
        "hops": fmean(sum(s.hops.values()) for s in spreads) / (heard or 1),
    }


def entries(graph: nx.Graph, relays: Relays) -> float:
    """The mean of Σ|I_y| over the nodes."""
    links = {x: {x, *graph[x]} for x in graph}
    return fmean(sum(len(links[y] - links[x]) for y in relays[x]) for x in graph)


def traffic(
    cases: Iterable[Case],
    methods: Sequence[str],
    seeds: Iterable[int],
    shuffle: bool = True,
    jitters: Sequence[bool] = (True,),
) -> pd.DataFrame:
    """A row per case, seed, method and arrival order, over a broadcast from every source."""
    rows = []
    for case, seed in product(cases, seeds):
        graph = renumbered(case.graph, Rng(seed, 1)) if shuffle else case.graph
        for method in methods:
            relays = relays_of(graph, method, seed)
            cost = entries(graph, relays) if relays else None
            for jitter in jitters:
                row = {"seed": seed, "method": method, "jitter": jitter, "cost": cost}
                found = averages(graph, relays, graph, jitter=jitter, rng=Rng(seed, 2))
                rows.append({**case.labels, **row, **found})
    return pd.DataFrame(rows)


def changes(
    runs: pd.DataFrame, method: str, by: str, unit: str, start: str = "greedy"
) -> pd.DataFrame:
    """Per ``by``, the change in per cent from ``start`` to ``method``, averaged over each ``unit``.

    ``margin`` is the 95% interval of the change in duplicates.
    """
    columns = ["cost", "transmissions", "duplicates"]
    means = runs.groupby(["method", by, unit])[columns].mean()
    old, new = means.loc[start], means.loc[method]
    each = pd.DataFrame(percent(new - old, old), old.index, columns).groupby(by)
    return each.mean().assign(margin=each["duplicates"].agg(margin))


def disturbed(
    walk: Mapping[str, Any],
    methods: Sequence[str],
    losses: Sequence[float],
    speed: float,
    ages: Sequence[float],
    sources: int,
    seeds: Iterable[int],
) -> pd.DataFrame:
    """Choose relays, then lose copies, or let the nodes walk while the relays stay as they were.

    ``walk`` holds ``random_waypoint``'s nodes, side and radio_range. Each seed is a network.
    """
    rows = []
    for seed in seeds:
        start, *later = random_waypoint(**walk, walked=[speed * t for t in [0, *ages]], seed=seed)
        trials = [("loss", loss, start, loss) for loss in losses]
        trials += [("motion", age, graph, 0) for age, graph in zip(ages, later, strict=True)]
        for method in methods:
            relays, rng = relays_of(start, method, seed), Rng(seed, len(start))
            for cause, amount, graph, loss in trials:
                found = averages(
                    graph, relays, list(graph)[:sources], jitter=True, loss=loss, rng=rng
                )
                rows.append(
                    {"cause": cause, "amount": amount, "seed": seed, "method": method} | found
                )
    return pd.DataFrame(rows)
