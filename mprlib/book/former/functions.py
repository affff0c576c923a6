"""Single functions that have left a living module. Each is named at that module's foot."""

from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator, ScalarFormatter

from mprlib.book.plots import results, style
from mprlib.book.teaching.chosen_seeds import _first_seed, _shows_pruning
from mprlib.experiments.cases import first_experiment
from mprlib.experiments.tables import _labelled, _present
from mprlib.history import SearchNode
from mprlib.problem import Problem, Solution
from mprlib.solvers.batch import blank, pack, target_slots
from mprlib.solvers.compiled import branching


def losses(nodes: pd.DataFrame, size: int) -> Figure:
    """A map of the full grid for each range: how many entries greedy wastes at each node."""
    return results.loss_map(nodes, first_experiment(nodes["radio_range"].unique(), size))


def solver_curves(panels: Mapping[str, pd.DataFrame], ylabel: str, log: bool = False) -> Figure:
    """In each panel, a line per solver (a column) against the index."""
    fig, axes = style.figure(1, len(panels), 3.7, squeeze=False, sharey=True, width=7.2, text=10)
    for ax, (title, table) in zip(axes.flat, panels.items(), strict=True):
        for solver, marker in zip(table, style.markers(), strict=False):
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


def changes(panels: Mapping[str, pd.DataFrame], xlabel: str) -> Figure:
    """In each panel, the change in cost beside the change in duplicates, with its interval."""
    fig, axes = style.figure(1, len(panels), 3.6, squeeze=False, sharey=True, width=7.2, text=10)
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


def distances(table: pd.DataFrame, by: str, heading: str) -> pd.DataFrame:
    """A summary's distances from the optimum, and the interval of the SSGA's mean."""
    rows = table.set_index(["method", by])
    columns: dict[tuple[str, str], pd.Series] = {}
    columns["Optimum", "Avg"] = table.groupby(by, sort=False)["optimum"].first()
    for method, name in _present(table).items():
        columns[name, "Gap (%)"] = rows.loc[method, "gap"]
        columns[name, "Optimal (%)"] = rows.loc[method, "at_optimum"]
    if "ssga" in rows.index:
        columns["SSGA", "Avg ±"] = rows.loc["ssga", "margin"]
    return _labelled(columns, heading)


def search_tree(problem: Problem, limit: int = 1000) -> list[SearchNode]:
    """The first ``limit`` nodes that branch and bound visits, depth first."""
    batch, trace = pack(problem), np.empty((limit, 6))
    answers, targets = blank(batch), list(target_slots(problem))
    branching.search_batch(batch, 0, limit, answers, trace)
    names = {branching.BETTER: "better", branching.PRUNED: "pruned"}
    return [
        SearchNode(
            int(depth),
            problem.candidates[int(y)] if depth else None,
            cost,
            bound,
            best,
            names.get(outcome, "branch"),
            targets[int(outcome)] if outcome >= 0 else None,
        )
        for depth, y, cost, bound, best, outcome in trace[: answers.evaluations[0]].tolist()
    ]


def telling_seed(operator: Callable[..., Solution], parents: list[Solution], seed: int) -> int:
    """The first seed from ``seed`` on whose child is new and needed pruning.

    ``operator`` takes ``rng`` and ``log``. If none of a hundred seeds does that, ``seed`` stands.
    """
    return _first_seed(
        seed, lambda s: _shows_pruning(operator, s, lambda child: child not in parents)
    )
