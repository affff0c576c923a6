"""``Problem.from_graph`` for every node of a network at once, in compiled code."""

import threading
from array import array
from collections.abc import Iterable
from itertools import accumulate, chain, islice, pairwise
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from mprlib.checks import InputError
from mprlib.graphs import simple_graph
from mprlib.problem import WILL_DEFAULT, Node, stated_willingness
from mprlib.solvers.batch import MAX_CELLS, TOO_LARGE, Batch, Ints
from mprlib.solvers.compiled import bits
from mprlib.solvers.compiled.bits import ZERO, Bits
from mprlib.solvers.compiled.jit import kernel
from mprlib.solvers.compiled.machine import address, popcount, prefetch, take_marks

CHUNK = 256  # base nodes per batch, at most
CHUNK_WORK = 4_000_000  # two-hop paths per batch, roughly: this bounds its memory
READ_AHEAD = 512  # labels to fetch before converting any, so that their cache misses overlap
_spare = threading.local()


class Adjacency(NamedTuple):
    """A network in arrays. Node v's neighbours, rising: ``neighbours[first[v]:first[v + 1]]``."""

    labels: list[Node]
    first: Ints
    neighbours: NDArray[np.uint32]
    willingness: NDArray[np.float64]  # empty if every node has the default


def adjacency(graph: nx.Graph) -> Adjacency:
    """Number the nodes in the graph's order, and list their neighbours."""
    graph = simple_graph(graph)
    labels, lists = list(graph), [row for _, row in graph.adjacency()]
    if labels != [node for node, _ in graph.adjacency()]:  # a subgraph view may differ
        lists = [graph[node] for node in labels]
    first = np.fromiter(accumulate(map(len, lists), initial=0), np.int64, len(labels) + 1)
    ends: Iterable[Any] = chain.from_iterable(lists)
    if labels != list(range(len(labels))):
        ends = map(dict(zip(labels, range(len(labels)), strict=True)).__getitem__, ends)
    flat = array("I")
    while block := list(islice(ends, READ_AHEAD)):
        try:
            flat.fromlist(block)
        except TypeError:  # to networkx, 1.0 is node 1
            flat.extend(map(int, block))
    neighbours = _sort_rows(first, np.frombuffer(flat, np.uint32))
    any_stated = any("willingness" in data for _, data in graph.nodes(data=True))
    stated = stated_willingness(graph, labels) if any_stated else {}
    willingness = np.array([stated.get(y, WILL_DEFAULT) for y in labels] if stated else [], float)
    return Adjacency(labels, first, neighbours, willingness)


def _sort_rows(first: Ints, neighbours: NDArray[np.uint32]) -> NDArray[np.uint32]:
    falls = np.zeros(len(neighbours) + 1, bool)
    falls[1:-1] = neighbours[1:] < neighbours[:-1]
    falls[first] = False
    if not falls.any():
        return neighbours
    rows = np.repeat(np.arange(len(first) - 1), np.diff(first))
    return np.sort(rows << 32 | neighbours).astype(np.uint32)


def chunks(network: Adjacency, workers: int = 1, bases: int | None = None) -> list[Ints]:
    """Group the first ``bases`` nodes: each group fits in memory, and each worker gets some."""
    count = len(network.labels) if bases is None else bases
    most = max(1, min(CHUNK, -(-count // (1 if workers == 1 else 2 * workers))))
    degrees = np.diff(network.first)
    if degrees @ degrees <= CHUNK_WORK:  # a small network needs no plan, and so no code for one
        order, cuts = np.arange(count), [*range(most, count, most), count]
    else:
        order = _nearby_order(network.first, network.neighbours)
        order = order[order < count]
        cuts = _cuts(network.first, network.neighbours, order, most, CHUNK_WORK)
    return [order[start:stop] for start, stop in pairwise([0, *cuts])] or [order]


@kernel
def _nearby_order(first: Ints, neighbours: NDArray[np.uint32]) -> Ints:
    """Order the nodes depth first, so that neighbours share rows in the processor's cache."""
    count = len(first) - 1
    order, stack, seen = (
        np.empty(count, np.int64),
        np.empty(count + 1, np.int64),
        np.zeros(count, np.uint8),
    )
    done = 0
    for root in range(count):
        stack[0], top, seen[root] = root, 1 - np.int64(seen[root]), 1
        while top:
            top -= 1
            x = order[done] = stack[top]
            done += 1
            for y in neighbours[first[x] : first[x + 1]]:
                if not seen[y]:
                    stack[top], seen[y], top = y, 1, top + 1
                    prefetch(address(neighbours, 0), first[y])
    return order


@kernel
def _cuts(
    first: Ints, neighbours: NDArray[np.uint32], order: Ints, most: int, most_work: int
) -> list[int]:
    paths = np.zeros(len(first) - 1, np.int64)
    for x in range(len(paths)):
        for y in neighbours[first[x] : first[x + 1]]:
            paths[x] += first[y + 1] - first[y]
    cuts, size, work = [], 0, 0
    for done, x in enumerate(order, 1):
        size, work = size + 1, work + paths[x]
        if size == most or work > most_work or done == len(order):
            cuts.append(done)
            size = work = 0
    return cuts


def extract(network: Adjacency, bases: Ints, objective: str) -> tuple[Batch, NDArray[np.uint32]]:
    """The problems of some base nodes, and the node that each of their candidates is."""
    # Clearing a cell per node for every batch would make the time grow with the square of the size.
    if len(getattr(_spare, "stamps", ())) <= len(network.labels):
        _spare.stamps = np.zeros(len(network.labels) + 1, np.int64)
        _spare.marks = np.zeros(len(network.labels) + 128, np.uint8)
    first, first_word = np.zeros((2, len(bases) + 1), np.int64)
    first[1:] = (network.first[bases + 1] - network.first[bases]).cumsum()
    targets, sizes = np.empty(len(bases), np.int64), np.empty(first[-1], np.int64)
    candidates, degrees = np.empty((2, first[-1]), np.uint32)
    room = needed = 4 * first[-1]
    while needed >= room:
        covers = np.empty(room := 4 * needed + 1, np.uint64)
        needed = _extract(
            network.first, network.neighbours, bases, _spare.stamps, _spare.marks,
            first_word, targets, covers, sizes, candidates, degrees,
        )  # fmt: skip
    if needed < 0:
        raise InputError(TOO_LARGE)
    covers = covers[: first_word[-1]].copy()
    if objective == "degree":
        costs = degrees.astype(float)
    else:
        costs = sizes.astype(float) if objective == "entries" else np.ones(len(sizes))
    willingness = network.willingness[candidates] if network.willingness.size else np.empty(0)
    return Batch(first, first_word, targets, bases, covers, costs, willingness, degrees), candidates


@kernel
def _extract(
    starts: Ints, ends: NDArray[np.uint32], bases: Ints, cells: Ints, room: NDArray[np.uint8],
    first_word: Ints, targets: Ints, covers: Bits, sizes: Ints, candidates: NDArray,
    degrees: NDArray,
) -> int:  # fmt: skip
    """Fill the last six arrays. Return 0, the words that ``covers`` needs, or -1 for too many.

    ``cells`` has a stamp for each node, and then the highest stamp so far. A base node and its
    neighbours get the next stamp, ``now``, and the z-th target to be met gets ``now + 64 + z``.
    Each I_y is first marked in ``room``, by stamp, so that a node that is near needs no test.
    """
    first, neighbours, marks = address(starts, 0), address(ends, 0), address(room, 0)
    stamps, clock, k = address(cells, 0), address(cells, len(cells) - 1), 0
    for i in range(len(bases)):
        x, coming = bases[i], bases[min(i + 1, len(bases) - 1)]
        # In a large network, waiting for memory costs as much as the work.
        for link in range(first[coming], first[coming + 1]):
            for ahead in range(3):
                prefetch(neighbours, first[neighbours[link]] + 16 * ahead)
        stamps[x] = now = clock[0] + 1
        for link in range(first[x], first[x + 1]):
            stamps[neighbours[link]] = now
        count, start = first[x + 1] - first[x], first_word[i]
        met, width, end = 0, 1, start
        for link in range(first[x], first[x + 1]):
            y = np.int64(neighbours[link])
            for at in range(first[y], first[y + 1]):
                stamp = stamps[neighbours[at]]
                if stamp < now:
                    stamps[neighbours[at]] = stamp = now + 64 + met
                    met += 1
                marks[stamp - now] = 1
            clock[0], width = now + 64 + met, bits.words(met)
            fits = start + count * width <= len(covers)
            for w in range(width):
                word = take_marks(marks, 64 + 64 * w)
                if fits:
                    covers[end + w] = word
            if count * met > MAX_CELLS:
                return -1
            if not fits:
                return start + count * width
            candidates[k], degrees[k], sizes[k] = y, first[y + 1] - first[y], width
            k, end = k + 1, end + width

        # The rows grew as targets were met. Spread them out to the last one's width, last first.
        for back in range(count):
            row, size = k - 1 - back, 0
            end -= sizes[row]
            for w in range(width - 1, -1, -1):
                word = covers[end + w] if w < sizes[row] else ZERO
                covers[start + (count - 1 - back) * width + w] = word
                size += popcount(word)
            sizes[row] = size
        first_word[i + 1], targets[i], clock[0] = start + count * width, met, now + 64 + met
    return 0
