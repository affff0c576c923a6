"""Compare the code in a lesson's cell with the library's."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache
from itertools import cycle, islice
from typing import Any, NamedTuple

from mprlib import checks, operators
from mprlib.book import page
from mprlib.book.teaching.feedback import listed, named, show_error
from mprlib.book.teaching.optima import optimum
from mprlib.book.teaching.problems import entries_problem, nested_problem, tiny_problem
from mprlib.book.teaching.ssga_checks import BASE, ONE_STEP, examine, library_ssga, slots
from mprlib.book.teaching.trials import NO_RETURN, Fault, LimitedRng, as_cover, literal, silenced
from mprlib.checks import InputError
from mprlib.example import POSITIONS, example_problem, grid_problem
from mprlib.greedy import TIES, greedy
from mprlib.problem import Node, Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import PAPER, Settings


def initial_population(problem: Problem, rng: Rng, settings: Settings = PAPER) -> list[Solution]:
    """The members alone, as the lesson's function returns them. The library's also counts tries."""
    return operators.initial_population(problem, rng, settings)[0]


# Each function, and its arguments after `problem`.
LIBRARY: dict[str, tuple[Callable[..., Any], str]] = {
    "greedy": (greedy, "tie rng"),
    "repair": (operators.repair, "relays rng p_g"),
    "remove_redundant": (operators.remove_redundant, "cover rng"),
    "initial_population": (initial_population, "rng settings"),
    "tournament": (operators.tournament, "population rng p_bt"),
    "crossover": (operators.crossover, "first second rng settings"),
    "mutation": (operators.mutation, "parent rng settings"),
    "replace_worst": (operators.replace_worst, "population child"),
    "ssga": (library_ssga, "rng settings"),
    "branch_and_bound": (optimum, ""),
    "dynamic_programme": (optimum, ""),
}
EXACT = ("branch_and_bound", "dynamic_programme")
MINIMAL = ("remove_redundant", "initial_population", "crossover", "mutation", "ssga")
TRIALS, SMALL_TRIALS = 120, 20
# Two frequencies differ if they are this many standard errors apart. By chance, one pair in some
# 25 million is, and a comparison tests a few hundred.
Z = 5.5
TINY = tiny_problem()
A, B, C, D = (1, 3, 5), (1, 2, 6), (1, 2, 5), (1, 3, 4, 6)  # its covers, at 7, 9, 10 and 9
SOLE_FIRST = entries_problem({1: "abc", 2: "de", 3: "bcde"})  # greed takes 3, unless it starts at 1

# Cases that a reader can follow by hand: a problem, and the arguments other than `rng`.
SMALL: dict[str, list[tuple[Any, ...]]] = {
    "greedy": [(TINY, tie) for tie in TIES] + [(SOLE_FIRST, "first")],
    "repair": [(TINY, (1, 3), p_g) for p_g in (1, 0, 0.5)] + [(TINY, (1,), 0), (TINY, (), 1)],
    "remove_redundant": [(TINY, (1, 2, 3, 5)), (TINY, TINY.candidates)],
    "initial_population": [
        (TINY, Settings(population_size=1)),
        (TINY, Settings(attempts=1)),
        (slots([1] * 8), Settings(attempts=2)),
    ],
    "tournament": [(TINY, [A, C], 0.8), (TINY, [C, A, B], 1), (TINY, [B, D, A], 0.3)],
    "crossover": [(TINY, *pair, Settings(p_g=p_g)) for pair in [(B, D), (A, B)] for p_g in (0, 1)],
    "mutation": [
        *[(TINY, parent, Settings(p_m=p_m, p_g=0)) for parent, p_m in [(C, 1), (C, 0), (D, 0.66)]],
        (SOLE_FIRST, (1, 2), Settings(p_m=0, p_g=1)),
    ],
    "replace_worst": [(TINY, [B, C, D], A), (TINY, [A, C, B], B), (TINY, [B, A], C)],
    "ssga": [(ONE_STEP, replace(BASE, p_c=1, p_bt=1, patience=1))],
    "branch_and_bound": [(TINY,)],
    "dynamic_programme": [(nested_problem(),)],
}


class Case(NamedTuple):
    """One input of the function ``name``. ``values`` are its arguments other than ``rng``."""

    name: str
    problem: Problem
    values: dict[str, Any]

    def __str__(self) -> str:
        problem, given = self.problem, [f"`{k} = {literal(v)}`" for k, v in self.values.items()]
        where = f"a trial problem of {len(problem.candidates)} candidates"
        if problem == TINY:
            where = "the tiny example"
        elif len(problem.candidates) <= len(TINY.candidates):
            covers = (
                f"{y}: {' '.join(sorted(map(str, problem.covers[y])))}" for y in problem.candidates
            )
            where = f"the problem whose candidates cover `{', '.join(covers)}`"
        return f"On {where}{', with ' * bool(given)}{', '.join(given)},"


@cache
def _problem(seed: int) -> Problem:
    """The running example, a node of the grid, or random sets of two sizes."""
    draw = Rng(seed, 2)
    if seed % 10 == 0:
        return example_problem()
    if seed % 10 == 1:
        return grid_problem(draw.below(100), 2)
    count, targets = (6, "abcdefgh") if seed % 2 else (10, "abcdefghijkl")
    return entries_problem(
        {y + 1: draw.shuffled(targets)[: 1 + draw.below(5)] for y in range(count)}
    )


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


def _random_case(name: str, keys: list[str], seed: int) -> tuple[Any, ...]:
    """A problem, and a value for each of the arguments ``keys``."""
    draw = Rng(seed, 1)
    problem = _disc_problem(seed) if name == "dynamic_programme" else _problem(seed)
    values: Any = {chance: draw.below(11) / 10 for chance in ("p_c", "p_g", "p_m", "p_bt")}
    settings = Settings(population_size=2 + draw.below(5), attempts=3, patience=8, **values)
    population = initial_population(problem, draw, settings)
    first, second = draw.choice(population), draw.choice(population)
    values |= {"settings": settings, "population": population, "tie": draw.choice(TIES)}
    values |= {"first": first, "second": second, "parent": first, "relays": first[: draw.below(3)]}
    values["cover"] = problem.ordered(first + second)
    values["child"] = operators.initial_solution(problem, draw)
    return problem, *(values[key] for key in keys)


@cache
def _cases(name: str) -> list[Case]:
    """The trials: the small cases, and then random ones from the smallest up."""
    keys = [key for key in LIBRARY[name][1].split() if key != "rng"]
    drawn = [_random_case(name, keys, seed) for seed in range(TRIALS - SMALL_TRIALS)]
    drawn.sort(key=lambda case: len(case[0].candidates))
    cases = [*islice(cycle(SMALL[name]), SMALL_TRIALS), *drawn]
    return [Case(name, problem, dict(zip(keys, rest, strict=True))) for problem, *rest in cases]


def _call(function: Callable[..., Any], case: Case, seed: int) -> tuple[list[str], Any]:
    """What one call did: in words, whose frequencies can be compared, and in full.

    Raises ``Fault`` if it broke a rule that every version of the function must keep.
    """
    (name, problem, values), rng = case, LimitedRng(seed)
    before = values.get("population", [])
    values = values | {"rng": rng, "population": (population := list(before))}
    try:
        result = function(problem, *(values[key] for key in LIBRARY[name][1].split()))
        if name == "replace_worst":
            if isinstance(result, list) and result != population:
                raise Fault("returned a new list, but has to change the one that it is given.")
            if len(population) != len(before):
                raise Fault("changed the size of the population.")
            covers = [as_cover(problem, member) for member in population]
            costs = named(sorted(map(problem.cost, covers)))  # equally bad members count alike
            copies = f"left the child in {covers.count(values['child'])} place(s)"
            return [f"left members that cost {costs}", copies], sorted(covers)
        if result is None:
            raise Fault(NO_RETURN)
        covers = [
            as_cover(problem, r) for r in (result if name == "initial_population" else [result])
        ]
        _check_rules(case, covers, population)
    except Fault as fault:
        raise Fault(f"{case} it {fault}") from None
    if name == "initial_population":
        sizes = [f"gave at least {size + 1} members" for size in range(1, len(covers))]
        return sizes + [f"gave the member {cover}" for cover in covers], (covers, rng.draws)
    words = [f"returned the cover {covers[0]} of cost {problem.cost(covers[0])}"]
    # An exact solver has passed its rule, and may return any of several optima.
    return ([], None) if name in EXACT else (words, (covers, population, rng.draws))


def _check_rules(case: Case, covers: list[Solution], population: list[Solution]) -> None:
    name, problem, values = case
    for cover in covers if name in MINIMAL else ():
        if spare := [y for y in cover if not problem.uncovered({*cover} - {y})]:
            raise Fault(f"left a redundant relay, {spare[0]}, in {cover}.")
    if name in EXACT and (cost := problem.cost(*covers)) > (
        least := problem.cost(optimum(problem))
    ):
        raise Fault(f"returned {covers[0]}, which costs {cost}; the optimum is {least}.")
    if name == "tournament" and sorted(population) != sorted(values["population"]):
        raise Fault("changed the population.")
    if name == "tournament" and covers[0] not in population:
        raise Fault(f"returned {covers[0]}, which is no member.")
    if len(set(covers)) < len(covers):
        raise Fault("let in a duplicate.")
    if name == "initial_population" and not 1 <= len(covers) <= values["settings"].population_size:
        raise Fault(f"gave {len(covers)} members.")


def _other_odds(function: Callable[..., Any], case: Case, calls: int) -> str:
    """A sentence about an outcome whose frequency is not the library's, if there is one."""
    mine, ours = (
        Counter(words for seed in range(calls) for words in _call(f, case, seed)[0])
        for f in (function, LIBRARY[case.name][0])
    )
    for words in sorted(mine | ours, key=lambda w: (-abs(mine[w] - ours[w]), ours[w])):
        a, b = mine[words], ours[words]
        if (a - b) ** 2 > Z**2 * (a + b) * (1 - (a + b) / (2 * calls)):
            usual = "".join(
                f" Most often the library's {w}." for w, _ in ours.most_common(0 if b else 1)
            )
            return (
                f"{case} it {words} in {a / calls:.0%} of {calls:,} calls. The library's did so "
                f"in {b / calls:.0%}.{usual}"
            )
    return ""


def _verdict(name: str, function: Callable[..., Any]) -> str:
    subject, (ours, _), cases = f"This page's `{name}`", LIBRARY[name], _cases(name)
    differing = [s for s, c in enumerate(cases) if _call(function, c, s) != _call(ours, c, s)]
    if not differing:
        how = "draw for draw" if "rng" in LIBRARY[name][1] else "on many problems"
        return f"✓ {subject} agrees with the library's in all {TRIALS} trials, {how}."
    different = f"**{subject} behaves differently from the library's.**"
    # Many calls find a small change of the odds, and many cases a rare but large one.
    tests = [(case, 2000) for case in cases[: len(SMALL[name])]]
    if name == "ssga":
        try:
            examine(function)
        except Fault as fault:
            return f"{different} It {fault}"
    else:
        tests += [(cases[s], 50) for s in differing if s >= SMALL_TRIALS][:20]
    if found := next(filter(None, (_other_odds(function, *test) for test in tests)), ""):
        return f"{different} {found}"
    return (
        f"✓ {subject} behaves like the library's, though it makes its draws or choices in another "
        "order. Over thousands of calls on small cases, we found no difference in its odds."
    )


def compare(**functions: Callable[..., Any]) -> None:
    """Compare each function with the library's of that name, as in ``compare(repair=mine)``.

    It makes the same draws, or behaves the same by other draws, or behaves differently on a case
    that is shown. It is called wrong only if it breaks a rule, such as by returning no cover.
    """
    for name, function in functions.items():
        checks.one_of("function", name, LIBRARY)
        try:
            with silenced():
                verdict = _verdict(name, function)
        except Fault as fault:
            verdict = f"**This page's `{name}` is wrong.** {fault}"
        except Exception as error:
            page.say(f"**This page's `{name}` failed** on one of the trial problems.")
            show_error(error, function)
            continue
        page.say(verdict)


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
