"""The relay problem of Section 2.1, as a weighted set cover."""

import reprlib
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING, Any, TypeAlias

from mprlib import checks
from mprlib.checks import InputError
from mprlib.graphs import numbered

if TYPE_CHECKING:
    import networkx as nx

Node: TypeAlias = Hashable
Solution: TypeAlias = tuple[Node, ...]  # Section 3.1: the relays, as an ordered list

OBJECTIVES = ("entries", "relays", "degree")
MAX_PATHS = 10_000_000  # of two hops, in a network-wide problem
MAX_TOTAL_COST = 2**53  # whole numbers above this lose digits as floats
WILL_NEVER, WILL_DEFAULT, WILL_ALWAYS = 0, 3, 7  # RFC 3626, section 18.8


@dataclass(frozen=True, repr=False)
class Problem:
    """Cover every target with candidates of least total cost.

    Build one with :meth:`from_graph`, :meth:`network_wide` or :meth:`from_sets`.

    Attributes:
        candidates: N(x), in the order that decides which one is "first".
        targets: N²(x).
        covers: I_y, the targets of each candidate y.
        costs: What each candidate adds to the objective.
        willingness: The candidates whose OLSR willingness is not the default.
        stream: The base node's place in the graph, which picks its stream of random numbers.
        degrees: The size of N(y) for each candidate y, if the problem comes from a network.
        positions: The ``"pos"`` of the candidates and targets that have one.
        centre: The base node's ``"pos"``, if it has one.

    Raises:
        InputError: From a constructor, if the base node, the objective or a cost is wrong; from
            another method, if a relay is no candidate.

    Example:
        >>> problem = mprlib.Problem.from_graph(mprlib.grid_network(radio_range=1), base=0)
        >>> problem.candidates, problem.targets
        ((1, 10), (2, 11, 20))
        >>> problem.uncovered([1]), problem.cost([1, 10])
        ({20}, 4)
    """

    candidates: tuple[Node, ...]
    targets: tuple[Node, ...]
    covers: Mapping[Node, frozenset[Node]]
    costs: Mapping[Node, float]
    willingness: Mapping[Node, float] = field(default_factory=dict)
    stream: int = 0
    # Beyond the set cover. The paper's algorithms never look at these.
    degrees: Mapping[Node, int] = field(default_factory=dict, compare=False)
    positions: Mapping[Node, Any] = field(default_factory=dict, compare=False)
    centre: Any = field(default=None, compare=False)

    @classmethod
    def from_graph(cls, graph: "nx.Graph", base: Node, objective: str = "entries") -> "Problem":
        """The problem of node ``base``.

        Relay y costs the size of I_y (the paper's "entries"), 1 ("relays"), or the size of N(y),
        which is how many nodes hear it transmit ("degree").
        """
        checks.one_of("objective", objective, OBJECTIVES)
        links, nodes, place = numbered(graph)
        if base not in links:
            raise InputError(f"base node {reprlib.repr(base)} is not in the network")

        def in_order(some: Iterable[Node]) -> tuple[Node, ...]:
            return tuple([nodes[i] for i in sorted([place[node] for node in some])])

        one_hop = in_order(links[base])
        two_hop = {z for y in one_hop for z in links[y]} - {base, *one_hop}
        covers = {y: frozenset(in_order(two_hop.intersection(links[y]))) for y in one_hop}
        degrees = {y: len(links[y]) for y in one_hop}
        costs = {
            y: {"entries": len(covers[y]), "relays": 1, "degree": degrees[y]}[objective]
            for y in one_hop
        }
        targets, pos = in_order(two_hop), graph.nodes(data="pos")
        return cls(
            one_hop,
            targets,
            covers,
            costs,
            stated_willingness(graph, one_hop),
            stream=place[base],
            degrees=degrees,
            positions={v: at for v in one_hop + targets if (at := pos[v]) is not None},
            centre=pos[base],
        )

    @classmethod
    def network_wide(cls, graph: "nx.Graph") -> "Problem":
        """The fewest distinct relays that serve every node of the network at once.

        Every node is a candidate, and costs 1. A target is a pair ``(u, v)`` of nodes two hops
        apart, which any common neighbour covers. The chosen neighbours of a node are then a relay
        set for it, though it may not need them all.
        """
        links, nodes, place = numbered(graph)
        paths = sum(degree * (degree - 1) // 2 for _, degree in links.degree)
        checks.whole("the number of two-hop paths in a network-wide problem", paths, 0, MAX_PATHS)
        hears = {y: set(links[y]) for y in nodes}
        covers = {}
        for y in nodes:
            around = [nodes[i] for i in sorted(place[node] for node in hears[y])]
            covers[y] = frozenset((u, v) for u, v in combinations(around, 2) if v not in hears[u])
        pairs = sorted(set().union(*covers.values()), key=lambda z: (place[z[0]], place[z[1]]))
        costs, willingness = dict.fromkeys(nodes, 1), stated_willingness(graph, nodes)
        degrees = dict(links.degree)
        return cls(tuple(nodes), tuple(pairs), covers, costs, willingness, degrees=degrees)

    @classmethod
    def from_sets(
        cls, sets: Mapping[Any, Iterable[Node]], costs: Mapping[Any, float] | None = None
    ) -> "Problem":
        """Cover the union of ``sets``. Without ``costs``, every set costs 1."""
        try:
            covers = {y: frozenset(members) for y, members in sets.items()}
        except (AttributeError, TypeError):
            raise InputError("sets must map each name to a set of hashable items") from None
        costs = dict.fromkeys(covers, 1) if costs is None else costs
        if not isinstance(costs, Mapping):
            raise InputError("costs must map each set's name to a number")
        for y in [*covers, *costs]:
            if y not in costs or y not in covers:
                raise InputError(f"{reprlib.repr(y)} has no {'set' if y in costs else 'cost'}")
        checked = {y: checks.number(f"the cost of {reprlib.repr(y)}", costs[y]) for y in covers}
        checks.number("the sum of all costs", sum(checked.values()), high=MAX_TOTAL_COST)
        return cls(tuple(covers), _in_fixed_order(covers), covers, checked)

    @cached_property
    def rank(self) -> Mapping[Node, int]:
        """Each candidate's place in the order."""
        return {y: place for place, y in enumerate(self.candidates)}

    @cached_property
    def sole_neighbours(self) -> Solution:
        """The candidates that are the only way to some target. Every cover contains them."""
        ways = Counter(z for y in self.candidates for z in self.covers[y])
        return tuple(y for y in self.candidates if any(ways[z] == 1 for z in self.covers[y]))

    def degree(self, y: Node) -> int:
        """How well connected y is: the size of N(y) or, in a bare set cover, of I_y."""
        return self.degrees.get(y, len(self.covers[y]))

    def ordered(self, relays: Iterable[Node]) -> Solution:
        """Section 3.1: encode a set of relays as an ordered list."""
        try:
            return tuple(sorted(set(relays), key=self.rank.__getitem__))
        except KeyError as error:
            raise _no_candidate(error) from None

    def uncovered(self, relays: Iterable[Node]) -> set[Node]:
        """The targets that none of ``relays`` reaches."""
        missed = self._all_targets.copy()
        try:
            for y in relays:
                missed -= self.covers[y]
        except KeyError as error:
            raise _no_candidate(error) from None
        return missed

    def checked(self, relays: Iterable[Node]) -> Solution:
        """``relays`` as an ordered list, or ``InputError`` if they are not a cover."""
        cover = self.ordered(relays)
        if missed := self.uncovered(cover):
            raise InputError(f"the relays {reprlib.repr(cover)} miss {len(missed)} target(s)")
        return cover

    def cost(self, relays: Iterable[Node]) -> float:
        """Section 3.2: the objective, which is also the fitness. Lower is better."""
        total: float = 0
        try:
            # Not sum(), whose rounding depends on Python's version. Rounding depends on order too.
            for y in set(relays) if self._whole_costs else self.ordered(relays):
                total += self.costs[y]
        except KeyError as error:
            raise _no_candidate(error) from None
        return total

    @cached_property
    def _all_targets(self) -> set[Node]:
        return set(self.targets)

    @cached_property
    def _whole_costs(self) -> bool:
        return all(isinstance(cost, int) for cost in self.costs.values())

    def __repr__(self) -> str:
        return f"Problem({len(self.candidates)} candidates, {len(self.targets)} targets)"


def _no_candidate(error: KeyError) -> InputError:
    return InputError(f"{reprlib.repr(error.args[0])} is not a candidate")


def stated_willingness(graph: "nx.Graph", nodes: Iterable[Node]) -> dict[Node, float]:
    """The ``willingness`` attribute of those ``nodes`` where it is not the default."""
    stated = {}
    for y in [y for y in nodes if "willingness" in graph.nodes[y]]:
        value = graph.nodes[y]["willingness"]
        name = f"the willingness of node {reprlib.repr(y)}"
        if (will := checks.number(name, value, WILL_NEVER, WILL_ALWAYS)) != WILL_DEFAULT:
            stated[y] = will
    return stated


def _in_fixed_order(covers: Mapping[Node, frozenset[Node]]) -> tuple[Node, ...]:
    """All targets, in an order that does not depend on how Python hashes them."""
    owners: dict[Node, list[int]] = {}
    for place, members in enumerate(covers.values()):
        for z in members:
            owners.setdefault(z, []).append(place)

    def key(z: Node) -> tuple[int, Any]:
        if isinstance(z, int | float):
            return 0, z
        return (1, z) if isinstance(z, str) else (2, owners[z])

    return tuple(sorted(owners, key=key))
