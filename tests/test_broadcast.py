"""Broadcasts, loss and movement."""

import math
import runpy
from collections import Counter
from functools import partial
from importlib import metadata
from itertools import combinations, product
from pathlib import Path
from statistics import median

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from strategies import graphs, quick, seeds

from mprlib import InputError, Problem, grid_network, solve_network
from mprlib.book import page
from mprlib.experiments import ns3, survey, traffic
from mprlib.experiments.cases import Case, first_experiment
from mprlib.experiments.relay_rules import RULES
from mprlib.networks import link_positions
from mprlib.networks.broadcast import broadcast
from mprlib.networks.mobility import random_waypoint
from mprlib.rng import Rng

DATA = Path(__file__).parents[1] / "data"
METHODS = ["flooding", "greedy", "olsr", "ssga", "ga", "tabu", "exact", "fewest"]


@quick
@given(graphs(), st.sampled_from(METHODS), st.booleans(), seeds)
def test_without_loss_all_who_can_be_reached_are(graph, method, jitter, seed):
    relays, rng = traffic.relays_of(graph, method, seed), Rng(seed)
    for source in graph:
        spread = broadcast(graph, source, relays, jitter=jitter, rng=rng)
        shortest = nx.shortest_path_length(graph, source)
        senders = [v for senders in spread.rounds for v in senders]
        assert spread.heard_from.keys() == shortest.keys()
        assert spread.receptions == sum(degree for _, degree in graph.degree(senders))
        assert all(spread.hops[v] >= shortest[v] for v in shortest)
        assert jitter or spread.hops == shortest
        assert relays is None or all(v in relays[spread.heard_from[v]] for v in senders[1:])


def test_only_the_first_sender_counts():
    graph, relays = (
        nx.Graph(["sa", "sb", "ac", "bc", "cd"]),
        {"s": "ab", "a": "", "b": "c", "c": ""},
    )
    assert "d" not in broadcast(graph, "s", relays).heard_from
    rng = Rng(0)
    runs = [broadcast(graph, "s", relays, jitter=True, rng=rng) for _ in range(2000)]
    assert sum("d" in run.heard_from for run in runs) / 2000 == pytest.approx(0.5, abs=0.04)


def test_loss_along_a_line():
    rng, line = Rng(0), nx.path_graph(4)
    arrived = sum(3 in broadcast(line, 0, loss=0.3, rng=rng).heard_from for _ in range(5000))
    assert arrived / 5000 == pytest.approx(0.7**3, abs=0.02)
    assert broadcast(line, 0, loss=1).receptions == 0
    assert broadcast(nx.Graph([(0, 0), (0, 1), (1, 2)]), 0, {}).receptions == 1
    with pytest.raises(InputError, match="not in the network"):
        broadcast(line, 9)


def test_averages_on_a_ring():
    found = traffic.averages(nx.cycle_graph(6), None, range(6))
    assert found == pytest.approx({"transmissions": 6, "duplicates": 7, "reach": 100, "hops": 1.8})


def test_renumbering_changes_ties_but_not_the_optimum():
    runs = traffic.traffic(first_experiment([6]), ["greedy", "exact"], range(3))
    costs = runs.pivot(index="seed", columns="method", values="cost")
    assert costs["exact"].tolist() == pytest.approx([42.84] * 3) and costs["greedy"].is_unique
    change = traffic.changes(runs, "exact", "radio_range", "seed").loc[6, "cost"]
    assert change == pytest.approx((100 * (42.84 / costs["greedy"] - 1)).mean())


def test_entries_are_the_solvers_cost():
    graph = grid_network(14, 100, 4)
    cost = traffic.entries(graph, traffic.relays_of(graph, "greedy"))
    assert cost == pytest.approx(solve_network(graph, "greedy")["cost"].mean())


def test_walkers_keep_their_speed_and_their_square():
    before, after, late = random_waypoint(300, 100, 10, [0, 1, 5000], seed=3)
    steps = [math.dist(before.nodes[v]["pos"], after.nodes[v]["pos"]) for v in before]
    assert max(steps) == pytest.approx(1) == pd.Series(steps).median()
    assert all(0 <= c <= 100 for _, pos in late.nodes(data="pos") for c in pos)
    (alone,) = random_waypoint(300, 100, 10, [1], seed=3)
    assert nx.utils.graphs_equal(alone, after)


def test_stale_relays_lose_reach_and_fresh_ones_do_not():
    walk = {"nodes": 60, "side": 100, "radio_range": 30}
    runs = traffic.disturbed(walk, ["flooding", "exact"], [0], 10, [0, 3], 10, range(3))
    reach = runs.groupby(["cause", "amount", "method"])["reach"].mean().unstack()
    assert (reach["exact"] == reach["flooding"]).tolist() == [True, True, False]


@quick
@given(
    graphs(),
    st.sampled_from([*RULES, "olsr", "hubs", "ssga", "network-wide"]),
    st.booleans(),
    seeds,
)
def test_every_rule_gives_each_node_a_cover(graph, method, private, seed):
    relays = traffic.relays_of(graph, method, seed, private=private)
    for x in graph:
        problem = Problem.from_graph(graph, x)
        assert not problem.uncovered(relays[x])


@quick
@given(seeds)
def test_no_rule_needs_fewer_distinct_relays_than_the_planner(seed):
    graph = nx.gnp_random_graph(9, 0.4, seed)

    def serves(routers):
        return all(
            set(routers) & set(graph[u]) & set(graph[v])
            for u in graph
            for v, hops in nx.shortest_path_length(graph, u).items()
            if hops == 2
        )

    used = set().union(*traffic.relays_of(graph, "network-wide", seed).values())
    assert serves(used)
    assert not used or not any(map(serves, combinations(graph, len(used) - 1)))


def test_a_private_order_changes_the_ties_but_not_the_optimum():
    graph = nx.complete_bipartite_graph(8, 8)  # any one neighbour will do
    shared, private = (
        traffic.measure(graph, traffic.relays_of(graph, "exact", private=private))
        for private in (False, True)
    )
    assert shared["cost"] == private["cost"] == 7
    assert shared["distinct"] == 2 < private["distinct"]


def test_options_reach_greedy_and_the_ssga():
    graph, options = grid_network(10, 100, 5), {"population_size": 1, "patience": 0}
    for solver, own in {"greedy": {"tie": "cheapest"}, "ssga": options}.items():
        relays = traffic.relays_of(graph, solver, 3, tie="cheapest", **options)
        expected = solve_network(graph, solver, seed=3, **own)["relays"]
        assert list(relays.values()) == list(map(frozenset, expected))
        assert relays != traffic.relays_of(graph, solver, 3)


def test_a_round_of_topology_messages_on_a_line():
    line = nx.path_graph(5)
    found = traffic.measure(line, traffic.relays_of(line, "greedy"))
    # 1, 2 and 3 each start a message that the other two forward, and each lists both neighbours.
    assert (found["distinct"], found["topology"], found["topology_bytes"]) == (3, 9, 9 * 24)
    assert found["topology_load"] == 3
    assert (found["size"], found["degree"], found["busiest"]) == (6 / 5, 12 / 5, 100)
    assert found["duplicates"] == pytest.approx(found["transmissions"] * found["listeners"] - 4)


def test_only_relays_that_have_not_heard_forward():
    calls = traffic.forwarding([(Case({}, nx.path_graph(5)), 0)], "greedy")
    # Of 3.4 transmissions a message, one is the source's and 1.2 are its own relays'.
    assert calls["forwards"].sum() == 6 and len(calls) == 16 and set(calls["degree"]) == {2}


def test_trials_are_independent_and_changes_are_paired():
    cases = traffic.trial_cases(3, 0, [6], [12]) + traffic.trial_cases(3, 1, [6], [12])
    assert len({seed for _, seed in cases}) == 12
    runs = traffic.study(cases[:6], ["greedy", "uniform"])
    found = traffic.compared(runs.sample(frac=1, random_state=0), "duplicates")
    for network, rows in runs.groupby("network"):
        old, new = (rows["duplicates"].to_numpy()[start::2] for start in (0, 1))
        each = 100 * (new / old - 1)
        low, high = stats.ttest_1samp(each, 0).confidence_interval()
        assert found.loc[network, "uniform"].tolist() == pytest.approx(
            [each.mean(), (high - low) / 2]
        )


def test_the_recorded_studies_are_what_the_code_gives():
    script, then = runpy.run_path(str(DATA / "record_traffic.py")), survey.recorded(page.data)
    cases = survey.cases()
    assert set(then["seed"]) > {seed for _, seed in cases} and len(cases) == 32 * survey.TRIALS
    assert then.groupby("network")["trial"].nunique().eq(survey.TRIALS).all()
    for case, seed in (cases[103], cases[385], cases[410]):  # range 5.5, shadowed, and medium
        fresh, rows = survey.measure([(case, seed)]), then[then["seed"] == seed]
        assert rows["method"].tolist() == survey.RULES
        for column in [*survey.MEASURES, "optimum"]:
            assert rows[column].tolist() == pytest.approx(fresh[column].tolist(), abs=0.006)

    fresh = script["motion"](1)
    then = pd.read_csv(DATA / "traffic-motion.csv").query(f"seed == {script['SEED']}")
    assert then["ssga"].tolist() == pytest.approx(fresh["ssga"].tolist(), abs=0.006)


def test_the_survey_averages_each_trials_change():
    runs = pd.DataFrame(
        [("paper", "B", 0, "new", 15), ("paper", "B", 0, "old", 10), ("paper", "B", 0, "rare", 5)]
        + [("paper", "B", 1, "new", 100), ("paper", "B", 1, "old", 100)]
        + [("mesh", "A", 0, "new", 0), ("mesh", "A", 0, "old", 0)],
        columns=["family", "network", "trial", "method", "cost"],
    )
    table = survey.against(runs, "cost", "old")
    assert list(table.index) == [("paper", "B"), ("mesh", "A")]
    assert list(table) == ["new", "old", "rare"]
    assert table.fillna(-1).to_numpy().tolist() == [[25, 0, -50], [0, 0, -1]]


def test_the_surveys_largest_gaps_are_under_shadowing():
    runs = survey.recorded(page.data)
    gaps = survey.means(runs, "cost") / survey.means(runs, "optimum")
    assert all("Shadowed" in gaps[method].idxmax()[1] for method in ("ssga", "multistart"))


def test_the_second_round_in_ns3_is_the_loudest_as_the_chapter_warns():
    record = pd.read_csv(DATA / "ns3-olsr.csv").query("timers == 'staggered'")
    rounds = record.pivot_table("topology", "start", "network")
    assert (rounds.loc[5] > 1.5 * rounds.loc[10:].max()).all()


def test_a_network_has_settled_only_if_no_rule_drifts():
    sent = {
        ("a", "olsr"): [9, 9, 1, 9, 9],
        ("b", "olsr"): [9] * 5,
        ("b", "ssga"): [10, 10, 10, 11, 12],
    }
    rows = [(*run, 15 + 5 * n, t) for run, ts in sent.items() for n, t in enumerate([99, *ts])]
    record = pd.DataFrame(rows, columns=["network", "method", "start", "topology"]).assign(
        trial=0, timers="staggered", simulator="ns-3", hello_bytes=1, topology_bytes=2
    )
    found = ns3.settled(record)[["network", "topology", "control_bytes"]]
    assert found.to_numpy().tolist() == [["a", 7.4, 3]]


def test_ns3_counts_what_we_count_on_a_line(tmp_path):
    try:
        metadata.version("ns3")
    except metadata.PackageNotFoundError:
        pytest.skip('needs the optional extra: pip install ".[ns3]"')
    script = runpy.run_path(str(DATA / "record_ns3.py"))
    line = link_positions({v: (v, 0) for v in range(5)}, 1)
    run = partial(script["simulate"], script["build"](tmp_path), line)
    relays = traffic.relays_of(line, "olsr")
    ours, sent = traffic.measure(line, relays), run(relays, "broadcast", 1, 0.1, 5)[0]
    assert sent["duplicates"] / 5 == pytest.approx(ours["duplicates"])
    for method, timers in product(["ns-3", "hubs"], ["staggered", "together"]):
        rule = script["live"](method, 0)
        rounds = run({}, "olsr", 1, 8, "ask" if rule else "own", timers, rule=rule)[4:]
        assert {(r["chosen"], r["neighbours"], r["routes"]) for r in rounds} == {(3, 8, 20)}
        for column in ("distinct", "topology", "topology_bytes", "topology_load"):
            assert median(r[column] for r in rounds) == ours[column]
        total = sum(rounds, Counter())
        shared = total["hello_bytes"] - 4 * total["hello_lists"] + 8 * total["hellos"]
        # Jitter can carry a HELLO over either edge of the rounds that are counted.
        assert shared / len(rounds) == pytest.approx(ours["hello_bytes"], rel=0.05)


def test_a_node_in_ns3_that_knows_everything_has_the_problem_of_the_graph():
    as_known = runpy.run_path(str(DATA / "record_ns3.py"))["as_known"]
    graph = grid_network(14, 60, 5)
    for x in list(graph)[::7]:
        known = as_known(x, *([y, *set(graph[y]) - {x}] for y in sorted(graph[x])))
        whole = Problem.from_graph(graph, x)
        assert (known, known.degrees) == (whole, whole.degrees)
