"""Small problems to work by hand."""

from dataclasses import replace
from typing import Any

from mprlib.book import page
from mprlib.example import placed_problem
from mprlib.greedy import greedy
from mprlib.problem import Node, Problem, Solution
from mprlib.rng import Rng
from mprlib.solvers.brute_force import all_covers

MAX_COLUMNS = 12  # the most candidates whose table fits across the page


def entries_problem(sets: dict[int, Any]) -> Problem:
    """The problem in which each candidate costs its number of targets."""
    return Problem.from_sets(sets, {y: len(sets[y]) for y in sets})


def tiny_problem() -> Problem:
    """The six candidates and seven targets on which the lessons work each algorithm by hand."""
    return entries_problem({1: "ab", 2: "bcdef", 3: "cd", 4: "def", 5: "efg", 6: "fg"})


def nested_problem(price: float = 1) -> Problem:
    """A case at range 10 in which relay 1 owns two opposite targets. Relay 2 costs ``price``."""
    places: dict[Node, tuple[float, float]] = {"x": (0, 0), 1: (4, 0), 2: (9.5, 0), 3: (-8, 0)}
    places |= {4: (8, 5.5), "a": (4, -9.4), "b": (16, 2), "c": (4, 9.4), "d": (-15, 2)}
    problem = placed_problem(places, "x", 10)
    return replace(problem, costs={**problem.costs, 2: price})


def pencil_problem(seed: int) -> Problem:
    """Six candidates and eight targets, with one sole neighbour, on which greedy loses."""
    rng = Rng(seed)
    while True:
        sets = {y: rng.shuffled("abcdefgh")[: 2 + rng.below(3)] for y in range(1, 7)}
        problem = entries_problem(sets)
        if len(problem.targets) == 8 and len(problem.sole_neighbours) == 1:
            covers = minimal_covers(problem)
            if len(covers) >= 4 and problem.cost(greedy(problem)) > problem.cost(covers[0]):
                return problem


def minimal_covers(problem: Problem) -> list[Solution]:
    """Every cover of a tiny problem that has no redundant relay, cheapest first."""
    covers = [c for c in all_covers(problem) if all(problem.uncovered({*c} - {y}) for y in c)]
    return sorted(covers, key=problem.cost)


def show_problem(problem: Problem, caption: str = "The problem for these exercises.") -> None:
    """Show each candidate's targets and cost."""
    covers = [
        " ".join(str(z) for z in problem.targets if z in problem.covers[y])
        for y in problem.candidates
    ]
    names, costs = (
        [*map(str, problem.candidates)],
        [str(problem.costs[y]) for y in problem.candidates],
    )
    if len(names) > MAX_COLUMNS:
        page.table({"Candidate": names, "Covers": covers, "Cost": costs}, caption)
    else:
        columns = {name: cells for name, *cells in zip(names, covers, costs, strict=True)}
        page.table({"Candidate": ["Covers", "Cost"], **columns}, caption)


def greedy_relays(hears: dict[Node, list[Node]]) -> dict[Node, Solution]:
    """Every node's relays by greedy, from each node's neighbours."""
    near = {x: {x, *hears[x]} for x in hears}
    return {x: greedy(Problem.from_sets({y: near[y] - near[x] for y in hears[x]})) for x in hears}
