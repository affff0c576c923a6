"""How release 0.4.0's chapter "compare" set runs against each other."""

from collections.abc import Mapping

import pandas as pd

from mprlib.experiments.statistics import holm, percent
from mprlib.experiments.verdict.protocol import difference

COLUMNS = ["value", "method", "setting", "pairs", "change", "margin", "p"]


def paired(networks: Mapping[str, pd.DataFrame], by: str) -> pd.DataFrame:
    """Each later value's change in mean cost, in per cent of the first value's.

    ``networks`` are tables from ``tables.per_network``, by the parameter's value. A run is paired
    with the one on the same setting of ``by``, scenario and seed. The independent units are the
    scenarios, or the seeds if there is only one. ``p`` is a t-test's, after Holm's correction.
    """
    (_, first), *later = networks.items()
    keys, rows = ["method", by, "scenario", "seed"], []
    for value, table in later:
        pairs = first.merge(table, on=keys, suffixes=("", "_later"))
        for (method, setting), group in pairs.groupby(["method", by], sort=False):
            unit = "scenario" if group["scenario"].nunique() > 1 else "seed"
            means = group.groupby(unit)[["Avg", "Avg_later"]].mean()
            found = difference(percent(means["Avg_later"] - means["Avg"], means["Avg"].mean()))
            rows.append((value, method, setting, len(group), found.mean, found.margin, found.p))
    table = pd.DataFrame(rows, columns=COLUMNS)
    # A method that no value moves was never in question, so it is not counted as a test.
    table = table[table["method"].isin(table["method"][table["change"] != 0])]
    return table.assign(p=holm(table["p"]))
