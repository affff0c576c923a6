"""Collect what a lesson's function passes to ``record``, and check that the record is complete.

If it is not, the public functions show the reason on the page and return an empty result.
"""

import inspect
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from mprlib.book import page
from mprlib.book.teaching.feedback import listed
from mprlib.book.teaching.populations import single_replacement
from mprlib.book.teaching.tracing import TraceError
from mprlib.book.teaching.trials import silenced
from mprlib.history import Generation, History, SearchNode
from mprlib.problem import Node, Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import Settings

RUN_HELP = (
    "The figures need a call of `record(0, population)` at the start, and one of "
    "`record(generation, population, parents)` at the end of every generation"
)
SEARCH_HELP = (
    "Every step has to call `record(relays, allowed, bound, best)`, with the very bound that it "
    "then tests."
)


def no_record(*_: object, **__: object) -> None:
    """The default ``record``, which ignores its arguments."""


def report_trace_error(name: str, reason: object, advice: str = "") -> None:
    """Say why there is no figure of the function ``name``."""
    page.say(f"**We could not follow this page's `{name}`:** {reason}. {advice}")


def _call_with_record(
    function: Callable[..., Any], record: Callable[..., None], *given: Any
) -> Any:
    try:
        inspect.signature(function).bind(*given, record=record)
    except TypeError:
        raise TraceError("it takes no argument `record`") from None
    with silenced():
        result = function(*given, record=record)
    if result is None:
        raise TraceError("it returned `None`, as a function does that has no `return`")
    return result


def _cover(problem: Problem, relays: Iterable[Node]) -> Solution:
    if problem.uncovered(relays := problem.ordered(relays)):
        raise TraceError(f"it came up with ({listed(relays)}), which is no cover")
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
        """The run as a ``History``, or ``None`` if a generation changed several members."""
        rows, made = list(self.populations[0]), []
        for after, parents in zip(self.populations[1:], self.parents[1:], strict=True):
            if (swap := single_replacement(rows, after)) is None:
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
        return {seed: recorded_run(ssga, problem, Rng(seed), settings) for seed in seeds}
    except TraceError as reason:
        report_trace_error("ssga", reason)
        return {}


def recorded_run(ssga: Callable[..., Any], problem: Problem, rng: Rng, settings: Settings) -> Run:
    """One run of ``ssga``. Raises ``TraceError`` if its record is incomplete."""
    seen: list[tuple[int, tuple[Solution, ...], tuple[Solution, ...]]] = []

    def record(generation: int, population: Iterable[Any], parents: Iterable[Any] = ()) -> None:
        seen.append((generation, tuple(map(tuple, population)), tuple(map(tuple, parents))))

    result = _cover(problem, _call_with_record(ssga, record, problem, rng, settings))
    for due, (generation, members, _) in enumerate(seen):
        if generation != due:
            raise TraceError(f"it recorded generation {generation} when {due} was due. {RUN_HELP}")
        if not members:
            raise TraceError(f"its population is empty in generation {due}")
    if len(seen) < (2 if settings.patience else 1):
        raise TraceError(f"it recorded no generation. {RUN_HELP}")

    met = dict.fromkeys(relays for _, members, _ in seen for relays in members)
    tidy = {relays: _cover(problem, relays) for relays in met}
    costs = {cover: problem.cost(cover) for cover in tidy.values()}
    populations = [tuple(map(tidy.__getitem__, members)) for _, members, _ in seen]
    best, news = min(populations[0], key=costs.__getitem__), [0]
    for generation, members in enumerate(populations):
        if costs[cheapest := min(members, key=costs.__getitem__)] < costs[best]:
            best = cheapest
            news.append(generation)
    returned = f"it returned a cover that costs {problem.cost(result)}"
    if problem.cost(result) < costs[best]:
        raise TraceError(f"{returned}, which never became a member of the population")
    if problem.cost(result) > costs[best]:
        raise TraceError(f"{returned}, though a member cost {costs[best]}")
    return Run(populations, [tuple(map(problem.ordered, p)) for *_, p in seen], news, best)


def recorded_search(branch_and_bound: Callable[..., Any], problem: Problem) -> list[SearchNode]:
    """Every step of ``branch_and_bound(problem, record)``, in order."""
    steps: list[tuple[set[Node], set[Node], float, Solution]] = []

    def record(relays: Iterable[Node], allowed: Iterable[Node], bound: float, best: Any) -> None:
        steps.append((set(relays), set(allowed), bound, best and tuple(best)))

    try:
        return search_tree(problem, steps, _call_with_record(branch_and_bound, record, problem))
    except TraceError as reason:
        report_trace_error("search", reason, SEARCH_HELP)
        return []


def search_tree(problem: Problem, steps: list[Any], result: Any) -> list[SearchNode]:
    """The recorded steps with the outcome of each. An unexplained one is a ``TraceError``."""
    if not steps or steps[0][0]:
        raise TraceError("it recorded no first step without relays")
    if any(best is None for *_, best in steps):
        raise TraceError("it has no cover to beat at the start")
    bests = [_cover(problem, best) for best in (*(step[3] for step in steps), result)]

    path, added = [0], [None]  # the steps that lead to the present one; each step's new relay
    tried: list[set[Node]] = [set() for _ in steps]
    for place, (relays, *_) in enumerate(steps[1:], 1):
        del path[len(relays) :]
        if not path or len(path) != len(relays) or not steps[path[-1]][0] < relays:
            raise TraceError(
                f"step {place + 1} does not add one relay to the step that it is under"
            )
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
                raise TraceError(
                    f"after step {place + 1}, its best cover changed for no seen reason"
                )
        elif tried[place]:
            outcome = "branch"
            target = next((z for z in problem.targets if ways.get(z) == tried[place]), None)
        elif bound >= least or not all(ways.values()):
            outcome = "pruned"
        else:
            raise TraceError(
                f"step {place + 1} led to no other, although its bound, {bound:g}, is below the "
                f"best, {least:g}"
            )
        if outcome == "branch" and bound > least:
            raise TraceError(
                f"it went on from step {place + 1}, although its bound, {bound:g}, is above the "
                f"best, {least:g}"
            )
        cost = problem.cost(relays)
        nodes.append(SearchNode(len(relays), added[place], cost, bound, least, outcome, target))
    return nodes
