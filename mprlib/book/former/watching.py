"""Follow the cells of 0.3 and 0.4, which record nothing themselves, by standing in for a call."""

from collections.abc import Callable
from types import FunctionType
from typing import Any

from mprlib.book.teaching.populations import diversity as diversity
from mprlib.book.teaching.populations import evolve_with as evolve_with
from mprlib.book.teaching.populations import follow as follow
from mprlib.book.teaching.recording import recorded_run, search_tree
from mprlib.book.teaching.tracing import TraceError
from mprlib.checks import InputError
from mprlib.history import SearchNode
from mprlib.problem import Node, Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import Settings


def _calling(function: Any, **stand_ins: Callable[..., Any]) -> Callable[..., Any]:
    """A copy of ``function`` in which some global names mean other things."""
    names = function.__globals__ | stand_ins
    return FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)


def populations_of(
    ssga: Any, problem: Problem, rng: Rng, settings: Settings
) -> list[tuple[Solution, ...]]:
    """The population at first and after each generation, seen by ``ssga``'s ``replace_worst``."""

    def recording(problem: Problem, rng: Rng, settings: Settings, record: Any) -> Any:
        generation = 0

        def replace_worst(problem: Problem, population: Any, *rest: Any, **more: Any) -> Any:
            nonlocal generation
            if not generation:
                record(0, population)
            place = ssga.__globals__["replace_worst"](problem, population, *rest, **more)
            record(generation := generation + 1, population)
            return place

        best = _calling(ssga, replace_worst=replace_worst)(problem, rng, settings)
        if not (generation or settings.patience):  # the best is all that such a run shows
            record(0, [best])
        return best

    try:
        run = recorded_run(recording, problem, rng, settings)
        if not run.stopped_by(settings.patience):
            raise TraceError("the generations that we saw do not fit its patience")
    except TraceError as reason:
        raise InputError(
            f"we could not follow `ssga`: {reason}. It has to call `replace_worst` in every "
            "generation, and to stop when its patience runs out"
        ) from None
    return run.populations


def search_steps(search: Any, problem: Problem, start: Solution) -> list[SearchNode]:
    """Every call that the recursive ``search(problem, relays, allowed, best)`` makes, in order."""
    steps = []

    def watched(problem: Problem, relays: list[Node], allowed: list[Node], best: Solution) -> Any:
        bound = problem.cost(relays) + len(problem.uncovered(relays))
        steps.append((set(relays), set(allowed), bound, best))
        return inner(problem, relays, allowed, best)

    inner = _calling(search, **{search.__name__: watched})
    try:
        return search_tree(problem, steps, watched(problem, [], list(problem.candidates), start))
    except TraceError as reason:
        raise InputError(
            f"we could not follow `search` with the chapter's bound: {reason}. It has to call "
            "itself for each branch, and to use the cost so far plus the uncovered targets"
        ) from None
