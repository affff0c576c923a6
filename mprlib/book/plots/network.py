"""Draw a network, and one base node's view of it."""

from collections.abc import Iterable, Mapping
from typing import Any

import networkx as nx
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mprlib.book.pictures import networks
from mprlib.book.plots.style import FAINT, INK, MUTED, ROLES, legend
from mprlib.problem import Node, Problem

Positions = Mapping[Node, Any]
STAR = 740  # the largest area of a star, in square points, that keeps clear of its neighbours
LEGEND = {
    "base": "base node",
    "candidate": "candidate",
    "relay": "relay",
    "covered": "covered",
    "uncovered": "uncovered",
    "twice": "paid for again",
    "other": "further away",
}


def positions(graph: nx.Graph) -> Positions:
    """Where the nodes stand, seen from above."""
    return {node: pos[:2] for node, pos in graph.nodes(data="pos")}


def roles(graph: nx.Graph, base: Node, relays: Iterable[Node] = ()) -> dict[Node, str]:
    """What each node is to ``base``, once ``relays`` are chosen."""
    seen = networks.roles(Problem.from_graph(graph, base), relays)
    return {node: seen.get(node, "other") for node in graph} | {base: "base"}


def draw_links(
    ax: Axes, pos: Positions, links: Iterable[tuple[Node, Node]], colour: str, width: float = 0.7
) -> None:
    """Straight lines between nodes, on bare axes with equal scales."""
    segments = [(pos[u], pos[v]) for u, v in links]
    ax.add_collection(LineCollection(segments, colors=colour, linewidths=width, zorder=1))
    ax.set_aspect("equal")
    ax.margins(0.07)
    ax.set_axis_off()


def _rim(role: str) -> dict[str, Any]:
    """In grey, only its dark rim tells a target that is paid for again from one that is not."""
    return {"edgecolors": INK, "lw": 1.5} if role == "twice" else {"edgecolors": MUTED, "lw": 0.5}


def draw_nodes(
    ax: Axes, pos: Positions, role: Mapping[Node, str], size: float, labels: bool = False
) -> None:
    """Nodes in the colour and shape of their role."""
    for name, (colour, marker) in ROLES.items():
        nodes = [node for node in role if role[node] == name]
        xs, ys = [pos[node][0] for node in nodes], [pos[node][1] for node in nodes]
        area = {"*": min(3.2 * size, STAR), "s": 0.78 * size}.get(marker, size)
        dots = ax.scatter(xs, ys, area, colour, marker=marker, **_rim(name))
        dots.set(zorder=3.5 if name == "base" else 3, clip_on=False)  # no crowd hides the star
        text = {"ha": "center", "va": "center_baseline", "size": size**0.5 * 0.66}
        ink = "white" if name == "relay" else INK
        for node in nodes if labels and name != "base" else []:  # a star has no room for a name
            ax.text(*pos[node][:2], str(node), color=ink, parse_math=False, **text)  # type: ignore[arg-type, call-arg, misc]


def draw_neighbourhood(
    ax: Axes,
    graph: nx.Graph,
    base: Node,
    relays: Iterable[Node] = (),
    size: float = 230,
    labels: bool = True,
    pos: Positions | None = None,
) -> None:
    """The links that matter to ``base``, with the relays' in colour."""
    pos, role = pos or positions(graph), roles(graph, base, relays)
    inner = [y for y in graph if role[y] in ("candidate", "relay")]
    outer = ("base", "covered", "uncovered", "twice")
    links = [(y, z) for y in inner for z in graph[y] if role[z] in outer]
    draw_links(ax, pos, links, FAINT)
    draw_links(ax, pos, [(y, z) for y, z in links if role[y] == "relay"], ROLES["relay"][0], 1.3)
    draw_nodes(ax, pos, role, size, labels)


def role_legend(
    fig: Figure,
    shown: Iterable[str] | Mapping[str, str] = tuple(LEGEND)[:5],
    size: float | None = None,
) -> None:
    """One legend under the figure. A mapping gives the roles other names."""
    names = shown if isinstance(shown, Mapping) else {name: LEGEND[name] for name in shown}
    handles = []
    for name in names:
        colour, marker = ROLES[name]
        width = 13 if marker == "*" else 8
        edge, line = _rim(name).values()
        handles.append(
            Line2D([], [], ls="", marker=marker, ms=width, mfc=colour, mec=edge, mew=line)
        )
    legend(fig, handles, names.values(), fontsize=size, handlelength=1.2, handletextpad=0.1)
