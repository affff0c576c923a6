"""The one component behind every step-through figure: a picture, a slider and a sentence."""

import json
from collections import Counter
from collections.abc import Collection
from html import escape
from typing import NamedTuple

import networkx as nx
from matplotlib.figure import Figure

from mprlib import page
from mprlib.interactive import drawing
from mprlib.plots import network
from mprlib.problem import Node, Problem

Mark = tuple[str, str]  # the class and the new text, if any, of a marked element
_shown: Counter[str] = Counter()  # a chapter's figures need different names


class Step(NamedTuple):
    sentence: str
    marks: list[Mark]


def show(picture: str, steps: list[Step], still: Figure, name: str, caption: str) -> None:
    """Display the figure. Print gets ``still`` with its caption, and the sentences as a list."""
    _shown[name] += 1
    data = escape(json.dumps([step._asdict() for step in steps]))
    sentences = "\n".join(f"{i}. {page.text(step.sentence)}" for i, step in enumerate(steps, 1))
    page.html(
        f'<div class="mpr-figure mpr-stepper" data-steps="{data}">{picture}'
        '<div class="controls"><button type="button">Back</button>'
        f'<input type="range" aria-label="Step" min="0" max="{len(steps) - 1}" value="0">'
        '<button type="button">Next</button></div><p aria-live="polite"></p></div>'
        + drawing.assets("stepper.js"),
        [still, sentences],
        name if _shown[name] == 1 else f"{name}-{_shown[name]}",
        caption,
        alt=caption,
    )


class Neighbourhood:
    """The picture of one base node's view, and its marks under any set of relays."""

    def __init__(self, graph: nx.Graph, base: Node) -> None:
        self.graph, self.base, self.problem = graph, base, Problem.from_graph(graph, base)
        covers = self.problem.covers
        self.links = [(y, z) for y in covers for z in graph if z == base or z in covers[y]]

    def marks(self, relays: Collection[Node], now: Collection[Node] = ()) -> list[Mark]:
        role = network.roles(self.graph, self.base, relays)
        nodes = [(role[v] + " now" * (v in now), "") for v in self.graph]
        return [(role[y], "") for y, _ in self.links] + nodes

    def picture(self) -> str:
        key = {role: name for role, name in network.LEGEND.items() if role != "other"}
        return drawing.picture(self.graph, self.links, key, self.problem.targets)
