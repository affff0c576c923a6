"""The experiments' figures of costs, which their notebooks now draw themselves."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mprlib.book.plots import style
from mprlib.experiments import tables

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
