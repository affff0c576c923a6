"""The parts of the rivals that the book of 0.2.0 shows, on vectors with a byte for each bit."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mprlib.solvers.batch import Batch, Ints
from mprlib.solvers.compiled import bits, draws
from mprlib.solvers.compiled.bits import ZERO, Bits
from mprlib.solvers.compiled.greedy import Marks, remove_redundant
from mprlib.solvers.compiled.jit import inline, kernel
from mprlib.solvers.compiled.machine import PAUSE_AFTER, pause


class Task(NamedTuple):
    """One problem, its random numbers, and room to work in."""

    covers: Bits
    costs: NDArray[np.float64]
    unit: float  # the mean cost of a candidate, in which penalties and temperatures are given
    targets: int
    sole: Marks
    rng: Bits
    uncovered: Bits
    picks: Ints
    effort: Ints  # one number: the work done since the last pause


@kernel
def task_of(batch: Batch, i: int, seed: int) -> Task:
    covers, costs = bits.covers_of(batch, i), batch.costs[batch.first[i] : batch.first[i + 1]]
    sole, rng = np.zeros(len(costs), np.bool_), np.empty(1, np.uint64)
    bits.mark_sole(covers, sole)
    draws.start(rng, seed, batch.streams[i])
    unit = costs.sum() / len(costs) if costs.sum() else 1.0
    uncovered, picks = np.empty(covers.shape[1], np.uint64), np.empty(len(costs), np.int64)
    effort = np.zeros(1, np.int64)
    return Task(covers, costs, unit, batch.targets[i], sole, rng, uncovered, picks, effort)


@inline
def spend(task: Task, words: int) -> None:
    """Count the words that a step reads, and pause now and then, so that Ctrl-C is heard."""
    task.effort[0] += words
    if task.effort[0] > PAUSE_AFTER:
        task.effort[0] = 0
        pause()


@inline
def copy(source: Marks, to: Marks) -> None:
    for y in range(len(source)):
        to[y] = source[y]


@inline
def cost(task: Task, vector: Marks) -> float:
    total = 0.0
    for y in range(len(vector)):
        total += task.costs[y] * vector[y]
    return total


@inline
def count_uncovered(task: Task, vector: Marks) -> int:
    """How many targets the vector misses. They are left in ``task.uncovered``."""
    bits.fill(task.uncovered, task.targets)
    for w in range(len(task.uncovered)):
        covered = ZERO
        for y in range(len(vector)):
            covered |= task.covers[y, w] * np.uint64(vector[y])
        task.uncovered[w] &= ~covered
    return bits.shared(task.uncovered, task.uncovered)


@inline
def drop_relay(task: Task, vector: Marks) -> None:
    """Switch off a random relay, unless only sole neighbours are left."""
    count = 0
    for y in range(len(vector)):
        task.picks[count] = y
        count += vector[y] > task.sole[y]
    if count:
        vector[task.picks[draws.below(task.rng, count)]] = False


@inline
def add_relay(task: Task, vector: Marks, greedy: bool) -> None:
    """Switch on any candidate that covers some of ``task.uncovered``, or one that covers most."""
    count, needed = 0, 1
    for y in range(len(vector)):
        gain = bits.shared(task.covers[y], task.uncovered)
        if greedy and gain > needed:
            count, needed = 0, gain
        task.picks[count] = y
        count += gain >= needed
    pick = task.picks[draws.below(task.rng, count)]
    vector[pick] = True
    for w in range(len(task.uncovered)):
        task.uncovered[w] &= ~task.covers[pick, w]


@inline
def repair(task: Task, vector: Marks, p_g: float) -> None:
    count_uncovered(task, vector)
    while bits.shared(task.uncovered, task.uncovered):
        add_relay(task, vector, draws.random(task.rng) < p_g)


@kernel
def neighbour(task: Task, cover: Marks, result: Marks, drop: int, p_g: float) -> float:
    """Drop some relays, repair, and remove what is redundant. Return the new cover's cost."""
    spend(task, (1 + drop) * task.covers.size)
    copy(cover, result)
    for _ in range(drop):
        drop_relay(task, result)
    repair(task, result, p_g)
    remove_redundant(task.covers, task.rng, result)
    return cost(task, result)


@kernel
def annealing(
    task: Task,
    best: Marks,
    evaluations: int,
    drop: int,
    p_g: float,
    temperature: float,
    cooling: float,
) -> int:
    """Step uphill by chance: less often if the step is steep, and as the run goes on."""
    here, there = task.sole.copy(), best.copy()
    cost = lowest = np.inf
    for built in range(evaluations):
        heat = temperature * task.unit * cooling ** (built / evaluations)
        offer = neighbour(task, here, there, drop, p_g)
        if offer <= cost or draws.random(task.rng) < math.exp((cost - offer) / heat):
            here, there, cost = there, here, offer
        if cost < lowest:
            lowest = cost
            copy(here, best)
    return evaluations


@inline
def mutate(task: Task, child: Marks) -> None:
    """Steer towards feasibility, but add one relay at most: this GA does not repair."""
    if not count_uncovered(task, child) or draws.random(task.rng) < 0.5:
        drop_relay(task, child)
    if count_uncovered(task, child):
        add_relay(task, child, False)
