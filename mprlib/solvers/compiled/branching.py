"""Branch and bound for weighted set cover, on bitsets."""

import numpy as np
from numpy.typing import NDArray

from mprlib.solvers.batch import Answers, Batch
from mprlib.solvers.compiled import bits, greedy
from mprlib.solvers.compiled.bits import ONE, ZERO, Bits
from mprlib.solvers.compiled.jit import inline, kernel, routine
from mprlib.solvers.compiled.machine import lowest, popcount

Floats = NDArray[np.float64]
# What becomes of a search node. A node that branches records its target instead.
BETTER, PRUNED = -1, -2
MAX_WORK = 50_000_000  # words to read per call, roughly: well under a second, for Ctrl-C's sake


@inline
def lower_bound(
    covers: Bits, costs: Floats, uncovered: Bits, allowed: Bits, room: float, gain: NDArray
) -> tuple[float, float]:
    """The least that covering the rest can cost, and the best price per target on offer.

    Candidates that cover nothing new, or cannot finish for less than ``room``, leave ``allowed``.
    """
    left, price = bits.count(uncovered), np.inf
    for c in range(len(allowed)):
        word = allowed[c]
        while word:
            y, new = np.uint64(64 * c + lowest(word)), 0
            for w in range(len(uncovered)):
                new += popcount(covers[y, w] & uncovered[w])
            gain[y] = new
            price = min(price, costs[y] / new if new else np.inf)
            word &= word - ONE
    for c in range(len(allowed)):
        word = allowed[c]
        while word:
            y, rest = np.uint64(64 * c + lowest(word)), word & (word - ONE)
            hopeless = (gain[y] == 0) | (costs[y] + price * (left - gain[y]) >= room)
            allowed[c] ^= word ^ rest if hopeless else ZERO
            word = rest
    return price * left, price


@inline
def scarcest_target(owners: Bits, uncovered: Bits, allowed: Bits) -> tuple[int, int]:
    """The uncovered target with the fewest allowed candidates, and how many it has."""
    target, fewest = 0, 64 * len(allowed) + 1
    for w in range(len(uncovered)):
        word = uncovered[w]
        while word:
            z, count = 64 * w + lowest(word), 0
            for c in range(len(allowed)):
                count += popcount(owners[np.uint64(z), c] & allowed[c])
            target, fewest = (z if count < fewest else target), min(count, fewest)
            word &= word - ONE
    return target, fewest


@inline
def next_branch(
    covers: Bits, costs: Floats, uncovered: Bits, allowed: Bits, owner: Bits, price: float
) -> tuple[int, float]:
    """The allowed owner that overpays least for what it adds, and by how much."""
    pick, least, most = -1, np.inf, 0
    for c in range(len(allowed)):
        word = allowed[c] & owner[c]
        while word:
            y = 64 * c + lowest(word)
            gain = bits.shared(covers[y], uncovered)
            excess = costs[y] - price * gain
            if excess < least or (excess == least and gain > most):
                pick, least, most = y, excess, gain
            word &= word - ONE
    return pick, least


@inline
def _to_beat(best: float, whole: bool) -> float:
    """A bound at or above this rules out a better cover. The margins absorb rounding."""
    return best - 1 + 1e-6 + 1e-14 * best if whole else best * (1 - 1e-12)


@routine
def search(
    covers: Bits, costs: Floats, targets: int, budget: int, chosen: NDArray, trace: Floats
) -> tuple[int, float, bool]:
    """Improve the cover in ``chosen``. Return the nodes visited, a bound, and whether it is proved.

    While ``trace`` has rows, each node gets one: depth, relay added, cost, bound, best, outcome.
    """
    count, width = covers.shape
    best, whole = 0.0, True
    for y in range(count):
        best += costs[y] if chosen[y] else 0
        whole &= costs[y] == np.floor(costs[y])
    owners = bits.transpose(covers, targets, bits.words(count))
    levels = min(count, targets, budget) + 1
    uncovered = np.empty((levels, width), np.uint64)
    allowed = np.empty((levels, bits.words(count)), np.uint64)
    path, target = np.empty(levels, np.int64), np.empty(levels, np.int64)
    spent, bound, price = np.empty(levels), np.empty(levels), np.empty(levels)
    gain = np.empty(count, np.int64)
    bits.fill(uncovered[0], targets)
    bits.fill(allowed[0], count)
    depth, nodes, path[0], spent[0] = 0, 0, -1, 0.0

    while True:
        todo, options = uncovered[depth], allowed[depth]
        outcome, bound[depth] = PRUNED, spent[depth]
        if bits.count(todo):
            room = _to_beat(best, whole) - spent[depth]
            rest, price[depth] = lower_bound(covers, costs, todo, options, room, gain)
            bound[depth] += rest
            if rest < room:
                target[depth], fewest = scarcest_target(owners, todo, options)
                outcome = target[depth] if fewest else PRUNED
        elif spent[depth] < best:
            outcome, best = BETTER, spent[depth]
            for y in range(count):
                chosen[y] = False
            for level in range(1, depth + 1):
                chosen[path[level]] = True
        if nodes < len(trace):
            row = trace[nodes]
            row[0], row[1], row[2] = depth, path[depth], spent[depth]
            row[3], row[4], row[5] = bound[depth], best, outcome
        nodes += 1

        depth -= outcome < 0
        while depth >= 0:  # climb back to a node that still has a branch worth trying
            owner = owners[target[depth]]
            y, excess = next_branch(
                covers, costs, uncovered[depth], allowed[depth], owner, price[depth]
            )
            if bound[depth] + excess < _to_beat(best, whole):
                break
            depth -= 1
        if depth < 0:
            return nodes, best, True
        if nodes >= budget:
            safe = bound[0] * (1 - 1e-12)
            return nodes, np.ceil(safe) if whole else safe, False

        allowed[depth, y >> 6] ^= bits.bit(y)  # later siblings leave y out: this branch tries it
        for c in range(allowed.shape[1]):
            allowed[depth + 1, c] = allowed[depth, c]
        for w in range(width):
            uncovered[depth + 1, w] = uncovered[depth, w] & ~covers[y, w]
        depth += 1
        path[depth], spent[depth] = y, spent[depth - 1] + costs[y]


@kernel
def search_batch(batch: Batch, start: int, budget: int, out: Answers, trace: Floats) -> int:
    """Search problems from ``start`` on, pausing after long work or a failure. Return the next."""
    rng, work = np.empty(1, np.uint64), 0
    for i in range(start, len(batch.targets)):
        span, covers = slice(batch.first[i], batch.first[i + 1]), bits.covers_of(batch, i)
        costs, chosen, targets = batch.costs[span], out.chosen[span], batch.targets[i]
        rng[0] = ZERO  # the result does not depend on a seed
        greedy.greedy(covers, costs, targets, np.int64(greedy.CHEAPEST), rng, chosen)
        greedy.remove_redundant(covers, rng, chosen)
        per_node = covers.size + targets * bits.words(len(covers)) + 1
        limit = max(1, min(budget, MAX_WORK // per_node))
        nodes, bound, proved = search(covers, costs, targets, limit, chosen, trace)
        greedy.remove_redundant(covers, rng, chosen)  # a relay that costs nothing may be spare
        out.evaluations[i], out.lower_bound[i], out.optimal[i] = nodes, bound, proved
        work += nodes * per_node
        if not proved or work > MAX_WORK:
            return i + 1
    return len(batch.targets)
