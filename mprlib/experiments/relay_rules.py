"""The ways in which the traffic studies give every node of a network its relays."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import networkx as nx

from mprlib import own
from mprlib.checks import InputError
from mprlib.experiments.sweep import Method
from mprlib.networks.broadcast import Relays
from mprlib.operators import Operator
from mprlib.problem import Node, Problem
from mprlib.rng import Rng
from mprlib.solvers.solving import solve, solve_network

Rule: TypeAlias = str | Operator | Method
# The rules that are more than a solver's name: a solver, its objective and its options.
RULES: dict[str, tuple[str, str, dict[str, Any]]] = {
    "uniform": ("exact", "entries", {"tie": "random"}),
    "fewest": ("exact", "relays", {}),
    "fewest-uniform": ("exact", "relays", {"tie": "random"}),
    "fewest-ssga": ("ssga", "relays", {}),
    "degree": ("exact", "degree", {}),
    "degree-multistart": ("multistart", "degree", {}),
    "olsr-pruned": ("olsr", "entries", {"prune": True}),
    "olsr-neighbours": ("olsr", "entries", {"tie": "neighbours"}),
}


def named(methods: Iterable[Rule] | Mapping[str, Rule]) -> Mapping[str, Rule]:
    """The methods by name. A method in a list is named after its solver."""
    if isinstance(methods, Mapping):
        return methods
    names: dict[str, Rule] = {}
    for method in methods:
        solver = method.solver if isinstance(method, Method) else method
        name = solver if isinstance(solver, str) else own.name_of(solver)
        if names.setdefault(name, method) != method:
            raise InputError(f"two methods are called {name}: give a dict, with a name for each")
    return names


def relays_of(
    graph: nx.Graph,
    method: Rule,
    seed: int = 0,
    *,
    tie: str = "first",
    private: bool = False,
    **ssga: Any,
) -> Relays | None:
    """Every node's relays by a solver, one of ``RULES``, "network-wide" or "flooding".

    The solver may be a name, a function, or a ``Method``, which has its own options but takes this
    ``seed``. Otherwise ``tie`` goes to greedy and ``ssga`` to the SSGA. Nodes list their candidates
    in the graph's order, so their ties fall alike; with ``private``, each has an order of its own.
    """
    if method == "flooding":
        return None
    if method == "network-wide":
        return relays_among(graph, solve(Problem.network_wide(graph), "exact").relays)
    if isinstance(method, str):
        name, objective, options = RULES.get(method, (method, "entries", {}))
        method = Method(name, options={"greedy": {"tie": tie}, "ssga": ssga}.get(name, options))
    else:
        objective, method = "entries", method if isinstance(method, Method) else Method(method)
    solver, options = method.solver, dict(method.options)
    if not private:
        table = solve_network(graph, solver, objective, seed, **options)
        return dict(zip(graph, map(frozenset, table["relays"]), strict=True))
    rng, relays = Rng(seed, 3), {}
    for x in graph:
        problem = Problem.from_graph(graph, x, objective)
        covers = {y: problem.covers[y] for y in rng.shuffled(problem.candidates)}
        shuffled = replace(Problem.from_sets(covers, problem.costs), degrees=problem.degrees)
        relays[x] = frozenset(solve(shuffled, solver, rng.below(2**32), **options).relays)
    return relays


def relays_among(graph: nx.Graph, routers: Collection[Node]) -> Relays:
    """Each node's fewest relays, when only ``routers`` may be chosen."""
    links, relays = {x: {x, *graph[x]} for x in graph}, {}
    for x in graph:
        covers = {y: links[y] - links[x] for y in routers if y in links[x]}
        relays[x] = frozenset(solve(Problem.from_sets(covers), "exact").relays)
    return relays


def renumbered(graph: nx.Graph, rng: Rng) -> nx.Graph:
    """The same network with its nodes in a random order, which changes how every tie falls."""
    other = nx.Graph()
    other.graph.update(graph.graph)
    other.add_nodes_from(rng.shuffled(graph.nodes(data=True)))
    other.add_edges_from(graph.edges)
    return other
