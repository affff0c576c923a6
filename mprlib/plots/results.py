"""Figures for the experiments."""

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from mprlib.plots import style


def costs_and_gaps(
    table: pd.DataFrame, by: str, xlabel: str, ylabel: str = "Mean cost per node"
) -> Figure:
    """Mean cost, and its gap to the optimum. Each row of ``table`` is one dot on the right."""
    fig, (left, right) = style.figure(1, 2, 3.3)
    data = table.assign(solver=table["method"].map(style.name_of))
    shared = {"data": data, "x": by, "hue": "solver", "palette": style.palette(data["solver"])}
    sns.lineplot(y="Avg", marker="o", errorbar=None, ax=left, **shared)
    optimum = data.groupby(by)["optimum"].mean()
    left.plot(optimum, "x:", color=style.INK, label="Optimum")
    sns.scatterplot(y="gap", alpha=0.6, legend=False, ax=right, **shared)
    sns.lineplot(y="gap", errorbar=None, legend=False, ax=right, **shared)
    left.set(xlabel=xlabel, ylabel=ylabel, xticks=optimum.index)
    right.set(xlabel=xlabel, ylabel="Gap to the optimum (%)", xticks=optimum.index)
    left.legend()
    return fig


def losses(nodes: pd.DataFrame, size: int) -> Figure:
    """A map of the full grid for each range: how many entries greedy wastes at each node."""
    greedy = nodes[nodes["method"] == "greedy"]
    greedy = greedy.assign(loss=greedy["cost"] - greedy["optimum"])
    groups = greedy.groupby("radio_range")
    columns, rows = min(3, groups.ngroups), (groups.ngroups + 2) // 3
    fig, axes = style.figure(
        rows, columns, 0.4 + 2.2 * rows, squeeze=False, sharex=True, sharey=True
    )
    for ax in axes.flat[groups.ngroups :]:
        ax.set_axis_off()
    for ax, (radio_range, group) in zip(axes.flat, groups, strict=False):
        cells = group["loss"].to_numpy().reshape(size, size)
        image = ax.imshow(
            cells, "YlOrBr", vmin=0, vmax=max(1, greedy["loss"].max()), origin="lower"
        )
        ax.set(title=f"Range {radio_range:g}", xticks=[0, size - 1], yticks=[0, size - 1])
        ax.grid(False)
    fig.supxlabel("Column", size=10.5)
    fig.supylabel("Row", size=10.5)
    fig.colorbar(image, ax=axes, label="Entries above the optimum", shrink=0.8)
    return fig
