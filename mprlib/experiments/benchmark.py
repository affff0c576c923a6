"""The networks and measurements by which the chapter "your-method" judges a relay rule."""

import time
import warnings
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from mprlib import checks, own
from mprlib.checks import InputError, InputWarning
from mprlib.experiments.cases import RANGES, SIZES, Case, coin_flip_cases
from mprlib.experiments.relay_rules import renumbered
from mprlib.experiments.sweep import Method
from mprlib.experiments.traffic import measure
from mprlib.networks.making import grid_network, random_network
from mprlib.networks.readers.network import read_network
from mprlib.operators import Operator
from mprlib.rng import Rng
from mprlib.solvers import user_files
from mprlib.solvers.registry import SOLVERS, plain_solver
from mprlib.solvers.solving import solve_network

KINDS = ("Paper", "Shadowed", "Random")
NODES, DEGREE, SHADOWING = 150, 50, 0.35  # of the last two kinds
MOST_NODES = 5000  # in a file: each broadcasts to all, so the work grows with the square
WORTH_SHARING = 2  # seconds for a network, below which starting processes costs more than it saves
Given: TypeAlias = str | Path | Operator | Method


def as_method(given: Given, seeds: Sequence[int] = (0,)) -> tuple[str, Method]:
    """A name for the method, and the checked method with these ``seeds``.

    ``given`` is a solver's name, a function, a ``Method``, or ``"FILE.py:NAME"`` for either of
    those in a file. The file and the modules beside it are imported afresh, as by
    ``python FILE.py``. In a notebook, a function is refused if a local module that the kernel has
    imported may have changed since.
    """
    name = user_file = None
    if _in_file(given):
        file, _, name = str(given).rpartition(":")
        given, user_file = user_files.load(Path(file), name)
    elif not isinstance(given, str):
        user_files.require_current(user_files.local_modules().values())
    if not (isinstance(given, str | Method) or callable(given)):
        kind = type(given).__name__
        raise InputError(f"{name or 'a method'} must be a function or a Method, not of type {kind}")
    solver, _, options = given if isinstance(given, Method) else Method(given)
    plain_solver(solver, options)
    functions = [own.name_of(f) for f in (solver, *options.values()) if callable(f)]
    if user_file and callable(solver):
        solver = user_file.bind(solver)
    elif user_file:
        options = {key: user_file.bind(f) if callable(f) else f for key, f in options.items()}
    return name or " and ".join(functions) or str(solver), Method(solver, seeds, options)


def _in_file(given: Given) -> bool:
    return isinstance(given, str | Path) and ".py:" in str(given)


def as_methods(given: Given | list[Given], seeds: Sequence[int] = (0,)) -> dict[str, Method]:
    """:func:`as_method` for one method or a list, as a dict for ``sweep``.

    Only a bare solver of ours gets that solver's name. Others of one name are told apart by their
    files, as ``v1/mine.py:grasp`` is, or else by their places in the list.
    """
    methods, choices = [], []
    for place, one in enumerate(given if isinstance(given, list) else [given], 1):
        name, method = as_method(one, seeds)
        parts = Path(str(one)).parts if _in_file(one) else ()
        longer = ["/".join(parts[-count:]) for count in range(1, min(len(parts), 4))]
        ours = isinstance(one, str) and not parts
        methods.append(method)
        choices.append([name] if ours else [name, *longer, f"{name} {place}"])
    uses = Counter(name.lower() for names in [SOLVERS, *choices] for name in names)
    unique = [next((n for n in names if uses[n.lower()] == 1), names[-1]) for names in choices]
    return dict(zip(unique, methods, strict=True))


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


def read_case(file: Path, radio_range: float | None = None, **options: Any) -> Case:
    """The network in a file, as ``read_network`` reads it, with the file's name as its kind.

    Willingness is dropped, so that every method faces the same problems. That is reported as an
    ``InputWarning``, and so is a network in which no node has a choice.
    """
    from mprlib.experiments.choices import has_choice  # SciPy's distances are slow to import

    options.setdefault("willingness_scale", 15)  # the wider, so that no level is refused
    graph = read_network(file, radio_range, **options)
    checks.whole("the number of nodes", len(graph), 1, MOST_NODES)
    if [node.pop("willingness") for node in graph.nodes.values() if "willingness" in node]:
        warnings.warn("set the nodes' willingness aside", InputWarning, stacklevel=2)
    if not has_choice(graph):
        finding = "found no node with anything to choose, so this network cannot rank the methods"
        advice = "; try another radio_range" if radio_range else ""
        warnings.warn(finding + advice, InputWarning, stacklevel=2)
    return Case({"kind": Path(file).name, "network": 0}, graph)


@own.limit_output()
def broadcasts(
    cases: Iterable[Case],
    methods: Mapping[str, Method],
    progress: Callable[[int, int], object] = lambda done, total: None,
    objective: str = "entries",
) -> pd.DataFrame:
    """A row of ``traffic.measure`` per case and method. Every node chooses, with the first seed."""
    cases, rows = list(cases), []
    workers: dict[str, int | None] = dict.fromkeys(methods, 1)
    progress(0, len(cases) * len(methods))
    for (labels, graph, _), (name, (solver, seeds, options)) in product(cases, methods.items()):
        began = time.monotonic()
        with own.naming(name, labels):
            table = solve_network(graph, solver, objective, seeds[0], workers[name], **options)
        if time.monotonic() - began > WORTH_SHARING:
            workers[name] = None
        relays = dict(zip(graph, map(frozenset, table["relays"]), strict=True))
        found = measure(graph, relays, jitter=True, rng=Rng(seeds[0], 2))
        rows.append({**labels, "method": name, **found})
        progress(len(rows), len(cases) * len(methods))
    return pd.DataFrame(rows)
