"""Step-through figures. They replay what the library's own functions decided."""

from mprlib.interactive.traces import (
    crossover_steps,
    greedy_steps,
    mutation_steps,
    population_steps,
)

__all__ = ["crossover_steps", "greedy_steps", "mutation_steps", "population_steps"]
