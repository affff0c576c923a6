"""``mprlib.ssga`` on bitsets: the same decisions from the same random draws."""

from collections import namedtuple
from dataclasses import fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mprlib.checks import InputError
from mprlib.history import Generation, History
from mprlib.problem import Problem, Solution
from mprlib.settings import Settings
from mprlib.solvers.batch import Answers, Batch, Ints, blank, pack
from mprlib.solvers.compiled import bits, blocks, draws, operators
from mprlib.solvers.compiled.bits import ZERO, Bits
from mprlib.solvers.compiled.jit import inline, kernel
from mprlib.solvers.compiled.machine import PAUSE_AFTER, address, pause
from mprlib.solvers.compiled.work import Given, Work, by_width, work_on

# See ``by_width``. In the plane, a node has up to three times as many targets as candidates.
WIDTHS = ((1, 1), (2, 1), (2, 2), (4, 12), (0, 0))
NOBODY = -1

# ``Settings`` in Numba's types, with 0 for None. ``restarts`` makes every solution an initial one.
Plan = namedtuple("Plan", [*(field.name for field in fields(Settings)), "restarts"])  # type: ignore[misc]


def _plan(settings: Settings, restarts: bool = False) -> Any:
    """Refuse a setting that the loop does not read, rather than run without it."""
    values, read = [], _evolve.py_func.__code__.co_names
    for field in fields(Settings):
        value = getattr(settings, field.name)
        if field.name not in read and value != field.default:
            raise InputError(
                f"the compiled SSGA does not read {field.name}; pass compiled=False, or use "
                f"plan.{field.name} in mprlib/solvers/compiled/ssga.py"
            )
        values.append((field.type if field.type in (float, bool) else int)(value or 0))
    return Plan._make([*values, restarts])


@inline
def _tournament(fitness: Any, size: int, p_bt: float, rng: Any) -> int:
    a, b = draws.below(rng, size), draws.below(rng, size)
    return a if draws.happens(rng, p_bt) == (fitness[a] <= fitness[b]) else b


@inline
def _is_member(work: Work, members: Any, room: int, size: int) -> bool:
    """``members`` has each member's first word, from cell ``room`` on its second, and so on."""
    found = ZERO
    for i in range(size):
        difference = ZERO
        for c in range(len(work.cw)):
            difference |= members[c * room + i] ^ work.child[c]
        found |= np.uint64(difference == ZERO)
    return found != ZERO


@inline
def _worst(fitness: Any, size: int) -> tuple[int, float]:
    """The first of the worst members, and the worst fitness of the others."""
    place, most, second = 0, -np.inf, -np.inf
    for i in range(size):
        lesser = most if fitness[i] > most else fitness[i]
        second = lesser if lesser > second else second
        place, most = (i, fitness[i]) if fitness[i] > most else (place, most)
    return place, second


@kernel
def _evolve(
    given: Given, problems: Ints, plan: Any, population: Bits, scores: NDArray, log: Bits,
    chosen: NDArray[np.bool_], evaluations: Ints,
) -> None:  # fmt: skip
    """One loop makes the initial members and the children, so the operators are compiled once.

    ``population`` has room for the members, and then the best solution. While ``log`` has rows,
    each solution gets one: two parents, the place taken, its words.
    """
    cw, room = len(given.cw), plan.population_size
    members, best = address(population, 0), address(population, cw * room)
    fitness, effort = address(scores, 0), 0
    for i in problems:
        work = work_on(given, i, True)
        rng, child = work.rng, work.child
        size = built = failures = idle = worst = 0
        filling, lowest, second_worst = True, np.inf, np.inf
        while True:
            if filling and (size == plan.population_size or failures == plan.attempts):
                filling, idle = False, 0
            if not filling and (
                built >= plan.evaluations if plan.evaluations else idle >= plan.patience
            ):
                break

            first = second = place = NOBODY
            fresh = filling or plan.restarts
            if fresh:
                for c in range(cw):
                    child[c] = work.sole[c]
            else:
                cross = draws.happens(rng, plan.p_c)
                first = _tournament(fitness, size, plan.p_bt, rng)
                for c in range(cw):
                    child[c] = members[c * room + first]
                if cross:
                    second = _tournament(fitness, size, plan.p_bt, rng)
                    for c in range(cw):
                        child[c] &= members[c * room + second]
                else:
                    operators.ruin(work, plan.p_m)
            grown = operators.repair(work, 0.0 if fresh else plan.p_g, plan.cost_aware)
            if plan.prune:
                operators.remove_redundant(work, grown)

            idle, failures = idle + 1, failures + 1
            is_parent = plan.prune and not (grown or fresh)
            if not (plan.distinct and (is_parent or _is_member(work, members, room, size))):
                if filling:
                    place, size, failures = size, size + 1, 0
                else:
                    if fitness[worst] <= second_worst:  # most children are the worst themselves
                        worst, second_worst = _worst(fitness, size)
                    place = worst
                fitness[place] = operators.cost(work)
                for c in range(cw):
                    members[c * room + place] = child[c]
                if fitness[place] < lowest:
                    lowest, idle = fitness[place], 0
                    for c in range(cw):
                        best[c] = child[c]
            if built < len(log):
                row = address(log, built * log.shape[1])
                row[0], row[1], row[2] = first, second, place
                for c in range(cw):
                    row[3 + c] = child[c]
            built, effort = built + 1, effort + work.candidates * len(work.tw) + cw * room
            if effort > PAUSE_AFTER:
                effort = 0
                pause()

        evaluations[i] = built
        for y in range(work.candidates):
            chosen[given.first[i] + y] = bits.has(best, y)


def _run(batch: Batch, seed: int, plan: Any, log: Bits) -> Answers:
    answers, size = blank(batch), plan.population_size
    for given, problems in by_width(batch, seed, WIDTHS):
        members, fitness = np.empty((size + 1) * len(given.cw), np.uint64), np.empty(size)
        _evolve(given, problems, plan, members, fitness, log, answers.chosen, answers.evaluations)
    return answers


def evolve_batch(batch: Batch, seed: int, settings: Settings, restarts: bool = False) -> Answers:
    """Run the SSGA on every problem."""
    return _run(batch, seed, _plan(settings, restarts), np.empty((0, 0), np.uint64))


def record(problem: Problem, seed: int, settings: Settings) -> History:
    """Run once to learn the length of the history, and again to write it down."""
    batch = pack(problem)
    built = int(evolve_batch(batch, seed, settings).evaluations[0])
    log = np.zeros((built, 3 + (len(problem.candidates) + 63) // 64 + blocks.WORDS), np.uint64)
    chosen = _run(batch, seed, _plan(settings), log).chosen

    def solution(marks: np.ndarray) -> Solution:
        return tuple(problem.candidates[y] for y in np.flatnonzero(marks))

    initial, generations = [], []
    population: dict[int, Solution] = {}
    children = np.unpackbits(log[:, 3:].astype("<u8").view(np.uint8), axis=1, bitorder="little")
    for (*places, taken), marks in zip(log[:, :3].astype(np.int64).tolist(), children, strict=True):
        child = solution(marks)
        if parents := tuple(population[place] for place in places if place != NOBODY):
            generations.append(Generation(parents, child, None if taken == NOBODY else taken))
        elif taken != NOBODY:
            initial.append(child)
        population[taken] = child
    return History(tuple(initial), tuple(generations), solution(chosen), built)
