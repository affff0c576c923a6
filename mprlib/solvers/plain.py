"""Run plain Python on many problems: the readable SSGA, ``discs``, or a reader's own functions.

Threads would only take turns at it, so processes share the work. They are never allowed to change
the outcome: from the first task that would go differently there, the work is done here instead.
"""

import io
import os
import pickle
import random
import reprlib
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, Future
from contextlib import (
    AbstractContextManager,
    nullcontext,
    redirect_stderr,
    redirect_stdout,
    suppress,
)
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import Any, NamedTuple

import cloudpickle

from mprlib import own, ssga
from mprlib.checks import InputWarning
from mprlib.graphs import simple_graph
from mprlib.history import History
from mprlib.operators import Operator
from mprlib.problem import Node, Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import Settings
from mprlib.solvers import discs, processes, user_files
from mprlib.solvers.parallel import checkpoint, run_jobs

_pickling = threading.Lock()


@dataclass(frozen=True)
class ReadableSsga:
    """``ssga.evolve``, with a reader's ``functions`` in the roles that they are listed under."""

    settings: Settings
    functions: Mapping[str, Operator]
    # Held here, so that it is pickled with the operators that it calls.
    evolve: Callable[..., History] = field(default_factory=lambda: ssga.evolve)

    def __call__(self, problem: Problem, rng: Rng) -> tuple[Solution, int]:
        run = self.history(problem, rng)
        return run.best, run.evaluations

    def history(self, problem: Problem, rng: Rng) -> History:
        functions = dict(self.functions)
        if "select" in functions:
            functions["select"] = own.checked_select(functions["select"])
        return self.evolve(problem, rng, self.settings, **functions)


@dataclass(frozen=True)
class OwnSolver:
    """A reader's ``solver(problem, rng, **options)``. Its evaluations are not counted."""

    functions: Mapping[str, Operator]
    options: Mapping[str, Any]

    def __call__(self, problem: Problem, rng: Rng) -> tuple[Solution, int]:
        return own.cover_from(self.functions["solver"], problem, rng, **self.options), 0


@dataclass(frozen=True)
class Discs:
    """The one plain solver whose answer is a proof."""

    functions: Mapping[str, Operator] = field(default_factory=dict)

    def __call__(self, problem: Problem, rng: Rng) -> tuple[Solution, int]:
        return discs.discs(problem), 0


PlainSolver = ReadableSsga | OwnSolver | Discs


class Run(NamedTuple):
    """One problem solved with one seed. ``places`` are the relays' places among the candidates."""

    places: list[int]
    cost: float
    evaluations: int
    seconds: float


@dataclass
class Task:
    """Some base nodes' problems, each to be solved with every seed.

    ``origin`` is a method's name and its network's labels, for error messages.
    """

    solver: PlainSolver
    problems: dict[Node, Problem]
    seeds: Sequence[int]
    timed: bool = False
    origin: tuple[str, Mapping[str, str]] | None = None

    def naming(self) -> AbstractContextManager:
        """Add the origin to any error in the block."""
        return own.naming(*self.origin) if self.origin else nullcontext()

    def run(self) -> list[list[Run]]:
        """For each problem, a run for each seed."""
        with user_files.active_for(self.solver.functions.values()):
            if self.timed:
                self._warm_up()
            return [[self._run(base, seed) for seed in self.seeds] for base in self.problems]

    def _warm_up(self) -> None:
        """Solve once without the clock, as a first call may import modules or load compiled code.

        It takes the largest problem, since a method may return early from a trivial one.
        """
        solver = self.solver
        if isinstance(solver, ReadableSsga):  # a few generations call every operator
            solver = replace(solver, settings=replace(solver.settings, patience=10))
        base = max(self.problems, key=lambda x: len(self.problems[x].targets))
        replace(self, solver=solver)._run(base, self.seeds[0])

    def _run(self, base: Node, seed: int) -> Run:
        checkpoint()
        problem, began = self.problems[base], _processor_time()
        try:
            with self.naming():
                relays, evaluations = self.solver(problem, Rng(seed, problem.stream))
        except Exception as error:
            error.add_note(f"This happened at node {reprlib.repr(base)}, with seed {seed}.")
            raise
        seconds = _processor_time() - began
        return Run([problem.rank[y] for y in relays], problem.cost(relays), evaluations, seconds)

    def __reduce__(self) -> tuple:
        """Any executor can take a task, even if its functions were defined in a notebook."""
        return _unpack, (_dumps(self.solver, self.problems, self.seeds, self.timed, self.origin),)


def _processor_time() -> float:
    """Seconds so far, with all threads and ended processes. An executor's thread counts its own."""
    if threading.current_thread() is not threading.main_thread():
        return time.thread_time()
    return time.process_time() + sum(os.times()[2:4])


def _dumps(solver: PlainSolver, *more: object) -> bytes:
    """Pickle the code itself, not its name, so that a worker runs what this process would."""
    names = {"mprlib.operators", "mprlib.ssga"}
    names |= {getattr(function, "__module__", "") for function in solver.functions.values()}
    with user_files.active_for(solver.functions.values()), _pickling:
        with suppress(Exception):  # a helper module may hold something that cannot be pickled
            helpers = user_files.local_modules() if solver.functions else {}
            return _dumps_by_value((solver, *more), {*names, *helpers})
        return _dumps_by_value((solver, *more), names)


def _dumps_by_value(value: object, names: set[str]) -> bytes:
    names = names - {"functools", *cloudpickle.list_registry_pickle_by_value()}
    modules = [sys.modules[name] for name in names if name in sys.modules]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(value)
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _unpack(pickled: bytes) -> Task:
    """Pickling can reorder a set. Fill each I_y as ``Problem.from_graph`` does, to undo that."""
    task = Task(*pickle.loads(pickled))
    for base, problem in task.problems.items():
        covers = {
            y: frozenset(z for z in problem.targets if z in reached)
            for y, reached in problem.covers.items()
        }
        task.problems[base] = replace(problem, covers=covers)
    return task


def _hash_of_labels(task: Task) -> int:
    """A set's order follows its members' hashes, and text hashes differently in each process."""
    return hash(tuple(problem.targets + problem.candidates for problem in task.problems.values()))


def _attempt(task: Task, labels: int) -> list[list[Run]]:
    """In a worker: the runs, or none if they did more than answer, such as print.

    A local module that was imported here comes from disk, and may differ from the caller's.
    """
    functions, said = task.solver.functions.values(), io.StringIO()
    if functions and (labels != _hash_of_labels(task) or user_files.local_modules()):
        return []

    numpy = sys.modules.get("numpy")  # slow to import, and loaded by now if the functions use it

    def state() -> tuple:
        generators = random.getstate(), numpy and pickle.dumps(numpy.random.get_state())
        return _dumps(task.solver), generators, [*user_files.local_modules()]

    with user_files.active_for(functions), redirect_stdout(said), redirect_stderr(said):
        before = state()
        with suppress(BaseException):  # the caller will meet it too, with a traceback to the code
            runs = task.run()
            if not said.getvalue() and state() == before:
                return runs
    return []


def run_tasks(
    tasks: Iterable[Task], workers: int | Executor, collect: Callable[[Problem, list[Run]], object]
) -> None:
    """Call ``collect`` with each problem and its runs, in order."""
    waiting = iter(tasks)

    def finish(task: Task, runs: list[list[Run]]) -> None:
        for problem, by_seed in zip(task.problems.values(), runs, strict=True):
            collect(problem, by_seed)

    if not isinstance(workers, int):
        listed = list(waiting)
        for task, runs in zip(listed, run_jobs(Task.run, listed, workers), strict=True):
            finish(task, runs)
        return
    ahead = deque(islice(waiting, 4 * workers))  # a large network's problems would fill the memory
    if (size := min(workers, len(ahead))) > 1:
        with processes.pool(size) as submit:
            sent: deque[Future] = deque()
            while ahead and (runs := _next_answer(ahead, sent, submit)):
                finish(ahead.popleft(), runs)
                ahead.extend(islice(waiting, 1))
    with own.limit_output():
        for task in chain(ahead, waiting):
            finish(task, task.run())


def _next_answer(ahead: deque[Task], sent: deque[Future], submit: Callable) -> list[list[Run]]:
    """Send what is not yet sent, and wait for the first task's runs."""
    try:
        for task in islice(ahead, len(sent), None):
            sent.append(submit(_attempt, task, _hash_of_labels(task)))
        return processes.result(sent.popleft())
    except processes.WorkerDied:
        with ahead[0].naming():
            raise
    except Exception:  # something cannot be pickled, such as an open file
        return []


def tasks_for(
    solver: PlainSolver,
    graph: Any,
    bases: Sequence[Node],
    objective: str,
    seeds: Sequence[int],
) -> Iterator[Task]:
    """Cut the base nodes into tasks: enough to share evenly, and each worth sending."""
    step = min(100, max(5, len(bases) // 50))
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # the caller has warned
        graph = simple_graph(graph)
    if hasattr(graph, "_graph"):  # a view would be read in full for every node
        graph = graph.copy()
    for x in bases if isinstance(solver, Discs) else ():  # refuse before any slow work
        discs.check(Problem.from_graph(graph, x), f"node {reprlib.repr(x)}")
    for start in range(0, len(bases), step):
        problems = {x: Problem.from_graph(graph, x, objective) for x in bases[start : start + step]}
        yield Task(solver, problems, seeds)
