"""Networks: where the nodes stand, and who hears whom."""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from mprlib import checks, example
from mprlib.checks import InputError
from mprlib.networks import fields
from mprlib.rng import Rng

MAX_NODES = 1_000_000
MAX_LINKS = 10_000_000
MAX_GRID = 10_000
FEW = 300  # coordinates: up to here, trying every pair saves the half second of importing SciPy
# The Minkowski p of each rule. "strict" is Euclidean with < in place of <=.
LINK_RULES = {"euclidean": 2, "strict": 2, "manhattan": 1, "chebyshev": math.inf}


def link_positions(
    positions: Mapping[Hashable, Sequence[float]], radio_range: float, rule: str = "euclidean"
) -> nx.Graph:
    """Link every two nodes that stand within ``radio_range``. Each node keeps its ``"pos"``."""
    radio_range = checks.positive("radio_range", radio_range)
    p = LINK_RULES[checks.one_of("link rule", rule, LINK_RULES)]
    checks.whole("the number of nodes", len(positions), 1, MAX_NODES)
    try:
        points = np.array(list(positions.values()), dtype=float)
    except (TypeError, ValueError):
        points = np.array([])
    if points.ndim != 2 or not points.size or not (np.abs(points) <= 1e100).all():
        raise InputError("every position must be the same number of finite coordinates")

    # 0.4 - 0.3 exceeds 0.1 in floating point, and the error grows with the coordinates.
    slack = 1e-12 * radio_range + 4 * np.spacing(np.abs(points).max())
    reach = min(max(radio_range - slack, 0) if rule == "strict" else radio_range + slack, 1e150)
    pairs = _pairs(points, reach, p)
    if pairs is None:
        raise InputError(
            f"radio_range {radio_range:g} gives more than {MAX_LINKS:,} links; "
            "choose a smaller range"
        )

    labels = np.fromiter(positions, dtype=object, count=len(positions))
    graph = nx.Graph(radio_range=radio_range)
    graph.add_nodes_from((node, {"pos": tuple(pos)}) for node, pos in positions.items())
    graph.add_edges_from(zip(labels[pairs[:, 0]], labels[pairs[:, 1]], strict=True))
    return graph


def _pairs(points: np.ndarray, reach: float, p: float) -> np.ndarray | None:
    """The places of every two points within reach, in order, or ``None`` if they are too many."""
    if points.size <= FEW:
        ends = np.transpose(np.triu_indices(len(points), 1))
        return ends[np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], p, axis=1) <= reach]
    from scipy.spatial import KDTree

    tree = KDTree(points)
    if _too_many_pairs(tree, reach, p):
        return None
    pairs = tree.query_pairs(reach, p, output_type="ndarray")
    return pairs[np.lexsort(pairs.T[::-1])]


def _too_many_pairs(tree: Any, reach: float, p: float) -> bool:
    """Count neighbours a block of nodes at a time, so that a huge range is refused at once."""
    if tree.n * (tree.n - 1) // 2 <= MAX_LINKS:
        return False
    ends = 0
    block = max(1, 2 * MAX_LINKS // tree.n)
    for start in range(0, tree.n, block):
        points = tree.data[start : start + block]
        ends += (tree.query_ball_point(points, reach, p, return_length=True) - 1).sum()
        if ends > 2 * MAX_LINKS:
            return True
    return False


def check_grid(size: int, nodes: int) -> None:
    """Raise ``InputError`` unless ``nodes`` nodes fit on a ``size`` by ``size`` grid."""
    size = checks.whole("size", size, 1, MAX_GRID)
    if checks.whole("nodes", nodes, 1, MAX_NODES) > size * size:
        raise InputError(f"{nodes} nodes do not fit on a {size}×{size} grid")


def grid_network(
    size: int = 10, nodes: int = 100, radio_range: float = 6, seed: int = 0, rule: str = "euclidean"
) -> nx.Graph:
    """The paper's network (Section 4): nodes on distinct random points of a square grid.

    Args:
        size: How many points the grid has along a side.
        nodes: How many of them hold a node.
        radio_range: How far a radio reaches, in steps of the grid.
        seed: Fixes the placement. A full grid does not depend on it.
        rule: The distance: "euclidean", "manhattan" or "chebyshev". "strict" is Euclidean, but
            leaves out a link whose length is exactly the range.

    Returns:
        A graph whose nodes are numbered from 0, row by row. Each has a ``"pos"``, (column, row).

    Raises:
        InputError: The nodes do not fit, a value is wrong, or there are over 10 million links.

    Example:
        >>> graph = mprlib.grid_network(size=10, nodes=100, radio_range=1)
        >>> sorted(graph[44])
        [34, 43, 45, 54]
    """
    check_grid(size, nodes)
    return link_positions(example.grid_places(int(size), int(nodes), seed), radio_range, rule)


def random_network(
    nodes: int, mean_degree: float, seed: int = 0, field: str = "square", shadowing: float = 0
) -> nx.Graph:
    """Nodes at uniform random points of a field of area 1.

    Args:
        nodes: How many.
        mean_degree: The expected number of neighbours, from which the radio range follows.
        seed: Fixes the placement and the shadowing.
        field: A "square", a "disc", or a "strip" eight times as long as it is wide.
        shadowing: From 0 to 1, how irregular the links are, as walls and hills make them. Each
            distance is first multiplied by exp(N(0, shadowing)), the same in both directions.

    Returns:
        A graph whose nodes are numbered from 0 and have a ``"pos"``. The range is
        ``graph.graph["radio_range"]``.

    Raises:
        InputError: A value is wrong, or there are over 10 million links.

    Example:
        >>> graph = mprlib.random_network(100, mean_degree=12, seed=1, field="strip")
        >>> len(graph)
        100
    """
    nodes = checks.whole("nodes", nodes, 2, MAX_NODES)
    share = checks.positive("mean_degree", mean_degree, 0.97 * (nodes - 1)) / (nodes - 1)
    checks.one_of("field", field, fields.FIELDS)
    shadowing = checks.number("shadowing", shadowing, 0, 1)
    radio_range, rng = fields.range_for(field, share, shadowing), Rng(seed)
    # Labels made in one go lie together in memory, which makes a large graph faster to read.
    points = [fields.point(field, rng) for _ in range(nodes)]
    if shadowing:
        return _link_in_shadow(points, radio_range, shadowing, rng)
    return link_positions(dict(enumerate(points)), radio_range)


def _link_in_shadow(
    points: list[tuple[float, float]], radio_range: float, shadowing: float, rng: Rng
) -> nx.Graph:
    from scipy.special import ndtr

    # Fewer than one link in 30,000 would be longer than this, even on an endless field.
    reach = radio_range * math.exp(shadowing * (4 + 2 * shadowing))
    places = np.array(points)
    if (pairs := _pairs(places, reach, 2)) is None:
        raise InputError(
            f"shadowing {shadowing:g} puts more than {MAX_LINKS:,} pairs of nodes within possible "
            "reach; choose fewer nodes or less shadowing"
        )
    distances = np.hypot(*(places[pairs[:, 0]] - places[pairs[:, 1]]).T)
    chances = ndtr(np.log(radio_range / distances) / shadowing)
    graph = nx.Graph(radio_range=radio_range)
    graph.add_nodes_from((node, {"pos": pos}) for node, pos in enumerate(points))
    graph.add_edges_from(pairs[[rng.random() < chance for chance in chances]].tolist())
    return graph


def example_network(radio_range: float = 10) -> nx.Graph:
    """The lessons' network: 29 nodes around "x".

    The nodes were placed to make a lesson, not a typical case: greedy loses, there are many covers
    to breed from, and the two objectives disagree.

    Args:
        radio_range: How far a radio reaches. At 10, N(x) is the numbers and N²(x) the letters.

    Returns:
        A graph whose nodes have a ``"pos"``.

    Raises:
        InputError: The range is not a positive number.

    Example:
        >>> mprlib.example_network().degree["x"]
        12
    """
    return link_positions(example.POSITIONS, radio_range)
