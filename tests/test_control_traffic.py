"""All of OLSR's messages in a round, and the compiled broadcasts that count them."""

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import graphs, quick, seeds

from mprlib import InputError, Rng, grid_network
from mprlib.experiments import traffic
from mprlib.experiments.cases import Case
from mprlib.experiments.spreading import tally
from mprlib.experiments.sweep import Method
from mprlib.networks.broadcast import broadcast


@quick
@given(
    graphs(),
    st.sampled_from(["flooding", "greedy"]),
    st.booleans(),
    st.sampled_from([0, 0.3]),
    st.none() | seeds,
)
def test_compiled_broadcasts_are_the_readable_ones(graph, method, jitter, loss, seed):
    relays, nodes = traffic.relays_of(graph, method), list(graph)
    graph.add_edge(nodes[0], nodes[0])
    one, other = (None if seed is None else Rng(seed) for _ in range(2))
    spreads = [broadcast(graph, v, relays, jitter=jitter, loss=loss, rng=one) for v in nodes]
    found = tally(graph, relays, nodes, jitter=jitter, loss=loss, rng=other)
    senders = iter(found.senders)
    for spread, sent, *counts in zip(spreads, *found[1:], strict=True):
        assert {nodes[next(senders)] for _ in range(sent)} == set().union(*spread.rounds)
        assert counts == [spread.receptions, len(spread.hops) - 1, sum(spread.hops.values())]
    assert seed is None or one.random() == other.random()


def test_a_round_on_a_line_by_hand():
    line = nx.path_graph(5)
    found = traffic.measure(line, traffic.relays_of(line, "greedy"))
    # Two and a half HELLOs each: the ends list one neighbour, in 28 bytes, and the others two.
    assert (found["hellos"], found["hello_bytes"]) == (12.5, 2.5 * (2 * 28 + 3 * 32))
    assert found["control_bytes"] == 380 + 9 * 24
    assert traffic.measure(line, None)["hello_bytes"] == 380


def test_where_all_hear_all_there_are_only_hellos():
    room = nx.complete_graph(4)
    found = traffic.measure(room, traffic.relays_of(room, "olsr"))
    assert (found["topology"], found["topology_load"], found["control_bytes"]) == (0, 0, 360)


def test_a_method_or_a_function_is_counted_like_a_name():
    def everyone(problem, rng):
        return problem.candidates

    cases, cheapest = [Case({}, grid_network(5, 25, 2))], Method("greedy", [9], {"tie": "cheapest"})
    runs = traffic.traffic(cases, [cheapest, everyone], [3]).set_index("method")
    same = traffic.traffic(cases, {"a": "greedy", "b": "flooding"}, [3], tie="cheapest")
    assert list(runs.index) == ["greedy", "everyone"] and list(same["method"]) == ["a", "b"]
    assert runs["control_bytes"].tolist() == same["control_bytes"].tolist()
    with pytest.raises(InputError, match="two methods are called greedy"):
        traffic.traffic(cases, [cheapest, "greedy"], [3])
