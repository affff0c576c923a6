"""How an SSGA run develops from generation to generation."""

from collections.abc import Iterable, Sequence
from itertools import combinations
from statistics import fmean
from typing import Any

import pandas as pd

from mprlib.problem import Problem, Solution
from mprlib.solving import solve


def diversity(population: Sequence[Solution]) -> float:
    """The mean Jaccard distance between members: 0 if all are equal, 1 if none share a relay."""
    pairs = combinations(map(set, population), 2)
    return fmean([len(a ^ b) / max(1, len(a | b)) for a, b in pairs] or [0])


def progress(
    problem: Problem, seeds: Iterable[int], generations: int, **options: Any
) -> pd.DataFrame:
    """A row per seed and generation: best cost so far, mean cost, diversity.

    A run that stops before ``generations`` keeps its last values.
    """
    rows = []
    for seed in seeds:
        history = solve(problem, "ssga", seed, history=True, **options).history
        assert history is not None
        populations, last, best = history.populations(), None, float("inf")
        for generation in range(generations + 1):
            population = next(populations, last)
            if population and population != last:
                costs, last = list(map(problem.cost, population)), population
                best, mean, spread = min(best, *costs), fmean(costs), diversity(population)
            rows.append((seed, generation, best, mean, spread))
    return pd.DataFrame(rows, columns=["seed", "generation", "best", "mean", "diversity"])
