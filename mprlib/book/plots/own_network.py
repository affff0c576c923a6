"""Figures for a network from a file: of any size, with any names, with or without positions."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import islice

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox

from mprlib.book.plots import network, style
from mprlib.book.plots.network import Positions
from mprlib.problem import Node

MOST_LAID_OUT = 400  # nodes without positions; the layout's time grows with the square
MOST_LINKS = 20_000  # more links would merge into a grey area
MOST_NAMED = 40


def relay_map(graph: nx.Graph, table: pd.DataFrame, solver: str) -> Figure:
    """The network, with each node shaded by how many of its neighbours chose it as a relay."""
    chosen = Counter(y for relays in table["relays"] for y in relays)
    label = f"Neighbours that chose it as a relay\n({style.name_of(solver)})"
    return node_map(graph, {node: chosen[node] for node in graph}, label, style.ROLES["relay"][0])


def node_map(
    graph: nx.Graph, values: Mapping[Node, float], label: str, colour: str = style.HIGHLIGHT
) -> Figure:
    """The network, shaded from white to ``colour`` by ``values``. Other nodes are grey dots."""
    fig, ax = style.figure(height=4.8)
    shown, remarks = graph, []
    if not _has_positions(graph):
        remarks.append("Laid out by links: the file gives no positions")
        if len(graph) > MOST_LAID_OUT:
            shown = _subgraph(graph, _nearest_nodes(graph, max(values, key=values.__getitem__)))
            remarks.append(f"Only {len(shown)} of the {len(graph):,} nodes are drawn")
    pos, links = _layout(shown), shown.number_of_edges()
    if links > MOST_LINKS:
        remarks.append(f"The {links:,} links are too many to draw")
    width = 0.7 if links < 1_000 else 0.35
    network.draw_links(ax, pos, shown.edges if links <= MOST_LINKS else [], style.FAINT, width)

    size = float(np.clip(5_000 / len(shown), 9, 80))
    rest = np.reshape([pos[node] for node in shown if node not in values], (-1, 2))
    many = len(shown) > 2_000
    ax.scatter(*rest.T, s=size / (9 if many else 3), c="#aaaaaa", lw=0, rasterized=many)
    nodes = sorted((node for node in shown if node in values), key=values.__getitem__)
    dots = ax.scatter(
        *np.transpose([pos[node] for node in nodes]),
        s=size,
        c=[values[node] for node in nodes],
        cmap=LinearSegmentedColormap.from_list("shade", ["white", colour]),
        vmin=0,
        vmax=max(1, *values.values()),
        edgecolors=style.MUTED,
        lw=0.5,
        zorder=3,
        rasterized=many,
    )
    fig.colorbar(dots, ax=ax, label=label, ticks=MaxNLocator(6, integer=True), shrink=0.85)
    ax.set_adjustable("datalim")  # nodes along one line must not flatten the axes
    if _has_positions(graph):
        _label_axes(ax, graph.nodes[nodes[0]])
    ax.set_title("\n".join(remarks), color=style.MUTED)
    if len(shown) <= MOST_NAMED:
        fig.draw_without_rendering()  # fixes where each node falls on the page
        _label_nodes(ax, pos, reversed(nodes))
    return fig


def two_choices(graph: nx.Graph, base: Node, choices: Mapping[str, Iterable[Node]]) -> Figure:
    """The two hops around ``base``, once for each titled set of relays."""
    near = _subgraph(graph, nx.single_source_shortest_path_length(graph, base, cutoff=2))
    pos = _layout(near)
    fig, axes = style.figure(1, len(choices), height=3.5)
    size = float(np.clip(3_000 / len(near), 10, 110))
    for ax, (title, relays) in zip(axes, choices.items(), strict=True):
        network.draw_neighbourhood(ax, near, base, relays, size=size, labels=False, pos=pos)
        ax.set_adjustable("datalim")
        ax.set_title(title if len(title) < 31 else title.replace(": ", ":\n", 1))
    network.role_legend(fig, ["base", "candidate", "relay", "covered", "twice"])
    return fig


def _has_positions(graph: nx.Graph) -> bool:
    return all(pos is not None for _, pos in graph.nodes(data="pos"))


def _subgraph(graph: nx.Graph, nodes: Iterable[Node]) -> nx.Graph:
    """A subgraph whose order, unlike networkx's own, does not depend on hashing."""
    part = nx.Graph()
    part.add_nodes_from((node, graph.nodes[node]) for node in nodes)
    part.add_edges_from((u, v) for u in list(part) for v in graph[u] if v in part)
    return part


def _nearest_nodes(graph: nx.Graph, start: Node) -> list[Node]:
    """As many nodes as can be laid out: those nearest to ``start``, then other components."""
    seen: dict[Node, int] = {}
    for node in [start, *graph]:
        if node not in seen and len(seen) < MOST_LAID_OUT:
            seen |= nx.single_source_shortest_path_length(graph, node)
    return list(islice(seen, MOST_LAID_OUT))


def _layout(graph: nx.Graph) -> Positions:
    """The nodes' own positions, or else each component laid out by hops, side by side in rows."""
    if _has_positions(graph):
        return network.positions(graph)
    pos: dict[Node, np.ndarray] = {}
    x = y = tallest = 0.0
    components = sorted(nx.connected_components(graph), key=len, reverse=True)
    row = 1.3 * math.sqrt(sum((math.sqrt(len(nodes)) + 0.5) ** 2 for nodes in components))
    for nodes in components:
        side = math.sqrt(len(nodes)) + 0.5
        if x + side > row:
            x, y, tallest = 0, y - tallest, 0
        part = _subgraph(graph, (node for node in graph if node in nodes))
        pos |= nx.kamada_kawai_layout(
            part, scale=side / 2 - 0.4, center=(x + side / 2, y - side / 2)
        )
        x, tallest = x + side, max(tallest, side)
    return pos


def _label_axes(ax: Axes, node: Mapping[str, tuple]) -> None:
    ax.set_axis_on()
    ax.grid(False)
    above = " (seen from above)" if len(node["pos"]) > 2 else ""
    names = ("Metres east", "Metres north") if "lat" in node else (f"x{above}", "y")
    ax.set(xlabel=names[0], ylabel=names[1])


def _label_nodes(ax: Axes, pos: Positions, nodes: Iterable[Node]) -> None:
    """Label each node on a side where there is room. Skip names with glyphs the font lacks."""
    letters = font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_charmap()
    radius = 4.5 * ax.figure.dpi / 72
    centres = ax.transData.transform(list(pos.values()))
    taken = [Bbox([centre - radius, centre + radius]) for centre in centres]
    sides = [(0, 6, "center", "bottom"), (0, -6, "center", "top")]
    sides += [(6, 0, "left", "center"), (-6, 0, "right", "center")]
    for node in nodes:
        name = str(node) if len(str(node)) <= 16 else f"{str(node)[:7]}…{str(node)[-8:]}"
        if not (name.isprintable() and all(ord(letter) in letters for letter in name)):
            continue
        for dx, dy, across, up in sides:
            text = ax.annotate(name, pos[node], (dx, dy), textcoords="offset points", size="small")
            text.set(ha=across, va=up, parse_math=False, in_layout=False, zorder=4)
            box = text.get_window_extent()
            if all(ax.bbox.contains(*p) for p in box.corners()) and not box.count_overlaps(taken):
                taken.append(box.padded(2))
                break
            text.remove()
