"""The statistics and studies behind the verdict, and the tests that release 0.2.0 made."""

import json

import numpy as np
import pandas as pd
import pytest
from strategies import set_cover

from mprlib import Problem, solve
from mprlib.book import page
from mprlib.book.former import claims
from mprlib.experiments import ablation, comparisons, contest, density, encodings
from mprlib.experiments.cases import coin_flip_cases
from mprlib.experiments.contenders import TUNED_SSGA
from mprlib.experiments.statistics import holm, paired
from mprlib.experiments.tables import NETWORK
from mprlib.rng import Rng

YES, PARTLY, NO, UNTESTABLE = "replicated", "partly", "not replicated", "not testable"


def test_the_signed_rank_test_by_hand():
    # Ranks 1 to 5, of which only 2 is negative: 3 of the 32 sign patterns have a sum of 2 or less.
    result = paired([0, 1, -2, 3, 4, 5])
    assert (result.units, result.p, result.effect) == pytest.approx((6, 6 / 32, (13 - 2) / 15))
    assert paired([0, 0])[3:] == (0, 1)
    assert holm([0.04, 0.01, 0.03, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.9])


def test_networks_are_the_unit_however_many_nodes_they_have():
    costs = {"ssga": 10, "worse": 12, "same": 10}
    rows = [(n, m, c + n, 10 + n) for n in range(8) for m, c in costs.items() for _ in range(50)]
    runs = pd.DataFrame(rows, columns=["network", "method", "cost", "optimum"])
    gaps = comparisons.gaps(runs, "network")
    assert gaps.loc[0].to_dict() == {"ssga": 0, "worse": 20, "same": 0}
    tests = comparisons.against(gaps, "ssga")
    assert tests.loc["worse", "p"] == pytest.approx(2 * 2 / 2**8)
    assert comparisons.outcome(tests).tolist() == ["worse", "unclear"]
    assert comparisons.outcome(comparisons.against(gaps, "worse"))["ssga"] == "better"
    assert set(comparisons.outcome(comparisons.against(gaps[:4], "ssga"))) == {"unclear"}


def test_all_encodings_do_the_same_work():
    problem = set_cover(0, 70, 30, 0.3, "entries")
    population = solve(problem, history=True).history.initial
    parents = np.random.default_rng(0).integers(len(population), size=(500, 2))
    sets = list(map(set, population))
    unrepaired = sum(sets.count(sets[a] & sets[b]) for a, b in parents)
    forms, added = (
        encodings.encode(problem, population),
        encodings.repairs(problem, population, Rng()),
    )
    for name, members in forms.items():
        cross = encodings.cross_lists if name == "list" else encodings.cross_vectors
        assert cross(members, parents, added) == 500
        assert 0 < cross(members, parents, 0 * added) == unrepaired < 500


def summary(ssga, rival="greedy", by="radio_range", **columns):
    rows = [(i, m, c) for i, v in enumerate(ssga) for m, c in [(rival, 100), ("ssga", v)]]
    return pd.DataFrame(rows, columns=[by, "method", "Avg"]).assign(**{"gap": 0} | columns)


def a_test(mean, p):
    return pd.Series({"units": 10, "mean": mean, "effect": np.sign(mean), "p": p})


@pytest.mark.parametrize("mean, worst, outcome", [(9, 10, YES), (11, 12, PARTLY), (14, 15, NO)])
def test_never_worse(mean, worst, outcome):
    columns = {"method": ["greedy", "ssga"] * 2, "cost": [10, mean, 10, 8]}
    columns |= {"worst": [10, worst, 10, 8], "node": [0, 0, 1, 1], **dict.fromkeys(NETWORK, 0)}
    assert claims.never_worse(pd.DataFrame(columns)).outcome == outcome


@pytest.mark.parametrize("ssga, p, outcome", [(99, 0.01, PARTLY), (99, 0.2, NO), (101, 0.01, NO)])
def test_a_reconstruction_replicates_partly_at_most(ssga, p, outcome):
    tests = pd.DataFrame({"ga": a_test(1, p)}).T
    assert claims.better_than_ga(summary([ssga], "ga"), tests).outcome == outcome


@pytest.mark.parametrize(
    "ssga, by, rival, outcome",
    [
        ([100, 95, 90], "radio_range", "greedy", YES),
        ([100, 80, 90], "radio_range", "greedy", PARTLY),
        ([100, 99.5], "radio_range", "greedy", NO),
        ([100, 95, 90], "grid", "greedy", NO),
        ([90, 95, 100], "grid", "greedy", YES),
        ([100, 95, 90], "radio_range", "ga", PARTLY),
        ([90], "radio_range", "greedy", UNTESTABLE),
    ],
)
def test_gain_widens(ssga, by, rival, outcome):
    assert claims.gain_widens(summary(ssga, rival, by), by, rival).outcome == outcome


def test_the_other_claims_fall_either_way():
    def sizes(size):
        columns = {"encoding": ["list", "packed", "cells"], "bytes": [size, 8, 64]}
        return claims.encoding_saves(pd.DataFrame(columns).assign(radio_range=6), "bytes")

    def parameters(gap, share):
        sweeps = pd.DataFrame({"parameter": ["p_c"], "value": 0.5, "gap": 1, "paper": True})
        return claims.parameters_good(summary([90], gap=gap, at_optimum=share), sweeps)

    def traffic(*duplicates, cost=-1):
        columns = {"radio_range": [1, 2], "cost": cost, "duplicates": duplicates, "margin": 2}
        return claims.less_traffic(pd.DataFrame(columns))

    def against_fewest(*duplicates):
        columns = {"radio_range": [1, 2, 3], "duplicates": duplicates, "margin": 2}
        return claims.better_objective(pd.DataFrame(columns))

    for verdicts in [
        [claims.fast(pd.Series(s)) for s in ([0.001], [0.001, 0.02], [0.02])],
        [sizes(4), sizes(20), sizes(70)],
        [claims.pruning_helps(a_test(*t)) for t in [(1, 0.01), (1, 0.3), (-1, 0.01)]],
        [parameters(0.1, 99), parameters(2, 99), parameters(2, 10)],
        [against_fewest(9, -5, -3), against_fewest(-9, 5, -3), against_fewest(-9, 5, -1)],
        [traffic(-5, -3), traffic(-5, -1), traffic(4, -1)],
    ]:
        assert [verdict.outcome for verdict in verdicts] == [YES, PARTLY, NO]
    assert traffic(0, 0, cost=0).outcome == UNTESTABLE


def test_fields_have_the_density_asked_for_at_any_ratio():
    cases = density.fields([0.2, 0.7], [30], networks=20, bases=1, seed=0)
    for ratio in (0.2, 0.7):
        graphs = [case.graph for case in cases if case.labels["ratio"] == ratio]
        assert np.mean([2 * g.size() / len(g) for g in graphs]) == pytest.approx(30, rel=0.05)


def test_gains_are_those_of_the_nodes_solved_one_by_one():
    (case,) = density.fields([0.5], [20], networks=1, bases=8, seed=3)
    problems = [Problem.from_graph(case.graph, node) for node in range(8)]
    greedy = np.mean([solve(p, "greedy", tie="degree").cost for p in problems])
    best = np.mean([solve(p, "milp").cost for p in problems])
    row = density.gains([case], 0, "degree", {}).iloc[0]
    assert row["targets"] == np.mean([len(p.targets) for p in problems])
    assert 0 < row["possible"] == pytest.approx(100 * (1 - best / greedy))


def test_every_cut_leaves_the_same_number_of_targets():
    cuts = density.cuts([0, 0.5, 1], 15, trials=2, seed=0, tie="first")
    left = cuts.pivot_table("targets", ["trial", "share"], "cut")
    assert left.nunique(axis="columns").eq(1).all()
    assert left.loc[0, "nearest"].tolist() == pytest.approx(
        [left.iloc[0, 0] * share for share in (1, 0.5, 0)], abs=0.5
    )
    assert (cuts["targets"] <= cuts["optimum"]).all() and (cuts["optimum"] <= cuts["greedy"]).all()


def test_the_tuned_ssga_won_the_recorded_tuning():
    trials = pd.read_csv(page.data("tuning.csv")).query("solver == 'ssga'")
    assert json.loads(trials.loc[trials["gap"].idxmin(), "settings"]) == TUNED_SSGA


def test_the_contest_gives_equal_evaluations_and_then_scales_them_by_time():
    cases = contest.hard_cases(12, networks=2, bases=2, seed=0)
    results = contest.contest(cases, 320, [0], "first", {"p_m": 0.5})
    table = contest.standings(results).loc["Hard"]
    equal, timed = table.loc[contest.EQUAL_EVALUATIONS], table.loc[contest.EQUAL_TIME]
    assert set(equal["evaluations"]) == {320} and (table["gap"] >= 0).all()
    allowed = equal.loc[contest.LOCAL_SEARCHES, "seconds"].min()
    scale = (allowed / equal.loc["ga", "seconds"]).clip(max=50)
    assert timed.loc["ga", "evaluations"] == pytest.approx(320 * scale, abs=1)
    problems = [Problem.from_graph(cases[0].graph, node) for node in (0, 1)]
    cost = sum(solve(p, p_m=0.5, evaluations=80).cost for p in problems)
    best = sum(solve(p, "milp").cost for p in problems)
    gap = contest.round_gaps(results, contest.QUARTER).loc[0, "ssga"]
    assert gap == pytest.approx(100 * (cost / best - 1))


def test_a_sweep_of_parameters_passes_through_the_values_in_force():
    cases, settings = coin_flip_cases(40, 10, 2, bases=2), {"p_m": 0.5, "patience": 5}
    table = ablation.one_at_a_time(cases, {"p_m": [0, 1], "patience": [5]}, settings, [0])
    assert table["value"].tolist() == [0, 0.5, 1, 5]
    assert table.loc[table["held"], "evaluations"].nunique() == 1 < table["held"].sum()
