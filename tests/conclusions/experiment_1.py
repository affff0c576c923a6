"""The conclusions of notebooks/experiment-1.ipynb."""

import numpy as np


def by_range(run, column):
    return run.table("summary").pivot_table(column, "radio_range", "method")


def answer(run, says):
    saved = by_range(run, "improvement").ssga
    assert (saved.diff().dropna() > 0).all() and by_range(run, "gap").ssga.max() < 0.1
    says(f"{saved.max():.0f}% of greedy's cost at range {saved.idxmax():g}")
    costs = run.table("orders").query("radio_range == 6").groupby("method").Avg.std()
    assert costs.greedy > 20 * costs.ssga


def saving(run, says):
    saved, cost = by_range(run, "improvement"), by_range(run, "Avg").loc[6]
    says("At range 1 there is nothing to gain, and up to range 4 there is little")
    assert abs(saved.ssga[1]) < 1e-9 and saved.ssga[4] < 5 and saved.ssga[5] > 20
    says(f"At range 6 a node pays {cost.greedy:.2f} for greedy's relays and {cost.ssga:.2f}")
    says(f"{saved.ssga[6]:.0f}% less")
    assert saved.ssga.is_monotonic_increasing
    assert (saved.ssga - saved.ga).abs().max() < 0.1
    assert (saved.ssga - saved["ga-textbook"])[[5, 6]].min() > 0.5


def gaps(run, says):
    worst = by_range(run, "gap").max()
    says(f"The SSGA is never more than {worst.ssga:.2f}% above")
    says(f"the tuned GA never more than {worst.ga:.2f}%")
    says(f"within {worst['ga-textbook']:.1f}%, while greedy's gap reaches {worst.greedy:.0f}%")


def losses(run, says):
    greedy = run.table("results").query("method == 'greedy' and radio_range == 6")
    loss = (greedy.cost - greedy.optimum).sort_values(ascending=False)
    says(f"At range 6 greedy is optimal at {(loss == 0).sum()} of the {len(loss)} nodes")
    says(f"from just {(loss.cumsum() < loss.sum() / 2).sum() + 1} nodes")
    cost, optimum = greedy.sort_values("node")[["cost", "optimum"]].to_numpy().T.reshape(2, 10, 10)
    assert (optimum == np.rot90(optimum)).all() and (cost != np.rot90(cost)).any()


def luck(run, says):
    row, given = run.shown("luck").set_index("Range").loc[6], by_range(run, "improvement").ssga[6]
    by_seed = row["Other seeds Highest"] - row["Other seeds Lowest"]
    says(f"At range 6 the seed moves the saving on greedy by a mere {by_seed:.1f} points")
    says(f"from {row['Other orders Lowest']:.0f}% to {row['Other orders Highest']:.0f}%")
    says(f"The book quotes {given:.0f}%")
    assert run.parameters["tie"] == "first"
    densest = "grid == 10 and radio_range == 6 and method == 'greedy'"
    here, there = ([*run.table("orders", f"experiment-{n}").query(densest).Avg] for n in (1, 2))
    assert here[: len(there)] == there
    says(f"The {len(here)} random orders here average {row['Other orders Mean']:.0f}%")
    mean = run.shown("spread", "experiment-2").set_index("Grid").Mean[10]
    says(f"first {len(there)} of them, which the second experiment uses, average {mean:.0f}%")


def learnt(run, says):
    saved = by_range(run, "improvement").ssga
    assert saved.is_monotonic_increasing
    says(f"to {saved.max():.0f}% of greedy's cost")
    says(f"in {by_range(run, 'at_optimum').ssga.mean():.0f}% of its runs")
    says(f"building {run.table('evaluations').set_index('method').evaluations.ssga:.0f} solutions")
    row = run.shown("luck").iloc[-1]
    says(f"by {row['Other orders Highest'] - row['Other orders Lowest']:.0f} points")
    says(f"at ranges up to {saved.index.max():g}")
