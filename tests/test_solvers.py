"""The compiled solvers against the readable ones, brute force and HiGHS."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, fields

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import exhaustive, graphs, is_minimal_cover, problems, quick, seeds, set_cover

import mprlib
from mprlib import InputError, InputWarning, Problem, Settings, solve, solve_network
from mprlib.greedy import TIES, greedy
from mprlib.operators import remove_redundant
from mprlib.problem import OBJECTIVES
from mprlib.rng import Rng
from mprlib.solvers import highs
from mprlib.solvers.batch import one_by_one, pack, unpack
from mprlib.solvers.brute_force import all_covers
from mprlib.solvers.compiled import neighbourhoods
from mprlib.solvers.compiled import ssga as compiled_ssga
from mprlib.solvers.multistart import multistart
from mprlib.solvers.registry import SOLVERS, Solver
from mprlib.solvers.rivals.options import Budget
from mprlib.ssga import restart

chances = st.sampled_from([0, 1]) | st.floats(0, 1)
BY_TYPE = {float: chances, bool: st.booleans(), int: st.integers(1, 25)}
BY_NAME = {"patience": st.integers(0, 40), "evaluations": st.none() | st.integers(1, 60)}
# Every field of Settings varies, so a new one is tried on both forms without a word here.
options = st.fixed_dictionaries(
    {f.name: BY_NAME[f.name] if f.name in BY_NAME else BY_TYPE[f.type] for f in fields(Settings)}
)
# One for each class of compiled code, and then its borders.
SHAPES = [(0, 0), (9, 12), (65, 30), (20, 70), (20, 129), (257, 20)]
SHAPES += [exhaustive(*shape) for shape in [(64, 64), (128, 128), (256, 70), (257, 140), (9, 780)]]


@pytest.mark.parametrize("candidates, targets", SHAPES)
@quick
@given(data=st.data(), seed=seeds, options=options)
def test_both_forms_of_the_ssga_have_one_history(candidates, targets, data, seed, options):
    problem = data.draw(problems(st.just(candidates), st.just(targets)))
    readable = solve(problem, "ssga", seed, history=True, compiled=False, **options)
    assert solve(problem, "ssga", seed, history=True, **options) == readable
    assert solve(problem, "ssga", seed, **options).relays == readable.relays


def test_the_compiled_ssga_refuses_a_setting_that_it_does_not_read(monkeypatch):
    @dataclass(frozen=True, kw_only=True)
    class More(Settings):
        novelty: int = 2

    monkeypatch.setattr(compiled_ssga, "Settings", More)
    with pytest.raises(InputError, match="does not read novelty; pass compiled=False"):
        compiled_ssga.evolve_batch(pack(mprlib.example_problem()), 0, More(novelty=3))


def test_a_function_in_plain_python_can_be_registered(monkeypatch):
    def restarts(problem, rng, options):
        return restart(problem, rng, options.evaluations), options.evaluations

    monkeypatch.setitem(SOLVERS, "mine", Solver(Budget, one_by_one(restarts)))
    graph = mprlib.grid_network(6, 30, 2.5)
    mine, ours = (solve_network(graph, s, seed=4, evaluations=3) for s in ("mine", "restarts"))
    assert mine.equals(ours)


@pytest.mark.parametrize("links", ["few", "more than the first guess of room"])
def test_a_networks_batch_holds_the_problems_of_its_nodes(links):
    graph = nx.gnp_random_graph(150, 0.1, seed=1) if links == "few" else nx.balanced_tree(3, 1)
    if links != "few":
        graph.add_edges_from((y, 1000 * y + z) for y in (1, 2, 3) for z in range(700))
    network, bases = neighbourhoods.adjacency(graph), np.array([0, 3, 1])
    batch = neighbourhoods.extract(network, bases, "entries")[0]
    for i, x in enumerate(bases):
        assert unpack(batch, i) == unpack(pack(Problem.from_graph(graph, network.labels[x])), 0)


def test_a_large_network_is_cut_into_chunks_that_hold_each_node_once(monkeypatch):
    graph = mprlib.random_network(300, 12)
    whole = solve_network(graph, "greedy", tie="random")
    monkeypatch.setattr(neighbourhoods, "CHUNK_WORK", 5000)
    parts = neighbourhoods.chunks(neighbourhoods.adjacency(graph))
    assert len(parts) > 5 and sorted(np.concatenate(parts)) == list(graph)
    assert solve_network(graph, "greedy", tie="random").equals(whole)
    monkeypatch.setattr(neighbourhoods, "CHUNK_WORK", 20_000)  # so no value is in the machine code
    assert 1 < len(neighbourhoods.chunks(neighbourhoods.adjacency(graph))) < len(parts)


def test_a_neighbourhood_that_is_too_large_is_refused_and_leaves_no_trace():
    graph = nx.star_graph(47_000)
    graph.add_edges_from((y, -y) for y in range(1, 47_001))
    network, grid = neighbourhoods.adjacency(graph), mprlib.grid_network(radio_range=2)
    before = solve_network(grid, "greedy", workers=1)
    with pytest.raises(InputError, match="pairs of a candidate and a target"):
        neighbourhoods.extract(network, np.array([0]), "entries")
    assert solve_network(grid, "greedy", workers=1).equals(before)


@quick
@given(problems(st.integers(0, 90), st.integers(0, 90)), seeds, st.sampled_from(TIES))
def test_compiled_greedy_and_restarts_match_the_readable(problem, seed, tie):
    rng = Rng(seed)
    relays = greedy(problem, tie, rng)
    assert solve(problem, "greedy", seed, tie=tie).relays == relays
    pruned = solve(problem, "greedy", seed, tie=tie, prune=True)
    assert pruned.relays == remove_redundant(problem, relays, rng)
    assert solve(problem, "restarts", seed, evaluations=9).relays == restart(problem, Rng(seed), 9)


@quick
@given(problems(st.integers(0, 70), st.integers(0, 70)), seeds)
def test_compiled_multistart_matches_the_readable(problem, seed):
    result = solve(problem, "multistart", seed)
    assert result.relays == multistart(problem)
    assert is_minimal_cover(problem, result.relays)
    assert result.cost <= solve(problem, "greedy", tie="cheapest").cost


@pytest.mark.parametrize("costs", ["entries", "unit", "whole"])
@pytest.mark.parametrize("tried", [range(20), exhaustive(range(20, 150))], ids=["some", "more"])
def test_the_twins_agree_where_every_choice_matters(costs, tried):
    """Small random problems seldom have a tie that decides, or two relays of which one may go."""
    for seed in [*tried, 151, 280, 973]:  # in the last three, a tie in pruning decides
        problem = set_cover(seed, 24, 40, 0.16, costs)
        assert solve(problem, "multistart").relays == multistart(problem)
        assert solve(problem, "restarts", seed, evaluations=5).relays == restart(
            problem, Rng(seed), 5
        )
        for tie in TIES:
            pruned = remove_redundant(problem, greedy(problem, tie, rng := Rng(seed)), rng)
            assert solve(problem, "greedy", seed, tie=tie, prune=True).relays == pruned
        run = {"history": True, "patience": 8, "population_size": 4, "p_g": 0.4}
        assert solve(problem, "ssga", seed, **run) == solve(
            problem, "ssga", seed, compiled=False, **run
        )


def test_multistart_escapes_greedys_trap_and_counts_the_covers_that_it_builds():
    sets = {"trap": {1, 2, 4, 5}, "a": {1, 2, 3}, "b": {4, 5, 6}, "c": {3}, "d": {6}}
    problem = Problem.from_sets(sets | {"sole": {7, 8}, "idle": {8}})
    result = solve(problem, "multistart")
    assert (result.relays, result.evaluations) == (("a", "b", "sole"), 5)
    assert (
        result.cost == min(map(problem.cost, all_covers(problem))) < problem.cost(greedy(problem))
    )


@quick
@given(problems())
def test_exact_and_milp_match_brute_force(problem):
    optimum = min(map(problem.cost, all_covers(problem)))
    for result in (
        solve(problem, "exact"),
        solve(problem, "exact", search_nodes=1),
        solve(problem, "milp"),
    ):
        assert result.optimal and result.cost == pytest.approx(optimum)
        assert is_minimal_cover(problem, result.relays)


@quick
@given(problems(st.integers(15, 80), st.integers(15, 40)))
def test_exact_matches_highs_on_weighted_set_covers(problem):
    assert solve(problem, "exact").cost == pytest.approx(solve(problem, "milp").cost)


@pytest.mark.parametrize(
    "name, optimum",
    [("41", 429), exhaustive("51", 253), exhaustive("61", 138), exhaustive("e1", 5)],
)
def test_exact_on_or_library(name, optimum):
    if not (folder := os.environ.get("MPRLIB_PUBLIC_DATA")):
        pytest.skip("MPRLIB_PUBLIC_DATA does not name the folder of public files")
    result = solve(mprlib.read_orlibrary(f"{folder}/setcover/scp{name}.txt"), "exact")
    assert (result.cost, result.optimal) == (optimum, True)


@pytest.mark.parametrize("limit", [1e-6, 0.5])
def test_a_time_limit_gives_a_cover_and_a_bound(limit):
    problem = set_cover(0, 300, 600, 0.05, "unit")
    result = solve(problem, "exact", time_limit=limit)
    assert is_minimal_cover(problem, result.relays)
    assert 0 < result.lower_bound < result.cost and not result.optimal


def test_highs_in_its_own_process_gives_the_same_optimum(monkeypatch):
    problem = set_cover(1, 60, 60, 0.1, "entries")
    monkeypatch.setattr(highs, "PATIENCE", 0)
    assert solve(problem, "milp").cost == solve(problem, "exact").cost


INTERRUPTED = """
import os, signal, threading, mprlib, strategies
signal.signal(signal.SIGINT, signal.default_int_handler)
problem, grid = strategies.set_cover(0, 300, 600, 0.05, "unit"), mprlib.grid_network()

def interrupt(call, after=0.3):
    threading.Timer(after, os.kill, (os.getpid(), signal.SIGINT)).start()
    try:
        call()
    except KeyboardInterrupt:
        print("stopped", flush=True)

for solver in ("ssga", "restarts", "ga", "tabu", "annealing", "hill-climbing"):
    before = mprlib.solve(problem, solver, evaluations=30)
    slow = {"population_size": 1000, "elite": 999} if solver == "ga" else {}
    interrupt(lambda: mprlib.solve(problem, solver, evaluations=10**7, **slow))
    assert mprlib.solve(problem, solver, evaluations=30) == before
mprlib.solve_network(grid, "tabu", evaluations=1)
interrupt(lambda: mprlib.solve_network(grid, "tabu", workers=2, evaluations=10**7, drop=1000))
mprlib.solve(mprlib.example_problem(), "exact")
interrupt(lambda: mprlib.solve(problem, "exact"), after=3)  # HiGHS has its own process by then
"""


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_stops_runs_that_would_take_hours():
    here = os.path.dirname(__file__)
    said = subprocess.check_output([sys.executable, "-c", INTERRUPTED], cwd=here, timeout=280)
    assert said.split() == [b"stopped"] * 8


@pytest.mark.parametrize("solver", ["greedy", "multistart", "ssga", "exact"])
@quick
@given(graph=graphs(), objective=st.sampled_from(OBJECTIVES), workers=st.integers(1, 3))
def test_a_network_is_its_nodes_solved_one_by_one(solver, graph, objective, workers):
    table = solve_network(graph, solver, objective, 5, workers)
    results = [solve(Problem.from_graph(graph, x, objective), solver, 5) for x in graph]
    expected = [
        (x, r.relays, len(r.relays), r.cost, r.optimal) for x, r in zip(graph, results, strict=True)
    ]
    assert list(table.itertuples(index=False, name=None)) == expected


def test_results_do_not_depend_on_hashing_and_the_core_loads_no_plotting():
    code = """import mprlib, sys
sets = {f"s{i}": {f"t{i * j % 23}" for j in range(1, 6)} for i in range(30)}
print([mprlib.solve(mprlib.Problem.from_sets(sets), s).relays for s in ("ssga", "exact", "milp")])
assert not {"matplotlib", "seaborn", "sphinx", "IPython", "papermill"} & set(sys.modules)
beside = "networks.readers networks.broadcast solvers.pareto experiments book.pictures book.page"
assert not {f"mprlib.{name}" for name in beside.split()} & set(sys.modules)"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": s}
        )
        for s in "123"
    }
    assert len(outputs) == 1


def test_the_papers_experiment_needs_neither_highs_nor_a_tree_of_points():
    code = """import mprlib, sys
mprlib.solve_network(mprlib.grid_network(), "exact")
assert not {"scipy.optimize", "scipy.spatial"} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_whole_floats_serve_as_labels():
    table = solve_network(nx.Graph([(0.0, 1.0), (1, 2.0)]), "greedy")
    assert table["relays"].tolist() == [(1,), (), (1,)]


def test_direction_repeats_and_self_links_are_reported():
    with pytest.warns(InputWarning, match="two-way; merged 1 .*dropped 1"):
        table = solve_network(nx.MultiDiGraph([(0, 1), (1, 0), (2, 1), (2, 2)]), "greedy")
    assert table["relays"].tolist() == [(1,), (), (1,)]


def test_an_empty_network_may_be_the_first_that_a_thread_solves():
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(solve_network, nx.Graph()).result().empty


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda p: solve(p, "sgga"), "did you mean 'ssga'"),
        (lambda p: solve(p, patiense=3), "did you mean 'patience'"),
        (lambda p: solve(p, p_c=2), "p_c must be a probability"),
        (lambda p: solve(p, population_size=0), "at least 1"),
        (lambda p: solve(p, seed=1.5), "whole number"),
        (lambda p: mprlib.grid_network(5, 100), "do not fit"),
        (lambda p: mprlib.grid_network(radio_range=float("nan")), "finite"),
        (lambda p: mprlib.grid_network(100, 10_000, 1000), "links"),
        (lambda p: Problem.from_graph(nx.path_graph(2), 7), "not in the network"),
        (lambda p: Problem.from_sets({"a": {1}}, {"a": -1}), "cost of 'a'"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call(Problem.from_sets({"a": {1}}))
