"""The reconstructed rivals, against brute force and the laws of their own operators."""

import json
from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numba import njit
from strategies import is_minimal_cover, problems, quick, seeds, set_cover

from mprlib import InputError, Problem, grid_network, solve, solve_network
from mprlib.book import page
from mprlib.solvers.batch import pack
from mprlib.solvers.brute_force import all_covers
from mprlib.solvers.compiled.work import by_width, work_on
from mprlib.solvers.registry import SOLVERS
from mprlib.solvers.rivals import ga, local_search, moves

WALKS = ["tabu", "annealing", "hill-climbing"]
RIVALS = ["ga", *WALKS]
HARD = [set_cover(seed, 50, 90, 0.3, "entries") for seed in range(12)]


def total(solver, **options):
    return sum(solve(problem, solver, **options).cost for problem in HARD)


def compiled(function):
    """An inlined operator has no entry point for Python, so wrap it in one."""
    return njit(lambda *arguments: function(*arguments))


@pytest.mark.parametrize("solver", RIVALS)
@quick
@given(problems(st.integers(0, 70), st.integers(0, 70)), seeds, st.integers(1, 150))
def test_any_budget_gives_a_cover(solver, problem, seed, budget):
    result = solve(problem, solver, seed, evaluations=budget)
    assert not problem.uncovered(result.relays) and not result.optimal
    assert result.evaluations == (budget if problem.targets else 0)
    assert solver == "ga" or is_minimal_cover(problem, result.relays)


@pytest.mark.parametrize("solver", RIVALS)
@quick
@given(problems(st.integers(0, 7)))
def test_tiny_problems_are_solved(solver, problem):
    optimum = min(map(problem.cost, all_covers(problem)))
    options = {"p_one": 0.5, "population_size": 1000} if solver == "ga" else {}
    assert solve(problem, solver, **options).cost == pytest.approx(optimum)


def test_a_ga_that_never_sees_a_cover_still_returns_one():
    result = solve(HARD[0], "ga", penalty=0, p_one=0, p_mutation=0)
    assert not HARD[0].uncovered(result.relays)


@pytest.mark.parametrize("solver", RIVALS)
def test_seeds_repeat_and_differ_whatever_the_workers(solver):
    graph = grid_network(radio_range=5)
    first, same, other = (
        solve_network(graph, solver, seed=seed, workers=workers, evaluations=60)
        for seed, workers in [(1, 1), (1, 3), (2, 1)]
    )
    assert first.equals(same) and not first.equals(other)
    alone = solve(Problem.from_graph(graph, 33), solver, 1, evaluations=60)
    assert alone.relays == first["relays"][33]


@pytest.mark.parametrize(
    "solver, blind",
    [
        ("ga", {"pressure": 0, "elite": 0}),
        ("ga", {"penalty": 0}),
        ("tabu", {"neighbours": 1, "tenure": 0}),
        ("annealing", {"temperature": 1e9}),
        ("hill-climbing", {"patience": 1}),
    ],
)
def test_each_search_beats_its_blind_form(solver, blind):
    shared = {"evaluations": 3000} if solver == "ga" else {"evaluations": 400, "p_g": 0, "drop": 2}
    sighted = {"neighbours": 10} if solver == "tabu" else {}
    assert total(solver, **shared, **sighted) < total(solver, **shared, **blind)


def test_a_ban_changes_the_walk():
    options = {"evaluations": 100, "p_g": 0}
    assert total("tabu", tenure=0, **options) != total("tabu", tenure=50, **options)


def test_the_wheel_and_the_ranking():
    spin, rng, slices = compiled(ga.roulette), np.zeros(1, np.uint64), np.array([0.6, 0.3, 0.1])
    counts = Counter(spin(slices, rng) for _ in range(20_000))
    assert [counts[i] / 20_000 for i in range(3)] == pytest.approx(slices, abs=0.015)
    fitness = np.random.default_rng(0).integers(9, size=40).astype(float)
    compiled(ga.rank)(fitness, 40, order := np.empty(40, np.int64))
    assert order.tolist() == np.argsort(fitness, kind="stable").tolist()


def test_uniform_crossover_keeps_what_is_shared_and_halves_the_rest():
    cross, rng = compiled(ga.uniform_crossover), np.zeros(1, np.uint64)
    child, other = np.uint64(0x5555555555555555), np.uint64(0x3333333333333333)
    words = np.array([cross(child, other, rng) for _ in range(625)], np.uint64)
    marks = np.unpackbits(words.view(np.uint8), bitorder="little")
    assert marks.reshape(-1, 4).mean(axis=0) == pytest.approx([1, 0.5, 0.5, 0], abs=0.02)


def test_mutation_adds_one_useful_relay_at_most():
    @njit
    def mutate_again_and_again(given, words):
        work = work_on(given, 0, False)
        work.child[0] = words[0]
        for step in range(1, len(words)):
            ga.mutation(work)
            words[step] = work.child[0]

    problem, words, sizes = HARD[0], np.zeros(300, np.uint64), set()
    mutate_again_and_again(next(by_width(pack(problem), 0, moves.WIDTHS))[0], words)
    vectors = [{y for y in range(50) if word >> y & 1} for word in words.tolist()]
    for before, after in pairwise(vectors):
        sizes.add((len(before - after), len(after - before)))
        assert all(problem.covers[y] & problem.uncovered(after - {y}) for y in after - before)
    assert {(0, 1), (1, 1)} <= sizes <= {(0, 0), (0, 1), (1, 0), (1, 1)}


@pytest.mark.parametrize("solver", RIVALS)
def test_the_code_for_any_size_agrees_with_that_for_small_problems(solver, monkeypatch):
    cases = [set_cover(seed, 100, 90, 0.1, "real") for seed in range(4)]
    small = [solve(problem, solver, evaluations=300) for problem in cases]
    monkeypatch.setattr(moves, "WIDTHS", [(0, 0)])
    assert [solve(problem, solver, evaluations=300) for problem in cases] == small


def test_annealing_walks_as_its_former_form_on_plain_vectors_does():
    values = SOLVERS["annealing"].options(evaluations=60).values()
    for seed, problem in enumerate(HARD):
        best = np.zeros(50, bool)
        local_search.annealing(moves.task_of(pack(problem), 0, seed), best, **values)
        assert solve(problem, "annealing", seed, **values).relays == tuple(np.flatnonzero(best))


@pytest.mark.parametrize("solver", RIVALS)
def test_the_defaults_won_the_recorded_tuning(solver):
    trials = pd.read_csv(page.data("tuning.csv")).query("solver == @solver")
    best = json.loads(trials.loc[trials["gap"].idxmin(), "settings"])
    assert SOLVERS[solver].options(**best) == SOLVERS[solver].options()


@pytest.mark.parametrize(
    "solver, options, message",
    [
        ("ga", {"population_size": 4, "elite": 4}, "elite must be at most 3"),
        ("tabu", {"neighbours": 0}, "at least 1"),
        ("annealing", {"temperature": 0}, "above 0"),
        ("hill-climbing", {"tenure": 2}, "unknown hill-climbing option"),
    ],
)
def test_bad_options(solver, options, message):
    with pytest.raises(InputError, match=message):
        solve(HARD[0], solver, **options)
