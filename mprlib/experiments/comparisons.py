"""Methods side by side, from a sweep that has the optimum."""

import pandas as pd

from mprlib.experiments.statistics import holm, paired, percent


def gaps(runs: pd.DataFrame, by: str | list[str]) -> pd.DataFrame:
    """A column per method: its mean cost's excess over the optimum, in per cent, per ``by``."""
    keys = [by] if isinstance(by, str) else by
    means = runs.groupby([*keys, "method"])[["cost", "optimum"]].mean()
    gap = pd.Series(percent(means["cost"] - means["optimum"], means["optimum"]), means.index)
    return gap.unstack("method")[runs["method"].unique()].rename_axis(columns=None)


def against(table: pd.DataFrame, reference: str) -> pd.DataFrame:
    """Test each other column against ``reference``. A row must be one independent network.

    A positive ``mean`` or ``effect`` says that the reference is lower. ``p`` is Holm-adjusted.
    """
    others = table.columns.drop(reference)
    tests = pd.DataFrame([paired(table[name] - table[reference]) for name in others], others)
    return tests.assign(p=holm(tests["p"]))


def outcome(tests: pd.DataFrame) -> pd.Series:
    """Each method is "worse" or "better" than the reference at the 5% level, or "unclear"."""
    side = tests["effect"].gt(0).map({True: "worse", False: "better"})
    return side.where(tests["p"] < 0.05, "unclear")


def tests_shape(tests: pd.DataFrame, heading: str) -> pd.DataFrame:
    """The result of :func:`against`, as the book prints it."""
    columns = {
        "Outcome": outcome(tests),
        "Extra gap (points)": tests["mean"],
        "±": tests["margin"],
        "Effect size": tests["effect"],
        "$p$": tests["p"].map(lambda p: "< 0.001" if p < 0.001 else f"{p:.3f}"),
    }
    return pd.DataFrame(columns).rename_axis(heading)
