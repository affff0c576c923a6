"""``mprlib.greedy`` and redundancy removal, on bitsets."""

import numpy as np
from numpy.typing import NDArray

from mprlib.greedy import TIES
from mprlib.solvers.batch import Answers, Batch
from mprlib.solvers.compiled import bits, draws
from mprlib.solvers.compiled.bits import ZERO, Bits
from mprlib.solvers.compiled.jit import inline, kernel, routine
from mprlib.solvers.compiled.machine import popcount

CHEAPEST, DEGREE, RANDOM = (TIES.index(tie) for tie in ("cheapest", "degree", "random"))
Marks = NDArray[np.bool_]


@routine
def greedy(covers: Bits, costs: NDArray, targets: int, tie: int, rng: Bits, chosen: Marks) -> None:
    """Mark greedy's relays in ``chosen``, beside any that are marked already."""
    count, width = covers.shape
    uncovered, gain = np.empty(width, np.uint64), np.empty(count, np.int64)
    start(covers, targets, chosen, uncovered)
    while bits.count(uncovered):
        for y in range(count):
            gain[y] = 0
        for w in range(width):
            for y in range(count):
                gain[y] += popcount(covers[y, w] & uncovered[w])
        pick = _break_tie(covers, costs, gain, tie, rng)
        chosen[pick] = True
        for w in range(width):
            uncovered[w] &= ~covers[pick, w]


@inline
def start(covers: Bits, targets: int, chosen: Marks, uncovered: Bits) -> None:
    """Mark the sole neighbours, and work out what the marked relays leave ``uncovered``."""
    bits.fill(uncovered, targets)
    bits.mark_sole(covers, chosen)
    for y in range(len(covers)):
        if chosen[y]:
            for w in range(len(uncovered)):
                uncovered[w] &= ~covers[y, w]


@inline
def _break_tie(covers: Bits, costs: NDArray, gain: NDArray, tie: int, rng: Bits) -> int:
    most = tied = 0
    for value in gain:
        most = max(most, value)
    for value in gain:
        tied += value == most
    wanted = draws.below(rng, tied) if tie == RANDOM else 0
    pick, least, seen = 0, np.inf, 0
    for y in range(len(gain)):
        if gain[y] == most:
            if tie == CHEAPEST:
                key = costs[y]
            elif tie == DEGREE:
                key = -bits.count(covers[y])
            else:
                key = seen != wanted
            if key < least:
                pick, least = y, key
            seen += 1
    return pick


@routine
def remove_redundant(covers: Bits, rng: Bits, chosen: Marks) -> None:
    """Unmark the redundant relays in ``chosen``, checking them in random order."""
    relays, keys = np.empty(len(chosen), np.int64), np.empty(len(chosen), np.uint64)
    size = 0
    for y in range(len(chosen)):
        if chosen[y]:
            key, place = draws.draw(rng), size
            while place and keys[place - 1] > key:
                relays[place], keys[place] = relays[place - 1], keys[place - 1]
                place -= 1
            relays[place], keys[place], size = y, key, size + 1
    prune_in_order(covers, relays[:size], chosen)


@inline
def prune_in_order(covers: Bits, relays: NDArray, chosen: Marks) -> None:
    """Check the marked ``relays`` one by one, and unmark each that is redundant."""
    for y in relays:
        chosen[y] = False
        for w in range(covers.shape[1]):
            alone = covers[y, w]
            for other in relays:
                alone &= ~covers[other, w] if chosen[other] else ~ZERO
            if alone:
                chosen[y] = True
                break


@kernel
def greedy_batch(batch: Batch, seed: int, tie: int, prune: bool, answers: Answers) -> None:
    rng = np.empty(1, np.uint64)
    for i in range(len(batch.targets)):
        span, covers = slice(batch.first[i], batch.first[i + 1]), bits.covers_of(batch, i)
        draws.start(rng, seed, batch.streams[i])
        greedy(covers, batch.costs[span], batch.targets[i], tie, rng, answers.chosen[span])
        if prune:
            remove_redundant(covers, rng, answers.chosen[span])
        answers.evaluations[i] = 1
