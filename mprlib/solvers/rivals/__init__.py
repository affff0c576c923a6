"""The other methods that the paper names."""

from mprlib.solvers.solver import Solver

RIVALS: dict[str, Solver] = {}
