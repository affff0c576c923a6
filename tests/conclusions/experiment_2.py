"""The conclusions of notebooks/experiment-2.ipynb."""


def by_grid(run, column):
    return run.table("summary").pivot_table(column, "grid", "method")


def wins(run):
    """For each network, whether the SSGA's mean cost is below greedy's."""
    cost = run.table("networks").pivot_table("Avg", ["grid", "scenario"], "method")
    return cost.ssga < cost.greedy


def answer(run, says):
    saved = by_grid(run, "improvement").ssga
    says(f"from {saved[10]:.0f}% of greedy's cost on the full grid to {saved.iloc[-1]:.0f}%")
    assert wins(run).all() and by_grid(run, "gap").greedy.iloc[-1] < 5


def saving(run, says):
    saved = by_grid(run, "improvement").ssga
    first = run.table("summary", "experiment-1").query("method == 'ssga'").iloc[-1]
    says(f"the full grid at range {first.radio_range:g}")
    assert abs(saved[10] - first.improvement) < 1e-6 and (saved.diff().dropna() < 0).all()
    says("side 14, which is still half full")
    assert round(run.parameters["nodes"] / 14**2, 1) == 0.5
    says(f"down to {saved[14]:.0f}%")


def gaps(run, says):
    gap = by_grid(run, "gap")
    says(f"from {gap.greedy[10]:.0f}% on the densest grid to {gap.greedy.iloc[-1]:.0f}%")
    says(f"at most {gap.ssga.max():.2f}%")


def luck(run, says):
    spread = run.shown("spread").set_index("Grid")
    assert spread["Mean ±"].idxmax() == 10
    says(f"of {spread.Lowest[10]:.0f}% and another {spread.Highest[10]:.0f}%")
    says(f"±{spread['Mean ±'][10]:.0f} points")
    assert spread.Lowest[10] > 4 * spread.Highest[20]


luck.scramble = "Lowest Highest"


def learnt(run, says):
    assert wins(run).all()
    says(f"all {len(wins(run))} networks")
    says(f"about {by_grid(run, 'improvement').ssga[[18, 20]].mean():.0f}% of greedy's cost")
    says(f"over {int(by_grid(run, 'at_optimum').ssga.min())}% of its runs")
