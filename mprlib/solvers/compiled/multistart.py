"""``mprlib.solvers.multistart`` on bitsets."""

import numpy as np
from numpy.typing import NDArray

from mprlib.solvers.batch import Answers, Batch
from mprlib.solvers.compiled import bits, greedy
from mprlib.solvers.compiled.bits import Bits
from mprlib.solvers.compiled.greedy import Marks
from mprlib.solvers.compiled.jit import inline, kernel
from mprlib.solvers.compiled.machine import PAUSE_AFTER, pause


@inline
def _prune_dearest_first(covers: Bits, costs: NDArray, chosen: Marks, relays: NDArray) -> float:
    """Return the cost of the pruned cover. ``relays`` is scratch space for sorting."""
    size = 0
    for y in range(len(chosen)):
        if chosen[y]:
            place = size
            while place and costs[relays[place - 1]] < costs[y]:
                relays[place], place = relays[place - 1], place - 1
            relays[place], size = y, size + 1
    greedy.prune_in_order(covers, relays[:size], chosen)
    cost = 0.0
    for y in range(len(chosen)):
        cost += costs[y] * chosen[y]
    return cost


@kernel
def multistart_batch(batch: Batch, answers: Answers) -> None:
    """Each cover that is built counts as an evaluation."""
    no_rng, work = np.zeros(1, np.uint64), 0
    for i in range(len(batch.targets)):
        span, covers = slice(batch.first[i], batch.first[i + 1]), bits.covers_of(batch, i)
        costs, best, targets = batch.costs[span], answers.chosen[span], batch.targets[i]
        uncovered = np.empty(covers.shape[1], np.uint64)
        greedy.start(covers, targets, best, uncovered)
        chosen, relays = np.empty(len(costs), np.bool_), np.empty(len(costs), np.int64)
        lowest, built = np.inf, 0
        for forced in range(len(costs)):
            if not bits.shared(covers[forced], uncovered):
                continue
            for y in range(len(costs)):
                chosen[y] = y == forced
            greedy.greedy(covers, costs, targets, np.int64(greedy.CHEAPEST), no_rng, chosen)
            cost = _prune_dearest_first(covers, costs, chosen, relays)
            if cost < lowest:
                lowest = cost
                for y in range(len(costs)):
                    best[y] = chosen[y]
            built, work = built + 1, work + covers.size
            if work > PAUSE_AFTER:
                work = 0
                pause()
        answers.evaluations[i] = max(1, built)
