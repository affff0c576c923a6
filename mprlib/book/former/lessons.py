"""The lessons' Matplotlib figures."""

from collections.abc import Iterable, Mapping, Sequence

import networkx as nx
import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from mprlib.book.plots import network, style
from mprlib.problem import Node, Problem, Solution

CROWD = 50  # more nodes than this leave no room for their names
NARROW = 6  # inches. A phone shrinks a narrow figure less, so its type stays legible.


def choices(graph: nx.Graph, base: Node, panels: Mapping[str, Iterable[Node]]) -> Figure:
    """The base node's view under each set of relays, two to a row. The keys are the titles."""
    crowded = len(graph) > CROWD
    columns, rows = min(2, len(panels)), (len(panels) + 1) // 2
    fig, axes = style.figure(
        rows, columns, 4.8 if columns == 1 else 0.3 + 3 * rows, 6.6, squeeze=False, text=10
    )
    for ax in axes.flat:
        ax.set_axis_off()
    for ax, (title, relays) in zip(axes.flat, panels.items(), strict=False):
        size = 130 if crowded else 450  # the most that the running example has room for
        network.draw_neighbourhood(ax, graph, base, relays, size=size, labels=not crowded)
        ax.collections[0].set_visible(not crowded)  # the links of the other candidates
        ax.margins(0.05)
        ax.set_title(title, fontsize=13, pad=9)
    shown = {
        role for relays in panels.values() for role in network.roles(graph, base, relays).values()
    }
    network.role_legend(fig, [role for role in network.LEGEND if role in shown], size=13)
    return fig


def genes(problem: Problem, rows: Mapping[str, Solution], bits: bool = False) -> Figure:
    """A row per solution and a column per candidate, filled where the candidate is a relay."""
    fig, ax = style.figure(height=0.7 + 0.29 * len(rows), width=NARROW, text=10)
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


def encodings(problem: Problem, relays: Solution) -> Figure:
    """One solution as a bit vector and, below it, as an ordered list."""
    fig = genes(problem, {"Bit vector": relays, "Ordered list": ()}, bits=True)
    fig.set_figheight(1.9)
    (ax,) = fig.axes
    for cell in [*ax.patches[len(problem.candidates) :], *ax.texts[len(problem.candidates) :]]:
        cell.remove()
    for place, y in enumerate(relays):
        ax.barh(1.6, 0.9, 0.84, place - 0.45, color=style.ROLES["relay"][0])
        ax.text(place, 1.6, str(y), color="white", ha="center", va="center_baseline")
        ax.plot([problem.rank[y], place], [0.42, 1.18], color=style.MUTED, lw=0.9)
    ax.set_yticks([0, 1.6], ["Bit vector", "Ordered list"])
    ax.set_ylim(2.1, -0.5)
    ax.tick_params(labeltop=True, labelbottom=False)
    ax.xaxis.set_label_position("top")
    return fig


def cost_shares(samples: Mapping[str, Sequence[float]], optimum: float) -> Figure:
    """How often each cost came up, in a panel per sample."""
    rows = len(samples)
    fig, axes = style.figure(
        rows, 1, 0.7 + 1.4 * rows, NARROW, sharex=True, sharey=True, squeeze=False, text=10
    )
    for ax, (title, costs) in zip(axes.flat, samples.items(), strict=True):
        colour = style.colour_of("ssga")
        sns.histplot(x=list(costs), discrete=True, stat="percent", color=colour, ax=ax)
        ax.axvline(optimum, color=style.INK, ls="--", lw=1.2)
        ax.set(title=title, xlabel="Cost", ylabel="Share (%)")
        ax.xaxis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1))
        ax.label_outer()
    return fig


def curves(table: pd.DataFrame, ylabel: str, reference: tuple[str, float] | None = None) -> Figure:
    """A line per column against the index, for settings of one algorithm."""
    fig, ax = style.figure(height=3.4, width=NARROW, text=10)
    shades = style.SERIES[: table.shape[1]]
    marks = {"markers": len(table) < 25, "dashes": len(table) >= 25}
    sns.lineplot(table, palette=shades, legend=table.shape[1] > 1, ax=ax, **marks)
    if reference:
        ax.axhline(reference[1], color=style.INK, ls=":", label=reference[0])
    if reference or table.shape[1] > 1:
        legend = ax.legend()
        entries = legend.legend_handles, [text.get_text() for text in legend.get_texts()]
        legend.remove()
        columns = len(entries[1]) if len("".join(entries[1])) < 45 else 2
        fig.legend(*entries, loc="outside lower center", ncols=columns)
    if pd.api.types.is_integer_dtype(table.index):
        ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.set(ylabel=ylabel)
    return fig


def convergence(runs: pd.DataFrame, greedy: float, optimum: float) -> Figure:
    """Cost and diversity by generation: the mean over seeds, and the middle 80% of them."""
    fig, (upper, lower) = style.figure(2, 1, 5, NARROW, sharex=True, height_ratios=[5, 3], text=10)
    lines = [(upper, "mean", "Population mean", "--"), (upper, "best", "Best so far", "-")]
    for ax, column, label, dash in [*lines, (lower, "diversity", None, "-")]:
        wide, colour = (
            runs.pivot(index="generation", columns="seed")[column],
            style.colour_of("ssga"),
        )
        ax.plot(wide.mean(axis=1), dash, color=colour, label=label)
        ax.fill_between(
            wide.index, *np.percentile(wide, [10, 90], axis=1), color=colour, alpha=0.15
        )
    upper.axhline(greedy, color=style.colour_of("greedy"), label="Greedy")
    upper.axhline(optimum, color=style.INK, ls=":", label="Optimum")
    upper.set_ylabel("Cost")
    lower.set(xlabel="Generation", ylabel="Distance", ylim=(0, 1))
    fig.legend(loc="outside lower center", ncols=4)
    return fig
