"""Colours, shapes and sizes that mean the same on every page.

The hues are Okabe and Ito's and Tol's. A shape repeats what each says, for a page printed in grey.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, count, cycle
from typing import Any

import matplotlib as mpl
import matplotlib.style
from matplotlib.figure import Figure

from mprlib.book.pictures.svg import SQUARES, light

# In one of a paper's two columns, 3.2 inches wide, this text in this width is still 6 points.
TEXT = 12  # points
WIDTH = 6.0  # inches
NARROW = 5.6  # for a single panel, whose labels then stay readable on a phone
INK, MUTED, FAINT = "#222222", "#666666", "#d0d0d0"

# Shapes repeat what the colours say: a star, circles for N(x), squares for N²(x).
ROLES = {"base": (INK, "*")} | {
    role: (light(role), "s" if role in SQUARES else "o")
    for role in ("candidate", "relay", "covered", "uncovered", "twice", "other")
}
HIGHLIGHT = "#d55e00"  # the step being taken, or the thing to look at
# For lines that are settings rather than solvers.
SERIES = ["#332288", "#cc6677", "#117733", "#88ccee", "#aa4499", "#888888"]
# For a reader's own methods: each is far from every colour in SOLVERS.
OWN = ["#4cd600", "#8a2bff", "#ff00a8", "#00e5ff", "#f2ee00"]
# What tells methods apart in grey, for those that a figure shows in nearly every chapter.
FAMILIAR = {"ssga": "o", "greedy": "s"}

SOLVERS = {
    "greedy": ("Greedy", "#e69f00"),
    "ssga": ("SSGA", "#0072b2"),
    "ssga-tuned": ("Tuned SSGA", "#332288"),
    "exact": ("Optimum", "#222222"),
    "milp": ("HiGHS", "#44aa99"),
    "olsr": ("OLSR", "#d55e00"),
    "olsr-pruned": ("OLSR, pruned", "#ee8866"),
    "olsr-neighbours": ("OLSR, new tie-break", "#cc6677"),
    "hubs": ("Hubs", "#004d40"),
    "restarts": ("Random restarts", "#999933"),
    "ga": ("Tuned GA", "#cc79a7"),
    "ga-textbook": ("Textbook GA", "#8c510a"),
    "tabu": ("Tabu search", "#117733"),
    "annealing": ("Annealing", "#882255"),
    "hill-climbing": ("Hill climbing", "#ee8866"),
    "multistart": ("Multistart", "#aa4499"),
    "uniform": ("A random optimum", "#666666"),
    "degree": ("Least total degree", "#44aa99"),
    "network-wide": ("Fewest distinct relays", "#117733"),
    "flooding": ("Flooding", "#888888"),
    "relaying": ("Relaying", ROLES["relay"][0]),
    "fewest": ("Fewest relays", "#332288"),
}


def name_of(solver: str) -> str:
    """How the book names a solver. Any other text is returned as it is."""
    return SOLVERS[solver][0] if solver in SOLVERS else solver


def as_typed(words: object) -> str:
    """A user's text as a label. Matplotlib takes $ for math, and hides what starts with _."""
    return re.sub("^_", "\u200b_", str(words)).replace("$", r"\$")


def colour_of(solver: str) -> str:
    """A solver's colour, by its key or its name. "Greedy, pruned" has greedy's."""
    family = solver.split(",")[0]
    return next((c for key, (name, c) in SOLVERS.items() if family in (key, name)), MUTED)


def markers() -> Iterator[str]:
    """Markers without end, no two alike: shapes while they last, and then numbers."""
    return chain("osD^vPX<>*ph", map("${}$".format, count(1)))


def dashes() -> Iterator[Any]:
    """Line styles without end, no two alike: a dash gains a dot each time."""
    dotted = ((0, (5, 1.5, *(1, 1.5) * dots)) for dots in count(2))
    return chain(["-", "--", ":", "-.", (0, (9, 2))], dotted)


def hatches() -> Iterator[str]:
    """Patterns without end, no two alike: plain first, and each round closer than the last."""
    signs = ["/", ".", "x", "\\", "-", "o", "+", "|"]
    return chain([""], (sign * times for times in count(3) for sign in signs))


def lines(methods: Iterable[str], own: Collection[str] = ()) -> dict[str, dict[str, Any]]:
    """For each method, the ``color``, ``marker`` and ``linestyle`` to give to ``Axes.plot``.

    No two methods share a marker or a line style. Those in ``own``, and any that the book does
    not know, take their colours from ``OWN``.
    """
    colours = _colours(methods, own)
    spare = (marker for marker in markers() if marker not in FAMILIAR.values())
    dash = dict(zip(sorted(colours, key=lambda name: name != "ssga"), dashes(), strict=False))
    return {
        name: {"color": c, "marker": FAMILIAR.get(name) or next(spare), "linestyle": dash[name]}
        for name, c in colours.items()
    }


def bars(methods: Iterable[str], own: Collection[str] = ()) -> dict[str, dict[str, Any]]:
    """For each method, the ``color`` and ``hatch`` to give to ``Axes.bar``, as in :func:`lines`."""
    colours = _colours(methods, own)
    hatch = dict(zip(sorted(colours, key=lambda name: name != "ssga"), hatches(), strict=False))
    return {name: {"color": c, "hatch": hatch[name]} for name, c in colours.items()}


def _colours(methods: Iterable[str], own: Collection[str]) -> dict[str, str]:
    known, spare = {*SOLVERS, *(name for name, _ in SOLVERS.values())}, cycle(OWN)
    return {
        name: colour_of(name) if name.split(",")[0] in known and name not in own else next(spare)
        for name in dict.fromkeys(methods)
    }


def figure(
    rows: int = 1,
    columns: int = 1,
    height: float = 3.4,
    width: float = WIDTH,
    text: float = TEXT,
    **options: Any,
) -> tuple[Figure, Any]:
    """A figure in the book's style and its axes, like ``pyplot.subplots`` but never auto-shown.

    ``text`` is the size of its letters in points.
    """
    # Matplotlib has seaborn's look, which spares a chapter the second that seaborn takes to import.
    matplotlib.style.use(["seaborn-v0_8-whitegrid", "seaborn-v0_8-colorblind"])
    mpl.rcParams.update(
        {
            "font.family": "DejaVu Sans",
            "font.size": text,
            "axes.titlesize": "medium",
            "figure.labelsize": "medium",
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.linewidth": 1.25,
            "grid.color": "#ebebeb",
            "grid.linewidth": 1,
            "xtick.major.pad": 7,
            "ytick.major.pad": 6,
            "patch.edgecolor": "white",  # of a bar's hatching too
            "patch.force_edgecolor": True,
            "legend.columnspacing": 1,
            "legend.handletextpad": 0.5,
        }
    )
    fig = Figure(figsize=(width, height), layout="constrained")
    return fig, fig.subplots(rows, columns, **options)


def legend(fig: Figure, *entries: Any, loc: Any = "outside lower center", **options: Any) -> None:
    """One legend for the figure, in as many columns as fit its width.

    ``entries`` are handles and labels. Without them, it lists what the first axes has labelled.
    """
    handles, labels = entries or fig.axes[0].get_legend_handles_labels()
    handles, labels = list(handles), list(labels)
    for columns in range(len(labels), 0, -1):
        rows = -(-len(labels) // columns)
        if columns > -(-len(labels) // rows):  # fewer columns fill as many rows more evenly
            continue
        box = fig.legend(handles, labels, loc=loc, ncols=columns, **options)
        if columns == 1 or box.get_window_extent().width <= fig.bbox.width:
            return
        box.remove()
