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

    Example:
        >>> result = mprlib.solve(mprlib.example_problem(), "greedy")
        >>> result.cost, result.optimal
        (21, False)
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
    """Choose relays for one problem.

    The solvers, each with its options:

    ``"ssga"``
        The paper's algorithm. It takes the fields of :class:`Settings`. ``history=True`` records
        the run, ``compiled=False`` runs the readable code, and ``select``, ``crossover``,
        ``mutation`` and ``repair`` take operators of your own.
    ``"greedy"``
        The paper's baseline. ``tie`` is "first", "cheapest", "degree" or "random", and
        ``prune=True`` removes redundant relays.
    ``"olsr"``
        RFC 3626, section 8.3.1. ``prune=True`` adds its optional removal of redundant relays.
        ``tie="neighbours"`` breaks ties by the size of N(y), in place of "targets".
    ``"multistart"``
        Greedy from every first step, pruned.
    ``"hubs"``
        The fewest relays that multistart finds, and of those the best connected. The objective
        prices its relays, but does not choose them.
    ``"restarts"``
        The best of ``evaluations`` initial solutions, 500 by default.
    ``"ga"``, ``"hill-climbing"``, ``"annealing"``, ``"tabu"``
        Our reconstructions of the rivals. They take the fields of ``GaOptions`` and its like, in
        ``mprlib.solvers.rivals.options``.
    ``"exact"``
        Branch and bound for ``search_nodes`` nodes, then HiGHS. ``time_limit`` is in seconds per
        problem, and ``tie`` is "first" or "random".
    ``"milp"``
        HiGHS, with greedy's cover to fall back on after ``time_limit``.
    ``"discs"``
        The optimum by dynamic programming, for radios that reach discs.

    Only "olsr" honours a node's ``willingness``. The others give an ``InputWarning``.

    Args:
        problem: What to cover.
        solver: One of the names above, or your own ``solver(problem, rng)``, which returns relays.
        seed: Fixes the result. Only a run cut short by ``time_limit`` depends on the machine.
        options: The solver's options, as keywords.

    Returns:
        A :class:`Result`, with the relays, their cost, and whether they are proved optimal.

    Raises:
        InputError: A name or value is wrong, or your own function returned no cover.

    Example:
        >>> problem = mprlib.example_problem()
        >>> mprlib.solve(problem, "greedy").cost
        21
        >>> mprlib.solve(problem, "ssga", seed=1, patience=100).cost
        17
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
    """Choose relays for every node of a network.

    Args:
        graph: An undirected networkx graph, with any labels.
        solver: "ssga", "greedy", "exact", "olsr" or another name that :func:`solve` lists; or your
            own ``solver(problem, rng)``, which returns relays.
        objective: What relay y costs: the size of I_y ("entries", the paper's), 1 ("relays"), or
            the size of N(y) ("degree").
        seed: Fixes the result, whatever the number of workers.
        workers: How many share the nodes; by default one per core. They are threads for compiled
            code, and processes for plain Python.
        options: The solver's options, such as ``tie="cheapest"`` for "greedy" or ``p_m=0.5``
            for "ssga". :func:`solve` lists them.

    Returns:
        A DataFrame with a row for each node, in the graph's order, as :func:`solve` would give it.
        The columns are ``node``, ``relays`` (a tuple of labels), ``size`` (how many), ``cost``,
        and ``optimal`` (whether that was proved).

    Raises:
        InputError: A name or value is wrong, a neighbourhood is too large, or your own function
            returned no cover.

    Example:
        >>> graph = mprlib.grid_network(radio_range=6)
        >>> table = mprlib.solve_network(graph, "exact")
        >>> list(table.columns)
        ['node', 'relays', 'size', 'cost', 'optimal']
        >>> print(table.cost.mean())
        42.84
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
