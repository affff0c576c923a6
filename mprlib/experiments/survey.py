"""The wider survey: every relay rule on grids, random fields and real networks."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from zlib import crc32

import networkx as nx
import pandas as pd

from mprlib.book import former
from mprlib.experiments import traffic
from mprlib.experiments.cases import SIZES, Case
from mprlib.networks.making import grid_network, random_network
from mprlib.rng import Rng
from mprlib.solvers.solving import solve_network

SEED, TRIALS, LOSS, SHADOWING = 2000, 20, 0.1, 0.35
RULES = ["olsr", "olsr-pruned", "olsr-neighbours", "hubs", "greedy", "ssga", "multistart"]
RULES += ["fewest", "degree-multistart", "exact", "uniform", "fewest-ssga"]
MEASURES = ["cost", "size", "duplicates", "distinct", "topology", "topology_bytes"]
MEASURES += ["topology_load", "busiest", "lossy_reach", "hellos", "hello_bytes", "control_bytes"]
# The nodes and mean degree of the random fields. "Dense" is as the paper's grid at range 6.
CROWDS = {"dense": (100, 61), "medium": (100, 40), "sparse": (100, 20), "large": (300, 30)}
SHAPES: dict[str, dict] = {
    "square": {},
    "disc": {"field": "disc"},
    "strip": {"field": "strip"},
    "shadowed": {"shadowing": SHADOWING},
}
GRIDS = ("paper", "other ranges")  # the families that stand on a grid


def trials(family: str, network: str, make: Callable[[int], nx.Graph]) -> list[tuple[Case, int]]:
    """One kind of network in each trial, with a seed that no other kind or trial shares."""
    rng, cases = Rng(SEED, crc32(network.encode())), []
    for trial in range(TRIALS):
        labels = {"family": family, "network": network, "trial": trial}
        cases.append((Case(labels, make(rng.below(2**32))), rng.below(2**32)))
    return cases


def cases() -> list[tuple[Case, int]]:
    """The full grid in half steps of range, experiment 2's grids, and random fields."""
    found = []
    for reach in (half / 2 for half in range(6, 17)):
        family = "paper" if reach in range(7) else "other ranges"
        found += trials(family, f"Range {reach:g}", partial(grid_network, 10, 100, reach))
    for size in SIZES[1:]:
        found += trials("paper", f"{size}×{size}", partial(grid_network, size, 100, 6))
    for crowd, (nodes, degree) in CROWDS.items():
        for shape, options in SHAPES.items():
            make = partial(random_network, nodes, degree, **options)
            found += trials(crowd, f"{shape.capitalize()}, {crowd}", make)
    return found


def measure(cases: Iterable[tuple[Case, int]]) -> pd.DataFrame:
    """A row per trial and rule. The slow "network-wide" runs only on the paper's networks."""
    tables = []
    for case, seed in cases:
        planner = ["network-wide"] if case.labels["family"] == "paper" else []
        runs = traffic.traffic([case], RULES + planner, [seed], loss=LOSS)
        optimum = solve_network(case.graph, "exact")["cost"].mean()
        tables.append(runs[[*case.labels, "seed", "method", *MEASURES]].assign(optimum=optimum))
    return pd.concat(tables, ignore_index=True)


def recorded(find: Callable[[str], Path]) -> pd.DataFrame:
    """The recorded runs, on our networks and on public ones. ``find`` is ``page.data``."""
    files = (find(f"traffic-{part}.csv") for part in ("rules", "public"))
    return pd.concat(map(pd.read_csv, files), ignore_index=True)


def against(runs: pd.DataFrame, column: str, start: str) -> pd.DataFrame:
    """Each method's mean change from ``start``, in per cent: a row per family and network."""
    return means(traffic.paired_changes(runs, column, start), "change")


def changes(runs: pd.DataFrame, column: str, start: str, methods: Sequence[str]) -> pd.DataFrame:
    """``traffic.compared`` for some methods, with each network's ``family``."""
    some = pd.concat(runs[runs["method"] == method] for method in [start, *methods])
    return traffic.compared(some, column, start).join(runs.groupby("network")["family"].first())


def change(runs: pd.DataFrame, column: str, start: str, method: str) -> pd.DataFrame:
    """``changes`` for one method, with a row per network."""
    return changes(runs, column, start, [method]).droplevel("method")


def means(runs: pd.DataFrame, column: str) -> pd.DataFrame:
    """Over the trials: a row per family and network, and a column per method."""
    return runs.pivot_table(column, ["family", "network"], "method", sort=False)


__getattr__ = former.moved(__name__, traffic="by_family")  # for older copies of the book
