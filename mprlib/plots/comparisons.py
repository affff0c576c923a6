"""Figures that set solvers, or variants of one, side by side."""

from collections.abc import Mapping

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, ScalarFormatter

from mprlib.plots import style

MARKERS = "osD^vPX*"


def solver_curves(panels: Mapping[str, pd.DataFrame], ylabel: str, log: bool = False) -> Figure:
    """In each panel, a line per solver (a column) against the index."""
    fig, axes = style.figure(1, len(panels), 3.7, squeeze=False, sharey=True)
    for ax, (title, table) in zip(axes.flat, panels.items(), strict=True):
        for solver, marker in zip(table, MARKERS, strict=False):
            look = {"marker": marker, "ms": 5, "color": style.colour_of(solver)}
            ax.plot(table[solver].sort_index(), label=style.name_of(solver), **look)
        if log:
            ax.set(xscale="log", xticks=table.index)
            ax.xaxis.set(major_formatter=ScalarFormatter(), minor_locator=NullLocator())
            ax.set_yscale("symlog", linthresh=0.1)  # a plain log scale has no place for 0
            ax.yaxis.set_major_formatter("{x:g}")
        ax.set(title=title, xlabel=table.index.name)
    axes[0, 0].set_ylabel(ylabel)
    fig.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return fig


def dots(table: pd.DataFrame, xlabel: str) -> Figure:
    """A row of dots per column of ``table``, with a bar at their mean."""
    fig, ax = style.figure(height=0.9 + 0.36 * table.shape[1])
    for row, (name, values) in enumerate(table.items()):
        colour = style.colour_of(str(name))
        ax.scatter(values, [row] * len(values), 28, colour, alpha=0.5, linewidths=0)
        ax.vlines(values.mean(), row - 0.35, row + 0.35, colour, lw=2.5)
    ax.set_yticks(range(table.shape[1]), map(style.name_of, table))
    ax.set(xlabel=xlabel, ylim=(table.shape[1] - 0.5, -0.5))
    ax.axvline(0, color=style.INK, ls=":", lw=1)
    return fig


def sweeps(table: pd.DataFrame) -> Figure:
    """A panel per parameter: the gap with its interval, and a ring on the paper's value."""
    fig, axes = style.figure(2, 3, 4.8, sharey=True)
    colour = style.colour_of("ssga")
    for ax, (name, rows) in zip(axes.flat, table.groupby("parameter", sort=False), strict=True):
        ax.errorbar(
            rows["value"], rows["gap"], rows["margin"].fillna(0), fmt="o-", ms=4, color=colour
        )
        paper = rows[rows["paper"]]
        ax.scatter(paper["value"], paper["gap"], 150, "none", edgecolors=style.HIGHLIGHT, lw=2)
        if rows["value"].max() > 1:
            ax.set_xscale("log")
            ax.xaxis.set(major_formatter=ScalarFormatter(), minor_locator=NullLocator())
        else:
            ax.set_xticks([rows["value"].min(), (rows["value"].min() + 1) / 2, 1])
            ax.xaxis.set_major_formatter("{x:g}")
        ax.set_xlabel(name)
    fig.supylabel("Gap to the optimum (%)", size=10.5)
    axes[0, 0].set_ylim(bottom=0)
    return fig


def changes(panels: Mapping[str, pd.DataFrame], xlabel: str) -> Figure:
    """In each panel, the change in cost beside the change in duplicates, with its interval."""
    fig, axes = style.figure(1, len(panels), 3.6, squeeze=False, sharey=True)
    for ax, (title, table) in zip(axes.flat, panels.items(), strict=True):
        places = pd.RangeIndex(len(table))
        ax.bar(places - 0.2, table["cost"], 0.4, color=style.SERIES[3], label="Cost")
        error = {"yerr": table["margin"], "color": style.SERIES[1]}
        ax.bar(places + 0.2, table["duplicates"], 0.4, label="Duplicates received", **error)
        ax.axhline(0, color=style.INK, lw=1)
        ax.set_xticks(places, map("{:g}".format, table.index))
        ax.set(title=title, xlabel=xlabel)
        sns.despine(ax=ax, bottom=True)
    axes[0, 0].set_ylabel("Change from greedy (%)")
    fig.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return fig
