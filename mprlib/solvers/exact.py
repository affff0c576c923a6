"""Proven optima: branch and bound first, and HiGHS for what that cannot finish."""

import math
import time
from functools import lru_cache
from itertools import compress

import numpy as np

from mprlib.book import former
from mprlib.checks import InputError
from mprlib.problem import Solution
from mprlib.rng import Rng
from mprlib.solvers import counting
from mprlib.solvers.batch import (
    Answers,
    Batch,
    as_integers,
    blank,
    choose,
    rows_of,
    unpack,
)
from mprlib.solvers.compiled import branching
from mprlib.solvers.compiled import counting as quick_count
from mprlib.solvers.parallel import checkpoint
from mprlib.solvers.proofs import settle

SEARCH_NODES = 200_000
QUICK_STEPS = 200_000  # of the compiled count, before the readable one takes over
TIES = ("first", "random")


def exact_batch(batch: Batch, search_nodes: int, time_limit: float | None) -> Answers:
    """Search every problem. The time limit is per problem."""
    answers, start, whole = blank(batch), 0, (batch.costs == batch.costs.round()).all()
    while start < len(batch.targets):
        checkpoint()
        deadline = time.monotonic() + (time_limit or math.inf)
        end = branching.search_batch(batch, start, search_nodes, answers, np.empty((0, 6)))
        if not whole:  # with whole costs, the search's own proof is exact
            for i in compress(range(start, end), answers.optimal[start:end]):
                _confirm(batch, answers, i, deadline)
        if not answers.optimal[end - 1] and (left := deadline - time.monotonic()) > 0:
            _hand_over(batch, answers, end - 1, left)
        start = end
    return answers


def _confirm(batch: Batch, answers: Answers, i: int, deadline: float) -> None:
    """Check the search's proof, since it overlooks a gain of less than one part in 10¹²."""
    problem, bound = unpack(batch, i), answers.lower_bound[i] * (1 - 1e-11) - 1e-300
    cover, bound, proved = settle(problem, _held(batch, answers, i), bound, True, deadline)
    choose(batch, answers, i, cover)
    answers.lower_bound[i], answers.optimal[i] = bound, proved


def _held(batch: Batch, answers: Answers, i: int) -> Solution:
    return tuple(np.flatnonzero(answers.chosen[batch.first[i] : batch.first[i + 1]]).tolist())


def uniform_batch(batch: Batch, seed: int, time_limit: float | None) -> Answers:
    """Draw one optimum of every problem, or raise ``InputError`` if they cannot be counted."""
    answers, start = blank(batch), 0
    while start < len(batch.targets):  # the count needs no proof, but a good cover speeds it up
        checkpoint()
        start = branching.search_batch(batch, start, SEARCH_NODES, answers, np.empty((0, 6)))
    for i, stream in enumerate(batch.streams.tolist()):
        checkpoint()
        span = slice(batch.first[i], batch.first[i + 1])
        costs, chosen = batch.costs[span], answers.chosen[span]
        if not quick_count.draw(rows_of(batch, i), costs, seed, stream, QUICK_STEPS, chosen):
            choose(batch, answers, i, _drawn(batch, i, chosen, Rng(seed, stream), time_limit))
        answers.lower_bound[i], answers.optimal[i] = costs @ chosen, True
    return answers


def _drawn(batch: Batch, i: int, held: np.ndarray, rng: Rng, seconds: float | None) -> Solution:
    """The draw in plain Python, whose numbers have no limit and which counts no part twice."""
    covers, costs = as_integers(batch, i), batch.costs[batch.first[i] : batch.first[i + 1]]
    try:
        found = _counted(covers, tuple(costs.tolist()), tuple(held.tolist()), seconds)
        return tuple(counting.draw(found, covers, rng))
    except counting.TooHard as error:
        size = f"{len(covers):,} candidates and {batch.targets[i]:,} targets"
        advice = 'tie="first" needs no count'
        raise InputError(f"cannot draw an optimum among {size}: {error}; {advice}") from None


@lru_cache(maxsize=1024)  # further seeds then cost only a draw
def _counted(
    covers: tuple[int, ...], costs: tuple[float, ...], held: tuple[bool, ...], seconds: float | None
) -> counting.Optima:
    whole_costs = counting.integer_costs(costs)[0]
    budget = sum(compress(whole_costs, held))
    deadline = time.monotonic() + (seconds or math.inf)
    return counting.count(covers, whole_costs, budget, counting.MAX_STEPS, deadline)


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
    from mprlib.solvers.milp import milp  # SciPy is slow to import, and few searches come here

    problem = unpack(batch, i)
    held = problem.cost(_held(batch, answers, i))
    cover, bound, proved = milp(problem, time_limit)
    if problem.cost(cover) <= held:
        choose(batch, answers, i, cover)
    cost = min(held, problem.cost(cover))
    answers.lower_bound[i] = min(cost, max(bound, answers.lower_bound[i]))
    answers.optimal[i] = proved or answers.lower_bound[i] == cost


__getattr__ = former.moved(__name__, functions="search_tree")
