"""What the lessons share. It needs only the standard library, so that it runs in a browser."""

from mprlib.book import former
from mprlib.book.teaching.chosen_seeds import (
    telling_crossover,
    telling_mutation,
    telling_repair,
    telling_run,
)
from mprlib.book.teaching.comparison import compare, initial_population, judge, need_covers
from mprlib.book.teaching.feedback import check, listed, named
from mprlib.book.teaching.optima import optimum
from mprlib.book.teaching.populations import evolve_with, follow
from mprlib.book.teaching.problems import (
    greedy_relays,
    minimal_covers,
    nested_problem,
    pencil_problem,
    show_problem,
    tiny_problem,
)
from mprlib.book.teaching.puzzles import puzzle_problem
from mprlib.book.teaching.recording import no_record, recorded_runs, recorded_search
from mprlib.book.teaching.scoring import check_and_score, score
from mprlib.book.teaching.ssga_checks import check_ssga

__all__ = [
    "check",
    "check_and_score",
    "check_ssga",
    "compare",
    "evolve_with",
    "follow",
    "greedy_relays",
    "initial_population",
    "judge",
    "listed",
    "minimal_covers",
    "named",
    "need_covers",
    "nested_problem",
    "no_record",
    "optimum",
    "pencil_problem",
    "puzzle_problem",
    "recorded_runs",
    "recorded_search",
    "score",
    "show_problem",
    "telling_crossover",
    "telling_mutation",
    "telling_repair",
    "telling_run",
    "tiny_problem",
]

__getattr__ = former.moved(
    __name__, functions="telling_seed", watching="populations_of search_steps"
)
