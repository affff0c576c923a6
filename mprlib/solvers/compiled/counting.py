"""``mprlib.solvers.counting`` on bitsets: the same optimum from the same random draws.

It serves problems of the size that networks have, and gives up on the rest. It remembers no part
that it has counted, so whatever it finishes, the readable count would finish in fewer steps.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mprlib.solvers.batch import Ints
from mprlib.solvers.compiled import bits, draws
from mprlib.solvers.compiled.bits import ONE, ZERO, Bits
from mprlib.solvers.compiled.greedy import Marks
from mprlib.solvers.compiled.jit import inline, kernel
from mprlib.solvers.compiled.machine import lowest, popcount
from mprlib.solvers.counting import FINE

# Within these limits no number outgrows a word, and Ctrl-C never waits long.
MAX_WORDS, MAX_COST, MAX_TOTAL, MAX_DEPTH = 2**11, 2**24, 2**48, 64

# An offer stands for twins: ``TWINS`` candidates, which ``after`` links from ``HEAD`` to ``TAIL``.
# ``OWNS`` says whether they reach the level's target. The column ``ORDER`` lists the offers' rows.
COST, PRICE, TWINS, HEAD, TAIL, OWNS, ORDER = range(7)
# Of a level: its offers, the place of the one being tried, and its covers within the budget so far.
SIZE, PLACE, BUDGET, TOTAL = range(4)


class Search(NamedTuple):
    """What the calls of ``counting.count`` hold, with a row for each depth."""

    uncovered: Bits
    reach: Bits
    offers: Ints
    levels: Ints
    after: Ints
    priced: Bits  # scratch: the targets whose best price each offer sets, and those still without
    tally: Ints  # scratch: how many offers reach each target


@inline
def _compare(offers: Ints, reach: Bits, a: int, b: int) -> int:
    """Below 0 if offer a sorts first, and 0 if the two are twins."""
    if offers[a, PRICE] != offers[b, PRICE]:
        return offers[a, PRICE] - offers[b, PRICE]
    for w in range(reach.shape[1] - 1, -1, -1):
        if reach[a, w] != reach[b, w]:
            return -1 if reach[a, w] < reach[b, w] else 1
    return offers[a, COST] - offers[b, COST]


@inline
def _merge(search: Search, depth: int) -> int:
    """Sort and count the offers that the level above passes on: later owners, then the rest."""
    above, offers, reach = search.offers[depth - 1], search.offers[depth], search.reach[depth]
    size, listed = 0, search.levels[depth - 1, SIZE]
    for turn in range(search.levels[depth - 1, PLACE] + 1, 2 * listed):
        old, gain = above[turn if turn < listed else turn - listed, ORDER], 0
        if above[old, OWNS] != (turn < listed):
            continue
        for w in range(reach.shape[1]):
            reach[size, w] = search.reach[depth - 1, old, w] & search.uncovered[depth, w]
            gain += popcount(reach[size, w])
        if not gain:
            continue
        for column in range(OWNS):
            offers[size, column] = above[old, column]
        offers[size, PRICE] = above[old, COST] * FINE // gain
        low, high, sign, twin = 0, size, 1, 0
        while sign and low < high:
            middle = (low + high) >> 1
            twin = offers[middle, ORDER]
            sign = _compare(offers, reach, size, twin)
            low, high = (low, middle) if sign < 0 else (middle + 1, high)
        if sign:
            for place in range(size, low, -1):
                offers[place, ORDER] = offers[place - 1, ORDER]
            offers[low, ORDER], size = size, size + 1
        else:  # no level above reads past its own tail, so their lists stay whole
            search.after[offers[twin, TAIL]] = above[old, HEAD]
            offers[twin, TAIL] = above[old, TAIL]
            offers[twin, TWINS] += above[old, TWINS]
    return size


@inline
def _promising(search: Search, depth: int, size: int) -> int:
    """Keep the offers that a cover within budget can hold, and count them."""
    offers, reach, priced = search.offers[depth], search.reach[depth], search.priced
    left, prices, count, kept = priced[size], search.tally, 0, 0
    spare = search.levels[depth, BUDGET] * FINE
    for w in range(len(left)):
        left[w] = search.uncovered[depth, w]
    for place in range(size):
        k, gain = offers[place, ORDER], 0
        for w in range(len(left)):
            priced[count, w] = reach[k, w] & left[w]
            left[w] &= ~reach[k, w]
            gain += popcount(priced[count, w])
        prices[count], count = offers[k, PRICE], count + (gain > 0)
        spare -= offers[k, PRICE] * gain
    if bits.count(left) or spare < 0:
        return 0
    for place in range(size):
        k = offers[place, ORDER]
        excess = offers[k, COST] * FINE
        for p in range(count):
            for w in range(len(left)):
                excess -= prices[p] * popcount(priced[p, w] & reach[k, w])
        offers[kept, ORDER], kept = k, kept + (excess <= spare)
    return kept


@inline
def _mark_owners(search: Search, depth: int, size: int) -> None:
    """Mark the offers that reach the scarcest target."""
    offers, reach, tally = search.offers[depth], search.reach[depth], search.tally
    target, fewest = 0, size + 1
    for w in range(reach.shape[1]):
        for z in range(64):
            tally[z] = 0
        for place in range(size):
            word = reach[offers[place, ORDER], w]
            while word:
                tally[lowest(word)] += 1
                word &= word - ONE
        word = search.uncovered[depth, w]
        while word:
            if tally[lowest(word)] < fewest:
                target, fewest = 64 * w + lowest(word), tally[lowest(word)]
            word &= word - ONE
    for place in range(size):
        offers[offers[place, ORDER], OWNS] = bits.has(reach[offers[place, ORDER]], target)


@inline
def _open(search: Search, depth: int) -> None:
    """Start a level with what is left after the offer that the level above is trying."""
    above, level = search.levels[depth - 1], search.levels[depth]
    k = search.offers[depth - 1, above[PLACE], ORDER]
    for w in range(search.uncovered.shape[1]):
        search.uncovered[depth, w] = search.uncovered[depth - 1, w] & ~search.reach[depth - 1, k, w]
    if bits.count(search.uncovered[depth]):
        level[BUDGET], level[TOTAL] = above[BUDGET] - search.offers[depth - 1, k, COST], 0
        level[SIZE] = _promising(search, depth, _merge(search, depth))
        _mark_owners(search, depth, level[SIZE])
    else:
        level[SIZE], level[BUDGET], level[TOTAL] = 0, 0, 1
    level[PLACE] = -1


@inline
def _next_owner(search: Search, depth: int) -> bool:
    """Move on to the level's next owner within budget, if it has one."""
    level, offers = search.levels[depth], search.offers[depth]
    for place in range(level[PLACE] + 1, level[SIZE]):
        k = offers[place, ORDER]
        if offers[k, OWNS] and offers[k, COST] <= level[BUDGET]:
            level[PLACE] = place
            return True
    return False


@inline
def _walk(search: Search, steps: int, rng: Bits, chosen: Marks) -> bool:
    """Count the optima, draw a number below their total, and mark the cover that it names.

    ``fixed`` levels have their relay. To find the next, the branches below are counted again until
    their covers of cost ``goal`` pass the number.
    """
    levels, depth, fixed, number, goal = search.levels, 0, 0, -1, 0
    deeper = True
    while True:
        if deeper:
            steps -= levels[depth, SIZE]
            depth += 1
            if steps < 0 or depth == len(levels):
                return False
            _open(search, depth)
        deeper = _next_owner(search, depth)
        if deeper:
            continue
        if depth == fixed and number >= 0:  # nothing is left to cover
            return True
        rest, total = levels[depth, BUDGET], levels[depth, TOTAL]
        depth -= 1
        if total > MAX_TOTAL:
            return False
        if not total:
            continue
        offer = search.offers[depth, search.offers[depth, levels[depth, PLACE], ORDER]]
        cost, covers = offer[COST] + rest, offer[TWINS] * total
        if depth == 0:
            number, goal, mask = total, cost, 0
            while mask < total - 1:
                mask = 2 * mask + 1
            while number >= total:
                number = int(np.int64(draws.draw(rng))) & mask
            steps = 2**62  # no part is counted more often than once for each level above it
        if depth == fixed and cost == goal:
            if number < covers:
                y = offer[HEAD]
                for _ in range(number % offer[TWINS]):
                    y = search.after[y]
                chosen[y] = True
                number, goal, fixed, deeper = number // offer[TWINS], rest, fixed + 1, True
                continue
            number -= covers
        if cost < levels[depth, BUDGET]:
            levels[depth, BUDGET], levels[depth, TOTAL] = cost, 0
        levels[depth, TOTAL] += covers if levels[depth, TOTAL] <= MAX_TOTAL else 0


@kernel
def draw(covers: Bits, costs: NDArray, seed: int, stream: int, steps: int, chosen: Marks) -> bool:
    """Replace the cover in ``chosen`` by a uniform optimum, or leave it and return ``False``."""
    count, width = covers.shape
    grain = 0
    for y in range(count):
        free = costs[y] == 0 and bits.count(covers[y]) > 0  # then an optimum may have a spare relay
        if free or costs[y] > MAX_COST or costs[y] != np.floor(costs[y]):
            return False
        grain = math.gcd(grain, np.int64(costs[y]))
    if covers.size > MAX_WORDS:
        return False
    depths, rng = min(count + 2, MAX_DEPTH), np.empty(1, np.uint64)
    search = Search(
        np.empty((depths, width), np.uint64),
        np.empty((depths, count + 1, width), np.uint64),
        np.empty((depths, count + 1, ORDER + 1), np.int64),
        np.empty((depths, TOTAL + 1), np.int64),
        np.empty(count, np.int64),
        np.empty((count + 1, width), np.uint64),
        np.empty(count + 64, np.int64),
    )
    # Level 0 offers every candidate, and is trying one more offer: all the sole neighbours.
    offers, reach, drawn = search.offers[0], search.reach[0], np.zeros(count + 1, np.bool_)
    bits.mark_sole(covers, drawn)
    budget = sole = 0
    for w in range(width):
        search.uncovered[0, w] = reach[count, w] = ZERO
    for y in range(count):
        cost = np.int64(costs[y]) // max(grain, 1)
        budget, sole = budget + cost * chosen[y], sole + cost * drawn[y]
        offers[y, COST], offers[y, TWINS], offers[y, OWNS] = cost, 1, 0
        offers[y, HEAD] = offers[y, TAIL] = offers[y + 1, ORDER] = y
        for w in range(width):
            reach[y, w] = covers[y, w]
            search.uncovered[0, w] |= covers[y, w]
            reach[count, w] |= covers[y, w] if drawn[y] else ZERO
    offers[count, COST], offers[count, TWINS], offers[count, OWNS] = sole, 1, 1
    offers[count, HEAD] = offers[0, ORDER] = count
    search.levels[0, SIZE], search.levels[0, PLACE], search.levels[0, BUDGET] = count + 1, 0, budget
    draws.start(rng, seed, stream)
    if not _walk(search, steps, rng, drawn):
        return False
    for y in range(count):
        chosen[y] = drawn[y]
    return True
