"""How often each outcome came out the same, under other seeds and other tie rules."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd

from mprlib.experiments.verdict.outcomes import UNTESTABLE
from mprlib.experiments.verdict.protocol import INCONCLUSIVE, SIZES, SSGA

ELSEWHERE = "None. This test needs experiment 1, which did not run on the paper's grid."
NO_CHOICE = "None. This test needs an experiment in which no node had anything to choose."
ON_BOTH_EXPERIMENTS = ("matches-greedy", "parameters", "every-run")


def departures(parameters_of: Callable[[str], Mapping[str, Any]]) -> dict[str, Any]:
    """The values in force, as ``CHAPTER.NAME``, that the recorded reruns did not have."""
    changed = {}
    for chapter, sizes in SIZES.items():
        values = parameters_of(chapter)
        for name, fixed in (sizes | SSGA).items():
            if values[name] != fixed:
                changed[f"{chapter}.{name}"] = values[name]
    return changed


def withhold(
    table: pd.DataFrame, chapter: str = "experiment-1", reason: str = ELSEWHERE
) -> pd.DataFrame:
    """Mark as not testable each verdict that needs ``chapter``, with ``reason`` as its evidence."""
    table = table.copy()
    resting = (table["chapter"] == chapter) | table["key"].isin(ON_BOTH_EXPERIMENTS)
    table.loc[resting, ["outcome", "evidence", "why", "first_test"]] = UNTESTABLE, reason, "", ""
    return table


def settle(
    table: pd.DataFrame,
    record: pd.DataFrame,
    comparable: bool,
    share: float = 1,
    other_reading: Mapping[str, str] = {},
) -> pd.DataFrame:
    """Combine each outcome, which is kept as ``this_build``, with the recorded reruns.

    If the record is ``comparable`` with this build, the outcome becomes the usual one: that of at
    least a ``share`` of the reruns. Where there is none, or where this build ends as no rerun did,
    it becomes inconclusive. So it does if ``other_reading``, the outcomes by key under another
    reading of the paper, has a different one. ``recorded`` spells out the record's outcomes.
    """
    counts = {key: rows.value_counts() for key, rows in record.groupby("key")["outcome"]}

    def settled(key: str, outcome: str) -> str:
        if not comparable or key not in counts:
            return outcome
        seen = counts[key]
        usual = str(seen.idxmax())
        stands = outcome in seen and seen.max() >= share * seen.sum()
        return usual if stands and other_reading.get(key, usual) == usual else INCONCLUSIVE

    def spelt(seen: pd.Series) -> str:
        return ", ".join(f"{name} in {count}" for name, count in seen.items())

    outcomes = pd.Series(map(settled, table["key"], table["outcome"]), table.index)
    runs = record.merge(table[["key", "outcome"]], on="key", suffixes=("", "_here"))
    same, first = runs["outcome"] == runs["outcome_here"], runs["tie"] == "first"

    def agreeing(rows: pd.Series) -> pd.Series:
        groups = same[rows].groupby(runs["key"])
        return table["key"].map(groups.agg(lambda agree: f"{agree.sum()} of {len(agree)}"))

    return table.assign(
        outcome=outcomes,
        this_build=table["outcome"],
        other_seeds=agreeing(first),
        other_ties=agreeing(~first),
        recorded=table["key"].map({key: spelt(seen) for key, seen in counts.items()}),
    )


def common(outcomes: pd.Series) -> str:
    """The outcome on which all of a few reruns agree. Without one, they are inconclusive."""
    return str(outcomes.iloc[0]) if outcomes.nunique() == 1 else INCONCLUSIVE


def agreement(table: pd.DataFrame, record: pd.DataFrame) -> pd.Series:
    """For each row, how many of the reruns have its outcome, as in "39 of 40", if any ran."""
    reruns = record.groupby("key")["outcome"].agg(list)
    counts = [
        f"{reruns[key].count(outcome)} of {len(reruns[key])}" if key in reruns else ""
        for key, outcome in zip(table["key"], table["outcome"], strict=True)
    ]
    return pd.Series(counts, table.index)
