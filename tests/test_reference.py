"""All 600 cases of the first experiment, against answers from HiGHS and ns-3."""

from pathlib import Path

import pandas as pd
import pytest
from strategies import exhaustive, is_minimal_cover

from mprlib import Problem, grid_network, solve, solve_network
from mprlib.experiments.cases import second_experiment
from mprlib.greedy import greedy

REFERENCE = pd.read_csv(Path(__file__).parent / "data" / "experiment1.csv")


@pytest.fixture(scope="module", params=range(1, 7))
def case(request):
    graph = grid_network(10, 100, request.param)
    rows = REFERENCE[REFERENCE["range"] == request.param]
    assert rows["node"].tolist() == list(range(100))
    return graph, [Problem.from_graph(graph, x) for x in graph], rows


def test_neighbourhoods(case):
    _, problems, rows = case
    assert [len(p.candidates) for p in problems] == rows["one_hop"].tolist()
    assert [len(p.targets) for p in problems] == rows["two_hop"].tolist()


@pytest.mark.parametrize("tie", ["first", "cheapest", "degree"])
def test_greedy(case, tie):
    graph, problems, rows = case
    expected = rows[f"greedy_{tie}"].tolist()
    assert solve_network(graph, "greedy", tie=tie)["cost"].tolist() == expected
    assert [p.cost(greedy(p, tie)) for p in problems] == expected


def test_greedy_picks_the_relays_of_ns3(case):
    graph, _, rows = case
    expected = [tuple(map(int, relays.split())) for relays in rows["ns3_relays"]]
    assert solve_network(graph, "greedy")["relays"].tolist() == expected


@pytest.mark.parametrize("solver", ["exact", exhaustive("milp")])
@pytest.mark.parametrize("objective, column", [("entries", "optimum"), ("relays", "fewest_relays")])
def test_optima(case, solver, objective, column):
    graph, problems, rows = case
    table = solve_network(graph, solver, objective)
    assert table["cost"].tolist() == rows[column].tolist()
    assert table["optimal"].all()
    assert all(map(is_minimal_cover, problems, table["relays"]))


def test_highs_finds_the_optima_of_some_nodes(case):
    _, problems, rows = case
    assert [solve(p, "milp").cost for p in problems[::15]] == rows["optimum"].tolist()[::15]


@pytest.mark.parametrize("seeds", [5, exhaustive(30)])
def test_ssga_is_valid_and_close_to_the_optimum(case, seeds):
    graph, problems, rows = case
    tables = [solve_network(graph, "ssga", seed=seed) for seed in range(seeds)]
    for table in tables:
        assert all(map(is_minimal_cover, problems, table["relays"]))
        assert (table["cost"].to_numpy() >= rows["optimum"].to_numpy()).all()
    assert pd.concat(tables)["cost"].mean() <= 1.002 * rows["optimum"].mean()


def test_exact_equals_highs_at_some_nodes_of_the_second_experiment():
    for case in second_experiment(scenarios=1):
        for problem in (Problem.from_graph(case.graph, x) for x in range(0, 100, 20)):
            assert solve(problem, "exact").cost == solve(problem, "milp").cost


@pytest.mark.exhaustive
def test_exact_equals_highs_on_every_case_of_the_second_experiment():
    for case in second_experiment():
        ours, theirs = (solve_network(case.graph, solver) for solver in ("exact", "milp"))
        assert ours["cost"].tolist() == theirs["cost"].tolist()
