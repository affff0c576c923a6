"""Figures for the chapters on the problem and the operators."""

from collections.abc import Iterable, Mapping, Sequence

import networkx as nx
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mprlib.plots import network, style
from mprlib.problem import Node, Problem, Solution


def choices(graph: nx.Graph, base: Node, panels: Mapping[str, Iterable[Node]]) -> Figure:
    """The base node's view under each set of relays, two to a row. The keys are the titles."""
    columns, rows = min(2, len(panels)), (len(panels) + 1) // 2
    fig, axes = style.figure(
        rows, columns, 4.8 if columns == 1 else 0.3 + 3.1 * rows, squeeze=False
    )
    for ax in axes.flat:
        ax.set_axis_off()
    for ax, (title, relays) in zip(axes.flat, panels.items(), strict=False):
        network.draw_neighbourhood(ax, graph, base, relays, size=250 if columns == 1 else 165)
        ax.set_title(title)
    shown = {
        role for relays in panels.values() for role in network.roles(graph, base, relays).values()
    }
    network.role_legend(fig, [role for role in network.LEGEND if role in shown])
    return fig


def genes(problem: Problem, rows: Mapping[str, Solution], bits: bool = False) -> Figure:
    """A row per solution and a column per candidate, filled where the candidate is a relay."""
    fig, ax = style.figure(height=0.9 + 0.32 * len(rows))
    for row, relays in enumerate(rows.values()):
        for column, y in enumerate(problem.candidates):
            colour = style.ROLES["relay" if y in relays else "other"][0]
            ax.barh(row, 0.9, 0.84, column - 0.45, color=colour)
            if bits or y in relays:
                text, ink = int(y in relays) if bits else y, "white" if y in relays else style.INK
                ax.text(column, row, str(text), color=ink, ha="center", va="center_baseline")
    ax.set_xticks(range(len(problem.candidates)), map(str, problem.candidates))
    ax.set_yticks(range(len(rows)), rows)
    ax.set(xlabel="Candidate", ylim=(len(rows) - 0.5, -0.5))
    ax.grid(False)
    ax.spines[:].set_visible(False)
    return fig


def cost_shares(samples: Mapping[str, Sequence[float]], optimum: float) -> Figure:
    """How often each cost came up, in a panel per sample."""
    fig, axes = style.figure(1, len(samples), 2.8, sharex=True, sharey=True, squeeze=False)
    for ax, (title, costs) in zip(axes.flat, samples.items(), strict=True):
        colour = style.colour_of("ssga")
        sns.histplot(x=list(costs), discrete=True, stat="percent", color=colour, ax=ax)
        ax.axvline(optimum, color=style.INK, ls="--", lw=1.2)
        ax.set(title=title, xlabel="Cost", ylabel="Share of solutions (%)")
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
        ax.label_outer()
    return fig


def curves(table: pd.DataFrame, ylabel: str, reference: tuple[str, float] | None = None) -> Figure:
    """A line per column against the index, for settings of one algorithm."""
    fig, ax = style.figure(height=3.1)
    shades = style.SERIES[: table.shape[1]]
    marks = {"markers": len(table) < 25, "dashes": len(table) >= 25}
    sns.lineplot(table, palette=shades, legend=table.shape[1] > 1, ax=ax, **marks)
    if reference:
        ax.axhline(reference[1], color=style.INK, ls=":", label=reference[0])
    if reference or table.shape[1] > 1:
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    if pd.api.types.is_integer_dtype(table.index):
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(ylabel=ylabel)
    return fig


def convergence(runs: pd.DataFrame, greedy: float, optimum: float) -> Figure:
    """Cost and diversity by generation: the mean over seeds, and the middle 80% of them."""
    fig, (left, right) = style.figure(1, 2, 3.5)
    lines = [(left, "mean", "Population mean", "--"), (left, "best", "Best so far", "-")]
    for ax, column, label, dash in [*lines, (right, "diversity", None, "-")]:
        wide, colour = (
            runs.pivot(index="generation", columns="seed")[column],
            style.colour_of("ssga"),
        )
        ax.plot(wide.mean(axis=1), dash, color=colour, label=label)
        ax.fill_between(
            wide.index, *np.percentile(wide, [10, 90], axis=1), color=colour, alpha=0.15
        )
        ax.set_xlabel("Generation")
    left.axhline(greedy, color=style.colour_of("greedy"), label="Greedy")
    left.axhline(optimum, color=style.INK, ls=":", label="Optimum")
    left.set_ylabel("Cost")
    right.set(ylabel="Distance between members", ylim=(0, 1))
    fig.legend(loc="outside lower center", ncols=4)
    return fig
