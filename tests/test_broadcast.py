"""Broadcasts, loss and movement."""

import math

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import graphs, quick, seeds

from mprlib import InputError, grid_network, solve_network
from mprlib.broadcast import broadcast
from mprlib.experiments import traffic
from mprlib.experiments.cases import first_experiment
from mprlib.mobility import random_waypoint
from mprlib.rng import Rng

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
