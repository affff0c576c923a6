"""Figures for the experiments."""

import pandas as pd
from matplotlib.figure import Figure

from mprlib.plots import style


def costs_and_gaps(
    table: pd.DataFrame, by: str, xlabel: str, ylabel: str = "Mean cost per node"
) -> Figure:
    """Mean cost, and its gap to the optimum. Each row of ``table`` is one dot on the right."""
    fig, (left, right) = style.figure(1, 2, 3.6)
    for solver, rows in sorted(table.groupby("method"), key=lambda group: group[0] != "ga"):
        wide = solver == "ga"  # so that it shows under the SSGA, where the two agree
        look = {"color": style.colour_of(solver), "lw": 4.5 if wide else 1.5}
        means = rows.groupby(by)[["Avg", "gap"]].mean()
        left.plot(means["Avg"], "o-", ms=10 if wide else 5, label=style.name_of(solver), **look)
        right.plot(means["gap"], **look)
        right.scatter(
            rows[by], rows["gap"], 100 if wide else 25, look["color"], alpha=0.7, zorder=2
        )
    optimum = table.groupby(by)["optimum"].mean()
    left.plot(optimum, "x:", color=style.INK, label="Optimum")
    left.set(xlabel=xlabel, ylabel=ylabel, xticks=optimum.index)
    right.set(xlabel=xlabel, ylabel="Gap to the optimum (%)", xticks=optimum.index)
    fig.legend(loc="outside lower center", ncols=4)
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
