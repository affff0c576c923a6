"""Send one message through a network, by flooding or through relays."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import networkx as nx

from mprlib.problem import Node


class Spread(NamedTuple):
    """Who transmitted in each round, whom each node first heard, and all copies received."""

    rounds: list[list[Node]]
    heard_from: dict[Node, Node]
    receptions: int

    @property
    def transmissions(self) -> int:
        return sum(map(len, self.rounds))


def broadcast(
    graph: nx.Graph, source: Node, relays: Mapping[Node, Collection[Node]] | None = None
) -> Spread:
    """A node forwards once, if it is a relay of the neighbour it first heard. No relays: flood."""
    rounds, heard_from, receptions = [], {source: source}, 0
    senders = [source]
    while senders:
        rounds.append(senders)
        senders = []
        for sender in rounds[-1]:
            for node in graph[sender]:
                receptions += 1
                if node not in heard_from:
                    heard_from[node] = sender
                    if relays is None or node in relays[sender]:
                        senders.append(node)
    return Spread(rounds, heard_from, receptions)
