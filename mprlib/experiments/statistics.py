"""Intervals and percentages. An interval needs independent units: seeds or networks."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

LEVEL = 0.95


def margin(values: ArrayLike) -> float:
    """Half the width of the 95% Student-t interval for the mean; NaN for a single value."""
    sample = np.asarray(values, float)
    if len(sample) < 2:
        return math.nan
    error = sample.std(ddof=1) / math.sqrt(len(sample)) if np.ptp(sample) else 0.0
    return float(stats.t.ppf((1 + LEVEL) / 2, len(sample) - 1) * error)


def percent(part: ArrayLike, whole: ArrayLike) -> np.ndarray:
    """100 × part / whole, and 0 where ``whole`` is 0: with nothing to cover, all solvers tie."""
    top, bottom = np.broadcast_arrays(np.asarray(part, float), np.asarray(whole, float))
    return 100 * np.divide(top, bottom, out=np.zeros(top.shape), where=bottom != 0)
