"""Each operator against its own rule in the paper."""

from collections import Counter
from itertools import permutations

import pytest
from hypothesis import given
from strategies import is_minimal_cover, problems, quick, seeds

from mprlib import InputError, Problem, example_network, operators, solve
from mprlib.rng import Rng
from mprlib.settings import Settings
from mprlib.ssga import evolve

EXAMPLE = Problem.from_graph(example_network(), "x")
LADDER = Problem.from_sets({y: {0} for y in "abcd"}, dict(zip("abcd", [1, 2, 3, 4], strict=True)))


def shares(draw, runs=6000):
    rng = Rng(1)
    return {key: count / runs for key, count in Counter(draw(rng) for _ in range(runs)).items()}


def near(expected):
    return pytest.approx(expected, abs=0.02)


def test_defaults_are_the_papers():
    s = Settings()
    assert (s.population_size, s.p_c, s.p_g, s.p_m, s.p_bt) == (20, 0.5, 0.1, 0.66, 0.8)
    assert (s.patience, s.attempts, s.prune, s.distinct) == (500, 10, True, True)
    assert not s.cost_aware and s.evaluations is None


@pytest.mark.parametrize("p_bt, best", [(0.8, 0.65), (1, 0.75), (0, 0.25)])
def test_tournament_draws_with_replacement(p_bt, best):
    won = shares(lambda rng: operators.tournament(LADDER, [("b",), ("a",)], rng, p_bt))
    assert won[("a",)] == near(best)


def test_common_relays_follow_the_problems_order():
    problem = Problem.from_sets({y: {y} for y in ["z", 3, (1,), "a", 0]})
    assert operators.common_relays(problem, ("z", (1,), 0), (3, (1,), "a", 0)) == ((1,), 0)


def test_repair_is_greedy_with_probability_p_g_and_else_uniform_among_the_useful():
    sets = {"have": {1, 2, 3}, "idle": {1, 2, 3}, "small": {1, 2, 4}, "big": {4, 5}, "twin": {4, 5}}
    problem = Problem.from_sets(sets)

    def first_pick(rng):
        picks = []
        operators.repair(problem, ["have"], rng, 0.4, log=lambda _, y: picks.append(y))
        return picks[0]

    assert shares(first_pick) == near({"small": 0.2, "big": 0.6, "twin": 0.2})


def test_only_the_cost_aware_variant_looks_at_costs():
    problem = Problem.from_sets({"all": {1, 2}, 1: {1}, 2: {2}}, {"all": 9, 1: 1, 2: 1})
    assert operators.repair(problem, [], Rng(), 1) == ("all",)
    assert operators.repair(problem, [], Rng(), 1, cost_aware=True) == (1, 2)


def test_redundant_relays_go_one_at_a_time_in_random_order():
    left = shares(lambda rng: operators.remove_redundant(LADDER, tuple("abcd"), rng))
    assert left == near({(y,): 0.25 for y in "abcd"})


def test_shuffling_is_uniform():
    orders = shares(lambda rng: tuple(rng.shuffled("abc")))
    assert orders == near(dict.fromkeys(permutations("abc"), 1 / 6))


def test_ruin_keeps_sole_neighbours_and_others_independently_with_p_m():
    problem = Problem.from_sets({"sole": {0}, "a": {1}, "b": {2}, "c": {1, 2}})
    kept = shares(lambda rng: operators.ruin(problem, ("sole", "a", "b"), rng, 0.7))
    expected = {("a", "b"): 0.49, ("a",): 0.21, ("b",): 0.21, (): 0.09}
    assert kept == near({("sole", *rest): share for rest, share in expected.items()})


def test_crossover_inherits_only_what_both_parents_have():
    problem = Problem.from_sets({"a": {1}, "b": {1}, "c": {2}, "d": {2}, "e": {2}})
    settings = Settings(p_g=0.4)
    child = shares(lambda rng: operators.crossover(problem, ("b", "d"), ("b", "e"), rng, settings))
    assert child == near({("b", "c"): 0.6, ("b", "d"): 0.2, ("b", "e"): 0.2})


def test_mutation_ruins_then_repairs():
    settings = Settings(p_m=0.6, p_g=0.5)
    child = shares(lambda rng: operators.mutation(LADDER, ("d",), rng, settings))
    assert child == near({("a",): 0.25, ("b",): 0.05, ("c",): 0.05, ("d",): 0.65})


def test_a_distinct_child_replaces_the_worst_even_if_it_is_worse():
    population = [("a",), ("c",), ("b",)]
    assert operators.replace_worst(LADDER, population, ("a",)) is None
    assert population == [("a",), ("c",), ("b",)]
    assert operators.replace_worst(LADDER, population, ("d",)) == 1
    assert population == [("a",), ("d",), ("b",)]


def test_initial_solutions_start_from_sole_neighbours_and_are_never_greedy():
    picks = shares(lambda rng: operators.initial_solution(LADDER, rng, Settings(p_g=1)))
    assert picks == near({(y,): 0.25 for y in "abcd"})
    problem, steps = Problem.from_sets({"decoy": {1}, "sole": {1, 2}}), []
    operators.initial_solution(problem, Rng(), log=lambda *step: steps.append(step))
    assert steps == [("needed", "sole")]


def test_filling_stops_after_ten_failures_in_a_row(monkeypatch):
    script = iter("a" * 10 + "b" * 10 + "c" * 11 + "d")
    monkeypatch.setattr(operators, "initial_solution", lambda *_: (next(script),))
    assert operators.initial_population(LADDER, Rng()) == ([("a",), ("b",), ("c",)], 31)


def test_a_run_keeps_the_papers_rules():
    run = evolve(EXAMPLE, Rng(3), Settings(population_size=6, p_c=0.3, patience=3000))
    for population in run.populations():
        assert len(set(population)) == len(population) == 6
    for before, generation in zip(run.populations(), run.generations, strict=False):
        assert set(generation.parents) <= set(before)
        assert (generation.replaced is None) == (generation.child in before)
    crossed = [generation.operator == "crossover" for generation in run.generations]
    assert sum(crossed) / len(crossed) == near(0.3)


def test_crossover_is_never_followed_by_mutation():
    def forbidden(*_):
        raise AssertionError

    for options, p_c in [({"mutation": forbidden}, 1), ({"crossover": forbidden}, 0)]:
        assert len(evolve(EXAMPLE, Rng(), Settings(p_c=p_c), **options).generations) >= 500


@quick
@given(problems(), seeds)
def test_a_run_ends_patience_generations_after_its_last_gain(problem, seed):
    run = evolve(problem, Rng(seed), Settings(population_size=2, patience=17))
    children = [generation.child for generation in run.generations]
    costs = [min(map(problem.cost, run.initial)), *map(problem.cost, children)]
    assert len(children) == costs.index(min(costs)) + 17
    assert problem.cost(run.best) == min(costs)
    assert all(is_minimal_cover(problem, solution) for solution in [*run.initial, *children])


def test_a_population_of_one_may_lose_its_best_but_the_run_remembers_it():
    result = solve(LADDER, population_size=1, history=True)
    members = [population[0] for population in result.history.populations()]
    assert result.relays == ("a",)
    assert ("d",) in members[members.index(("a",)) :]


def test_nothing_to_cover():
    run = evolve(Problem.from_sets({"a": set()}), Rng())
    assert (run.initial, run.best, len(run.generations), run.evaluations) == (((),), (), 500, 511)


def test_an_operator_that_returns_no_cover_is_caught():
    with pytest.raises(InputError, match="miss"):
        evolve(EXAMPLE, Rng(), mutation=lambda *_: ())


@pytest.mark.parametrize("seed", range(5))
def test_a_relay_that_is_named_twice_counts_once(seed):
    problem = EXAMPLE
    first, second = (operators.initial_solution(problem, Rng(seed, n)) for n in (1, 2))

    def results(times):
        one, other, population = first * times, second * times, [second]
        operators.replace_worst(problem, population, one)
        return [
            population,
            operators.repair(problem, first[:2] * times, Rng(seed), 0.5),
            operators.remove_redundant(problem, problem.candidates * times, Rng(seed)),
            operators.crossover(problem, one, other, Rng(seed)),
            operators.mutation(problem, one, Rng(seed)),
        ]

    assert results(2) == results(1)
