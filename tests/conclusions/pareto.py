"""The conclusions of notebooks/pareto.ipynb."""


def whole_fronts(run):
    """How many runs there were, and how many had the whole front before and after evolution."""
    whole = run.table("search") == 1
    return len(whole), whole.initial.sum(), whole.evolved.sum()


def answer(run, says):
    says(f"all but {(run.table('fronts').points > 1).mean():.1%} of the nodes")
    runs, _, at_last = whole_fronts(run)
    assert runs / 2 < at_last < runs


def conflicts(run, says):
    torn = run.table("fronts").query("points > 1")
    says(f"{(torn.networks == 'Grid 12×12').sum()} of the {len(torn)} are on the grids of side 12")
    assert (torn.points == 2).all() and (torn.relays_saved != 1).sum() == 1
    says(f"{torn.entries_added.mean():.1f} entries on average")


def search(run, says):
    runs, at_first, at_last = whole_fronts(run)
    says(f"only {at_first} of the {runs} runs, and the final archive in {at_last}")
    assert 1 / 4 < 1 - at_last / runs < 1 / 3


def learnt(run, says):
    points = run.table("fronts").points
    says(f"just {(points > 1).sum()} of our {len(points):,} nodes")


answer.scramble = conflicts.scramble = learnt.scramble = "points"
search.scramble = "initial evolved"
