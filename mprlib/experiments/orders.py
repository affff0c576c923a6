"""The same networks with their nodes numbered at random, which changes how greedy's ties fall."""

from collections.abc import Iterable, Mapping
from zlib import crc32

import pandas as pd

from mprlib.experiments.cases import Case
from mprlib.experiments.relay_rules import renumbered
from mprlib.experiments.statistics import percent
from mprlib.experiments.sweep import Method, Progress, sweep
from mprlib.rng import Rng

MOST = 20  # orders of the first experiment's grid, however many seeds it has


def reordered(
    cases: Iterable[Case],
    methods: Mapping[str, Method],
    count: int,
    objective: str = "entries",
    progress: Progress = False,
    average: str = "mean",
) -> pd.DataFrame:
    """Greedy's and the SSGA's ``Avg`` cost, in ``count`` orders for each grid and range.

    The orders take the scenarios in turn. Each solver runs once, with its first seed.
    ``average`` is the pandas aggregation that gives ``Avg`` from the nodes' costs.
    """
    once = {name: methods[name] for name in ("greedy", "ssga")}
    once = {name: method._replace(seeds=method.seeds[:1]) for name, method in once.items()}
    settings: dict[tuple, list[Case]] = {}
    for case in cases:
        settings.setdefault((case.labels["grid"], case.labels["radio_range"]), []).append(case)
    shuffled = []
    for (grid, radio_range), scenarios in settings.items():
        rng = Rng(once["ssga"].seeds[0], crc32(f"{grid} {radio_range:g}".encode()))
        for order in range(count):
            graph = renumbered(scenarios[order % len(scenarios)].graph, rng)
            shuffled.append(Case({"grid": grid, "radio_range": radio_range, "order": order}, graph))
    runs = sweep(shuffled, once, objective, optimum=False, progress=progress)
    groups = runs.groupby(["grid", "radio_range", "order", "method"], sort=False)
    return groups["cost"].agg(average).rename("Avg").reset_index()


def savings(orders: pd.DataFrame, by: str) -> pd.DataFrame:
    """The SSGA's saving in per cent: a row per order, and columns from sparse to dense."""
    costs = orders.pivot_table("Avg", "order", ["method", by])
    saved = percent(costs["greedy"] - costs["ssga"], costs["greedy"])
    table = pd.DataFrame(saved, costs.index, costs["greedy"].columns)
    return table.sort_index(axis="columns", ascending=by == "radio_range")
