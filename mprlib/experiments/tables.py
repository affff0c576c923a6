"""The paper's two tables, and the per-node results behind them, from a sweep."""

from typing import Any

import pandas as pd

from mprlib.book import former
from mprlib.experiments.statistics import percent
from mprlib.experiments.wording import GAS

NETWORK = ["grid", "nodes", "radio_range", "scenario"]
# A summary's columns, after the one that names its rows.
SUMMARY = ["method", "Min", "Max", "Avg", "optimum", "greedy", "at_optimum", "margin"]
SUMMARY += ["improvement", "gap"]


def _network(runs: pd.DataFrame) -> list[str]:
    """The columns that tell the networks apart: the experiments' own, or else the cases' labels."""
    return NETWORK if {*NETWORK} <= {*runs} else list(runs)[: list(runs).index("method")]


def per_node(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per network, method and node, over the seeds from ``first_seed`` on."""
    network = _network(runs)
    table = (
        runs.assign(hit=runs["cost"] == runs["optimum"])
        .groupby([*network, "method", "node"], sort=False)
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
    greedy = greedy.groupby([table[key] for key in [*network, "node"]]).transform("max")
    return table.assign(improvement=percent(greedy - table["cost"], greedy)).round(4)


def per_network(runs: pd.DataFrame) -> pd.DataFrame:
    """A row per network, method and seed: Min, Max and Avg over the nodes, and the baselines."""
    network = _network(runs)
    table = (
        runs.assign(hit=100 * (runs["cost"] == runs["optimum"]))
        .groupby([*network, "method", "seed"], sort=False)
        .agg(
            Min=("cost", "min"),
            Max=("cost", "max"),
            Avg=("cost", "mean"),
            optimum=("optimum", "mean"),
            at_optimum=("hit", "mean"),
        )
        .reset_index()
    )
    greedy = table[table["method"] == "greedy"].groupby(network)["Avg"].mean().rename("greedy")
    return with_percentages(table.join(greedy, on=network))


def with_percentages(table: pd.DataFrame) -> pd.DataFrame:
    """Add the saving on greedy and the gap to the optimum, in per cent."""
    return table.assign(
        improvement=percent(table["greedy"] - table["Avg"], table["greedy"]),
        gap=percent(table["Avg"] - table["optimum"], table["optimum"]),
    )


def _present(table: pd.DataFrame) -> dict[str, str]:
    """Every method of a summary and its heading: the paper's three first, in the paper's order."""
    methods = list(table["method"].unique())
    tuned = "Tuned GA" if "ga-textbook" in methods else "GA"
    names = {"greedy": "Greedy", "ga-textbook": "Textbook GA", "ga": tuned, "ssga": "SSGA"}
    taken = {*names.values(), "Optimum"}
    own = {m: f"{m} (yours)" if m in taken else m for m in methods if m not in names}
    return {m: name for m, name in (names | own).items() if m in methods}


def _labelled(columns: dict[Any, pd.Series], heading: str) -> pd.DataFrame:
    return pd.DataFrame(columns).rename(index="{:g}".format).rename_axis(heading)


def paper_shape(table: pd.DataFrame, by: str, heading: str) -> pd.DataFrame:
    """A summary laid out as in the paper: Min, Max and Avg for each method, and %-imp."""
    rows = table.set_index(["method", by])
    columns: dict[tuple[str, str], pd.Series] = {}
    for method, name in _present(table).items():
        columns |= {(name, column): rows.loc[method, column] for column in ("Min", "Max", "Avg")}
        if method != "greedy":
            columns[name, "%-imp"] = rows.loc[method, "improvement"]
    return _labelled(columns, heading)


def paper_tables(table: pd.DataFrame, by: str, heading: str) -> list[pd.DataFrame]:
    """:func:`paper_shape` in two: greedy, the SSGA and any method of your own; then our GAs."""
    whole, names = paper_shape(table, by, heading), _present(table)
    rivals = [names.pop(method) for method in GAS if method in names]
    return [whole[group] for group in (list(names.values()), rivals) if group]


def own_methods(table: pd.DataFrame) -> list[str]:
    """The methods of a summary that the reader has added."""
    return [m for m in table["method"].unique() if m not in ("greedy", "ssga", *GAS)]


def with_optimum(shown: pd.DataFrame, table: pd.DataFrame, by: str) -> pd.DataFrame:
    """One of :func:`paper_tables`, and a last column with the summary's proven optimum."""
    optimum = table.groupby(by)["optimum"].first()
    return shown.join(_labelled({("Optimum", "Proved"): optimum}, shown.index.name))


def by_method(table: pd.DataFrame, by: str, heading: str, column: str) -> pd.DataFrame:
    """One column of a summary, with a row per method and a column per value of ``by``."""
    names = _present(table)
    wide = table.pivot(index="method", columns=by, values=column).loc[list(names)]
    wide.columns = pd.MultiIndex.from_product([[heading], [f"{v:g}" for v in wide.columns]])
    return wide.rename(index=names).rename_axis("Solver")


# For older copies of the book.
__getattr__ = former.moved(__name__, functions="distances", experiments="summary margin")
