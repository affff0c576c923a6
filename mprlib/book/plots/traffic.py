"""Draw what a rule for choosing relays costs a network."""

from collections import Counter
from collections.abc import Mapping

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mprlib.book import former
from mprlib.book.plots import network, style
from mprlib.experiments.survey import GRIDS
from mprlib.networks.broadcast import Relays, Spread

NAMES = {"exact": "First optimum found", "degree-multistart": style.name_of("degree")}
NAMES["fewest-ssga"] = "SSGA, counting relays"


def name_of(method: str) -> str:
    """How the traffic chapters name a rule. They have several optima to tell apart."""
    return NAMES.get(method) or style.name_of(method)


def signed(change: float, digits: int = 0) -> str:
    """A change in per cent, as the captions and sentences give it: +3%, 0% or −27%."""
    sign = "+" if round(change, digits) else ""
    return f"{change:{sign}z.{digits}f}%".replace("-", "−")


def copies(graph: nx.Graph, panels: Mapping[str, Spread]) -> Figure:
    """A tiny network, with an arrow for every copy: solid for news, dashed for a duplicate."""
    fig, axes = style.figure(1, len(panels), 3.2, squeeze=False)
    pos = network.positions(graph)
    looks = {True: {"color": style.INK}, False: {"color": style.HIGHLIGHT, "ls": "--"}}
    for ax, (title, spread) in zip(axes.flat, panels.items(), strict=True):
        senders = [node for senders in spread.rounds for node in senders]
        network.draw_links(ax, pos, graph.edges, style.FAINT)
        for sender, node in graph.to_directed().edges(senders):
            arrow = {"arrowstyle": "-|>", "connectionstyle": "arc3,rad=0.15", "lw": 1.4}
            arrow |= {"shrinkA": 14, "shrinkB": 14, **looks[spread.heard_from[node] == sender]}
            ax.annotate("", pos[node], pos[sender], arrowprops=arrow)
        listeners = dict.fromkeys(graph, "covered") | dict.fromkeys(graph[senders[0]], "candidate")
        role = listeners | dict.fromkeys(senders, "relay") | {senders[0]: "base"}
        network.draw_nodes(ax, pos, role, 600, labels=True)
        ax.margins(0.12)
        ax.set_title(f"{title}: {spread.duplicates} duplicates")
    handles = [Line2D([], [], **looks[news]) for news in (True, False)]  # type: ignore[arg-type]
    fig.legend(handles, ["news", "duplicate"], loc="outside lower center", ncols=2)
    return fig


def chosen(graph: nx.Graph, panels: Mapping[str, Relays]) -> Figure:
    """The nodes that anyone chose, with a line from each node to its relays."""
    tiny = len(graph) <= 10
    fig, axes = style.figure(1, len(panels), 2.3 if tiny else 2.8, squeeze=False)
    pos = network.positions(graph)
    for ax, (title, relays) in zip(axes.flat, panels.items(), strict=True):
        choices = sorted((x, y) for x in graph for y in relays[x])  # type: ignore[type-var]
        picked = Counter(y for _, y in choices)
        if tiny:
            network.draw_links(ax, pos, graph.edges, style.FAINT)
        colour = style.ROLES["relay" if tiny else "candidate"][0]
        network.draw_links(ax, pos, choices, colour, 2 if tiny else 0.4)
        role = {node: "relay" if node in picked else "other" for node in graph}
        network.draw_nodes(ax, pos, role, 600 if tiny else 42, labels=tiny)
        ax.margins(*(0.2, 0.3) if tiny else (0.12,))
        ax.set_title(f"{title}:\n{len(picked)} chosen")
    network.role_legend(fig, {"relay": "chosen by someone", "other": "chosen by nobody"})
    return fig


def intervals(panels: Mapping[str, pd.DataFrame], xlabel: str, one_scale: bool = True) -> Figure:
    """A row per network, with each method's change and its interval, as ``compared`` gives them."""
    first = next(iter(panels.values())).index
    networks, methods = list(first.unique("network")), list(first.unique("method"))
    height = 1.5 + len(networks) * (0.12 + 0.09 * len(methods))
    fig, axes = style.figure(1, len(panels), height, squeeze=False, sharex=one_scale, sharey=True)
    for ax, (title, table) in zip(axes.flat, panels.items(), strict=True):
        _draw_intervals(ax, table, networks, methods)
        ax.set(title=title, xlabel=xlabel)
    style.legend(fig)
    return fig


def everywhere(changes: pd.DataFrame, xlabel: str) -> Figure:
    """``survey.changes`` on one scale: the grids on the left, and all other networks beside."""
    methods, family = list(changes.index.unique("method")), changes["family"]
    on_grid = family.isin(GRIDS)
    fig, axes = style.figure(1, 2, 4.6 + 0.9 * len(methods), sharex=True)
    for ax, title, side in zip(axes, ("On a grid", "Off it"), (on_grid, ~on_grid), strict=True):
        kinds = family[side].groupby("network", sort=False).first()
        _draw_intervals(ax, changes[side], list(kinds.index), methods)
        for label, kind in zip(ax.get_yticklabels(), kinds, strict=True):
            label.set_fontweight("bold" if kind == "paper" else "normal")
        ax.set_title(title)
    fig.supxlabel(xlabel)
    if len(methods) > 1:
        style.legend(fig, loc="outside upper center")
    return fig


def _draw_intervals(ax: Axes, table: pd.DataFrame, networks: list, methods: list) -> None:
    rows = np.arange(len(networks))
    for place, (method, marker) in enumerate(zip(methods, style.markers(), strict=False)):
        own = table.xs(method, level="method").loc[networks]
        heights = rows + 0.8 * (place + 0.5) / len(methods) - 0.4
        colour = style.colour_of(method.removesuffix("-multistart"))
        look = {"fmt": marker, "ms": 5, "color": colour, "label": name_of(method)}
        ax.errorbar(own["change"], heights, xerr=own["margin"], **look)  # type: ignore[arg-type]
    for row in rows[::2]:
        ax.axhspan(row - 0.5, row + 0.5, color="#f3f3f3", lw=0, zorder=0)
    ax.axvline(0, color=style.INK, lw=1)
    ax.grid(axis="y", visible=False)
    ax.set_ylim(len(rows) - 0.5, -0.5)
    ax.set_yticks(rows, networks)


def rounds(table: pd.DataFrame, counted_from: float) -> Figure:
    """A panel per network, with each method's ``topology`` against the ``start`` of the round."""
    means = table.pivot_table("topology", "start", ["network", "method"], sort=False)
    networks, looks = table["network"].unique(), style.lines(table["method"])
    fig, axes = style.figure(1, len(networks), 3, squeeze=False)
    for ax, name in zip(axes.flat, networks, strict=True):
        for method, look in looks.items():
            ax.plot(means[name, method], label=name_of(method), ms=4, lw=1.2, **look)
        ax.axvspan(-2.5, counted_from - 2.5, color="#ececec", lw=0, zorder=0)
        ax.set(title=name, xlabel="Seconds", ylim=(0, None), xlim=(-2.5, None))
    axes[0, 0].set_ylabel("Transmissions")
    style.legend(fig)
    return fig


def reach(panels: Mapping[str, pd.DataFrame], renewal: float) -> Figure:
    """Reach by flooding and by the SSGA's relays, over a band that holds every rule's.

    The first panel is against the age of the relays, and marks their ``renewal``.
    """
    fig, axes = style.figure(1, len(panels), 3.6, squeeze=False, sharey=True)
    for ax, (title, table) in zip(axes.flat, panels.items(), strict=True):
        for method, look in style.lines(["flooding", "ssga"]).items():
            ax.plot(table[method], label=name_of(method), ms=4, lw=1, **look)
        low, high = table.drop(columns="flooding").agg(["min", "max"], axis=1).T.to_numpy()
        band = {"color": style.ROLES["candidate"][0], "lw": 4, "label": "All the rules"}
        ax.fill_between(table.index, low, high, **band)
        ax.set(title=title, xlabel=table.index.name)
    axes[0, 0].axvline(renewal, color=style.HIGHLIGHT, ls=":", label="Renewal")
    axes[0, 0].set_ylabel("Reach (%)")
    style.legend(fig)
    return fig


__getattr__ = former.moved(__name__, traffic="between")  # for older copies of the book
