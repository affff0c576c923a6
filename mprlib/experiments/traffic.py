"""Measure the broadcast and OLSR control traffic that each rule's relays cause."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from statistics import fmean
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from mprlib.experiments.cases import RANGES, SIZES, Case, first_experiment, second_experiment
from mprlib.experiments.relay_rules import Rule, named, relays_of, renumbered
from mprlib.experiments.spreading import Tally, tally
from mprlib.experiments.statistics import margin, percent
from mprlib.networks.broadcast import Relays, broadcast
from mprlib.networks.mobility import random_waypoint
from mprlib.problem import Node
from mprlib.rng import Rng

# RFC 3626, sections 3.3, 6.1 and 9.1: a topology message's headers, a HELLO's with its two lists
# (relays, and other neighbours), and each IPv4 address that either lists.
HEADER_BYTES, HELLO_HEADER_BYTES, ADDRESS_BYTES = 16, 24, 4
PACKET_BYTES = 32  # what IPv4, UDP and OLSR put before a packet's messages: 20, 8 and 4
# Section 18.2: a node sends a HELLO every 2 seconds, and a relay a topology message every 5.
HELLOS_A_ROUND = 5 / 2


def averages(
    graph: nx.Graph, relays: Relays | None, sources: Iterable[Node], **options: Any
) -> dict[str, float]:
    """Means over a broadcast from each source. ``reach`` is in per cent of the other nodes."""
    return _means(tally(graph, relays, sources, **options), len(graph))


def _means(spreads: Tally, nodes: int) -> dict[str, float]:
    heard = fmean(spreads.heard)
    return {
        "transmissions": fmean(spreads.transmissions),
        "duplicates": fmean(spreads.receptions - spreads.heard),
        "reach": float(percent(heard, nodes - 1)),
        "hops": fmean(spreads.hops) / (heard or 1),
    }


def entries(graph: nx.Graph, relays: Relays) -> float:
    """The mean of Σ|I_y| over the nodes."""
    links = {x: {x, *graph[x]} for x in graph}
    return fmean(sum(len(links[y] - links[x]) for y in relays[x]) for x in graph)


def measure(graph: nx.Graph, relays: Relays | None, **options: Any) -> dict[str, float | None]:
    """Every traffic measure for one choice of relays, over a broadcast from every node.

    Besides ``averages``, it gives these. With flooding, every neighbour counts as a relay.

    - ``cost``, ``size``, ``degree``: a node's Σ|I_y|, number of relays and Σ|N(y)|, on average.
    - ``listeners``: the copies received per transmission.
    - ``distinct``: the nodes that anyone chose. In OLSR each floods a list of those who chose it.
    - ``topology``, ``topology_bytes``: the transmissions in one round of those, and their length.
    - ``topology_load``: the most of those transmissions that one node makes.
    - ``busiest``: the most broadcasts that one node transmits, in per cent of all.
    - ``hellos``, ``hello_bytes``: the HELLOs of that round, in which every node lists its
      neighbours, and their length. They are the same whatever the relays.
    - ``control_bytes``: all of OLSR's messages in the round, ``hello_bytes + topology_bytes``.
      Like the other lengths, it leaves out the headers of the packets that carry them.
    """
    spreads = tally(graph, relays, graph, **options)
    chosen = Counter(y for x in graph for y in (relays or graph)[x])
    selectors = np.array([chosen[y] for y in graph])
    announcing = selectors > 0
    load = np.bincount(spreads.senders[announcing.repeat(spreads.transmissions)], minlength=1)
    lengths = (HEADER_BYTES + ADDRESS_BYTES * selectors) * announcing
    topology_bytes = int(spreads.transmissions @ lengths)
    listed = sum(len(near) - (x in near) for x, near in graph.adjacency())
    hello_bytes = HELLOS_A_ROUND * (HELLO_HEADER_BYTES * len(graph) + ADDRESS_BYTES * listed)
    return {
        "cost": entries(graph, relays) if relays else None,
        **_means(spreads, len(graph)),
        "size": chosen.total() / len(graph),
        "degree": sum(count * graph.degree[y] for y, count in chosen.items()) / len(graph),
        "listeners": int(spreads.receptions.sum()) / len(spreads.senders),
        "distinct": len(chosen),
        "topology": int(spreads.transmissions[announcing].sum()),
        "topology_bytes": topology_bytes,
        "topology_load": int(load.max()),
        "busiest": 100 * int(np.bincount(spreads.senders).max()) / len(graph),
        "hellos": HELLOS_A_ROUND * len(graph),
        "hello_bytes": hello_bytes,
        "control_bytes": hello_bytes + topology_bytes,
    }


def with_headers(runs: pd.DataFrame) -> pd.Series:
    """The control bytes of each row of ``measure``, if every message had a packet of its own."""
    return runs["control_bytes"] + PACKET_BYTES * (runs["hellos"] + runs["topology"])


def traffic(
    cases: Iterable[Case],
    methods: Iterable[Rule] | Mapping[str, Rule],
    seeds: Iterable[int],
    shuffle: bool = True,
    jitters: Sequence[bool] = (True,),
    *,
    loss: float = 0,
    **choice: Any,
) -> pd.DataFrame:
    """A row of ``measure`` per case, seed, method and arrival order.

    A method is whatever ``relays_of`` takes, which also gets ``choice``. To name them yourself,
    give a dict. A ``loss`` adds the reach at that loss, as ``lossy_reach``.
    """
    rows, methods = [], named(methods)
    for case, seed in product(cases, seeds):
        graph = renumbered(case.graph, Rng(seed, 1)) if shuffle else case.graph
        for name, method in methods.items():
            relays = relays_of(graph, method, seed, **choice)
            for jitter in jitters:
                row = {**case.labels, "seed": seed, "method": name, "jitter": jitter}
                row |= measure(graph, relays, jitter=jitter, rng=Rng(seed, 2))
                if loss:
                    lossy = averages(
                        graph, relays, graph, jitter=jitter, loss=loss, rng=Rng(seed, 4)
                    )
                    row["lossy_reach"] = lossy["reach"]
                rows.append(row)
    return pd.DataFrame(rows)


def trial_cases(
    trials: int,
    seed: int = 0,
    ranges: Iterable[float] = RANGES,
    sizes: Iterable[int] = SIZES[1:],
    rule: str = "euclidean",
) -> list[tuple[Case, int]]:
    """The networks of both experiments, ``trials`` times each, with a seed for each trial.

    A trial is a fresh order of the nodes and, in the second experiment, a fresh placement too.
    Trials are the independent units of every interval.
    """
    kinds = [
        (f"Range {grid.labels['radio_range']:g}", 1, trial, grid)
        for grid in first_experiment(ranges, rule=rule)
        for trial in range(trials)
    ]
    kinds += [
        ("{grid}×{grid}".format_map(case.labels), 2, case.labels["scenario"], case)
        for case in second_experiment(sizes, scenarios=trials, seed=seed, rule=rule)
    ]
    rng, cases = Rng(seed, 5), []
    for network, experiment, trial, case in kinds:
        labels = {"network": network, "experiment": experiment, "trial": trial}
        labels |= {name: case.labels[name] for name in ("grid", "radio_range")}
        cases.append((Case(labels, case.graph), rng.below(2**32)))
    return cases


def study(
    cases: Iterable[tuple[Case, int]], methods: Sequence[Rule] | Mapping[str, Rule], **options: Any
) -> pd.DataFrame:
    """``traffic`` on each of ``trial_cases``, with its own seed."""
    runs = [traffic([case], methods, [seed], **options) for case, seed in cases]
    return pd.concat(runs, ignore_index=True)


def paired_changes(runs: pd.DataFrame, column: str, start: str) -> pd.DataFrame:
    """``runs`` with each row's ``change`` in per cent from ``start``'s row of the same trial."""
    old = runs[runs["method"] == start].set_index(["network", "trial"])[column]
    before = runs.join(old.rename("before"), on=["network", "trial"])["before"]
    return runs.assign(change=percent(runs[column] - before, before))


def compared(runs: pd.DataFrame, column: str, start: str = "greedy") -> pd.DataFrame:
    """Per network and method of a ``study``, the ``change`` in per cent from ``start``.

    Changes are paired by trial, and ``margin`` is the 95% interval of their mean.
    """
    each = paired_changes(runs, column, start).query("method != @start")
    return each.groupby(["network", "method"], sort=False)["change"].agg(
        change="mean", margin=margin
    )


def forwarding(cases: Iterable[tuple[Case, int]], method: str, **choice: Any) -> pd.DataFrame:
    """A row for each time that a forwarder names a relay: its ``degree``, and if it ``forwards``.

    It does if that copy is its first. The source's own relays always do, and are left out.
    """
    rows = []
    for case, seed in cases:
        graph = renumbered(case.graph, Rng(seed, 1))
        relays: Any = relays_of(graph, method, seed, **choice) or graph
        degree, rng = dict(graph.degree), Rng(seed, 2)
        links: Any = nx.to_dict_of_lists(graph)  # far quicker to walk than a graph
        for source in graph:
            spread = broadcast(links, source, relays, jitter=True, rng=rng)
            calls = [(x, y) for senders in spread.rounds[1:] for x in senders for y in relays[x]]
            rows += [(degree[y], spread.heard_from[y] == x) for x, y in calls]
    return pd.DataFrame(rows, columns=["degree", "forwards"])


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
    **choice: Any,
) -> pd.DataFrame:
    """Choose relays, then lose copies, or let the nodes walk while the relays stay as they were.

    ``walk`` holds ``random_waypoint``'s nodes, side and radio_range. Each seed is a network.
    ``choice`` goes to ``relays_of``.
    """
    rows = []
    for seed in seeds:
        start, *later = random_waypoint(**walk, walked=[speed * t for t in [0, *ages]], seed=seed)
        trials = [("loss", loss, start, loss) for loss in losses]
        trials += [("motion", age, graph, 0) for age, graph in zip(ages, later, strict=True)]
        for method in methods:
            relays, rng = relays_of(start, method, seed, **choice), Rng(seed, len(start))
            for cause, amount, graph, loss in trials:
                found = averages(
                    graph, relays, list(graph)[:sources], jitter=True, loss=loss, rng=rng
                )
                rows.append(
                    {"cause": cause, "amount": amount, "seed": seed, "method": method} | found
                )
    return pd.DataFrame(rows)
