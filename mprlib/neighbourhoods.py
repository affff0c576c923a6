"""``Problem.from_graph`` for every node of a network at once, in compiled code."""

from collections.abc import Iterable
from itertools import accumulate, chain
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from mprlib.checks import InputError
from mprlib.jit import kernel
from mprlib.networks import simple_graph
from mprlib.problem import WILL_DEFAULT, Node, stated_willingness
from mprlib.solvers.batch import MAX_CELLS, TOO_LARGE, Batch, Ints
from mprlib.solvers.compiled import bits
from mprlib.solvers.compiled.machine import prefetch

CHUNK = 256  # base nodes per batch, at most
CHUNK_WORK = 4_000_000  # two-hop paths per batch, roughly: this bounds its memory


class Adjacency(NamedTuple):
    """A network in arrays. Node v's neighbours, rising: ``neighbours[first[v]:first[v + 1]]``."""

    labels: list[Node]
    first: Ints
    neighbours: NDArray[np.uint32]
    willingness: NDArray[np.int8]


def adjacency(graph: nx.Graph) -> Adjacency:
    """Number the nodes in the graph's order, and list their neighbours."""
    graph = simple_graph(graph)
    labels, rows = list(graph), dict(graph.adjacency())
    lists = list(map(rows.__getitem__, labels))
    first = np.fromiter(accumulate(map(len, lists), initial=0), np.int64, len(labels) + 1)
    ends: Iterable[Any] = chain.from_iterable(lists)
    if labels != list(range(len(labels))):
        ends = map(dict(zip(labels, range(len(labels)), strict=True)).__getitem__, ends)
    neighbours = _sort_rows(first, np.fromiter(ends, np.uint32, first[-1]))
    willingness = np.full(len(labels), WILL_DEFAULT, np.int8)
    if any("willingness" in data for _, data in graph.nodes(data=True)):
        stated = stated_willingness(graph, labels)
        willingness[:] = [stated.get(node, WILL_DEFAULT) for node in labels]
    return Adjacency(labels, first, neighbours, willingness)


@kernel
def _sort_rows(first: Ints, neighbours: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """Links are two-way, so writing each v into its neighbours' rows, in order, sorts them all."""
    falls = 0
    for v in range(len(first) - 1):
        for at in range(np.uint64(first[v] + 1), np.uint64(first[v + 1])):
            falls += neighbours[at] < neighbours[at - np.uint64(1)]
    if not falls:
        return neighbours
    rising, end = np.empty_like(neighbours), first.copy()
    for v in range(len(first) - 1):
        for y in neighbours[first[v] : first[v + 1]]:
            rising[end[y]] = v
            end[y] += 1
    return rising


def chunks(network: Adjacency, workers: int = 1) -> list[range]:
    """Split the base nodes into runs, so that each fits in memory and each worker gets some."""
    count = len(network.labels)
    most = min(CHUNK, -(-count // (1 if workers == 1 else 2 * workers)))
    cuts = _cuts(network.first, network.neighbours, most)
    return [range(start, stop) for start, stop in zip([0, *cuts], cuts, strict=False)] or [range(0)]


@kernel
def _cuts(first: Ints, neighbours: NDArray[np.uint32], most: int) -> list[int]:
    cuts, size, work = [], 0, 0
    for x in range(len(first) - 1):
        for y in neighbours[first[x] : first[x + 1]]:
            work += first[y + 1] - first[y]
        size += 1
        if size == most or work > CHUNK_WORK or x == len(first) - 2:
            cuts.append(x + 1)
            size = work = 0
    return cuts


def extract(network: Adjacency, bases: range, objective: str) -> Batch:
    """The problems of a run of base nodes."""
    first = network.first[bases.start : bases.stop + 1]
    first_word, targets, covers, sizes = _extract(
        network.first, network.neighbours, bases.start, bases.stop
    )
    if (targets < 0).any():
        raise InputError(TOO_LARGE)
    return Batch(
        first=first - first[0],
        first_word=first_word,
        targets=targets,
        streams=np.arange(bases.start, bases.stop, dtype=np.int64),
        covers=covers,
        costs=sizes if objective == "entries" else np.ones(len(sizes)),
        willingness=network.willingness[network.neighbours[first[0] : first[-1]]],
    )


@kernel
def _extract(first: Ints, neighbours: NDArray[np.uint32], start: int, stop: int) -> tuple:
    first_word, targets = np.zeros(stop - start + 1, np.int64), np.zeros(stop - start, np.int64)
    sizes = np.empty(first[stop] - first[start])
    covers, entries = np.zeros(2 * len(sizes), np.uint64), np.empty(4096, np.uint32)
    far = np.ones(len(first) - 1, np.uint8)  # 0 for the base node and its neighbours
    slot = np.zeros(len(first) - 1, np.uint32)  # a target's number plus 1; 0 until it is met
    found = np.empty(len(first), np.uint32)
    for x in range(start, stop):
        one_hop, size = neighbours[first[x] : first[x + 1]], sizes[first[x] - first[start] :]
        if x + 2 < stop:  # in a large network, waiting for memory takes as long as all the rest
            for y in neighbours[first[x + 2] : first[x + 3]]:
                prefetch(first, y)
            for y in neighbours[first[x + 1] : first[x + 2]]:
                for ahead in (0, 16, 32):
                    prefetch(neighbours, first[y] + ahead)
        paths, far[x] = 0, 0
        for y in one_hop:
            far[y] = 0
            paths += first[y + 1] - first[y]
        if paths >= len(entries):
            entries = np.empty(2 * paths, np.uint32)

        count = np.uint64(0)  # list the I_y end to end; overwriting is faster than branching
        for k, y in enumerate(one_hop):
            before = count
            for at in range(np.uint64(first[y]), np.uint64(first[y + 1])):
                z = entries[count] = neighbours[at]
                count += far[z]
            size[k] = count - before
        met = 0
        for at in range(count):  # swap each target for its number
            z = found[np.uint64(met)] = entries[at]
            new = slot[z] == 0
            met += new
            entries[at] = slot[z] = slot[z] + met * new
        if met * len(one_hop) > MAX_CELLS:
            targets[0] = -1
            break

        width, row, end = bits.words(met), first_word[x - start], 0
        first_word[x - start + 1], targets[x - start] = row + len(one_hop) * width, met
        if first_word[x - start + 1] > len(covers):
            grown = np.zeros(2 * first_word[x - start + 1], np.uint64)
            for w in range(row):
                grown[w] = covers[w]
            covers = grown
        for k in range(len(one_hop)):
            begin, end = end, end + int(size[k])
            for number in entries[begin:end]:
                place = np.int64(number) - 1
                covers[np.uint64(row + k * width + (place >> 6))] |= bits.bit(place)

        for z in found[:met]:
            slot[z] = 0
        for y in one_hop:
            far[y] = 1
        far[x] = 1
    return first_word, targets, covers, sizes
