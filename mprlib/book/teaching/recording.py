"""Keep what a lesson's cell passes to ``record``, and make sure that it is the whole run.

If it is not, these functions say so on the page, with what they need, and return nothing to draw.
"""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from mprlib.book import page
from mprlib.book.teaching.feedback import listed
from mprlib.book.teaching.populations import swapped
from mprlib.book.teaching.tracing import LostTrack
from mprlib.history import Generation, History, SearchNode
from mprlib.problem import Node, Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import Settings

OF_A_RUN = (
    "It has to call `record(0, population)` at the start, to call `record(generation, population, "
    "parents)` at the end of every generation, and to return the best member that it ever had."
)
OF_A_SEARCH = (
    "Every step has to call `record(relays, allowed, bound, best)`, with the very bound that it "
    "then tests."
)


def no_record(*_: object, **__: object) -> None:
    """The ``record`` that keeps nothing."""


def say_lost(name: str, reason: object, needs: str) -> None:
    """Say why there is no figure of the function ``name``."""
    page.say(f"**We could not follow this page's `{name}`:** {reason}. {needs}")


def _recording(function: Callable[..., Any], record: Callable[..., None], *given: Any) -> Any:
    try:
        inspect.signature(function).bind(*given, record=record)
    except TypeError:
        raise LostTrack("it takes no argument `record`") from None
    return function(*given, record=record)


def _cover(problem: Problem, relays: Iterable[Node]) -> Solution:
    if problem.uncovered(relays := problem.ordered(relays)):
        raise LostTrack(f"it came up with ({listed(relays)}), which is no cover")
    return relays


class Run(NamedTuple):
    """A run of a lesson's SSGA. Each list has an item for the start, and one for each generation.

    ``news`` are the generations in which a new best cover appeared, beginning with 0.
    """

    populations: list[tuple[Solution, ...]]
    parents: list[tuple[Solution, ...]]
    news: list[int]
    best: Solution

    def stopped_by(self, patience: int) -> bool:
        """Whether it ended just when ``patience`` generations had first brought no new best."""
        ends = [*self.news[1:], len(self.populations)]
        *waits, last = (end - start - 1 for start, end in zip(self.news, ends, strict=True))
        return last == patience and all(wait < patience for wait in waits)

    def history(self) -> History | None:
        """The run child by child, unless some generation did more than swap one member."""
        rows, made = list(self.populations[0]), []
        for after, parents in zip(self.populations[1:], self.parents[1:], strict=True):
            if (swap := swapped(rows, after)) is None:
                return None
            place, child = swap
            made.append(Generation(parents if {*parents} <= {*rows} else (), child, place))
            if place is not None:
                rows[place] = child
        return History(self.populations[0], tuple(made), self.best, len(rows) + len(made))


def recorded_runs(
    ssga: Callable[..., Any], problem: Problem, seeds: Iterable[int], settings: Settings
) -> dict[int, Run]:
    """A run of ``ssga(problem, rng, settings, record)`` from each seed."""
    try:
        return {seed: whole_run(ssga, problem, Rng(seed), settings) for seed in seeds}
    except LostTrack as reason:
        say_lost("ssga", reason, OF_A_RUN)
        return {}


def whole_run(ssga: Callable[..., Any], problem: Problem, rng: Rng, settings: Settings) -> Run:
    """One of those runs, or ``LostTrack``."""
    seen: list[tuple[int, tuple[Solution, ...], tuple[Solution, ...]]] = []

    def record(generation: int, population: Iterable[Any], parents: Iterable[Any] = ()) -> None:
        seen.append((generation, tuple(map(tuple, population)), tuple(map(tuple, parents))))

    result = _cover(problem, _recording(ssga, record, problem, rng, settings))
    for due, (generation, members, _) in enumerate(seen):
        if generation != due:
            raise LostTrack(f"it recorded generation {generation} when {due} was due")
        if not members:
            raise LostTrack(f"its population is empty in generation {due}")
    if len(seen) < (2 if settings.patience else 1):
        raise LostTrack("it recorded no generation")

    met = dict.fromkeys(relays for _, members, _ in seen for relays in members)
    tidy = {relays: _cover(problem, relays) for relays in met}
    costs = {cover: problem.cost(cover) for cover in tidy.values()}
    populations = [tuple(map(tidy.__getitem__, members)) for _, members, _ in seen]
    best, news = min(populations[0], key=costs.__getitem__), [0]
    for generation, members in enumerate(populations):
        if costs[cheapest := min(members, key=costs.__getitem__)] < costs[best]:
            best = cheapest
            news.append(generation)
    if problem.cost(result) != costs[best]:
        raise LostTrack(
            f"it returned a cover that costs {problem.cost(result)}, but the best member that it "
            f"recorded costs {costs[best]}"
        )
    return Run(populations, [tuple(map(problem.ordered, p)) for *_, p in seen], news, best)


def recorded_search(branch_and_bound: Callable[..., Any], problem: Problem) -> list[SearchNode]:
    """Every step of ``branch_and_bound(problem, record)``, in order."""
    steps: list[tuple[set[Node], set[Node], float, Solution]] = []

    def record(relays: Iterable[Node], allowed: Iterable[Node], bound: float, best: Any) -> None:
        steps.append((set(relays), set(allowed), bound, best and tuple(best)))

    try:
        return search_tree(problem, steps, _recording(branch_and_bound, record, problem))
    except LostTrack as reason:
        say_lost("search", reason, OF_A_SEARCH)
        return []


def search_tree(problem: Problem, steps: list[Any], result: Any) -> list[SearchNode]:
    """The recorded steps with the outcome of each, or ``LostTrack`` if one is not accounted for."""
    if not steps or steps[0][0]:
        raise LostTrack("it recorded no first step without relays")
    if any(best is None for *_, best in steps):
        raise LostTrack("it has no cover to beat at the start")
    bests = [_cover(problem, best) for best in (*(step[3] for step in steps), result)]

    path, added = [0], [None]  # the steps that lead to the present one; each step's new relay
    tried: list[set[Node]] = [set() for _ in steps]
    for place, (relays, *_) in enumerate(steps[1:], 1):
        del path[len(relays) :]
        if not path or len(path) != len(relays) or not steps[path[-1]][0] < relays:
            raise LostTrack(f"step {place + 1} does not add one relay to the step that it is under")
        added += relays - steps[path[-1]][0]
        tried[path[-1]].add(added[-1])
        path.append(place)

    nodes = []
    for place, (relays, allowed, bound, _) in enumerate(steps):
        least, uncovered = problem.cost(bests[place]), problem.uncovered(relays)
        ways = {z: {y for y in allowed if z in problem.covers[y]} for z in uncovered}
        target = None
        if bests[place + 1] != bests[place]:
            outcome = "better"
            if {*bests[place + 1]} != relays or problem.cost(relays) > least:
                raise LostTrack(
                    f"after step {place + 1}, its best cover changed for no seen reason"
                )
        elif tried[place]:
            outcome = "branch"
            target = next((z for z in problem.targets if ways.get(z) == tried[place]), None)
        elif bound >= least or not all(ways.values()):
            outcome = "pruned"
        else:
            raise LostTrack(
                f"step {place + 1} led to no other, although its bound, {bound:g}, is below the "
                f"best, {least:g}"
            )
        if outcome == "branch" and bound > least:
            raise LostTrack(
                f"it went on from step {place + 1}, although its bound, {bound:g}, is above the "
                f"best, {least:g}"
            )
        cost = problem.cost(relays)
        nodes.append(SearchNode(len(relays), added[place], cost, bound, least, outcome, target))
    return nodes
