"""The studies that a reader reruns, at the edges of their parameters. No page may overreach."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

from mprlib.book import page
from mprlib.book.build.chapters import Chapter, tags
from mprlib.experiments import orders

FAR_APART = str(Path(__file__).parents[1] / "data" / "far-apart.csv")
SMALL = {
    "experiment-1": {"size": 5, "ranges": [2, 3], "seeds": 2, "ga_seeds": 1},
    "experiment-2": {"sizes": [7, 9], "nodes": 20, "radio_range": 3, "scenarios": 2, "seeds": 2},
}
NONSENSE = r"\b(nan|inf)\b|\b(\d[\d.]*%) (to|and another) \2|over 1 |the 1 (networks|rows)"
CONCLUSIONS = r"end at the optimum|saving on greedy|FIGURE"
NO_CHOICE = "No node has anything to choose, so this run says nothing"
exhaustive = pytest.mark.exhaustive


@pytest.fixture
def read(monkeypatch, capsys):
    """Run a chapter's cells here, up to its exercises. Gives its text, warnings and tables."""
    saved, done = {}, {}

    def run(name, edit=("", ""), **given):
        chapter, tables = Chapter.read(name), {}
        namespace = {"In": chapter.code("parameters")}
        for cell in chapter.notebook["cells"]:
            if cell["source"].startswith("## Exercises"):
                break
            saved["now"] = tables
            if cell["cell_type"] == "code":
                exec(cell["source"].replace(*edit), namespace)
            if "parameters" in tags(cell):
                namespace.update(SMALL.get(name, {}) | given)
            if "check" in tags(cell):
                capsys.readouterr()
        tables["parameters"] = {name: namespace[name] for name in chapter.parameters}
        out, err = capsys.readouterr()
        assert not re.search(NONSENSE, text := " ".join(out.split()), re.IGNORECASE)
        return text, err, tables

    def load_each(chapter, table, parameter, values, settings):
        for value in values:
            if str(value) not in done:
                done[str(value)] = run(chapter, **settings, **{parameter: value})[2]
        return {str(value): done[str(value)][table] for value in values}

    monkeypatch.setattr(page, "save", lambda name, table: saved["now"].update({name: table}))
    monkeypatch.setattr(page, "figure", lambda fig, name, caption, alt: print("FIGURE", caption))
    monkeypatch.setattr(page, "load_each", load_each)
    return run


@pytest.mark.parametrize(
    "chapter, given, advice",
    [
        ("experiment-1", {"network_file": FAR_APART}, r"are linked. .* in metres. Try ranges 3\d0"),
        pytest.param("experiment-1", {"ranges": [9]}, "hears all .* Try ranges", marks=exhaustive),
        pytest.param("experiment-1", {"size": 1}, "try more nodes", marks=exhaustive),
        pytest.param("experiment-2", {"radio_range": 0.5}, "linked. .* Try", marks=exhaustive),
        pytest.param("experiment-2", {"radio_range": 50}, "hears all .* Try", marks=exhaustive),
    ],
)
def test_with_nothing_to_choose_a_page_says_so_first_and_concludes_nothing(
    read, chapter, given, advice
):
    text, warned, tables = read(chapter, **given)
    assert text.startswith(f"> **{NO_CHOICE}") and not re.search(CONCLUSIONS, text)
    assert re.match(f"{NO_CHOICE}.*{advice}", warned) and warned.count("\n") == 1
    assert len(tables["results"]) and not tables["cases"].choice.any()


@exhaustive
@pytest.mark.parametrize(
    "chapter, given, words",
    [
        ("experiment-1", {"seeds": 1, "ranges": [2]}, "No spread: .* several `seeds`"),
        ("experiment-1", {"ranges": [2, 9]}, "In some rows.*At range 9.*full 5×5 grid"),
        ("experiment-1", {"field": "disc"}, r"other than the paper's \(1 at each range"),
        ("experiment-1", {"field": "disc", "scenarios": 3}, "over 3 networks. ± is"),
        ("experiment-2", {"sizes": [7], "scenarios": 1}, "20 nodes at range 3.*No spread"),
    ],
)
def test_a_thin_sample_is_called_thin(read, chapter, given, words):
    assert re.search(words, read(chapter, **given)[0])


@pytest.mark.parametrize(
    "chapter, by, given",
    [
        ("experiment-1", "radio_range", {"size": 7, "ranges": [3, 4]}),
        pytest.param("experiment-2", "grid", {"nodes": 49, "sizes": [7]}, marks=exhaustive),
    ],
)
def test_a_median_in_the_visible_cell_changes_the_whole_page(read, chapter, by, given):
    text, _, tables = read(chapter, ('"Avg": "mean"', '"Avg": "median"'), **given)
    nodes = tables["results"].query("method == 'greedy'").groupby(by)[["cost", "optimum"]]
    assert not nodes.median().equals(nodes.mean())
    for name in "summary", "networks":
        greedy = tables[name].query("method == 'greedy'")
        assert greedy[["Avg", "optimum"]].values.tolist() == nodes.median().values.tolist()
        assert (tables[name].gap >= 0).all()
    assert (tables["orders"].Avg % 1 == 0).all()  # the median of 49 whole numbers

    # The luck table's last row ends with the lowest, mean and highest saving over the orders.
    saved = orders.savings(tables["orders"], by).iloc[:, -1].agg(["min", "mean", "max"])
    assert re.search(r"[ |]+".join(f"{value:.1f}" for value in saved), text)


@exhaustive
def test_a_readers_own_graphs_and_method_reach_the_tables(read):
    mine = """
methods["mine"] = Method("multistart")
graphs = [mprlib.grid_network(6, 20, 3, seed) for seed in (1, 2)]
for graph in graphs:
    graph.nodes[0].clear()  # its position
cases = placements"""
    text, _, tables = read("experiment-1", ("\ncases = placements", mine))
    assert re.search(r"the paper's \(2 at each range.*mine.*map is withheld.*over 2 networks", text)
    assert "mine" in tables["summary"].method.values


@exhaustive
def test_an_interval_on_random_networks_is_over_the_networks(read):
    margins = [
        read("experiment-1", shadowing=0.3, scenarios=n)[2]["summary"].margin for n in (1, 3)
    ]
    assert margins[0].isna().all() and (margins[1] > 0).all()


@exhaustive
@pytest.mark.parametrize(
    "parameter, values, settings, words, never",
    [
        ("field", ["grid", "disc"], {}, "no test: one random network . other networks", "clear"),
        ("field", ["grid", "disc"], {"scenarios": 3}, r"clear[ \w]* . other networks", "one rand"),
        ("patience", [0, 9], {"field": "disc", "size": 7}, "no test: one random network", "clear"),
        ("ranges", [[2, 3], [3, 4]], {}, "no partner.* 2 .*no change.* 3 .*no partner.* 4 ", "FIG"),
        ("ranges", [[2], [3]], {}, "no test: no partner", "no change"),
        ("p_m", [0.3, 0.6], {"ranges": [9]}, "no test: nothing to choose", "no change|100"),
        ("tie", ["first", "degree"], {"seeds": 1, "size": 7}, "no test: one run", "clear"),
        ("seeds", [2, 3], {}, "no change.*network and seed: 2", "clear|no test"),
    ],
)
def test_a_comparison_claims_no_more_than_it_compared(
    read, parameter, values, settings, words, never
):
    text = read("compare", parameter=parameter, values=values, settings=settings)[0]
    assert re.search(words, text) and not re.search(never, text)


@pytest.mark.parametrize(
    "first, second, words, never",
    [
        ({"seeds": 1}, {"seeds": 1}, "at most .* above the optimum.*inconclusive", "$^"),
        ({"ranges": [5]}, {"sizes": [9]}, "1: range 5.*not testable", "1: range 6"),
        ({"ranges": [0.5]}, {"radio_range": 0.5}, "anything to choose", "below greedy's"),
        ({"ranges": [20]}, {"radio_range": 50}, "anything to choose", "below greedy's"),
        ({"ranges": [0.5, 4]}, {"radio_range": 50}, "below greedy's", "anything to choose"),
        (
            {"size": 2, "ranges": [1]},
            {"sizes": [2, 3], "nodes": 4, "radio_range": 1},
            "not testable",
            "It loses in",
        ),
        ({"field": "disc"}, {}, "not testable", "It loses in"),
    ],
)
def test_the_verdict_the_article_and_the_front_page_claim_no_more_than_the_experiments(
    read, built_book, monkeypatch, first, second, words, never
):
    """The other chapters' tables are those of the built book."""
    ran = {
        "experiment-1": read("experiment-1", **{"size": 10} | first)[2],
        "experiment-2": read("experiment-2", **second)[2],
    }

    def load(chapter, name):
        if chapter not in ran:
            return pd.read_csv(built_book / "results" / chapter / f"{name}.csv")
        table = ran[chapter][name]
        return table.reset_index(drop=not any(table.index.names))

    def load_parameters(chapter):
        file = built_book / "results" / chapter / "parameters.json"
        return (ran.get(chapter) or json.loads(file.read_bytes()))["parameters"]

    monkeypatch.setattr(page, "load", load)
    monkeypatch.setattr(page, "load_parameters", load_parameters)
    texts = {}
    for chapter in ("verdict", "article", "index"):
        texts[chapter], _, ran[chapter] = read(chapter)
    assert "each outcome is this run's alone" in texts["verdict"]
    assert re.search(words, texts["article"], re.IGNORECASE)
    assert not re.search(never, texts["article"] + texts["index"])


@exhaustive
@pytest.mark.parametrize("networks, untested", [(1, 9), (8, 7), (9, 0)])
def test_the_ablation_makes_no_test_that_could_not_be_clear(read, networks, untested):
    """Seven tests need nine networks to reach p < 0.05, and the two operators' need seven."""
    sizes = {"networks": networks, "operator_networks": networks, "sweep_networks": 1}
    text = read("ablation", budget=20, bases=1, seeds=1, degree=10, ranges=[2], **sizes)[0]
    assert text.count("no test: too few networks") == untested


@exhaustive
@pytest.mark.parametrize(
    "chapter, given, words",
    [
        ("rivals", {"budget": 20, "networks": 2, "bases": 1, "degree": 10}, "no test: too few"),
        ("pareto", {"ranges": [1], "sizes": [20], "scenarios": 1}, "0 of 200 .* is withheld"),
        ("your-network", {"radio_range": 5000}, "anything to choose.*0 of 60.*is withheld"),
        ("your-network", {"most_nodes": 7}, r"of 7\*\* nodes"),
        (
            "broadcast",
            {"ranges": [0.5, 20], "sizes": [100], "trials": 2, "population_size": 2, "patience": 1},
            r"others \| 0 \| –",
        ),
        ("whole-network", {"ranges": [20], "sizes": [100], "trials": 2}, "are 0 such pairs"),
    ],
)
def test_a_side_study_withholds_what_it_cannot_measure(read, chapter, given, words):
    assert re.search(words, read(chapter, **given)[0])
