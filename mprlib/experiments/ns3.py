"""Read the recorded rounds of OLSR in ns-3. The test for "settled" was fixed before the runs."""

import pandas as pd

from mprlib.experiments.statistics import percent

START = 20  # seconds: the rounds before are for learning, and for early choices to expire
MOST_DRIFT = 10  # per cent
TRIAL = ["network", "trial", "method"]


def counted(record: pd.DataFrame) -> pd.DataFrame:
    """ns-3's rounds from ``START`` on, in the runs with staggered timers."""
    return record[(record["timers"] == "staggered") & (record["start"] >= START)]


def drift(rounds: pd.DataFrame) -> pd.Series:
    """Per network and method, the change in per cent from the first two rounds to the last two."""
    sent = rounds.pivot_table("topology", ["network", "method"], "start", sort=False)
    early, late = sent.iloc[:, :2].mean(axis=1), sent.iloc[:, -2:].mean(axis=1)
    return pd.Series(percent(late - early, early), sent.index)


def settled(record: pd.DataFrame) -> pd.DataFrame:
    """A row per simulator and trial, on the networks where no rule drifts by ``MOST_DRIFT``.

    ns-3's counts are means over the counted rounds.
    """
    rounds = counted(record)
    steady = drift(rounds).abs().groupby("network").max() <= MOST_DRIFT
    both = pd.concat([record[record["simulator"] == "mprlib"], rounds])
    both = both[both["network"].map(steady)].eval("control_bytes = hello_bytes + topology_bytes")
    return both.groupby(["simulator", *TRIAL], sort=False).mean(numeric_only=True).reset_index()
