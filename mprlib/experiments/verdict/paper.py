"""The paper's claims, each as a test on the tables that the chapters saved.

``revisions`` says which tests we changed after seeing results, and makes most of those changes.
The test of a trend is revised here, and ``halves_only`` selects its original form.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from scipy import stats

from mprlib.experiments.ablation import WHOLE
from mprlib.experiments.statistics import percent
from mprlib.experiments.verdict.outcomes import (
    FAILED,
    PARTLY,
    REPLICATED,
    UNTESTABLE,
    Verdict,
    fast,
    graded,
)
from mprlib.experiments.verdict.protocol import (
    DIP,
    INCONCLUSIVE,
    LEVEL,
    TOLERANCE,
    Difference,
    Load,
    difference,
    number_text,
    p_text,
)

RECONSTRUCTIONS = {"ga": "the tuned GA", "ga-textbook": "the textbook GA"}
# Our two solvers for the paper's cost, and the baseline of each.
ON_GREEDY = {"ssga": "greedy", "uniform": "greedy"}
ON_RELAYS = {"ssga": "fewest-ssga", "uniform": "fewest-uniform"}
BOTH_GAS = (
    " Both of our reconstructions must agree. Neither is the paper's GA, so the most that we can "
    "say is partly."
)
AS_GOOD = f"In no row is the SSGA's Avg more than {TOLERANCE}% above the rival's."
WIDENS = (
    "The saving in the denser half of the rows is clearly larger than in the sparser half, and by "
    f"more than {TOLERANCE} points. And the rise lasts: a row may dip below the one before it, but "
    f"not to less than a third of it, nor below any earlier row. A fall of {DIP:g} point is "
    "ignored."
)


def judge(load: Load, halves_only: bool = False) -> pd.DataFrame:
    """A row per claim: its key, the paper's section, our chapter, and the ``Verdict``."""
    first, second = load("experiment-1", "networks"), load("experiment-2", "networks")
    one = {rival: savings(first, "radio_range", rival) for rival in ["greedy", *RECONSTRUCTIONS]}
    two = {rival: savings(second, "grid", rival) for rival in one}
    encodings, runs = load("ablation", "encodings"), load("broadcast", "runs")
    timed = load("baseline", "costs").query("experiment == 1 and method == 'ssga'")
    by_range, by_grid = "as the range grows from 1 to 6", "as the grid shrinks"
    rows = [
        ("matches-greedy", "1", "experiment-1", matches_greedy(one["greedy"], two["greedy"])),
        ("matches-ga", "1", "experiment-1", matches_ga(one)),
        ("greedy-range", "4", "experiment-1", widens(one, by_range, halves_only)),
        ("greedy-grid", "4", "experiment-2", widens(two, by_grid, halves_only)),
        ("ga-range", "4", "experiment-1", widens_on_ga(one, by_range, halves_only)),
        (
            "ga-grid",
            "4",
            "experiment-2",
            widens_on_ga(two, f"{by_grid} (a prediction)", halves_only),
        ),
        ("density", "4", "density", density_explains(load("density", "fields"), halves_only)),
        ("fast", "4", "baseline", fast(timed["seconds"])),
        ("parameters", "4", "experiment-2", good_parameters(first, second)),
        ("memory", "3.1", "ablation", list_saves(encodings, "bytes")),
        ("time", "3.1", "ablation", list_saves(encodings, "seconds")),
        ("pruning", "5", "ablation", pruning_helps(load("ablation", "gaps"))),
        ("traffic", "1", "broadcast", less_traffic(runs)),
        ("objective", "2.1", "broadcast", better_objective(runs)),
    ]
    columns = ["key", "section", "chapter", *Verdict._fields]
    return pd.DataFrame([(*row[:3], *row[3]) for row in rows], columns=columns)


def savings(networks: pd.DataFrame, by: str, rival: str) -> pd.DataFrame:
    """The SSGA's saving in per cent: a row per independent unit, and columns from sparse to dense.

    The unit is the seed in the first experiment, and the placement in the second.
    """
    unit = "seed" if by == "radio_range" else "scenario"
    costs = networks.pivot_table("Avg", unit, ["method", by])
    # Greedy has one run for all the seeds, and a full grid is the same in every placement.
    costs = costs.fillna(costs.mean()[costs.count() == 1])[["ssga", rival]].dropna()
    saved = percent(costs[rival] - costs["ssga"], costs[rival])
    table = pd.DataFrame(saved, costs.index, costs[rival].columns)
    return table.sort_index(axis="columns", ascending=by == "radio_range")


def denser_half(settings: Sequence[float]) -> Sequence[float]:
    """Of settings from sparse to dense. An odd one in the middle is in neither half."""
    return settings[(len(settings) + 1) // 2 :]


def lasts(saved: Sequence[float]) -> bool:
    """Whether savings, from sparse to dense, never fall by more than ``WIDENS`` allows."""
    return all(
        saved[row] + DIP >= max([saved[row - 1] / 3, *saved[: row - 1]])
        for row in range(1, len(saved))
    )


def _rise(table: pd.DataFrame, halves_only: bool) -> tuple[str, str]:
    """The outcome and the evidence for a rise from the sparser columns to the denser."""
    order = list(table)
    series = ", ".join(map(number_text, table.mean())) + "%"
    if len(order) < 2:
        return UNTESTABLE, f"{series}, and one row shows no trend"
    dense, sparse = (table[denser_half(side)].mean(axis=1) for side in (order, order[::-1]))
    rise = difference(dense - sparse)
    outcome, text = _positive(rise), f"{series}, a rise between the halves of {rise}"
    if outcome == FAILED or halves_only or lasts(table.mean().tolist()):
        return outcome, text
    return FAILED, f"{text} that does not last"


def _positive(found: Difference) -> str:
    return FAILED if found.mean <= TOLERANCE else REPLICATED if found.side > 0 else INCONCLUSIVE


def _agreed(*outcomes: str) -> str:
    return outcomes[0] if len(set(outcomes)) == 1 else INCONCLUSIVE


def _against_both(claim: str, test: str, findings: Mapping[str, tuple[str, str]]) -> Verdict:
    said = {REPLICATED: "it holds", FAILED: "it fails"}
    evidence = " ".join(
        f"Against {RECONSTRUCTIONS[rival]} {said.get(outcome, f'it is {outcome}')}: {text}."
        for rival, (outcome, text) in findings.items()
    )
    outcome = _agreed(*(outcome for outcome, _ in findings.values()))
    return Verdict(claim, test + BOTH_GAS, evidence, PARTLY if outcome == REPLICATED else outcome)


def _as_good(*tables: pd.DataFrame) -> tuple[str, str]:
    rows = pd.concat([table.mean() for table in tables])
    low, high = rows.min(), rows.max()
    text = f"the saving runs from {number_text(low)}% to {number_text(high)}%"
    if number_text(low) == number_text(high):
        text = f"the saving is {number_text(low)}%"
    if min(map(len, tables)) < 2:
        return INCONCLUSIVE, f"{text}, but that is one trial"
    return graded(low >= -TOLERANCE), text


def matches_greedy(first: pd.DataFrame, second: pd.DataFrame) -> Verdict:
    outcome, text = _as_good(first, second)
    return Verdict(
        "The SSGA is as good as greedy, or better",
        AS_GOOD,
        f"Over the rows of both tables, {text}.",
        outcome,
    )


def matches_ga(saved: Mapping[str, pd.DataFrame]) -> Verdict:
    return _against_both(
        "The SSGA is as good as the bit-vector GA, or better",
        f"{AS_GOOD} Like the paper, we use Table 1 alone.",
        {rival: _as_good(saved[rival]) for rival in RECONSTRUCTIONS},
    )


def widens(saved: Mapping[str, pd.DataFrame], where: str, halves_only: bool = False) -> Verdict:
    outcome, text = _rise(saved["greedy"], halves_only)
    evidence = f"From sparse to dense the savings are {text}."
    return Verdict(f"Its saving on greedy widens {where}", WIDENS, evidence, outcome)


def widens_on_ga(
    saved: Mapping[str, pd.DataFrame], where: str, halves_only: bool = False
) -> Verdict:
    findings = {rival: _rise(saved[rival], halves_only) for rival in RECONSTRUCTIONS}
    return _against_both(f"Its saving on the GA widens {where}", WIDENS, findings)


def density_explains(fields: pd.DataFrame, halves_only: bool = False) -> Verdict:
    """From ``density.gains`` on networks whose density and range ÷ side vary apart."""
    widened, text = _rise(fields.pivot_table("gain", "network", "degree"), halves_only)
    by_ratio = fields.pivot_table("gain", "network", "ratio")
    low, high = by_ratio.mean().min(), by_ratio.mean().max()
    testable = widened != UNTESTABLE and min(by_ratio.shape) > 1
    p = float(stats.f_oneway(*by_ratio.T.values).pvalue) if testable and high > low else 1.0
    # A difference that is not clear is not thereby absent, though the first test took it so.
    alone = p >= LEVEL or high - low <= TOLERANCE if halves_only else high - low <= DIP
    return Verdict(
        "It is density that widens the saving",
        "With range ÷ side held fixed, a higher density clearly widens the saving, and the rise "
        f"lasts. With density held fixed, range ÷ side moves the saving by {DIP:g} point at most. "
        "Partly, if only the first holds.",
        f"Density alone gives savings of {text}. At the same densities, the mean saving is "
        f"{number_text(low)}% at one value of range ÷ side and {number_text(high)}% at another "
        f"(by an analysis of variance, {p_text(p)}).",
        UNTESTABLE if not testable else graded(True, alone) if widened == REPLICATED else widened,
    )


def ssga_rows(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """For each row of both tables, the SSGA's ``at_optimum``, its ``gap``, and the ``trials``."""
    means = {name: (name, "mean") for name in ("at_optimum", "gap")}
    return pd.concat(
        table[table["method"] == "ssga"].groupby(by).agg(**means, trials=("gap", "size"))
        for table, by in ((first, "radio_range"), (second, "grid"))
    )


def good_parameters(first: pd.DataFrame, second: pd.DataFrame) -> Verdict:
    """From both experiments' tables per network."""
    rows = ssga_rows(first, second)
    outcome = graded(rows["at_optimum"].min() > 50, rows["gap"].max() < 1)
    return Verdict(
        "The parameters give good results on most instances",
        "In every row of both tables most runs are optimal, and the mean gap is under 1%. Partly, "
        "if one of these holds. The paper does not claim that its values are the best.",
        f"At least {rows['at_optimum'].min():.1f}% of the runs are optimal in each row, and the "
        f"gap is at most {rows['gap'].max():.2f}%.",
        outcome if rows["trials"].min() > 1 else INCONCLUSIVE,
    )


def densest(encodings: pd.DataFrame, column: str) -> pd.Series:
    """At the longest range, each encoding's "bytes", or its "seconds" as nanoseconds."""
    rows = encodings[encodings["radio_range"] == encodings["radio_range"].max()]
    return rows.groupby("encoding")[column].mean() * (1 if column == "bytes" else 1e9)


def list_against(encodings: pd.DataFrame, column: str, vector: str) -> tuple[bool, str]:
    """Whether the list needs fewer "bytes" or "seconds" than ``vector``, and the evidence."""
    mean = densest(encodings, column)
    unit = "bytes a solution" if column == "bytes" else "ns a child"
    text = f"The list takes {mean['list']:.1f} {unit}, and the vector {mean[vector]:.1f}."
    return bool(mean["list"] < mean[vector]), text


def list_saves(encodings: pd.DataFrame, column: str) -> Verdict:
    saves, evidence = list_against(encodings, column, "cells")
    return Verdict(
        f"The ordered list saves {'memory' if column == 'bytes' else 'time'} on dense networks",
        "At the longest range it beats a vector with one cell for each candidate, which is how "
        "the paper's example counts.",
        evidence,
        graded(saves),
    )


def pruning_helps(gaps: pd.DataFrame) -> Verdict:
    """From the ablation's gaps: a row per network, and a column per variant."""
    extra = difference(gaps["No redundancy removal"] - gaps[WHOLE])
    return Verdict(
        "Redundancy removal improves the children",
        "On hard networks, at equal evaluations, the SSGA without it has a clearly larger gap, "
        f"by more than {TOLERANCE} points.",
        f"Over {extra.units} networks, leaving it out changes the gap by {extra}.",
        _positive(extra),
    )


def _fewer_duplicates(
    runs: pd.DataFrame, claim: str, rival: str, pairs: Mapping[str, str]
) -> Verdict:
    test = (
        f"On the denser half of each experiment's networks, relays with the fewest entries bring "
        f"clearly fewer duplicate receptions than {rival}. Partly, if on some, and "
        "inconclusive if they bring clearly more on others. The SSGA's covers and optima drawn at "
        "random must agree."
    )
    changes = duplicate_changes(runs, pairs)
    if not changes:
        return Verdict(claim, test, "There are too few networks to have a denser half.", UNTESTABLE)
    outcomes, sentences = [], []
    for found, name in zip(changes, ("the SSGA", "random optima"), strict=True):
        sides = {each.side for each in found.values()}
        outcomes.append(INCONCLUSIVE if {-1, 1} <= sides else graded(*(s < 0 for s in sides)))
        sentences.append(f"With {name} we find {_where_duplicates_differ(found)}.")
    return Verdict(claim, test, " ".join(sentences), _agreed(*outcomes))


def duplicate_changes(runs: pd.DataFrame, pairs: Mapping[str, str]) -> list[dict[Any, Difference]]:
    """For each pair of rules, the change in per cent on each of the denser networks, if any."""
    ranges = sorted(runs.loc[runs["experiment"] == 1, "radio_range"].unique())
    grids = sorted(runs["grid"].unique(), reverse=True)
    dense = (
        runs["radio_range"]
        .isin(denser_half(ranges))
        .where(runs["experiment"] == 1, runs["grid"].isin(denser_half(grids)))
    )
    if not dense.any():
        return []
    counts = runs[dense].pivot_table("duplicates", ["network", "trial"], "method", sort=False)
    found = []
    for method, start in pairs.items():
        change = pd.Series(percent(counts[method] - counts[start], counts[start]), counts.index)
        found.append({n: difference(each) for n, each in change.groupby("network", sort=False)})
    return found


def duplicate_sides(runs: pd.DataFrame, pairs: Mapping[str, str]) -> list[int]:
    """For each dense network, the SSGA's change: −1 if clearly down, 1 if clearly up, else 0."""
    changes = duplicate_changes(runs, {"ssga": pairs["ssga"]})
    return [each.side for found in changes for each in found.values()]


def _where_duplicates_differ(found: Mapping[Any, Difference]) -> str:
    parts = []
    for side, word in ((-1, "fewer"), (1, "more")):
        places = [
            f"{str(network).lower()} (by {abs(each.mean):.0f}%)"
            for network, each in found.items()
            if each.side == side
        ]
        parts += [f"clearly {word} duplicates at {' and '.join(places)}"] if places else []
    unclear = sum(not each.side for each in found.values())
    parts += [f"no clear change on {unclear} of the {len(found)} networks"] if unclear else []
    return "; ".join(parts)


def less_traffic(runs: pd.DataFrame) -> Verdict:
    """From ``traffic.study``."""
    claim = "Fewer entries mean fewer redundant messages"
    return _fewer_duplicates(runs, claim, "greedy's", ON_GREEDY)


def better_objective(runs: pd.DataFrame) -> Verdict:
    """From ``traffic.study``. Each solver is set against itself under the other objective."""
    claim = "On dense networks, counting entries beats counting relays"
    return _fewer_duplicates(runs, claim, "the fewest relays", ON_RELAYS)
