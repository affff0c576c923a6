"""The searches that meet in the contest, and their settings."""

from collections.abc import Mapping, Sequence
from typing import Any

from mprlib.experiments.sweep import Method

# The bit-vector GA with a first course's settings, never tuned. The library's defaults for "ga"
# are the tuned ones. The paper gives neither, so every verdict on that GA has to face both.
TEXTBOOK_GA = {
    "population_size": 20,
    "elite": 2,
    "pressure": 0.5,
    "p_one": 0.5,
    "p_c": 0.8,
    "p_mutation": 0.2,
}

# The SSGA's winner in data/tuning.csv. The library's defaults for "ssga" stay the paper's.
TUNED_SSGA = {"population_size": 50, "p_c": 0, "p_g": 0.5, "p_m": 0.4, "p_bt": 0.65}


def searches(seeds: Sequence[int], settings: Mapping[str, Any]) -> dict[str, Method]:
    """The searches by name. Add one here to include it in the chapter and in data/contest.csv.

    Its solver must take the option ``evaluations``. ``settings`` are the untuned SSGA's.
    """
    return {
        "ssga": Method("ssga", seeds, settings),
        "ssga-tuned": Method("ssga", seeds, TUNED_SSGA),
        "ga": Method("ga", seeds),
        "ga-textbook": Method("ga", seeds, TEXTBOOK_GA),
        "hill-climbing": Method("hill-climbing", seeds),
        "annealing": Method("annealing", seeds),
        "tabu": Method("tabu", seeds),
        "restarts": Method("restarts", seeds),
    }
