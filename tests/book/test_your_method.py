"""The chapter that judges a reader's methods, with its cells run in this process."""

import json
import re
from pathlib import Path

import networkx as nx
import pytest
from scipy.stats import wilcoxon

import mprlib
from mprlib.book import page
from mprlib.book.build.chapters import Chapter, tags
from mprlib.book.page import files, paths
from mprlib.experiments.statistics import holm, paired

SMALL = {"networks": 1, "bases": 2, "traffic_networks": 1, "timed_networks": 1, "patience": 20}
MINE = """
import random
import numpy

def everyone(problem, rng):
    return problem.candidates

def careless(problem, rng):
    spare = [y for y in problem.candidates if random.random() < numpy.random.random()]
    left = problem.uncovered(spare)
    return {*spare, *(y for y in problem.candidates if problem.covers[y] & left)}
"""


@pytest.fixture
def judge(tmp_path, monkeypatch, capsys):
    """Run the chapter. Gives its text, its saved tables and its variables."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(page, "figure", lambda *args, **options: None)
    Path("mine.py").write_text(MINE)
    nx.write_edgelist(mprlib.grid_network(6, 30, 2), "mesh.txt", data=False)

    def run(**given):
        chapter, saved = Chapter.read("your-method"), {}
        monkeypatch.setattr(page, "save", saved.__setitem__)
        names = {"In": chapter.code("parameters")}
        for cell in chapter.notebook["cells"]:
            if cell["cell_type"] == "code":
                exec(cell["source"], names)
            if "parameters" in tags(cell):
                names.update(SMALL | given)
        text = " ".join(capsys.readouterr().out.split())
        assert not re.search(r"\b(nan|inf)\b", text) and str(tmp_path) not in text
        return text, saved, names

    return run


def test_several_methods_are_tested_in_every_column_under_one_correction(judge):
    text, saved, names = judge(method="hubs,exact", networks=8, traffic_networks=6)
    tests, scores = saved["all-tests"], names["scores"].sort_index()
    assert [*saved["summary"]] == ["hubs", "exact", "Greedy", "Multistart", "SSGA"]
    assert len(tests) == 4 * 6
    raw = []
    for method, *column in tests.index:
        rows = scores.xs(tuple(column))
        moved = [d for d in (rows[method] - rows.SSGA).round(9) if d]
        raw.append(paired(moved or [0]).p)
        if len({*map(abs, moved)}) == len(moved) > 1:
            assert raw[-1] == pytest.approx(wilcoxon(moved).pvalue)
    assert tests.p.tolist() == pytest.approx(holm(raw))
    outcome = tests.outcome.droplevel("measure")
    assert outcome["hubs", "Control bytes"] == "better"
    assert outcome["hubs", "Compiled"] == "too few networks"
    assert re.search(r"\| hubs (\|[^|]+){3}\| ↓ −\d", text) and "† marks" in text


def test_one_method_keeps_the_saved_tables_and_one_network_has_no_test(judge):
    text, saved, _ = judge(method="mine.py:everyone", network_file="mesh.txt", objective="relays")
    graph = nx.read_edgelist("mesh.txt")
    fewest = mprlib.solve_network(graph, "exact", "relays")["cost"].sum()
    assert [*saved["gaps"]] == ["yours", "greedy", "multistart", "ssga"]
    assert saved["gaps"].yours.item() == pytest.approx(100 * (2 * graph.size() / fewest - 1))
    assert saved["traffic"].set_index("method")["size"]["yours"] == 2 * graph.size() / 30
    assert {"yours", "readable", "compiled", "exact"} <= {*saved["times"].method}
    assert saved["all-tests"].p.isna().all() and "One network allows no test." in text
    assert not re.search("[↑↓†]|yours|two costs", text)


def test_the_option_that_a_readers_error_advises_is_a_parameter(judge):
    Path("two.gml").write_bytes("# Zürich\n".encode("cp1252") + b"graph [ node [ id 0 ] ]\n" * 2)
    with pytest.raises(mprlib.InputError, match="set graph"):
        judge(network_file="two.gml", encoding="cp1252")
    assert "(1 nodes" in judge(network_file="two.gml", encoding="cp1252", graph=2)[0]


def test_a_network_with_no_choice_says_so(judge):
    nx.write_edgelist(nx.complete_graph(5), "clique.txt", data=False)
    assert "no node with anything to choose" in judge(network_file="clique.txt")[0]


def test_a_method_that_draws_from_global_generators_repeats_and_is_warned_of(judge):
    first, second = (judge(method="mine.py:careless") for _ in range(2))
    assert "careless gave two costs for one node and seed" in first[0]
    assert all(first[1][name].equals(second[1][name]) for name in ("runs", "traffic"))


def test_the_record_of_several_methods_repeats_them_from_another_folder(tmp_path, monkeypatch):
    for folder in ("v1", "v2", "out"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "mine.py").write_text(MINE)
    chapter = Chapter.read("your-method")
    typed = f"{tmp_path}/v1/mine.py:everyone,tabu,{tmp_path}/v2/mine.py:everyone"
    assert paths.names_only(typed) == "mine.py:everyone,tabu,mine.py:everyone"
    values = chapter.values({"method": typed})
    files.record_parameters(tmp_path / "out", chapter.name, values)
    record = (tmp_path / "out" / "parameters.json").read_text()
    assert tmp_path.name not in record
    monkeypatch.chdir(tmp_path / "v1")
    again = chapter.values(paths.values_from_record(json.loads(record), tmp_path / "out"))
    assert [Path(one).resolve() for one in again["method"]] == [
        Path(one).resolve() for one in values["method"]
    ]


def test_a_range_needs_a_file():
    with pytest.raises(mprlib.InputError, match="network_file"):
        Chapter.read("your-method").values({"radio_range": "12"})
