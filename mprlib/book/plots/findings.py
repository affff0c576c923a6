"""Figures for the article and the verdict. They are short and simple, to fit on slides too."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from mprlib.book.plots import style
from mprlib.book.plots.traffic import signed

HEIGHT = 2.4
OUTCOMES = {
    "replicated": ("#117733", "o"),
    "partly": ("#44aa99", "p"),
    "inconclusive": ("#e69f00", "D"),
    "not replicated": ("#cc3311", "s"),
    "not testable": ("#bbbbbb", "h"),
}


def gaps(first: pd.DataFrame, second: pd.DataFrame) -> Figure:
    """Greedy's and the SSGA's gap to the optimum, from both experiments' summaries."""
    fig, axes = style.figure(1, 2, HEIGHT, sharey=True)
    panels = (first, "radio_range", "1: radio range"), (second, "grid", "2: grid side")
    for ax, (table, by, label) in zip(axes, panels, strict=True):
        wide = table.pivot(index=by, columns="method", values="gap")
        for method, look in style.lines(["greedy", "ssga"]).items():
            ax.plot(wide[method], label=style.name_of(method), lw=2, **look)
        ax.set(xlabel=f"Experiment {label}", xticks=wide.index[:: 1 + len(wide) // 9])
        ax.margins(x=0.1)
        ax.xaxis.set_major_formatter("{x:g}")
        ax.grid(False, axis="x")
    axes[1].invert_xaxis()  # denser to the right, as in the first
    axes[0].set_ylabel("Gap (%)")
    axes[0].legend(loc="upper left")
    return fig


def bars(panels: Mapping[str, pd.Series], colours: Mapping[str, str] = {}) -> Figure:
    """A panel for each measure in per cent, with the same rows. Each bar shows its value."""
    fig, axes = style.figure(1, len(panels), HEIGHT, sharey=True, squeeze=False)
    for ax, (label, values) in zip(axes.flat, panels.items(), strict=True):
        colour = style.colour_of(colours.get(label, "ssga"))
        drawn = ax.barh(values.index, values.round(1) + 0, 0.7, color=colour)  # no label at −0
        words = [signed(v) if len(panels) > 1 else signed(v).lstrip("+") for v in values]
        ax.bar_label(drawn, words, padding=3)
        low, high = min(0, values.round(1).min()), max(0, values.max())
        room = 0.16 * len(panels) ** 1.6 * (high - low or 1)
        ax.set(xlabel=label, xticks=[], xlim=(low - room * (low < 0), high + room * (high > 0)))
        ax.axvline(0, color=style.INK, lw=1)
        ax.grid(False)
        ax.spines[:].set_visible(False)
    axes[0, 0].invert_yaxis()
    return fig


def outcomes(claims: pd.DataFrame) -> Figure:
    """A row for each ``topic``, and in it a numbered mark for each claim's ``outcome``."""
    fig, ax = style.figure(height=3.6)
    rows = claims.groupby("topic", sort=False)
    placed = claims.assign(x=rows.cumcount(), y=rows.ngroup())
    for outcome, (colour, marker) in OUTCOMES.items():
        own = placed[placed["outcome"] == outcome]
        if len(own):
            size = 340 if marker in "Ds" else 560
            ax.scatter(
                own["x"], own["y"], size, colour, marker=marker, label=f"{outcome}: {len(own)}"
            )
        ink = "white" if marker in "os" else "black"
        for number, claim in own.iterrows():
            ax.text(
                claim["x"], claim["y"], str(number), color=ink, ha="center", va="center_baseline"
            )
    ax.set_yticks(range(rows.ngroups), list(claims["topic"].unique()))
    ax.set(xticks=[], xlim=(-0.5, placed["x"].max() + 0.5), ylim=(rows.ngroups - 0.5, -0.5))
    ax.grid(False)
    ax.spines[:].set_visible(False)
    style.legend(fig, markerscale=0.5)
    return fig
