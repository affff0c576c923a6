"""Run several solvers on several networks with several seeds."""

import time
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain, count, zip_longest
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from tqdm import tqdm

from mprlib import checks, own
from mprlib.checks import InputError
from mprlib.experiments.cases import Case, Networks, as_cases
from mprlib.operators import Operator
from mprlib.problem import OBJECTIVES, Problem
from mprlib.solvers import plain
from mprlib.solvers.batch import totals
from mprlib.solvers.compiled import neighbourhoods
from mprlib.solvers.first_use import compile_ahead
from mprlib.solvers.parallel import run_jobs, worker_count
from mprlib.solvers.registry import configure, mention_willingness, plain_solver

SEEDS_PER_JOB = 10
COLUMNS = ("size", "cost", "evaluations", "seconds")
Progress: TypeAlias = bool | Callable[[int, int], object]


class Method(NamedTuple):
    """A solver with its seeds and options, for :func:`sweep`.

    Nothing is checked until it is used; ``sweep`` then raises ``InputError`` for a bad field.

    Args:
        solver: A solver's name, such as ``"ssga"``, or your own ``solver(problem, rng)``, which
            returns the relays.
        seeds: Each node is solved once with each of these.
        options: The solver's options, as ``solve`` takes them by keyword.

    Example:
        >>> from mprlib.experiments.sweep import Method
        >>> hasty = Method("ssga", seeds=range(5), options={"patience": 50})
        >>> hasty.solver, len(hasty.seeds), hasty.is_compiled
        ('ssga', 5, True)
    """

    solver: str | Operator
    seeds: Sequence[int] = (0,)
    options: Mapping[str, Any] = {}

    @property
    def is_compiled(self) -> bool:
        """Whether it runs as compiled code. A function or an operator of yours runs as Python."""
        return plain_solver(self.solver, self.options) is None


class _Job(NamedTuple):
    network: neighbourhoods.Adjacency
    bases: int
    objective: str
    method: Method
    timed: bool


def sweep(
    cases: Networks,
    methods: Mapping[str, Method],
    objective: str = "entries",
    *,
    executor: Executor | None = None,
    optimum: bool = True,
    timed: bool = False,
    progress: Progress = False,
) -> pd.DataFrame:
    """Run each method, with each of its seeds, on the nodes of each network.

    Args:
        cases: A networkx graph, a list of graphs, or a dict of named graphs. Each is labelled by
            the column ``network``, with its name or its place in the list. For other labels, give
            a list of ``Case``.
        methods: Each :class:`Method` to run, by the name that it gets in the table.
        objective: "entries", "relays" or "degree", as in ``Problem.from_graph``.
        executor: Any ``concurrent.futures.Executor``; by default, a thread per core for
            compiled code and a process per core for plain Python. The table does not depend on it.
        optimum: Whether to prove each node's optimum too.
        timed: Whether to measure the solvers' processor time. Each first makes an untimed call in
            the process that times it, so that imports and compilation do not count.
        progress: Show a progress bar with the time left. Or a function to call with the work done
            and the total, first for plain Python and then for compiled code. The count of that
            begins after the first few jobs, which may have to wait for the compiler.

    Returns:
        A DataFrame with a row for each network, method, seed and base node, and these columns.

        - ``network``, or the labels of each ``Case``; then ``method``, ``seed`` and ``node``.
        - ``size``, ``cost``: the number of relays, and their cost under ``objective``.
        - ``evaluations``: as in ``Result``, but missing for ``discs`` and a solver of your own.
        - ``seconds``, if ``timed``: the time for the node, without building its problem. Compiled
          code solves nodes in batches, and each gets its batch's mean. For an optimum drawn at
          random it may be the draw alone, as one count serves all seeds.
        - ``optimum``, if asked for: the least cost that the node can have.

    Raises:
        InputError: If there is no network, method or seed; if a solver, an option, the objective
            or the executor is not valid; or if a function of yours returns no cover. Any other
            error in your function keeps its type, and gains notes that say where it happened.
        RuntimeError: If a worker process crashes or is killed.

    Example:
        >>> import mprlib
        >>> from mprlib.experiments.sweep import Method, sweep
        >>> graph = mprlib.grid_network(size=5, nodes=25, radio_range=2)
        >>> runs = sweep(graph, {"greedy": Method("greedy"), "ssga": Method("ssga", range(3))})
        >>> runs.groupby("method")["cost"].mean().to_dict()
        {'greedy': 11.92, 'ssga': 11.52}
    """
    checks.one_of("objective", objective, OBJECTIVES)
    if not (executor is None or isinstance(executor, Executor)):
        raise InputError(f"expected a concurrent.futures.Executor, not {type(executor).__name__}")
    runs: list[tuple[str | None, Method]] = [(None, Method("exact"))] if optimum else []
    for name, method in methods.items():
        plain_solver(method.solver, method.options)
        seeds = [checks.whole("seed", seed) for seed in method.seeds]
        for start in range(0, len(seeds), SEEDS_PER_JOB):
            runs.append((name, method._replace(seeds=seeds[start : start + SEEDS_PER_JOB])))
    cases, jobs, owners = as_cases(cases), [], []
    if not cases or len(runs) == optimum:
        raise InputError("a sweep needs at least one network, one method and one seed")
    for case in cases:
        network = neighbourhoods.adjacency(case.graph)
        nodes = checks.whole("the number of nodes", len(network.labels), 1)
        bases = nodes if case.bases is None else min(nodes, checks.whole("bases", case.bases, 1))
        for label, method in runs:
            if network.willingness.size:
                mention_willingness(method.solver)
            jobs.append(_Job(network, bases, objective, method, timed and label is not None))
            owners.append((case, label))

    workers = executor or worker_count(None)
    answers = _run_plain(jobs, owners, workers, progress)
    compiled = {i: job for i, job in enumerate(jobs) if i not in answers}
    early = _may_compile(compiled)
    if executor is None:
        uses = [(str(job.method.solver), job.method.options) for job in compiled.values()]
        compile_ahead([jobs[i].network for i in early], uses)
    order = [*early, *(i for i in compiled if i not in early)]
    with _counting(len(order) - len(early), progress, after=len(early)) as step:
        done = run_jobs(_run, [jobs[i] for i in order], workers, step)
    answers |= zip(order, done, strict=True)

    each = len(runs)  # jobs for a case
    tables = [
        _table(case, [(label, jobs[i], answers[i]) for i, (label, _) in enumerate(runs, n * each)])
        for n, case in enumerate(cases)
    ]
    return pd.concat(tables, ignore_index=True)


def _table(case: Case, done: list[tuple[str | None, _Job, dict[str, np.ndarray]]]) -> pd.DataFrame:
    """One case's rows, from each job's label and answers. The job with no label has the optimum."""
    best = [found["cost"] for label, _, found in done if label is None]
    done = [(label, job, found) for label, job, found in done if label is not None]
    _, job, found = done[0]
    nodes, names = job.network.labels[: job.bases], list(found)
    turns = [(label, seed) for label, job, _ in done for seed in job.method.seeds]
    rows = len(turns) * len(nodes)  # a label may be a tuple, which pandas would spread out
    columns = {k: [v] * rows if isinstance(v, tuple) else v for k, v in case.labels.items()}
    columns["method"] = [label for label, _ in turns for _ in nodes]
    columns["seed"] = np.repeat([seed for _, seed in turns], len(nodes))
    columns["node"] = nodes * len(turns)
    columns |= {name: np.concatenate([found[name] for *_, found in done]) for name in names}
    if best:
        columns["optimum"] = np.tile(best[0], len(turns))
    return pd.DataFrame(columns)


def _may_compile(jobs: Mapping[int, _Job]) -> set[int]:
    """Each solver's job on its sparsest network and its densest: the code differs with the size."""
    ends: dict[Any, list[int]] = {}
    for i in sorted(jobs, key=lambda i: len(jobs[i].network.neighbours)):
        ends.setdefault(jobs[i].method.solver, [i, i])[1] = i
    return set(chain(*ends.values()))


@contextmanager
def _counting(total: int, progress: Progress, after: int = 0) -> Iterator[Callable[[], object]]:
    """Give a function to call after each piece of work. It counts ``total``, ``after`` so many."""
    done = count(1 - after)
    silent = callable(progress) or not (progress and total)
    with tqdm(total=total, disable=silent, leave=False, smoothing=0) as bar:

        def tell(now: int) -> None:
            if now >= 0 and callable(progress):
                progress(now, total)
            elif now == 0:
                bar.reset()
            elif now > 0:
                bar.update()

        tell(-after)
        yield lambda: tell(next(done))


def _run(job: _Job) -> dict[str, np.ndarray]:
    """Extract each batch of problems once, and solve it with every seed."""
    solver, options = configure(job.method.solver, job.method.options)
    parts, chunks = [], neighbourhoods.chunks(job.network, bases=job.bases)
    for bases in chunks:
        batch, rows = neighbourhoods.extract(job.network, bases, job.objective)[0], []
        if job.timed:  # loading or compiling machine code is not solving
            brief = replace(options, evaluations=1) if hasattr(options, "evaluations") else options
            solver.run(batch, job.method.seeds[0], brief)
        for seed in job.method.seeds:
            began = time.thread_time()
            answers = solver.run(batch, seed, options)
            seconds = np.full(len(bases), time.thread_time() - began) / len(bases)
            rows.append((*totals(batch, answers), answers.evaluations, seconds))
        parts.append([np.array(column) for column in zip(*rows, strict=True)])
    names = COLUMNS[: 4 if job.timed else 3]
    back = np.argsort(np.concatenate(chunks))  # from the order of work to the graph's
    return {name: np.hstack([p[i] for p in parts])[:, back].ravel() for i, name in enumerate(names)}


def _tasks(solver: plain.PlainSolver, job: _Job, case: Case, method: Any) -> Iterator[plain.Task]:
    bases = job.network.labels[: job.bases]
    origin = method, {name: str(label) for name, label in case.labels.items()}
    with own.naming(method, case.labels):  # ``discs`` may refuse the network
        for task in plain.tasks_for(solver, case.graph, bases, job.objective, job.method.seeds):
            yield replace(task, timed=job.timed, origin=origin)


def _run_plain(
    jobs: list[_Job],
    runs: list[tuple[Case, str | None]],
    workers: int | Executor,
    progress: Progress,
) -> dict[int, dict[str, np.ndarray]]:
    """What ``_run`` would give, by the job's place, for those jobs that are in plain Python."""
    tasks, uncounted = {}, set()
    for i, (job, (case, label)) in enumerate(zip(jobs, runs, strict=True)):
        if solver := plain_solver(job.method.solver, job.method.options):
            tasks[i] = _tasks(solver, job, case, label)
            if not isinstance(solver, plain.ReadableSsga):
                uncounted.add(i)
    by_node: dict[int, list[list[plain.Run]]] = {i: [] for i in tasks}
    owners: deque[int] = deque()

    def in_turn() -> Iterator[plain.Task]:
        """A little of each job at a time, so that the work done tells the time for the rest."""
        for turn in zip_longest(*tasks.values()):
            for i, task in zip(tasks, turn, strict=True):
                if task is not None:
                    owners.extend([i] * len(task.problems))
                    yield task

    def collect(problem: Problem, runs: list[plain.Run]) -> None:
        by_node[owners.popleft()].append(runs)
        step()

    with _counting(sum(jobs[i].bases for i in tasks), progress) as step:
        plain.run_tasks(in_turn(), workers, collect)
    answers = {}
    for i in tasks:
        by_seed = zip(*by_node[i], strict=True)
        rows = [(len(r.places), r.cost, r.evaluations, r.seconds) for r in chain(*by_seed)]
        columns = map(np.array, zip(*rows, strict=True))
        answers[i] = dict(zip(COLUMNS[: 4 if jobs[i].timed else 3], columns, strict=False))
        if i in uncounted:
            answers[i]["evaluations"] = np.full(len(rows), np.nan)
    return answers
