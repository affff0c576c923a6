"""A broadcast as a Matplotlib figure."""

from collections.abc import Mapping

import networkx as nx
from matplotlib.figure import Figure

from mprlib.book.plots import network, style
from mprlib.networks.broadcast import Spread

LEGEND = {
    "base": "source",
    "relay": "forwards",
    "covered": "only listens",
    "uncovered": "not reached",
}


def spreads(graph: nx.Graph, panels: Mapping[str, Spread]) -> Figure:
    """Who transmits and who only listens, with a line for every copy received."""
    fig, axes = style.figure(1, len(panels), 4, squeeze=False, width=7.2, text=10)
    pos = network.positions(graph)
    for ax, (title, spread) in zip(axes.flat, panels.items(), strict=True):
        senders = [node for senders in spread.rounds for node in senders]
        role = dict.fromkeys(graph, "uncovered") | dict.fromkeys(spread.heard_from, "covered")
        role |= dict.fromkeys(senders, "relay") | {senders[0]: "base"}
        network.draw_links(ax, pos, graph.edges(senders), style.FAINT, 0.5)
        network.draw_nodes(ax, pos, role, 55)
        ax.set_title(f"{title}: {spread.transmissions} transmissions", fontsize=13)
    network.role_legend(fig, LEGEND, size=13)
    return fig
