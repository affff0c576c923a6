"""Multi-point relay selection: Singh and Bhukya's genetic algorithm, its rivals and the optimum."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mprlib.checks import InputError, InputWarning
    from mprlib.example import example_network
    from mprlib.networks import grid_network, random_network
    from mprlib.problem import Problem
    from mprlib.readers import read_network, read_orlibrary
    from mprlib.solving import Result, solve, solve_network

__version__ = "0.2.0"
__all__ = [
    "InputError",
    "InputWarning",
    "Problem",
    "Result",
    "example_network",
    "grid_network",
    "random_network",
    "read_network",
    "read_orlibrary",
    "solve",
    "solve_network",
]


def __getattr__(name: str) -> Any:
    """Import on first use, so that a command that solves nothing does not wait for Numba."""
    if name in __all__:
        for module in ("checks", "networks", "problem", "example", "solving", "readers"):
            if hasattr(home := import_module(f"mprlib.{module}"), name):
                globals()[name] = getattr(home, name)
                return globals()[name]
    raise AttributeError(f"module 'mprlib' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
