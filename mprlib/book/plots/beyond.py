"""Figures for the chapters fewest-relays, pareto and related-problems."""

from collections.abc import Collection, Iterable, Sequence

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mprlib.book.plots import network, style
from mprlib.problem import Node, Problem, Solution
from mprlib.solvers.pareto import Point


def trade_off(problem: Problem, covers: Iterable[Solution], front: Sequence[Point]) -> Figure:
    """Covers by their two objectives, with the Pareto front as a staircase."""
    fig, ax = style.figure(height=4.2, width=5.6)
    others = {(len(cover), problem.cost(cover)) for cover in covers}
    ax.scatter(*zip(*sorted(others), strict=True), 35, "#aaaaaa", label="Dominated")
    sizes, costs, _ = zip(*front, strict=True)
    ax.step(sizes, costs, "o-", where="post", ms=8, color=style.HIGHLIGHT, label="Pareto front")
    for axis in ax.xaxis, ax.yaxis:
        axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(xlabel="Number of relays", ylabel="Entries")
    fig.legend(loc="outside lower center", ncols=2)
    return fig


def spare_relays(spare: pd.DataFrame) -> Figure:
    """A group of labelled bars for each row, so that a bar of height zero shows too."""
    fig, ax = style.figure(height=3.3)
    places, width = np.arange(len(spare)), 0.9 / spare.shape[1]
    for i, (name, values) in enumerate(spare.items()):
        # A variant has its solver's colour, and is hatched. In grey the SSGA is the dark one.
        look = {"color": style.colour_of(str(name)), "hatch": "///" if "," in str(name) else ""}
        bars = ax.bar(places + (i + 0.5) * width - 0.45, values, width, label=name, **look)
        ax.bar_label(bars, fmt=lambda value: f"{round(value, 1):g}")
    ax.set_xticks(places, spare.index)
    ax.set(xlabel="Radio range", ylabel="Spare relays per 100 nodes", ymargin=0.1)
    ax.grid(False, axis="x")
    style.legend(fig)
    return fig


def greedier_repair(gaps: pd.DataFrame) -> Figure:
    """A line for each column, against p_g."""
    fig, ax = style.figure(height=3.3, width=5.6)
    for name, look, colour in zip(gaps, ("o-", "s--"), style.SERIES, strict=False):
        ax.plot(gaps[name], look, color=colour, label=name, clip_on=False)
    ax.set(xlabel="Share of greedy steps, $p_g$", xticks=gaps.index)
    ax.set_ylabel("Gap to the exact solver (%)")
    ax.set_ylim(bottom=min(0, gaps.min().min()))
    fig.legend(loc="outside lower center", ncols=2)
    return fig


def domination(graph: nx.Graph, panels: dict[str, Collection[Node]]) -> Figure:
    """Each dominating set, with the links by which it reaches the other nodes."""
    fig, axes = style.figure(1, len(panels), 3.6, squeeze=False)
    pos = network.positions(graph)
    for ax, (title, chosen) in zip(axes.flat, panels.items(), strict=True):
        network.draw_links(ax, pos, graph.edges, style.FAINT, 0.4)
        network.draw_links(ax, pos, graph.edges(chosen), style.ROLES["relay"][0])
        network.draw_nodes(ax, pos, {v: "relay" if v in chosen else "covered" for v in graph}, 36)
        ax.set_title(title)
    network.role_legend(fig, {"relay": "chosen", "covered": "next to a chosen node"})
    return fig
