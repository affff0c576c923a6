"""Follow a population from one generation to the next."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from statistics import fmean
from typing import Any

from mprlib import operators
from mprlib.checks import InputError
from mprlib.history import Generation, History
from mprlib.problem import Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import Settings


def diversity(population: Sequence[Solution]) -> float:
    """The mean Jaccard distance between members: 0 if all are equal, 1 if none share a relay."""
    pairs = combinations(map(set, population), 2)
    return fmean([len(a ^ b) / max(1, len(a | b)) for a, b in pairs] or [0])


def follow(
    problem: Problem, run: Iterable[Sequence[Solution]], generations: int
) -> dict[str, list[float]]:
    """The "best" cost so far, the "mean" cost and the "distance", for each of a run's populations.

    A run that stops before ``generations`` is padded with its last population.
    """
    rows, populations, last, best = [], iter(run), None, float("inf")
    for _ in range(generations + 1):
        population = next(populations, last)
        if population and population != last:
            costs, last = list(map(problem.cost, population)), population
            best, mean, spread = min(best, *costs), fmean(costs), diversity(population)
        rows.append((best, mean, spread))
    return dict(zip(("best", "mean", "distance"), map(list, zip(*rows, strict=True)), strict=True))


def single_replacement(
    before: Sequence[Solution], after: Sequence[Solution]
) -> tuple[int | None, Solution] | None:
    """The index in ``before`` of the replaced member, and the member that replaced it.

    Returns ``(None, ())`` if no member changed, and ``None`` if more than one did.
    """
    if list(before) == list(after):
        return None, ()
    old, new = Counter(before), Counter(after)
    gone, came = [*(old - new).elements()], [*(new - old).elements()]
    if len(gone) != len(came) or len(gone) > 1:
        return None
    return (before.index(gone[0]), came[0]) if gone else (None, ())


def evolve_with(
    replace: Callable[..., object], problem: Problem, rng: Rng, settings: Settings, generations: int
) -> History:
    """Run the SSGA for ``generations``, replacing by ``replace(problem, population, child)``."""
    population, built = operators.initial_population(problem, rng, settings)
    # The rule may keep its list in an order of its own. In the history, members keep their rows.
    initial, rows, made = tuple(population), list(population), []
    for _ in range(generations):
        count = 2 if rng.random() < settings.p_c else 1
        parents = tuple(
            operators.tournament(problem, population, rng, settings.p_bt) for _ in range(count)
        )
        operator: Any = operators.crossover if count == 2 else operators.mutation
        child = operator(problem, *parents, rng, settings)
        answer = replace(problem, population, child)
        if isinstance(answer, list) and answer != population:
            raise InputError("a replacement rule must change the list it is given, not return one")
        population[:] = [m if isinstance(m, tuple) else problem.ordered(m) for m in population]
        swap = single_replacement(rows, population)
        if swap is None or (swap[0] is not None and swap[1] != child):
            raise InputError("a replacement rule must swap the child for one member, or do nothing")
        if swap[0] is not None:
            rows[swap[0]] = child
        made.append(Generation(parents, child, swap[0]))
    best = min([*initial, *(generation.child for generation in made)], key=problem.cost)
    return History(initial, tuple(made), best, built + generations)
