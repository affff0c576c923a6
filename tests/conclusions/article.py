"""The conclusions of notebooks/article.ipynb. tests/book/test_article.py holds its other words."""

from mprlib.experiments import orders
from mprlib.experiments.verdict import paper, robustness

BY = {"experiment-1": "radio_range", "experiment-2": "grid"}


def numbers(run):
    return run.table("numbers").set_index("name").value


def answer(run, says):
    n = numbers(run)
    assert n.gap < 0.1 and n.tie_high > 5 * n.tie_low > 0
    said = run.table("verdicts", "verdict").set_index("key").outcome
    assert (said[["matches-greedy", "greedy-range", "greedy-grid"]] == "replicated").all()


def works(run, says):
    n = numbers(run)
    (seeds,) = {run.table("networks", chapter).seed.nunique() for chapter in BY}
    says(f"with {seeds} seeds at each node, {n.at_optimum:.0f}% end at the optimum")
    costs = run.shown("costs").set_index("Experiment")
    for rows in (costs[:6], costs[6:]):
        assert rows["Saving (%)"].is_monotonic_increasing
    assert costs.Optimum["1: range 6"] == costs.Optimum["2: side 10"]
    says(f"at range 6, where it saves {costs['Saving (%)']['1: range 6']:.0f}%")
    samples = [orders.savings(run.table("orders", c), by).mean().iloc[-1] for c, by in BY.items()]
    samples.append(n.saving_at_six)
    says(f"this same network gives {min(samples):.0f}% to {max(samples):.0f}%")


def links(run, says):
    claims = run.table("verdicts", "verdict").set_index("key")
    assert claims.number["time"] == 11
    assert set(run.data("verdicts.csv").query("key == 'packed-time'").outcome) == {"no"}
    says(f"Claims {claims.number['traffic']} and {claims.number['objective']} turn on")
    assert claims.this_build[["traffic", "objective"]].tolist() == ["partly", "not replicated"]
    changes = paper.duplicate_changes(run.table("runs", "broadcast"), paper.ON_RELAYS)[0]
    assert [network for network, change in changes.items() if change.side < 0] == ["Range 6"]

    record = run.data("verdicts-links.csv")
    seeds = record.query("rule == 'manhattan'").groupby("key").outcome
    assert seeds.agg(sorted)["traffic"] == ["inconclusive", "inconclusive", "replicated"]
    assert seeds.agg(sorted)["objective"] == ["inconclusive", "inconclusive", "partly"]
    says(f"Claims {claims.number['greedy-range']} and {claims.number['greedy-grid']} hold")
    assert (seeds.agg(robustness.common)[["greedy-range", "greedy-grid"]] == "replicated").all()
    vanished = record.query("rule == 'chebyshev'").dropna()[["saving_5", "saving_6"]]
    assert len(vanished) and not vanished.any(axis=None)


links.scramble = "outcome"


def proof(run, says):
    n = numbers(run)
    assert 2 < n.time_share < 40 and n.ssga_time < 1000  # generous, for a busy machine


def operators(run, says):
    said = run.table("questions", "verdict").set_index("key").outcome
    assert said["evolution"] == "yes"
    assert (said[["crossover", "equal-evaluations", "equal-time"]] == "not shown").all()


operators.scramble = "outcome"


def density(run, says):
    fields = run.table("fields", "density")
    by_ratio, by_degree = (fields.groupby(by).gain.mean() for by in ("ratio", "degree"))
    assert by_ratio.max() - by_ratio.min() > 2 * (by_degree.max() - by_degree.min())
    large = by_ratio.index[by_ratio > 10]
    assert len(large) and large.min() >= 0.4 and large.max() <= 0.6
