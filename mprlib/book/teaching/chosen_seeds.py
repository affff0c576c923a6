"""Choose seeds that make good illustrations. A chapter that uses one says that it was chosen."""

from collections.abc import Callable
from functools import partial
from itertools import combinations

from mprlib import operators
from mprlib.book.teaching.optima import optimum
from mprlib.book.teaching.populations import evolve_with
from mprlib.problem import Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import Settings

TRIES = 100


def _shows_pruning(
    operator: Callable[..., Solution], seed: int, wanted: Callable[..., bool]
) -> bool:
    """Whether the child is ``wanted``, and needed pruning."""
    decisions = []
    child = operator(rng=Rng(seed), log=lambda decision, _: decisions.append(decision))
    return "redundant" in decisions and wanted(child)


def _first_seed(seed: int, good: Callable[[int], bool]) -> int:
    """The first good seed from ``seed`` on, or ``seed`` itself if none is found."""
    return next(filter(good, range(seed, seed + TRIES)), seed)


def telling_repair(problem: Problem, seed: int, p_g: float) -> int:
    """A seed whose repair takes a greedy and a random step, and leaves a redundant relay."""

    def good(trial: int) -> bool:
        rng, seen = Rng(trial), set()
        start = problem.sole_neighbours
        cover = operators.repair(problem, start, rng, p_g, log=lambda kind, _: seen.add(kind))
        return len(seen) == 2 and operators.remove_redundant(problem, cover, rng) != cover

    return _first_seed(seed, good)


def telling_crossover(
    problem: Problem, seed: int, settings: Settings
) -> tuple[Solution, Solution, int]:
    """Two middling parents that share some relays, and a seed that makes their child optimal."""
    population, _ = operators.initial_population(problem, Rng(seed))
    least = problem.cost(optimum(problem))
    for first, second in combinations([s for s in population if problem.cost(s) > least + 1], 2):
        if len(problem.sole_neighbours) < len({*first} & {*second}) < len(first) - 1:
            cross = partial(operators.crossover, problem, first, second, settings=settings)
            for trial in range(seed, seed + 20):
                if _shows_pruning(cross, trial, lambda child: problem.cost(child) == least):
                    return first, second, trial
    return population[0], population[-1], seed


def telling_mutation(problem: Problem, parent: Solution, seed: int, settings: Settings) -> int:
    """A seed that drops one or two relays of ``parent``, and gives a clearly cheaper child."""

    def good(trial: int) -> bool:
        kept = operators.ruin(problem, parent, Rng(trial), settings.p_m)
        child = operators.mutation(problem, parent, Rng(trial), settings)
        return len(kept) >= len(parent) - 2 and problem.cost(child) <= problem.cost(parent) - 2

    return _first_seed(seed, good)


def telling_run(problem: Problem, seed: int, settings: Settings, generations: int) -> int:
    """A seed whose run finds a new best twice, and lets in a child that is worse than all."""

    def good(trial: int) -> bool:
        run = evolve_with(operators.replace_worst, problem, Rng(trial), settings, generations)
        costs = [list(map(problem.cost, members)) for members in run.populations()]
        worst = list(map(max, costs))
        return len(set(map(min, costs))) > 2 and worst != sorted(worst, reverse=True)

    return _first_seed(seed, good)
