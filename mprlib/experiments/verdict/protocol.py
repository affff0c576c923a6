"""The rules of the verdict. They were committed before it was run on ``FRESH_SEEDS``.

After changing a rule or a size, choose new seeds and run ``data/record_verdicts.py`` again.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from mprlib.experiments.statistics import margin
from mprlib.settings import PAPER

Load: TypeAlias = Callable[[str, str], pd.DataFrame]  # a chapter's saved table, as page.load

MOST_TESTS = 50
LEVEL = 0.05 / MOST_TESTS  # Bonferroni: all the tests together risk one false alarm in twenty
TOLERANCE = 0.1  # per cent of a cost: a smaller difference counts as none
DIP = 1.0  # points of a saving: a smaller fall breaks no trend
# An outcome stands if this share of the reruns have it. One tie rule is a quarter of them, so an
# outcome that a tie rule overturns never does.
USUAL = 0.9
FRESH_SEEDS = range(210_000, 300_001, 10_000)  # far apart, as a study counts up from its seed
LINK_SEEDS = FRESH_SEEDS[:3]  # these are also judged under every other rule for links
INCONCLUSIVE = "inconclusive"

SSGA = {
    name: getattr(PAPER, name)
    for name in ("population_size", "p_c", "p_g", "p_m", "p_bt", "patience")
}
_RANGES, _SIZES = [1, 2, 3, 4, 5, 6], [10, 12, 14, 16, 18, 20]
_READING = {"link_rule": "euclidean", "objective": "entries"}
_SECOND = {"sizes": _SIZES, "radio_range": 6, "scenarios": 10}
_HARD = {"bases": 10, "degree": 50}
# With SSGA, these are all the parameters that reach a verdict, except `seed` and `tie`.
SIZES: dict[str, dict[str, Any]] = {
    "experiment-1": {"ranges": _RANGES, "size": 10, "seeds": 30, "ga_seeds": 10, **_READING},
    "experiment-2": {**_SECOND, "nodes": 100, "seeds": 30, "ga_seeds": 2, **_READING},
    "baseline": {"ranges": _RANGES, **_SECOND, "seeds": 5},
    "density": {
        "ranges": [1, 2, 3, 4, 5, 6, 7, 8, 9],
        "ratios": [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8],
        "degrees": [10, 20, 40, 80],
        "networks": 12,
        "bases": 20,
    },
    "rivals": {"budget": 2000, "networks": 40, **_HARD, "seeds": 1},
    "ablation": {
        "budget": 1000,
        "networks": 40,
        "operator_networks": 200,
        **_HARD,
        "seeds": 3,
        "ranges": _RANGES,
    },
    "broadcast": {"ranges": _RANGES, "sizes": _SIZES[1:], "trials": 10},
}


class Difference(NamedTuple):
    """A mean over independent units, its 95% interval, and the p of a two-sided t-test."""

    units: int
    mean: float
    margin: float
    p: float

    @property
    def side(self) -> int:
        """1 if the mean is clearly above 0, −1 if clearly below, and otherwise 0."""
        return int(np.sign(self.mean)) if self.p < LEVEL else 0

    def __str__(self) -> str:
        if self.units < 2:
            return f"{number_text(self.mean)} points (one trial, so no test)"
        return f"{number_text(self.mean)} ± {self.margin:.2f} points ({p_text(self.p)})"


def difference(values: ArrayLike) -> Difference:
    """Test whether ``values``, one for each seed, trial or network, differ from 0."""
    sample = np.asarray(values, float).round(9)
    if len(sample) < 2 or not sample.any():
        p = 1.0
    else:
        p = float(stats.ttest_1samp(sample, 0).pvalue) if np.ptp(sample) else 0.0
    return Difference(len(sample), float(sample.mean()), margin(sample), p)


def number_text(value: float, digits: int = 2) -> str:
    """A number for a sentence, with a proper minus sign."""
    return f"{value:z.{digits}f}".replace("-", "−")


def p_text(p: float) -> str:
    """A p-value for a sentence, kept on one line."""
    return "*p*\u00a0<\u00a00.0001" if p < 0.0001 else f"*p*\u00a0=\u00a0{p:.2g}"
