"""Figures for the chapter on density."""

from collections import Counter
from collections.abc import Mapping
from itertools import cycle

import networkx as nx
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Circle

from mprlib.book.plots import style
from mprlib.problem import Node, Problem, Solution

MOST_ARCS = 6  # more would hide the targets
# How a node is drawn. Targets darken with the number of relays that reach them.
LOOKS = {
    "base node": style.ROLES["base"],
    "candidate": style.ROLES["candidate"],
    "relay": style.ROLES["relay"],
    "target, reached once": style.ROLES["covered"],
    "twice": (style.ROLES["twice"][0], "D"),  # in grey, it has the shade of "once"
    "more often": ("#661133", "s"),
}


def gain_by_range(grid: pd.DataFrame, paper_until: float) -> Figure:
    """The saving on greedy against the range, with the paper's ranges shaded."""
    fig, ax = style.figure(height=3.2, width=style.NARROW)
    rows = grid.set_index("radio_range").sort_index()
    ax.axvspan(0.5, paper_until + 0.2, color="#f0f0f0", zorder=0)
    ax.text(0.7, 0.55, "The paper's ranges", transform=ax.get_xaxis_transform(), clip_on=True)
    ax.plot(rows["gain"], "o-", color=style.colour_of("ssga"), label="SSGA")
    ax.plot(rows["possible"], "x", ms=10, color=style.INK, label="Optimum")
    ticks = rows["neighbours"].iloc[:: 1 + len(rows) // 11]  # more would run into each other
    ax.set_xticks(ticks.index, [f"{r:g}\n({n:.0f})" for r, n in ticks.items()])
    ax.set(xlabel="Radio range (mean degree)", ylabel="Saving on greedy (%)")
    ax.legend()
    return fig


def gain_map(gains: pd.DataFrame) -> Figure:
    """A cell for each mean degree (a row) and each range ÷ side (a column)."""
    fig, ax = style.figure(height=1.1 + 0.45 * len(gains), width=style.NARROW)
    table = gains.sort_index(ascending=False).rename(index="{:g}".format, columns="{:g}".format)
    bar = {"label": "Saving on greedy (%)"}
    scale = {"cmap": "Blues", "vmin": 0, "vmax": max(1, gains.max(axis=None))}  # 0 stays white
    sns.heatmap(table, annot=True, fmt="z.1f", lw=1, cbar_kws=bar, ax=ax, **scale)
    ax.set(xlabel="Range ÷ side", ylabel="Mean degree")
    ax.tick_params(axis="y", rotation=0)
    return fig


def lines(table: pd.DataFrame, ylabel: str) -> Figure:
    """A line per column against the index."""
    fig, ax = style.figure(height=3.8, width=style.NARROW)
    looks = zip(cycle(style.SERIES), style.markers(), style.dashes(), strict=False)
    for (name, values), (colour, marker, dash) in zip(table.items(), looks, strict=False):
        colour = style.colour_of(str(name)) if name in style.SOLVERS else colour
        ax.plot(values, marker=marker, ls=dash, color=colour, label=style.name_of(str(name)))
    ax.set(xlabel=table.index.name, xticks=table.index, ylabel=ylabel)
    style.legend(fig, title=table.columns.name)
    return fig


def overlaps(views: Mapping[str, tuple[nx.Graph, Node, Mapping[str, Solution]]]) -> Figure:
    """A row for each network and base node, and a panel for each of two named covers."""
    fig, axes = style.figure(len(views), 2, 0.7 + 3.2 * len(views), squeeze=False)
    for row, (place, (graph, base, covers)) in zip(axes, views.items(), strict=True):
        problem = Problem.from_graph(graph, base)
        for ax, (name, relays) in zip(row, covers.items(), strict=True):
            _draw_overlap(ax, graph, base, problem, relays)
            cost, targets = problem.cost(relays), len(problem.targets)
            ax.set_title(f"{name}, {place}\n{cost:g} entries for {targets} targets")
    handles = [
        Line2D([], [], ls="", marker=marker, ms=12 if marker == "*" else 8, color=colour)
        for colour, marker in LOOKS.values()
    ]
    spacing = {"handletextpad": 0.1, "columnspacing": 0.9}
    style.legend(fig, handles, LOOKS, **spacing)
    return fig


def _draw_overlap(
    ax: Axes, graph: nx.Graph, base: Node, problem: Problem, relays: Solution
) -> None:
    pos, looks = dict(graph.nodes(data="pos")), list(LOOKS.values())
    reached = Counter(z for y in relays for z in problem.covers[y])
    look = dict.fromkeys(graph, style.ROLES["other"])
    look |= dict.fromkeys(problem.candidates, LOOKS["candidate"])
    look |= dict.fromkeys(relays, LOOKS["relay"]) | {base: LOOKS["base node"]}
    look |= {z: looks[2 + min(times, 3)] for z, times in reached.items()}
    for colour, marker in dict.fromkeys(look.values()):
        xs, ys = zip(*(pos[v] for v in graph if look[v] == (colour, marker)), strict=True)
        area = 12_000 / len(graph) * {"*": 2, "D": 0.7}.get(marker, 1)
        ax.scatter(xs, ys, area, colour, marker=marker, lw=0, zorder=2)
    far = max(max(point) for point in pos.values()) + 0.6
    ax.set(xlim=(-0.6, far), ylim=(-0.6, far), aspect="equal", xticks=[], yticks=[])
    for y in relays if len(relays) <= MOST_ARCS else []:
        reach = graph.graph["radio_range"]
        ax.add_patch(Circle(pos[y], reach, fill=False, ec=LOOKS["relay"][0], lw=0.9, zorder=1))
    ax.spines[:].set_visible(True)
