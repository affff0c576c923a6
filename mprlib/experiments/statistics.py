"""Intervals and tests. Each needs independent units: seeds or networks, not nodes."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtr, stdtrit

LEVEL = 0.95
MOST_EXACT = 400  # differences; for more, the exact p is slow and the normal curve fits


def margin(values: ArrayLike) -> float:
    """Half the width of the 95% Student-t interval for the mean; missing for a single value."""
    sample = np.asarray(values, float)
    if len(sample) < 2:
        return math.nan
    error = sample.std(ddof=1) / math.sqrt(len(sample)) if np.ptp(sample) else 0.0
    return float(stdtrit(len(sample) - 1, (1 + LEVEL) / 2) * error)


def percent(part: ArrayLike, whole: ArrayLike) -> np.ndarray:
    """100 × part / whole, and 0 where ``whole`` is 0: with nothing to cover, all solvers tie."""
    top, bottom = np.broadcast_arrays(np.asarray(part, float), np.asarray(whole, float))
    return 100 * np.divide(top, bottom, out=np.zeros(top.shape), where=bottom != 0)


def t_test(values: ArrayLike, others: ArrayLike | None = None) -> tuple[float, float, float]:
    """A mean, its 95% margin, and the two-sided p that it is 0. With ``others``, Welch's test.

    The mean is then that of ``values`` less that of ``others``. Margin and p are NaN if a sample
    has one member, or if nothing varies and yet the mean is not 0: the test needs a spread.
    """
    samples = [np.asarray(s, float).round(9) for s in (values, others) if s is not None]
    mean = round(float(samples[0].mean() - sum(s.mean() for s in samples[1:])), 9)
    sizes = np.array([len(s) for s in samples])
    if sizes.min() < 2 or not any(np.ptp(s) for s in samples):
        return (mean, math.nan, math.nan) if mean or sizes.min() < 2 else (0.0, 0.0, 1.0)
    variances = np.array([s.var(ddof=1) for s in samples]) / sizes
    error = math.sqrt(variances.sum())
    freedom = error**4 / (variances**2 / (sizes - 1)).sum()
    p = 2 * stdtr(freedom, -abs(mean) / error)
    return mean, float(stdtrit(freedom, (1 + LEVEL) / 2) * error), float(p)


class Paired(NamedTuple):
    """A paired comparison. ``effect`` is the rank-biserial correlation: 1 if always positive."""

    units: int
    mean: float
    margin: float
    effect: float
    p: float


def paired(differences: ArrayLike) -> Paired:
    """Wilcoxon's signed-rank test, two-sided, on one difference per unit.

    Zeros are left out. Up to 400 differences the p-value is exact, also with ties.
    """
    sample = np.asarray(differences, float).round(9)
    moved = sample[sample != 0]
    effect, p = 0.0, 1.0
    if len(moved):
        ranks = pd.Series(np.abs(moved)).rank().to_numpy()
        effect = float((ranks * np.sign(moved)).sum() / ranks.sum())
        p = _signed_rank_p(ranks, min(ranks[moved > 0].sum(), ranks[moved < 0].sum()))
    return Paired(len(sample), float(sample.mean()), margin(sample), effect, p)


def _signed_rank_p(ranks: np.ndarray, smaller: float) -> float:
    """The chance that random signs leave either side a sum of ranks as small as ``smaller``.

    SciPy's ``wilcoxon`` approximates when ranks tie, and each version does so differently.
    """
    if np.isnan(ranks).any():
        return math.nan
    if len(ranks) > MOST_EXACT:
        return math.erfc((ranks.sum() / 2 - smaller) / math.sqrt(ranks @ ranks / 2))
    chances = np.zeros(round(2 * smaller) + 1)  # of each sum, in halves, since tied ranks have them
    chances[0] = 1
    for step in (2 * ranks).round().astype(int):
        chances[step:] += chances[:-step].copy()
        chances /= 2
    return min(1.0, 2 * float(chances.sum()))


def holm(p_values: ArrayLike) -> np.ndarray:
    """Adjust p-values for having made several tests, by Holm's method."""
    p = np.asarray(p_values, float)
    order, adjusted = np.argsort(p), np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return np.minimum(adjusted, 1)
