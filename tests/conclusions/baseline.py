"""The conclusions of notebooks/baseline.ipynb."""

from mprlib import example_problem, solve
from mprlib.greedy import TIES


def at_six(run):
    return run.table("savings").set_index("radio_range").loc[6]


def lead_on_multistart(run):
    """The SSGA's largest saving on multistart in any row of either experiment, in per cent."""
    cost = run.table("costs").pivot_table("cost", ["experiment", "setting"], "method")
    return (100 * (1 - cost.ssga / cost.multistart)).max()


def answer(run, says):
    saved = at_six(run)
    says(f"save {saved.cheapest:.0f}% of one greedy's cost and {saved.degree:.0f}% of another's")
    assert lead_on_multistart(run) < 0.1


def starts(run, says):
    table = run.shown("starts")
    forced, covers = (table[c].str.findall(r"\d+") for c in ("Forced candidate", "Cover"))
    assert forced[table.Cost == solve(example_problem(), "exact").cost].map(len).sum() == 1
    says(f"One start in {forced.map(len).sum()}")
    assert any({*ys} - {*cover} for ys, cover in zip(forced, covers, strict=True))


starts.scramble = "Cost"


def ties(run, says):
    saved = at_six(run)
    says(f"At range 6 the SSGA saves {saved['first']:.0f}% of what greedy pays")
    says(f"{saved.cheapest:.0f}% against ties to the cheapest")
    says(f"{saved.degree:.0f}% against OLSR's rule")


def grids(run, says):
    saved = run.shown("grids").set_index("Baseline").mean(axis="columns")
    says(f"{saved.degree:.0f}% against OLSR's rule, but only {saved.cheapest:.0f}%")
    says(f"more than {lead_on_multistart(run):.2f}% of multistart's cost")
    built = run.table("costs").groupby("method").evaluations.mean()
    assert built.ssga > 20 * built.multistart


def links(run, says):
    saved = run.table("links").set_index("rule")["first"]
    says(f"{saved.manhattan:.0f}% under Manhattan")
    assert saved.chebyshev == 0


def learnt(run, says):
    saved = at_six(run)[list(TIES)]
    says("At range 6")
    says(f"from {saved.min():.0f}% to {saved.max():.0f}%")
    says(f"at most {lead_on_multistart(run):.2f}% on multistart")
