"""What the lessons draw: SVG, made with the standard library alone, so that it runs in the page."""

from mprlib.book.pictures.charts import convergence, cost_shares, curves
from mprlib.book.pictures.diagrams import encodings, entry_lists, genes, loop, reduction, tree
from mprlib.book.pictures.networks import boundary, covers, layers, spreads, what_is_a_relay
from mprlib.book.pictures.puzzles import puzzle
from mprlib.book.pictures.replays import crossover_steps, greedy_steps, mutation_steps, repair_steps
from mprlib.book.pictures.splits import split_steps
from mprlib.book.pictures.steps import broadcast_steps, population_steps

__all__ = [
    "boundary",
    "broadcast_steps",
    "convergence",
    "cost_shares",
    "covers",
    "crossover_steps",
    "curves",
    "encodings",
    "entry_lists",
    "genes",
    "greedy_steps",
    "layers",
    "loop",
    "mutation_steps",
    "population_steps",
    "puzzle",
    "reduction",
    "repair_steps",
    "split_steps",
    "spreads",
    "tree",
    "what_is_a_relay",
]
