"""Format spans and lists, and word the settings and warnings of an experiment."""

import warnings
from collections.abc import Iterable

import pandas as pd

from mprlib.book import former

LINKS = {
    "euclidean": "the straight line between them is no longer than the range",
    "strict": "the straight line between them is shorter than the range",
    "manhattan": "the distances along the axes add up to no more than the range",
    "chebyshev": "the distance along no axis exceeds the range",
}
COSTS = {
    "entries": "the number of targets that it reaches, as in the paper",
    "relays": "1, so that the cost counts relays, which is *not* the paper's objective",
    "degree": "the number of its neighbours, which is *not* the paper's objective",
}
GAS = {"ga-textbook": "textbook GA", "ga": "tuned GA"}
TIES = {
    "first": "the first of them",
    "cheapest": "the cheapest of them",
    "degree": "the one with the most targets in all, as OLSR does",
    "random": "one of them at random",
}


def extent(low: float, high: float, digits: int = 1) -> str:
    """Two percentages, as "6.5% to 6.8%" with a digit more if they need it; or one, if equal."""
    for places in (digits, digits + 1):
        first, last = (f"{value:z.{places}f}%" for value in (low, high))
        if first != last:
            return f"{first} to {last}"
    return f"{low:z.{digits}f}%"


def listed(words: Iterable[object]) -> str:
    """Words or numbers, as "2, 3 and 4.5"."""
    *others, last = (f"{w:g}" if isinstance(w, float) else str(w) for w in words)
    return f"{', '.join(others)} and {last}" if others else last


def rows(by: str, values: Iterable[float]) -> str:
    """Some rows of an experiment's table, as "range 2" or "grids 12 and 14"."""
    noun, values = {"radio_range": "range"}.get(by, by), list(values)
    return f"{noun}{'s' if len(values) > 1 else ''} {listed(values)}"


def no_choice(
    described: pd.DataFrame, by: str, idle: list[float], unit: str, serving: list[float]
) -> tuple[str, str]:
    """A headline and its explanation, for the ``idle`` rows of a table from ``choices.describe``.

    ``unit`` is that of the range, and ``serving`` are ranges that would do.
    """
    sizes = described[described[by].isin(idle)].groupby(by)[["links", "nodes"]].sum()
    pairs = (described["nodes"] * (described["nodes"] - 1) // 2).groupby(described[by]).sum()
    causes = pd.Series("every target has a sole neighbour, so the relays are forced", sizes.index)
    causes[sizes["links"] == pairs[sizes.index]] = "every node hears all the others"
    causes[sizes["links"] == 0] = "no two nodes are linked"
    said = [f"At {rows(by, c.index)}, {cause}." for cause, c in causes.groupby(causes, sort=False)]
    said.append(f"The range is in {unit}.")
    if not described[by].isin(idle).all():
        said.append("Such rows stay in the tables, but say nothing about the solvers.")
        return "In some rows, no node has anything to choose.", " ".join(said)
    if serving:
        said.append(f"Try {rows('radio_range', serving)}, where some nodes do have a choice.")
    else:
        said.append("We found no range that gives these nodes a choice, so try more nodes.")
    headline = "No node has anything to choose, so this run says nothing about the solvers."
    return headline, " ".join(said)


def setting(link_rule: str, objective: str, tie: str) -> str:
    """A run's link rule, objective and tie rule, in words."""
    return (
        f"In this run, two nodes hear each other if {LINKS[link_rule]}. A relay costs "
        f"{COSTS[objective]}. When several candidates are equally good, greedy takes {TIES[tie]}."
    )


def agreement(differences: pd.DataFrame) -> str:
    """What the comparison of the compiled and the readable code found. A difference also warns."""
    if differences.empty:
        return "On the nodes compared in this run, **the two agree**."
    warnings.warn("the compiled solvers and the readable code disagree", stacklevel=2)
    return (
        f"**The two disagree** in {len(differences)} of the runs compared, so one of them has been "
        "edited. The compiled code does not see an edit to the readable code. To run the whole "
        "experiment on the readable SSGA, set `compiled` to `False`."
    )


# For older copies of the book.
__getattr__ = former.moved(__name__, experiments="span shape trend course own_method")
