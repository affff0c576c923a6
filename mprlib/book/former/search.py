"""The exact solver's Matplotlib figures."""

from collections.abc import Sequence

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from mprlib.book.plots import style
from mprlib.history import SearchNode


def tree(nodes: Sequence[SearchNode]) -> Figure:
    """The search as an indented tree, a row per step in the order visited."""
    fig, ax = style.figure(height=0.55 + 0.28 * len(nodes), width=6.4, text=10)
    indent = min(3.5, 22 / (1 + max(node.depth for node in nodes)))
    last_row: dict[int, int] = {}
    for row, node in enumerate(nodes):
        last_row[node.depth] = row
        colour, outcome = {
            "branch": (style.INK, "branch" + f" on {node.target}" * (node.target is not None)),
            "better": (style.ROLES["relay"][0], "new best cover"),
            "pruned": (style.HIGHLIGHT, "abandon"),
        }[node.outcome]
        x = node.depth * indent
        if node.depth:
            ys = [last_row[node.depth - 1], row, row]
            ax.plot([x - indent, x - indent, x], ys, color="#aaaaaa", lw=1, zorder=1)
        ax.scatter(x, row, 25, colour, zorder=2)
        cells = {
            x + 1.8: f"add {node.relay}" if node.depth else "start",
            38: f"{node.cost:g} + {node.bound - node.cost:.3g} = {node.bound:.3g}",
            64: f"{node.best:g}",
            75: outcome,
        }
        for left, text in cells.items():
            ax.text(left, row, text, color=colour, va="center", size=11)
    for left, text in {-1: "Relays", 38: "Bound", 64: "Best", 75: "Decision"}.items():
        ax.text(left, -1, text, weight="bold", va="center", size=11)
    ax.set(xlim=(-2, 100), ylim=(len(nodes) - 0.5, -1.5))
    ax.set_axis_off()
    return fig


def times(runs: pd.DataFrame, by: str, xlabel: str) -> Figure:
    """Each solver's mean time per node."""
    fig, ax = style.figure(height=3.5, width=6, text=10)
    for solver, group in runs.groupby("method", sort=False):
        label = "Branch and bound" if solver == "exact" else style.name_of(solver)
        micro = 1e6 * group.groupby(by)["seconds"].mean()
        sns.lineplot(micro, marker="o", color=style.colour_of(solver), label=label, ax=ax)
    ax.set(xlabel=xlabel, ylabel="Time per node (µs)", yscale="log")
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3)
    return fig
