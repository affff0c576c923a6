"""The conclusions of notebooks/whole-network.ipynb."""

import pytest

from mprlib.experiments import ns3, survey, traffic


def from_olsr(run, measure="control_bytes"):
    return survey.against(run.survey(), measure, "olsr")


def means(run, table="runs", by="network"):
    return run.table(table).groupby([by, "method"]).mean(numeric_only=True)


def answer(run, says):
    louder = from_olsr(run)
    says(f"{louder.ssga['paper'].min():.0f}% to {louder.ssga['paper'].max():.0f}% more")
    says(f"at most {louder.ssga['mesh'].max():.0f}% more")
    says(f"at most {-louder.min(axis=None):.0f}% less")
    assert len(louder.loc["mesh"]) == 3
    left_out = [r for r in range(1, 7) if f"Range {r}" not in louder.loc["paper"].index]
    says("at ranges {} and {}.".format(*left_out))


def control(run, says):
    change = traffic.compared(run.table("runs"), "control_bytes", "olsr").change.unstack()
    says(f"by up to {change.ssga.max():.0f}%")
    assert (change.ssga > 0).all() and (change.exact - change.ssga).abs().max() < 1
    says(f"no more than {-change['network-wide'].min():.0f}%")


def hellos_dominate(run, says):
    olsr, ssga = (means(run).loc["Range 6", method] for method in ("olsr", "ssga"))
    says(f"range 6. The SSGA's relays need {ssga.topology / olsr.topology:.1f} times")
    says(f"only {olsr.topology_bytes / olsr.control_bytes:.0%} of the bytes")
    assert ssga.control_bytes < 1.02 * olsr.control_bytes
    assert ssga.topology_bytes / ssga.topology < olsr.topology_bytes / olsr.topology / 2


def off_the_grid(run, says):
    runs, louder = run.survey(), from_olsr(run).ssga
    says(f"on {(louder > 0).sum()} of the {len(louder)} kinds of network, by {louder.max():.0f}%")
    runs["packets"] = traffic.with_headers(runs)
    assert (survey.against(runs, "packets", "olsr").ssga >= louder).all()
    share = survey.means(runs.eval("share = topology_bytes / control_bytes"), "share").olsr
    assert share.corr(from_olsr(run, "topology").ssga, method="spearman") < -0.8


def busiest(run, says):
    says(f"forwards {-from_olsr(run, 'busiest').ssga.median():.0f}% less")
    says(f"sends {from_olsr(run, 'topology_load').ssga.median():.0f}% more")
    assert from_olsr(run, "topology").ssga.median() > 50
    length = run.survey().eval("length = topology_bytes / topology")
    assert (survey.against(length, "length", "olsr").ssga <= 0).all()


def effects(run, says):
    louder, cost = from_olsr(run), from_olsr(run, "cost")
    mean, strip = louder.loc["paper"].mean(), ("dense", "Strip, dense")
    says(f"Of the {mean.exact:.0f}% by which")
    says(f"{mean.fewest:.0f} points come with the solver")
    says(f"and {mean.exact - mean.fewest:.0f} with the objective")
    says(f"adds only {mean.ssga - mean['fewest-ssga']:.0f} points")
    assert 0 < mean.uniform - mean.exact < 1 and (cost.exact == cost.uniform).all()
    assert abs(cost.ssga[strip]) < 0.05 and abs(louder.exact[strip]) < 0.05 < louder.ssga[strip]


def ties(run, says):
    table = means(run, "ties", "order")
    sent = table.topology.unstack()
    says(f"from {sent.greedy.Shared:.0f} transmissions to {sent.greedy.Private:.0f}")
    assert sent.greedy.Shared < sent.ssga.Shared and sent.greedy.Private > sent.ssga.Private
    assert (sent.olsr < sent.ssga).all()
    neighbours = (table.degree / table["size"])["Row by row"]
    says(f"have {neighbours.olsr:.0f} neighbours on average, and the SSGA's {neighbours.ssga:.0f}")


def quieter(run, says):
    runs, hubs = run.survey(), from_olsr(run).hubs
    both = survey.changes(runs, "control_bytes", "olsr", ["olsr-neighbours", "hubs"])
    assert not (both.change > both.margin).any() and hubs["mesh"].min() > -0.2
    says(f"as much as {-from_olsr(run, 'topology').hubs['paper'].min():.0f}%")
    says(f"only {-hubs['paper'].max():.0f}% to {-hubs['paper'].min():.0f}%")
    pruned = survey.changes(runs, "control_bytes", "olsr-pruned", ["hubs"])
    says(f"on {(pruned.change < -pruned.margin).sum()} of the {len(pruned)} kinds")
    assert not (pruned.change > pruned.margin).any()


def price(run, says):
    says(f"forwards {from_olsr(run, 'busiest').hubs.median():.0f}% more")
    load = from_olsr(run, "topology_load").hubs
    says(f"only {load.median():.0f}% on the median kind, but by {load['paper'].median():.0f}% on")
    assert from_olsr(run, "duplicates").hubs.abs().median() < 5
    assert from_olsr(run, "lossy_reach").hubs.abs().max() < 1.5
    assert -5 < from_olsr(run).hubs.median() < 0


def settled(run, says):
    record = run.data("ns3-olsr.csv")
    drift = ns3.drift(ns3.counted(record)).abs()
    assert list(drift.index[drift > ns3.MOST_DRIFT]) == [("7×7, range 4", "hubs")]
    hubs = ns3.counted(record).query("network == '7×7, range 4' and method == 'hubs'")
    assert hubs.groupby("trial").topology.agg(lambda t: t.max() - t.min()).gt(2).sum() == 1


def simulators(run, says):
    record = run.data("ns3-olsr.csv")
    steady = ns3.settled(record)
    assert steady.network.nunique() == 2
    counts = steady.groupby(["simulator", "method", "network"]).mean(numeric_only=True)
    theirs, ours = counts.loc["ns-3"].drop("ns-3"), counts.loc["mprlib"]
    apart = theirs / ours - 1
    largest = apart[["topology", "topology_bytes", "hellos"]].abs().max(axis=None)
    says(f"within about {largest:.0%} of")
    says(f"{apart.hello_bytes.min():.0%} to {apart.hello_bytes.max():.0%} longer")
    each = steady.query("simulator == 'ns-3'").pivot_table(
        "control_bytes", ["network", "trial"], "method"
    )
    says(f"In all {((each.ssga > each.olsr) & (each.hubs < each.olsr)).sum()} of its trials")
    assert len(each) == 10
    change = [(c.control_bytes.ssga / c.control_bytes.olsr) for c in (theirs, ours)]
    assert (change[0] < change[1]).all()
    # ns-3 heads each address with four bytes, where we have two such headings in all.
    assert (theirs.hello_lists == theirs.hello_addresses).all()
    shared = theirs.hello_bytes - 4 * theirs.hello_lists + 8 * theirs.hellos
    assert (shared / ours.hello_bytes - 1).abs().max() < 0.01
    assert not record.tie_degrees.any()


def too_early(run, says):
    record = run.data("ns3-olsr.csv").query("simulator == 'ns-3'")
    drawn = record.query("timers == 'staggered' and method in ['olsr', 'hubs', 'ssga']")
    sent = drawn.pivot_table("topology", ["network", "method"], "start")
    assert (sent.iloc[:, 1] > 1.5 * sent.iloc[:, 2:].max(axis=1)).all()
    assert set(record.query("timers == 'together'").network) == {"7×7, range 4"}


def routes(run, says):
    real = ns3.settled(run.data("ns3-olsr.csv")).query("simulator == 'ns-3'")
    lines = real.groupby("method")[["routes", "two_hop_tuples"]].mean()
    assert real.network.nunique() == 2
    assert lines.loc["ssga"].tolist() == pytest.approx(lines.loc["olsr"].tolist(), rel=0.002)
    assert (real.routes / real.nodes).mean() == pytest.approx(real.nodes.mean() - 1, rel=0.02)


def learnt(run, says):
    louder, broadcasts = from_olsr(run), from_olsr(run, "busiest")
    says(f"at most {-louder.hubs.min():.0f}%")
    mean = louder.loc["paper"].mean()
    assert mean.exact - mean.fewest > max(mean.fewest, mean.uniform - mean.exact)
    assert ((from_olsr(run, "topology").ssga > 100) & (louder.ssga < 2)).any()
    assert broadcasts.ssga.median() < 0 < from_olsr(run, "topology_load").ssga.median()
    assert broadcasts.hubs.median() > 25
    says(f"at range 6, just {means(run).distinct['Range 6', 'network-wide']:g} nodes")
