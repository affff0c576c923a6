"""One problem, laid out for the operators of the SSGA and of its rivals.

Sets here are pointers to words. Their widths come as ``len(cw)`` for candidates and ``len(tw)``
for targets: given tuples, the compiler unrolls the loops and keeps the sets in registers; given
arrays, the same source serves any size.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mprlib.solvers.batch import Batch, Ints
from mprlib.solvers.compiled import bits, blocks, draws
from mprlib.solvers.compiled.bits import ONE, ZERO, Bits
from mprlib.solvers.compiled.blocks import steps, wide
from mprlib.solvers.compiled.jit import inline, spliced
from mprlib.solvers.compiled.machine import address, local

GROUP = 8  # targets per look-up in the table: one byte of a word
ROWS = 2**GROUP + 2  # of the table, for a group. At a power of two, groups would crowd the cache.
SETS = 8  # how many ``work_on`` needs room for


class Given(NamedTuple):
    """What a kernel gets from Python: part of a ``Batch``, a seed, and room for any one problem."""

    cw: Any
    tw: Any
    seed: int
    first: Ints
    first_word: Ints
    targets: Ints
    streams: Ints
    covers: Bits
    costs: NDArray[np.float64]
    room: Bits


class Work(NamedTuple):
    """One problem, and the sets that the operators work on."""

    cw: Any
    tw: Any
    candidates: int  # how many
    used: int  # the words that hold targets; the rest are padding
    covers: Any  # I_y, row after row
    costs: Any
    table: Any  # see _fill_table
    sole: Any  # the sole neighbours
    fixed: Any  # the relays that every child holds: the sole neighbours, or none
    settled: Any  # the targets that those cover, and the bits past the last target
    child: Any
    whole: Any  # scratch: the child before any relay is removed
    picks: Any  # scratch: some candidates
    once: Any  # the targets that the child covers
    twice: Any  # those that it covers more than once
    rng: Any
    effort: Any  # one number: the words read since the last pause


def by_width(
    batch: Batch, seed: int, classes: Sequence[tuple[int, int]]
) -> Iterator[tuple[Given, Ints]]:
    """Group the problems by the first of ``classes`` that holds them.

    A class is a width of candidates and one of targets, in words, where 0 is any. Each class gets
    machine code of its own, when it is first needed.
    """
    counts = batch.first[1:] - batch.first[:-1]
    waiting = np.arange(len(counts))
    for widths in classes:
        needs = counts[waiting], batch.targets[waiting]
        fits = (needs[0] <= 64 * (widths[0] or np.inf)) & (needs[1] <= 64 * (widths[1] or np.inf))
        if fits.any():
            cw, tw = (
                (0,) * width if width else np.empty(_whole_blocks(need[fits].max()), bool)
                for width, need in zip(widths, needs, strict=True)
            )
            size = 64 + SETS * max(len(cw), len(tw)) + (64 + GROUP * ROWS) * len(cw) * len(tw)
            shared = batch.first, batch.first_word, batch.targets, batch.streams, batch.covers
            yield Given(cw, tw, seed, *shared, batch.costs, _aligned(size)), waiting[fits]
            waiting = waiting[~fits]
        if not len(waiting):
            return


def _whole_blocks(members: int) -> int:
    """The words of a set."""
    return blocks.WORDS * max(1, -(-members // (64 * blocks.WORDS)))


def _aligned(size: int) -> Bits:
    """Words that start at a multiple of 64 bytes, which suits blocks and the processor's cache."""
    room = np.empty(size + 8, np.uint64)
    return room[-room.__array_interface__["data"][0] % 64 // 8 :]


@spliced
def work_on(given: Given, i: int, fix_sole: bool) -> Work:
    """Lay out problem i in ``given.room``, and start its stream of random numbers."""
    cw, tw, room = given.cw, given.tw, given.room
    rows = GROUP * ROWS * len(cw) * len(tw)
    sets, step = rows + 64 * len(cw) * len(tw), max(len(cw), len(tw))
    tw_used = len(tw) if len(tw) <= 2 else bits.words(given.targets[i])
    work = Work(
        cw, tw, given.first[i + 1] - given.first[i], tw_used,
        address(room, rows), address(given.costs, given.first[i]), address(room, 0),
        local(cw, address(room, sets)), local(cw, address(room, sets + step)),
        local(tw, address(room, sets + 2 * step)), local(cw, address(room, sets + 3 * step)),
        local(cw, address(room, sets + 4 * step)), local(cw, address(room, sets + 5 * step)),
        local(tw, address(room, sets + 6 * step)), local(tw, address(room, sets + 7 * step)),
        local((0,), address(room, 0)), local((0,), address(room, 0)),
    )  # fmt: skip
    _load(work, address(given.covers, given.first_word[i]), given.targets[i], np.bool_(fix_sole))
    _fill_table(work, given.targets[i], address(room, sets + SETS * step))
    draws.start(work.rng, given.seed, given.streams[i])
    work.effort[0] = ZERO
    return work


@inline
def _load(work: Work, rows: Any, targets: int, fix_sole: bool) -> None:
    """Copy the I_y, and find the sole neighbours. They are the first child."""
    cw, tw, width = len(work.cw), len(work.tw), bits.words(targets)
    for w in range(tw):
        left = targets - 64 * w
        work.settled[w] = ZERO if left >= 64 else ~(bits.bit(left if left > 0 else 0) - ONE)
        once = twice = ZERO
        for y in range(work.candidates):
            work.covers[y * tw + w] = word = rows[y * width + w] if w < width else ZERO
            once, twice = once | word, twice | once & word
        work.twice[w] = twice
    for c in range(cw):
        sole = ZERO
        for y in range(64 * c, min(64 * c + 64, work.candidates)):
            alone = ZERO
            for w in range(tw):
                alone |= work.covers[y * tw + w] & ~work.twice[w]
            if alone:
                sole |= bits.bit(y)
                for w in range(tw):
                    work.settled[w] |= work.covers[y * tw + w] if fix_sole else ZERO
        work.child[c] = work.sole[c] = sole
        work.fixed[c] = sole if fix_sole else ZERO


@inline
def _transpose(square: Any) -> None:
    """Mirror 64 words of 64 bits: swap two quarters, then do the same within every quarter."""
    half, mask = 32, np.uint64(2**32 - 1)
    while half:
        k = 0
        while k < 64:
            swapped = (square[k] >> np.uint64(half) ^ square[k + half]) & mask
            square[k] ^= swapped << np.uint64(half)
            square[k + half] ^= swapped
            k = (k + half + 1) & ~half
        half >>= 1
        mask ^= mask << np.uint64(half)


@inline
def _fill_table(work: Work, targets: int, square: Any) -> None:
    """For each group of 8 targets and each subset of the group, the candidates covering any of it.

    Finding the useful candidates then takes one look-up per group, and no branch.
    """
    cw, tw = len(work.cw), len(work.tw)
    for w in range(work.used):
        for c in range(cw):
            for k in range(64):
                y = 64 * c + k
                square[k] = work.covers[y * tw + w] if y < work.candidates else ZERO
            _transpose(square)
            for k in range(64):  # each target alone, and the empty set
                group = (GROUP * w + (k >> 3)) * ROWS
                work.table[group * cw + c] = ZERO
                work.table[(group + (1 << (k & 7))) * cw + c] = square[k]
    table, width = wide(work.table, work.cw), steps(work.cw)
    for z in range(targets):  # the subsets with target z are those without it, plus its owners
        group, alone = (z >> 3) * ROWS, 1 << (z & 7)
        for b in range(width):
            owners = table[(group + alone) * width + b]
            for subset in range(group + 1, group + alone):
                table[(subset + alone) * width + b] = table[subset * width + b] | owners
