"""The step-through widget, and the step-throughs of a population and of a broadcast."""

import json
from collections import Counter
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any, NamedTuple

from mprlib.book import page
from mprlib.book.pictures.diagrams import genes
from mprlib.book.pictures.networks import SENDING, Places, View, fitted
from mprlib.book.pictures.svg import Picture, panels
from mprlib.book.teaching import listed
from mprlib.greedy import greedy
from mprlib.history import History
from mprlib.networks.broadcast import Spread
from mprlib.problem import Node, Problem, Solution

PRINTED = 8  # the most sentences in the printed form
MOST_COLUMNS = 40  # with more candidates, a population is drawn as bars
_shown: Counter[str] = Counter()  # a chapter's figures need different names


class Step(NamedTuple):
    """One frame of a step-through. ``tally`` is the line of totals under the picture."""

    sentence: str
    picture: Picture
    tally: str


def assets(script: str) -> str:
    """The figures' style, and one of their scripts. The live page has them already."""
    here = Path(__file__).parent
    if not (here / script).exists():
        return ""
    css, code = ((here / name).read_text("utf-8") for name in ("figures.css", script))
    return f"<style>{css}</style><script>{code}</script>"


def show(
    title: str, steps: Sequence[Step], still: Picture, name: str, caption: str, play: bool = False
) -> None:
    """Display a step-through, with a Play button if ``play``.

    Print gets ``still`` with its caption, and a few of the sentences.
    """
    _shown[name] += 1
    key = {words: role for step in steps for words, role in step.picture.key.items()}
    for step in steps:  # so that nothing moves from one step to the next
        step.picture.key = key
    data = json.dumps([{**step._asdict(), "picture": step.picture.svg()} for step in steps])
    lines = [f"- {page.text(step.sentence)}" for step in steps if step.sentence[-1] != "?"]
    if len(lines) > PRINTED:
        lines[PRINTED - 2 : -1] = ["- Some steps are left out here."]
    page.html(
        f'<mpr-steps aria-label="{escape(title)}" data-steps="{escape(data)}"{" data-play" * play}>'
        f"</mpr-steps>{assets('stepper.js')}",
        [still, "\n".join(lines)],
        name if _shown[name] == 1 else f"{name}-{_shown[name]}",
        caption,
        alt=caption,
    )


def _cost_bars(
    problem: Problem, members: Sequence[Solution], looks: dict[int, str], baseline: float
) -> Picture:
    """The best member on the network, beside a bar for each member's cost and greedy's line."""
    costs, best = list(map(problem.cost, members)), min(members, key=problem.cost)
    network = View(problem, 300, True).draw(best, f"The best: cost {min(costs)}", links=False)
    bars = Picture(240, 64 + 30 * len(members), "The members' costs")
    scale = 140 / (baseline or 1)  # the same in every step
    for place, cost in enumerate(costs):
        y, length = 50 + 30 * place, min(scale * cost, 200)
        bars.text((28, y), place + 1, 17, "muted", "end")
        bars.box((36 + length / 2, y), (length, 24), looks.get(place, "relay"), 3)
        bars.text((44, y), cost, 17, "ink" if place in looks else "paper", "start", bold=True)
    bars.line([(176, 32), (176, bars.height - 26)], "ink", 2, "5 4")
    bars.text((176, bars.height - 14), f"Greedy: {baseline}", 17)
    return panels([network, bars])


def population_steps(
    problem: Problem, history: History, whole: bool = False, generations: int = 30
) -> None:
    """Step through those of a run's first ``generations`` in which a child gets in.

    With ``whole``, the last step is the final population, and no operator is named.
    """
    cost, large = problem.cost, len(problem.candidates) > MOST_COLUMNS
    baseline = cost(greedy(problem))

    def step(sentence: str, members: Sequence[Solution], looks: dict[int, str]) -> Step:
        if large:
            picture = _cost_bars(problem, members, looks, baseline)
            picture.key = {"reached": "covered", "reached again": "twice"}
        else:
            names = [f"{place}: cost {cost(member)}" for place, member in enumerate(members, 1)]
            rows = dict(zip(names, members, strict=True))
            picture = genes(problem, rows, {names[place]: look for place, look in looks.items()})
            picture.key = {"member": "relay"}
        picture.key |= {"parent": "parent", "newcomer": "uncovered"}
        costs = list(map(cost, members))
        tally = f"Best: {min(costs)}. Mean: {sum(costs) / len(costs):.1f}. Worst: {max(costs)}."
        return Step(sentence, picture, tally)

    populations = history.populations()
    before, refused = next(populations), 0
    steps = [step("The initial population, with a row for each member.", before, {})]
    least = min(map(cost, before))
    made = zip(history.generations[:generations], populations, strict=False)
    for number, (generation, after) in enumerate(made, 1):
        child, place = generation.child, generation.replaced
        if place is None:
            refused += 1
            continue
        parents = [before.index(parent) for parent in generation.parents]
        ending = ", although it is dearer" * (cost(child) > cost(before[place]))
        if cost(child) < least:
            least, ending = cost(child), f", and is the new best at {cost(child)}"
        skipped = f", after {refused} thrown away" if refused else ""
        members = " and member ".join(str(p + 1) for p in parents)
        origin = f"the child of member {members} is" if parents else "the child is"
        if not whole:
            origin = f"{generation.operator} of member {members} gives"
        sentence = (
            f"Generation {number}{skipped}: {origin} ({listed(child)}), of cost {cost(child)}. "
            f"It replaces member {place + 1}, of cost {cost(before[place])}{ending}."
        )
        steps.append(step(sentence, after, dict.fromkeys(parents, "parent") | {place: "uncovered"}))
        before, refused = after, 0
    if whole:
        before = [*history.populations()][-1]
        sentence = (
            f"We skip to the end. The run stops after generation {len(history.generations)}, and "
            f"its best cover is ({listed(history.best)}), of cost {cost(history.best)}."
        )
        steps.append(step(sentence, before, {}))
    still = panels([steps[0].picture, step("", before, {}).picture], 1)
    still.key = {}
    caption = "The population at first, and after the steps below."
    show("A population, child by child", steps, still, "population-steps", caption, large)


def broadcast_steps(places: Places, hears: Any, spread: Spread) -> None:
    """Step through a broadcast without jitter, a hop at a time. ``hears`` gives neighbours."""
    (source, *_), hops = spread.heard_from, spread.hops
    forwarders = {v for senders in spread.rounds for v in senders}
    at, height = fitted(places, 480, 20, 0)

    def step(sentence: str, done: int, speaking: list[Node]) -> Step:
        role = {v: "relay" if v in forwarders else "covered" for v in hops if hops[v] <= done}
        picture = Picture(480, height)
        for v, u in ((v, spread.heard_from[v]) for v in role):
            picture.line([at[u], at[v]], *("relay", 2) if u in speaking else ("faint", 1))
        for v in at:
            picture.node(at[v], "base" if v == source else role.get(v, "uncovered"), 9)
        for v in speaking:
            picture.node(at[v], "now", 9)
        picture.key = {words: name for name, words in SENDING.items()} | {"transmitting": "now"}
        return Step(sentence, picture, f"Reached: {len(role)} of {len(at)}.")

    steps = [step("Only the source has the message.", 0, [])]
    for hop, senders in enumerate(spread.rounds, 1):
        new = [v for v in hops if hops[v] == hop]
        who = f"{len(senders)} nodes transmit" if senders[1:] else "one node transmits"
        sentence = (
            f"Hop {hop}: {who}. Copies received: {sum(len(hears[v]) for v in senders)}. "
            f"First copies: {len(new)}. New nodes that will forward: "
            f"{len(forwarders.intersection(new))}."
        )
        steps.append(step(sentence, hop, senders))
    ending = f"Done. Transmissions: {spread.transmissions}. Duplicates: {spread.duplicates}."
    steps.append(step(ending, len(spread.rounds), []))
    caption = "The end of the broadcast that the steps below follow."
    show("A broadcast, hop by hop", steps, steps[-1].picture, "broadcast-steps", caption)
