"""What `optimal` and `lower_bound` claim, against exact arithmetic."""

import random
from fractions import Fraction

import pytest
from strategies import IN_FULL, set_cover

from mprlib import Problem, solve
from mprlib.solvers import highs, proofs
from mprlib.solvers.brute_force import all_covers

COSTS = {
    "any magnitude": lambda rng: 10 ** rng.uniform(-15, 14),
    "tiny and huge": lambda rng: rng.choice([1e-9, 1e-9, 1, 1e12]) * rng.randint(1, 9),
    "vanishing": lambda rng: rng.choice([0, 5e-324, 1e-310, 1e-200, 1]) * rng.randint(1, 9),
    "near ties": lambda rng: rng.randint(1, 2) + rng.randint(0, 9) * 10 ** -rng.randint(7, 15),
    "large whole": lambda rng: rng.randint(1, 2) * 10 ** rng.choice([6, 9, 14]) + rng.randint(0, 3),
}
SOLVERS = [
    ("exact", {}),
    ("exact", {"search_nodes": 1}),
    ("exact", {"tie": "random"}),
    ("milp", {}),
]


def awkward(kind):
    """Problems, each with its optimum by brute force."""
    for seed in range(25 if IN_FULL else 8):
        rng, sets = random.Random(seed), set_cover(seed, 9, 7, 0.35, "unit").covers
        problem = Problem.from_sets(sets, {y: COSTS[kind](rng) for y in sets})
        yield problem, min(exactly(problem, cover) for cover in all_covers(problem))


def exactly(problem, relays):
    return sum(Fraction(str(problem.costs[y])) for y in relays)


@pytest.mark.parametrize("solver, options", SOLVERS)
def test_one_huge_cost_does_not_hide_the_small_ones(solver, options):
    sets = {"a": {1}, "b": {2}, "c": {1, 2}, "d": {3}, "e": {3}}
    problem = Problem.from_sets(sets, {"a": 1e-9, "b": 1e-9, "c": 5e-9, "d": 1e-9, "e": 1e12})
    result = solve(problem, solver, **options)
    assert (result.relays, result.optimal) == (("a", "b", "d"), True)


@pytest.mark.parametrize("kind", COSTS)
def test_small_problems_are_solved_to_the_last_digit(kind):
    for problem, optimum in awkward(kind):
        for solver, options in SOLVERS:
            result = solve(problem, solver, **options)
            assert result.optimal and exactly(problem, result.relays) == optimum, (solver, options)


@pytest.mark.parametrize("kind", COSTS)
def test_without_a_recount_a_proof_is_claimed_only_within_the_tolerances(monkeypatch, kind):
    monkeypatch.setattr(proofs, "RECOUNT_STEPS", 0)  # as on a problem too large for one
    for problem, optimum in awkward(kind):
        for solver in ("exact", "milp"):
            result = solve(problem, solver)
            missed = exactly(problem, result.relays) - optimum
            if not result.optimal:
                assert result.lower_bound <= float(optimum)
            elif missed:
                assert kind != "large whole" and missed < optimum / 10**8
                assert missed < min(filter(None, problem.costs.values())) / 1000


def test_a_large_problem_with_one_prohibitive_cost_is_still_proved(monkeypatch):
    monkeypatch.setattr(proofs, "RECOUNT_STEPS", 0)
    plain = set_cover(3, 60, 40, 0.15, "real")
    problem = Problem.from_sets(
        {**plain.covers, "all": plain.targets}, {**plain.costs, "all": 1e15}
    )
    result = solve(problem, "milp")
    assert result.optimal and result.relays == solve(plain, "exact").relays


def test_the_best_cover_and_bound_are_kept_when_highs_runs_out_of_time(monkeypatch):
    problem = set_cover(2, 40, 60, 0.15, "unit")
    best, greedy = solve(problem, "exact"), solve(problem, "greedy")
    assert best.cost < greedy.cost
    early, late = (
        highs.Outcome(list(best.relays), 4.5, False),
        highs.Outcome(list(range(40)), 2, False),
    )
    monkeypatch.setattr(highs, "minimise", lambda *_: [early, late])
    result = solve(problem, "milp", time_limit=9)
    assert (result.cost, result.lower_bound, result.optimal) == (best.cost, 5, False)
    monkeypatch.setattr(highs, "minimise", lambda *_: [late])
    assert solve(problem, "milp", time_limit=9).cost <= greedy.cost
