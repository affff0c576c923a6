"""Write the sample networks, one in each format: ``python data/make_networks.py [DIR]``.

All are invented. The four mesh files hold the same network.
"""

import json
import sys
from pathlib import Path

import networkx as nx

from mprlib.networks import link_positions
from mprlib.rng import Rng

# Each building's name, west and south edges, width and depth in metres, and number of nodes.
BUILDINGS = [
    ("library", 0, 180, 260, 220, 14),
    ("lab", 280, 240, 280, 180, 16),
    ("hall", 220, 0, 300, 200, 14),
    ("dorm", 560, 60, 260, 300, 16),
]


def campus(rng: Rng) -> str:
    rows = [
        f"{name}-{number},{west + rng.below(width)},{south + rng.below(depth)}"
        for name, west, south, width, depth, count in BUILDINGS
        for number in range(1, count + 1)
    ]
    return lines("id,x,y", *rows)


def tower(rng: Rng) -> str:
    rows = [
        f"{floor}{room:02},{30 * rng.random():.1f},{20 * rng.random():.1f},{3.5 * floor}"
        for floor in range(5)
        for room in range(1, 7)
    ]
    return lines("id,x,y,z", *rows)


def buoys(rng: Rng) -> str:
    rows = [
        f"bøye {n},{63 + 0.02 * rng.random():.5f},{2 + 0.06 * rng.random():.5f}"
        for n in range(1, 31)
    ]
    return lines("name,latitude,longitude", *rows)


def walk(rng: Rng) -> str:
    """Twenty nodes that each pick a new goal every 30 seconds."""
    starts = [
        f"$node_({node}) set {axis}_ {side * rng.random():.2f}"
        for node in range(20)
        for axis, side in (("X", 700), ("Y", 500), ("Z", 0))
    ]
    moves = [
        f'$ns_ at {time}.0 "$node_({node}) setdest {700 * rng.random():.2f} '
        f'{500 * rng.random():.2f} {1 + 9 * rng.random():.2f}"'
        for time in (0, 30, 60)
        for node in range(20)
    ]
    return lines(*starts, *moves)


def mesh(rng: Rng) -> dict[str, str]:
    """Routers on roofs. The first always relays, and the last never does."""
    roofs = {f"roof-{n}": (rng.random(), rng.random()) for n in range(1, 25)}
    graph = nx.Graph()
    graph.add_nodes_from(roofs)
    graph.add_edges_from(link_positions(dict(roofs.items()), 0.35).edges)
    nx.set_node_attributes(graph, {"roof-1": 7, "roof-24": 0}, "willingness")
    netjson = {
        "type": "NetworkGraph",
        "protocol": "static",
        "version": None,
        "metric": None,
        "nodes": [{"id": node, "properties": data} for node, data in graph.nodes(data=True)],
        "links": [{"source": u, "target": v, "cost": 1} for u, v in graph.edges],
    }
    return {
        "mesh.edges": lines("source target", *nx.generate_edgelist(graph, data=False)),
        "mesh.graphml": lines(*nx.generate_graphml(graph)),
        "mesh.gml": lines(*nx.generate_gml(graph)),
        "mesh.json": lines(json.dumps(netjson, indent=1)),
    }


def lines(*rows: str) -> str:
    return "".join(row + "\n" for row in rows)


def main(folder: Path) -> None:
    samples = {
        "campus.csv": campus(Rng(0, stream=0)),
        "tower.csv": tower(Rng(0, stream=1)),
        "buoys.csv": buoys(Rng(0, stream=2)),
        "walk.tcl": walk(Rng(0, stream=3)),
        **mesh(Rng(0, stream=4)),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in samples.items():
        (folder / name).write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "networks")
