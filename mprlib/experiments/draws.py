"""Many of an ``Rng``'s numbers at once, for networks that take a draw for every pair of nodes."""

import numpy as np

from mprlib import checks
from mprlib.rng import MIXERS, STEP


def randoms(seed: int, stream: int, start: int, count: int) -> np.ndarray:
    """What ``Rng(seed, stream).random()`` gives ``count`` times, after ``start`` such calls."""
    state = np.array([checks.whole("seed", seed)], np.uint64)
    state = _mix(_mix(state + np.uint64(STEP)) + np.uint64(stream))
    steps = np.arange(start + 1, start + count + 1, dtype=np.uint64)
    return (_mix(state + steps * np.uint64(STEP)) >> 11) * 2.0**-53


def _mix(z: np.ndarray) -> np.ndarray:
    z = (z ^ z >> 30) * np.uint64(MIXERS[0])
    z = (z ^ z >> 27) * np.uint64(MIXERS[1])
    return z ^ z >> 31
