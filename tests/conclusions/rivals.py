"""The conclusions of notebooks/rivals.ipynb."""

from mprlib.experiments.contest import EQUAL_EVALUATIONS, EQUAL_TIME, LOCAL_SEARCHES, OWN_STOP

GAS = ["ga", "ga-textbook"]


def rows(standings, kind, name):
    chosen = (standings["kind"] == kind) & (standings["round"] == name)
    return standings[chosen].set_index("method")


def answer(run, says):
    recorded = run.data("contest.csv")
    gap, grid = (rows(recorded, kind, EQUAL_TIME).gap for kind in ("Hard", "Grid"))
    climber, ssga, tuned = gap[["hill-climbing", "ssga", "ssga-tuned"]]
    says(f"hill climber ends {climber:.2f}% above the optimum, and the paper's SSGA {ssga:.2f}%")
    says(f"on {rows(recorded, 'Hard', EQUAL_TIME).networks.max()} such networks")
    assert climber < tuned < (climber + ssga) / 2
    assert gap[GAS].min() > 3 * ssga and grid[GAS].min() > grid["ssga"]
    assert abs(grid["ssga"] - grid["hill-climbing"]) < 0.1


def tuning(run, says):
    winners = run.shown("tuning").set_index("Search")["Best settings"]
    p_c = winners.str.extract(r"p_c\s([\d.]+)")[0]
    says(f"the GA with {p_c['Tuned GA']} and the SSGA with {p_c['Tuned SSGA']}")


tuning.scramble = "Search"


def budgets(run, says):
    standings = run.table("standings")
    grid, gap = (rows(standings, kind, EQUAL_EVALUATIONS).gap for kind in ("Grid", "Hard"))
    says("within 0.1% of the optimum")
    assert [*grid.index[grid >= 0.1]] == GAS
    says(f"SSGA ends {gap['ssga']:.2f}% above the optimum")
    says(f"hill climbing only {gap['hill-climbing']:.2f}%")
    says(f"comes down to {gap['ssga-tuned']:.2f}%")
    assert (gap[LOCAL_SEARCHES] - gap["ssga-tuned"]).abs().max() < 0.3
    says(f"from {gap['ga-textbook']:.0f}% to {gap['ga']:.0f}% with tuning")
    assert gap["ga"] > gap["restarts"]


def times(run, says):
    recorded = run.data("contest.csv")
    counted, timed = (rows(recorded, "Hard", name) for name in (EQUAL_EVALUATIONS, EQUAL_TIME))
    assert counted.seconds["ssga"] < counted.seconds[LOCAL_SEARCHES].min()
    assert timed.gap["hill-climbing"] < timed.gap["ssga"] < counted.gap["ssga"]
    live = rows(run.table("standings"), "Hard", EQUAL_TIME).gap
    assert live["hill-climbing"] < live["ssga"]


def proof(run, says):
    standings = run.table("standings")
    exact = rows(standings, "Hard", OWN_STOP).loc["exact"]
    searches = rows(standings, "Hard", EQUAL_EVALUATIONS).seconds
    assert exact.gap == 0 and exact.seconds < 10 * searches[LOCAL_SEARCHES].mean()
    record = run.data("hard-networks.csv")
    each = record.pivot(index=["mean_degree", "scenario"], columns="method")
    cost = each.cost[~each.proved.exact.astype(bool)]
    says(f"At {record.nodes.max()} nodes, we recorded {len(cost)} problems")
    assert (record.time_limit == 1).all() and each.seconds.ssga.max() < 0.1
    says(f"on {(cost.ssga > cost.exact).sum()} of them")
    says(f"to win on {(cost.patient < cost.exact).sum()}")
    says(f"also won on {(cost['hill-climbing'] < cost.exact).sum()}")


def tests(run, says):
    recorded = run.data("contest.csv")
    for name in EQUAL_EVALUATIONS, EQUAL_TIME:
        local = rows(recorded, "Hard", name).loc[LOCAL_SEARCHES]
        assert (local.p < 0.05).all() and (local.effect < 0).all()
    live = rows(run.table("standings"), "Hard", EQUAL_EVALUATIONS).loc[LOCAL_SEARCHES]
    assert (live.extra < 0).all() and (live.p >= 0.05).any()
    says(f"The {local.networks.max()} recorded networks settle what our {live.networks.max()}")
    gap = rows(recorded, "Hard", EQUAL_TIME).gap
    says(f"hill climbing ends {gap['hill-climbing']:.2f}% above the optimum")
    says(f"the tuned SSGA {gap['ssga-tuned']:.2f}%")


def learnt(run, says):
    for name in EQUAL_EVALUATIONS, EQUAL_TIME:
        recorded = rows(run.data("contest.csv"), "Hard", name).gap
        assert recorded[LOCAL_SEARCHES].max() < recorded.drop(LOCAL_SEARCHES).min()
    gap = rows(run.table("standings"), "Hard", EQUAL_EVALUATIONS).gap
    tuned = gap[["ssga-tuned", *LOCAL_SEARCHES]]
    says(f"gap by {gap['ssga'] - gap['ssga-tuned']:.1f} points")
    says(f"span only {tuned.max() - tuned.min():.1f} points")
    assert gap["ga-textbook"] > 2 * gap["ga"]
