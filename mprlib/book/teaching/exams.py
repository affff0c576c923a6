"""Try a student's whole algorithm on problems that no page shows."""

from collections.abc import Callable
from functools import cache
from typing import Any

from mprlib import operators
from mprlib.book.teaching.feedback import check
from mprlib.book.teaching.optima import optimum
from mprlib.example import grid_problem
from mprlib.problem import Problem
from mprlib.rng import Rng
from mprlib.settings import Settings
from mprlib.ssga import evolve

UNSEEN, SEEDS = ((33, 5), (54, 5), (27, 5), (62, 5.5)), 4  # nodes of the grid, and their ranges
SETTINGS = Settings(population_size=10, patience=150)


@cache
def _problems() -> list[tuple[Problem, float]]:
    problems = [grid_problem(*node) for node in UNSEEN]
    return [(problem, problem.cost(optimum(problem))) for problem in problems]


def _excess(solver: Callable[..., Any], settings: Settings = SETTINGS) -> float:
    """The sum of its costs above the optima. An answer that is no cover raises ``InputError``."""
    return sum(
        problem.cost(problem.checked(solver(problem, Rng(seed), settings))) - least
        for problem, least in _problems()
        for seed in range(SEEDS)
    )


def check_ssga(answer: Any, shown: Callable[..., Any]) -> None:
    """Check a student's own ``ssga(problem, rng, settings)``. ``shown`` is the page's."""
    measured = cache(_excess)

    def borrowed(solver: Any) -> bool:
        calls = set(getattr(getattr(solver, "__code__", None), "co_names", ()))
        # In the live page, `shown` is the book's own, and the student's `ssga` another object.
        same = solver is evolve or getattr(solver, "__name__", "") == shown.__name__
        return same or bool(calls & {"ssga", "evolve", "solve", "optimum"})

    def first_best(problem: Problem, rng: Rng, settings: Settings) -> Any:
        return min(operators.initial_population(problem, rng, settings)[0], key=problem.cost)

    def stalls(solver: Any) -> bool:
        """Whether it gets less than half way from the first population to the SSGA's result."""
        papers = measured(lambda *given: evolve(*given).best)
        return measured(solver) > (measured(first_best) + papers) / 2

    def ignores_settings(solver: Any) -> bool:
        return measured(solver, Settings(population_size=1, patience=0)) <= measured(solver)

    mistakes = [
        (borrowed, "That hands the work to a finished solver. Write the loop yourself."),
        (ignores_settings, "It does as well with one member and no patience. Use `settings`."),
        (
            stalls,
            "It ends little better than it starts. Do you replace members, and keep the best?",
        ),
    ]
    check(answer, lambda solver: not any(test(solver) for test, _ in mistakes), "", 2, mistakes)
