"""The studies that a reader reruns, at the edges of their parameters. No page may overreach."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

from mprlib.book import page
from mprlib.book.build.chapters import Chapter, tags

FAR_APART = str(Path(__file__).parents[1] / "data" / "far-apart.csv")
SMALL = {
    "experiment-1": {"size": 5, "ranges": [2, 3], "seeds": 2, "ga_seeds": 1},
    "experiment-2": {"sizes": [7, 9], "nodes": 20, "radio_range": 3, "scenarios": 2, "seeds": 2},
    "your-method": {"networks": 1, "bases": 1, "traffic_networks": 1, "timed_networks": 1},
}
NONSENSE = r"\b(nan|inf)\b|\b(\d[\d.]*%) (to|and another) \2|over 1 |the 1 (networks|rows)"
CONCLUSIONS = r"runs end at|paper's rise|paper reports|saving is|FIGURE"
NO_CHOICE = "No node has anything to choose, so this run says nothing"
exhaustive = pytest.mark.exhaustive


@pytest.fixture
def read(monkeypatch, capsys):
    """Run a chapter's cells here, up to its exercises. Gives its text, warnings and tables."""
    saved, done = {}, {}

    def run(name, **given):
        chapter, tables = Chapter.read(name), {}
        namespace = {"In": chapter.code("parameters")}
        for cell in chapter.notebook["cells"]:
            if cell["source"].startswith("## Exercises"):
                break
            saved["now"] = tables
            if cell["cell_type"] == "code":
                exec(cell["source"], namespace)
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
        ("experiment-1", {"seeds": 1, "ranges": [2]}, "One run cannot show a spread"),
        ("experiment-1", {"ranges": [2, 9]}, "In some rows.*Take range 2.*One setting"),
        ("experiment-1", {"size": 2, "ranges": [1]}, "nothing to save.*neither kind of luck"),
        ("experiment-1", {"field": "disc"}, "no test and no interval.*But this is one random"),
        ("experiment-1", {"field": "disc", "scenarios": 3}, "over 3 networks. ± is"),
        ("experiment-1", {"scenarios": 3}, "only one scenario"),
        ("experiment-2", {"sizes": [7], "scenarios": 1, "seeds": 1}, "allows no interval"),
        ("experiment-2", {"sizes": [2, 3], "nodes": 4, "radio_range": 1}, "It saves 0.0%"),
        ("your-method", {}, "allows no test.*allows no interval.*no more than a hint"),
        ("your-method", {"method": "ssga", "networks": 2}, "Its cost equals the SSGA's"),
        ("your-method", {"method": "olsr", "networks": 6}, "No test on only 6 networks"),
        ("your-method", {"method": "exact", "networks": 8, "bases": 5}, r"\*\*better\*\* on"),
    ],
)
def test_a_thin_sample_is_called_thin(read, chapter, given, words):
    assert re.search(words, read(chapter, **given)[0])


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
        ("field", ["grid", "disc"], {}, "-p scenarios 10.*no partners", "clear|±"),
        ("field", ["grid", "disc"], {"scenarios": 3}, "no partners.*95% intervals", "allows no"),
        ("patience", [0, 9], {"field": "disc", "size": 7}, "One random network", "clear|±"),
        ("ranges", [[2, 3], [3, 4]], {}, "only range 3 .*range 2 had no .*range 4 had no", "FIG"),
        ("ranges", [[2], [3]], {}, "nothing could be compared", "no mean cost"),
        ("p_m", [0.3, 0.6], {"ranges": [9]}, "nothing could be compared", "no mean cost|100"),
        ("tie", ["first", "degree"], {"seeds": 1, "size": 7}, "allows no test", "clear|±"),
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
        ({"seeds": 1}, {"seeds": 1}, "only one seed.*Inconclusive", "$^"),
        (
            {"ranges": [5]},
            {"sizes": [9]},
            "saving on greedy is .* at range 5",
            "largest grid",
        ),
        (
            {"ranges": [0.5]},
            {"radio_range": 0.5},
            "experiments say nothing",
            "saves up to|gap is at most .* row",
        ),
        ({"ranges": [20]}, {"radio_range": 50}, "experiments say nothing", "algorithm works"),
        ({"ranges": [0.5, 4]}, {"radio_range": 50}, "1: range 4", "range 0.5|2: side"),
        (
            {"size": 2, "ranges": [1]},
            {"sizes": [2, 3], "nodes": 4, "radio_range": 1},
            "other networks",
            "$^",
        ),
        ({"field": "disc"}, {}, "other networks.*not testable", "same network"),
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
    assert re.search(words, texts["article"], re.IGNORECASE)
    assert not re.search(never, texts["article"] + texts["index"])
    assert "default parameters" in texts["index"]
