"""Proven optima: branch and bound first, and HiGHS for what that cannot finish."""

import time
from typing import NamedTuple

import numpy as np

from mprlib.parallel import checkpoint
from mprlib.problem import Node, Problem
from mprlib.solvers.batch import Answers, Batch, blank, choose, pack, target_slots, unpack
from mprlib.solvers.compiled import search
from mprlib.solvers.milp import milp

SEARCH_NODES = 200_000


def exact_batch(batch: Batch, search_nodes: int, time_limit: float | None) -> Answers:
    """Search every problem. The time limit is per problem."""
    answers, start = blank(batch), 0
    while start < len(batch.targets):
        checkpoint()
        began = time.monotonic()
        start = search.search_batch(batch, start, search_nodes, answers, np.empty((0, 6)))
        left = None if time_limit is None else time_limit - (time.monotonic() - began)
        if not answers.optimal[start - 1] and (left is None or left > 0):
            _hand_over(batch, answers, start - 1, left)
    return answers


def milp_batch(batch: Batch, time_limit: float | None) -> Answers:
    """Give every problem to HiGHS."""
    answers = blank(batch)
    answers.chosen[:] = True
    for i in range(len(batch.targets)):
        checkpoint()
        _hand_over(batch, answers, i, time_limit)
    return answers


def _hand_over(batch: Batch, answers: Answers, i: int, time_limit: float | None) -> None:
    """Keep the better cover and the better bound, HiGHS's or those already in ``answers``."""
    problem = unpack(batch, i)
    held = problem.cost(np.flatnonzero(answers.chosen[batch.first[i] : batch.first[i + 1]]))
    cover, bound, proved = milp(problem, time_limit)
    if problem.cost(cover) <= held:
        choose(batch, answers, i, cover)
    cost = min(held, problem.cost(cover))
    answers.lower_bound[i] = min(cost, max(bound, answers.lower_bound[i]))
    answers.optimal[i] = proved or answers.lower_bound[i] == cost


class SearchNode(NamedTuple):
    """A node of the search tree. ``outcome`` is "branch" (on ``target``), "better" or "pruned"."""

    depth: int
    relay: Node
    cost: float
    bound: float
    best: float
    outcome: str
    target: Node


def search_tree(problem: Problem, limit: int = 1000) -> list[SearchNode]:
    """The first ``limit`` nodes that branch and bound visits, depth first."""
    batch, trace = pack(problem), np.empty((limit, 6))
    answers, targets = blank(batch), list(target_slots(problem))
    search.search_batch(batch, 0, limit, answers, trace)
    names = {search.BETTER: "better", search.PRUNED: "pruned"}
    return [
        SearchNode(
            int(depth),
            problem.candidates[int(y)] if depth else None,
            cost,
            bound,
            best,
            names.get(outcome, "branch"),
            targets[int(outcome)] if outcome >= 0 else None,
        )
        for depth, y, cost, bound, best, outcome in trace[: answers.evaluations[0]].tolist()
    ]
