"""Both objectives at once: few relays, and a low cost."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from mprlib import checks
from mprlib.problem import Problem, Solution
from mprlib.rng import Rng
from mprlib.solvers import operators
from mprlib.solvers.milp import milp
from mprlib.solvers.settings import PAPER, Settings
from mprlib.solving import solve

SHARES = (0.001, 0.5, 0.999)  # never 0 or 1, so that the other objective breaks ties


class Point(NamedTuple):
    """A cover, with its two objectives."""

    size: int
    cost: float
    relays: Solution


def front(problem: Problem, covers: Iterable[Solution]) -> list[Point]:
    """The covers that no other dominates, one per point, by rising number of relays."""
    points: list[Point] = []
    for cover in sorted(covers, key=lambda cover: (len(cover), problem.cost(cover))):
        if not points or problem.cost(cover) < points[-1].cost:
            points.append(Point(len(cover), problem.cost(cover), cover))
    return points


def exact_front(problem: Problem) -> list[Point]:
    """The Pareto front of the number of relays against the problem's cost."""
    covers = [solve(problem, "exact").relays]
    fewest = solve(replace(problem, costs=dict.fromkeys(problem.candidates, 1)), "exact").cost
    while len(covers[-1]) > fewest:
        covers.append(milp(problem, most=len(covers[-1]) - 1)[0])
    return front(problem, covers)


def blend(problem: Problem, share: float) -> Problem:
    """One objective, of which ``share`` is the cost and the rest the number of relays."""
    mean = problem.cost(problem.candidates) / max(1, len(problem.candidates)) or 1
    costs = {y: share * problem.costs[y] / mean + 1 - share for y in problem.candidates}
    return replace(problem, costs=costs)


def evolve_front(problem: Problem, seed: int = 0, settings: Settings = PAPER) -> list[Point]:
    """Search for the front with the SSGA's operators. Each generation draws its own objective."""
    rng = Rng(checks.whole("seed", seed), problem.stream)
    judges = [blend(problem, share) for share in SHARES]
    population, built = operators.initial_population(problem, rng, settings)
    archive, idle = front(problem, population), 0
    while not settings.finished(idle, built):
        judge, count = rng.choice(judges), 2 if rng.random() < settings.p_c else 1
        parents = [
            operators.tournament(judge, population, rng, settings.p_bt) for _ in range(count)
        ]
        if count == 2:
            child = operators.crossover(problem, parents[0], parents[1], rng, settings)
        else:
            child = operators.mutation(problem, parents[0], rng, settings)
        operators.replace_worst(judge, population, child, settings.distinct)

        before, archive = archive, front(problem, [*(point.relays for point in archive), child])
        built, idle = built + 1, idle + 1 if archive == before else 0
    return archive
