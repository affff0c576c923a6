"""The experiments' tables and figures leave no method out."""

import math

import pandas as pd
import pytest
from matplotlib.colors import to_rgb

from mprlib.book.plots import results, style
from mprlib.experiments import tables, wording
from mprlib.experiments.cases import first_experiment
from mprlib.experiments.sweep import Method, sweep


def test_every_method_of_a_sweep_reaches_the_tables_and_the_figure():
    methods = {name: Method("greedy", options={"tie": name}) for name in ("cheapest", "degree")}
    methods |= {"mine": Method(lambda problem, rng: problem.candidates), "greedy": Method("greedy")}
    runs = sweep(first_experiment([3, 2], size=5), methods)
    summary = tables.summary(tables.per_network(runs), "radio_range", "seed")
    names, mine = {"Greedy", "cheapest", "degree", "mine"}, runs.query("method == 'mine'")

    (shown,) = tables.paper_tables(summary, "radio_range", "Range")
    assert {name for name, _ in shown} == names
    assert shown.loc["3", ("mine", "Avg")] == mine.query("radio_range == 3").cost.mean()
    assert {name for name, _ in tables.distances(summary, "radio_range", "R")} > names
    assert set(tables.by_method(summary, "radio_range", "Range", "gap").index) == names

    bars = results.costs_and_gaps(summary, "radio_range", "Range").axes[0].patches
    assert len({bar.get_x() for bar in bars}) == 8
    assert len({bar.get_facecolor() for bar in bars}) == 4
    assert bars[4].get_facecolor()[:3] == to_rgb(style.OWN[2])


def test_the_first_table_shows_the_optimum():
    runs = sweep(first_experiment([6, 5]), {"greedy": Method("greedy")})
    summary = tables.summary(tables.per_network(runs), "radio_range", "seed")
    (main,) = tables.paper_tables(summary, "radio_range", "Range")
    shown = tables.with_optimum(main, summary, "radio_range")
    assert shown["Optimum", "Proved"].to_dict() == pytest.approx({"6": 42.84, "5": 70.44})


def test_an_older_copy_still_gets_its_sentences():
    savings = pd.Series({4.5: 15, 5.5: 31, 6.5: 3})
    assert "peaks at 31.0%" in wording.trend(savings)
    assert wording.course(savings).endswith("but falls to 3.0% at range 6.5")


def test_twins_that_disagree_are_never_passed_over():
    with pytest.warns(UserWarning, match="disagree"):
        assert "The two disagree" in wording.agreement(pd.DataFrame({"node": [1]}))


def test_no_solver_is_near_the_colour_of_a_readers_method():
    for own in style.OWN:
        others = {colour for _, colour in style.SOLVERS.values()} | set(style.OWN) - {own}
        assert min(math.dist(to_rgb(own), to_rgb(other)) for other in others) > 0.3
