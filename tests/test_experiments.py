"""Sweeps, and the tables made from them."""

from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from scipy import stats

from mprlib import solve_network
from mprlib.book.teaching.populations import diversity
from mprlib.experiments import orders, tables
from mprlib.experiments.cases import first_experiment, second_experiment
from mprlib.experiments.sweep import Method, sweep

CASES = second_experiment([10, 14], scenarios=3)
METHODS = {"greedy": Method("greedy"), "ssga": Method("ssga", range(12), {"patience": 5})}


@pytest.fixture(scope="module")
def runs():
    with ThreadPoolExecutor(1) as single:
        return sweep(CASES, METHODS, executor=single)


def test_a_sweep_is_solve_network_repeated(runs):
    rows = runs.query("grid == 14 and scenario == 2 and method == 'ssga' and seed == 11")
    graph = CASES[-1].graph
    assert rows["cost"].tolist() == solve_network(graph, seed=11, patience=5)["cost"].tolist()
    assert rows["optimum"].tolist() == solve_network(graph, "milp")["cost"].tolist()
    pd.testing.assert_frame_equal(sweep(CASES, METHODS), runs)


def test_a_dask_cluster_gives_the_same_table(runs):
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(
        n_workers=2, worker_dashboard_address="127.0.0.1:0", **loopback
    ) as client:
        table = sweep(CASES, METHODS, executor=client.get_executor(pure=False))
    pd.testing.assert_frame_equal(table, runs)


def test_the_interval_is_over_scenarios(runs):
    row = tables.summary(tables.per_network(runs), "grid", "scenario").iloc[-1]
    means = runs.query("grid == 14 and method == 'ssga'").groupby("scenario")["cost"].mean()
    low, high = stats.ttest_1samp(means, 0).confidence_interval()
    assert (row["Avg"] - row["margin"], row["Avg"] + row["margin"]) == pytest.approx((low, high))


def test_table_one_has_the_reference_means():
    runs = sweep(first_experiment([6, 20]), {"greedy": Method("greedy"), "best": Method("exact")})
    rows = tables.summary(tables.per_network(runs), "radio_range", "seed")
    assert rows["Avg"].tolist() == pytest.approx([58.01, 42.84, 0, 0])
    assert rows["improvement"].tolist() == pytest.approx([0, 100 * (1 - 42.84 / 58.01), 0, 0])


def test_diversity():
    assert [diversity(p) for p in ([(1,)], [(1,), (2,)], [(1, 2), (2,)])] == [0, 1, 0.5]


def test_the_order_of_the_nodes_moves_greedy_and_hardly_the_ssga():
    methods = {"greedy": Method("greedy"), "ssga": Method("ssga", range(9))}
    found = orders.reordered(first_experiment([6]), methods, 6)
    costs = found.pivot(index="order", columns="method", values="Avg")
    assert costs["ssga"].between(42.84, 42.95).all() and costs["greedy"].std() > 1
    assert orders.savings(found, "radio_range")[6].tolist() == pytest.approx(
        (100 * (1 - costs["ssga"] / costs["greedy"])).tolist()
    )


def test_orders_take_the_scenarios_in_turn():
    cases, methods = second_experiment([10, 20], scenarios=2), {"greedy": Method("greedy")}
    found = orders.reordered(cases, methods | {"ssga": Method("exact")}, 3)
    optima = [solve_network(case.graph, "exact")["cost"].mean() for case in cases]
    expected = [optima[i] for i in (0, 0, 0, 1, 2, 1)]
    assert found.query("method == 'ssga'")["Avg"].tolist() == pytest.approx(expected)
