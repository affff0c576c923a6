"""The evidence for each of the paper's claims, in few enough words for a cell of a table."""

import pandas as pd

from mprlib.experiments import orders
from mprlib.experiments.ablation import WHOLE
from mprlib.experiments.verdict import paper
from mprlib.experiments.verdict.protocol import Load, signed


def briefs(load: Load) -> dict[str, str]:
    """By the claim's key, from the same tables as today's tests."""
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
    by_degree, by_ratio = (fields.groupby(column)["gain"].mean() for column in ("degree", "ratio"))
    timed = load("baseline", "costs").query("experiment == 1 and method == 'ssga'")
    optimal = paper.ssga_rows(*networks)["at_optimum"].min()
    room, time = (paper.densest(load("ablation", "encodings"), c) for c in ("bytes", "seconds"))
    gaps = load("ablation", "gaps").mean()

    def last_rows(experiment: int) -> str:
        ends = (signed(saved[experiment].iloc[-1], 2) for saved in (tuned, textbook))
        return "In the densest row it saves {}% on the tuned GA, {}% on the textbook one".format(
            *ends
        )

    def duplicates(pairs: dict[str, str]) -> str:
        sides = paper.duplicate_sides(runs, pairs)
        if not sides:
            return "Too few networks"
        return (
            f"Of {len(sides)} comparisons, {sides.count(-1)} clearly for, {sides.count(1)} against"
        )

    return {
        "matches-greedy": f"It saves {_extent(pd.concat(greedy), 0)}",
        "matches-ga": f"It saves {_extent(tuned[0], 2)} on the tuned GA, "
        f"{_extent(textbook[0], 2)} on the textbook one",
        "greedy-range": f"It saves {_series(greedy[0])}",
        "greedy-grid": f"It saves {_series(greedy[1])}",
        "ga-range": last_rows(0),
        "ga-grid": last_rows(1),
        "density": f"By density it saves {_extent(by_degree, 0)}; by the share of the field that a "
        f"radio spans, {_extent(by_ratio, 0)}",
        "fast": f"{1000 * timed['seconds'].max():.2f} ms at the slowest range",
        "parameters": f"{optimal:.0f}% of runs are optimal in the worst row",
        "memory": f"{room['list']:.0f} bytes against {room['cells']:.0f}",
        "time": f"{time['list']:.0f} ns a child against {time['cells']:.0f}",
        "pruning": f"On hard graphs the gap is {gaps[WHOLE]:.1f}% with it, "
        f"{gaps['No redundancy removal']:.1f}% without",
        "traffic": duplicates(paper.ON_GREEDY),
        "objective": duplicates(paper.ON_RELAYS),
    }


def _extent(savings: pd.Series, digits: int) -> str:
    ends = dict.fromkeys(signed(end, digits) for end in (savings.min(), savings.max()))
    return " to ".join(ends) + "%"


def _series(savings: pd.Series) -> str:
    return ", ".join(signed(saving, 0) for saving in savings) + "%"
