"""The conclusions of notebooks/ablation.ipynb."""

from mprlib.experiments.comparisons import against, outcome

UNPRUNED, RESTARTS = "No redundancy removal", "Random restarts"


def tested(run, name):
    return against(run.table(name).set_index("scenario"), "SSGA")


def by_range(run, measure):
    """Medians of the times, which one interruption of a busy machine cannot move."""
    average = "median" if measure == "seconds" else "mean"
    return run.table("encodings").pivot_table(measure, "radio_range", "encoding", average)


def answer(run, says):
    gap = run.table("gaps").set_index("scenario").mean()
    says(f"SSGA ends {gap['SSGA']:.1f}% above the optimum")
    says(f"it ends {gap[UNPRUNED]:.1f}% above")
    assert gap.idxmax() == UNPRUNED and gap[UNPRUNED] > gap[RESTARTS]
    assert tested(run, "operators")["mean"]["No crossover"] < 0


def parts(run, says):
    tests = run.table("tests").set_index("variant")
    extra = tests["mean"][outcome(tests) == "worse"].sort_values()
    assert [*extra.index] == ["No greedy repair", "Duplicates allowed", RESTARTS, UNPRUNED]
    says(f"evolution costs {extra[RESTARTS]:.1f} points")
    says(f"clean-up costs {extra[UNPRUNED]:.1f}")
    grid = run.table("grid-gaps").iloc[0]
    assert grid[RESTARTS] > grid[UNPRUNED]
    says(f"ends {grid['SSGA']:.2f}% above the optimum, and random restarts {grid[RESTARTS]:.2f}%")


def operators(run, says):
    tests = tested(run, "operators")
    assert outcome(tests).to_dict() == {"No crossover": "better", "No mutation": "worse"}
    says(f"costs {tests['mean']['No mutation']:.2f} points")
    says(f"{-tests['mean']['No crossover']:.2f} points better")


def parameters(run, says):
    sweeps = run.table("sweeps")
    paper = sweeps[sweeps.held].iloc[0]
    says(f"values end {paper.gap:.1f}% above")
    lowest = sweeps.loc[sweeps.gap.idxmin()]
    says(f"{lowest.parameter} of {lowest.value:,.0f} brings that down to {lowest.gap:.1f}%")
    assert 3 < lowest.evaluations / paper.evaluations < 4
    cheap = sweeps.loc[sweeps.gap[sweeps.evaluations <= paper.evaluations].idxmin()]
    says(f"${cheap.parameter} = {cheap.value:g}$ reaches {cheap.gap:.1f}%")
    flat = sweeps[sweeps.parameter.isin(["p_c", "p_bt"])]
    assert (flat.gap - paper.gap).abs().max() < paper.margin


def encodings(run, says):
    size, seconds = by_range(run, "bytes"), by_range(run, "seconds")
    longest = size.iloc[-1]
    says(f"At range {longest.name:g}")
    says(f"at {longest['list']:.0f} bytes to the packed vector's {longest['packed']:.0f}")
    assert longest.idxmin() == "list"
    smaller = size.index[size["packed"] < size["list"]]
    says(f"up to range {smaller.max():g}")
    assert smaller.equals(size.index[: len(smaller)])
    assert seconds["list"].iloc[-1] < seconds["cells"].iloc[-1] / 1.5
    assert seconds.sum().idxmin() == "packed"


def learnt(run, says):
    few, many = tested(run, "gaps"), tested(run, "operators")
    assert (outcome(few)[[UNPRUNED, RESTARTS]] == "worse").all()
    for measure in "bytes", "seconds":
        densest = by_range(run, measure).iloc[-1]
        assert densest["list"] < densest["cells"]
    seconds = by_range(run, "seconds").sum()
    assert seconds["packed"] < seconds["list"]
    says(f"On {few.units.max()} networks")
    says(f"on {many.units.max()} both")
    assert (outcome(few)[many.index] == "unclear").all()
    assert [*outcome(many)[["No mutation", "No crossover"]]] == ["worse", "better"]
