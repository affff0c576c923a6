"""The dynamic programme for radios that reach a disc."""

import math
from dataclasses import replace

import networkx as nx
import pytest
from strategies import exhaustive

from mprlib import InputError, Problem, Rng, grid_network, random_network, solve, solve_network
from mprlib.book.teaching import nested_problem
from mprlib.cli import main
from mprlib.experiments.cases import Case, first_experiment, second_experiment
from mprlib.experiments.sweep import Method, sweep
from mprlib.networks import LINK_RULES, link_positions
from mprlib.solvers import discs
from mprlib.solvers.brute_force import all_covers


def ring(rng, count, inner, outer):
    polar = [
        (inner + (outer - inner) * rng.random(), math.tau * rng.random()) for _ in range(count)
    ]
    return [(r * math.cos(angle), r * math.sin(angle)) for r, angle in polar]


def geometry(kind, rng):
    """Up to nine candidates round node 0."""
    if kind == "scattered":
        points, reach = ring(rng, 9, 0, 1) + ring(rng, 16, 1.01, 1.9), 1
    elif kind == "just outside":  # where a relay can own several arcs
        points, reach = ring(rng, 9, 0.1, 1) + ring(rng, 16, 1.001, 1.15), 1
    else:  # shared directions, ties, shared places, and nodes exactly on the rim
        cells, reach = [(x, y) for x in range(-4, 5) for y in range(-4, 5)], rng.choice([2, 5**0.5])
        near = [cell for cell in cells if math.hypot(*cell) <= reach]
        points = [rng.choice(near) for _ in range(9)]
        points += [cell for cell in cells if cell not in near and rng.random() < 0.4]
    return link_positions(dict(enumerate([(0, 0), *points])), reach)


@pytest.mark.parametrize("kind", ["scattered", "just outside", "lattice"])
@pytest.mark.parametrize("tried", [range(30), exhaustive(range(30, 150))], ids=["some", "more"])
def test_it_matches_brute_force_at_random_costs(kind, tried):
    for seed in tried:
        rng = Rng(seed)
        problem = Problem.from_graph(geometry(kind, rng), 0)
        draw = rng.random if seed % 2 else lambda rng=rng: rng.below(4)  # some cost nothing
        problem = replace(problem, costs={y: draw() for y in problem.candidates})
        found = solve(problem, "discs")
        assert found.cost == min(map(problem.cost, all_covers(problem))) == found.lower_bound
        assert found.optimal and not problem.uncovered(found.relays)
        assert all(problem.uncovered({*found.relays} - {y}) for y in found.relays)


@pytest.mark.parametrize("turn", range(12))
def test_a_relay_may_own_two_arcs_wherever_the_order_starts(turn):
    # One arc for each relay would pay 6 for the first case, and 5 for the second.
    points = [(0, 0), (0.5, 0), (1, 0), (-1, 0), (0.3, 0.97), (0.3, -0.97), (1.9, 0), (-1.9, 0)]
    lesson = nested_problem()
    for places, reach in ((points, 1), ([lesson.centre, *lesson.positions.values()], 10)):
        spin = complex(math.cos(turn * math.tau / 12), math.sin(turn * math.tau / 12))
        turned = [complex(*place) * spin for place in places]
        graph = link_positions({v: (z.real, z.imag) for v, z in enumerate(turned)}, reach)
        found = solve(Problem.from_graph(graph, 0), "discs")
        assert (found.relays, found.cost) == ((1, 2, 3), 4)


def test_costs_are_compared_without_rounding():
    problem = replace(nested_problem(), costs={1: 2.0**52, 2: 0.25, 3: 1, 4: 0.125})
    assert solve(problem, "discs").relays == (1, 3, 4)


def test_it_matches_exact_at_some_nodes_of_both_experiments():
    for case in [*first_experiment(), *second_experiment(range(12, 21, 2), scenarios=1)]:
        for problem in (Problem.from_graph(case.graph, x) for x in (0, 13, 44)):
            assert solve(problem, "discs").cost == solve(problem, "exact").cost


@pytest.mark.exhaustive
@pytest.mark.parametrize("side", range(10, 21, 2))
def test_it_matches_exact_on_every_case_of_both_experiments(side):
    for case in first_experiment() if side == 10 else second_experiment([side]):
        found = solve_network(case.graph, "discs", workers=1)
        assert found["cost"].equals(solve_network(case.graph, "exact")["cost"])
        assert found["optimal"].all()


@pytest.mark.parametrize("objective", ["relays", "degree"])
def test_processes_and_sweeps_give_what_solve_gives(objective):
    graph = nx.relabel_nodes(random_network(60, 12, field="disc"), str)
    table = solve_network(graph, "discs", objective, workers=2)
    alone = [solve(Problem.from_graph(graph, x, objective), "discs").relays for x in graph]
    assert table["relays"].tolist() == alone
    runs = sweep([Case({}, graph)], {"discs": Method("discs")}, objective)
    assert runs["cost"].tolist() == runs["optimum"].tolist() == table["cost"].tolist()


def test_other_links_are_refused_or_else_solved_exactly():
    graphs = [grid_network(8, 40, 3, rule=rule) for rule in LINK_RULES]
    graphs += [random_network(60, 8, seed, shadowing=0.1 * seed) for seed in (1, 2, 3)]
    refused = set()
    for number, graph in enumerate(graphs):
        for x in graph:
            problem = Problem.from_graph(graph, x)
            try:
                assert solve(problem, "discs").cost == solve(problem, "exact").cost
            except InputError as error:
                assert "not those of discs" in str(error)
                refused.add(number)
    assert refused == {2, 3, 4, 5, 6}


@pytest.mark.parametrize("gap_at", ["the base node", "a candidate"])
@pytest.mark.parametrize("link_at", ["the base node", "a candidate"])
@pytest.mark.parametrize("stretch", [1.03, 1 + 1e-9, 1, 1 - 1e-14, 1 - 1e-11, 0.97])
def test_the_longest_link_must_be_shorter_than_the_shortest_gap(gap_at, link_at, stretch):
    """The shortest gap is 1, and the longest link is ``stretch``. No other length is near."""
    link = {"the base node": (-stretch, 0), "a candidate": (0.6 + stretch, 0)}[link_at]
    gap = {"the base node": (0.6, 0.8), "a candidate": (0.6, 1)}[gap_at]
    places = {"x": (0, 0), "a": (0.6, 0), "b": (0, 0.6), "near": gap, "far": link}
    graph = nx.Graph([("x", "a"), ("x", "b"), ("b", "near")])
    graph.add_edge("far", "x" if link_at == "the base node" else "a")
    if gap_at == "the base node":
        graph.add_edge("a", "near")
    nx.set_node_attributes(graph, places, "pos")
    problem = Problem.from_graph(graph, "x")
    if stretch < 1 - 1e-12:
        assert solve(problem, "discs").cost == solve(problem, "exact").cost
    else:  # even a tie, or a lead that rounding could explain, proves nothing
        with pytest.raises(InputError, match="not those of discs.*'far'.*'near'"):
            solve(problem, "discs")


def placed(**changes):
    graph = grid_network(3, 9, 1)
    nx.set_node_attributes(graph, {v: {"pos": changes["pos"](v)} for v in graph})
    return graph


@pytest.mark.parametrize(
    "graph, cause",
    [
        (nx.path_graph(4), "needs positions.*node 0 has none"),
        (placed(pos=lambda v: "12"), "needs positions.*has '12'"),
        (placed(pos=lambda v: (v % 3, math.nan)), "needs positions.*nan"),
        (placed(pos=lambda v: None if v == 8 else (v % 3, v // 3)), "node 8 has none"),
        (placed(pos=lambda v: (v % 3, 0, v // 3)), "differ in height"),
        (placed(pos=lambda v: (0, 0)), "not those of discs"),
        (nx.restricted_view(grid_network(4, 16, 1.5), [], [(5, 6)]), "are not at 1;"),
    ],
)
def test_a_refusal_names_its_cause(graph, cause):
    with pytest.raises(InputError, match=cause):
        solve_network(graph, "discs")


def test_one_height_is_a_plane_and_a_bare_set_cover_is_not():
    level = placed(pos=lambda v: (v % 3, v // 3, 7))
    assert solve_network(level, "discs")["cost"].equals(solve_network(level, "exact")["cost"])
    with pytest.raises(InputError, match="needs positions"):
        solve(Problem.from_sets({1: "ab"}), "discs")


def test_one_node_past_the_limit_is_refused_before_any_is_solved(monkeypatch):
    crowd = [(100, 0)] * (discs.MOST + 2)
    graph = link_positions(dict(enumerate([(v, 0) for v in range(50)] + crowd)), 1)
    monkeypatch.setattr(discs, "discs", lambda problem: pytest.fail("a node was solved"))
    with pytest.raises(InputError, match=f"at most {discs.MOST} candidates.*node 50 has"):
        solve_network(graph, "discs", workers=1)


def test_the_command_proves_a_file_of_positions(tmp_path, capsys):
    (file := tmp_path / "line.csv").write_text("id,x,y\na,0,0\nb,1,0\nc,2,0\n")
    assert main(["solve", str(file), "--range", "1", "--solver", "discs"]) == 0
    assert "total cost: 2 (proved optimal)" in capsys.readouterr().out
