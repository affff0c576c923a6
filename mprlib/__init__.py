"""Multi-point relay selection: Singh and Bhukya's genetic algorithm, its rivals and the optimum."""

from mprlib.checks import InputError, InputWarning
from mprlib.networks import grid_network, random_network
from mprlib.problem import Problem

__version__ = "0.1.0"
__all__ = ["InputError", "InputWarning", "Problem", "grid_network", "random_network"]
