"""The conclusions of notebooks/your-method.ipynb."""


def example(run, says):
    summary = run.table("summary").set_index("column").drop(columns="measure")
    outcome = run.table("all-tests").set_index(["method", "column"]).outcome
    kinds = ["Paper", "Shadowed", "Random"]
    assert summary.SSGA["Python"] > 5 * summary.grasp["Python"]
    assert (outcome["grasp"][kinds] == "worse").all()
    assert (summary.grasp - summary.SSGA)[kinds].idxmax() == "Random"
    says(f"it ends {summary.grasp['Random']:.0f}% above the optimum")
    says(f"only {summary.SSGA['Paper']:.2f}% is left to win")
    assert summary.shape[1] == 4 and (summary.loc[kinds].idxmax(axis=1) == "Greedy").all()
    assert outcome["Greedy", "Control bytes"] == "better"
