"""The verdict in Markdown: each claim's outcome, with its test and evidence folded beneath."""

import pandas as pd

from mprlib.experiments.wording import listed

TOPICS = {
    "The algorithm": ["matches-greedy", "fast", "parameters", "memory", "time", "pruning"],
    "The trends": ["greedy-range", "greedy-grid"],
    "The explanation": ["density"],
    "The earlier GA": ["matches-ga", "ga-range", "ga-grid"],
    "The effect on traffic": ["traffic", "objective"],
    "The published numbers": ["values"],
}
OUTCOMES = {
    "replicated": "replicated",
    "partly": "partly replicated",
    "inconclusive": "inconclusive",
    "not replicated": "not replicated",
    "not testable": "not testable",
}
# Each claim without the paper's jargon.
PLAIN = {
    "matches-greedy": "The SSGA's relays cost no more than greedy's, on average",
    "matches-ga": "The SSGA's relays cost no more than the earlier GA's, on average",
    "greedy-range": "The SSGA gains more on greedy as the radios reach further",
    "greedy-grid": "The SSGA gains more on greedy as the radios crowd together",
    "ga-range": "The SSGA gains more on the earlier GA as the radios reach further",
    "ga-grid": "The SSGA should gain more on the earlier GA as the radios crowd together",
    "density": "The gain grows because each radio has more neighbours",
    "fast": "Choosing one radio's relays takes under a hundredth of a second",
    "parameters": "The paper's settings give good results on most problems",
    "memory": "In a dense network, a list of relays takes less room than a cell per neighbour",
    "time": "In a dense network, that list is also quicker to work with",
    "pruning": "Dropping needless relays makes the children cheaper",
    "traffic": "Cheaper relays mean that fewer radios hear a message twice",
    "objective": "In a dense network, the paper's cost is a better aim than the fewest relays",
    "values": "The costs are those of the paper's first table",
}


def tally(outcomes: pd.Series) -> str:
    """Some outcomes in words, from best to worst: "2 replicated and 1 inconclusive"."""
    counts = outcomes.value_counts()
    return listed(f"{counts[name]} {words}" for name, words in OUTCOMES.items() if name in counts)


def account(label: object, row: pd.Series, note: str = "") -> str:
    """Markdown for one row of ``robustness.settle``'s table."""
    claim = PLAIN.get(row.key, row.claim)
    headline = f"**{label}.** {claim}{'' if claim.endswith('?') else '.'}"
    headline += f" **{row.outcome.capitalize()}**"
    headline += ". *(Test changed.)*" if row.why else "."

    lines = [f"*Test.* {row.test}", f"*[Evidence]({row.chapter}.ipynb).* {row.evidence}"]
    if "section" in row:
        lines.insert(0, f"*The claim, from Section {row.section}.* {row.claim}.")
    if row.why:
        lines.append(
            f"*Changed after we saw results.* {row.why} Under the first test, this build says "
            f"“{row.first_test}”."
        )
    if pd.notna(row.recorded):
        lines.append(
            f"*Reruns.* This build says {row.this_build}. With the default parameters, the record "
            f"says {row.recorded}."
        )
    if note:
        lines.append(f"*Note.* {note}")
    folded = "\n".join(f"- {line}" for line in lines)
    return (
        f'{headline}\n\n<details class="evidence"><summary>The test and the evidence</summary>'
        f"\n\n{folded}\n\n</details>"
    )
