"""Many problems packed into flat arrays, so that compiled code can solve them in one call."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mprlib.checks import InputError
from mprlib.problem import WILL_DEFAULT, Node, Problem, Solution
from mprlib.rng import Rng
from mprlib.solvers.parallel import checkpoint

Ints = NDArray[np.int64]
MAX_CELLS = 2**31  # candidates times targets, in one problem
TOO_LARGE = f"a problem may have at most {MAX_CELLS:,} pairs of a candidate and a target"


class Batch(NamedTuple):
    """Problem i has the candidates ``first[i]:first[i + 1]`` of ``costs`` and what follows.

    Its I_y are the rows of a bit matrix, ``covers[first_word[i]:first_word[i + 1]]``. Targets are
    numbered as they are first met, going through the candidates in order. ``willingness`` may be
    empty, if all have the default.
    """

    first: Ints
    first_word: Ints
    targets: Ints
    streams: Ints
    covers: NDArray[np.uint64]
    costs: NDArray[np.float64]
    willingness: NDArray[np.float64]
    degrees: NDArray[np.uint32]


class Answers(NamedTuple):
    """``chosen`` marks the relays among a batch's candidates; the rest is per problem."""

    chosen: NDArray[np.bool_]
    evaluations: Ints
    lower_bound: NDArray[np.float64]
    optimal: NDArray[np.bool_]


def blank(batch: Batch) -> Answers:
    """Answers for a solver to fill in."""
    count = len(batch.targets)
    chosen = np.zeros(len(batch.costs), bool)
    return Answers(chosen, np.zeros(count, np.int64), np.zeros(count), np.zeros(count, bool))


def target_slots(problem: Problem) -> dict[Node, int]:
    """Each target's number in a batch."""
    met = {
        z: i for i, y in reversed(list(enumerate(problem.candidates))) for z in problem.covers[y]
    }
    return {z: slot for slot, z in enumerate(sorted(problem.targets, key=met.__getitem__))}


def pack(problem: Problem) -> Batch:
    """A batch of one."""
    count, targets = len(problem.candidates), len(problem.targets)
    if count * targets > MAX_CELLS:
        raise InputError(TOO_LARGE)
    slots = target_slots(problem)
    size = 8 * max(1, (targets + 63) // 64)
    rows = bytearray(count * size)
    for i, y in enumerate(problem.candidates):
        for z in problem.covers[y]:
            rows[i * size + slots[z] // 8] |= 1 << slots[z] % 8
    return Batch(
        first=np.array([0, count], np.int64),
        first_word=np.array([0, len(rows) // 8], np.int64),
        targets=np.array([targets], np.int64),
        streams=np.array([problem.stream], np.int64),
        covers=np.frombuffer(rows, "<u8").astype(np.uint64),
        costs=np.array([problem.costs[y] for y in problem.candidates], float),
        willingness=np.array(
            [problem.willingness.get(y, WILL_DEFAULT) for y in problem.candidates], float
        ),
        degrees=np.array([problem.degree(y) for y in problem.candidates], np.uint32),
    )


def unpack(batch: Batch, i: int) -> Problem:
    """Problem i, with its candidates and its targets numbered from 0."""
    span = slice(batch.first[i], batch.first[i + 1])
    costs, willingness = batch.costs[span].tolist(), batch.willingness[span].tolist()
    words = batch.covers[batch.first_word[i] : batch.first_word[i + 1]].astype("<u8")
    rows: np.ndarray = np.unpackbits(words.view(np.uint8), bitorder="little")
    rows = rows.reshape(len(costs), -1) if costs else rows
    return Problem(
        candidates=tuple(range(len(costs))),
        targets=tuple(range(batch.targets[i])),
        covers={y: frozenset(row.nonzero()[0].tolist()) for y, row in enumerate(rows)},
        costs=dict(enumerate(costs)),
        willingness={y: will for y, will in enumerate(willingness) if will != WILL_DEFAULT},
        stream=int(batch.streams[i]),
        degrees=dict(enumerate(batch.degrees[span].tolist())),
    )


def rows_of(batch: Batch, i: int) -> NDArray[np.uint64]:
    """Problem i's I_y, one row per candidate."""
    flat = batch.covers[batch.first_word[i] : batch.first_word[i + 1]]
    return flat.reshape(-1, max(1, (int(batch.targets[i]) + 63) // 64))


def as_integers(batch: Batch, i: int) -> tuple[int, ...]:
    """Problem i's I_y, each as the bits of one integer."""
    rows = batch.covers[batch.first_word[i] : batch.first_word[i + 1]].astype("<u8").tobytes()
    size = 8 * max(1, (int(batch.targets[i]) + 63) // 64)
    return tuple(int.from_bytes(rows[at : at + size], "little") for at in range(0, len(rows), size))


def choose(batch: Batch, answers: Answers, i: int, relays: Solution) -> None:
    """Enter the relays of an unpacked problem i."""
    chosen = answers.chosen[batch.first[i] : batch.first[i + 1]]
    chosen[:] = False
    chosen[np.array(relays, np.int64)] = True


def one_by_one(
    solver: Callable[[Problem, Rng, Any], tuple[Solution, int]],
) -> Callable[[Batch, int, Any], Answers]:
    """Make a solver of batches from ``solver(problem, rng, options)`` in plain Python.

    That function returns its relays, and how many solutions it scored.
    """

    def run(batch: Batch, seed: int, options: Any) -> Answers:
        answers = blank(batch)
        for i in range(len(batch.targets)):
            checkpoint()
            problem = unpack(batch, i)
            relays, answers.evaluations[i] = solver(problem, Rng(seed, problem.stream), options)
            choose(batch, answers, i, problem.checked(relays))
        return answers

    return run


def totals(batch: Batch, answers: Answers) -> tuple[Ints, Ints]:
    """Each problem's number of relays and cost. A network's costs are whole numbers."""
    relays = np.flatnonzero(answers.chosen)
    ends = np.searchsorted(relays, batch.first)
    spent = np.concatenate(([0], batch.costs[relays].cumsum()))[ends].astype(np.int64)
    return ends[1:] - ends[:-1], spent[1:] - spent[:-1]
