"""The tests that we changed after we had seen their results, and why.

``data/verdicts.csv`` has their outcomes on ``protocol.FRESH_SEEDS``. The verdict also shows what
each original test says.
"""

import pandas as pd

from mprlib.experiments import contest, orders
from mprlib.experiments.verdict import paper, questions
from mprlib.experiments.verdict.outcomes import FAILED, Verdict
from mprlib.experiments.verdict.protocol import INCONCLUSIVE, Load

ORDERS = (
    "The first test numbered the nodes row by row. On the full grid it varied only the SSGA's "
    "seed, which hardly matters, and missed the real noise: the order that settles greedy's ties."
)
MAJORITY = (
    "The first test called any mixed result inconclusive, however lopsided, so that one "
    "favourable network could outweigh all the others."
)
LASTING = (
    "The first test of a trend only set one half of the rows against the other, so savings of 2, "
    "8, 16, 32, 0 and 0% could pass it. When we mended it, we knew that one tie rule about halves "
    "the saving in the last row, and we chose to allow such a dip."
)
ABSENCE = "The first test also took a difference that was not clear for one that is not there."
PROGRAM = (
    "The first test asked only who wins in equal time, which mostly measures whose program we "
    "made faster."
)


def revise(table: pd.DataFrame, load: Load) -> pd.DataFrame:
    """``judge``'s table under today's tests, with a changed row's ``first_test`` and ``why``."""
    table = table.set_index("key")
    first = orders.savings(load("experiment-1", "orders"), "radio_range")
    second = orders.savings(load("experiment-2", "orders"), "grid")
    rows = {
        "matches-greedy": (paper.matches_greedy(first, second), ORDERS),
        "greedy-range": (paper.widens({"greedy": first}, ""), f"{ORDERS} {LASTING}"),
        "greedy-grid": (paper.widens({"greedy": second}, ""), f"{ORDERS} {LASTING}"),
        "every-step": (questions.every_step(first), ORDERS),
        "equal-time": (wins_either_way(load("rivals", "contest")), PROGRAM),
    }
    at_first = table["outcome"].copy()
    if "section" in table:  # the paper's claims, and not our questions
        at_first = paper.judge(load, halves_only=True).set_index("key")["outcome"]
        now = {key: Verdict(*row) for key, row in table[list(Verdict._fields)].iterrows()}
        runs = load("broadcast", "runs")
        rows |= {
            "ga-range": (now["ga-range"], LASTING),
            "ga-grid": (now["ga-grid"], LASTING),
            "density": (now["density"], f"{LASTING} {ABSENCE}"),
            "traffic": (by_majority(now["traffic"], runs, paper.ON_GREEDY), MAJORITY),
            "objective": (by_majority(now["objective"], runs, paper.ON_RELAYS), MAJORITY),
        }
    table = table.assign(first_test="", why="")
    for key, (verdict, why) in rows.items():
        if key in table.index:
            test = verdict.test
            if why.startswith(ORDERS):
                test += " Each trial numbers the nodes in a new order."
            values = test, verdict.evidence, verdict.outcome, at_first[key], why
            table.loc[key, ["test", "evidence", "outcome", "first_test", "why"]] = values
    return table.reset_index()


def by_majority(first: Verdict, runs: pd.DataFrame, pairs: dict[str, str]) -> Verdict:
    """Where the results on duplicates are mixed, each network with a clear one has one vote."""
    sides = paper.duplicate_sides(runs, pairs)
    against, favour = sides.count(1), sides.count(-1)
    return first._replace(
        test=f"{first.test} But if the SSGA's relays are clearly worse on more networks than they "
        "are clearly better, it is not replicated.",
        evidence=f"Of {len(sides)} networks, the SSGA's relays are clearly better on {favour} and "
        f"clearly worse on {against}. {first.evidence}",
        outcome=FAILED if first.outcome == INCONCLUSIVE and against > favour else first.outcome,
    )


def wins_either_way(results: pd.DataFrame) -> Verdict:
    """From the contest. A quicker program alone is no better algorithm."""
    hard = results[results["kind"] == "Hard"]
    timed, counted = (
        questions.beats_local_search(hard, name)
        for name in (contest.EQUAL_TIME, contest.EQUAL_EVALUATIONS)
    )
    made = hard[hard["round"] == contest.EQUAL_TIME].groupby("method")["evaluations"].mean()
    return timed._replace(
        test=f"{timed.test} The win counts for the algorithm only if it also holds at equal "
        "evaluations.",
        evidence=f"In that time our SSGA makes {made['ssga-tuned']:,.0f} evaluations, and each "
        f"local search {made[contest.LOCAL_SEARCHES].mean():,.0f}. {timed.evidence} At equal "
        f"evaluations the answer is “{counted.outcome}”.",
        outcome=timed.outcome if counted.outcome == questions.YES else questions.NOT_SHOWN,
    )
