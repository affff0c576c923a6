"""Random networks on other fields, and with irregular links."""

import math
from statistics import fmean

import networkx as nx
import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import pdist
from strategies import exhaustive

from mprlib import InputError, grid_network, random_network
from mprlib.networks import making
from mprlib.networks.fields import FIELDS


def places(graph):
    return np.array([pos for _, pos in graph.nodes(data="pos")])


def test_the_defaults_give_the_graph_of_release_0_3():
    graph = random_network(200, 30, seed=1)
    found = graph.size(), graph.graph["radio_range"], *graph.nodes[199]["pos"]
    assert found == pytest.approx(
        (3102, 0.24462732947703814, 0.921628676236052, 0.1825798620757697), rel=1e-12
    )


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("shadowing", [0, 0.35, 1])
@pytest.mark.parametrize("degree", [5, exhaustive(60), exhaustive(95)])
def test_the_mean_degree_is_as_asked(field, shadowing, degree):
    means = [random_network(100, degree, seed, field, shadowing).size() / 50 for seed in range(20)]
    assert abs(fmean(means) - degree) < 4 * stats.sem(means)


@pytest.mark.parametrize("rule", making.LINK_RULES)
def test_trying_every_pair_gives_the_links_that_the_tree_gives(rule, monkeypatch):
    def links():
        graphs = [grid_network(12, 100, r, 1, rule) for r in (0.5, 1, 2**0.5, 5, 6)]
        graphs += [making.link_positions({v: (v / 10, 0.3, 7) for v in range(9)}, 0.1, rule)]
        graphs += [random_network(100, 20, shadowing=s) for s in (0, 0.3)]
        return [list(graph.edges) for graph in graphs]

    by_pairs = links()
    monkeypatch.setattr(making, "FEW", 0)
    assert links() == by_pairs


def test_a_star_import_gives_every_way_to_make_a_network():
    exec("from mprlib.networks import *", names := {})
    own = {k for k, v in vars(making).items() if getattr(v, "__module__", "") == making.__name__}
    assert {name for name in own if name[0] != "_"} | {"LINK_RULES"} <= set(names)
    assert names["random_network"] is random_network


def test_points_are_uniform_on_their_field():
    disc, strip = (places(random_network(3000, 1, field=field)) for field in ("disc", "strip"))
    area_inside = math.pi * ((disc - math.pi**-0.5) ** 2).sum(axis=1)
    for shares in (area_inside, strip[:, 0] / 8**0.5, strip[:, 1] * 8**0.5):
        assert shares.max() <= 1 and stats.kstest(shares, "uniform").pvalue > 0.001


def test_shadowing_keeps_the_places_and_links_by_the_normal_law():
    graph = random_network(400, 30, 1, shadowing=0.35)
    assert (places(graph) == places(random_network(400, 30, 1))).all()
    assert nx.utils.graphs_equal(graph, random_network(400, 30, 1, shadowing=0.35))
    linked = nx.to_numpy_array(graph)[np.triu_indices(400, 1)]
    deviations = np.log(pdist(places(graph)) / graph.graph["radio_range"]) / 0.35
    for z in (-1, 0, 1, 2):
        near = abs(deviations - z) < 0.2
        assert linked[near].mean() == pytest.approx(stats.norm.sf(z), abs=0.04)


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"field": "disk"}, "did you mean 'disc'"),
        ({"shadowing": -0.1}, "shadowing must be at least 0"),
        ({"shadowing": 8}, "shadowing must be at most 1"),
        ({"shadowing": "0.3"}, "shadowing must be a number"),
        ({"nodes": 10_000, "shadowing": 1}, "fewer nodes or less shadowing"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        random_network(**{"nodes": 50, "mean_degree": 10} | options)
