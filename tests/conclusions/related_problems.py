"""The conclusions of notebooks/related-problems.ipynb."""

from mprlib.experiments.set_covers import HEADINGS


def recorded_gaps(run):
    """The gaps to the best known, on the files with equal costs and on those with varied costs."""
    files = run.data("set-covers.csv")
    gaps = 100 * files[[*HEADINGS]].div(files.best_known, axis="index") - 100
    return gaps[~files.weighted], gaps[files.weighted]


def answer(run, says):
    sizes, (equal, varied) = run.table("domination"), recorded_gaps(run)
    assert sizes.ssga.mean() < sizes.exact[0] + 0.5 < sizes.greedy[0]
    assert (equal.ssga > equal.greedy).any() and varied.ssga.min() > 200
    worst = max(equal.cost_aware_greedier.max(), varied.cost_aware_greedier.max())
    says(f"within {worst:.1f}% of the best known")


def domination(run, says):
    sizes = run.table("domination")
    assert sizes.proved.all()
    says(f"Greedy needs {sizes.greedy[0]} nodes where {sizes.exact[0]} will do")
    says(f"in {(sizes.ssga == sizes.exact).sum()} of its {len(sizes)} runs")


domination.scramble = "ssga"


def greed(run, says):
    assert run.table("costs").proved.all()
    gaps = run.table("greed").set_index("p_g")
    blind, aware = gaps["The paper's greedy step"], gaps["The cost-aware step"]
    says(f"comes no closer than {blind.min():.0f}% above the optimum")
    assert aware[0.1] > 100
    says(f"the gap falls to {aware[0.5]:.0f}%")


def benchmark(run, says):
    files, (equal, varied) = run.data("set-covers.csv"), recorded_gaps(run)
    says(f"up to {equal.ssga.max():.0f}% above")
    says(f"on {(equal.ssga > equal.greedy).sum()} of the {len(equal)} files")
    says(f"ends {varied.ssga.min():.0f}% to {varied.ssga.max():.0f}% above")
    assert (varied.cost_aware > varied.ssga).all() and varied.cost_aware_greedier.max() < 6
    says(f"given {files.time_limit.max()} seconds")
    assert (files.exact <= files.best_known).all()
    says(f"on all {len(files)} files, and proves it optimal on {files.proved.sum()}")


def learnt(run, says):
    for gaps in recorded_gaps(run):
        assert gaps.ssga.min() > 5 and gaps.cost_aware_greedier.max() < 6
        assert (gaps.cost_aware_greedier < gaps.ssga).all()
