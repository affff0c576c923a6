"""Decide what a search in floating point has proved."""

import math
from fractions import Fraction

from mprlib.operators import remove_redundant
from mprlib.problem import Problem, Solution
from mprlib.rng import Rng
from mprlib.solvers import counting
from mprlib.solvers.batch import as_integers, pack

RECOUNT_STEPS = 200_000  # about a second
DIGITS = 8  # of a proof with fractional costs, on a problem too large to recount


def settle(
    problem: Problem, cover: Solution, bound: float, recount: bool, deadline: float = math.inf
) -> tuple[Solution, float, bool]:
    """The best cover, a lower bound, and whether the cover is proved to be optimal.

    ``bound`` must already allow for the search's tolerances. It is a proof if no sum of costs fits
    between it and the cover's. If one does, ``recount`` searches again, in whole numbers.
    """
    whole_costs, unit = counting.integer_costs([problem.costs[y] for y in problem.candidates])
    held, cost = sum(whole_costs[problem.rank[y]] for y in cover), problem.cost(cover)
    least = max(0, math.ceil(Fraction(bound) / unit))
    if least >= held:
        return cover, cost, True
    if recount:
        try:
            best = counting.count(
                as_integers(pack(problem), 0), whole_costs, held, RECOUNT_STEPS, deadline
            )
        except counting.TooHard:
            cheapest = min(cost for cost in problem.costs.values() if cost)
            if unit.denominator > 1 and cost - bound < min(cost * 10**-DIGITS, cheapest / 1000):
                return cover, cost, True
        else:
            if best.cost < held:
                cover = problem.ordered(problem.candidates[y] for y in best.cover(0))
                cover = remove_redundant(problem, cover, Rng())
            return cover, problem.cost(cover), True
    return cover, float(least * unit), False
