"""Step through the recurrence for the cheapest split, as it is worked by hand."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from math import atan2
from typing import NamedTuple

from mprlib.book.pictures import steps
from mprlib.book.pictures.networks import View
from mprlib.book.pictures.svg import Picture, panels
from mprlib.book.teaching import listed, named
from mprlib.problem import Node, Problem

Stretch = tuple[int, int]  # the targets from i up to j - 1
WIDTH, PITCH, ROW = 380, 70, 25


class Way(NamedTuple):
    """Relay ``owner`` takes the targets at ``owned``, which leaves the stretches in ``rest``."""

    owner: Node
    owned: tuple[int, ...]
    rest: list[Stretch]


class Splits:
    """The stretches that a small problem leads to, shortest first, and the best way of each."""

    def __init__(self, problem: Problem) -> None:
        (x, y), at = problem.centre, problem.positions
        self.problem = problem
        self.targets = sorted(problem.targets, key=lambda z: atan2(at[z][1] - y, at[z][0] - x))
        needed = [(0, len(self.targets))]
        for stretch in needed:  # the list grows as we go
            needed += {s for way in self.ways(stretch) for s in way.rest} - {*needed}
        self.best: dict[Stretch, Way] = {}
        for stretch in sorted(needed, key=lambda s: (s[1] - s[0], s)):
            self.best[stretch] = min(self.ways(stretch), key=self.price)

    def ways(self, stretch: Stretch) -> Iterator[Way]:
        (i, j), covers = stretch, self.problem.covers
        for y in (y for y in self.problem.candidates if self.targets[i] in covers[y]):
            later = [k for k in range(i + 1, j) if self.targets[k] in covers[y]]
            for more in (c for size in range(len(later) + 1) for c in combinations(later, size)):
                gaps = [(start + 1, end) for start, end in pairwise([i, *more, j])]
                yield Way(y, (i, *more), [(start, end) for start, end in gaps if start < end])

    def terms(self, way: Way) -> list[float]:
        return [self.problem.costs[way.owner], *(self.price(self.best[s]) for s in way.rest)]

    def price(self, way: Way) -> float:
        return sum(self.terms(way))

    def relays(self, way: Way) -> list[Node]:
        return [way.owner, *(y for s in way.rest for y in self.relays(self.best[s]))]

    def name(self, stretch: Stretch) -> str:
        return " ".join(map(str, self.targets[slice(*stretch)]))


def _board(splits: Splits, way: Way | None, stretch: Stretch, known: list[Stretch]) -> Picture:
    """The targets in a row, linked to their owner, above the table of stretches solved so far."""
    board, count = Picture(WIDTH, 190 + ROW * len(splits.best)), len(splits.targets)
    xs = [WIDTH / 2 + PITCH * (k - (count - 1) / 2) for k in range(count)]
    role = dict.fromkeys(range(*stretch), "uncovered")
    if way:
        for i, j in way.rest:
            middle = (xs[i] + xs[j - 1]) / 2
            board.box((middle, 104), (xs[j - 1] - xs[i] + PITCH - 6, 68), "parent", 8)
            board.text((middle, 124), f"best {splits.price(splits.best[i, j])}", 15)
        top = (xs[way.owned[0]] + xs[way.owned[-1]]) / 2, 26
        for k in way.owned:
            board.line([top, (xs[k], 26), (xs[k], 92)], "relay", 3)
        board.node(top, "relay", 14, way.owner)
        board.node(top, "now", 14)
        role = dict.fromkeys(role, "covered")
    for k, z in enumerate(splits.targets):
        if k in role:
            board.node((xs[k], 92), role[k], 15, z)
        else:
            board.text((xs[k], 92), z, 17, "muted")

    columns = 54, 176, 256
    for x, heading in zip(columns, ("Stretch", "Best", "Relays"), strict=True):
        board.text((x, 170), heading, anchor="start", bold=True)
    for row, (other, best) in enumerate(splits.best.items(), 1):
        y = 170 + ROW * row
        if other == stretch or (way and other in way.rest):
            board.box(
                (WIDTH / 2, y), (WIDTH - 70, ROW - 3), "other" if other == stretch else "parent"
            )
        answer = (splits.price(best), listed(splits.relays(best))) if other in known else ("?", "")
        for x, words in zip(columns, (splits.name(other), *answer), strict=True):
            board.text((x, y), words, anchor="start")
    return board


def split_steps(problem: Problem) -> None:
    """Try every way to begin every stretch of a small problem on discs, as far as the optimum."""
    splits, view = Splits(problem), View(problem, WIDTH)
    whole, known, shown = (0, len(splits.targets)), list[Stretch](), []

    def add_step(sentence: str, tally: str, stretch: Stretch, way: Way | None = None) -> None:
        relays = splits.relays(way) if way else []
        network = view.draw(relays, now=[way.owner] if way else [])
        network.height += 36  # a gap between the two diagrams
        picture = panels([network, _board(splits, way, stretch, known)], 1)
        picture.key = {"relay": "relay", "first owner": "now", "looked up": "parent"}
        shown.append(steps.Step(sentence, picture, tally))

    add_step(
        f"We cut the ring of targets open, and lay it out as {splits.name(whole)}. The table will "
        "remember the best price of each stretch, and we fill it from the top.",
        "Nothing is known yet.",
        whole,
    )
    for stretch, best in splits.best.items():
        ways, name = list(splits.ways(stretch)), splits.name(stretch)
        for way in ways:
            first, *more = (splits.targets[k] for k in way.owned)
            sentence = f"Stretch {name}: relay {way.owner} owns {first}"
            sentence += f", and goes on to {named(more)}." if more else ", and stops."
            for part in way.rest:
                verb = "fences in" if part[1] <= way.owned[-1] else "leaves"
                price = splits.price(splits.best[part])
                lead = "That" if part == way.rest[0] else "It also"
                sentence += f" {lead} {verb} {splits.name(part)}, whose best is {price}."
            if way == ways[-1]:
                known.append(stretch)
                prices = named(splits.price(each) for each in ways)
                sentence += f" The ways cost {prices}," if ways[1:] else " It is the only way,"
                sentence += f" so we note {splits.price(best)}."
            terms = splits.terms(way)
            total = f"{' + '.join(map(str, terms))} = " if terms[1:] else ""
            add_step(sentence, f"Price of this way: {total}{sum(terms)}.", stretch, way)
    best = splits.best[whole]
    cover = problem.ordered(splits.relays(best))
    ending = f"Done: the last row is the whole ring, so the optimum is ({listed(cover)})."
    add_step(ending, f"Cost: {problem.cost(cover)}.", whole, best)
    caption = "The cheapest split, and the table that the steps below fill."
    steps.show("The recurrence, step by step", shown, shown[-1].picture, "split-steps", caption)
