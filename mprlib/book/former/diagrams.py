"""The lessons' Matplotlib diagrams."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mprlib.book.plots import network, style
from mprlib.problem import Node, Problem

BLUE, PALE, ORANGE = (style.ROLES[role][0] for role in ("relay", "candidate", "uncovered"))
CENTRED: dict[str, Any] = {"ha": "center", "va": "center"}


def in_layers(problem: Problem, height: float = 1.7) -> nx.Graph:
    """A small problem as a network: "x" below a row of candidates, below a row of targets."""
    graph = nx.Graph()
    for level, row in enumerate([["x"], problem.candidates, problem.targets]):
        for place, node in enumerate(row):
            graph.add_node(node, pos=(place - (len(row) - 1) / 2, level * height))
    graph.add_edges_from((y, z) for y in problem.candidates for z in ["x", *problem.covers[y]])
    return graph


def _arrow(ax: Axes, start: Any, end: Any, colour: str, gap: float = 0, **more: Any) -> None:
    look = {"arrowstyle": "-|>", "color": colour, "lw": 1.6, "shrinkA": gap, "shrinkB": gap}
    ax.annotate("", end, start, arrowprops=look | more)


def what_is_a_relay() -> Figure:
    """Eight nodes, twice: all three neighbours of x repeat its message, and then only two."""
    graph = in_layers(Problem.from_sets({1: "ab", 2: "bc", 3: "cd"}), height=1.15)
    pos = network.positions(graph)
    fig, axes = style.figure(1, 2, 3.1, width=6.4, text=10)
    panels = {"Every neighbour repeats": [1, 2, 3], "Only the relays repeat": [1, 3]}
    for ax, (title, relays) in zip(axes, panels.items(), strict=True):
        network.draw_links(ax, pos, graph.edges, style.FAINT, 1.2)
        network.draw_nodes(ax, pos, network.roles(graph, "x", relays), 430, labels=True)
        for y in graph["x"]:
            _arrow(ax, pos["x"], pos[y], style.INK, 13)
        copies = [(y, z) for y in relays for z in graph[y] if z != "x"]
        for y, z in copies:
            _arrow(ax, pos[y], pos[z], BLUE, 13)
        for z in "abcd":
            twice = sum(z == target for _, target in copies) > 1
            word, ink = ("twice", style.HIGHLIGHT) if twice else ("once", style.INK)
            ax.text(pos[z][0], pos[z][1] + 0.38, word, color=ink, size=11, **CENTRED)
        ax.text(0.35, -0.05, "x", size=13, **CENTRED)
        ax.set(xlim=(-1.9, 1.9), ylim=(-0.3, 2.9))
        ax.set_title(title, fontsize=12.5)
    names = {
        "base": "sender",
        "relay": "repeats",
        "candidate": "silent",
        "covered": "two hops away",
    }
    network.role_legend(fig, names)
    return fig


def _view(ax: Axes, problem: Problem, relays: Collection[Node], title: str) -> None:
    network.draw_neighbourhood(ax, in_layers(problem), "x", relays, size=450)
    ax.collections[0].set_color("#aaaaaa")  # here every link has to be followed
    ax.margins(0.08, 0.14)
    ax.set_title(title, fontsize=12.5)


def layers(problem: Problem) -> Figure:
    """A small problem before any relay is chosen, with a name for each row."""
    fig, ax = style.figure(height=2.9, width=5.6, text=10)
    _view(ax, problem, (), "")
    right = len(problem.targets) / 2 + 0.1
    for level, name in enumerate(["base node $x$", "candidates $N(x)$", "targets $N^2(x)$"]):
        ax.text(right, 1.7 * level, name, size=12, va="center")
    ax.set_xlim(-right, right + 3)
    return fig


def routing_tables(problem: Problem, covers: Sequence[Collection[Node]]) -> Figure:
    """Each cover of a small problem beside its entries, which the paper calls a routing table."""
    fig, axes = style.figure(len(covers), 2, 2.75 * len(covers), 6.2, width_ratios=[3, 2], text=10)
    rows = max(map(problem.cost, covers))
    for (picture, table), relays in zip(axes.reshape(-1, 2), covers, strict=True):
        _view(picture, problem, relays, f"Relays {', '.join(map(str, relays))}")
        entries = [(z, y) for z in problem.targets for y in relays if z in problem.covers[y]]
        for row, (z, y) in enumerate(entries):
            again = row and entries[row - 1][0] == z
            table.barh(row, 1, 0.92, color=ORANGE if again else "#f0f0f0", lw=0)
            text = f"to {z} through {y}" + " (again)" * again
            table.text(0.05, row, text, va="center_baseline", size=13)
        table.set(xlim=(0, 1), ylim=(rows - 0.5, -0.5))
        table.set_title(f"{len(entries)} entries", fontsize=12.5)
        table.set_axis_off()
    return fig


def reduction(sets: Mapping[str, str], chosen: Collection[str]) -> Figure:
    """An exact-cover puzzle, and the network whose relays solve it."""
    problem = Problem.from_sets(sets)
    fig, (puzzle, picture) = style.figure(1, 2, 3, 6.4, width_ratios=[4, 5], text=10)
    for row, y in enumerate(sets):
        colour, ink = (BLUE, "white") if y in chosen else (PALE, style.INK)
        puzzle.text(-1, row, y, size=14, weight="bold", **CENTRED)
        for column, z in enumerate(problem.targets):
            puzzle.barh(
                row, 0.9, 0.8, column - 0.45, color=colour if z in problem.covers[y] else "#f0f0f0"
            )
            if z in problem.covers[y]:
                puzzle.text(column, row, z, color=ink, size=14, **CENTRED)
    puzzle.set(xlim=(-1.4, len(problem.targets) - 0.4), ylim=(len(sets) - 0.5, -0.5))
    puzzle.set_title("An exact-cover puzzle", fontsize=12.5)
    puzzle.set_axis_off()
    _view(picture, problem, chosen, "The same, as a network")
    return fig


def loop() -> Figure:
    """The steady-state loop as a flow chart."""
    fig, ax = style.figure(height=4.9, width=5.6, text=10)
    boxes = {
        "fill": (0, 0, "Fill the population with\nrandom solutions"),
        "coin": (0, 1.15, "Toss a coin"),
        "two": (-1.25, 2.2, "Select two parents"),
        "one": (1.25, 2.2, "Select one parent"),
        "cross": (-1.25, 3.25, "Crossover:\ncombine them"),
        "mutate": (1.25, 3.25, "Mutation:\nchange it a little"),
        "replace": (0, 4.55, "The child replaces the worst\nmember, unless it is a duplicate"),
        "stop": (0, 5.7, "Any new best lately?"),
        "end": (0, 6.8, "Return the best solution"),
    }
    drawn = {}
    for name, (x, y, text) in boxes.items():
        colour = {"coin": ORANGE, "stop": ORANGE, "fill": "#e3e3e3", "end": "#e3e3e3"}.get(name)
        box = {"boxstyle": "round,pad=0.4", "fc": colour or PALE, "ec": style.MUTED}
        drawn[name] = ax.text(x, y, text, size=11.5, bbox=box, **CENTRED).get_bbox_patch()

    def join(start: str, end: str, **more: Any) -> None:
        ends = {"patchA": drawn[start], "patchB": drawn[end]}
        _arrow(ax, boxes[start][:2], boxes[end][:2], style.INK, 1, **ends, **more)

    for path in ("fill coin two cross replace stop end", "coin one mutate replace"):
        for start, end in nx.utils.pairwise(path.split()):
            join(start, end)
    ax.plot([0, 2.6, 2.6], [5.7, 5.7, 1.15], color=style.INK, lw=1.6, zorder=1)
    _arrow(ax, (2.6, 1.15), (0, 1.15), style.INK, patchB=drawn["coin"])
    ax.text(1.2, 5.52, "yes: go again", size=11, va="center")
    ax.text(0.1, 6.22, "no", size=11, va="center")
    ax.set(xlim=(-2.4, 2.7), ylim=(7.15, -0.5))
    ax.set_axis_off()
    return fig
