"""What changes in an experiment when one parameter does.

Each function takes the experiment's tables by the parameter's value. The first is the baseline.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from mprlib.book import former
from mprlib.experiments import choices
from mprlib.experiments.statistics import holm, percent, t_test
from mprlib.experiments.tables import NETWORK

SAME, OTHER, NO_CHOICE = "same networks", "other networks", "no choice"
FIRST_ONLY, LATER_ONLY = "baseline only", "later value only"
ONE_NETWORK, ONE_RUN, NO_SPREAD = "one random network", "one run", "no spread"
COLUMNS = ["value", "method", "setting", "pairs", "change", "margin", "p", "unit", "untested"]


def described(networks: pd.DataFrame) -> pd.DataFrame:
    """Approximate the table "cases" for an older experiment, which saves none.

    It tells networks apart by their optimum, and so takes them for others if the objective changes.
    """
    cases = networks.groupby(NETWORK, as_index=False)["optimum"].first()
    random = cases["nodes"] != cases["grid"] ** 2
    cases = cases.assign(random=random, choice=cases["optimum"] > 0)
    return cases.rename(columns={"optimum": "fingerprint"})


def match(cases: Mapping[str, pd.DataFrame], by: str) -> pd.DataFrame:
    """For each later value and each setting of ``by``, whether its row matches the baseline's.

    ``cases`` are tables from ``choices.describe``. Rows have the same networks if those scenarios
    that both have are the same, link for link.
    """
    (_, first), *later = cases.items()
    rows = []
    for value, table in later:
        shared = {*first[by]} & {*table[by]}
        idle = {*choices.idle(first, by), *choices.idle(table, by)}
        for setting in sorted({*first[by], *table[by]}):
            old, new = (side[side[by] == setting].set_index("scenario") for side in (first, table))
            if setting not in shared:
                relation = FIRST_ONLY if new.empty else LATER_ONLY
            elif setting in idle:
                relation = NO_CHOICE
            else:
                before, after = old["fingerprint"].align(new["fingerprint"], join="inner")
                relation = SAME if before.equals(after) else OTHER
            # Several networks in a row are a sample, wherever they came from.
            random = [bool(side["random"].any()) or len(side) > 1 for side in (old, new)]
            rows.append((value, setting, relation, *random))
    return pd.DataFrame(rows, columns=["value", "setting", "match", "first_random", "later_random"])


def changes(networks: Mapping[str, pd.DataFrame], matches: pd.DataFrame, by: str) -> pd.DataFrame:
    """Each later value's change in mean cost, in per cent of the baseline's, where rows match.

    ``networks`` are tables from ``tables.per_network``. ``pairs`` counts the runs that have a
    partner on the same network, and ``spare`` those left out for want of one. ``p`` is a t-test's
    over each ``unit``, after Holm's correction. Where there is none, ``untested`` says why.
    """
    first, rows = next(iter(networks.values())), []
    for row in matches[matches["match"].isin([SAME, OTHER])].itertuples():
        old, new = (side[side[by] == row.setting] for side in (first, networks[row.value]))
        for method, before in old.groupby("method", sort=False):
            if len(after := new[new["method"] == method]):
                found = _change(before, after, row)
                rows.append({"value": row.value, "method": method, "setting": row.setting} | found)
    table = pd.DataFrame(rows, columns=[*COLUMNS, "spare"])
    # A method that no value moves was never in question, so it is not counted as a test.
    tested = table["p"].notna() & table["method"].isin(table["method"][table["change"] != 0])
    return table.assign(p=pd.Series(holm(table["p"][tested]), table.index[tested]))


def _change(before: pd.DataFrame, after: pd.DataFrame, row: Any) -> dict[str, Any]:
    """One method in one row. The unit is the network if that is random, and otherwise the seed."""
    random = row.first_random or row.later_random
    unit, runs = "scenario" if random else "seed", len(before) + len(after)
    pairs = before.merge(after, on=["scenario", "seed"], suffixes=("", "_later"))
    if row.match == SAME and len(pairs):
        means = pairs.groupby(unit)[["Avg", "Avg_later"]].mean()
        whole, samples = means["Avg"].mean(), [means["Avg_later"] - means["Avg"]]
        counts = {"pairs": len(pairs), "spare": runs - 2 * len(pairs)}
    else:
        old, new = (side.groupby(unit)["Avg"].mean() for side in (before, after))
        whole, samples, counts = old.mean(), [new, old], {"pairs": 0, "spare": 0}
        if random and not (row.first_random and row.later_random):  # a fixed network is no sample
            samples = [new - old.mean()] if row.later_random else [new.mean() - old]
    change, margin, p = t_test(*(percent(sample, whole) for sample in samples))
    too_few = ONE_NETWORK if random else ONE_RUN
    untested = too_few if min(map(len, samples)) < 2 else NO_SPREAD if pd.isna(p) else ""
    found = {"change": change, "margin": margin, "p": p, "untested": untested}
    return counts | found | {"unit": "network" if random else "seed"}


__getattr__ = former.moved(__name__, comparing="paired")  # for older copies of the book
