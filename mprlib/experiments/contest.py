"""The SSGA against its rivals: at equal evaluations, and at equal processor time."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from mprlib import checks
from mprlib.experiments import contenders
from mprlib.experiments.cases import Case, coin_flip_cases, second_experiment
from mprlib.experiments.comparisons import against
from mprlib.experiments.relay_rules import renumbered
from mprlib.experiments.statistics import margin, percent
from mprlib.experiments.sweep import Method, sweep
from mprlib.rng import Rng

# These two lists never grow: the verdict's protocol, and every copy's data/contest.csv, hold just
# these names. A new rival goes in ``contenders.searches``.
LOCAL_SEARCHES = ["hill-climbing", "annealing", "tabu"]  # those that the paper names
IN_THE_VERDICT = ["ssga", "ssga-tuned", "ga", "ga-textbook", *LOCAL_SEARCHES, "restarts"]
OWN_STOP, SIXTEENTH, QUARTER = "own stop", "a sixteenth", "a quarter"
EQUAL_EVALUATIONS, EQUAL_TIME = "equal evaluations", "equal time"


def grid_cases(size: int, networks: int, bases: int, seed: int) -> list[Case]:
    """Networks of the second experiment, with shuffled nodes: the first ``bases`` are a sample."""
    return [
        Case({"kind": "Grid", "network": i}, renumbered(case.graph, Rng(seed, i)), bases)
        for i, case in enumerate(second_experiment([size], 6, networks, seed))
    ]


def hard_cases(degree: float, networks: int, bases: int, seed: int) -> list[Case]:
    """Networks of 150 nodes whose links are coin flips."""
    return [
        Case({"kind": "Hard", "network": i}, case.graph, bases)
        for i, case in enumerate(coin_flip_cases(150, degree, networks, seed=seed))
    ]


def contest(
    cases: Sequence[Case],
    budget: int,
    seeds: Sequence[int],
    tie: str,
    settings: Mapping[str, Any],
    searches: Mapping[str, Method] | None = None,
) -> pd.DataFrame:
    """A row per network of one kind, round and method: its gap, and the work for a node.

    In the round at equal time, the paper's three local searches keep their runs at ``budget``. The
    others get as many evaluations as fit into the time of the quickest of them. If none of the
    three takes part, the quickest search of all sets the time.

    Args:
        cases: Networks with the labels ``kind`` and ``network``, as from :func:`hard_cases`.
        budget: The evaluations for a node, in the round at equal evaluations.
        seeds: Seeds for the reference solvers, which have no budget and stop by themselves.
        tie: The tie rule of the reference greedy.
        settings: The settings of the reference SSGA.
        searches: The methods by name. Each is given the option ``evaluations``, so a function of
            your own must take it. By default, they are the eight on which the verdict rests.
    """
    if searches is None:
        ours = contenders.searches(seeds, settings)
        searches = {name: ours[name] for name in IN_THE_VERDICT}
    unbudgeted = {
        "olsr": Method("olsr"),
        "greedy": Method("greedy", seeds, {"tie": tie}),
        "Greedy, pruned": Method("greedy", seeds, {"tie": tie, "prune": True}),
        "multistart": Method("multistart"),
        "ssga": Method("ssga", seeds, settings),
        "exact": Method("exact"),
    }

    def means(methods: Mapping[str, Method]) -> pd.DataFrame:
        runs = sweep(cases, methods, optimum=False, timed=True)
        groups = runs.groupby(["method", "kind", "network"], sort=False)
        return groups[["cost", "evaluations", "seconds"]].mean()

    def at_budgets(budgets: Mapping[str, int]) -> pd.DataFrame:
        table = means({name: _with_budget(searches[name], n) for name, n in budgets.items()})
        allowed = pd.Series(table.index.get_level_values("method").map(budgets), table.index)
        return table.fillna({"evaluations": allowed})  # a reader's function does not count its own

    rounds = {OWN_STOP: means(unbudgeted)}
    for name, share in ((SIXTEENTH, 16), (QUARTER, 4), (EQUAL_EVALUATIONS, 1)):
        rounds[name] = at_budgets(dict.fromkeys(searches, budget // share))
    full = rounds[EQUAL_EVALUATIONS]
    seconds = full.groupby("method", sort=False)["seconds"].mean()
    pace = [name for name in LOCAL_SEARCHES if name in searches] or [seconds.idxmin()]
    # A coarse clock can read 0 for a tiny budget, so the scale has a ceiling.
    scale = (seconds[pace].min() / seconds.drop(pace)).fillna(1).clip(upper=50)
    scaled = {name: max(1, round(budget * k)) for name, k in scale.items()}
    rounds[EQUAL_TIME] = pd.concat([at_budgets(scaled) if scaled else None, full.loc[pace]])

    table = pd.concat(rounds, names=["round"]).reset_index()
    best = table[table["method"] == "exact"].set_index("network")["cost"]
    optimum = table["network"].map(best)
    return table.assign(gap=percent(table.pop("cost") - optimum, optimum))


def _with_budget(method: Method, evaluations: int) -> Method:
    return method._replace(options={**method.options, "evaluations": evaluations})


def round_gaps(results: pd.DataFrame, name: str) -> pd.DataFrame:
    """One round of :func:`contest`, with a row per network and a column per method."""
    rows = results[results["round"] == name]
    return rows.pivot_table("gap", "network", "method", sort=False).rename_axis(columns=None)


def standings(results: pd.DataFrame, reference: str = "ssga-tuned") -> pd.DataFrame:
    """A row per kind, round and method: the means, and a test against ``reference``.

    ``margin`` is the gap's 95% interval. ``extra``, ``extra_margin``, ``effect`` and ``p`` are
    the test, in the two rounds that are decided by one.
    """
    checks.one_of("reference", reference, round_gaps(results, EQUAL_EVALUATIONS).columns)
    groups = results.groupby(["kind", "round", "method"], sort=False)
    table = groups[["evaluations", "seconds", "gap"]].mean()
    table = table.assign(margin=groups["gap"].agg(margin), networks=groups.size())
    tests = {
        (kind, name): against(round_gaps(rows, name), reference).drop(columns="units")
        for kind, rows in results.groupby("kind")
        for name in (EQUAL_EVALUATIONS, EQUAL_TIME)
    }
    tested = pd.concat(tests, names=table.index.names)
    return table.join(tested.rename(columns={"mean": "extra", "margin": "extra_margin"}))
