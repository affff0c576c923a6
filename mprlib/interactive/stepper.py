"""The one component behind every step-through figure: a picture, a slider and a sentence."""

import json
from collections.abc import Collection
from html import escape
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from mprlib import page
from mprlib.plots import network, style
from mprlib.problem import Node, Problem

Mark = tuple[str, str]  # the class and the new text, if any, of a marked element


class Step(NamedTuple):
    sentence: str
    marks: list[Mark]


def show(picture: str, steps: list[Step]) -> None:
    """Display the figure. Print gets the sentences as a numbered list."""
    css, script = (Path(__file__).with_suffix(end).read_text("utf-8") for end in (".css", ".js"))
    for role, (colour, _) in style.ROLES.items():
        css += f".mpr-stepper .{role} {{ --fill: {colour}; }}"
    data = escape(json.dumps([step._asdict() for step in steps]))
    page.html(
        f'<div class="mpr-stepper" style="--now: {style.HIGHLIGHT}" data-steps="{data}">{picture}'
        '<div class="controls"><button type="button">Back</button>'
        f'<input type="range" aria-label="Step" min="0" max="{len(steps) - 1}" value="0">'
        '<button type="button">Next</button></div><p aria-live="polite"></p></div>'
        f"<style>{css}</style><script>{script}</script>",
        "\n".join(f"{i}. {page.text(step.sentence)}" for i, step in enumerate(steps, 1)),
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
        pos = network.positions(self.graph)
        xs, ys = zip(*pos.values(), strict=True)
        scale = 460 / (max(max(xs) - min(xs), max(ys) - min(ys)) or 1)
        at = {
            v: (round((x - min(xs)) * scale), round((max(ys) - y) * scale))
            for v, (x, y) in pos.items()
        }
        parts = [
            '<line data-mark x1="{}" y1="{}" x2="{}" y2="{}"/>'.format(*at[y], *at[z])
            for y, z in self.links
        ]
        for v, (x, y) in at.items():
            square = v in self.problem.targets
            shape = (
                '<rect x="-12" y="-12" width="24" height="24"/>' if square else '<circle r="14"/>'
            )
            label = f"<text>{escape(str(v))}</text>"
            parts.append(f'<g data-mark transform="translate({x} {y})">{shape}{label}</g>')
        width, height = (max(values) + 40 for values in zip(*at.values(), strict=True))
        key = " ".join(f'<span class="{k}">{v}</span>' for k, v in list(network.LEGEND.items())[:5])
        return (
            f'<svg viewBox="-20 -20 {width} {height}" role="img" aria-label="The network at this '
            f'step">{"".join(parts)}</svg><div class="key">{key}</div>'
        )
