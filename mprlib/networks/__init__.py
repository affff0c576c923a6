"""Making, reading and simulating networks."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from mprlib.networks.making import *  # noqa: F403

# ruff: noqa: F405
__all__ = [
    "LINK_RULES",
    "MAX_GRID",
    "MAX_LINKS",
    "MAX_NODES",
    "check_grid",
    "example_network",
    "grid_network",
    "link_positions",
    "random_network",
]


def __getattr__(name: str) -> Any:
    """The names of ``making``, on first use. It loads NumPy, which a broadcast does not need."""
    if name in __all__:
        return getattr(import_module(f"{__name__}.making"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
