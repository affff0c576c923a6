"""The book's running example."""

import networkx as nx

from mprlib import checks
from mprlib.networks import link_positions
from mprlib.problem import Node

# fmt: off
_POSITIONS: dict[Node, tuple[float, float]] = {
    "x": (0, 0),
    1: (0.5, 3.5), 2: (4, 5), 3: (8, 3), 4: (9.5, -1), 5: (5.5, -2.5), 6: (4, -6),
    7: (-0.5, -7), 8: (-4.5, -6), 9: (-8, -3.5), 10: (-5, -0.5), 11: (-7, 4.5), 12: (-3, 6.5),
    "a": (0, 13), "b": (6, 12.5), "c": (10.5, 7.5), "d": (15.5, 6), "e": (16, 2.5),
    "f": (15, -4.5), "g": (7.5, -9), "h": (7, -12.5), "i": (0, -13), "j": (-3.5, -12),
    "k": (-8, -8), "m": (-13.5, -4), "n": (-16, 6), "p": (-13, 7.5), "q": (-7.5, 12),
    "r": (-3.5, 13),
}
# fmt: on


def example_network(radio_range: float = 10) -> nx.Graph:
    """29 nodes around "x". At range 10 its neighbours are the numbers, and N²(x) the letters.

    The nodes were placed to make a lesson, not a typical case: greedy loses, there are many covers
    to breed from, and the two objectives disagree.
    """
    return link_positions(_POSITIONS, radio_range)


def example_node(name: str, value: object) -> Node:
    """The rule for a notebook's ``base``: a node of the example, however it was typed."""
    nodes = {str(node): node for node in _POSITIONS}
    return nodes[checks.one_of(name, str(value), nodes)]
