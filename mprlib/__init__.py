"""Multi-point relay selection: Singh and Bhukya's genetic algorithm, its rivals and the optimum.

The paper is in ``problem``, ``greedy``, ``operators`` and ``ssga``, which need only the standard
library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mprlib.book import former  # keeps the imports of earlier releases working
from mprlib.checks import InputError, InputWarning
from mprlib.example import example_problem, grid_problem
from mprlib.problem import Problem
from mprlib.rng import Rng
from mprlib.settings import Settings

if TYPE_CHECKING:
    from mprlib.networks.making import example_network, grid_network, random_network
    from mprlib.networks.readers import read_network, read_orlibrary
    from mprlib.solvers.solving import Result, solve, solve_network

__version__ = "0.6.0"
__all__ = [
    "InputError",
    "InputWarning",
    "Problem",
    "Result",
    "Rng",
    "Settings",
    "example_network",
    "example_problem",
    "grid_network",
    "grid_problem",
    "random_network",
    "read_network",
    "read_orlibrary",
    "solve",
    "solve_network",
]


def __getattr__(name: str) -> Any:
    """Import the rest on first use, so that what solves nothing does not wait for Numba."""
    if name in __all__:
        makers = ("networks.making", "solvers.solving")
        for module in ("networks.readers",) if name.startswith("read_") else makers:
            if hasattr(home := import_module(f"mprlib.{module}"), name):
                globals()[name] = getattr(home, name)
                return globals()[name]
    if f"mprlib.{name}" in former.NAMES:
        return import_module(f"mprlib.{name}")
    raise AttributeError(f"module 'mprlib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
