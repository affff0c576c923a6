"""Figures for the exact solver."""

from collections.abc import Sequence

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from mprlib.plots import style
from mprlib.solvers.exact import SearchNode


def tree(nodes: Sequence[SearchNode]) -> Figure:
    """The search as an indented tree, a row per node in the order visited."""
    fig, ax = style.figure(height=0.4 + 0.3 * len(nodes))
    last_row: dict[int, int] = {}
    for row, node in enumerate(nodes):
        last_row[node.depth] = row
        colour, outcome = {
            "branch": (style.INK, f"bound {node.bound:.3g}; branch on {node.target}"),
            "better": (style.ROLES["relay"][0], "a new best cover"),
            "pruned": (style.HIGHLIGHT, f"cannot beat {node.best:g}; abandoned"),
        }[node.outcome]
        if node.depth:
            xs = [node.depth - 1, node.depth - 1, node.depth]
            ax.plot(xs, [last_row[node.depth - 1], row, row], color=style.FAINT, zorder=1)
        step = (
            f"add {node.relay}: cost {node.cost:g}" if node.depth else f"start: best {node.best:g}"
        )
        ax.scatter(node.depth, row, color=colour, zorder=2)
        ax.text(node.depth + 0.25, row, f"{step}, {outcome}", color=colour, va="center")
    ax.set(xlim=(-0.3, 2.4 * max(last_row) + 2), ylim=(len(nodes) - 0.5, -0.5))
    ax.set_axis_off()
    return fig


def times(runs: pd.DataFrame, by: str, xlabel: str) -> Figure:
    """Each solver's mean time per node."""
    fig, ax = style.figure(height=3.2)
    for solver, group in runs.groupby("method", sort=False):
        label = "Branch and bound" if solver == "exact" else style.name_of(solver)
        micro = 1e6 * group.groupby(by)["seconds"].mean()
        sns.lineplot(micro, marker="o", color=style.colour_of(solver), label=label, ax=ax)
    ax.set(xlabel=xlabel, ylabel="Time per node (µs)", yscale="log")
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return fig
