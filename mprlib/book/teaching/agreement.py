"""Hold the code in a chapter's cell against the library's."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from typing import Any

from mprlib import checks, operators
from mprlib.book import page
from mprlib.book.teaching.feedback import listed, named, show_error
from mprlib.book.teaching.optima import optimum
from mprlib.book.teaching.problems import entries_problem, nested_problem
from mprlib.checks import InputError
from mprlib.example import POSITIONS, example_problem, grid_problem
from mprlib.greedy import TIES, greedy
from mprlib.problem import Node, Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import PAPER, Settings
from mprlib.ssga import evolve


def initial_population(problem: Problem, rng: Rng, settings: Settings = PAPER) -> list[Solution]:
    """The members alone, as the lesson's function returns them. The library's also counts tries."""
    return operators.initial_population(problem, rng, settings)[0]


LIBRARY: dict[str, Callable[..., Any]] = {
    "greedy": greedy,
    "repair": operators.repair,
    "remove_redundant": operators.remove_redundant,
    "initial_population": initial_population,
    "tournament": operators.tournament,
    "crossover": operators.crossover,
    "mutation": operators.mutation,
    "replace_worst": operators.replace_worst,
    "ssga": lambda *given: evolve(*given).best,
    "branch_and_bound": optimum,
    "dynamic_programme": optimum,
}
PROVERS = ("branch_and_bound", "dynamic_programme")
TRIALS = 120


@cache
def _problem(seed: int) -> Problem:
    """The running example, a node of the grid, or random sets."""
    draw = Rng(seed, 2)
    if seed % 10 == 0:
        return example_problem()
    if seed % 10 == 1:
        return grid_problem(draw.below(100), 2)
    return entries_problem({y: draw.shuffled(range(12))[: 1 + draw.below(5)] for y in range(10)})


@cache
def _disc_problem(seed: int) -> Problem:
    """The case of a relay with two arcs, or a node of the example or the grid at random costs."""
    draw = Rng(seed, 2)
    if seed % 10 == 0:
        return nested_problem(draw.below(4))
    if seed % 2:
        problem = example_problem(draw.choice(list(POSITIONS)))
    else:
        problem = grid_problem(draw.below(100), 2)
    return replace(problem, costs={y: 1 + draw.below(9) for y in problem.candidates})


def _trial(name: str, function: Callable[..., Any], seed: int) -> tuple[Any, float]:
    """What ``function`` makes of the input that ``seed`` draws, and the generator's next number."""
    draw, rng = Rng(seed, 1), Rng(seed)
    problem = _disc_problem(seed) if name == "dynamic_programme" else _problem(seed)
    chances: Any = {chance: draw.random() for chance in ("p_c", "p_g", "p_m", "p_bt")}
    settings = Settings(population_size=2 + draw.below(5), attempts=3, patience=8, **chances)
    population, _ = operators.initial_population(problem, draw, settings)
    first, second = draw.choice(population), draw.choice(population)
    given: Any = {
        "greedy": (draw.choice(TIES), rng),
        "repair": (first[: draw.below(3)], rng, settings.p_g),
        "remove_redundant": (problem.ordered(first + second), rng),
        "initial_population": (rng, settings),
        "tournament": (population, rng, settings.p_bt),
        "crossover": (first, second, rng, settings),
        "mutation": (first, rng, settings),
        "replace_worst": (population, operators.initial_solution(problem, draw)),
        "ssga": (rng, settings),
        "branch_and_bound": (),
        "dynamic_programme": (),
    }[name]
    members = list(population)
    result = function(problem, *given)
    if name == "replace_worst":
        if len(population) != len(members):
            raise _Fault("changed the size of the population")
        return sorted(map(problem.ordered, population)), 0
    if name == "initial_population":
        result = [_cover(problem, member) for member in result]
        if len(set(result)) < len(result):
            raise _Fault("let in a duplicate")
        if not 1 <= len(result) <= settings.population_size:
            raise _Fault(
                f"gave {len(result)} members, where the size is {settings.population_size}"
            )
        return result, rng.random()
    cover = _cover(problem, result)
    if name in PROVERS:  # several covers may be optimal
        return problem.cost(cover), 0
    if name == "tournament" and (cover not in members or {*population} != {*members}):
        raise _Fault("did not simply return a member, and leave the population as it was")
    if name == "remove_redundant" and not all(problem.uncovered({*cover} - {y}) for y in cover):
        raise _Fault("left a redundant relay in")
    return (cover, population), rng.random()


class _Fault(Exception):
    """What no version of a function may do."""


def _cover(problem: Problem, relays: Any) -> Solution:
    if problem.uncovered(relays := problem.ordered(relays)):
        raise _Fault("returned relays that are no cover")
    return relays


def compare(**functions: Callable[..., Any]) -> None:
    """Say whether each function does what the library's of that name does, draw for draw."""
    for name, function in functions.items():
        ours = LIBRARY[checks.one_of("function", name, LIBRARY)]
        try:
            pairs = [(_trial(name, function, s), _trial(name, ours, s)) for s in range(TRIALS)]
        except _Fault as fault:
            page.say(f"**This page's `{name}` is wrong:** on a trial problem it {fault}.")
            continue
        except Exception as error:
            page.say(f"**This page's `{name}` failed** on one of the trial problems.")
            show_error(error, function)
            continue
        differences = [(mine[0], right[0]) for mine, right in pairs if mine != right]
        if not differences:
            page.say(
                f"✓ This page's `{name}` agrees with the library's in all {TRIALS} trials, over "
                "many seeds and problems."
            )
        elif name in PROVERS:
            cost, least = differences[0]
            page.say(
                f"**This page's `{name}` is wrong:** it misses the optimum in {len(differences)} "
                f"of {TRIALS} trials. In the first of them, your cover costs {cost}; the optimum "
                f"is {least}."
            )
        else:
            page.say(
                f"**This page's `{name}` differs from the library's** in {len(differences)} of "
                f"{TRIALS} trials, in its result or in the random numbers that it uses. That may "
                "be a new idea, the same idea in another order, or a mistake: this check cannot "
                "tell which."
            )


def judge(problem: Problem, relays: Iterable[Node]) -> None:
    """Say whether ``relays``, which claim to be an optimum, are one."""
    relays, least = problem.ordered(relays), problem.cost(optimum(problem))
    if missed := _missed(problem, relays):
        page.say(f"**That is wrong:** your relays are no cover, as they miss {missed}.")
    elif problem.cost(relays) > least:
        page.say(
            f"**That is wrong:** your cover costs {problem.cost(relays)}; the optimum is {least}."
        )
    else:
        page.say("✓ The library finds no cheaper cover.")


def need_covers(problem: Problem, *groups: Iterable[Iterable[Node]]) -> None:
    """Stop before a result that compares costs, if any set of relays in ``groups`` is no cover."""
    for relays in (relays for group in groups for relays in group):
        if missed := _missed(problem, relays):
            raise InputError(
                f"this result is withheld, because the code above gave ({listed(relays)}), which "
                f"misses {missed}. Leaving targets out is always cheaper, so its cost would mislead"
            )


def _missed(problem: Problem, relays: Iterable[Node]) -> str:
    missed = problem.uncovered(relays)
    return named([z for z in problem.targets if z in missed], "target") if missed else ""
