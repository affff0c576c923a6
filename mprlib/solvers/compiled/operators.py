"""The operators on bitsets. ``mprlib.operators`` says what they do. They change ``work.child``."""

from typing import Any

import numpy as np

from mprlib.solvers.compiled import bits, draws
from mprlib.solvers.compiled.bits import ONE, ZERO
from mprlib.solvers.compiled.blocks import steps, wide
from mprlib.solvers.compiled.jit import inline
from mprlib.solvers.compiled.machine import lowest, nth_lowest, popcount
from mprlib.solvers.compiled.work import GROUP, ROWS, Work


@inline
def find_useful(work: Work) -> None:
    """Put the candidates that cover something uncovered in ``picks``."""
    picks, table, width = wide(work.picks, work.cw), wide(work.table, work.cw), steps(work.cw)
    for b in range(width):
        useful = table[b]  # of the empty set
        for w in range(work.used):
            uncovered = ~work.once[w]
            for g in range(GROUP):
                subset = np.int64(uncovered >> np.uint64(GROUP * g) & np.uint64(255))
                useful |= table[((GROUP * w + g) * ROWS + subset) * width + b]
        picks[b] = useful


@inline
def size_of(candidates: Any, cw: Any) -> int:
    total = 0
    for c in range(len(cw)):
        total += popcount(candidates[c])
    return total


@inline
def random_pick(work: Work) -> int:
    """One of ``picks``, which may not be empty."""
    n = draws.below(work.rng, size_of(work.picks, work.cw))
    found, offset, place = work.picks[0], 0, n
    for c in range(1, len(work.cw)):
        n -= popcount(work.picks[c - 1])
        word = work.picks[c]
        found, offset, place = (word, 64 * c, n) if n >= 0 else (found, offset, place)
    return offset + nth_lowest(found, place)


@inline
def gain(work: Work, y: int) -> int:
    """How many uncovered targets y reaches."""
    covers, once, total = wide(work.covers, work.tw), wide(work.once, work.tw), 0
    for b in range(steps(work.tw)):
        total += popcount(covers[y * steps(work.tw) + b] & ~once[b])
    return total


@inline
def _greedy_pick(work: Work, cost_aware: bool) -> int:
    pick, best = 0, -1.0
    for c in range(len(work.cw)):
        word = work.picks[c]
        while word:
            y = 64 * c + lowest(word)
            score = np.float64(gain(work, y))
            if cost_aware:
                score /= work.costs[y]
            pick, best = (y, score) if score > best else (pick, best)
            word &= word - ONE
    return pick


@inline
def cover(work: Work, y: int) -> None:
    """Count y's targets in ``once`` and ``twice``."""
    once, twice = wide(work.once, work.tw), wide(work.twice, work.tw)
    for b in range(steps(work.tw)):
        reached = wide(work.covers, work.tw)[y * steps(work.tw) + b]
        twice[b] |= once[b] & reached
        once[b] |= reached


@inline
def tally(work: Work) -> None:
    """Work out ``once`` and ``twice`` for the child."""
    once, twice = wide(work.once, work.tw), wide(work.twice, work.tw)
    for b in range(steps(work.tw)):
        one = two = wide(work.settled, work.tw)[b]
        for c in range(len(work.cw)):
            word = work.child[c] & ~work.fixed[c]
            while word:
                reached = wide(work.covers, work.tw)[(64 * c + lowest(word)) * steps(work.tw) + b]
                one, two = one | reached, two | one & reached
                word &= word - ONE
        once[b], twice[b] = one, two


@inline
def is_cover(work: Work) -> bool:
    missed = False
    for b in range(steps(work.tw)):
        missed |= bool(~wide(work.once, work.tw)[b])
    return not missed


@inline
def flip(candidates: Any, cw: Any, y: int) -> None:
    for c in range(len(cw)):  # not candidates[y >> 6], which would force the set out of registers
        candidates[c] ^= bits.bit(y) if c == y >> 6 else ZERO


@inline
def repair(work: Work, p_g: float, cost_aware: bool) -> bool:
    """Make the child a cover, and say whether that took any relay."""
    tally(work)
    added = False
    while not is_cover(work):
        find_useful(work)
        y = _greedy_pick(work, cost_aware) if draws.happens(work.rng, p_g) else random_pick(work)
        flip(work.child, work.cw, y)
        cover(work, y)
        added = True
    return added


@inline
def _keep_redundant_picks(work: Work) -> None:
    covers, twice = wide(work.covers, work.tw), wide(work.twice, work.tw)
    for c in range(len(work.cw)):
        word = work.picks[c]
        while word:
            y, alone, rest = 64 * c + lowest(word), False, word & (word - ONE)
            for b in range(steps(work.tw)):
                alone |= bool(covers[y * steps(work.tw) + b] & ~twice[b])
            work.picks[c] ^= word ^ rest if alone else ZERO
            word = rest


@inline
def _first_checked(work: Work) -> int:
    """The one of ``picks`` whose key is lowest. Keys go to the relays of ``whole``, in order."""
    pick, least, before = 0, ~ZERO, 0
    for c in range(len(work.cw)):
        word = work.picks[c]
        while word:
            key = draws.peek(work.rng, before + popcount(work.whole[c] & ~word & (word - ONE)))
            pick, least = (64 * c + lowest(word), key) if key <= least else (pick, least)
            word &= word - ONE
        before += popcount(work.whole[c])
    return pick


@inline
def remove_redundant(work: Work, grown: bool) -> None:
    """``Rng.shuffled`` gives each relay a random key, and the relays are checked by rising key.

    A needed relay never becomes redundant, so it is enough to delete, again and again, the
    redundant relay of lowest key. A child that repair has not ``grown`` is a parent, and has none.
    """
    for c in range(len(work.cw)):
        work.whole[c], work.picks[c] = work.child[c], work.child[c] & ~work.fixed[c]
    while grown:
        _keep_redundant_picks(work)
        if size_of(work.picks, work.cw) <= 1:  # then the order does not matter
            for c in range(len(work.cw)):
                work.child[c] ^= work.picks[c]
            break
        y = _first_checked(work)
        flip(work.child, work.cw, y)
        flip(work.picks, work.cw, y)
        tally(work)
    draws.skip(work.rng, size_of(work.whole, work.cw))


@inline
def cost(work: Work) -> float:
    total = 0.0
    for c in range(len(work.cw)):
        word = work.child[c]
        while word:
            total += work.costs[64 * c + lowest(word)]
            word &= word - ONE
    return total


@inline
def ruin(work: Work, p_m: float) -> None:
    for c in range(len(work.cw)):
        word = work.child[c] & ~work.sole[c]
        while word:
            rest = word & (word - ONE)
            work.child[c] ^= ZERO if draws.happens(work.rng, p_m) else word ^ rest
            word = rest
