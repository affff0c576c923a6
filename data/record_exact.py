"""Record the two slow measurements of the lesson "Proving the optimum".

    python data/record_exact.py

writes data/grid-times.csv and data/hard-networks.csv. Both hold times, so use an idle machine.
The lesson takes them only while its parameters are those in their columns. The rows for hill
climbing are for "The rivals" and the article.
"""

import os
import platform
import time
from pathlib import Path

import pandas as pd

import mprlib
from mprlib.book.page.files import csv_text
from mprlib.experiments.cases import Case, coin_flip_cases, first_experiment
from mprlib.experiments.speed import hunt, patient
from mprlib.experiments.sweep import Method, sweep

SEED, NODES, NETWORKS, DEGREES, TIME_LIMIT = 0, 300, 5, (20, 40, 60, 80), 1
SSGA = {"population_size": 20, "patience": 500, "p_c": 0.5, "p_g": 0.1, "p_m": 0.66, "p_bt": 0.8}


def grid_times() -> pd.DataFrame:
    """HiGHS's time for a node of the grid and, for scale, that of branch and bound."""
    runs = sweep(first_experiment(), {name: Method(name) for name in ("exact", "milp")}, timed=True)
    return runs.groupby(["radio_range", "method"], as_index=False).seconds.mean()


def climber(case: Case) -> dict[str, object]:
    """Hill climbing, which may score as many covers as the patient SSGA of ``hunt`` does."""
    problem = mprlib.Problem.from_graph(case.graph, 0)
    budget = mprlib.solve(problem, "ssga", SEED, **patient(SSGA)).evaluations
    mprlib.solve(problem, "hill-climbing", evaluations=1)  # keeps compilation out of the time
    began = time.perf_counter()
    cost = mprlib.solve(problem, "hill-climbing", SEED, evaluations=budget).cost
    row = {"node": 0, "method": "hill-climbing", "seconds": time.perf_counter() - began}
    return {**case.labels, **row, "cost": cost, "proved": False}


def hard_networks() -> pd.DataFrame:
    cases = [c for d in DEGREES for c in coin_flip_cases(NODES, d, NETWORKS, bases=1, seed=SEED)]
    found = pd.concat([hunt(cases, SEED, TIME_LIMIT, **SSGA), pd.DataFrame(map(climber, cases))])
    return found.assign(seed=SEED, networks=NETWORKS, time_limit=TIME_LIMIT, **SSGA)


if __name__ == "__main__":
    machine = f"{platform.system()} on {os.cpu_count()} {platform.machine()} cores"
    for name, table in {"grid-times": grid_times(), "hard-networks": hard_networks()}.items():
        table = table.round(9).assign(machine=machine, mprlib=mprlib.__version__)
        Path(__file__).with_name(f"{name}.csv").write_text(csv_text(table), "utf-8", newline="")
