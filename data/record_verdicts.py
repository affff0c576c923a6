"""Reach the verdict again under each fresh seed of its protocol, and under each tie rule.

    python data/record_verdicts.py [FILE]

runs the studies behind the verdict at the protocol's sizes, and writes every outcome to
data/verdicts.csv. The first seeds are also judged under every rule for links, with ties to the
first, in data/verdicts-links.csv. That takes about twenty minutes of one processor. The files are
written after each seed, and seeds that the first already holds are skipped: delete both to start
afresh.
"""

import argparse
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import pandas as pd

from mprlib.experiments import (
    ablation,
    baselines,
    contest,
    density,
    encodings,
    orders,
    tables,
    traffic,
)
from mprlib.experiments.cases import coin_flip_cases, first_experiment, second_experiment
from mprlib.experiments.comparisons import gaps
from mprlib.experiments.contenders import TEXTBOOK_GA
from mprlib.experiments.sweep import Method, sweep
from mprlib.experiments.verdict import paper, questions, revisions
from mprlib.experiments.verdict.protocol import FRESH_SEEDS, LINK_SEEDS, SIZES, SSGA
from mprlib.greedy import TIES
from mprlib.networks import LINK_RULES

# A study yields (tie, name, table) for each table that its chapter saves. None is for every tie.
Tables = Iterator[tuple[str | None, str, pd.DataFrame]]


def experiment(cases, order_count, seed, ties, seeds, ga_seeds) -> Tables:
    draws = range(seed, seed + seeds)
    searches = {
        "ga": Method("ga", draws[:ga_seeds]),
        "ga-textbook": Method("ga", draws[:ga_seeds], TEXTBOOK_GA),
        "ssga": Method("ssga", draws, SSGA),
    }
    searched = sweep(cases, searches)
    for tie in ties:
        greedy = {"greedy": Method("greedy", [seed], {"tie": tie})}
        runs = pd.concat([sweep(cases, greedy), searched], ignore_index=True)
        yield tie, "orders", orders.reordered(cases, greedy | searches, order_count)
        yield tie, "networks", tables.per_network(runs)
        yield tie, "results", tables.per_node(runs)


def first(seed, ties, ranges, size, link_rule, objective, **draws) -> Tables:
    cases = first_experiment(ranges, size, link_rule)
    return experiment(cases, min(draws["seeds"], orders.MOST), seed, ties, **draws)


def second(
    seed, ties, sizes, radio_range, scenarios, nodes, link_rule, objective, **draws
) -> Tables:
    cases = second_experiment(sizes, radio_range, scenarios, seed, nodes, link_rule)
    return experiment(cases, scenarios, seed, ties, **draws)


def baseline(seed, ties, ranges, sizes, radio_range, scenarios, seeds) -> Tables:
    methods = baselines.versions(range(seed, seed + seeds), SSGA)
    placements = second_experiment(sizes, radio_range, scenarios, seed)
    one = baselines.costs(first_experiment(ranges), "radio_range", methods)
    two = baselines.costs(placements, "grid", methods)
    yield None, "costs", pd.concat([one.assign(experiment=1), two.assign(experiment=2)])


def dense(seed, ties, ranges, **sizes) -> Tables:
    fields = density.fields(**sizes, seed=seed)
    for tie in ties:
        yield tie, "grid", density.gains(first_experiment(ranges), seed, tie, SSGA)
        yield tie, "fields", density.gains(fields, seed, tie, SSGA)


def rivals(seed, ties, budget, seeds, **sizes) -> Tables:
    cases = contest.hard_cases(**sizes, seed=seed)  # no question looks at greedy's rows
    yield None, "contest", contest.contest(cases, budget, range(seed, seed + seeds), "first", SSGA)


def parts(seed, ties, budget, networks, operator_networks, bases, degree, seeds, ranges) -> Tables:
    methods = ablation.variants(SSGA, budget, range(seed, seed + seeds))
    runs = sweep(coin_flip_cases(150, degree, networks, bases, seed), methods)
    yield None, "gaps", gaps(runs, "scenario")
    fresh = coin_flip_cases(150, degree, operator_networks, bases, seed + 1)
    runs = sweep(fresh, {name: methods[name] for name in ablation.OPERATORS})
    yield None, "operators", gaps(runs, "scenario")
    yield None, "encodings", encodings.measure(first_experiment(ranges), seed, step=7, **SSGA)


def broadcast(seed, ties, ranges, sizes, trials, link_rule="euclidean") -> Tables:
    cases = traffic.trial_cases(trials, seed, ranges, sizes, link_rule)
    others = traffic.study(cases, ["ssga", "uniform", "fewest-ssga", "fewest-uniform"], **SSGA)
    for tie in ties:
        greedy = traffic.study(cases, ["greedy"], tie=tie)
        yield tie, "runs", pd.concat([greedy, others], ignore_index=True)


STUDIES = {
    "experiment-1": first,
    "experiment-2": second,
    "baseline": baseline,
    "density": dense,
    "rivals": rivals,
    "ablation": parts,
    "broadcast": broadcast,
}
# The studies that another rule for links changes, and the claims that rest on them alone.
ON_GRIDS = ("experiment-1", "experiment-2", "broadcast")
CLAIMS = "matches-greedy matches-ga greedy-range greedy-grid ga-range ga-grid parameters"
CLAIMS = [*CLAIMS.split(), "traffic", "objective"]


def run(seed: int, chapters, ties, **changes) -> dict[str, dict]:
    """For each tie rule, the tables that the chapters would save."""
    saved = {tie: {} for tie in ties}
    for chapter in chapters:
        for only, name, table in STUDIES[chapter](seed, ties, **SIZES[chapter] | changes):
            for tie in [only] if only else ties:
                saved[tie][chapter, name] = table
    return saved


def judge(module, saved: dict) -> pd.DataFrame:
    def load(*key):
        return saved[key]

    return revisions.revise(module.judge(load), load)[["key", "outcome"]]


def under_each_rule(seed: int, euclidean: dict) -> Iterator[pd.DataFrame]:
    """A row per claim. The two trends come with their savings on greedy, from sparse to dense."""
    for rule in LINK_RULES:
        saved = euclidean
        if rule != "euclidean":
            saved = saved | run(seed, ON_GRIDS, ["first"], link_rule=rule)["first"]
        trends = {
            "greedy-range": orders.savings(saved["experiment-1", "orders"], "radio_range"),
            "greedy-grid": orders.savings(saved["experiment-2", "orders"], "grid"),
        }
        rows = pd.DataFrame({key: table.mean().to_numpy() for key, table in trends.items()}).T
        rows = rows.rename(columns=lambda row: f"saving_{row + 1}").round(2)
        claims = judge(paper, saved).query("key in @CLAIMS").join(rows, on="key")
        yield claims.assign(seed=seed, rule=rule)


def extend(file: Path, tables: list[pd.DataFrame], *first: str) -> None:
    table = pd.concat([pd.read_csv(file), *tables] if file.exists() else tables)
    partial = file.with_suffix(".partial")
    table.set_index([*first]).to_csv(partial, lineterminator="\n")
    partial.replace(file)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Record the verdict under fresh seeds.")
    parser.add_argument(
        "file", nargs="?", type=Path, default=Path(__file__).parent / "verdicts.csv"
    )
    out = parser.parse_args().file
    done = set(pd.read_csv(out)["seed"]) if out.exists() else set()
    for seed in FRESH_SEEDS:
        if seed in done:
            continue
        saved = run(seed, STUDIES, TIES)
        judged = [
            judge(module, saved[tie]).assign(seed=seed, tie=tie)
            for tie, module in product(TIES, (paper, questions))
        ]
        if seed in LINK_SEEDS:
            linked = list(under_each_rule(seed, saved["first"]))
            extend(out.with_stem(f"{out.stem}-links"), linked, "seed", "rule")
        extend(out, judged, "seed", "tie")
        print(f"Seed {seed} is recorded.", flush=True)
