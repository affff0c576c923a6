"""The ``Verdict`` record, its outcomes, and two tests that need no statistics."""

from typing import NamedTuple

import pandas as pd

REPLICATED, PARTLY, FAILED, UNTESTABLE = "replicated", "partly", "not replicated", "not testable"


class Verdict(NamedTuple):
    claim: str
    test: str
    evidence: str
    outcome: str


def graded(*holds: bool) -> str:
    """The outcome of a test whose parts hold or not."""
    if not holds:
        return UNTESTABLE
    return REPLICATED if all(holds) else PARTLY if any(holds) else FAILED


def fast(seconds: pd.Series) -> Verdict:
    """From the SSGA's time per node at each range."""
    return Verdict(
        "A run takes under 0.01 seconds",
        "The mean time for a node is under 0.01 s at every range. Partly, if at some. Our machine "
        "and our program are not the paper's.",
        f"At the slowest range a node takes {1000 * seconds.max():.2f} ms.",
        graded(*(seconds < 0.01)),
    )


def table_values(compared: pd.DataFrame) -> Verdict:
    """From ``published.compare``. Only Table 1's greedy and SSGA run on networks that we share."""
    rows = compared[(compared["table"] == 1) & (compared["method"] != "ga")]
    rows = rows[rows["statistic"] == "Avg"].dropna(subset="ours")
    close = (rows["published"] - rows["ours"]).abs() <= 0.01 * rows["ours"] + rows["rounding"]
    return Verdict(
        "The values of the paper's first table",
        "Each published Avg of greedy and the SSGA is within 1% of ours. Partly, if some are.",
        f"{close.sum()} of the {len(rows)} values typed in are that close."
        if len(rows)
        else "We do not have the paper's tables, and no such value was typed in.",
        graded(*close),
    )
