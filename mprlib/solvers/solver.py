"""What ``solve`` needs to know about a solver."""

from collections.abc import Callable
from typing import Any, NamedTuple

from mprlib.solvers.batch import Answers, Batch


class Solver(NamedTuple):
    """``options`` is a self-checking dataclass. ``run`` takes a batch, a seed and options."""

    options: type
    run: Callable[[Batch, int, Any], Answers]
    honours_willingness: bool = False
