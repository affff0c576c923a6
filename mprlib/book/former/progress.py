"""The course of an SSGA run, as a DataFrame."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from mprlib.book.teaching import populations
from mprlib.book.teaching.populations import diversity as diversity
from mprlib.problem import Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import Settings
from mprlib.ssga import evolve


def progress(
    problem: Problem, seeds: Iterable[int], generations: int, **options: Any
) -> pd.DataFrame:
    """:func:`follow` the library's SSGA, with these options, from each seed."""
    runs = {s: evolve(problem, Rng(s, problem.stream), Settings(**options)) for s in seeds}
    return follow(problem, {seed: run.populations() for seed, run in runs.items()}, generations)


def follow(
    problem: Problem, runs: Mapping[int, Iterable[Sequence[Solution]]], generations: int
) -> pd.DataFrame:
    """A row per seed and generation: best cost so far, mean cost, diversity.

    ``runs`` has each seed's populations. A run that stops before ``generations`` keeps its last.
    """
    frames = [
        pd.DataFrame(populations.follow(problem, run, generations)).rename_axis("generation")
        for run in runs.values()
    ]
    table = pd.concat(frames, keys=runs, names=["seed"]).reset_index()
    return table.rename(columns={"distance": "diversity"})
