"""The evidence for each of the paper's claims, in few enough words for a cell of a table."""

import pandas as pd

from mprlib.experiments import orders
from mprlib.experiments.ablation import WHOLE
from mprlib.experiments.verdict import paper
from mprlib.experiments.verdict.protocol import Load, number_text
from mprlib.experiments.wording import extent


def briefs(load: Load) -> dict[str, str]:
    """By the claim's key, from its test's tables. None has a timing, which would vary by run."""
    by = {"experiment-1": "radio_range", "experiment-2": "grid"}
    greedy = [orders.savings(load(chapter, "orders"), by[chapter]).mean() for chapter in by]
    networks = [load(chapter, "networks") for chapter in by]
    tuned, textbook = (
        [
            paper.savings(t, column, ga).mean()
            for t, column in zip(networks, by.values(), strict=True)
        ]
        for ga in paper.RECONSTRUCTIONS
    )
    fields, runs = load("density", "fields"), load("broadcast", "runs")
    gains = (fields.groupby(column)["gain"].mean() for column in ("degree", "ratio"))
    by_degree, by_ratio = (extent(gain.min(), gain.max(), 0) for gain in gains)
    timed = load("baseline", "costs").query("experiment == 1 and method == 'ssga'")
    optimal = paper.ssga_rows(*networks)["at_optimum"].min()
    room = paper.densest(load("ablation", "encodings"), "bytes")
    gaps = load("ablation", "gaps").mean()

    def last_rows(experiment: int) -> str:
        ends = (number_text(saved[experiment].iloc[-1], 1) for saved in (tuned, textbook))
        return "In the densest row: {}% on the tuned GA, {}% on the textbook one".format(*ends)

    def duplicates(pairs: dict[str, str], baseline: str) -> str:
        sides = paper.duplicate_sides(runs, pairs)
        return (
            f"Against {baseline}, clearly fewer duplicates on {sides.count(-1)} of {len(sides)} "
            f"dense networks, more on {sides.count(1)}"
        )

    return {
        "matches-greedy": f"It loses in {(pd.concat(greedy) < 0).sum()} of "
        f"{sum(map(len, greedy))} rows",
        "matches-ga": f"Experiment 1: up to {number_text(tuned[0].max(), 1)}% on the tuned GA, "
        f"{number_text(textbook[0].max(), 1)}% on the textbook one",
        "greedy-range": f"It saves {_series(greedy[0])}",
        "greedy-grid": f"It saves {_series(greedy[1])}",
        "ga-range": last_rows(0),
        "ga-grid": last_rows(1),
        "density": f"It saves {by_degree} on greedy across densities, "
        f"{by_ratio} across ratios of range to side",
        "fast": f"Under that at {(timed['seconds'] < 0.01).sum()} of {len(timed)} ranges",
        "parameters": f"{optimal:.0f}% of runs are optimal in the worst row",
        "memory": f"{room['list']:.0f} bytes, against {room['cells']:.0f} at one per neighbour, "
        f"or {room['packed']:.0f} as bits",
        "time": "Timed against one byte per neighbour",
        "pruning": f"On hard graphs the gap is {gaps[WHOLE]:.1f}% with it, "
        f"{gaps['No redundancy removal']:.1f}% without",
        "traffic": duplicates(paper.ON_GREEDY, "greedy"),
        "objective": duplicates(paper.ON_RELAYS, "the fewest relays"),
    }


def _series(savings: pd.Series) -> str:
    return ", ".join(number_text(saving, 0) for saving in savings) + "%"
