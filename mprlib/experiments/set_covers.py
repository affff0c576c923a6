"""The SSGA on set covering instances that are not relay problems."""

from collections.abc import Sequence
from statistics import fmean
from typing import Any

import pandas as pd

from mprlib.problem import Problem
from mprlib.rng import Rng
from mprlib.solvers.solving import solve

VARIANTS: dict[str, dict[str, Any]] = {
    "ssga": {},
    "cost_aware": {"cost_aware": True},
    "cost_aware_greedier": {"cost_aware": True, "p_g": 0.9},
}
HEADINGS = {
    "greedy": "Greedy",
    "ssga": "SSGA",
    "cost_aware": "Cost-aware",
    "cost_aware_greedier": "Cost-aware, $p_g = 0.9$",
}


def random_instance(rows: int, columns: int, seed: int) -> Problem:
    """Each row is in a random twentieth of the columns, whose costs are uniform from 1 to 100."""
    rng, sets = Rng(seed), {column: set[int]() for column in range(columns)}
    for row in range(rows):
        for column in rng.shuffled(sets)[: max(2, columns // 20)]:
            sets[column].add(row)
    return Problem.from_sets(sets, {column: 1 + rng.below(100) for column in sets})


def by_greed(problem: Problem, seeds: Sequence[int]) -> pd.DataFrame:
    """The SSGA's mean cost: a row per value of p_g, and a column per kind of greedy step."""
    steps = {"The paper's greedy step": False, "The cost-aware step": True}
    return pd.DataFrame(
        {
            name: {
                p_g: fmean(solve(problem, "ssga", s, p_g=p_g, cost_aware=aware).cost for s in seeds)
                for p_g in (0.1, 0.3, 0.5, 0.7, 0.9, 1)
            }
            for name, aware in steps.items()
        }
    )


def measure(problem: Problem, seeds: Sequence[int], time_limit: float) -> dict[str, float]:
    """The costs of greedy, of each variant (a mean over the seeds) and of ``exact``."""
    exact = solve(problem, "exact", time_limit=time_limit)
    row = {"rows": len(problem.targets), "columns": len(problem.candidates)}
    costs = {"greedy": solve(problem, "greedy").cost}
    for name, options in VARIANTS.items():
        costs[name] = fmean(solve(problem, "ssga", seed, **options).cost for seed in seeds)
    return {**row, **costs, "exact": exact.cost, "proved": exact.optimal}
