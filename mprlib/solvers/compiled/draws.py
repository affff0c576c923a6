"""``mprlib.rng.Rng`` for compiled code, draw for draw. A generator is one word of memory."""

import numpy as np

from mprlib import rng as readable
from mprlib.solvers.compiled.bits import Bits
from mprlib.solvers.compiled.jit import inline
from mprlib.solvers.compiled.machine import high_product

STEP = np.uint64(readable.STEP)
FIRST, SECOND = (np.uint64(mixer) for mixer in readable.MIXERS)


@inline
def _mix(z: np.uint64) -> np.uint64:
    z = (z ^ z >> np.uint64(30)) * FIRST
    z = (z ^ z >> np.uint64(27)) * SECOND
    return z ^ z >> np.uint64(31)


@inline
def start(rng: Bits, seed: int, stream: int) -> None:
    rng[0] = _mix(_mix(np.uint64(seed) + STEP) + np.uint64(stream))


@inline
def peek(rng: Bits, ahead: int) -> np.uint64:
    """A later draw, without making those before it. ``ahead=0`` is the next."""
    return _mix(rng[0] + np.uint64(ahead + 1) * STEP)


@inline
def skip(rng: Bits, count: int) -> None:
    rng[0] += np.uint64(count) * STEP


@inline
def draw(rng: Bits) -> np.uint64:
    rng[0] += STEP
    return _mix(rng[0])


@inline
def random(rng: Bits) -> float:
    return np.int64(draw(rng) >> np.uint64(11)) * 2.0**-53


@inline
def happens(rng: Bits, chance: float) -> bool:
    """``random(rng) < chance``, in whole numbers. A loop works the right side out only once."""
    return int(np.int64(draw(rng) >> np.uint64(11))) < int(np.ceil(chance * 2.0**53))


@inline
def below(rng: Bits, n: int) -> int:
    return high_product(draw(rng), np.uint64(n))
