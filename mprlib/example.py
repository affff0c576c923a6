"""The problems that the lessons work on: the running example, and a node of the paper's grid."""

from functools import lru_cache
from math import dist
from typing import Any

from mprlib import checks
from mprlib.problem import Node, Problem
from mprlib.rng import Rng

Places = dict[Any, Any]

# fmt: off
POSITIONS: dict[Node, tuple[float, float]] = {
    "x": (0, 0),
    1: (0.5, 3.5), 2: (4, 5), 3: (8, 3), 4: (9.5, -1), 5: (5.5, -2.5), 6: (4, -6),
    7: (-0.5, -7), 8: (-4.5, -6), 9: (-8, -3.5), 10: (-5, -0.5), 11: (-7, 4.5), 12: (-3, 6.5),
    "a": (0, 13), "b": (6, 12.5), "c": (10.5, 7.5), "d": (15.5, 6), "e": (16, 2.5),
    "f": (15, -4.5), "g": (7.5, -9), "h": (7, -12.5), "i": (0, -13), "j": (-3.5, -12),
    "k": (-8, -8), "m": (-13.5, -4), "n": (-16, 6), "p": (-13, 7.5), "q": (-7.5, 12),
    "r": (-3.5, 13),
}
# fmt: on
GRID: Places = {node: (node % 10, node // 10) for node in range(100)}


def example_problem(base: Node = "x", radio_range: float = 10) -> Problem:
    """The problem of one node of :func:`example_network`, built with the standard library alone.

    Args:
        base: The node that chooses relays.
        radio_range: How far a radio reaches.

    Returns:
        A :class:`Problem` with the paper's costs.

    Raises:
        InputError: There is no such node, or the range is not a positive number.

    Example:
        >>> mprlib.example_problem()
        Problem(12 candidates, 16 targets)
    """
    return placed_problem(POSITIONS, base, radio_range)


def grid_problem(base: int = 46, radio_range: float = 5) -> Problem:
    """The problem of one node of the paper's full 10×10 grid.

    Args:
        base: The node that chooses relays, numbered 10 × row + column.
        radio_range: How far a radio reaches, in steps of the grid.

    Returns:
        A :class:`Problem` with the paper's costs.

    Raises:
        InputError: There is no such node, or the range is not a positive number.

    Example:
        >>> mprlib.grid_problem(44, radio_range=1)
        Problem(4 candidates, 8 targets)
    """
    return _problem(GRID, _on_the_grid(checks.positive("radio_range", radio_range)), base)


def placed_problem(places: Places, base: Node, radio_range: float) -> Problem:
    """The problem of one of a few nodes that stand at ``places``."""
    return _problem(places, neighbours(places, radio_range), base)


def grid_places(size: int, nodes: int, seed: int) -> Places:
    """Section 4: distinct random points of a grid, as (column, row), numbered row by row."""
    rng = Rng(seed)
    cells: set[int] = set()
    for last in range(size * size - nodes, size * size):  # Floyd's sampling: no list of all cells
        cell = rng.below(last + 1)
        cells.add(last if cell in cells else cell)
    return {node: (cell % size, cell // size) for node, cell in enumerate(sorted(cells))}


def neighbours(places: Places, radio_range: float) -> dict[Node, list[Node]]:
    """Whom each node hears."""
    reach = checks.positive("radio_range", radio_range) * (1 + 1e-12)  # allow for rounding
    return {
        u: [v for v in places if v != u and dist(places[u], places[v]) <= reach] for u in places
    }


@lru_cache
def _on_the_grid(radio_range: float) -> dict[Node, list[Node]]:
    return neighbours(GRID, radio_range)


def _problem(places: Places, hears: dict[Node, list[Node]], base: Node) -> Problem:
    if base not in places:
        raise checks.InputError(f"base node {base!r} is not in the network")
    near = {base, *hears[base]}
    covers = {y: frozenset(z for z in hears[y] if z not in near) for y in hears[base]}
    reached = set().union(*covers.values())
    targets = tuple(z for z in places if z in reached)
    return Problem(
        tuple(covers),
        targets,
        covers,
        {y: len(covers[y]) for y in covers},
        stream=list(places).index(base),
        degrees={y: len(hears[y]) for y in covers},
        positions={v: places[v] for v in (*covers, *targets)},
        centre=places[base],
    )


def example_node(name: str, value: object) -> Node:
    """The rule for a notebook's ``base``: a node of the example, however it was typed."""
    nodes = {str(node): node for node in POSITIONS}
    return nodes[checks.one_of(name, str(value), nodes)]
