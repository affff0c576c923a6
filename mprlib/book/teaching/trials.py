"""Call a student's function many times: without its output, and without an endless loop."""

import io
from contextlib import redirect_stdout
from dataclasses import asdict
from typing import Any

from mprlib.problem import Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import PAPER, Settings

MAX_DRAWS = 200_000  # the longest trial of the library's own functions makes about 10,000
NO_RETURN = "returned `None`. Is its `return` missing?"


class Fault(Exception):
    """What a student's function did wrong. The message follows the word "it" in a sentence."""


class LimitedRng(Rng):
    """A generator that counts its draws, and raises ``Fault`` after too many."""

    draws = 0

    def _draw(self) -> int:
        self.draws += 1
        if self.draws > MAX_DRAWS:
            raise Fault(f"had not stopped after {MAX_DRAWS:,} random draws.")
        return super()._draw()


def silenced() -> redirect_stdout:
    """A context that discards whatever is printed."""
    return redirect_stdout(io.StringIO())


def as_cover(problem: Problem, result: Any) -> Solution:
    """A function's ``result`` as an ordered list. Raises ``Fault`` unless it is a cover."""
    if result is None:
        raise Fault(NO_RETURN)
    try:
        relays = problem.ordered(result)
    except (TypeError, ValueError):
        raise Fault("returned something that is not a collection of candidates.") from None
    if problem.uncovered(relays):
        raise Fault(f"returned {relays}, which is no cover.")
    return relays


def literal(value: Any) -> str:
    """Python source for an argument. ``Settings`` name only what is not the paper's."""
    if not isinstance(value, Settings):
        return repr(value)
    changes = (f"{k}={v}" for k, v in asdict(value).items() if v != getattr(PAPER, k))
    return f"Settings({', '.join(changes)})"
