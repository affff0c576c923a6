"""Work out, relay by relay, what a function did, from what it asked its problem and generator.

An account is given only if it explains every question, from the first to the result. Otherwise
the functions here raise ``LostTrack``.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from itertools import pairwise
from typing import Any, NamedTuple

from mprlib.problem import Node, Problem, Solution
from mprlib.rng import Rng


class LostTrack(Exception):
    """What we saw of a reader's function is not its whole run. The message says what is missing."""


class Sight(NamedTuple):
    """A set of relays that the function asked about, and its use of chance since the last one."""

    relays: frozenset[Node]
    tested: bool = False  # by ``uncovered``, rather than only put in order
    draws: tuple[float, ...] = ()
    choices: tuple[tuple[list[Any], Any], ...] = ()  # the options, and the one that was drawn


class Move(NamedTuple):
    """A relay that came or went. It has a ``draw`` if the paper's repair explains it by that."""

    relay: Node
    draw: float | None = None


def watch(run: Callable[[Problem, Rng], Any], problem: Problem, seed: int) -> list[Sight]:
    """Call ``run``. Each sight differs from the one before, and the last is the result."""
    sights: list[Sight] = []
    draws: list[float] = []
    choices: list[tuple[list[Any], Any]] = []

    def see(relays: Iterable[Node], tested: bool) -> list[Node]:
        relays = list(relays)
        if sights and sights[-1].relays == {*relays}:
            sights[-1] = sights[-1]._replace(tested=tested or sights[-1].tested)
        else:
            sights.append(Sight(frozenset(relays), tested, (*draws,), (*choices,)))
            del draws[:], choices[:]
        return relays

    class Watched(Problem):
        def uncovered(self, relays: Iterable[Node]) -> set[Node]:
            return super().uncovered(see(relays, True))

        def ordered(self, relays: Iterable[Node]) -> Solution:
            return super().ordered(see(relays, False))

    class Dice(Rng):
        def random(self) -> float:
            draws.append(super().random())
            return draws[-1]

        def choice(self, items: Sequence[Any]) -> Any:
            choices.append((list(items), super().choice(items)))
            return choices[-1][1]

    watched = Watched(**{field.name: getattr(problem, field.name) for field in fields(problem)})
    watched.ordered(run(watched, Dice(seed)))
    return sights


def moves(problem: Problem, sights: list[Sight], p_g: float) -> tuple[list[Move], list[Node]]:
    """The relays that were added to the first sight, in order, and those that were then removed."""
    if problem.targets and not any(sight.tested for sight in sights):
        raise LostTrack("it never called `problem.uncovered`")
    added, peak = [], 0
    for before, after in pairwise(sights):
        if not before.relays < after.relays:
            break
        added += _by_the_draws(problem, before, after, p_g) or _lone_addition(before, after)
        peak += 1

    # From here on each sight must be the relays in hand, or those less the one that is on trial.
    kept, result, removed = sights[peak].relays, sights[-1].relays, list[Node]()
    for sight in sights[peak + 1 :]:
        if not sight.relays <= kept or len(kept - sight.relays) > 1:
            raise LostTrack("the sets of relays that it asked about do not follow one from another")
        if gone := kept - sight.relays - result:
            kept, removed = sight.relays, [*removed, *gone]
    if kept != result:
        raise LostTrack("its result is not the set of relays that it was last seen to hold")
    return added, removed


def gains(problem: Problem, relays: Iterable[Node]) -> dict[Node, int]:
    """The gain of each candidate that has one."""
    uncovered = problem.uncovered(relays)
    return {y: gain for y in problem.candidates if (gain := len(problem.covers[y] & uncovered))}


def _by_the_draws(problem: Problem, before: Sight, after: Sight, p_g: float) -> list[Move]:
    """The steps of the paper's repair, if they use just these draws and end at just ``after``."""
    relays, choices, made = set(before.relays), list(after.choices), []
    for draw in after.draws:
        gain = gains(problem, relays)
        if gain and draw < p_g:
            y = max(gain, key=gain.__getitem__)
        elif choices and len(choices[0][0]) == len(gain) and all(y in choices[0][0] for y in gain):
            y = choices.pop(0)[1]
        else:
            return []
        relays.add(y)
        made.append(Move(y, draw))
    return made if relays == after.relays and not choices else []


def _lone_addition(before: Sight, after: Sight) -> list[Move]:
    new = after.relays - before.relays
    if len(new) > 1 or not after.tested or max(len(after.draws), len(after.choices)) > 1:
        raise LostTrack("it added relays without asking what was uncovered after each")
    return [Move(y) for y in new]
