"""Test a student's SSGA by its results alone, so that it may be written in any way.

Each check is a problem and settings under which one part of the algorithm decides how often a run
ends at the optimum. ``tests/test_checkers.py`` holds right and wrong versions against them.
"""

from collections.abc import Callable
from dataclasses import replace
from math import log
from typing import Any, NamedTuple

from mprlib.book.teaching.feedback import check
from mprlib.book.teaching.optima import optimum
from mprlib.book.teaching.problems import entries_problem
from mprlib.book.teaching.trials import MAX_DRAWS, Fault, LimitedRng, as_cover, literal
from mprlib.problem import Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import Settings
from mprlib.ssga import evolve

# Wald's sequential test: a right SSGA fails a check less than once in 10 million times, and one
# with the check's mistake passes it less than once in 1,000.
REJECT, ACCEPT, MAX_RUNS = log(1e7), -log(1e3), 3000


def slots(*costs: list[int]) -> Problem:
    """A cover takes one candidate from each list of costs. A greedy step takes the list's first."""
    sets = [[f"t{t}", *range(cost - 1)] for t, some in enumerate(costs) for cost in some]
    return entries_problem(dict(enumerate([["sole", 0], *sets])))


def _valley() -> Problem:
    """Each greedy step raises the cost, until five of them make a dear relay redundant."""
    sets: list[Any] = [["sole", 0]]
    for z in "abcde":
        sets += [[z, z.upper()], *[[z.upper()]] * 8]
    return entries_problem(dict(enumerate(sets + [[0, *"abcde"]] * 8)))


class Check(NamedTuple):
    """One test, under ``BASE`` with ``changes``.

    The share of runs that end at the optimum is ``right`` or beyond for a right SSGA, and ``wrong``
    or beyond for one with the mistake.
    """

    problem: Problem
    changes: dict[str, Any]
    right: float
    wrong: float
    finding: str
    hint: str


BASE = Settings(population_size=2, p_c=0, p_g=1, patience=5)
ONE_STEP = slots([1] + [2] * 49)  # rarely solved by a guess, and always by a greedy repair
INHERITED = slots([2, 2, 1], [1] + [2] * 199)  # solved by a child of the cheaper members
TOURNAMENT = "Does every parent win a `tournament` of its own, with `settings.p_bt`?"
STOP = "Does it stop after just `settings.patience` generations in a row without a new best?"

# In this order a mistake fails its own check first.
CHECKS = [
    Check(ONE_STEP, {"p_c": 0.5, "p_m": 0}, 0.9, 0.25, "does not seem to breed",
          "Does each child come from crossover or mutation, which are given `settings`? And does "
          "a cheaper child become the best?"),
    Check(ONE_STEP, {"p_m": 1, "patience": 30}, 0.1, 0.4, "does not seem to follow `p_c`",
          "Here every child should be a mutation that drops nothing. Is it a draw below "
          "`settings.p_c` that chooses crossover, and do the operators get `settings`?"),
    Check(ONE_STEP, {"p_m": 0}, 0.95, 0.5, "does not seem to mutate",
          "Is a parent mutated whenever the draw does not choose crossover?"),
    Check(slots([2] * 9 + [1]), {"p_m": 1, "population_size": 10, "attempts": 200}, 0.97, 0.7,
          "does not seem to return its best cover",
          "Does it start from the best of a whole `initial_population`, and return the best?"),
    Check(ONE_STEP, {"p_m": 0.5, "patience": 1}, 0.55, 0.74, "seems to stop too late", STOP),
    Check(ONE_STEP, {"p_m": 0, "patience": 1}, 0.95, 0.5, "seems to stop too soon", STOP),
    Check(INHERITED, {"p_m": 0.6, "p_bt": 0, "population_size": 12, "patience": 4}, 0.16, 0.23,
          "does not seem to select by tournament", TOURNAMENT),
    Check(INHERITED, {"p_m": 0.6, "p_bt": 1, "population_size": 8, "patience": 4}, 0.3, 0.1,
          "does not seem to select by tournament", TOURNAMENT),
    Check(ONE_STEP, {"p_c": 1, "p_m": 1, "population_size": 6, "patience": 10}, 0.9, 0.3,
          "does not seem to cross", "Does a draw below `settings.p_c` cross two parents, each "
          "from its own tournament?"),
    Check(slots(*[[1, 2, 2]] * 6), {"p_c": 1, "p_m": 0, "patience": 1}, 0.25, 0.7,
          "seems to mutate the children of crossover", "A child comes from one or the other."),
    Check(slots(*[[1, 2]] * 8), {"p_g": 0, "p_m": 0.6, "p_bt": 0.5, "patience": 60}, 0.65, 0.3,
          "does not seem to replace the worst member",
          "Does each new child enter the population, in the place of the dearest member?"),
    Check(_valley(), {"p_m": 0.85, "p_bt": 0, "patience": 40}, 0.7, 0.15,
          "does not seem to let every new child in",
          "A child replaces the worst member even if it is no new best, and even if it is worse."),
    Check(slots([1] + [2] * 14), {"p_c": 1, "p_g": 0, "patience": 150}, 0.9, 0.4,
          "seems to admit duplicates", "Is a child thrown away if it equals a member?"),
    Check(INHERITED, {"p_c": 1, "p_bt": 1, "population_size": 8, "patience": 3}, 0.4, 0.33,
          "does not seem to select both parents by tournament", TOURNAMENT),
    Check(slots(*[[1] + [2] * 4] * 10), {"p_m": 0.8, "p_bt": 1, "patience": 8}, 0.72, 0.52,
          "seems to stop while it is still improving",
          "Does a new best cover set the count of idle generations back to 0?"),
]  # fmt: skip


def library_ssga(problem: Problem, rng: Rng, settings: Settings) -> Solution:
    return evolve(problem, rng, settings).best


def _solves(ssga: Callable[..., Any], test: Check, least: float, rng: LimitedRng) -> bool:
    try:
        cover = as_cover(test.problem, ssga(test.problem, rng, replace(BASE, **test.changes)))
    except Fault as fault:
        if rng.draws > MAX_DRAWS:
            hint = "Does every child that is not cheaper than the best count as idle, even a copy?"
            raise Fault(f"{fault} {hint}") from None
        raise
    return test.problem.cost(cover) == least


def examine(ssga: Callable[..., Any]) -> None:
    """Raise ``Fault`` at the first check that ``ssga(problem, rng, settings)`` fails."""
    for stream, test in enumerate(CHECKS):
        least, evidence = test.problem.cost(optimum(test.problem)), 0.0
        solved: list[bool] = []
        while ACCEPT < evidence < REJECT and len(solved) < MAX_RUNS:
            solved.append(_solves(ssga, test, least, rng := LimitedRng(len(solved), stream)))
            wrong, right = (p if solved[-1] else 1 - p for p in (test.wrong, test.right))
            evidence += log(wrong / right)
        if evidence < REJECT:
            continue
        if not rng.draws:
            raise Fault("never draws from `rng`, which should supply all its random numbers.")
        runs = range(len(solved))
        ours = sum(_solves(library_ssga, test, least, LimitedRng(s, stream)) for s in runs)
        raise Fault(
            f"{test.finding}. {test.hint}\n\nOn a problem made to test that, with "
            f"`{literal(replace(BASE, **test.changes))}`, it ended at the optimum in "
            f"{sum(solved)} of {len(runs)} runs, and the library's SSGA in {ours}."
        )


def check_ssga(answer: Any, shown: Callable[..., Any]) -> None:
    """Check a student's own ``ssga(problem, rng, settings)``. ``shown`` is the page's."""

    def heading(function: Any) -> Any:  # the live page has two copies of `shown`
        code = getattr(function, "__code__", None)
        return code and (code.co_name, code.co_varnames[: code.co_argcount])

    def passes(_: Any) -> bool:
        names = getattr(answer, "__globals__", {})
        called = answer.__code__.co_names if heading(answer) else ()
        used = [answer, *map(({"evolve": evolve} | names).get, called)]
        if {heading(evolve), heading(shown)} & {*map(heading, used)} - {None}:
            raise Fault("hands the work to a finished solver. Write the loop yourself.")
        examine(answer)
        return True

    check(answer, passes, "")
