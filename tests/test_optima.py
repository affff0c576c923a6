"""Counting and drawing optima, against enumeration."""

from collections import Counter
from fractions import Fraction
from unittest.mock import Mock

import pytest
from hypothesis import given
from scipy.stats import chisquare
from strategies import is_minimal_cover, problems, quick, set_cover

import mprlib
from mprlib import InputError, Problem, solve, solve_network
from mprlib.problem import OBJECTIVES
from mprlib.solvers import counting, exact
from mprlib.solvers.batch import as_integers, pack
from mprlib.solvers.brute_force import all_covers


def enumerated(problem):
    """The optima without a redundant relay, by brute force."""
    costs = {c: sum(Fraction(str(problem.costs[y])) for y in c) for c in all_covers(problem)}
    least = min(costs.values())
    return [c for c in costs if costs[c] == least and is_minimal_cover(problem, c)]


@quick
@given(problems())
def test_every_optimum_has_exactly_one_number(problem):
    whole_costs, _ = counting.integer_costs(list(problem.costs.values()))
    found = counting.count(as_integers(pack(problem), 0), whole_costs, sum(whole_costs))
    covers = [problem.ordered(found.cover(number)) for number in range(found.total)]
    assert sorted(c for c in covers if is_minimal_cover(problem, c)) == sorted(enumerated(problem))


UNEVEN = {"ab": {1, 2}, "a": {1}, "twin": {1}, "b": {2}, "bc": {2, 3}, "c": {3}, "idle": set()}
TIED = {
    "twins and an idle candidate": Problem.from_sets(UNEVEN, {y: len(UNEVEN[y]) for y in UNEVEN}),
    "all free": Problem.from_sets(UNEVEN, dict.fromkeys(UNEVEN, 0)),
    "decimals": Problem.from_sets({1: {1}, 2: {2}, 3: {1, 2}}, {1: 0.1, 2: 0.2, 3: 0.3}),
    "overlapping": Problem.from_sets({y: {y, (y + 1) % 7} for y in range(7)}),
}


@pytest.mark.parametrize("name", TIED)
def test_each_optimum_is_drawn_equally_often(name):
    problem = TIED[name]
    drawn = Counter(solve(problem, "exact", seed, tie="random").relays for seed in range(1500))
    assert set(drawn) == set(enumerated(problem)) and len(drawn) > 1
    assert chisquare(list(drawn.values())).pvalue > 0.001


@pytest.mark.parametrize("costs", ["entries", "unit", "whole"])
def test_the_compiled_count_draws_what_the_readable_one_draws(costs, monkeypatch):
    cases = [set_cover(seed, 5 + seed, 3 + seed // 2, 0.25, costs) for seed in range(40)]
    cases += [set_cover(seed, 24, 150, 0.4, costs) for seed in range(3)]
    cases += [mprlib.grid_problem(base, 5) for base in (0, 13, 44)]
    readable = Mock(wraps=counting.draw)
    monkeypatch.setattr(counting, "draw", readable)

    def drawn():
        return [solve(p, "exact", seed, tie="random") for p in cases for seed in range(3)]

    quickly, handed_over = drawn(), readable.call_count
    assert (handed_over > 0) == (costs == "whole")  # only those have relays that cost nothing
    monkeypatch.setattr(exact, "QUICK_STEPS", -1)
    assert drawn() == quickly
    assert readable.call_count == handed_over + len(quickly)


def test_more_optima_than_one_random_word_can_number():
    problem = Problem.from_sets({(z, copy): {z} for z in range(60) for copy in range(3)})
    drawn = [solve(problem, "exact", seed, tie="random").relays for seed in range(300)]
    for place in (0, 30, 59):
        tally = Counter(relays[place] for relays in drawn)
        assert len(tally) == 3 and chisquare(list(tally.values())).pvalue > 0.001


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_densest_grid_gets_optima_that_vary_with_the_seed(objective):
    graph = mprlib.grid_network()
    one, two = (solve_network(graph, "exact", objective, seed, tie="random") for seed in (1, 2))
    assert one["cost"].equals(solve_network(graph, "exact", objective)["cost"])
    assert one["optimal"].all() and not one["relays"].equals(two["relays"])
    problem = Problem.from_graph(graph, 44, objective)
    assert solve(problem, "exact", 1, tie="random").relays == one["relays"][44]


def test_a_count_that_is_too_long_is_refused(monkeypatch):
    problem = set_cover(0, 100, 100, 0.05, "unit")
    with pytest.raises(InputError, match="100 candidates.*longer than time_limit"):
        solve(problem, "exact", tie="random", time_limit=1e-9)
    monkeypatch.setattr(counting, "MAX_STEPS", 1000)
    with pytest.raises(InputError, match='more than 1,000 steps; tie="first"'):
        solve(problem, "exact", tie="random")
