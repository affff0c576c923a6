"""Reconstruct a function's steps from its calls to the problem and to the random generator.

If the steps do not explain every recorded call and the result, ``TraceError`` is raised.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from itertools import pairwise
from typing import Any, NamedTuple

from mprlib.book.teaching.trials import silenced
from mprlib.problem import Node, Problem, Solution
from mprlib.rng import Rng


class TraceError(Exception):
    """The recorded calls do not explain a function's run. The message says what is missing."""


class Snapshot(NamedTuple):
    """A set of relays passed to the problem, and the random draws since the previous snapshot."""

    relays: frozenset[Node]
    tested: bool = False  # by ``uncovered``, rather than only put in order
    draws: tuple[float, ...] = ()
    choices: tuple[tuple[list[Any], Any], ...] = ()  # the options, and the one that was drawn


class Move(NamedTuple):
    """An added relay, and the ``draw`` against p_g that chose the step, if there was one."""

    relay: Node
    draw: float | None = None


def trace(run: Callable[[Problem, Rng], Any], problem: Problem, seed: int) -> list[Snapshot]:
    """Call ``run``, and record each change of the relays. The last snapshot is the result."""
    snapshots: list[Snapshot] = []
    draws: list[float] = []
    choices: list[tuple[list[Any], Any]] = []

    def record(relays: Iterable[Node], tested: bool) -> list[Node]:
        relays = list(relays)
        if snapshots and snapshots[-1].relays == {*relays}:
            snapshots[-1] = snapshots[-1]._replace(tested=tested or snapshots[-1].tested)
        else:
            snapshots.append(Snapshot(frozenset(relays), tested, (*draws,), (*choices,)))
            del draws[:], choices[:]
        return relays

    class RecordingProblem(Problem):
        def uncovered(self, relays: Iterable[Node]) -> set[Node]:
            return super().uncovered(record(relays, True))

        def ordered(self, relays: Iterable[Node]) -> Solution:
            return super().ordered(record(relays, False))

    class RecordingRng(Rng):
        def random(self) -> float:
            draws.append(super().random())
            return draws[-1]

        def choice(self, items: Sequence[Any]) -> Any:
            choices.append((list(items), super().choice(items)))
            return choices[-1][1]

    recording = RecordingProblem(
        **{field.name: getattr(problem, field.name) for field in fields(problem)}
    )
    with silenced():
        recording.ordered(run(recording, RecordingRng(seed)))
    return snapshots


def moves(problem: Problem, snapshots: list[Snapshot], p_g: float) -> tuple[list[Move], list[Node]]:
    """The relays added to the first snapshot, in order, and those that were then removed."""
    if problem.targets and not any(snapshot.tested for snapshot in snapshots):
        raise TraceError("it never called `problem.uncovered`")
    added, peak = [], 0
    for before, after in pairwise(snapshots):
        if not before.relays < after.relays:
            break
        added += _repair_steps(problem, before, after, p_g) or _single_addition(before, after)
        peak += 1

    # From here on each snapshot must be the kept relays, less at most the one being tested.
    kept, result, removed = snapshots[peak].relays, snapshots[-1].relays, list[Node]()
    for snapshot in snapshots[peak + 1 :]:
        if not snapshot.relays <= kept or len(kept - snapshot.relays) > 1:
            raise TraceError(
                "the sets of relays that it asked about do not follow one from another"
            )
        if gone := kept - snapshot.relays - result:
            kept, removed = snapshot.relays, [*removed, *gone]
    if kept != result:
        raise TraceError("its result is not the set of relays that it was last seen to hold")
    return added, removed


def gains(problem: Problem, relays: Iterable[Node]) -> dict[Node, int]:
    """The gain of each candidate that has one."""
    uncovered = problem.uncovered(relays)
    return {y: gain for y in problem.candidates if (gain := len(problem.covers[y] & uncovered))}


def _repair_steps(problem: Problem, before: Snapshot, after: Snapshot, p_g: float) -> list[Move]:
    """Replay the paper's repair on the recorded draws. Empty unless that leads to ``after``."""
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


def _single_addition(before: Snapshot, after: Snapshot) -> list[Move]:
    new = after.relays - before.relays
    if len(new) > 1 or not after.tested:
        raise TraceError("we saw no call of `problem.uncovered` after some relay that it added")
    repeats = sum(drawn in list(before.relays) for _, drawn in after.choices)  # these add nothing
    if max(len(after.draws), len(after.choices)) > 1 + repeats:
        raise TraceError("it made random draws that we cannot match to the relays that it added")
    return [Move(y) for y in new]
