"""Figures for the experiments."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mprlib.book import former
from mprlib.book.plots import style
from mprlib.experiments.cases import Case


def loss_map(nodes: pd.DataFrame, cases: Sequence[Case]) -> Figure:
    """For each range, its first network as it stands: what greedy wastes at each node."""
    greedy = nodes[(nodes["method"] == "greedy") & (nodes["scenario"] == 0)]
    greedy = greedy.assign(loss=greedy["cost"] - greedy["optimum"])
    graphs = {c.labels["radio_range"]: c.graph for c in cases if c.labels["scenario"] == 0}
    everywhere = np.array([pos[:2] for g in graphs.values() for _, pos in g.nodes(data="pos")])
    low, high = everywhere.min(axis=0), everywhere.max(axis=0)
    sides = np.maximum(high - low, (high - low).max() / 12 or 1)
    room = min(np.sqrt(sides.prod() / max(map(len, graphs.values()))), sides.max() / 8)  # per node
    across, up = sides + 2 * room
    columns = min(len(graphs), 3 if across < 1.5 * up else 2 if across < 4 * up else 1)
    rows, inches = -(-len(graphs) // columns), min(4.5 / columns / across, 2.6 / up)
    size = 0.5 + rows * (inches * up + 0.4), 1.5 + columns * inches * across
    fig, axes = style.figure(rows, columns, *size, squeeze=False, sharex=True, sharey=True)
    for ax in axes.flat[len(graphs) :]:
        ax.set_axis_off()
    tiles = bool(cases[0].labels["grid"])
    look = {
        "marker": "s" if tiles else "o",
        "s": (72 * inches * room * (1 if tiles else 0.65)) ** 2,
    }
    look |= {"cmap": "YlOrBr", "vmin": 0, "vmax": max(1, greedy["loss"].max())}
    for ax, (radio_range, group) in zip(axes.flat, greedy.groupby("radio_range"), strict=False):
        group = group.sort_values("loss")  # the worst on top
        x, y = zip(*(graphs[radio_range].nodes[v]["pos"][:2] for v in group["node"]), strict=True)
        dots = ax.scatter(x, y, c=group["loss"], edgecolors="#999999", linewidths=0.3, **look)
        (left, bottom), (right, top) = low - room, high + room
        ax.set(title=f"Range {radio_range:g}", xlim=(left, right), ylim=(bottom, top), aspect=1)
        ax.locator_params(nbins=3, integer=tiles)
        ax.grid(False)
    fig.colorbar(dots, ax=axes, label="Cost above the optimum", shrink=0.8, aspect=6 * size[0])
    return fig


def changes(table: pd.DataFrame, parameter: str, xlabel: str) -> Figure:
    """From ``differences.changes``: a panel for each method, and a colour for each value."""
    methods, values = table.groupby("method", sort=False), list(table["value"].unique())
    fig, axes = style.figure(methods.ngroups, 1, 0.9 + 2.4 * methods.ngroups, squeeze=False)
    settings, shown = sorted(table["setting"].unique()), {}
    for ax, (method, rows) in zip(axes.flat, methods, strict=True):
        ax.axhline(0, color=style.INK, lw=1)
        for i, (value, colour, marker) in enumerate(
            zip(values, cycle(style.SERIES), style.markers(), strict=False)
        ):
            own = rows[rows["value"] == value]
            x = own["setting"].map(settings.index) + 0.5 * ((i + 0.5) / len(values) - 0.5)
            bars = ax.errorbar(x, own["change"], own["margin"].fillna(0), fmt=marker, color=colour)
            shown[style.as_typed(f"{parameter} = {value}")] = bars
        ax.set_xticks(range(len(settings)), map("{:g}".format, settings))
        ax.set(title=style.as_typed(style.name_of(method)), ylabel="Change in\nmean cost (%)")
        ax.grid(False, axis="x")
    ax.set_xlabel(xlabel)
    style.legend(fig, shown.values(), shown, loc="outside upper center")
    return fig


# For older copies of the book.
__getattr__ = former.moved(__name__, functions="losses", bars="costs costs_and_gaps")
