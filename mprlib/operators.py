"""The operators of Section 3, one function each.

An operator that takes ``log`` calls it with each decision, as in ``log("greedy", y)``.
``evolve`` hands on your repair as ``own_repair``. A relay that is named twice counts once.
"""

import math
from collections.abc import Callable, Iterable
from typing import TypeAlias

from mprlib.problem import Node, Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import PAPER, Settings

Log: TypeAlias = Callable[[str, Node], object]
Operator: TypeAlias = Callable[..., Solution]
Population: TypeAlias = list[Solution]


def silent(decision: str, node: Node) -> None:
    """The log that records nothing."""


def tournament(problem: Problem, population: Population, rng: Rng, p_bt: float) -> Solution:
    """Section 3.3: draw two members; the better one wins with probability p_bt."""
    better, worse = rng.choice(population), rng.choice(population)
    if problem.cost(worse) < problem.cost(better):
        better, worse = worse, better
    return better if rng.random() < p_bt else worse


def common_relays(problem: Problem, first: Solution, second: Solution) -> Solution:
    """Section 3.4: the relays of both parents, found by merging the two ordered lists."""
    left, right = (sorted({problem.rank[y] for y in parent}) for parent in (first, second))
    common, i, j = [], 0, 0
    while i < len(left) and j < len(right):
        if left[i] == right[j]:
            common.append(problem.candidates[left[i]])
            i, j = i + 1, j + 1
        elif left[i] < right[j]:
            i += 1
        else:
            j += 1
    return tuple(common)


def repair(
    problem: Problem,
    relays: Iterable[Node],
    rng: Rng,
    p_g: float,
    cost_aware: bool = False,
    log: Log = silent,
) -> Solution:
    """Section 3.4: add relays until all is covered, greedily with probability p_g."""
    child = list(relays)
    uncovered, useful = problem.uncovered(child), list(problem.candidates)
    while uncovered:
        useful = [y for y in useful if not uncovered.isdisjoint(problem.covers[y])]
        if rng.random() < p_g:
            gain = {y: len(problem.covers[y] & uncovered) for y in useful}
            score = _per_cost(problem, gain) if cost_aware else gain
            child.append(max(useful, key=lambda y: score[y]))  # a tie goes to the first
            log("greedy", child[-1])
        else:
            child.append(rng.choice(useful))
            log("random", child[-1])
        uncovered -= problem.covers[child[-1]]
    return problem.ordered(child)


def _per_cost(problem: Problem, gain: dict[Node, int]) -> dict[Node, float]:
    return {y: gain[y] / problem.costs[y] if problem.costs[y] else math.inf for y in gain}


def remove_redundant(problem: Problem, cover: Solution, rng: Rng, log: Log = silent) -> Solution:
    """Section 3.4: check the relays in random order, deleting each redundant one at once."""
    cover = tuple(dict.fromkeys(cover))
    kept = set(problem.ordered(cover))
    for y in rng.shuffled(cover):
        if y in problem.sole_neighbours or problem.uncovered(kept - {y}):
            log("needed", y)
        else:
            kept.remove(y)
            log("redundant", y)
    return problem.ordered(kept)


def crossover(
    problem: Problem,
    first: Solution,
    second: Solution,
    rng: Rng,
    settings: Settings = PAPER,
    log: Log = silent,
    own_repair: Operator | None = None,
) -> Solution:
    """Section 3.4: keep what the parents share, repair, and remove what is redundant."""
    child = common_relays(problem, first, second)
    child = (own_repair or repair)(problem, child, rng, settings.p_g, settings.cost_aware, log)
    return remove_redundant(problem, child, rng, log) if settings.prune else child


def ruin(problem: Problem, parent: Solution, rng: Rng, p_m: float, log: Log = silent) -> Solution:
    """Section 3.5: keep the sole neighbours, and each other relay with probability p_m."""
    kept = []
    for y in dict.fromkeys(parent):
        if y in problem.sole_neighbours:
            kept.append(y)
            log("sole", y)
        elif rng.random() < p_m:
            kept.append(y)
            log("kept", y)
        else:
            log("dropped", y)
    return tuple(kept)


def mutation(
    problem: Problem,
    parent: Solution,
    rng: Rng,
    settings: Settings = PAPER,
    log: Log = silent,
    own_repair: Operator | None = None,
) -> Solution:
    """Section 3.5: ruin part of the parent, then recreate it as crossover does."""
    child = ruin(problem, parent, rng, settings.p_m, log)
    child = (own_repair or repair)(problem, child, rng, settings.p_g, settings.cost_aware, log)
    return remove_redundant(problem, child, rng, log) if settings.prune else child


def replace_worst(
    problem: Problem, population: Population, child: Solution, distinct: bool = True
) -> int | None:
    """Section 3.6: a new child takes the worst member's place, which is returned."""
    if len(set(child)) < len(child):
        child = problem.ordered(child)
    if distinct and child in population:
        return None
    worst = population.index(max(population, key=problem.cost))
    population[worst] = child
    return worst


def initial_solution(
    problem: Problem, rng: Rng, settings: Settings = PAPER, log: Log = silent
) -> Solution:
    """Section 3.7: the sole neighbours, then random useful relays, then redundancy removal."""
    cover = repair(problem, problem.sole_neighbours, rng, p_g=0, log=log)
    return remove_redundant(problem, cover, rng, log) if settings.prune else cover


def initial_population(
    problem: Problem, rng: Rng, settings: Settings = PAPER
) -> tuple[Population, int]:
    """Sections 3.7 and 4: distinct members, and how many solutions it took to find them."""
    population: Population = []
    built = failures = 0
    while len(population) < settings.population_size and failures < settings.attempts:
        solution = initial_solution(problem, rng, settings)
        built += 1
        if settings.distinct and solution in population:
            failures += 1
        else:
            population.append(solution)
            failures = 0
    return population, built
