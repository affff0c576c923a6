"""Hold the rivals' contest on more networks than a build has time for.

    python data/record_contest.py [FILE]

writes the standings to data/contest.csv, in about two minutes of one processor. The times, and so
the round at equal time, depend on the machine.
"""

import argparse
from pathlib import Path

import pandas as pd

from mprlib.experiments import contenders, contest

NETWORKS, BASES, BUDGET = {"Grid": 100, "Hard": 400}, 10, 2000
SEED = 200_000  # no tuning, chapter or recorded verdict uses these networks

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Record the large contest.")
    parser.add_argument("file", nargs="?", type=Path, default=Path(__file__).parent / "contest.csv")
    out = parser.parse_args().file
    kinds = [
        contest.grid_cases(12, NETWORKS["Grid"], BASES, SEED),
        contest.hard_cases(50, NETWORKS["Hard"], BASES, SEED),
    ]
    searches = contenders.searches([SEED], {})
    results = pd.concat(
        contest.contest(cases, BUDGET, [SEED], "first", {}, searches) for cases in kinds
    )
    contest.standings(results).to_csv(out, float_format="%.6g", lineterminator="\n")
