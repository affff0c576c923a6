"""Pick the relays yourself: small networks on which greedy loses."""

import json
import math
from html import escape
from string import ascii_lowercase

import networkx as nx

from mprlib import checks, page
from mprlib.interactive import drawing
from mprlib.interactive.stepper import Neighbourhood
from mprlib.plots import lessons
from mprlib.problem import Problem
from mprlib.rng import Rng
from mprlib.solving import solve
from mprlib.teaching import minimal_covers

# Candidates, targets, the most targets of one candidate, and the fewest minimal covers.
LEVELS = {1: (5, 8, 4, 3), 2: (8, 13, 5, 8), 3: (12, 20, 6, 25)}


def puzzle_network(level: int, seed: int) -> nx.Graph:
    """Base node "x", a ring of candidates and a ring of targets, with one optimal cover."""
    candidates, targets, widest, fewest = LEVELS[checks.whole("level", level, 1, len(LEVELS))]
    rng = Rng(seed, level)
    while True:
        graph = nx.Graph()
        graph.add_node("x", pos=(0, 0))
        for y in range(candidates):
            graph.add_node(y + 1, pos=_on_ring(0.55, y / candidates))
        for z in range(targets):
            graph.add_node(ascii_lowercase[z], pos=_on_ring(1, z / targets))
        for y in range(candidates):  # each reaches a run of the targets that face it
            width = 2 + rng.below(widest - 1)
            start = math.floor(y * targets / candidates - width / 2 + 2 * rng.random())
            run = [ascii_lowercase[z % targets] for z in range(start, start + width)]
            graph.add_edges_from((y + 1, z) for z in ["x", *run])
        problem = Problem.from_graph(graph, "x")
        if len(problem.targets) == targets and not problem.sole_neighbours[1:]:
            greedy = solve(problem, "greedy", tie="cheapest", prune=True).cost
            if min(greedy, solve(problem, "greedy").cost) > solve(problem, "exact").cost:
                costs = [problem.cost(cover) for cover in minimal_covers(problem)]
                if len(costs) >= fewest and costs[0] < costs[1]:
                    return graph


def _on_ring(radius: float, turn: float) -> tuple[float, float]:
    return radius * math.sin(math.tau * turn), radius * math.cos(math.tau * turn)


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
    page.html(
        f'<div class="mpr-figure mpr-puzzle" data-puzzle="{escape(json.dumps(data))}">'
        f'{view.picture()}<div class="controls">{buttons}<button type="button">Clear</button>'
        '</div><p aria-live="polite"></p></div>' + drawing.assets("puzzle.js"),
        lessons.choices(graph, "x", {"": ()}),
        name,
        caption=f"Choose circles that reach every square. Greedy's cover costs {greedy}.",
        alt="A base node inside a ring of candidates, inside a ring of targets.",
    )
