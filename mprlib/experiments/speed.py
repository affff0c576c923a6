"""Cost and run time of the SSGA and the exact solver, on problems that are slow to prove."""

import time
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from mprlib.experiments.cases import Case
from mprlib.problem import Problem
from mprlib.settings import Settings
from mprlib.solvers.solving import solve


def patient(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The SSGA's settings, with ten times the population and a hundred times the patience."""
    usual = Settings(**settings)
    longer = {"population_size": 10 * usual.population_size, "patience": 100 * usual.patience}
    return {**settings, **longer}


def hunt(cases: Iterable[Case], seed: int, time_limit: float, **settings: Any) -> pd.DataFrame:
    """A row per base node and solver: cost, whether it was proved, and the time of ``solve``.

    ``settings`` are the SSGA's. The method "patient" is the SSGA with :func:`patient` settings.
    """
    rows = []
    methods: dict[str, tuple[str, Any]] = {
        "greedy": ("greedy", {}),
        "ssga": ("ssga", settings),
        "patient": ("ssga", patient(settings)),
        "exact": ("exact", {"time_limit": time_limit}),
    }
    for case in cases:
        for node in list(case.graph)[: case.bases]:
            problem = Problem.from_graph(case.graph, node)
            solve(problem, "ssga", patience=0)  # warm up, to keep compilation out of the times
            for name, (solver, options) in methods.items():
                began = time.perf_counter()
                result = solve(problem, solver, seed, **options)
                row = {"node": node, "method": name, "seconds": time.perf_counter() - began}
                rows.append({**case.labels, **row, "cost": result.cost, "proved": result.optimal})
    return pd.DataFrame(rows)
