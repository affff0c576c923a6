"""RFC 3626's relay selection, on the cases that ns-3 tests."""

import random
from dataclasses import replace

import networkx as nx
import pytest
from strategies import set_cover

from mprlib import InputError, InputWarning, Problem, grid_network, solve, solve_network
from mprlib.solvers.olsr import TIES, olsr


def relays(graph, **options):
    found = solve(Problem.from_graph(graph, 1), "olsr", **options).relays
    assert solve_network(graph, "olsr", **options)["relays"][0] == found
    return set(found)


def test_the_cumulative_cases():
    graph = nx.Graph([(1, 2), (1, 3), (2, 4), (3, 4)])
    assert len(relays(graph)) == 1
    graph.add_edge(2, 5)
    assert relays(graph) == {2}
    graph.add_edge(3, 6)
    assert relays(graph) == {2, 3}
    graph.add_edge(1, 7)
    graph.nodes[7]["willingness"] = 7
    assert relays(graph) == {2, 3, 7}
    graph.add_edges_from([(1, 8), (8, 9)])
    graph.nodes[8]["willingness"] = 0
    assert relays(graph) == relays(graph, prune=True) == {2, 3, 7}
    with pytest.warns(InputWarning, match="ignores"):
        solve_network(graph, "greedy")


def test_degree_breaks_ties():
    graph = nx.Graph([(1, 2), (1, 3), (1, 4), (2, 5), (2, 6), (4, 6), (4, 7), (3, 7)])
    assert relays(graph) == {2, 4}
    grid = grid_network(radio_range=5)
    assert solve_network(grid, "olsr").equals(solve_network(grid, "greedy", tie="degree"))


def test_willingness_beats_coverage_and_pruning_may_undo_it():
    graph = nx.Graph([(1, 2), (1, 3), (1, 4), (2, 5), (3, 5), (3, 6), (4, 6)])
    graph.nodes[2]["willingness"] = 6
    assert (relays(graph), relays(graph, prune=True)) == ({2, 3}, {3})


def test_ties_can_go_to_the_most_neighbours():
    # 2 and 3 both reach the one target, but only 3 also hears the candidate 5.
    graph = nx.Graph([(1, 2), (1, 3), (1, 5), (2, 4), (3, 4), (3, 5)])
    assert (relays(graph), relays(graph, tie="neighbours")) == ({2}, {3})
    graph.nodes[2]["willingness"] = 6
    assert relays(graph, tie="neighbours") == {2}
    with pytest.raises(InputError, match="tie rule"):
        relays(graph, tie="degree")


@pytest.mark.parametrize("candidates, targets", [(0, 0), (8, 6), (24, 40), (70, 130)])
def test_the_compiled_form_matches_the_readable(candidates, targets):
    for seed in range(25):
        problem, rng = set_cover(seed, candidates, targets, 0.16, "unit"), random.Random(seed)
        stated = rng.sample(problem.candidates, rng.randint(0, candidates))
        problem = replace(
            problem,
            willingness={y: rng.choice([0, 1, 2.5, 6, 6, 7]) for y in stated},
            degrees={y: rng.randint(1, 4) for y in problem.candidates},
        )
        for tie in TIES:
            for prune in (False, True):
                found = solve(problem, "olsr", prune=prune, tie=tie).relays
                assert found == olsr(problem, prune, tie)
