"""Pick the relays yourself. The script only shows and hides parts that are drawn here."""

import json
from html import escape

from mprlib.book import page
from mprlib.book.pictures.networks import BASE, WORDS, View, covers
from mprlib.book.pictures.steps import assets
from mprlib.book.pictures.svg import SQUARES, Picture
from mprlib.book.teaching import optimum
from mprlib.greedy import greedy
from mprlib.problem import Problem


def puzzle(problem: Problem, name: str, opening: bool = False) -> None:
    """Display a problem to solve by clicking. Print gets a picture to solve with a pencil.

    The ``opening`` of a book is smaller, and keeps greedy's cost back until it is solved.
    """
    view, targets = View(problem, 400 if opening else 460), problem.targets
    at, picture = view.at, Picture(view.width, view.height)
    reached = [
        [i for i, z in enumerate(targets) if z in problem.covers[y]] for y in problem.candidates
    ]
    for look, colour, width in (
        ("candidate", "faint", 1.5),
        ("now", "now", 2.5),
        ("relay", "relay", 2.5),
    ):
        for place, y in enumerate(problem.candidates):
            picture.parts.append(f'<g data-links="{place}" data-look="{look}">')
            for z in [targets[i] for i in reached[place]]:
                picture.line([at[y], at[z]], colour, width)
            picture.parts.append("</g>")
    for y in problem.candidates if problem.centre is None else ():  # in rows, it would stand apart
        picture.line([at[BASE], at[y]], "faint", 1.5)
    picture.node(at[BASE], "base", view.radius)
    kinds = ("candidate", problem.candidates, ("candidate", "relay")), ("target", targets, SQUARES)
    for kind, nodes, looks in kinds:
        for place, v in enumerate(nodes):
            for look in looks:
                picture.parts.append(f'<g data-{kind}="{place}" data-look="{look}">')
                picture.node(at[v], look, view.radius, v)
                picture.parts.append("</g>")
    picture.key = {words: role for role, words in WORDS.items()}
    costs = {"greedy": problem.cost(greedy(problem)), "optimum": problem.cost(optimum(problem))}
    caption = "Choose circles that reach every square."
    if opening:
        picture.key = {"not reached": "uncovered", "reached": "covered", "reached again": "twice"}
    else:
        caption += f" Greedy's cover costs {costs['greedy']}."
    data = escape(json.dumps({"reached": reached, "targets": len(targets), **costs}))
    buttons = "".join(
        f'<button type="button" aria-label="Candidate {y}, which covers '
        f'{", ".join(str(targets[i]) for i in own)}">{y}</button>'
        for y, own in zip(problem.candidates, reached, strict=True)
    )
    alt = "A base node, with circles for its candidates and, beyond them, squares for its targets."
    kind = "mpr-puzzle mpr-opening" if opening else "mpr-puzzle"
    drawn = picture.svg().replace("<svg ", f'<svg role="img" aria-label="{alt}" ', 1)
    page.html(
        f'<div class="mpr-figure {kind}" data-puzzle="{data}">{drawn}<div class="controls">'
        f'{buttons}<button type="button">Clear</button></div><p aria-live="polite"></p></div>'
        + assets("puzzle.js"),
        covers(problem, {"": ()}),
        name,
        caption=caption,
        alt=alt,
    )
