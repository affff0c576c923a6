"""Sets as rows of 64-bit words: member i is bit i % 64 of word i // 64."""

from typing import TypeAlias

import numpy as np
from numba import carray
from numpy.typing import NDArray

from mprlib.solvers.batch import Batch
from mprlib.solvers.compiled.jit import inline, routine
from mprlib.solvers.compiled.machine import address, lowest, popcount

Bits: TypeAlias = NDArray[np.uint64]
ZERO, ONE = np.uint64(0), np.uint64(1)


@inline
def words(members: int) -> int:
    """How many words a set of that many possible members takes."""
    return max(1, (members + 63) >> 6)


@inline
def bit(i: int) -> np.uint64:
    """Member i's bit within its word."""
    return ONE << np.uint64(i & 63)


@inline
def has(row: Bits, i: int) -> bool:
    return (row[i >> 6] & bit(i)) != ZERO


@inline
def shared(row: Bits, other: Bits) -> int:
    """The size of the intersection."""
    total = 0
    for w in range(len(row)):
        total += popcount(row[w] & other[w])
    return total


@inline
def count(row: Bits) -> int:
    total = 0
    for w in range(len(row)):
        total += popcount(row[w])
    return total


@inline
def remove(row: Bits, other: Bits) -> None:
    """Take the members of ``other`` out of ``row``."""
    for w in range(len(row)):
        row[w] &= ~other[w]


@inline
def fill(row: Bits, members: int) -> None:
    """Make ``row`` the set of 0, 1, ..., members - 1."""
    for w in range(len(row)):
        left = members - 64 * w
        row[w] = ~ZERO if left >= 64 else bit(max(left, 0)) - ONE


@routine
def transpose(covers: Bits, targets: int, width: int) -> Bits:
    """For each target, the candidates that cover it, in rows of ``width`` words."""
    owners = np.empty((targets, width), np.uint64)
    for z in range(targets):
        for c in range(width):
            owners[z, c] = ZERO
    for y in range(len(covers)):
        for w in range(covers.shape[1]):
            word = covers[y, w]
            while word:
                owners[64 * w + lowest(word), y >> 6] |= bit(y)
                word &= word - ONE
    return owners


@inline
def mark_sole(covers: Bits, chosen: NDArray[np.bool_]) -> None:
    """Set ``chosen[y]`` for each sole neighbour y."""
    for w in range(covers.shape[1]):
        once = twice = ZERO
        for y in range(len(covers)):
            twice |= once & covers[y, w]
            once |= covers[y, w]
        for y in range(len(covers)):
            chosen[y] |= (covers[y, w] & ~twice) != ZERO


@routine
def covers_of(batch: Batch, i: int) -> Bits:
    """Problem i's I_y, one row per candidate."""
    shape = batch.first[i + 1] - batch.first[i], words(batch.targets[i])
    return carray(address(batch.covers, batch.first_word[i]), shape)
