"""Pick the relays yourself: small networks on which greedy loses."""

import json
import math
from html import escape
from string import ascii_lowercase

import networkx as nx

from mprlib import checks, page
from mprlib.interactive import drawing
from mprlib.interactive.stepper import Neighbourhood
from mprlib.plots import lessons, style
from mprlib.problem import Node, Problem
from mprlib.rng import Rng
from mprlib.solving import solve
from mprlib.teaching import minimal_covers

# Candidates, targets, the most targets of one candidate, and the fewest minimal covers.
LEVELS = {1: (5, 8, 4, 3), 2: (8, 13, 5, 8), 3: (12, 20, 6, 25)}
CLEARANCE = 0.09  # a node's radius is about 0.07


def puzzle_network(level: int, seed: int) -> nx.Graph:
    """Base node "x", a ring of candidates and a ring of targets, with one optimal cover."""
    candidates, targets, widest, fewest = LEVELS[checks.whole("level", level, 1, len(LEVELS))]
    rng = Rng(seed, level)
    while True:
        graph = _draw(candidates, targets, widest, rng)
        problem = Problem.from_graph(graph, "x")
        if len(problem.targets) == targets and not problem.sole_neighbours[1:]:
            greedy = solve(problem, "greedy", tie="cheapest", prune=True).cost
            if min(greedy, solve(problem, "greedy").cost) > solve(problem, "exact").cost:
                costs = [problem.cost(cover) for cover in minimal_covers(problem)]
                if len(costs) >= fewest and costs[0] < costs[1]:
                    return graph


def _draw(candidates: int, targets: int, widest: int, rng: Rng) -> nx.Graph:
    """Each candidate reaches a run of the targets that face it."""
    pos: dict[Node, complex] = {"x": 0}
    pos |= {y + 1: _on_ring(0.55, y / candidates) for y in range(candidates)}
    pos |= {ascii_lowercase[z]: _on_ring(1, z / targets) for z in range(targets)}
    graph = nx.Graph()
    graph.add_nodes_from((v, {"pos": (at.real, at.imag)}) for v, at in pos.items())
    for y in range(candidates):
        width = 2 + rng.below(widest - 1)
        start = math.floor(y * targets / candidates - width / 2 + 2 * rng.random())
        for z in ["x", *(ascii_lowercase[z % targets] for z in range(start, start + width))]:
            if not any(_in_the_way(pos[y + 1], pos[z], at) for at in pos.values()):
                graph.add_edge(y + 1, z)
    return graph


def _in_the_way(start: complex, end: complex, node: complex) -> bool:
    """Whether a link would pass so near a third node that it seemed to end there."""
    offset = (node - start) / (end - start)  # along the link, and across it
    return 0.01 < offset.real < 0.99 and abs(offset.imag * (end - start)) < CLEARANCE


def _on_ring(radius: float, turn: float) -> complex:
    return radius * complex(math.sin(math.tau * turn), math.cos(math.tau * turn))


def puzzle(graph: nx.Graph, name: str) -> None:
    """Display a :func:`puzzle_network`. Print gets a picture to solve with a pencil."""
    view, number = Neighbourhood(graph, "x"), {v: i for i, v in enumerate(graph)}
    problem = view.problem
    greedy, optimum = (solve(problem, solver).cost for solver in ("greedy", "exact"))
    data = {
        "links": [(number[y], number[z]) for y, z in view.links],
        "candidates": [number[y] for y in problem.candidates],
        "targets": [number[z] for z in problem.targets],
        "greedy": greedy,
        "optimum": optimum,
    }
    buttons = "".join(
        f'<button type="button" aria-label="Candidate {y}, which covers '
        f'{", ".join(sorted(map(str, problem.covers[y])))}">{y}</button>'
        for y in problem.candidates
    )
    still = lessons.choices(graph, "x", {"": ()})
    still.axes[0].collections[0].set_color(style.MUTED)  # here every link has to be followed
    page.html(
        f'<div class="mpr-figure mpr-puzzle" data-puzzle="{escape(json.dumps(data))}">'
        f'{view.picture()}<div class="controls">{buttons}<button type="button">Clear</button>'
        '</div><p aria-live="polite"></p></div>' + drawing.assets("puzzle.js"),
        still,
        name,
        caption=f"Choose circles that reach every square. Greedy's cover costs {greedy}.",
        alt="A base node inside a ring of candidates, inside a ring of targets.",
    )
