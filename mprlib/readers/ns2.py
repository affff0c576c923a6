"""ns-2 movement files, as setdest, BonnMotion and SUMO write them, at one moment."""

import math
import re
from dataclasses import dataclass, field

from mprlib.networks import MAX_NODES
from mprlib.readers.listing import NUMBER, Listing, coordinate
from mprlib.readers.text import Fault, quoted

_N = f"({NUMBER.pattern})"
_TIMED = re.compile(rf'\$ns_? at {_N} " ?(.*?) ?"')
_SET = re.compile(rf"\$node_\(([^()$]+)\) set ([XYZ])_ {_N}")
_SETDEST = re.compile(rf"\$node_\(([^()$]+)\) setdest {_N} {_N} {_N}")
_HOP_COUNTS = re.compile(r"set god_ .*|\$god_ set-dist \d+ \d+ \d+")
_BEFORE_START = -1.0


@dataclass
class _Mover:
    """A node that travels in a straight line and stops on arrival."""

    line: int
    place: dict[str, float] = field(default_factory=dict)
    clock: float = 0
    goal: tuple[float, float] = (0, 0)
    speed: float = 0

    def advance(self, time: float) -> None:
        if self.speed:
            here = self.place["x"], self.place["y"]
            way, step = math.dist(here, self.goal), self.speed * (time - self.clock)
            for axis, start, end in zip("xy", here, self.goal, strict=True):
                self.place[axis] = end if step >= way else start + (end - start) * step / way
        self.clock = time


def read_ns2(text: str, listing: Listing, time: float | None) -> None:
    orders = _orders(text, listing.notes)
    if time is None and (last := max((order[0] for order in orders), default=0)) > 0:
        listing.notes.append(
            f"took the positions at time 0; the last move starts at {last:g} s, "
            "and time (--time) picks another moment"
        )
    time = time or 0
    movers: dict[str, _Mover] = {}
    for when, line, order in sorted(orders, key=lambda order: order[:2]):
        if when > time:
            break
        mover = movers.setdefault(order[1], _Mover(line))
        if len(movers) > MAX_NODES:
            raise Fault(f"the file has more than the limit of {MAX_NODES:,} nodes", line)
        mover.advance(when)
        if order.re is _SET:
            axis = order[2].lower()
            value = coordinate(axis, order[3], line)
            if when == _BEFORE_START and mover.place.get(axis, value) != value:
                cause = f"starts at two positions, here and on line {mover.line}"
                raise Fault(f"node {quoted(order[1])} {cause}", line)
            mover.place[axis], mover.speed = value, 0
        elif not {"x", "y"} <= mover.place.keys():
            raise Fault(f"node {quoted(order[1])} moves before it has an X_ and a Y_", line)
        else:
            mover.goal = coordinate("x", order[2], line), coordinate("y", order[3], line)
            mover.speed = float(order[4])

    if absent := {order[1] for _, _, order in orders} - movers.keys():
        listing.notes.append(f"left out {len(absent)} node(s) that have no position yet")
    axes = "xyz" if any(mover.place.get("z") for mover in movers.values()) else "xy"
    for name, mover in movers.items():
        if not {"x", "y"} <= mover.place.keys():
            raise Fault(f"node {quoted(name)} needs both an X_ and a Y_", mover.line)
        mover.advance(time)
        listing.add_node(name, mover.line, {a: repr(mover.place.get(a, 0.0)) for a in axes})


def _orders(text: str, notes: list[str]) -> list[tuple[float, int, re.Match[str]]]:
    """The time, line and parts of each order that places or moves a node."""
    orders, other = [], []
    for line, content in enumerate(text.split("\n"), 1):
        content = " ".join(content.partition("#")[0].split()).rstrip("; ")
        timed = _TIMED.fullmatch(content)
        when, command = (float(timed[1]), timed[2]) if timed else (_BEFORE_START, content)
        if order := _SET.fullmatch(command) or _SETDEST.fullmatch(command):
            speed = float(order[4]) if order.re is _SETDEST else 0
            if not 0 <= speed < math.inf or (timed and when < 0):
                raise Fault("a time or speed must be a finite number, at least 0", line)
            orders.append((when if timed or order.re is _SET else 0, line, order))
        elif not command or _HOP_COUNTS.fullmatch(command):
            continue
        elif re.search(r"[XYZ]_|setdest", command) or (content[0] == "$" and not timed):
            raise Fault(
                f"{quoted(content)} is cut short or is not a plain 'set X_' or 'setdest' order; "
                "Tcl is not run",
                line,
            )
        else:
            other.append(line)
    if other:
        notes.append(f"skipped {len(other)} line(s) that move no node, from line {other[0]}")
    return orders
