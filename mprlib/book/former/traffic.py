"""Helpers of the traffic chapters up to release 0.5.0."""

from collections.abc import Callable

import pandas as pd

from mprlib.book.plots.traffic import signed
from mprlib.experiments.survey import CROWDS

FAMILIES = {
    "paper": "The paper's networks",
    "other ranges": "The full grid at other ranges",
    **{crowd: f"Random fields, {crowd}" for crowd in CROWDS},
    "testbed": "Two real testbeds",
    "simulation": "An ns-2 scenario",
    "mesh": "Three real meshes",
}


def between(changes: pd.Series, digits: int = 0) -> str:
    """The lowest and the highest of some changes, as "+1% to +15%", or once if they are alike."""
    return " to ".join(dict.fromkeys(signed(end, digits) for end in (changes.min(), changes.max())))


def by_family(values: pd.Series, words: Callable[[float], str]) -> pd.Series:
    """The lowest and highest of each family, in words. ``values`` has ``family`` in its index."""
    ends = values.groupby("family").agg(["min", "max"]).reindex(list(FAMILIES)).dropna().map(words)
    spans = ends["min"].where(ends["min"] == ends["max"], ends["min"] + " to " + ends["max"])
    return spans.rename(FAMILIES).rename_axis("Networks")
