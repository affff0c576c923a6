"""The optimum in polynomial time, for radios that reach a disc in the plane.

Give each target to the relay that reaches furthest in its direction. Two circles cross at most
twice, so no two relays own targets in the order a, b, a, b round the base node. A dynamic programme
finds the cheapest way to split the targets so. The chapter "discs" has the whole proof.
"""

import math
import reprlib
from collections.abc import Iterator
from typing import Any

from mprlib.checks import InputError
from mprlib.problem import Node, Problem, Solution
from mprlib.solvers.counting import integer_costs
from mprlib.solvers.multistart import prune_dearest_first

MOST = 250  # candidates, and targets. The work grows as candidates × targets³.
MARGIN = 1e-13  # of the range, between links and gaps: far more than rounding can move a target
OTHERWISE = 'the solver "exact" takes any problem'


def discs(problem: Problem) -> Solution:
    """An optimal cover, whatever the costs. ``InputError`` unless the links are those of discs."""
    places = check(problem)
    targets = sorted(problem.targets, key=lambda z: math.atan2(places[z][1], places[z][0]))
    # Candidates and targets are numbers from here on, and costs whole, so that no sum is rounded.
    cost = integer_costs([problem.costs[y] for y in problem.candidates])[0]
    covers = [problem.covers[y] for y in problem.candidates]
    ways = [[y for y, own in enumerate(covers) if z in own] for z in targets]
    count = len(targets)
    best = [[0] * (count + 1) for _ in range(count + 1)]  # best[i][j] covers targets i to j - 1

    def column(j: int) -> list[dict[int, int]]:
        """Fill in ``best[i][j]``. ``paid[y][i]`` is the same if y owns target i and is paid for."""
        paid: list[dict[int, int]] = [{} for _ in covers]
        for i in reversed(range(j)):
            inner = best[i + 1]
            for y in ways[i]:  # y owns no more targets, or k is its next
                paid[y][i] = min([inner[j], *[inner[k] + rest for k, rest in paid[y].items()]])
            best[i][j] = min(cost[y] + paid[y][i] for y in ways[i])
        return paid

    def owners(i: int, j: int) -> Iterator[int]:
        """Retrace the choices that gave ``best[i][j]``."""
        paid = column(j) if i < j else []
        while i < j:
            y = min(ways[i], key=lambda y: cost[y] + paid[y][i])
            yield y
            while paid[y][i] < best[i + 1][j]:
                k = next(k for k in paid[y] if k > i and best[i + 1][k] + paid[y][k] == paid[y][i])
                yield from owners(i + 1, k)
                i = k
            i += 1

    for j in range(1, count + 1):
        column(j)
    cover = problem.ordered(problem.candidates[y] for y in owners(0, count))
    return prune_dearest_first(problem, cover)  # only a relay that costs nothing can be redundant


def check(problem: Problem, base: str = "the base node") -> dict[Node, tuple[float, float]]:
    """Where the nodes stand, seen from the base node, if ``discs`` can take the problem."""
    if max(len(problem.candidates), len(problem.targets)) > MOST:
        raise InputError(
            f"discs takes at most {MOST} candidates and {MOST} targets, and {base} has "
            f"{len(problem.candidates):,} and {len(problem.targets):,}; {OTHERWISE}"
        )
    x, y, *height = _coordinates(problem.centre, base)
    places = {}
    for node in problem.candidates + problem.targets:
        name = f"node {reprlib.repr(node)}"
        a, b, *up = _coordinates(problem.positions.get(node), name)
        if up != height:
            raise InputError(
                f"discs needs nodes in a plane, but {name} and {base} differ in height; {OTHERWISE}"
            )
        places[node] = a - x, b - y
    _check_links(problem, places, base)
    return places


def _coordinates(position: Any, name: str) -> list[float]:
    try:
        numbers = [] if isinstance(position, str | bytes) else list(map(float, position))
    except (TypeError, ValueError, OverflowError):
        numbers = []
    if len(numbers) < 2 or not all(abs(number) <= 1e100 for number in numbers):
        found = "none" if position is None else reprlib.repr(position)
        raise InputError(
            f'discs needs positions: a graph in which each node\'s "pos" is (x, y). But {name} has '
            f"{found}; {OTHERWISE}"
        )
    return numbers


def _check_links(problem: Problem, places: dict[Node, tuple[float, float]], base: str) -> None:
    """One range must explain them all: each link is shorter than each gap without one."""
    # Keyed by their ends, of which a single one means that the other is the base node.
    links: dict[tuple, float] = {(y,): math.hypot(*places[y]) for y in problem.candidates}
    gaps: dict[tuple, float] = {(z,): math.hypot(*places[z]) for z in problem.targets}
    for y in problem.candidates:
        for z in problem.targets:
            (links if z in problem.covers[y] else gaps)[y, z] = math.dist(places[y], places[z])
    if gaps and min(gaps.values()) <= max(links.values()) * (1 + MARGIN):
        link, gap = max(links, key=links.__getitem__), min(gaps, key=gaps.__getitem__)

        def ends(pair: tuple) -> str:
            return " and ".join([*(f"node {reprlib.repr(v)}" for v in pair), base][:2])

        raise InputError(
            f"these links are not those of discs: {ends(link)} are linked at a distance of "
            f"{links[link]:.4g}, but {ends(gap)} are not at {gaps[gap]:.4g}; {OTHERWISE}"
        )
