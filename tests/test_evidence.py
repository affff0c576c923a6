"""Which networks can show anything, and which test a comparison of runs deserves."""

from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mprlib import Problem, read_network
from mprlib.experiments import choices, differences, wording
from mprlib.experiments.cases import first_experiment
from mprlib.experiments.statistics import t_test

FAR_APART = Path(__file__).parent / "data" / "far-apart.csv"


def minimal_covers(problem):
    sets = [set(c) for n in range(9) for c in combinations(problem.candidates, n)]
    covers = [relays for relays in sets if not problem.uncovered(relays)]
    return [relays for relays in covers if not any(other < relays for other in covers)]


def test_a_choice_is_a_second_minimal_cover():
    graphs = [*nx.graph_atlas_g()[1:120], read_network(FAR_APART, 300)]
    found = [choices.has_choice(graph) for graph in graphs]
    counts = [[len(minimal_covers(Problem.from_graph(g, x))) for x in g] for g in graphs]
    assert found == [max(each) > 1 for each in counts] and 20 < sum(found) < 100


def test_the_ranges_that_we_suggest_do_serve():
    graph = read_network(FAR_APART, 300)
    ranges = choices.serving_ranges(graph)
    assert len(ranges) == 3 and all(choices.has_choice(read_network(FAR_APART, r)) for r in ranges)
    assert choices.serving_ranges(nx.cycle_graph(9)) == []  # it has no positions


def test_every_row_of_the_papers_table_has_a_choice():
    described = choices.describe(first_experiment([0.5, 1, 2, 3, 4, 5, 6, 13]))
    assert choices.idle(described, "radio_range") == [0.5, 13]


def test_the_t_tests_are_scipys_and_need_a_spread():
    a, b = [1, 4, 2, 8], [3, 3.5, 9, 12, 7]
    for ours, theirs in [
        (t_test(a), stats.ttest_1samp(a, 0)),
        (t_test(a, b), stats.ttest_ind(a, b, equal_var=False)),
    ]:
        low, high = theirs.confidence_interval()
        assert ours == pytest.approx(((low + high) / 2, (high - low) / 2, theirs.pvalue))
    for samples in ([[5]], [[2, 2]], [[1, 2], [3]], [[1, 1], [3, 3]]):
        assert np.isnan(t_test(*samples)[1:]).all()
    assert t_test([0, 0]) == (0, 0, 1)


def run(costs, links="a", random=False, grid=12, seed=0):
    """The two tables of an experiment with one row. ``costs`` has a list for each scenario."""
    rows = [(grid, s, k, c) for s, each in enumerate(costs) for k, c in enumerate(each, seed)]
    networks = pd.DataFrame(rows, columns=["grid", "scenario", "seed", "Avg"]).assign(method="ssga")
    cases = networks[["grid", "scenario"]].drop_duplicates()
    facts = {"fingerprint": links + cases.scenario.astype(str), "random": random, "choice": True}
    return networks, cases.assign(radio_range=6, **facts)


def compare(first, later):
    networks, cases = (
        dict(zip("ab", pair, strict=True)) for pair in zip(first, later, strict=True)
    )
    matches = differences.match(cases, "grid")
    return matches, differences.changes(networks, matches, "grid")


def test_on_one_fixed_network_the_seeds_are_paired():
    _, found = compare(run([[10, 50, 90, 250]]), run([[11, 52, 91, 252, 999]]))
    assert found[["pairs", "spare", "unit"]].values.tolist() == [[4, 1, "seed"]]
    assert found.change.item() == pytest.approx(1.5)
    assert found.p.item() == pytest.approx(stats.ttest_1samp([1, 2, 1, 2], 0).pvalue)


def test_random_networks_are_the_units_whatever_the_seeds():
    old, new = [[40, 60], [90, 110], [140, 160]], [[40, 62], [88, 110], [145, 161]]
    _, found = compare(run(old, random=True), run(new, random=True))
    assert (found.pairs.item(), found.unit.item()) == (6, "network")
    assert found.p.item() == pytest.approx(stats.ttest_1samp([1, -1, 3], 0).pvalue)
    for links in "ab":  # the same network, and another
        _, one = compare(run([[9, 10, 11]], random=True), run([[20, 22, 21]], links, True))
        assert one[["margin", "p"]].isna().all(axis=None)
        assert one.untested.item() == differences.ONE_NETWORK


def test_runs_on_other_networks_are_never_paired():
    old, new = [[40], [100], [160]], [[50], [112], [171]]
    matches, found = compare(run(old, random=True), run(new, "b", True))
    assert matches.match.item() == differences.OTHER and found.pairs.item() == 0
    assert found.p.item() == pytest.approx(stats.ttest_ind(old, new, equal_var=False).pvalue.item())
    _, found = compare(run([[99, 101]]), run(new, "b", True))
    assert found.p.item() == pytest.approx(stats.ttest_1samp(new, 100).pvalue.item())
    assert found.change.item() == pytest.approx(11)


def test_an_older_experiments_networks_are_told_apart_by_their_optimum():
    table = run([[1, 2], [3, 4]])[0].assign(nodes=100, radio_range=6, optimum=[1, 1, 3, 3])
    tables = {"a": table, "b": table, "c": table.assign(optimum=2), "d": table.assign(optimum=0)}
    matches = differences.match({k: differences.described(t) for k, t in tables.items()}, "grid")
    assert matches.match.tolist() == [differences.SAME, differences.OTHER, differences.NO_CHOICE]


def test_a_row_without_a_partner_is_named():
    matches, found = compare(run([[1, 2]]), run([[1, 2]], grid=14))
    assert matches.match.tolist() == [differences.FIRST_ONLY, differences.LATER_ONLY]
    assert found.empty


def test_a_span_never_runs_from_a_number_to_itself():
    spans = [wording.extent(*ends, 0) for ends in [(6, 9), (6.52, 6.8), (7, 7.01), (-0.01, 0)]]
    assert spans == ["6% to 9%", "6.5% to 6.8%", "7%", "0%"]
