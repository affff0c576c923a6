"""What judges a reader's method, and a contest among the caller's searches."""

import networkx as nx
import numpy as np
import pytest

from mprlib import InputError, InputWarning, Problem, solve
from mprlib.book.plots.comparisons import quality_curves
from mprlib.experiments import benchmark, choices, contenders, contest, traffic
from mprlib.experiments.sweep import Method

MINE = """
from dataclasses import dataclass
from mprlib.experiments.sweep import Method
from my_helper import all_of

@dataclass
class Unused:
    size: "int"

def everyone(problem, rng):
    return all_of(problem)

def keep(problem, parent, rng, settings):
    return parent

kept, number = Method("ssga", [9], {"mutation": keep}), 3
"""


@pytest.fixture
def mine(tmp_path):
    (tmp_path / "my_helper.py").write_text("def all_of(problem): return problem.candidates")
    (tmp_path / "mine.py").write_text(MINE)
    return tmp_path / "mine.py"


def test_a_method_is_a_name_a_function_a_method_or_in_a_file(mine):
    assert benchmark.as_method("tabu", [1]) == ("tabu", Method("tabu", [1]))
    name, everyone = benchmark.as_method(f"{mine}:everyone")
    assert name == "everyone" and benchmark.as_method(everyone.solver) == (name, everyone)
    assert solve(Problem.from_graph(nx.cycle_graph(5), 0), everyone.solver).relays == (1, 4)
    name, kept = benchmark.as_method(f"{mine}:kept", [1])
    assert (name, kept.seeds, benchmark.as_method(kept)[0]) == ("kept", [1], "keep")
    assert solve(Problem.from_graph(nx.cycle_graph(5), 0), "ssga", **kept.options).relays == (1, 4)


@pytest.mark.parametrize(
    "more, name, cause",
    [
        ("", "evryone", "everyone"),
        ("", "number", "number must be a function or a Method"),
        ("", "keep", r"keep, must take \(problem, rng\)"),
        ("class C:\n def __call__(self, problem, rng): ...", "C", r"C is a class.*mine = C\(\)"),
        ("def f(:", "f", "mine.py cannot be loaded: at line 17, SyntaxError"),
        ("import nothing_such", "f", "at line 17, ModuleNotFoundError: No module named"),
    ],
)
def test_a_file_that_will_not_do_says_why(mine, more, name, cause):
    mine.write_text(MINE + more)
    with pytest.raises(InputError, match=cause):
        benchmark.as_method(f"{mine}:{name}")


def test_no_network_comes_twice_and_more_of_them_change_none():
    few, more = benchmark.networks(2), benchmark.networks(4)
    assert all(nx.utils.graphs_equal(a.graph, b.graph) for a, b in zip(few, more, strict=False))
    assert choices.describe(more).choice.all()
    assert len({tuple(nx.degree_histogram(case.graph)) for case in more}) == 12


def test_the_first_nodes_of_the_papers_networks_are_a_fair_sample():
    for case in benchmark.networks(4, kinds=["Paper"]):
        places = np.array([case.graph.nodes[x]["pos"] for x in case.graph])
        assert (places[:20].std(axis=0) > 0.6 * places.std(axis=0)).all()


def test_a_file_is_one_case_without_willingness(tmp_path):
    graph = nx.cycle_graph(4)
    graph.nodes[1]["willingness"] = 0
    nx.write_graphml(graph, tmp_path / "ring.graphml")
    with pytest.warns(InputWarning, match="willingness aside"):
        case = benchmark.read_case(tmp_path / "ring.graphml")
    assert case.labels["kind"] == "ring.graphml"
    assert Problem.from_graph(case.graph, "0").willingness == {}


def test_the_broadcasts_follow_the_objective():
    cases, exact = benchmark.networks(1)[:1], {"exact": Method("exact")}
    fewest, cheapest = (
        benchmark.broadcasts(cases, exact, objective=o) for o in ("relays", "entries")
    )
    assert fewest["size"].item() < cheapest["size"].item()


def test_the_broadcasts_are_those_of_the_traffic_studies():
    cases, method = benchmark.networks(1)[:1], Method("ssga", [3], {"patience": 5})
    ours = benchmark.broadcasts(cases, {"mine": method})
    theirs = traffic.traffic(cases, {"mine": method}, [3], shuffle=False)
    assert ours.equals(theirs[ours.columns])


def test_the_contest_takes_any_number_of_the_callers_searches():
    def everyone(problem, rng, evaluations):
        return problem.candidates

    cases = contest.hard_cases(20, networks=2, bases=1, seed=0)
    searches = {f"ssga {n}": Method("ssga", [0], {"population_size": n}) for n in range(1, 14)}
    results = contest.contest(cases, 32, [0], "first", {}, searches | {"all": Method(everyone)})
    table = contest.standings(results, "ssga 1")
    equal = table.loc["Hard"].loc[contest.EQUAL_EVALUATIONS]
    assert equal.index.tolist() == [*searches, "all"] and equal.evaluations["all"] == 32
    assert equal.gap.idxmax() == "all"
    lines = quality_curves(table, "evaluations").axes[0].lines
    assert len({line.get_marker() for line in lines}) == 14


def test_a_new_rival_stays_out_of_the_verdict_and_of_older_copies(monkeypatch):
    book = contenders.searches
    monkeypatch.setattr(contenders, "searches", lambda *a: book(*a) | {"new": Method("restarts")})
    results = contest.contest(contest.hard_cases(6, 1, 1, 0), 16, [0], "first", {})
    assert [*contest.round_gaps(results, contest.EQUAL_EVALUATIONS)] == contest.IN_THE_VERDICT
