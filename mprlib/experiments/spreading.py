"""A compiled ``networks.broadcast`` for many sources. It makes the same random draws."""

from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

import networkx as nx
import numpy as np

from mprlib import checks
from mprlib.networks.broadcast import Relays
from mprlib.problem import Node
from mprlib.rng import Rng
from mprlib.solvers.compiled import draws
from mprlib.solvers.compiled.jit import kernel


class Tally(NamedTuple):
    """Counts for one broadcast from each source. Nodes are numbered in the graph's order.

    Attributes:
        senders: The nodes that transmitted, for one message after another.
        transmissions: For each message, how many those are.
        receptions: All its copies received.
        heard: The nodes that heard it, its source aside.
        hops: The hops that their first copies took, in all.
    """

    senders: np.ndarray
    transmissions: np.ndarray
    receptions: np.ndarray
    heard: np.ndarray
    hops: np.ndarray


def tally(
    graph: nx.Graph,
    relays: Relays | None,
    sources: Iterable[Node],
    *,
    jitter: bool = False,
    loss: float = 0,
    rng: Rng | None = None,
) -> Tally:
    """Broadcast from each source in turn, with the options of ``broadcast``."""
    place = {node: number for number, node in enumerate(graph)}
    sources, loss = list(sources), float(checks.probability("loss", loss))
    for source in sources:
        if source not in graph:
            raise checks.InputError(f"source {source!r} is not in the network")
    links = {x: [y for y in near if y != x] for x, near in graph.adjacency()}
    chosen = links if relays is None else relays
    first = np.cumsum([0, *map(len, links.values())])
    listeners = np.array([place[y] for y in chain(*links.values())], np.int64)
    forwards = np.array([y in chosen.get(x, ()) for x in links for y in links[x]], bool)
    starts = np.array([place[source] for source in sources], np.int64)
    senders, counts = np.empty(len(starts) * len(graph), np.int32), np.zeros((4, len(starts)), int)
    state = np.array([(rng or Rng()).state], np.uint64)
    arrays = first, listeners, forwards, starts, senders, counts, np.empty((2, len(graph)), int)
    _spread(*arrays, bool(jitter), loss, state, rng is None)
    if rng is not None:
        rng.state = int(state[0])
    return Tally(senders[: counts[0].sum()], *counts)


@kernel
def _spread(
    first: np.ndarray,
    listeners: np.ndarray,
    forwards: np.ndarray,
    sources: np.ndarray,
    senders: np.ndarray,
    counts: np.ndarray,
    scratch: np.ndarray,
    jitter: bool,
    loss: float,
    rng: np.ndarray,
    same_draws: bool,
) -> None:
    """Fill in ``senders`` and ``counts``. With ``same_draws``, each message restarts ``rng``."""
    hops, waiting = scratch[0], scratch[1]
    sent, start = 0, rng[0]
    for message in range(len(sources)):
        if same_draws:
            rng[0] = start
        for node in range(len(hops)):
            hops[node] = -1  # not heard yet
        hops[sources[message]], waiting[0], count = 0, sources[message], 1
        while count:
            turn = draws.below(rng, count) if jitter else 0
            sender, count = waiting[turn], count - 1
            for later in range(turn, count):
                waiting[later] = waiting[later + 1]
            senders[sent] = sender
            sent += 1
            counts[0, message] += 1
            for link in range(first[sender], first[sender + 1]):
                if loss and draws.random(rng) < loss:
                    continue
                node = listeners[link]
                counts[1, message] += 1
                if hops[node] < 0:
                    hops[node] = hops[sender] + 1
                    counts[2, message] += 1
                    counts[3, message] += hops[node]
                    if forwards[link]:
                        waiting[count] = node
                        count += 1
