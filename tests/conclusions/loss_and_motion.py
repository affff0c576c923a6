"""The conclusions of notebooks/loss-and-motion.ipynb."""

from mprlib.experiments.statistics import margin

RULES = ["greedy", "ssga", "fewest", "degree-multistart"]


def means(run, column="reach"):
    """Flooding's means and the rules', by cause and amount."""
    table = run.table("results").pivot_table(column, ["cause", "amount"], "method")
    return table.flooding, table.drop(columns="flooding")


def gaps(run):
    """Each rule's recorded reach minus OLSR's, grouped by range and trouble."""
    recorded = run.data("traffic-motion.csv").set_index(["radio_range", "cause", "amount"])
    return recorded[RULES].sub(recorded.olsr, axis=0).groupby(recorded.index.names)


def answer(run, says):
    flooding, relays = means(run)
    loss = max(run.parameters["losses"])
    says(f"With {loss:.0%} of the copies lost, flooding still reaches {flooding.loss[loss]:.0f}%")
    assert relays.loc["loss", loss].between(61, 70).all()
    assert gaps(run).mean().ssga[500].between(-2, 0).all()


def renewal(run, says):
    due = "motion", run.parameters["renewal"]
    flooding, relays = means(run)
    for reach in relays.loc[due]:
        says(f"reach {reach:.0f}% of the nodes, where flooding reaches {flooding[due]:.0f}%")
    flooding, relays = means(run, "transmissions")
    assert (relays.loc[due] / flooding[due]).between(0.22, 0.28).all()


def reach(run, says):
    flooding, relays = means(run)
    age = max(run.parameters["ages"])
    says(f"After {age:g} seconds without renewal, or {age * run.parameters['speed']:g} metres")
    says(f"only {relays.loc['motion', age].mean():.0f}% of")
    assert flooding.min() > 95 and (relays.max(axis=1) - relays.min(axis=1)).max() < 5


def cheapest(run, says):
    gap, doubt = gaps(run).mean(), gaps(run).agg(margin)
    short, long = gap.index.unique("radio_range")
    says(f"At {short} metres the answer is no")
    says(f"At {long} metres it is yes, by up to {-gap.ssga[long].min():.1f} points")
    assert (gap.abs() < doubt).ssga[short].all() and (gap < -doubt).ssga[long].all()
    assert (gap["degree-multistart"] < gap.ssga)[long].all()


def learnt(run, says):
    says(f"more than {gaps(run).mean().abs().max(axis=None):.1f} points")
    moving = run.data("traffic-motion.csv").query("cause == 'motion' and radio_range == 200")
    reach = moving.groupby("amount").olsr.mean()
    says("a range of 200 metres")
    says("from {:g} seconds to {:g}".format(*reach.index))
    says(f"costs {reach.iloc[0] - reach.iloc[1]:.0f} points")
