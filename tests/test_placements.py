"""Sweeps and the first experiment on other networks."""

import math
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mprlib import InputError, grid_network, random_network, solve_network
from mprlib.book.page import data
from mprlib.book.plots import results
from mprlib.experiments import choices, placements, tables
from mprlib.experiments.cases import Case, first_experiment
from mprlib.experiments.sweep import Method, sweep
from mprlib.experiments.verdict import robustness
from mprlib.networks import LINK_RULES, link_positions

GREEDY = {"greedy": Method("greedy")}


def test_a_sweep_takes_a_graph_a_list_or_a_dict():
    one, two = nx.petersen_graph(), nx.cycle_graph(6)
    named = sweep({"Petersen": one, (6, "ring"): two}, GREEDY)
    assert named.network.tolist() == ["Petersen"] * 10 + [(6, "ring")] * 6
    assert named.cost.tolist() == [c for g in (one, two) for c in solve_network(g, "greedy").cost]
    assert sweep([one, two], GREEDY).equals(named.assign(network=[0] * 10 + [1] * 6))
    assert sweep(one, GREEDY).equals(sweep([one], GREEDY))
    assert tables.per_network(sweep({"a": one, "b": two}, GREEDY)).Avg.tolist() == [6, 2]
    for wrong in ("sites.csv", 7, [one, None], {"a": {}}):
        with pytest.raises(InputError, match="a list of graphs or a dict of named graphs"):
            sweep(wrong, GREEDY)


def test_plain_work_is_counted_and_takes_the_networks_in_turn():
    sizes, told = [], []

    def everyone(problem, rng):
        sizes.append(len(problem.candidates))
        return problem.candidates

    graphs = [nx.cycle_graph(20), nx.complete_graph(20)]
    runs = sweep(graphs, {"all": Method(everyone)}, progress=lambda *now: told.append(now))
    assert told == [(done, 40) for done in range(41)] + [(0, 0)]
    assert runs["size"].tolist() == [2] * 20 + [19] * 20
    assert sizes[-40:][:10] == [2] * 5 + [19] * 5


def test_compiled_work_is_counted_only_after_the_jobs_that_may_compile():
    graphs, told = [nx.cycle_graph(n) for n in (6, 9, 4, 5, 7)], []
    runs = sweep(graphs, GREEDY, progress=lambda *now: told.append(now))
    assert told[1:] == [(done, 6) for done in range(7)]  # two solvers, but for the extremes
    assert runs.groupby("network").size().tolist() == [6, 9, 4, 5, 7]


def test_more_scenarios_keep_the_first_and_only_a_random_network_has_them():
    one, three = (placements.networks([2, 3], 5, field="disc", scenarios=n) for n in (1, 3))
    assert all(map(nx.utils.graphs_equal, one, three))
    found = choices.describe(placements.by_range(three))
    assert found.scenario.tolist() == [0, 0, 1, 1, 2, 2] and found.fingerprint.is_unique
    assert found.random.all() and len(placements.networks([2], 5, scenarios=3)) == 1


@pytest.mark.parametrize("rule", LINK_RULES)
def test_the_defaults_give_the_papers_cases(rule):
    cases = placements.by_range(placements.networks([2, 5], rule=rule))
    for ours, paper in zip(cases, first_experiment([2, 5], rule=rule), strict=True):
        assert ours.labels == paper.labels and nx.utils.graphs_equal(ours.graph, paper.graph)


@pytest.mark.parametrize("field", ["square", "disc", "strip"])
def test_a_field_has_the_grids_nodes_and_area(field):
    (graph,) = placements.networks([2.5], 7, field=field, seed=3)
    places = [*nx.get_node_attributes(graph, "pos").values()]
    unit = nx.get_node_attributes(random_network(49, 5, 3, field), "pos")
    assert np.allclose(places, 7 * np.array([*unit.values()]))
    near = {(u, v) for u, v in combinations(graph, 2) if math.dist(places[u], places[v]) <= 2.5}
    assert set(graph.edges) == near and placements.by_range(graph)[0].labels["grid"] == 0


def test_shadowing_is_log_normal_and_a_longer_range_loses_no_link():
    graphs = placements.networks([1, math.exp(0.4), 3], 30, shadowing=0.4)
    assert all(set(near.edges) < set(far.edges) for near, far in pairwise(graphs))
    beside = grid_network(30, 900, 1).edges
    shares = [np.mean([graph.has_edge(*pair) for pair in beside]) for graph in graphs[:2]]
    assert shares == pytest.approx(stats.norm.cdf([0, 1]), abs=0.04)
    assert placements.by_range(graphs)[0].labels["grid"] == 0


@pytest.mark.filterwarnings("ignore:found no link")
def test_a_file_is_linked_at_each_range(tmp_path):
    (file := tmp_path / "line.csv").write_text("id,x,y\na,0,0\nb,30,40\nc,60,80\n")
    graphs = placements.networks([49, 50, 100], file=file)
    assert [graph.number_of_edges() for graph in graphs] == [0, 2, 3]
    assert not placements.networks([69], rule="manhattan", file=file)[0].edges
    with pytest.raises(InputError, match="either field or network_file"):
        placements.networks([1], field="disc", file=file)
    with pytest.raises(InputError, match="lists links"), pytest.warns(match="own links"):
        placements.networks([1], file=data("networks/mesh.edges"))


def test_a_strip_is_neither_the_papers_grid_nor_mapped_as_one():
    places = {v: (v % 20, v // 20) for v in range(100)}
    labels = first_experiment([3])[0].labels
    cases = placements.by_range([Case(labels, link_positions(places, 3))])
    runs = sweep(cases, GREEDY)
    assert not placements.on_papers_grid(runs)
    (dots,) = results.loss_map(tables.per_node(runs), cases).axes[0].collections
    drawn = dict(zip(map(tuple, dots.get_offsets().tolist()), dots.get_array(), strict=True))
    assert drawn == {places[run.node]: run.cost - run.optimum for run in runs.itertuples()}
    with pytest.raises(InputError, match="does not say its own"):
        placements.by_range(nx.path_graph(4))


def test_the_verdict_withholds_what_rests_on_the_first_experiment():
    chapters = {"matches-ga": "experiment-1", "parameters": "experiment-2", "fast": "baseline"}
    table = pd.DataFrame(chapters.items(), columns=["key", "chapter"])
    table = table.assign(outcome="replicated", evidence="Some.", why="", first_test="")
    assert robustness.withhold(table).outcome.tolist() == ["not testable"] * 2 + ["replicated"]
