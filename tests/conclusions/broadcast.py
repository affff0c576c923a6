"""The conclusions of notebooks/broadcast.ipynb."""

from mprlib.experiments import survey, traffic

DENSEST = "Range 6"


def change(run, measure="duplicates", method="ssga", start="greedy"):
    return traffic.compared(run.table("runs"), measure, start).xs(method, level="method")


def visibly(table):
    """The networks with visibly less, and those with visibly more."""
    return table.index[table.change < -table.margin], table.index[table.change > table.margin]


def densest(run):
    runs = run.table("runs").eval("copies = transmissions * listeners")
    return runs[runs.network == DENSEST].groupby("method").mean(numeric_only=True)


def answer(run, says):
    fewer, copies = -change(run).change, densest(run).copies
    says(f"At range 6 the SSGA's relays bring {fewer[DENSEST]:.0f}% fewer")
    says(f"{1 - copies.ssga / copies.greedy:.0%} fewer of all the copies")
    says(f"{fewer.drop(DENSEST).mean():.0f}% fewer on average")
    assert fewer.drop(DENSEST).abs().max() < 5


def solvers(run, says):
    means = run.table("solvers").groupby("method").mean(numeric_only=True)
    flooding, relays = means.loc["flooding"], means.drop("flooding")
    for duplicates in relays.duplicates:
        says(f"remove {1 - duplicates / flooding.duplicates:.0%} of")
    assert (relays.reach == 100).all() and (relays.hops < flooding.hops).all()
    prompt = run.shown("solvers", index_col=0)["Hops without jitter"]
    assert prompt["Flooding"] == prompt.min()


def changes(run, says):
    cost, duplicates = change(run, "cost").change, change(run)
    assert (duplicates.change - cost).idxmax() == "Range 5"
    assert cost[DENSEST] < -25 > duplicates.change[DENSEST]
    assert duplicates.change.drop(DENSEST).min() > -5
    says("at range 6")
    says(f"Range 5 is the starkest case: the SSGA's relays cost {-cost['Range 5']:.0f}% less")
    says(f"only {-duplicates.change['Range 5']:.0f}% fewer")
    fewer, more = visibly(duplicates)
    says(f"visibly fewer on {len(fewer)} of the {len(cost)} networks")
    assert len(more) == 1


def optima(run, says):
    means = densest(run)
    assert change(run).change.idxmin() == DENSEST
    says(f"found brings {-change(run, method='exact').change[DENSEST]:.0f}% fewer")
    says(f"only {-change(run, method='uniform').change[DENSEST]:.0f}% fewer")
    assert means.cost.exact == means.cost.uniform and means["size"].ssga < means["size"].uniform


def assumptions(run, says):
    table = run.shown("assumptions", header=0, names=["cost", "duplicates", "margin"])
    cost, duplicates = table.cost, table.duplicates
    says(f"bring {-duplicates.max():.0f}% fewer")
    assert duplicates.idxmax() == cost.idxmax() and cost.idxmax().endswith("cheapest")
    assert cost.max() > -10 and 1 < abs(cost.iloc[0] - cost["Nodes ordered row by row"]) < 5


def off_the_grid(run, says):
    runs = run.survey()
    by_family = -survey.against(runs, "duplicates", "greedy").ssga
    saved = by_family.droplevel("family")
    says(f"Only {(saved > 5).sum()} of the {len(saved)} kinds of network save more than 5%")
    says("at range 6")
    says(f"it is {saved['Square, dense']:.0f}% on a square")
    assert saved["Range 6.5"] < 0 < saved[DENSEST] and saved["Disc, dense"] < 0
    assert by_family["mesh"].abs().max() < 0.05


def factors(run, says):
    parts = {c: change(run, c).change for c in ("size", "transmissions", "listeners")}
    sent, heard = (1 + parts[c][DENSEST] / 100 for c in ("transmissions", "listeners"))
    says("for range 6")
    says(f"{sent:.3f} × {heard:.3f} = {sent * heard:.3f}")
    greedy, ssga = (densest(run).loc[method] for method in ("greedy", "ssga"))
    says(f"greedy's {greedy.copies:.0f} copies to {ssga.copies:.0f}")
    says(f"But {greedy.copies - greedy.duplicates:.0f} of them")
    says(f"from {greedy.duplicates:.0f} to {ssga.duplicates:.0f}")
    assert parts["size"].max() < 0.1 and parts["listeners"].max() < 0.1
    more = (parts["transmissions"] > 0) & (parts["listeners"] < 0)
    says(f"on {more.sum()} of the {len(more)} networks")


def calls(run, says):
    few, many = run.shown("calls", header=0, names=["calls", "transmits"]).transmits
    says(f"it transmits {few:.0f}% of the time. The others transmit only {many:.0f}%")
    assert few > many


def entries(run, says):
    fewer, more = visibly(change(run, start="fewest-ssga"))
    assert list(fewer) == [DENSEST]
    says(f"visibly more on {len(more)}")
    fewer, more = visibly(change(run, method="uniform", start="fewest-uniform"))
    assert fewer.empty and DENSEST in more
    says(f"is worse on {len(more)}")


def objectives(run, says):
    degree = change(run, method="degree")
    fewer, more = visibly(degree)
    says(f"on {len(fewer)} of the {len(degree)} networks")
    assert more.empty and degree.change.mean() < change(run).change.mean()


def collisions(run, says):
    models = dict(list(run.data("ns3-broadcast.csv").fillna(0).groupby("jitter_ms")))
    ours, rushed, calm = (traffic.compared(rows, "duplicates").change for rows in models.values())
    _, short, long = models
    says(f"With {long:g} ms of jitter")
    says(f"more than {(calm - ours).abs().max():.1f} points")
    says(f"With {short:g} ms they")
    says(f"At range 5 the SSGA now saves {-rushed['Range 5', 'ssga']:.0f}%")
    says(f"our model says {-ours['Range 5', 'ssga']:.0f}%")
    ours, rushed, calm = (
        rows.groupby(["method", "network"])[["duplicates", "transmissions"]].mean()
        for rows in models.values()
    )
    assert (calm / ours - 1).duplicates.abs().max() < 0.03
    assert (rushed / ours - 1).transmissions.abs().max() < 0.03
    kept = (rushed / ours).duplicates
    assert (kept.ssga < kept.greedy).all() and (kept < 1).all()


def learnt(run, says):
    ssga, degree = change(run).change, change(run, method="degree").change
    assert list(ssga.index[ssga < -5]) == [DENSEST]
    first, random = (change(run, method=m).change[DENSEST] for m in ("exact", "uniform"))
    assert 1.8 < first / random < 2.2
    says(f"saves {-degree.mean():.0f}% of greedy's duplicates, and the SSGA {-ssga.mean():.0f}%")


assumptions.scramble = "duplicates"
calls.scramble = "transmits"
