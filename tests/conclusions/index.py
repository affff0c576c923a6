"""The front page's findings, against the article's numbers."""


def found(run, says):
    n = run.table("numbers", "article").set_index("name").value
    says(f"at most {n.gap:.2f}% above the optimum")
    ssga = run.table("summary", "experiment-1").query("method == 'ssga'")
    densest = ssga.set_index("radio_range").improvement.sort_index().iloc[-1]
    says(f"On the densest it saves {densest:.0f}% of greedy's cost")
    assert n.tie_high > 3 * n.tie_low
    assert 2 < n.time_share < 35  # about a tenth, on a busy machine too
    contest = run.data("contest.csv").query("kind == 'Hard' and round == 'equal time'")
    gaps = contest.set_index("method").gap
    assert gaps["hill-climbing"] < gaps["ssga"]
    says(f"the {n.kinds:.0f} kinds of network")
    says(f"saves {n.median_saving:.0f}% of greedy's cost or less")
    assert n.mesh_saving < 0.5
    says(f"a median of {n.median_on_olsr:.0f}% of the cost over the {n.kinds:.0f} kinds")
    says(f"add {n.control_low:.0f}% to {n.control_high:.0f}% to the bytes")
    assert n.louder_low > 1
    surveyed = run.data("traffic-rules.csv").query("family == 'paper'").network
    says(f"from range {surveyed.str.extract(r'Range (.+)')[0].astype(float).min():g} up")
