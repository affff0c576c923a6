"""The section "What we found" of README.md."""

from mprlib.experiments import survey


def findings(run, says):
    n = run.table("numbers", "article").set_index("name").value
    says(f"at most {n.gap:.2f}% above the optimum")
    densest = run.table("summary", "experiment-1").query("method == 'ssga'").iloc[-1]
    says(f"On the densest it saves {densest.improvement:.0f}% of greedy's cost")
    assert n.tie_high > 5 * n.tie_low
    assert 2 < n.time_share < 40  # generous, for a busy machine
    says(f"climbing ends {n.timed_climber:.2f}% above the optimum and the SSGA {n.timed_ssga:.2f}%")

    says(f"half of the {n.kinds:.0f} kinds of network")
    says(f"saves {n.median_saving:.0f}% of greedy's cost or less")
    assert n.mesh_saving < 0.1
    fields = run.table("fields", "density").groupby(["ratio", "degree"]).gain.mean()
    ratio, degree = fields.idxmax()
    assert 0.4 <= ratio <= 0.6 and degree == fields.index.levels[1].max()

    says(f"a median of {n.median_on_olsr:.0f}% of the cost over the {n.kinds:.0f} kinds")
    says(f"add {n.control_low:.0f}% to {n.control_high:.0f}% to the bytes")
    runs = run.data("traffic-rules.csv").query("family == 'paper'")
    says(f"from {runs.network.iloc[0].lower()} up")
    assert (survey.change(runs, "distinct", "olsr", "ssga").change > 0).all()

    said = run.table("verdicts", "verdict").set_index("key").outcome
    count = said.value_counts()
    says(
        f"Of {len(said)} claims in the paper, {count['replicated']} replicate, {count['partly']} "
        f"partly do, {count['inconclusive']} are inconclusive and {count['not testable']} needs"
    )
    assert "not replicated" not in count
    assert {*said.index[said == "inconclusive"]} == {"ga-range", "ga-grid", "traffic", "objective"}
