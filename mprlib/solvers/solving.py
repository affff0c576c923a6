"""Solve one problem, or every node of a network."""

from dataclasses import dataclass
from functools import partial
from itertools import compress
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from mprlib import checks
from mprlib.checks import InputError
from mprlib.history import History
from mprlib.networks.making import grid_network
from mprlib.operators import Operator
from mprlib.problem import OBJECTIVES, Problem, Solution
from mprlib.rng import Rng
from mprlib.solvers import plain
from mprlib.solvers.batch import pack, totals
from mprlib.solvers.compiled import neighbourhoods
from mprlib.solvers.compiled.ssga import record
from mprlib.solvers.first_use import Use, compile_ahead
from mprlib.solvers.parallel import run_jobs, worker_count
from mprlib.solvers.registry import Solver, configure, mention_willingness, plain_solver


@dataclass(frozen=True)
class Result:
    """What a solver found.

    Attributes:
        relays: The chosen candidates, by the caller's labels and in the problem's order.
        cost: Their objective value.
        optimal: Whether the solver *proved* that no cover costs less. A heuristic never does. On a
            large problem with fractional costs, the proof may hold to eight digits only.
        lower_bound: No cover costs less than this. It is 0 from a heuristic.
        evaluations: The solutions that a heuristic scored, or the nodes that ``exact`` searched.
            It is 0 from ``discs``, and from a solver of your own.
        history: The whole run, from ``ssga`` with ``history=True``.
    """

    relays: Solution
    cost: float
    optimal: bool
    lower_bound: float
    evaluations: int
    history: History | None = None


def solve(
    problem: Problem, solver: str | Operator = "ssga", seed: int = 0, **options: Any
) -> Result:
    """Choose relays for one problem. ``options`` go to the solver; an unknown one is an error.

    ``solver`` is a name, or your own ``solver(problem, rng)``, which returns the relays.
    """
    python, seed = plain_solver(solver, options), checks.whole("seed", seed)
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {type(problem).__name__}")
    if problem.willingness:
        mention_willingness(solver)
    if solver == "ssga" and options.get("history"):
        if isinstance(python, plain.ReadableSsga):
            run = python.history(problem, Rng(seed, problem.stream))
        else:
            run = record(problem, seed, configure(solver, options)[1])
        return Result(run.best, problem.cost(run.best), False, 0, run.evaluations, run)
    if python:
        relays, evaluations = python(problem, Rng(seed, problem.stream))
        cost, optimal = problem.cost(relays), isinstance(python, plain.Discs)
        return Result(relays, cost, optimal, cost if optimal else 0, evaluations)
    method, settings = configure(solver, options)
    answers = method.run(pack(problem), seed, settings)
    relays = tuple(compress(problem.candidates, answers.chosen))
    cost, optimal = problem.cost(relays), bool(answers.optimal[0])
    bound = cost if optimal else float(answers.lower_bound[0])
    return Result(relays, cost, optimal, bound, int(answers.evaluations[0]))


def solve_network(
    graph: nx.Graph,
    solver: str | Operator = "ssga",
    objective: str = "entries",
    seed: int = 0,
    workers: int | None = None,
    **options: Any,
) -> pd.DataFrame:
    """Choose relays for every node: a row each, with node, relays, size, cost and optimal.

    Each row is what :func:`solve` gives for that node and seed. ``workers`` share the nodes; the
    default is one per core. They are threads for compiled code, and processes for plain Python.
    """
    python = plain_solver(solver, options)
    checks.one_of("objective", objective, OBJECTIVES)
    seed, workers = checks.whole("seed", seed), worker_count(workers)
    if solver == "ssga" and options.get("history"):
        raise InputError("history records one problem; use solve, not solve_network")
    network = neighbourhoods.adjacency(graph)
    if network.willingness.size:
        mention_willingness(solver)

    count = len(network.labels)
    labels, relays = np.fromiter(network.labels, object, count), np.empty(count, object)
    size, cost, optimal = (
        np.empty(count, np.int64),
        np.empty(count, np.int64),
        np.empty(count, bool),
    )

    def work(method: Solver, settings: Any, bases: np.ndarray) -> None:
        batch, candidates = neighbourhoods.extract(network, bases, objective)
        answers = method.run(batch, seed, settings)
        size[bases], cost[bases] = totals(batch, answers)
        optimal[bases] = answers.optimal
        flat, ends = (
            tuple(labels[candidates[answers.chosen]].tolist()),
            size[bases].cumsum().tolist(),
        )
        relays[bases] = np.fromiter(map(flat.__getitem__, map(slice, [0, *ends], ends)), object)

    def collect(problem: Problem, runs: list[plain.Run]) -> None:
        x, (run,) = problem.stream, runs
        relays[x] = tuple(problem.candidates[place] for place in run.places)
        size[x], cost[x], optimal[x] = len(run.places), run.cost, isinstance(python, plain.Discs)

    if python:
        tasks = plain.tasks_for(python, graph, network.labels, objective, [seed])
        plain.run_tasks(tasks, workers, collect)
    else:
        chunks = neighbourhoods.chunks(network, workers)
        run_jobs(partial(work, *configure(solver, options)), chunks, workers)
    small_ints = set(map(type, network.labels)) == {int} and np.abs(labels).max() < 2**63
    columns = {
        "node": labels.astype(np.int64) if small_ints else pd.Series(labels, dtype=object),
        "relays": relays,
        "size": size,
        "cost": cost,
        "optimal": optimal,
    }
    return pd.DataFrame(columns, copy=False)


def warm_up() -> None:
    """Compile what several chapters need, so that they do not each compile the same code."""
    # Between them, these have problems of the three smaller sizes that get code of their own.
    graphs = grid_network(radio_range=6), grid_network(15, 225, 4)
    names = "ssga ga greedy exact multistart olsr"
    uses: list[Use] = [(name, {}) for name in names.split()]
    compile_ahead(map(neighbourhoods.adjacency, graphs), [*uses, ("exact", {"tie": "random"})])
