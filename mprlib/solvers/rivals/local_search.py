"""Three ways to walk from cover to cover. They share one move, and differ in which they accept."""

import math

import numpy as np

from mprlib.book import former
from mprlib.solvers.compiled import draws
from mprlib.solvers.compiled.bits import ONE, ZERO, Bits
from mprlib.solvers.compiled.jit import kernel
from mprlib.solvers.compiled.machine import lowest
from mprlib.solvers.compiled.work import Given, work_on
from mprlib.solvers.rivals.moves import copy, mean_cost, move


@kernel
def hill_climbing(
    given: Given, i: int, best: Bits, evaluations: int, drop: int, p_g: float, patience: int
) -> int:
    """Never step uphill. After ``patience`` steps without a gain, start afresh."""
    work, here = work_on(given, i, True), np.empty(len(best), np.uint64)
    cost, record, idle = np.inf, np.inf, patience
    for _ in range(evaluations):
        if idle == patience:
            copy(work, work.sole, here)
            cost = np.inf
        offer = move(work, here, drop, p_g)
        idle = 0 if offer < cost else idle + 1
        if offer <= cost:
            cost = offer
            copy(work, work.child, here)
        if cost < record:
            record = cost
            copy(work, here, best)
    return evaluations


@kernel
def simulated_annealing(
    given: Given, i: int, best: Bits, evaluations: int, drop: int, p_g: float,
    temperature: float, cooling: float,
) -> int:  # fmt: skip
    """Step uphill by chance: less often if the step is steep, and as the run goes on."""
    work, here = work_on(given, i, True), np.empty(len(best), np.uint64)
    copy(work, work.sole, here)
    cost, record, hottest = np.inf, np.inf, temperature * mean_cost(work)
    for built in range(evaluations):
        offer = move(work, here, drop, p_g)
        heat = hottest * cooling ** (built / evaluations)
        if offer <= cost or draws.random(work.rng) < math.exp((cost - offer) / heat):
            cost = offer
            copy(work, work.child, here)
        if cost < record:
            record = cost
            copy(work, here, best)
    return evaluations


@kernel
def tabu(
    given: Given, i: int, best: Bits, evaluations: int, drop: int, p_g: float,
    neighbours: int, tenure: int,
) -> int:  # fmt: skip
    """Go to the best of some neighbours, even uphill. A relay that left may not soon return."""
    work = work_on(given, i, True)
    here, choice = np.empty(len(best), np.uint64), np.empty(len(best), np.uint64)
    copy(work, work.sole, here)
    banned_until = np.zeros(work.candidates, np.int64)
    record = least = np.inf
    for built in range(evaluations):
        step = built // neighbours
        offer = move(work, here, drop, p_g)
        moved = banned = False
        for c in range(len(work.cw)):
            word = work.child[c]
            moved |= word & ~here[c] != ZERO
            while word:
                banned |= banned_until[64 * c + lowest(word)] > step
                word &= word - ONE
        if offer < record:  # a new record is allowed whatever the ban
            record, banned = offer, False
            copy(work, work.child, best)
        if moved and not banned and offer < least:
            least = offer
            copy(work, work.child, choice)
        if (built + 1) % neighbours == 0 and least < np.inf:
            for c in range(len(work.cw)):
                left = here[c] & ~choice[c]
                while left:
                    banned_until[64 * c + lowest(left)] = step + 1 + tenure
                    left &= left - ONE
            least = np.inf
            copy(work, choice, here)
    return evaluations


__getattr__ = former.moved(__name__, rivals="annealing")  # for older copies of the book
