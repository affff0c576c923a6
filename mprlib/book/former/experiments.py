"""The summary and the computed sentences of the experiments' chapters, up to release 0.5.0."""

import pandas as pd

from mprlib.experiments.statistics import margin
from mprlib.experiments.tables import with_percentages
from mprlib.experiments.wording import extent


def summary(networks: pd.DataFrame, by: str, unit: str) -> pd.DataFrame:
    """A row per value of ``by`` and method. ``margin`` is Avg's 95% interval over each ``unit``."""
    columns = ["Min", "Max", "Avg", "optimum", "greedy", "at_optimum"]
    groups = (
        networks.groupby([by, "method", unit], sort=False)[columns]
        .mean()
        .groupby([by, "method"], sort=False)
    )
    return with_percentages(groups.mean().assign(margin=groups["Avg"].agg(margin)).reset_index())


def span(low: float, high: float, digits: int = 1) -> str:
    """As :func:`extent`, but "from 6.5% to 6.8%"."""
    words = extent(low, high, digits)
    return f"from {words}" if " to " in words else words


def shape(savings: pd.Series) -> str:
    """The course of some savings, in a word. A move of less than a point counts as none."""
    first, last = savings.iloc[0], savings.iloc[-1]
    peak, dip = savings.max() - max(first, last), min(first, last) - savings.min()
    if len(savings) == 1 or savings.max() - savings.min() < 1:
        return "single" if len(savings) == 1 else "flat"
    if max(peak, dip) >= 1 or abs(last - first) < 1:
        return "peaked" if peak >= dip else "dipped"
    return "rising" if last > first else "falling"


def trend(savings: pd.Series) -> str:
    """How the SSGA's savings, from the sparsest network to the densest, bear on the paper."""
    steady = (savings.round(9).diff().dropna() >= 0).all()
    return {
        "single": "One setting cannot show a trend.",
        "flat": "It moves by less than a point, so this run does not show the paper's rise.",
        "rising": "In this run it never falls on the way, as the paper reports."
        if steady
        else "It rises overall, as the paper reports, but not at every step.",
        "falling": "It falls overall, which is the opposite of the paper's trend.",
        "peaked": f"In between it peaks at {savings.max():z.1f}% and then falls, so the paper's "
        "rise holds only part of the way.",
        "dipped": f"In between it dips to {savings.min():z.1f}%, so this run does not show the "
        "paper's steady rise.",
    }[shape(savings)]


def course(savings: pd.Series) -> str:
    """What savings, indexed by the radio range, do as it grows. It follows "The saving"."""
    savings = savings.sort_index()
    first, last, top, low = (
        f"{savings[r]:z.1f}% at range {r:g}"
        for r in (savings.index[0], savings.index[-1], savings.idxmax(), savings.idxmin())
    )
    least, most = f"{savings.min():z.1f}%", f"{savings.max():z.1f}%"
    return {
        "single": f"is {first}",
        "flat": f"stays at {least}" if least == most else f"stays between {least} and {most}",
        "rising": f"grows from {first} to {last}",
        "falling": f"falls from {first} to {last}",
        "peaked": f"grows from {first} to {top}, but falls to {last}",
        "dipped": f"falls from {first} to {low}, but grows to {last}",
    }[shape(savings)]


def own_method(own: pd.DataFrame, ssga: pd.DataFrame) -> str:
    """How a method stands, from its rows of a summary and the SSGA's. It follows its name."""
    savings, gap = span(own["improvement"].min(), own["improvement"].max()), own["gap"].max()
    lead = (own["improvement"] - ssga["improvement"]).round(2)
    if len(lead) == 1:
        side = "more than" if lead.item() > 0 else "less than" if lead.item() < 0 else "as much as"
        return f"saves {savings}, which is {side} the SSGA, and is {gap:.2f}% above the optimum."
    return (
        f"saves {savings}, and is at most {gap:.2f}% above the optimum. Of the {len(lead)} rows, "
        f"it saves more than the SSGA in {(lead > 0).sum()} and less in {(lead < 0).sum()}."
    )
