"""The conclusions of notebooks/fewest-relays.ipynb."""

from mprlib.experiments.tables import NETWORK


def by_method(run):
    """A row per node, with its spare relays. A network in both experiments counts once."""
    nodes = run.table("results").drop_duplicates([*NETWORK, "method", "node"])
    nodes = nodes.assign(spare=nodes.cost - nodes.optimum)
    return (nodes[nodes.method == name] for name in ("greedy", "pruned", "ssga"))


def gap(nodes):
    return nodes.spare.sum() / nodes.optimum.sum()


def answer(run, says):
    greedy, _, ssga = by_method(run)
    assert ssga.optimal_runs.equals(ssga.runs)
    says(f"only {gap(greedy):.1%} more relays than the fewest")


def spare(run, says):
    greedy, pruned, ssga = by_method(run)
    says(f"at {(greedy.spare == 0).mean():.0%} of the {len(greedy):,} nodes")
    says(f"more than {greedy.spare.max():.0f} too many")
    assert 0.4 < pruned.spare.sum() / greedy.spare.sum() < 0.6
    says(f"in {ssga.runs.sum():,} runs")
    assert not ssga.spare.any()
    rows = run.shown("spare").set_index("Networks")
    saving = rows["SSGA Saving (%)"]
    says(f"at {saving.idxmax().lower()}")
    assert rows["Per node Fewest"][saving.idxmax()] < 2
    says(f"saves {saving.max():.0f}% of greedy's relays")
    says("side 14 and more, it saves less than 2%")
    assert saving["Grid 14×14":].max() < 2


def learnt(run, says):
    greedy, pruned, ssga = map(gap, by_method(run))
    says(f"leaves {pruned:.1%} more relays")
    assert 0 == ssga < pruned < greedy < 0.02


answer.scramble = spare.scramble = learnt.scramble = "cost"
