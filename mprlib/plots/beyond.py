"""Figures for the paper's future work."""

from collections.abc import Collection, Iterable, Sequence

import networkx as nx
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mprlib.pareto import Point
from mprlib.plots import network, style
from mprlib.problem import Node, Problem, Solution


def trade_off(problem: Problem, covers: Iterable[Solution], front: Sequence[Point]) -> Figure:
    """Covers by their two objectives, with the Pareto front as a staircase."""
    fig, ax = style.figure(height=3.3)
    others = {(len(cover), problem.cost(cover)) for cover in covers}
    ax.scatter(*zip(*sorted(others), strict=True), 35, "#aaaaaa", label="Dominated")
    sizes, costs, _ = zip(*front, strict=True)
    ax.step(sizes, costs, "o-", where="post", ms=8, color=style.HIGHLIGHT, label="Pareto front")
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(xlabel="Number of relays", ylabel="Entries")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return fig


def domination(graph: nx.Graph, panels: dict[str, Collection[Node]]) -> Figure:
    """Each dominating set, with the links by which it reaches the other nodes."""
    fig, axes = style.figure(1, len(panels), 4, squeeze=False)
    pos = network.positions(graph)
    for ax, (title, chosen) in zip(axes.flat, panels.items(), strict=True):
        network.draw_links(ax, pos, graph.edges, style.FAINT, 0.4)
        network.draw_links(ax, pos, graph.edges(chosen), style.ROLES["relay"][0])
        network.draw_nodes(ax, pos, {v: "relay" if v in chosen else "covered" for v in graph}, 45)
        ax.set_title(title)
    network.role_legend(fig, {"relay": "chosen", "covered": "next to a chosen node"})
    return fig
