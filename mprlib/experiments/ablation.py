"""The SSGA with one part taken out, or one parameter moved."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from mprlib.experiments.cases import Case
from mprlib.experiments.comparisons import gaps
from mprlib.experiments.statistics import margin
from mprlib.experiments.sweep import Method, sweep

WHOLE = "SSGA"
OPERATORS = [WHOLE, "No crossover", "No mutation"]  # small effects, which need more networks
VARIANTS: dict[str, dict[str, Any]] = {
    WHOLE: {},
    "No crossover": {"p_c": 0},
    "No mutation": {"p_c": 1},
    "No selection": {"p_bt": 0.5},
    "No greedy repair": {"p_g": 0},
    "No redundancy removal": {"prune": False},
    "Duplicates allowed": {"distinct": False},
}


def variants(settings: Mapping[str, Any], budget: int, seeds: Sequence[int]) -> dict[str, Method]:
    """The whole SSGA, each variant and the control without evolution, at equal evaluations."""
    equal = {"evaluations": budget}
    methods = {
        name: Method("ssga", seeds, {**settings, **change, **equal})
        for name, change in VARIANTS.items()
    }
    return methods | {"Random restarts": Method("restarts", seeds, equal)}


def one_at_a_time(
    cases: Sequence[Case],
    values: Mapping[str, Sequence[float]],
    settings: Mapping[str, Any],
    seeds: Sequence[int],
) -> pd.DataFrame:
    """Vary one parameter at a time. ``held`` marks the rows with the value in ``settings``."""
    trials = {
        f"{name} {value}": (name, value)
        for name in values
        for value in sorted({*values[name], settings[name]})
    }
    # Every parameter's held value gives the same SSGA, which need run only once.
    run = {key: WHOLE if settings[name] == value else key for key, (name, value) in trials.items()}
    methods = {
        run[key]: Method("ssga", seeds, {**settings, name: value})
        for key, (name, value) in trials.items()
    }
    runs, method_of = sweep(cases, methods), pd.Series(run)
    each = gaps(runs, "scenario")
    return pd.DataFrame(list(trials.values()), list(trials), ["parameter", "value"]).assign(
        gap=method_of.map(each.mean()),
        margin=method_of.map(each.apply(margin)),
        evaluations=method_of.map(runs.groupby("method")["evaluations"].mean()),
        held=method_of == WHOLE,
    )
