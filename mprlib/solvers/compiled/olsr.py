"""``mprlib.solvers.olsr`` on bitsets."""

import numpy as np
from numpy.typing import NDArray

from mprlib.problem import WILL_ALWAYS, WILL_DEFAULT, WILL_NEVER
from mprlib.solvers.batch import Answers, Batch
from mprlib.solvers.compiled import bits, greedy
from mprlib.solvers.compiled.bits import ZERO, Bits
from mprlib.solvers.compiled.greedy import Marks
from mprlib.solvers.compiled.jit import inline, kernel
from mprlib.solvers.compiled.machine import PAUSE_AFTER, pause


@inline
def _preferred(covers: Bits, uncovered: Bits, will: NDArray, size: NDArray) -> int:
    """Of the useful candidates the most willing, then the one that adds most, then the largest."""
    pick, best = -1, (-1.0, 0, 0)
    for y in range(len(covers)):
        gain = bits.shared(covers[y], uncovered)
        if gain and (will[y], gain, size[y]) > best:
            pick, best = y, (will[y], gain, size[y])
    return pick


@inline
def _prune_least_willing_first(covers: Bits, will: NDArray, chosen: Marks, relays: NDArray) -> None:
    """``relays`` is scratch space for sorting."""
    count = optional = 0
    for y in range(len(chosen)):
        if chosen[y]:
            place = count
            while place and will[relays[place - 1]] > will[y]:
                relays[place], place = relays[place - 1], place - 1
            relays[place], count, optional = y, count + 1, optional + (will[y] != WILL_ALWAYS)
    greedy.prune_in_order(covers, relays[:count], chosen)
    for y in relays[optional:count]:  # checked last, so they were there for all the others
        chosen[y] = True


@kernel
def olsr_batch(batch: Batch, prune: bool, by_neighbours: bool, answers: Answers) -> None:
    work = 0
    for i in range(len(batch.targets)):
        first, offered = batch.first[i], bits.covers_of(batch, i)
        count, width = offered.shape
        chosen, will = answers.chosen[first : first + count], np.empty(count)
        covers, uncovered = np.empty((count, width), np.uint64), np.empty(width, np.uint64)
        size = np.empty(count, np.int64)
        bits.fill(uncovered, 0)
        for y in range(count):
            will[y] = batch.willingness[first + y] if len(batch.willingness) else WILL_DEFAULT
            for w in range(width):
                covers[y, w] = ZERO if will[y] == WILL_NEVER else offered[y, w]
                uncovered[w] |= covers[y, w]
            chosen[y] = will[y] == WILL_ALWAYS
            size[y] = batch.degrees[first + y] if by_neighbours else bits.count(covers[y])
        bits.mark_sole(covers, chosen)
        for y in range(count):
            if chosen[y]:
                bits.remove(uncovered, covers[y])
        while bits.count(uncovered):
            y = _preferred(covers, uncovered, will, size)
            chosen[y] = True
            bits.remove(uncovered, covers[y])
            work += covers.size
            if work > PAUSE_AFTER:
                work = 0
                pause()
        if prune:
            _prune_least_willing_first(covers, will, chosen, size)
        answers.evaluations[i] = 1
