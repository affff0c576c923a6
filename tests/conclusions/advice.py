"""The conclusions of notebooks/advice.ipynb."""

from mprlib.experiments import survey

DEGREE = "degree-multistart"


def changes(run, family=None):
    """The changes from OLSR's rule: a row per network, and a column per measure and rule."""
    table = run.table("changes").pivot_table("change", "network", ["measure", "method"])
    families = run.survey().groupby("network").family.first()
    return table[families == family] if family else table


def answer(run, says):
    change, papers = changes(run), changes(run, "paper")
    assert change.control_bytes.min(axis=None) > -10
    assert change.control_bytes["olsr-pruned"].max() < 0.1
    quietest = papers.control_bytes.mean().nsmallest(3).index
    assert (papers.busiest[quietest] > 10).all(axis=None)
    assert papers.busiest[DEGREE].max() < -10 and papers.duplicates[DEGREE]["Range 6"] < -30


def aims(run, says):
    papers, runs = changes(run, "paper"), run.survey()
    control, busiest, duplicates = papers.control_bytes, papers.busiest, papers.duplicates
    in_a_round = survey.means(runs, "control_bytes").olsr["paper"].mean()
    says(f"about {round(in_a_round * 8 / 5 / 1000, -1):.0f} kbit/s")
    says(f"about {-control['olsr-pruned'].min():.0f}% of the control traffic at best")
    says(f"up to {-duplicates['olsr-pruned'].min():.0f}% of the duplicates")

    says(f"up to {-control.hubs.min():.0f}% on the paper's networks")
    says(f"never more than {-changes(run).control_bytes.hubs.min():.0f}%")
    assert changes(run).control_bytes.min().idxmin() == "hubs"
    says(f"up to {busiest.hubs.max():.0f}% more broadcasts")
    assert (papers.topology_load.hubs > 0).mean() > 0.5 and busiest["olsr-neighbours"].min() > 10
    assert (control["network-wide"] > control.hubs).mean() > 0.5

    says(f"at range 6 there are {-duplicates[DEGREE]['Range 6']:.0f}% fewer duplicates")
    received = survey.means(runs, "duplicates").loc["paper", "Range 6"] + 99
    says(f"{1 - received[DEGREE] / received.olsr:.0%} fewer receptions")
    says(f"Among {survey.CROWDS['large'][0]} nodes")
    assert changes(run, "large").duplicates[DEGREE].min() > 0
    says(f"{control[DEGREE]['Range 6']:.0f}% more control traffic at range 6")
    says(f"rises to {control[DEGREE].max():.0f}%")
    assert duplicates[DEGREE][control[DEGREE].idxmax()] > 0

    says(f"forwards {-busiest[DEGREE].max():.0f}% to {-busiest[DEGREE].min():.0f}% less")
    assert busiest.ssga.median() < 0 < busiest.ssga.max()
    for rule in (DEGREE, "ssga"):
        says(f"on {(papers.topology_load[rule] > 0).sum()} of the {len(papers)} networks")
    for rule in ("multistart", "ssga"):
        says(f"{-papers.cost[rule].max():.0f}% to {-papers.cost[rule].min():.0f}% of the cost")
    says(f"up to {control.multistart.max():.0f}% more control traffic")

    reach = survey.means(runs, "lossy_reach").loc["paper", "Range 6"]
    for rule in ("olsr", "hubs"):
        says(f"range 6, with {survey.LOSS:.0%} of the copies lost")
        says(f"relays reach {reach[rule]:.0f}%")
    says(f"the SSGA's {reach.ssga:.0f}%")
    meshes = changes(run, "mesh")[["cost", "duplicates", "control_bytes"]]
    says(f"more than about {meshes.abs().max(axis=None):.0f}%")


def learnt(run, says):
    ssga = changes(run).xs("ssga", level="method", axis=1)
    assert 0 < (ssga.duplicates < -10).mean() < 0.2
    assert ssga.control_bytes.between(0.1, 25).mean() > 0.95
    assert (ssga.busiest < 0).mean() > 0.7 < (ssga.topology_load > 0).mean()
