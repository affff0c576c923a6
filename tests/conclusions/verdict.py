"""The conclusions of notebooks/verdict.ipynb."""

from mprlib.experiments.verdict import paper, robustness

YES, PARTLY, NO, OPEN = "replicated", "partly", "not replicated", "inconclusive"
TRENDS, ON_GA = ["greedy-range", "greedy-grid"], ["ga-range", "ga-grid"]
TRAFFIC = ["traffic", "objective"]


def learnt(run, says):
    claims = run.table("verdicts").set_index("key")
    says(f"{(claims.outcome == YES).sum()} of its {len(claims)} claims replicate")
    assert NO not in {*claims.outcome}
    assert (claims.outcome[["fast", "matches-greedy", *TRENDS]] == YES).all()
    assert claims.outcome["density"] == PARTLY
    fields = run.table("fields", "density")
    by_ratio, by_degree = (fields.groupby(by).gain.mean() for by in ("ratio", "degree"))
    assert by_ratio.max() - by_ratio.min() > by_degree.max() - by_degree.min()
    assert (claims.outcome[[*ON_GA, *TRAFFIC]] == OPEN).all()
    runs = run.table("runs", "broadcast")
    assert paper.duplicate_changes(runs, paper.ON_GREEDY)[0]["Range 6"].side == -1
    sides = paper.duplicate_sides(runs, paper.ON_RELAYS)
    assert sides.count(-1) < len(sides) / 2


def links(run, says):
    record = run.data("verdicts-links.csv")
    said = record.groupby(["key", "rule"]).outcome.agg(robustness.common).unstack()
    assert (said.loc[["matches-greedy", "parameters"]] == YES).all(axis=None)
    trends = said.loc[TRENDS]
    assert (trends.pop("chebyshev") == NO).all() and (trends == YES).all(axis=None)
    vanished = record.query("rule == 'chebyshev'").dropna()[["saving_5", "saving_6"]]
    assert len(vanished) and not vanished.any(axis=None)

    assert said.euclidean[TRAFFIC].tolist() == [PARTLY, NO]
    assert said.manhattan[[*TRAFFIC, *ON_GA]].tolist() == [OPEN, OPEN, PARTLY, PARTLY]
    seeds = record.query("rule == 'manhattan'").groupby("key").outcome.agg(sorted)
    assert seeds[TRAFFIC].tolist() == [[OPEN, OPEN, YES], [OPEN, OPEN, PARTLY]]
    claims = run.table("verdicts").set_index("key")
    assert claims.number[TRAFFIC].tolist() == [13, 14]
    assert (claims.outcome[said.index[said.euclidean != said.manhattan]] == OPEN).all()


learnt.scramble = links.scramble = "outcome"
