"""Chizari's elitist generational GA, as Section 1 of the paper describes it."""

import numpy as np
from numpy.typing import NDArray

from mprlib.book import former
from mprlib.solvers.batch import Ints
from mprlib.solvers.compiled import bits, draws, operators
from mprlib.solvers.compiled.bits import ONE, ZERO, Bits
from mprlib.solvers.compiled.jit import inline, kernel
from mprlib.solvers.compiled.work import Given, Work, work_on
from mprlib.solvers.rivals import moves


@inline
def rank(fitness: NDArray, count: int, order: Ints) -> None:
    """List the first ``count`` members in ``order``, fittest first. A tie keeps its order."""
    for i in range(count):
        ahead = 0
        for j in range(count):
            ahead += (fitness[j] < fitness[i]) | ((fitness[j] == fitness[i]) & (j < i))
        order[ahead] = i


@inline
def cut_wheel(slices: NDArray, pressure: float) -> None:
    """The slices go by rank, as a lower fitness is better."""
    total = 0.0
    for place in range(len(slices)):
        slices[place] = (place + 1.0) ** -pressure
        total += slices[place]
    for place in range(len(slices)):
        slices[place] /= total


@inline
def roulette(slices: NDArray, rng: Bits) -> int:
    """Spin a wheel whose slices add up to 1."""
    spin, place = draws.random(rng), 0
    while spin >= slices[place] and place < len(slices) - 1:
        spin, place = spin - slices[place], place + 1
    return place


@inline
def uniform_crossover(child: np.uint64, other: np.uint64, rng: Bits) -> np.uint64:
    """Each bit of a word of ``child`` has an even chance to be taken from the other parent."""
    differing = child ^ other
    while differing:
        rest = differing & (differing - ONE)
        child ^= differing ^ rest if draws.happens(rng, 0.5) else ZERO
        differing = rest
    return child


@inline
def mutation(work: Work) -> None:
    """Steer towards feasibility, but add one relay at most: this GA does not repair."""
    if not moves.count_uncovered(work) or draws.happens(work.rng, 0.5):
        moves.drop_relay(work)
    if moves.count_uncovered(work):
        moves.add_relay(work, np.bool_(False))


@kernel
def ga(
    given: Given, i: int, best: Bits, evaluations: int, population_size: int, elite: int,
    pressure: float, p_one: float, p_c: float, p_mutation: float, penalty: float,
) -> int:  # fmt: skip
    """Breed a whole generation at a time, and keep the cheapest cover seen."""
    work = work_on(given, i, False)  # a vector may lack even a sole neighbour
    cw, child, rng, unit = len(work.cw), work.child, work.rng, moves.mean_cost(work)
    # Two generations take turns in ``members``. One starts at row ``old``, the other at ``new``.
    members, fitness = np.empty((2 * population_size, cw), np.uint64), np.empty(population_size)
    order, slices = np.empty(population_size, np.int64), np.empty(population_size)
    scores = np.empty(population_size)
    cut_wheel(slices, pressure)
    old, new, place, lowest = population_size, 0, 0, np.inf

    for built in range(evaluations):
        if place == population_size:  # the children become the parents, and the elite stays
            rank(fitness, place, order)
            old, new, fitness, scores = new, old, scores, fitness
            for place in range(elite):
                fitness[place] = scores[order[place]]
                for c in range(cw):
                    members[new + place, c] = members[old + order[place], c]
            place = elite
            moves.spend(work, population_size * (population_size + cw))
        moves.spend(work, work.candidates * len(work.tw))
        if built < population_size:
            for c in range(cw):
                word = ZERO
                for y in range(64 * c, min(64 * c + 64, work.candidates)):
                    word |= bits.bit(y) if draws.happens(rng, p_one) else ZERO
                child[c] = word
        else:
            parent = old + order[roulette(slices, rng)]
            for c in range(cw):
                child[c] = members[parent, c]
            if draws.happens(rng, p_c):
                parent = old + order[roulette(slices, rng)]
                for c in range(cw):
                    child[c] = uniform_crossover(child[c], members[parent, c], rng)
            if draws.happens(rng, p_mutation):
                mutation(work)
        cost, missed = operators.cost(work), moves.count_uncovered(work)
        for c in range(cw):
            members[new + place, c] = child[c]
        fitness[place], place = cost + penalty * unit * missed, place + 1
        if not missed and cost < lowest:
            lowest = cost
            moves.copy(work, child, best)

    if lowest == np.inf:  # it never saw a cover, and a result has to be one
        rank(fitness, place, order)
        for c in range(cw):
            child[c] = members[new + order[0], c]
        moves.repair(work, 1.0)
        moves.copy(work, child, best)
    return evaluations


__getattr__ = former.moved(__name__, rivals="mutate")  # for older copies of the book
