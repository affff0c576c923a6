"""Our own questions. The paper claims none of this, so no answer counts for it or against it."""

from collections.abc import Mapping

import pandas as pd

from mprlib.experiments import contest
from mprlib.experiments.ablation import WHOLE
from mprlib.experiments.statistics import percent
from mprlib.experiments.tables import NETWORK
from mprlib.experiments.verdict.outcomes import UNTESTABLE, Verdict
from mprlib.experiments.verdict.paper import list_against, savings
from mprlib.experiments.verdict.protocol import TOLERANCE, Load, difference, number_text

YES, NO, NOT_SHOWN = "yes", "no", "not shown"
PAPERS_LONGEST_RANGE = 6


def judge(load: Load) -> pd.DataFrame:
    """A row per question: its key, our chapter, and the ``Verdict``."""
    results = pd.concat([load("experiment-1", "results"), load("experiment-2", "results")])
    saved = savings(load("experiment-1", "networks"), "radio_range", "greedy")
    hard = load("rivals", "contest").query("kind == 'Hard'")
    gaps, encodings = load("ablation", "gaps"), load("ablation", "encodings")
    operators = load("ablation", "operators")
    rows = [
        ("every-run", "experiment-1", every_run(results)),
        ("every-step", "experiment-1", every_step(saved)),
        ("past-six", "density", past_the_paper(load("density", "grid"))),
        ("multistart-grids", "baseline", multistart_on_grids(load("baseline", "costs"))),
        ("multistart-hard", "rivals", multistart_on_hard(hard)),
        ("equal-evaluations", "rivals", beats_local_search(hard, contest.EQUAL_EVALUATIONS)),
        ("equal-time", "rivals", beats_local_search(hard, contest.EQUAL_TIME)),
        ("evolution", "ablation", part_helps(gaps, "evolution", "Random restarts")),
        ("mutation", "ablation", part_helps(operators, "mutation", "No mutation")),
        ("crossover", "ablation", part_helps(operators, "crossover", "No crossover")),
        ("packed-memory", "ablation", beats_packed(encodings, "bytes")),
        ("packed-time", "ablation", beats_packed(encodings, "seconds")),
    ]
    columns = ["key", "chapter", *Verdict._fields]
    return pd.DataFrame([(*row[:2], *row[2]) for row in rows], columns=columns)


def every_run(results: pd.DataFrame) -> Verdict:
    """From the per-node results of both experiments."""
    results = results.drop_duplicates([*NETWORK, "method", "node"])  # they share the full grid
    worst = results.pivot_table("worst", [*NETWORK, "node"], "method")
    losses = int((worst["ssga"] > worst["greedy"]).sum())
    return Verdict(
        "Is every single run of the SSGA as good as greedy?",
        "No run costs more than greedy, at any node of either experiment.",
        f"Some run loses at {losses:,} of the {len(worst):,} nodes.",
        NO if losses else YES,
    )


def every_step(saved: pd.DataFrame) -> Verdict:
    """From the SSGA's savings on greedy in the first experiment."""
    steps = saved.mean().diff().dropna()
    return Verdict(
        "Does the saving on greedy grow at every step of the range?",
        f"In Table 1, no saving is more than {TOLERANCE} points below that of the row before.",
        f"The steps, in points, are {', '.join(map(number_text, steps)) or 'missing'}.",
        UNTESTABLE if steps.empty else YES if steps.min() >= -TOLERANCE else NO,
    )


def past_the_paper(grid: pd.DataFrame) -> Verdict:
    """From ``density.gains`` on the full grid."""
    gain = grid.set_index("radio_range")["gain"].sort_index()
    inside, beyond = (gain[(gain.index <= PAPERS_LONGEST_RANGE) == side] for side in (True, False))
    testable = len(inside) and len(beyond)
    shown = pd.concat([inside.tail(1), beyond])
    savings_at = (f"{number_text(gain, 1)}% at range {r:g}" for r, gain in shown.items())
    return Verdict(
        f"Does the saving go on growing past range {PAPERS_LONGEST_RANGE}?",
        "On the full grid, some longer range gives a larger saving than the paper's longest.",
        f"The saving is {', '.join(savings_at)}.",
        UNTESTABLE if not testable else YES if beyond.max() > inside.iloc[-1] + TOLERANCE else NO,
    )


def multistart_on_grids(costs: pd.DataFrame) -> Verdict:
    """From the baseline's mean costs."""
    rows = costs.pivot_table("cost", ["experiment", "setting"], "method")
    saved = percent(rows["multistart"] - rows["ssga"], rows["multistart"])
    return Verdict(
        "Does the SSGA beat multistart on the paper's networks?",
        f"In some row of either table it saves more than {TOLERANCE}% of multistart's cost.",
        f"The saving runs from {number_text(saved.min())}% to {number_text(saved.max())}%.",
        YES if saved.max() > TOLERANCE else NO,
    )


def _lower(
    question: str, test: str, gaps: pd.DataFrame, ours: str, others: Mapping[str, str]
) -> Verdict:
    """Yes if ``ours`` has a clearly lower gap than all ``others``."""
    found = {name: difference(gaps[column] - gaps[ours]) for column, name in others.items()}
    extras = "; ".join(f"for {name}, {extra}" for name, extra in found.items())
    return Verdict(
        question,
        test,
        f"The extra gap over {len(gaps)} networks: {extras}.",
        YES if all(extra.side > 0 for extra in found.values()) else NOT_SHOWN,
    )


def multistart_on_hard(results: pd.DataFrame) -> Verdict:
    """From the contest on hard networks."""
    return _lower(
        "Does it beat multistart on hard networks?",
        "Each runs until its own rule stops it, and the SSGA's gap is clearly lower.",
        contest.round_gaps(results, contest.OWN_STOP),
        "ssga",
        {"multistart": "multistart"},
    )


def beats_local_search(results: pd.DataFrame, name: str) -> Verdict:
    """From the contest on hard networks, in the round ``name``."""
    return _lower(
        f"Tuned alike, does it beat the local searches at {name}?",
        "On hard networks, the tuned SSGA's gap is clearly lower than that of all three.",
        contest.round_gaps(results, name),
        "ssga-tuned",
        {rival: rival.replace("-", " ") for rival in contest.LOCAL_SEARCHES},
    )


def part_helps(gaps: pd.DataFrame, part: str, variant: str) -> Verdict:
    """From the ablation's gaps."""
    return _lower(
        f"Does {part} help?",
        "On hard networks, at equal evaluations, the gap is clearly higher without it.",
        gaps,
        WHOLE,
        {variant: f"*{variant.lower()}*"},
    )


def beats_packed(encodings: pd.DataFrame, column: str) -> Verdict:
    """From the measured encodings."""
    wins, evidence = list_against(encodings, column, "packed")
    return Verdict(
        f"Is the list {'smaller' if column == 'bytes' else 'faster'} than a packed bit vector?",
        "At the longest range it beats a vector with eight candidates to a byte.",
        evidence,
        YES if wins else NO,
    )
