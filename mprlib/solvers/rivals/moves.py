"""What the rivals do to a solution, which here is a vector with one bit per candidate.

They work on ``work.child`` with the SSGA's own operators, so that a contest at equal time
compares the searches, and not two ways to program them.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from mprlib.book import former
from mprlib.solvers.batch import Answers, Batch, blank
from mprlib.solvers.compiled import draws, operators
from mprlib.solvers.compiled.bits import ONE, ZERO
from mprlib.solvers.compiled.jit import inline
from mprlib.solvers.compiled.machine import PAUSE_AFTER, lowest, pause, popcount
from mprlib.solvers.compiled.work import Work, by_width
from mprlib.solvers.parallel import checkpoint

WIDTHS = ((2, 2), (0, 0))  # see ``by_width``


def run(search: Callable[..., int], batch: Batch, seed: int, options: Any) -> Answers:
    """Give each problem to ``search``, which keeps its best cover and counts its evaluations."""
    answers, values = blank(batch), options.values()
    for given, problems in by_width(batch, seed, WIDTHS):
        for i in problems[batch.targets[problems] > 0].tolist():
            checkpoint()
            best = np.zeros(len(given.cw), np.uint64)
            answers.evaluations[i] = search(given, i, best, **values)
            chosen = answers.chosen[batch.first[i] : batch.first[i + 1]]
            chosen[:] = np.unpackbits(best.view(np.uint8), count=len(chosen), bitorder="little")
    return answers


@inline
def spend(work: Work, words: int) -> None:
    """Count the words that a step reads, and pause now and then, so that Ctrl-C is heard."""
    work.effort[0] += np.uint64(words)
    if work.effort[0] > np.uint64(PAUSE_AFTER):
        work.effort[0] = ZERO
        pause()


@inline
def mean_cost(work: Work) -> float:
    """Of a candidate. Penalties and temperatures are given in this unit."""
    total = 0.0
    for y in range(work.candidates):
        total += work.costs[y]
    return total / work.candidates if total else 1.0


@inline
def copy(work: Work, source: Any, to: Any) -> None:
    for c in range(len(work.cw)):
        to[c] = source[c]


@inline
def count_uncovered(work: Work) -> int:
    """How many targets the child misses."""
    operators.tally(work)
    missed = 0
    for w in range(len(work.tw)):
        missed += popcount(~work.once[w])
    return missed


@inline
def drop_relay(work: Work) -> None:
    """Switch off a random relay, unless only sole neighbours are left."""
    for c in range(len(work.cw)):
        work.picks[c] = work.child[c] & ~work.sole[c]
    if operators.size_of(work.picks, work.cw):
        operators.flip(work.child, work.cw, operators.random_pick(work))


@inline
def _keep_greediest_picks(work: Work) -> None:
    most = 0
    for c in range(len(work.cw)):
        word, kept, before = work.picks[c], ZERO, most
        while word:
            gain, rest = operators.gain(work, 64 * c + lowest(word)), word & (word - ONE)
            kept, most = (ZERO, gain) if gain > most else (kept, most)
            kept, word = kept | (word ^ rest if gain == most else ZERO), rest
        work.picks[c] = kept
        if most > before:
            for earlier in range(c):
                work.picks[earlier] = ZERO


@inline
def add_relay(work: Work, greedy: bool) -> None:
    """Switch on any candidate that covers something new, or one that covers most.

    The child's targets must have been tallied, as ``count_uncovered`` does.
    """
    operators.find_useful(work)
    if greedy:
        _keep_greediest_picks(work)
    y = operators.random_pick(work)
    operators.flip(work.child, work.cw, y)
    operators.cover(work, y)


@inline
def repair(work: Work, p_g: float) -> None:
    operators.tally(work)
    while not operators.is_cover(work):
        add_relay(work, draws.happens(work.rng, p_g))


@inline
def move(work: Work, cover: Any, drop: int, p_g: float) -> float:
    """Make the child from ``cover``: drop some relays, repair, and remove what is redundant.

    Return its cost.
    """
    spend(work, (1 + drop) * work.candidates * len(work.tw))
    copy(work, cover, work.child)
    for _ in range(drop):
        drop_relay(work)
    repair(work, p_g)
    operators.remove_redundant(work, np.bool_(True))
    return operators.cost(work)


__getattr__ = former.moved(__name__, rivals="Task neighbour task_of")  # for older books
