"""The conclusions of notebooks/your-network.ipynb."""


def savings(run):
    """Each solver's saving on the campus, in per cent of greedy's cost."""
    total = run.table("results").groupby("solver").cost.sum()
    return 100 * (1 - total / total["Greedy"])


def public_networks(run):
    table = run.data("public-networks.csv").query("kind != 'example'").set_index("network")
    return table.assign(
        saving=100 * (1 - table.optimum / table.greedy), degree=2 * table.links / table.nodes
    )


def answer(run, says):
    saving = savings(run)
    assert run.table("results").query("solver == 'Exact'").optimal.all()
    says(f"costs {saving['Exact']:.1f}% less than greedy's")
    assert saving["SSGA"] == saving["Multistart"] == saving["Exact"]
    assert not public_networks(run).query("kind == 'mesh'").saving.any()


def campus(run, says):
    saving = savings(run)
    says(f"saves {saving['Greedy, tuned']:.1f}% of greedy's cost")
    assert saving["Multistart"] == saving["Exact"]
    says(f"costs {-saving['OLSR']:.1f}% more than plain greedy")


def public(run, says):
    table = public_networks(run)
    meshes, top = table.query("kind == 'mesh'"), table.loc[table.saving.idxmax()]
    says(f"all {len(meshes)} snapshots")
    assert not meshes.saving.any()
    says(f"only {meshes.degree.min():.0f} to {meshes.degree.max():.0f} neighbours")
    says(f"{top.saving:.1f}% of greedy's cost, on {top.name}")
    assert top.radio_range > 0


def learnt(run, says):
    assert not public_networks(run).query("kind == 'mesh'").saving.any()
    gains = run.table("map", "density").pivot_table("gain", "degree", "ratio")
    densest = gains.iloc[-1]  # one number of neighbours, at each ratio of range to side
    assert densest.max() - densest.min() > 5
    assert gains.std(axis="columns").mean() > gains.std(axis="index").mean()


answer.scramble = campus.scramble = "cost"
public.scramble = "optimum"
