"""Figures that set solvers, or variants of one, side by side."""

import textwrap
from collections.abc import Collection

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.ticker import NullLocator, ScalarFormatter

from mprlib.book import former
from mprlib.book.plots import style
from mprlib.experiments import tables
from mprlib.experiments.contest import EQUAL_TIME, LOCAL_SEARCHES, OWN_STOP
from mprlib.greedy import TIES

# The solvers without a budget that the contest's figure shows: a name, and the points of a star.
STARS = {"greedy": ("Greedy", 4), "multistart": ("Multistart", 5), "exact": ("Branch and bound", 8)}


def palette(table: pd.DataFrame) -> dict[str, str]:
    """A colour for each method of an experiment's table, to give to seaborn."""
    looks = style.bars(table["method"], tables.own_methods(table))
    return {method: look["color"] for method, look in looks.items()}


def finish_costs(fig: Figure, optimum: pd.Series, table: pd.DataFrame) -> None:
    """Finish seaborn's bars above and dots below: the optimum, shapes for print, one legend."""
    top, bottom = fig.axes
    own = tables.own_methods(table)
    fills, marks = style.bars(table["method"], own), style.lines(table["method"], own)
    names, handles = [style.as_typed(m) if m in own else style.name_of(m) for m in fills], []
    for i, (method, bars) in enumerate(zip(fills, top.containers, strict=False)):
        for bar in bars:
            bar.set_hatch(fills[method]["hatch"])
        marker = MarkerStyle(marks[method]["marker"])
        for dots in bottom.collections[i :: len(fills)]:  # seaborn draws a setting at a time
            dots.set_paths([marker.get_path().transformed(marker.get_transform())])
        handles.append((bars[0], Line2D([], [], **marks[method] | {"linestyle": "none"})))
    places = np.arange(len(optimum))
    line = top.hlines(optimum, places - 0.45, places + 0.45, style.INK, lw=1.5)
    bottom.set_xticks(places, map("{:g}".format, optimum.index))
    bottom.yaxis.set_major_formatter("{x:g}")
    bottom.set_ylim(-0.02, max(1, 2 * table["gap"].max()))
    for ax in (top, bottom):
        ax.legend([], []).remove()  # seaborn's own
        ax.grid(False, axis="x")
    labels, side_by_side = ["Optimum", *names], {tuple: HandlerTuple(None, pad=0.2)}
    place = {"loc": "outside upper center", "handlelength": 2.6, "handler_map": side_by_side}
    style.legend(fig, [line, *handles], labels, **place)


def baselines(savings: pd.DataFrame) -> Figure:
    """The SSGA's saving on each version of greedy (a column), against the index."""
    fig, ax = style.figure(height=3.8)
    ties = dict(zip(TIES, style.SERIES, strict=False))
    names = savings.iloc[-1].sort_values(ascending=False).index
    for name, marker in zip(names, style.markers(), strict=False):
        tie, _, pruned = name.partition(", ")
        look = {"color": ties.get(tie, style.colour_of(name)), "ls": "--" if pruned else "-"}
        fill = "white" if pruned else look["color"]
        ax.plot(savings[name].sort_index(), marker=marker, ms=5, mfc=fill, label=name, **look)
    ax.set(xlabel=savings.index.name, xticks=savings.index, ylabel="The SSGA's saving (%)")
    ax.legend(title="Baseline", loc="center left", bbox_to_anchor=(1, 0.5))
    return fig


def quality_curves(standings: pd.DataFrame, work: str) -> Figure:
    """A panel per kind of network: each solver's gap against its "evaluations" or "seconds".

    A solver with a budget is a line through its rounds. One without is a star.
    """
    kinds = standings.reset_index().groupby("kind", sort=False)
    height, apart = 1.0 + 3.3 * kinds.ngroups, {"hspace": 0.08}
    fig, axes = style.figure(kinds.ngroups, 1, height, squeeze=False, gridspec_kw=apart)
    searches = standings.drop(OWN_STOP, level="round").index.unique("method")
    looks = style.lines(searches)
    for ax, (kind, rows) in zip(axes.flat, kinds, strict=True):
        rows = rows.assign(x=rows[work] * (1000 if work == "seconds" else 1)).sort_values("x")
        own = rows["round"] == OWN_STOP
        lines = rows[~own & ((rows["round"] != EQUAL_TIME) | (work == "seconds"))]
        for solver, line in lines.groupby("method"):
            look = looks[solver] | {"linestyle": "--" if solver in LOCAL_SEARCHES else "-"}
            label = style.as_typed(style.name_of(solver))
            ax.plot(line["x"], line["gap"], label=label, ms=6, **look)
        for point in rows[own & rows["method"].isin(STARS)].itertuples():
            if work == "seconds":
                name, corners = STARS[point.method]
                look = {"marker": (corners, 1, 0), "color": style.colour_of(point.method), "ms": 14}
                ax.plot(point.x, point.gap, label=name, ls="", clip_on=False, zorder=3, **look)
        ax.set(title=f"{kind} networks", xscale="log", ylabel="Gap to the optimum (%)")
        linear = 1 if lines["gap"].min() > 0.3 else 0.1  # a plain log scale has no place for 0
        ax.set_yscale("symlog", linthresh=linear, linscale=0.6)
        ax.margins(x=0.1)
        ax.set_ylim(-0.15 * linear, 1.6 * max(linear, rows["gap"].max()))
        ax.xaxis.set_major_formatter("{x:,g}")
        ax.yaxis.set_major_formatter("{x:g}")
        ax.set_xlabel("Processor time for a node (ms)" if work == "seconds" else "Evaluations")
    style.legend(fig)
    return fig


def dots(table: pd.DataFrame, xlabel: str) -> Figure:
    """A row of dots per column of ``table``, with a bar at their mean."""
    fig, ax = style.figure(height=0.9 + 0.36 * table.shape[1], width=style.NARROW)
    for row, (name, values) in enumerate(table.items()):
        colour = style.colour_of(str(name))
        ax.scatter(values, [row] * len(values), 28, colour, alpha=0.5, linewidths=0)
        ax.vlines(values.mean(), row - 0.35, row + 0.35, colour, lw=2.5)
    ax.set_yticks(range(table.shape[1]), map(style.name_of, table))
    ax.set(xlabel=xlabel, ylim=(table.shape[1] - 0.5, -0.5))
    ax.axvline(0, color=style.INK, ls=":", lw=1)
    return fig


def gaps_by_kind(gaps: pd.DataFrame, own: Collection[str]) -> Figure:
    """A panel per kind: a row per method (a column of ``gaps``), with a dot for each network."""
    kinds, looks = gaps.groupby("kind", sort=False), style.lines(gaps, own)
    height = 0.7 + kinds.ngroups * (0.45 + 0.3 * len(looks))
    fig, axes = style.figure(kinds.ngroups, 1, height, squeeze=False, sharex=True)
    names = [style.as_typed(name if name in own else style.name_of(name)) for name in looks]
    for ax, (kind, rows) in zip(axes.flat, kinds, strict=True):
        for row, (name, look) in enumerate(looks.items()):
            ax.plot(rows[name], [row] * len(rows), alpha=0.5, **look | {"linestyle": "none"})
            ax.vlines(rows[name].mean(), row - 0.4, row + 0.4, style.INK, lw=2, zorder=3)
        ax.set_yticks(range(len(looks)), [textwrap.fill(name, 18) for name in names])
        title = f"{kind} networks" if kinds.ngroups > 1 else style.as_typed(kind)  # a file's name
        ax.set(title=title, ylim=(len(looks) - 0.5, -0.5))
    ax.set_xscale("symlog", linthresh=0.1)  # a plain log scale has no place for 0
    ax.set(xlabel="Gap to the optimum (%)", xlim=(-0.02, max(1, 1.5 * gaps.max(axis=None))))
    ax.xaxis.set_major_formatter("{x:g}")
    return fig


def sweeps(table: pd.DataFrame) -> Figure:
    """A panel per parameter: the gap with its interval, and a ring on the value in force."""
    fig, axes = style.figure(2, 3, 4.8, sharey=True, gridspec_kw={"wspace": 0.1})
    colour = style.colour_of("ssga")
    for ax, (name, rows) in zip(axes.flat, table.groupby("parameter", sort=False), strict=True):
        ax.errorbar(
            rows["value"], rows["gap"], rows["margin"].fillna(0), fmt="o-", ms=4, color=colour
        )
        held = rows[rows["held" if "held" in rows else "paper"]]  # as release 0.2.0 named it
        ax.scatter(held["value"], held["gap"], 150, "none", edgecolors=style.HIGHLIGHT, lw=2)
        if rows["value"].max() > 1:
            ax.set_xscale("log")
            ax.xaxis.set(major_formatter=ScalarFormatter(), minor_locator=NullLocator())
        else:
            ax.set_xticks([rows["value"].min(), (rows["value"].min() + 1) / 2, 1])
            ax.xaxis.set_major_formatter("{x:g}")
        ax.set_xlabel(name)
    fig.supylabel("Gap to the optimum (%)")
    axes[0, 0].set_ylim(bottom=0)
    return fig


# For older copies of the book.
__getattr__ = former.moved(__name__, functions="changes solver_curves")
