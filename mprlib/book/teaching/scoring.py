"""Score a student's operator against the paper's, over seeds."""

from collections.abc import Callable, Iterable
from functools import cache
from math import sqrt
from statistics import fmean, stdev
from typing import Any

from mprlib import checks, operators
from mprlib.book import page
from mprlib.book.teaching.feedback import NO_FUNCTION, NOT_YET, named, show_error, show_verdict
from mprlib.book.teaching.optima import optimum
from mprlib.book.teaching.populations import evolve_with
from mprlib.book.teaching.trials import Fault, as_cover, silenced
from mprlib.checks import InputError
from mprlib.example import grid_problem
from mprlib.problem import Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import PAPER, Settings
from mprlib.ssga import evolve

# Chosen because the first population seldom holds their optima. The runs are short because, given
# long enough, nearly any operator finds those optima and all would score alike.
NODES, RADIO_RANGE, MEMBERS, GENERATIONS, COVERS = (46, 33), 5, 10, 120, 10
_RUN = f"the best after {GENERATIONS} generations with {MEMBERS} members"
PARTS: dict[str, tuple[Callable[..., Any], str]] = {
    "repair": (operators.repair, f"{COVERS} covers built from nothing, less redundant relays"),
    "select": (operators.tournament, _RUN),
    "crossover": (operators.crossover, f"{_RUN}, by crossover alone"),
    "mutation": (operators.mutation, f"{_RUN}, by mutation alone"),
    "replace": (operators.replace_worst, _RUN),
}


@cache
def _case(node: int) -> tuple[Problem, float]:
    problem = grid_problem(node, RADIO_RANGE)
    return problem, problem.cost(optimum(problem))


def _gap(part: str, function: Callable[..., Any], node: int, seed: int) -> float:
    """By how many per cent one run, with ``function`` as that part, misses the optimum."""
    (problem, least), rng = _case(node), Rng(seed, node)
    p_c = {"crossover": 1, "mutation": 0}.get(part, PAPER.p_c)
    settings = Settings(population_size=MEMBERS, p_c=p_c, evaluations=MEMBERS + GENERATIONS)

    def covering(problem: Problem, first: Any, *rest: Any) -> Solution:
        cover = as_cover(problem, function(problem, first, *rest))
        if part == "select" and cover not in first:
            raise Fault("returned a cover that is no member of the population.")
        return cover

    if part == "repair":
        built = [covering(problem, (), rng, PAPER.p_g) for _ in range(COVERS)]
        cost = fmean(problem.cost(operators.remove_redundant(problem, c, rng)) for c in built)
    elif part == "replace":
        cost = problem.cost(evolve_with(function, problem, rng, settings, GENERATIONS).best)
    else:
        yours: Any = {part: covering}
        cost = problem.cost(evolve(problem, rng, settings, **yours).best)
    return 100 * (cost / least - 1)


@cache
def _papers_gap(part: str, node: int, seed: int) -> float:
    return _gap(part, PARTS[part][0], node, seed)


def score(*, seeds: int = 20, **yours: Callable[..., Any] | None) -> None:
    """Run your operator and the paper's from the same seeds, and say which does better.

    Name one of ``repair``, ``select``, ``crossover``, ``mutation`` and ``replace``, as in
    ``score(crossover=mine)``. A blank, ``None``, is not scored.
    """
    checks.whole("seeds", seeds, 10, 10_000)
    if len(yours) != 1:
        raise InputError("score takes one operator, as in score(crossover=mine)")
    ((part, function),) = yours.items()
    _, measure = PARTS[checks.one_of("operator", part, PARTS)]
    if function is None:
        page.say("*Nothing to score yet.*")
        return
    if not callable(function):
        page.say(NOT_YET + NO_FUNCTION)
        return
    try:
        with silenced():
            mine = {x: [_gap(part, function, x, s) for s in range(seeds)] for x in NODES}
    except Fault as fault:
        page.say(f"**Your operator could not be scored:** it {fault}")
        return
    except Exception as error:
        page.say("**Your operator could not be scored.**")
        show_error(error, function)
        return
    papers = {x: [_papers_gap(part, x, s) for s in range(seeds)] for x in NODES}
    page.say(
        f"We race on {named(NODES, 'node')} of the paper's grid, at range {RADIO_RANGE}. The table "
        f"gives the per cent above the optimum, for {measure}, as means over {seeds} seeds."
    )
    rows = [f"{'':<10}{'Paper':>8}{'Yours':>8}"]
    rows += [f"Node {x:<5}{fmean(papers[x]):8.1f}{fmean(mine[x]):8.1f}" for x in NODES]
    print("\n".join(rows))
    page.say(_verdict([fmean(mine[x][s] - papers[x][s] for x in NODES) for s in range(seeds)]))


def check_and_score(
    expected: Any, hint: str, mistakes: Iterable[tuple[Any, str]] = (), **yours: Any
) -> None:
    """Check an operator as ``check`` does. Only one that passes goes on to ``score``."""
    (function,) = yours.values()
    if show_verdict(function, expected, hint, 2, mistakes):
        score(**yours)


def _verdict(differences: list[float]) -> str:
    """Judge paired differences by their 95% interval."""
    if not any(differences):
        return "**Level:** yours scores the same as the paper's from every seed."
    count, mean = len(differences), fmean(differences)
    student_t = 1.96 + 2.4 / (count - 1) + 3 / (count - 1) ** 2  # within 0.002, from ten seeds on
    margin = student_t * stdev(differences) / sqrt(count)
    size = f"{abs(mean):.1f} ± {margin:.1f} percentage points (a 95% interval)"
    if abs(mean) <= margin:
        side = "ahead" if mean < 0 else "behind"
        return f"**Too close to call.** Yours is {side} by {size}. More `seeds` may settle it."
    return f"**Yours is {'better' if mean < 0 else 'worse'}** than the paper's here, by {size}."
