"""Every solver by name, with its options."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mprlib import checks, greedy, own
from mprlib.operators import Operator
from mprlib.settings import Settings
from mprlib.solvers import exact, olsr
from mprlib.solvers.batch import Answers, Batch, blank
from mprlib.solvers.compiled.greedy import greedy_batch
from mprlib.solvers.compiled.multistart import multistart_batch
from mprlib.solvers.compiled.olsr import olsr_batch
from mprlib.solvers.compiled.ssga import evolve_batch
from mprlib.solvers.plain import Discs, OwnSolver, PlainSolver, ReadableSsga
from mprlib.solvers.rivals import local_search, moves
from mprlib.solvers.rivals.ga import ga
from mprlib.solvers.rivals.options import (
    AnnealingOptions,
    Budget,
    GaOptions,
    HillClimbingOptions,
    TabuOptions,
)


class Solver(NamedTuple):
    """``options`` is a self-checking dataclass. ``run`` takes a batch, a seed and options.

    ``batch.one_by_one`` makes a ``run`` of a function in plain Python.
    """

    options: type
    run: Callable[[Batch, int, Any], Answers]
    honours_willingness: bool = False


@dataclass(frozen=True)
class GreedyOptions:
    tie: str = "first"
    prune: bool = False

    def __post_init__(self) -> None:
        checks.one_of("tie rule", self.tie, greedy.TIES)
        checks.flag("prune", self.prune)


def _greedy(batch: Batch, seed: int, options: GreedyOptions) -> Answers:
    answers = blank(batch)
    greedy_batch(batch, seed, greedy.TIES.index(options.tie), bool(options.prune), answers)
    return answers


@dataclass(frozen=True)
class NoOptions:
    pass


def _multistart(batch: Batch, seed: int, options: NoOptions) -> Answers:
    answers = blank(batch)
    multistart_batch(batch, answers)
    return answers


def _hubs(batch: Batch, seed: int, options: NoOptions) -> Answers:
    """The fewest relays that multistart finds and, of equally few, the best connected.

    One more relay must outweigh any gain in neighbours, so each costs more than all the degrees of
    its problem together, less its own.
    """
    totals = np.diff(np.concatenate(([0], batch.degrees.cumsum(dtype=np.int64)))[batch.first])
    costs = np.repeat(totals + 1.0, np.diff(batch.first)) - batch.degrees
    return _multistart(batch._replace(costs=costs), seed, options)


def _no_batch(batch: Batch, seed: int, options: NoOptions) -> Answers:
    raise TypeError("a batch has no positions: run what plain_solver returns")


@dataclass(frozen=True, kw_only=True)
class SsgaOptions(Settings):
    compiled: bool = True
    history: bool = False
    select: Operator | None = None
    crossover: Operator | None = None
    mutation: Operator | None = None
    repair: Operator | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.flag("compiled", self.compiled)
        checks.flag("history", self.history)
        for role, function in self.functions().items():
            own.check_arguments(role, function)

    def functions(self) -> dict[str, Operator]:
        """The operators that replace the paper's."""
        return {role: f for role in own.ARGUMENTS if (f := vars(self).get(role)) is not None}


@dataclass(frozen=True, kw_only=True)
class RestartOptions(Budget):
    evaluations: int = 500


def _restarts(batch: Batch, seed: int, options: RestartOptions) -> Answers:
    settings = Settings(population_size=1, evaluations=options.evaluations)
    return evolve_batch(batch, seed, settings, restarts=True)


@dataclass(frozen=True)
class MilpOptions:
    time_limit: float | None = None

    def __post_init__(self) -> None:
        if self.time_limit is not None:
            checks.positive("time_limit", self.time_limit)


def _milp(batch: Batch, seed: int, options: MilpOptions) -> Answers:
    return exact.milp_batch(batch, options.time_limit)


@dataclass(frozen=True)
class ExactOptions(MilpOptions):
    search_nodes: int = exact.SEARCH_NODES
    tie: str = "first"

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.whole("search_nodes", self.search_nodes, 1)
        checks.one_of("tie rule", self.tie, exact.TIES)


def _exact(batch: Batch, seed: int, options: ExactOptions) -> Answers:
    if options.tie == "random":
        return exact.uniform_batch(batch, seed, options.time_limit)
    return exact.exact_batch(batch, int(options.search_nodes), options.time_limit)


@dataclass(frozen=True)
class OlsrOptions:
    prune: bool = False
    tie: str = "targets"

    def __post_init__(self) -> None:
        checks.flag("prune", self.prune)
        checks.one_of("tie rule", self.tie, olsr.TIES)


def _olsr(batch: Batch, seed: int, options: OlsrOptions) -> Answers:
    answers = blank(batch)
    olsr_batch(batch, bool(options.prune), options.tie == "neighbours", answers)
    return answers


SOLVERS = {
    "greedy": Solver(GreedyOptions, _greedy),
    "multistart": Solver(NoOptions, _multistart),
    "ssga": Solver(SsgaOptions, evolve_batch),
    "restarts": Solver(RestartOptions, _restarts),
    "exact": Solver(ExactOptions, _exact),
    "milp": Solver(MilpOptions, _milp),
    "olsr": Solver(OlsrOptions, _olsr, honours_willingness=True),
    "hubs": Solver(NoOptions, _hubs),
    "discs": Solver(NoOptions, _no_batch),
    "ga": Solver(GaOptions, partial(moves.run, ga)),
    "tabu": Solver(TabuOptions, partial(moves.run, local_search.tabu)),
    "annealing": Solver(AnnealingOptions, partial(moves.run, local_search.simulated_annealing)),
    "hill-climbing": Solver(HillClimbingOptions, partial(moves.run, local_search.hill_climbing)),
}


def configure(name: Any, options: Mapping[str, Any]) -> tuple[Solver, Any]:
    """Look up a solver and check its options."""
    solver = SOLVERS[checks.one_of("solver", name, SOLVERS)]
    for option in options:
        checks.one_of(f"{name} option", option, [field.name for field in fields(solver.options)])
    return solver, solver.options(**options)


def plain_solver(solver: str | Operator, options: Mapping[str, Any]) -> PlainSolver | None:
    """Check a solver and its options. If they ask for plain Python, return what runs it."""
    if callable(solver):
        own.check_arguments("solver", solver, options)
        return OwnSolver({"solver": solver}, dict(options))
    chosen = configure(solver, options)[1]
    if solver == "discs":
        return Discs()
    if solver != "ssga" or (chosen.compiled and not chosen.functions()):
        return None
    settings = Settings(**{field.name: getattr(chosen, field.name) for field in fields(Settings)})
    return ReadableSsga(settings, chosen.functions())


def mention_willingness(solver: str | Operator) -> None:
    """Warn that the solver pays no heed to willingness, unless it does or is the caller's own."""
    if isinstance(solver, str) and not SOLVERS[solver].honours_willingness:
        message = f"{solver} ignores the nodes' willingness; only olsr honours it"
        warnings.warn(message, checks.InputWarning, stacklevel=3)
