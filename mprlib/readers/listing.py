"""What a file lists, whatever its format, and the rules that turn it into a network."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import networkx as nx
import numpy as np

from mprlib.networks import MAX_LINKS, MAX_NODES, link_positions
from mprlib.problem import WILL_ALWAYS, WILL_DEFAULT, WILL_NEVER
from mprlib.readers.text import Fault, quoted

MAX_NAME = 1_000
EARTH_RADIUS = 6_371_008.8  # metres, the mean
LARGEST = {"x": 1e100, "y": 1e100, "z": 1e100, "lat": 90, "lon": 360}  # of each coordinate
WILLINGNESS = {
    "never": WILL_NEVER,
    "low": 1,
    "default": WILL_DEFAULT,
    "high": 6,
    "always": WILL_ALWAYS,
}

_FILLER = "(?:position|pos|location|loc|coordinates?|coords?|gps|wgs84|decimal|degrees?|deg|dd)*"
_UNIT = "(?:in)?(?:[ckm]?m|metres|meters|ft)?"
_NODE = "(?:node|mote|router|site|station|sensor|device|host|vertex)"
_ROLES = {
    **{axis: f"{_NODE}?{_FILLER}{axis}{_FILLER}{_UNIT}" for axis in ("x", "y", "z")},
    "easting": f"(?:utm)?easting{_UNIT}",
    "northing": f"(?:utm)?northing{_UNIT}",
    "lat": f"{_FILLER}(?:lat|latitude){_FILLER}",
    "lon": f"{_FILLER}(?:lon|lng|long|longitude){_FILLER}",
    "height": f"(?:alt|altitude|elevation|height){_UNIT}",
    "source": f"(?:source|src|from|sender|tx){_NODE}?(?:id|name)?|(?:{_NODE}|id)[1a]|u",
    "target": f"(?:target|dst|dest|destination|to|receiver|rx){_NODE}?(?:id|name)?"
    f"|(?:{_NODE}|id)[2b]|v",
    "id": f"{_NODE}?id|{_NODE}",
    "name": f"{_NODE}?name|label|mac|ip|address",
    "willingness": "willingness",
}
_ROLE = re.compile("|".join(f"(?P<{role}>{pattern})" for role, pattern in _ROLES.items()))
NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


def role_of(heading: str) -> str:
    """What a column or attribute holds, going by its name: ``"Pos_X (m)"`` gives ``"x"``."""
    match = _ROLE.fullmatch(re.sub(r"\(.*?\)|\[.*?\]|[\W_]", "", heading[:80].casefold()))
    role = (match and match.lastgroup) or ""
    return {"easting": "x", "northing": "y"}.get(role, role)


def coordinate(axis: str, text: str, line: int) -> float:
    """The value of one coordinate, written with a decimal point."""
    if not NUMBER.fullmatch(text):
        raise Fault(f"{axis} must be a number, not {quoted(text)}", line)
    limit = LARGEST[axis]
    if abs(float(text)) > limit:
        raise Fault(f"{axis} must be from {-limit:g} to {limit:g}, not {quoted(text)}", line)
    return float(text)


def some(items: Sequence[str]) -> str:
    """The first few of ``items``, for a message."""
    return ", ".join(map(quoted, items[:3])) + (", ..." if len(items) > 3 else "")


@dataclass
class Listing:
    """The nodes and links of a file, in its order, and notes on what was dropped or guessed."""

    notes: list[str]
    nodes: dict[str, dict[str, Any]] = field(default_factory=dict)
    links: list[tuple[str, str]] = field(default_factory=list)
    directed: bool = False
    _lines: dict[str, int] = field(default_factory=dict)
    _repeated: list[str] = field(default_factory=list)

    def add_node(self, name: str, line: int, values: Mapping[str, str]) -> None:
        """List a node. ``values`` may give its coordinates and willingness, by role, as text."""
        data: dict[str, Any] = {
            axis: coordinate(axis, values[axis], line) for axis in LARGEST if values.get(axis)
        }
        if values.get("willingness"):
            data["willingness"] = _willingness(values["willingness"], line)
        if name in self.nodes:
            self._repeated.append(name)
        else:
            self._admit(name, line)
        for key, value in data.items():
            if self.nodes[name].setdefault(key, value) != value:
                clash = "has two willingnesses" if key == "willingness" else "is at two positions"
                raise Fault(
                    f"node {quoted(name)} {clash}, here and on line {self._lines[name]}; "
                    "give each node one entry and a name of its own",
                    line,
                )

    def add_link(self, source: str, target: str, line: int) -> None:
        """List a link, and either end that is new."""
        for name in source, target:
            if name not in self.nodes:
                self._admit(name, line)
        if len(self.links) == MAX_LINKS:
            raise Fault(f"the file has more than the limit of {MAX_LINKS:,} links", line)
        self.links.append((source, target))

    def add_links(self, links: Sequence[tuple[str, str, int]]) -> None:
        """List the links of a format that should have listed every node beforehand."""
        listed = len(self.nodes)
        for source, target, line in links:
            self.add_link(source, target, line)
        if added := list(self.nodes)[listed:]:
            self.notes.append(f"added {len(added)} node(s) that only links name: {some(added)}")

    def _admit(self, name: str, line: int) -> None:
        if not name.strip():
            raise Fault("a node's name is missing", line)
        if len(name) > MAX_NAME:
            raise Fault(f"a name is longer than the limit of {MAX_NAME:,} characters", line)
        if not name.isprintable() and re.search("[\0\r\ud800-\udfff]", name):
            raise Fault(f"the name {quoted(name)} holds a character that text files cannot", line)
        if len(self.nodes) == MAX_NODES:
            raise Fault(f"the file has more than the limit of {MAX_NODES:,} nodes", line)
        self.nodes[name], self._lines[name] = {}, line

    def graph(self, radio_range: float | None) -> nx.Graph:
        """The file's own links, repeats and all. A file without any is linked by range."""
        if not self.nodes:
            raise Fault("the file lists no nodes")
        if self._repeated:
            count, names = len(self._repeated), some(self._repeated)
            self.notes.append(f"merged {count} repeated node(s): {names}")
        axes = self._axes(needed=not self.links)
        points = np.array([[data.get(axis, 0) for axis in axes] for data in self.nodes.values()])
        degrees = axes == ("lat", "lon")

        if self.links or not axes:
            if radio_range is not None:
                reason = "lists its own links" if self.links else "gives no positions"
                self.notes.append(f"ignored the radio range, since the file {reason}")
            graph = nx.MultiDiGraph() if self.directed else nx.MultiGraph()
            graph.add_nodes_from(self.nodes)
            graph.add_edges_from(self.links)
        elif radio_range is None:
            unit = "metres" if degrees else "the coordinates' unit"
            raise Fault(
                f"the file gives positions but no links; give radio_range (--range), in {unit}",
                next(iter(self._lines.values())),
            )
        else:
            places = _on_globe(points, radio_range) if degrees else points
            graph = link_positions(dict(zip(self.nodes, places, strict=True)), radio_range)

        flat = (_on_map(points) if degrees else points).tolist()
        for (name, data), pos in zip(self.nodes.items(), flat, strict=True):
            kept = {key: data[key] for key in ("lat", "lon", "willingness") if key in data}
            graph.nodes[name].update(kept | {"pos": tuple(pos)} if axes else kept)
        return graph

    def _axes(self, needed: bool) -> tuple[str, ...]:
        """The coordinates that every node has. Nodes without a z stand at height 0."""
        used = {key for data in self.nodes.values() for key in data}
        if used >= {"lat", "lon"}:
            axes: tuple[str, ...] = ("lat", "lon")
        elif used >= {"x", "y"}:
            axes = ("x", "y", "z") if "z" in used else ("x", "y")
        else:
            return ()
        for name, data in self.nodes.items():
            for axis in (axis for axis in axes[:2] if axis not in data):
                if needed:
                    raise Fault(f"node {quoted(name)} has no {axis}", self._lines[name])
                self.notes.append(f"dropped the positions, since node {quoted(name)} has none")
                return ()
        return axes


def _willingness(text: str, line: int) -> int:
    word = re.sub(r"^will_|[.,]0+$", "", text.casefold())
    if word in WILLINGNESS:
        return WILLINGNESS[word]
    if not re.fullmatch("0*[0-7]", word):
        raise Fault(f"willingness must be a whole number from 0 to 7, not {quoted(text)}", line)
    return int(word[-1])


def _on_globe(degrees: np.ndarray, radio_range: float) -> np.ndarray:
    """Points in space that are within range exactly when the great-circle distance is."""
    lat, lon = np.radians(degrees).T
    unit = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    # On a globe of this radius, the chord under an arc of one range is one range long.
    angle = min(radio_range / EARTH_RADIUS, math.pi)
    radius = radio_range / (2 * math.sin(angle / 2)) if angle > 1e-9 else EARTH_RADIUS
    return unit * min(radius, 1e99)


def _on_map(degrees: np.ndarray) -> np.ndarray:
    """Metres east and north of the network's middle, for drawing."""
    lat, lon = np.radians(degrees).T
    middle = math.atan2(np.sin(lon).mean(), np.cos(lon).mean())  # safe across the date line
    east = (lon - middle + math.pi) % math.tau - math.pi
    return EARTH_RADIUS * np.column_stack([east * math.cos(lat.mean()), lat - lat.mean()])
