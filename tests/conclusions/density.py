"""The conclusions of notebooks/density.ipynb."""


def on_map(run, column):
    return run.table("map").pivot_table(column, "degree", "ratio")


def recorded(run):
    """The survey's runs: a row for each trial, and a column of costs for each method."""
    runs = run.survey()
    trials = ["family", "network", "trial"]
    cost = runs.pivot_table("cost", trials, "method")
    return cost.assign(optimum=runs.groupby(trials).optimum.first())


def recorded_saving(run, baseline):
    cost = recorded(run)
    return (100 * (1 - cost.ssga / cost[baseline])).groupby(["family", "network"]).mean()


def answer(run, says):
    gain = on_map(run, "gain")
    assert gain.drop(columns=[0.5, 0.6]).max(axis=None) < 10 < gain[0.6].max()
    says(f"just {gain.loc[80, 0.2]:.0f}% of greedy's cost")
    assert on_map(run, "possible").loc[80, 0.2] - gain.loc[80, 0.2] < 0.01


def collapse(run, says):
    grid = run.table("grid").set_index("radio_range")
    assert grid.gain.idxmax() == 6 and not grid.possible[[8, 9]].any()
    says(f"from {grid.gain[6]:.0f}% to {grid.gain[7]:.0f}%")
    says(f"At range 9 a node has {grid.neighbours[9]:.0f} neighbours")
    assert round(grid.neighbours[9] / grid.neighbours[6], 1) == 1.5


def ridge(run, says):
    gain = on_map(run, "gain")
    dense, sparse = gain.iloc[-1], gain.iloc[0]
    says(f"mean degree of about {dense.name:g}")
    says(f"from nothing to {dense.max():.0f}%")
    says(f"largest when range ÷ side is {dense.idxmax():g}")
    assert dense.min() == 0 and dense.idxmax() == 6 / 10
    says(f"from {sparse[0.6]:.0f}% to {dense[0.6]:.0f}%")
    says(f"the column for {gain.columns[0]:g}")
    assert round(dense.iloc[0] - sparse.iloc[0]) == 1


def explanation(run, says):
    small, wide = run.table("node").pivot_table("overlap", "cover", "place").T.itertuples()
    says(f"overlap of {small.Greedy:g}, and all of it")
    says(f"overlap of {wide.Greedy:g}, and none of it")
    assert small.Optimum == 0 and wide.Optimum == wide.Greedy


explanation.scramble = "overlap"


def prediction(run, says):
    cuts = run.table("cuts").set_index("share")
    says(f"only {cuts.farthest[0]:.0f}% of greedy's cost")
    says(f"as high as {cuts.farthest.max():.0f}%")
    assert abs(cuts.farthest.max() - on_map(run, "possible").max(axis=None)) < 0.5
    assert cuts["at random"].max() < cuts.farthest.max() / 2 and cuts.nearest.max() < 3


def overlap(run, says):
    greedy, best = (
        (on_map(run, cost) / on_map(run, "targets") - 1).iloc[-1] for cost in ("greedy", "optimum")
    )
    assert greedy.idxmax() == greedy.index[0] and greedy.iloc[-1] == 0
    says(f"with {greedy.max():.2f} extra entries")
    says(f"the optimum has {best.iloc[0]:.2f} too")
    says("At 0.6 greedy has less than half as much")
    assert greedy[0.6] < greedy.max() / 2 and best[0.6] < greedy[0.6] / 2


def shapes(run, says):
    saved = run.table("shapes").set_index("shape")["61"]
    says(f"{saved.square:.0f}% on a square, {saved.disc:.0f}% on a disc")
    says(f"with shadowing it is {saved.shadowed:.0f}%")
    assert saved.strip == 0 and saved.shadowed > saved.square


def wider(run, says):
    saved, on_olsr = recorded_saving(run, "greedy"), recorded_saving(run, "olsr")
    says(f"passes 10% on only {(saved > 10).sum()} of these {len(saved)} kinds")
    says(f"it does so on {(on_olsr > 10).sum()}")
    grid = saved.droplevel("family")
    says(f"{grid['Range 5.5']:.0f}% at range 5.5, but only {grid['Range 6.5']:.0f}% at 6.5")
    says("Range 6 stands a little higher")
    assert 0 < grid["Range 6"] - run.table("grid").gain.max() < 5
    says(f"at most {saved.large.max():.0f}% on the large fields, and {saved.mesh.max():.1f}%")
    cost = recorded(run).groupby("network").mean()
    gap = 100 * (cost[["ssga", "multistart"]].div(cost.optimum, axis="index") - 1)
    says(f"more than {gap.ssga.max():.2f}% above the optimum")
    says(f"multistart never more than {gap.multistart.max():.1f}%")
    assert gap.idxmax().str.startswith("Shadowed").all()


def learnt(run, says):
    gain = run.table("grid").set_index("radio_range").gain
    assert gain.loc[:6].is_monotonic_increasing and gain.loc[7:].max() < gain[6] / 5
    says(f"with {run.table('fields').nodes.max()} nodes")
    says(f"more than {on_map(run, 'possible').loc[80, 0.2]:.1f}% of greedy's cost")
    assert run.table("shapes").set_index("shape").loc["strip"].max() < 1
    assert recorded_saving(run, "greedy").mesh.max() < 0.2
