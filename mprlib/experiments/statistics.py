"""Intervals and tests. Each needs independent units: seeds or networks, not nodes."""

import math
from typing import NamedTuple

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


class Paired(NamedTuple):
    """A paired comparison. ``effect`` is the rank-biserial correlation: 1 if always positive."""

    units: int
    mean: float
    margin: float
    effect: float
    p: float


def paired(differences: ArrayLike) -> Paired:
    """Wilcoxon's signed-rank test, two-sided, on one difference per unit."""
    sample = np.asarray(differences, float).round(9)
    moved = sample[sample != 0]
    effect, p = 0.0, 1.0
    if len(moved):
        ranks = stats.rankdata(np.abs(moved))
        effect = float((ranks * np.sign(moved)).sum() / ranks.sum())
        p = float(stats.wilcoxon(moved).pvalue) if len(moved) > 1 else 1.0
    return Paired(len(sample), float(sample.mean()), margin(sample), effect, p)


def holm(p_values: ArrayLike) -> np.ndarray:
    """Adjust p-values for having made several tests, by Holm's method."""
    p = np.asarray(p_values, float)
    order, adjusted = np.argsort(p), np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1)
