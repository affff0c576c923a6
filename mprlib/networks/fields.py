"""The shapes on which random nodes stand. Each has area 1."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from mprlib.rng import Rng

SIDES = {"square": (1.0, 1.0), "strip": (8**0.5, 8**-0.5)}  # of each field but the disc
FIELDS = ("square", "disc", "strip")
RADIUS = math.pi**-0.5
_MIDPOINTS = (np.arange(400) + 0.5) / 400  # of equal steps from 0 to 1, to integrate with


def point(field: str, rng: Rng) -> tuple[float, float]:
    """A uniform point. The field's left and lower edges touch the axes."""
    if field != "disc":
        return SIDES[field][0] * rng.random(), SIDES[field][1] * rng.random()
    while True:
        x, y = 2 * rng.random(), 2 * rng.random()
        if (x - 1) ** 2 + (y - 1) ** 2 <= 1:
            return RADIUS * x, RADIUS * y


@lru_cache
def range_for(field: str, share: float, shadowing: float = 0) -> float:
    """The range at which two random points are linked with probability ``share``."""
    from scipy.optimize import brentq  # slow to import, and the paper's grids do without
    from scipy.special import ndtri

    if field == "square" and not shadowing:  # in closed form
        return brentq(lambda r: math.pi * r**2 - 8 * r**3 / 3 + r**4 / 2 - share, 0, 1)
    stretches = np.exp(shadowing * ndtri(_MIDPOINTS)) if shadowing else np.ones(1)
    return brentq(lambda r: _within(field, r * stretches).mean() - share, 0, 100)


def _within(field: str, distances: NDArray) -> NDArray:
    """The chance that two random points lie within each distance of each other."""
    if field == "disc":
        t = np.minimum(distances / (2 * RADIUS), 1)
        return 1 + 2 / np.pi * ((4 * t**2 - 1) * np.arccos(t) - (t + 2 * t**3) * np.sqrt(1 - t**2))
    # A step of length d in some direction stays inside from (a - d cos)(b - d sin) of the field.
    # Integrate that over d by hand, and over the directions numerically.
    (a, b), cos, sin = SIDES[field], np.cos(np.pi / 2 * _MIDPOINTS), np.sin(np.pi / 2 * _MIDPOINTS)
    d = np.minimum(distances[:, None], np.minimum(a / cos, b / sin))
    inside = d**2 / 2 - (a * sin + b * cos) * d**3 / 3 + sin * cos * d**4 / 4
    return 2 * np.pi * inside.mean(axis=1)
