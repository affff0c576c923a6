"""Figures for the experiments."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mprlib.book import former
from mprlib.book.plots import style
from mprlib.experiments import tables
from mprlib.experiments.cases import Case

ROOM = 0.8  # of the distance between two settings, which their methods share


def costs(table: pd.DataFrame, by: str, xlabel: str, ylabel: str = "Mean cost per node") -> Figure:
    """A bar per method and setting, under a line at the optimum."""
    fig, ax = style.figure(height=3.4)
    _bars(ax, table, by, ylabel)
    ax.set_xlabel(xlabel)
    return fig


def costs_and_gaps(
    table: pd.DataFrame, by: str, xlabel: str, ylabel: str = "Mean cost per node"
) -> Figure:
    """Mean cost above, and its gap to the optimum below, where each row of ``table`` is a dot."""
    fig, (top, bottom) = style.figure(2, 1, 5.8, sharex=True)
    _bars(top, table, by, ylabel)
    for _, rows, places, _, bar in _side_by_side(table, by):  # each under its own bar
        bottom.scatter(rows[by].map(places), rows["gap"], 34, bar["color"], alpha=0.8, linewidths=0)
    bottom.set_yscale("symlog", linthresh=0.1)  # a plain log scale has no place for 0
    bottom.yaxis.set_major_formatter("{x:g}")
    bottom.set(xlabel=xlabel, ylabel="Gap to the optimum (%)")
    bottom.set_ylim(-0.02, max(1, 2 * table["gap"].max()))
    bottom.grid(False, axis="x")
    return fig


def _side_by_side(
    table: pd.DataFrame, by: str
) -> Iterator[tuple[str, pd.DataFrame, pd.Series, float, dict[str, Any]]]:
    """Each method's name, rows, place at each setting, width and look. None hides another."""
    groups = table.groupby("method", sort=False)
    settings, width = sorted(table[by].unique()), ROOM / groups.ngroups
    yours = tables.own_methods(table)
    looks = style.bars(table["method"].unique(), yours)
    for i, (method, rows) in enumerate(groups):
        places = pd.Series(np.arange(len(settings)) + (i + 0.5) * width - ROOM / 2, settings)
        name = style.as_typed(method) if method in yours else style.name_of(method)
        yield name, rows, places, width, looks[str(method)]


def _bars(ax: Axes, table: pd.DataFrame, by: str, ylabel: str) -> None:
    for name, rows, places, width, look in _side_by_side(table, by):
        means = rows.groupby(by)["Avg"].mean()
        ax.bar(places.loc[means.index], means, width, label=name, **look)
    optimum = table.groupby(by)["optimum"].mean()
    middles = np.arange(len(optimum))
    ax.hlines(optimum, middles - 0.45, middles + 0.45, style.INK, lw=1.5, label="Optimum")
    ax.set_xticks(middles, map("{:g}".format, optimum.index))
    ax.set_ylabel(ylabel)
    ax.grid(False, axis="x")
    style.legend(ax.figure.figure, loc="outside upper center", handlelength=1.4)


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
    """From ``differences.paired``: a panel for each method, and a colour for each value."""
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


__getattr__ = former.moved(__name__, functions="losses")  # for older copies of the book
