"""Compare values typed in from the paper's tables with ours, and with the optimum."""

import pandas as pd

from mprlib.experiments.tables import NETWORK

# For each table: the column that varies, and what the paper held fixed.
TABLES = {1: ("radio_range", "grid == 10"), 2: ("grid", "nodes == 100 and radio_range == 6")}


def compare(
    published: pd.DataFrame, summaries: dict[int, pd.DataFrame], results: dict[int, pd.DataFrame]
) -> pd.DataFrame:
    """Add ``ours``, the ``optimum`` and a ``flag``. They are missing where we made no such run."""
    ours, optima = {}, {}
    for table, (by, fixed) in TABLES.items():
        nodes = results[table].query(fixed)
        each = nodes.groupby(NETWORK)["optimum"].agg(Min="min", Max="max", Avg="mean")
        for (setting, name), value in each.groupby(by).mean().stack().items():
            optima[table, setting, name] = value
        rows = summaries[table].rename(columns={"improvement": "%-imp"})
        rows = rows[rows[by].isin(nodes[by])].set_index([by, "method"])
        for key, value in rows[["Min", "Max", "Avg", "%-imp"]].stack().items():
            ours[table, *key] = value

    keys = published[["table", "setting", "method", "statistic"]].to_numpy().tolist()
    compared = published.assign(
        ours=pd.array([ours.get(tuple(key)) for key in keys], float),
        optimum=pd.array([optima.get((t, s, name)) for t, s, _, name in keys], float),
    )
    below = compared["published"] + compared["rounding"] < compared["optimum"] - 1e-9
    same_network = (compared["table"] == 1) | (compared["setting"] == 10)
    flag = same_network.map({True: "below the proven optimum", False: "other placements"})
    return compared.assign(flag=flag.where(below, ""))
