"""The networks and measurements by which the chapter "your-method" judges a relay rule."""

import time
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path

import pandas as pd

from mprlib import checks, own
from mprlib.checks import InputError
from mprlib.experiments.cases import RANGES, SIZES, Case, coin_flip_cases
from mprlib.experiments.relay_rules import renumbered
from mprlib.experiments.sweep import Method
from mprlib.experiments.traffic import measure
from mprlib.networks.making import grid_network, random_network
from mprlib.operators import Operator
from mprlib.rng import Rng
from mprlib.solvers.registry import plain_solver
from mprlib.solvers.solving import solve_network

KINDS = ("Paper", "Shadowed", "Random")
NODES, DEGREE, SHADOWING = 150, 50, 0.35  # of the last two kinds
WORTH_SHARING = 2  # seconds for a network, below which starting processes costs more than it saves


def as_method(
    given: str | Path | Operator | Method, seeds: Sequence[int] = (0,)
) -> tuple[str, Method]:
    """A name for the method, and the checked method with these ``seeds``.

    ``given`` is a solver's name, a function, a ``Method``, or ``"FILE.py:NAME"`` for either of
    those in a file.
    """
    name = None
    if isinstance(given, str | Path) and ".py:" in str(given):
        file, _, name = str(given).rpartition(":")
        given = own.from_file(Path(file), name)
    if not (isinstance(given, str | Method) or callable(given)):
        kind = type(given).__name__
        raise InputError(f"{name or 'a method'} must be a function or a Method, not of type {kind}")
    method = given._replace(seeds=seeds) if isinstance(given, Method) else Method(given, seeds)
    plain_solver(method.solver, method.options)
    functions = [own.name_of(f) for f in (method.solver, *method.options.values()) if callable(f)]
    return name or " and ".join(functions) or str(method.solver), method


def networks(
    count: int, bases: int | None = None, seed: int = 0, kinds: Collection[str] = KINDS
) -> list[Case]:
    """``count`` networks of each kind, no two the same. The first ``bases`` nodes are solved.

    - "Paper": the full grid at ranges 6 to 2, in turn with placements of the second experiment.
    - "Shadowed": 150 random points on a square, with 50 neighbours each and irregular links.
    - "Random": as many nodes and neighbours, but a coin flip decides each link.

    The nodes are in a random order, so the first are a fair sample. A larger ``count`` adds
    networks, and changes none.
    """
    cases, rng = [], Rng(seed, 6)
    ranges = [*RANGES[1:]]  # at range 1, no node has anything to choose
    flips = coin_flip_cases(NODES, DEGREE, checks.whole("count", count, 1), seed=seed)
    for i in range(count):
        if i % 2 and ranges:
            grid = grid_network(radio_range=ranges.pop())
        else:
            grid = grid_network(SIZES[1 + i % (len(SIZES) - 1)], seed=rng.below(2**63))
        shadowed = random_network(NODES, DEGREE, rng.below(2**63), shadowing=SHADOWING)
        graphs = zip(KINDS, (renumbered(grid, rng), shadowed, flips[i].graph), strict=True)
        cases += [Case({"kind": kind, "network": i}, graph, bases) for kind, graph in graphs]
    wanted = [checks.one_of("kind", kind, KINDS) for kind in kinds]
    return [case for case in cases if case.labels["kind"] in wanted]


def broadcasts(
    cases: Iterable[Case],
    methods: Mapping[str, Method],
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> pd.DataFrame:
    """A row of ``traffic.measure`` per case and method. Every node chooses, with the first seed."""
    cases, rows = list(cases), []
    workers: dict[str, int | None] = dict.fromkeys(methods, 1)
    progress(0, len(cases) * len(methods))
    for (labels, graph, _), (name, (solver, seeds, options)) in product(cases, methods.items()):
        began = time.monotonic()
        with own.naming(name, labels):
            table = solve_network(graph, solver, "entries", seeds[0], workers[name], **options)
        if time.monotonic() - began > WORTH_SHARING:
            workers[name] = None
        relays = dict(zip(graph, map(frozenset, table["relays"]), strict=True))
        found = measure(graph, relays, jitter=True, rng=Rng(seeds[0], 2))
        rows.append({**labels, "method": name, **found})
        progress(len(rows), len(cases) * len(methods))
    return pd.DataFrame(rows)
