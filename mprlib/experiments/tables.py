"""The paper's two tables, and the per-node results behind them, from a sweep."""

import pandas as pd

from mprlib.experiments.statistics import margin, percent

NETWORK = ["grid", "nodes", "radio_range", "scenario"]


def per_node(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per network, method and node, over the seeds from ``first_seed`` on."""
    table = (
        runs.assign(hit=runs["cost"] == runs["optimum"])
        .groupby([*NETWORK, "method", "node"], sort=False)
        .agg(
            first_seed=("seed", "min"),
            runs=("seed", "size"),
            cost=("cost", "mean"),
            best=("cost", "min"),
            worst=("cost", "max"),
            optimal_runs=("hit", "sum"),
            optimum=("optimum", "first"),
        )
        .reset_index()
    )
    greedy = table["cost"].where(table["method"] == "greedy")
    greedy = greedy.groupby([table[key] for key in [*NETWORK, "node"]]).transform("max")
    return table.assign(improvement=percent(greedy - table["cost"], greedy)).round(4)


def per_network(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per network, method and seed: Min, Max and Avg over the nodes, and the baselines."""
    table = (
        runs.assign(hit=100 * (runs["cost"] == runs["optimum"]))
        .groupby([*NETWORK, "method", "seed"], sort=False)
        .agg(
            Min=("cost", "min"),
            Max=("cost", "max"),
            Avg=("cost", "mean"),
            optimum=("optimum", "mean"),
            at_optimum=("hit", "mean"),
        )
        .reset_index()
    )
    greedy = table[table["method"] == "greedy"].groupby(NETWORK)["Avg"].mean().rename("greedy")
    return _with_percentages(table.join(greedy, on=NETWORK))


def summary(networks: pd.DataFrame, by: str, unit: str) -> pd.DataFrame:
    """A row per value of ``by`` and method. ``margin`` is Avg's 95% interval over each ``unit``."""
    columns = ["Min", "Max", "Avg", "optimum", "greedy", "at_optimum"]
    groups = (
        networks.groupby([by, "method", unit], sort=False)[columns]
        .mean()
        .groupby([by, "method"], sort=False)
    )
    return _with_percentages(groups.mean().assign(margin=groups["Avg"].agg(margin)).reset_index())


def _with_percentages(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(
        improvement=percent(table["greedy"] - table["Avg"], table["greedy"]),
        gap=percent(table["Avg"] - table["optimum"], table["optimum"]),
    )


def _present(table: pd.DataFrame) -> list[tuple[str, str]]:
    names = {"greedy": "Greedy", "ga": "GA", "ssga": "SSGA"}
    return [(method, name) for method, name in names.items() if method in set(table["method"])]


def paper_shape(table: pd.DataFrame, by: str, heading: str) -> pd.DataFrame:
    """A summary laid out as in the paper: Min, Max and Avg for each solver, and %-imp."""
    rows = table.set_index(["method", by])
    columns = {("Greedy", name): rows.loc["greedy", name] for name in ("Min", "Max", "Avg")}
    for method, heading_above in _present(table)[1:]:
        columns |= {(heading_above, name): rows.loc[method, name] for name in ("Min", "Max", "Avg")}
        columns[heading_above, "%-imp"] = rows.loc[method, "improvement"]
    return pd.DataFrame(columns).rename(index="{:g}".format).rename_axis(heading)


def distances(table: pd.DataFrame, by: str, heading: str) -> pd.DataFrame:
    """A summary's distances from the optimum, and the interval of the SSGA's mean."""
    rows, columns = table.set_index(["method", by]), {}
    columns["Optimum", "Avg"] = rows.loc["ssga", "optimum"]
    for method, name in _present(table):
        columns[name, "Gap (%)"] = rows.loc[method, "gap"]
        columns[name, "Optimal (%)"] = rows.loc[method, "at_optimum"]
    columns["SSGA", "Avg ±"] = rows.loc["ssga", "margin"]
    return pd.DataFrame(columns).rename(index="{:g}".format).rename_axis(heading)
