"""Record the long traffic studies.

    python data/record_traffic.py rules [FILE]     writes data/traffic-rules.csv, in three minutes
    python data/record_traffic.py motion [FILE]    writes data/traffic-motion.csv, in a few

The seeds are not those with which the chapters compute their smaller versions, nor those on which
`hubs` was first tried.
"""

import sys
from pathlib import Path

import pandas as pd

from mprlib.book.page.files import csv_text
from mprlib.experiments import survey
from mprlib.experiments.traffic import disturbed

SEED, LOSS = 1000, survey.LOSS


def rules() -> pd.DataFrame:
    """Every rule on every kind of network that we can make."""
    return survey.measure(survey.cases())


def motion(networks: int = 100) -> pd.DataFrame:
    """Reach under loss and with old relays, among walkers with a short and with a long range."""
    tables = []
    for radio_range in (200, 500):
        walk = {"nodes": 100, "side": 1000, "radio_range": radio_range}
        methods = ["olsr", "greedy", "ssga", "fewest", "degree-multistart"]
        runs = disturbed(walk, methods, [LOSS], 5, [2, 6], 30, range(SEED, SEED + networks))
        reach = runs.pivot(index=["cause", "amount", "seed"], columns="method", values="reach")
        tables.append(reach[methods].reset_index().assign(**walk, speed=5))
    return pd.concat(tables)


if __name__ == "__main__":
    studies = {"rules": rules, "motion": motion}
    name, *file = sys.argv[1:] or [""]
    if name not in studies or file[1:]:
        sys.exit(__doc__)
    out = Path(file[0]) if file else Path(__file__).parent / f"traffic-{name}.csv"
    if not out.parent.is_dir():
        sys.exit(f"there is no folder {out.parent}")
    out.write_text(csv_text(studies[name]().round(2)), encoding="utf-8", newline="")
