"""Warn, on the page and in the terminal, when no node has a choice of relays."""

import sys
from collections.abc import Sequence

from mprlib.book.page.blocks import say
from mprlib.experiments import choices, wording
from mprlib.experiments.cases import Case


def announce(cases: Sequence[Case], by: str, rule: str, said: Sequence[float] = ()) -> list[float]:
    """The values of ``by`` where no node has a choice. Warn of them, unless already ``said``."""
    described = choices.describe(cases)
    idle = choices.idle(described, by)
    if idle and idle != list(said):
        graph = next(case.graph for case in cases if case.labels[by] in idle)
        unit = graph.graph.get("unit", "steps of the grid, or the unit of your own positions")
        serving = choices.serving_ranges(graph, rule)
        headline, details = wording.no_choice(described, by, idle, unit, serving)
        say(f"> **{headline}** {details}")
        print(headline, details, file=sys.stderr)
    return idle
