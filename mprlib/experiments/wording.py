"""Sentences about an experiment that have to follow its parameters and its results."""

import warnings
from collections.abc import Iterable

import pandas as pd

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


def span(low: float, high: float, digits: int = 1) -> str:
    """As :func:`extent`, but "from 6.5% to 6.8%"."""
    words = extent(low, high, digits)
    return f"from {words}" if " to " in words else words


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
        said.append("Such rows stay in the tables, but no conclusion rests on them.")
        return "In some rows, no node has anything to choose.", " ".join(said)
    if serving:
        said.append(f"Try {rows('radio_range', serving)}, where some nodes do have a choice.")
    else:
        said.append("We found no range that gives these nodes a choice, so try more nodes.")
    headline = "No node has anything to choose, so this run says nothing about the solvers."
    return headline, " ".join(said)


def setting(link_rule: str, objective: str, tie: str) -> str:
    """The three choices behind a run."""
    return (
        f"In this run, two nodes hear each other if {LINKS[link_rule]}. A relay costs "
        f"{COSTS[objective]}. When several candidates are equally good, greedy takes {TIES[tie]}."
    )


def shape(savings: pd.Series) -> str:
    """The course of some savings, in a word. A move of less than a point counts as none."""
    first, last = savings.iloc[0], savings.iloc[-1]
    peak, dip = savings.max() - max(first, last), min(first, last) - savings.min()
    if len(savings) == 1 or savings.max() - savings.min() < 1:
        return "single" if len(savings) == 1 else "flat"
    if max(peak, dip) >= 1 or abs(last - first) < 1:
        return "peaked" if peak >= dip else "dipped"
    return "rising" if last > first else "falling"


def trend(savings: pd.Series) -> str:
    """How the SSGA's savings, from the sparsest network to the densest, bear on the paper."""
    steady = (savings.round(9).diff().dropna() >= 0).all()
    return {
        "single": "One setting cannot show a trend.",
        "flat": "It moves by less than a point, so this run does not show the paper's rise.",
        "rising": "In this run it never falls on the way, as the paper reports."
        if steady
        else "It rises overall, as the paper reports, but not at every step.",
        "falling": "It falls overall, which is the opposite of the paper's trend.",
        "peaked": f"In between it peaks at {savings.max():z.1f}% and then falls, so the paper's "
        "rise holds only part of the way.",
        "dipped": f"In between it dips to {savings.min():z.1f}%, so this run does not show the "
        "paper's steady rise.",
    }[shape(savings)]


def course(savings: pd.Series) -> str:
    """What savings, indexed by the radio range, do as it grows. It follows "The saving"."""
    savings = savings.sort_index()
    first, last, top, low = (
        f"{savings[r]:z.1f}% at range {r:g}"
        for r in (savings.index[0], savings.index[-1], savings.idxmax(), savings.idxmin())
    )
    least, most = f"{savings.min():z.1f}%", f"{savings.max():z.1f}%"
    return {
        "single": f"is {first}",
        "flat": f"stays at {least}" if least == most else f"stays between {least} and {most}",
        "rising": f"grows from {first} to {last}",
        "falling": f"falls from {first} to {last}",
        "peaked": f"grows from {first} to {top}, but falls to {last}",
        "dipped": f"falls from {first} to {low}, but grows to {last}",
    }[shape(savings)]


def own_method(own: pd.DataFrame, ssga: pd.DataFrame) -> str:
    """How a method stands, from its rows of a summary and the SSGA's. It follows its name."""
    savings, gap = span(own["improvement"].min(), own["improvement"].max()), own["gap"].max()
    lead = (own["improvement"] - ssga["improvement"]).round(2)
    if len(lead) == 1:
        side = "more than" if lead.item() > 0 else "less than" if lead.item() < 0 else "as much as"
        return f"saves {savings}, which is {side} the SSGA, and is {gap:.2f}% above the optimum."
    return (
        f"saves {savings}, and is at most {gap:.2f}% above the optimum. Of the {len(lead)} rows, "
        f"it saves more than the SSGA in {(lead > 0).sum()} and less in {(lead < 0).sum()}."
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
