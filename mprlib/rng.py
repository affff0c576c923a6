"""Random numbers that are the same in Python and in compiled code, on any machine."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from mprlib import checks

T = TypeVar("T")

STEP = 0x9E3779B97F4A7C15
MIXERS = _FIRST, _SECOND = 0xBF58476D1CE4E5B9, 0x94D049BB133111EB
_WORD = 2**64 - 1


def _mix(z: int) -> int:
    z = (z ^ z >> 30) * _FIRST & _WORD
    z = (z ^ z >> 27) * _SECOND & _WORD
    return z ^ z >> 31


class Rng:
    """A SplitMix64 generator. One seed has many independent streams; each base node uses its own.

    NumPy's generators cannot be created inside compiled code, and their draws may change between
    versions. This one's whole ``state`` is a 64-bit counter, which compiled code can carry on.
    """

    def __init__(self, seed: int = 0, stream: int = 0) -> None:
        seed, stream = checks.whole("seed", seed), checks.whole("stream", stream)
        self.state = _mix(_mix(seed + STEP & _WORD) + stream & _WORD)

    def _draw(self) -> int:
        self.state = self.state + STEP & _WORD
        return _mix(self.state)

    def random(self) -> float:
        """The paper's u01: uniform from 0 up to 1."""
        return (self._draw() >> 11) * 2.0**-53

    def below(self, n: int) -> int:
        """Uniform among 0, 1, ..., n - 1."""
        return self._draw() * n >> 64

    def choice(self, items: Sequence[T]) -> T:
        """The paper's random(S): one item, uniformly."""
        return items[self.below(len(items))]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        """The items in a uniformly random order."""
        return sorted(items, key=lambda _: self._draw())
