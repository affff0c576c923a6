"""A reader's own operators and solvers, and plain Python in other processes."""

import os
import re
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import psutil
import pytest

import mprlib
from mprlib import InputError, Problem, Rng, greedy, operators, own, solve, solve_network, ssga
from mprlib.experiments.cases import Case, first_experiment
from mprlib.experiments.sweep import Method, sweep
from mprlib.experiments.twins import disagreements

EXAMPLE = mprlib.example_problem()
GRID = mprlib.grid_network(6, 24, 2.5)
LABELS = {
    "numbers": lambda v: 1000 - 64 * v,  # they collide in a set, so its order depends on its past
    "text": lambda v: f"node {v}",
    "objects": lambda v: object(),
}


def my_repair(problem, relays, rng, p_g):
    """Like many first attempts, it leans on the order of a set."""
    child = list(relays)
    while uncovered := problem.uncovered(child):
        z = rng.choice(list(uncovered))
        child.append(rng.choice([y for y in problem.candidates if z in problem.covers[y]]))
    return child


def my_solver(problem, rng, spare=0):
    some = [
        y for y in problem.candidates if next(iter(problem.covers[y]), 0) in problem.targets[::2]
    ]
    return my_repair(problem, some + list(problem.candidates[:spare]), rng, 0)


def my_crossover(problem, first, second, rng, settings):
    return operators.remove_redundant(problem, problem.ordered(first + second), rng)


def my_mutation(problem, parent, rng, settings):
    return my_repair(problem, parent[1:], rng, settings.p_g)


def my_select(problem, population, rng, p_bt):
    population.sort(key=problem.cost)
    return population[0]


OWN = {"repair": my_repair, "crossover": my_crossover, "mutation": my_mutation, "select": my_select}
METHODS = {role: Method("ssga", [3, 4], {role: OWN[role], "patience": 8}) for role in OWN}
METHODS["solver"] = Method(my_solver, [3, 4], {"spare": 1})
METHODS["readable"] = Method("ssga", [3, 4], {"compiled": False, "patience": 8})


@pytest.mark.parametrize("labels", LABELS)
def test_solve_and_solve_network_and_sweep_agree(labels):
    graph = nx.relabel_nodes(GRID, {v: LABELS[labels](v) for v in GRID})
    runs = sweep([Case({"case": 0}, graph)], METHODS, "degree")
    for name, (solver, _, options) in METHODS.items():
        each = [solve(Problem.from_graph(graph, x, "degree"), solver, 4, **options) for x in graph]
        table = solve_network(graph, solver, "degree", 4, workers=2, **options)
        assert table["relays"].tolist() == [result.relays for result in each]
        rows = runs[(runs["method"] == name) & (runs["seed"] == 4)]
        assert rows["node"].tolist() == list(graph)
        assert rows["cost"].tolist() == table["cost"].tolist() == [result.cost for result in each]
        if callable(solver):  # nobody counts its evaluations, which is not to say that it made none
            assert rows["evaluations"].isna().all()
        else:
            assert rows["evaluations"].tolist() == [result.evaluations for result in each]


def test_any_executor_takes_a_function_that_has_no_importable_name():
    methods = {"mine": Method(lambda problem, rng: my_solver(problem, rng), range(12))}
    cases = [Case({"case": 0}, GRID, bases=7), Case({"case": 1}, nx.path_graph(4))]
    expected = sweep(cases, methods, optimum=False)
    assert len(expected) == 12 * (7 + 4)
    for executor in (ThreadPoolExecutor(1), ProcessPoolExecutor(1, get_context("spawn"))):
        with executor:
            found = sweep(cases, methods, optimum=False, executor=executor)
        pd.testing.assert_frame_equal(found, expected)


def test_the_papers_operators_as_ones_own_give_the_compiled_run():
    papers = {role: getattr(operators, role) for role in ("repair", "crossover", "mutation")}
    for options in ({}, {"cost_aware": True, "p_g": 0.5}):
        run = solve(EXAMPLE, seed=2, history=True, select=operators.tournament, **papers, **options)
        assert run == solve(EXAMPLE, seed=2, history=True, **options)


@pytest.mark.parametrize("p_c", [0, 1])
def test_a_repair_reaches_every_child_and_no_initial_solution(p_c):
    def everyone(problem, relays, rng, p_g):
        return problem.candidates

    options = {"history": True, "prune": False, "p_c": p_c, "patience": 5}
    run = solve(EXAMPLE, repair=everyone, **options).history
    assert {generation.child for generation in run.generations} == {EXAMPLE.candidates}
    assert run.initial == solve(EXAMPLE, **options).history.initial


def test_a_select_that_sorts_the_population_leaves_the_history_true():
    run = solve(EXAMPLE, select=my_select, history=True, patience=50).history
    for before, generation in zip(run.populations(), run.generations, strict=False):
        assert set(generation.parents) == {min(before, key=EXAMPLE.cost)}


def test_relays_come_back_as_the_problems_own_labels():
    relays = solve(EXAMPLE, lambda problem, rng: np.array(problem.candidates[::-1])).relays
    assert relays == EXAMPLE.candidates and {type(y) for y in relays} == {int}


@pytest.mark.parametrize("role", ["solver", *OWN])
@pytest.mark.parametrize(
    "answer, fault",
    [
        ([], "miss 16 target"),
        (None, "None is not a coll"),
        (["z"], "'z' is not a"),
        ([[1]], "unhash"),
    ],
)
def test_what_is_no_cover_is_refused_by_the_functions_name(role, answer, fault):
    def faulty(*args):
        return answer

    with pytest.raises(InputError, match=f"faulty returned no cover: .*{fault}"):
        solve(EXAMPLE, **{role: faulty})


@pytest.mark.parametrize(
    "options, message",
    [
        ({"crossover": my_mutation}, r"my_mutation, must take \(problem, first, second, rng, s"),
        ({"repair": "greedy"}, "repair must be a function"),
        ({"repair": my_repair, "cost_aware": True}, "my_repair, must take .*cost_aware"),
        ({"solver": my_solver, "patience": 3}, "my_solver, must take .*patience"),
        ({"solver": "greedy", "repair": my_repair}, "unknown greedy option 'repair'"),
    ],
)
def test_a_function_that_does_not_fit_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(EXAMPLE, **options)


def test_an_error_in_a_worker_shows_the_readers_line_and_the_node():
    def fragile(problem, rng):
        return problem.candidates if problem.stream != 17 else 1 / 0

    with pytest.raises(ZeroDivisionError, match="at node 17, with seed 5") as caught:
        solve_network(GRID, fragile, seed=5, workers=2)
    assert caught.traceback[-1].name == "fragile"


@pytest.mark.parametrize("executor", [None, ThreadPoolExecutor(2)])
@pytest.mark.parametrize("role", ["solver", "repair"])
def test_an_error_in_a_sweep_names_function_method_network_node_and_seed(role, executor):
    def fragile(problem, *rest):
        yield from problem.candidates if problem.candidates != (1, 3) else 1 / 0

    method = Method(fragile, [7]) if role == "solver" else Method("ssga", [7], {role: fragile})
    graphs = {"star": nx.star_graph(2), "line": nx.path_graph(5)}
    with pytest.raises(ZeroDivisionError) as caught:
        sweep(graphs, {"mine": method}, executor=executor, optimum=False)
    assert caught.value.__notes__ == [
        "It was raised in your function fragile.",
        "The method was 'mine', on the network with network = line.",
        "This happened at node 2, with seed 7.",
    ]


def test_a_worker_that_dies_is_reported():
    here = os.getpid()
    with pytest.raises(RuntimeError, match="ended without an answer"):
        solve_network(GRID, lambda problem, rng: os.getpid() == here or os._exit(1), workers=2)


def test_a_worker_that_dies_in_a_sweep_names_the_method_and_the_network(monkeypatch):
    def hungry(problem, rng):
        return problem.candidates if len(problem.candidates) < 3 else os._exit(1)

    monkeypatch.setattr("mprlib.experiments.sweep.worker_count", lambda workers: 2)
    methods = {"fine": Method(my_solver), "hungry": Method(hungry)}
    with pytest.raises(RuntimeError, match="'hungry', on the network with network = grid"):
        sweep({"line": nx.path_graph(12), "grid": GRID}, methods, optimum=False)


@pytest.mark.parametrize("role", ["solver", "repair"])
def test_a_timed_sweep_leaves_out_the_first_call_in_each_process(monkeypatch, role):
    def slow_to_start(problem, *rest):
        """Its first call in a process moves that process's clock on by an hour."""
        if not hasattr(time, "started"):
            clocks = {name: getattr(time, name) for name in ("process_time", "thread_time")}
            vars(time).update({n: lambda c=c: c() + 3600 for n, c in clocks.items()}, started=True)
        return problem.candidates

    for name in ("process_time", "thread_time"):
        monkeypatch.setattr(time, name, getattr(time, name))
    monkeypatch.setitem(vars(time), "started", True)
    monkeypatch.delitem(vars(time), "started")
    method = Method("ssga", [0], {"repair": slow_to_start, "patience": 20})
    method = Method(slow_to_start) if role == "solver" else method
    for graph in (GRID, nx.cycle_graph(4)):  # shared among workers, and too small for that
        assert sweep(graph, {"mine": method}, optimum=False, timed=True).seconds.max() < 3600


def test_a_notebook_shows_only_the_start_of_what_a_method_prints(monkeypatch, capsys):
    def talkative(problem, rng):
        print("step\n" * 100)
        return problem.candidates

    monkeypatch.setattr(own, "in_notebook", lambda: True)
    solve_network(GRID, talkative)
    printed = capsys.readouterr().out
    assert printed.count("step") == 100 and printed.endswith("is not shown.]\n")


def test_other_processes_do_the_work_and_see_a_changed_operator(monkeypatch):
    here = os.getpid()

    def everyone_elsewhere(problem, cover, rng, log):
        return cover if os.getpid() == here else problem.candidates

    monkeypatch.setattr(operators, "remove_redundant", everyone_elsewhere)
    for options in ({"compiled": False}, {"repair": my_repair}):
        table = solve_network(GRID, workers=2, patience=2, **options)
        assert table["size"].tolist() == [GRID.degree[x] for x in GRID]


def test_a_function_that_counts_or_prints_or_cannot_travel_runs_here(capsys):
    seen, lock = [], threading.Lock()

    def counting(problem, rng):
        seen.append(problem.stream)
        return problem.candidates

    def printing(problem, rng):
        if problem.stream > 20:
            print(problem.stream)
        return problem.candidates

    for solver in (counting, printing, lambda problem, rng: lock and problem.candidates):
        assert solve_network(GRID, solver, workers=2)["size"].sum() == 2 * GRID.size()
    assert seen == list(range(24))
    assert capsys.readouterr().out.split() == ["21", "22", "23"]


SCRIPT = """
import os, pathlib, signal, time, mprlib
signal.signal(signal.SIGINT, signal.default_int_handler)
print("once", flush=True)

def endless(problem, rng):
    pathlib.Path(f"{os.getpid()}.pid").touch()
    time.sleep(600)

mprlib.solve_network(mprlib.grid_network(), endless, workers=2)
"""


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
@pytest.mark.parametrize("stop", ["SIGINT", "SIGKILL"])
def test_a_script_needs_no_main_guard_and_leaves_no_worker(tmp_path, stop):
    (tmp_path / "script.py").write_text(SCRIPT)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path, **pipes) as script:
        try:
            while len(found := list(tmp_path.glob("*.pid"))) < 2 and script.poll() is None:
                time.sleep(0.05)
            script.send_signal(getattr(signal, stop))
            out, err = script.communicate(
                timeout=60
            )  # the workers hold stderr open while they live
        finally:
            script.kill()
    assert out.split() == [b"once"] and len(found) == 2
    assert (b"KeyboardInterrupt" in err) == (stop == "SIGINT")
    assert stop == "SIGKILL" or not any(psutil.pid_exists(int(path.stem)) for path in found)


TWINS = {
    "greedy": Method("greedy", [1], {"tie": "random", "prune": True}),
    "multistart": Method("multistart"),
    "restarts": Method("restarts", [2], {"evaluations": 5}),
    "ssga": Method("ssga", range(5, 9), {"patience": 20, "p_m": 0.3}),
    "exact": Method("exact"),
    "mine": Method(my_solver),
}


@pytest.mark.parametrize("objective", ["entries", "relays", "degree"])
def test_the_twins_agree(objective):
    assert disagreements(first_experiment([1, 4, 6]), TWINS, objective).empty


@pytest.mark.parametrize(
    "module, name, edit, differ",
    [
        (operators, "ruin", lambda problem, parent, *_: parent[:1], {"ssga"}),
        (greedy, "break_tie", lambda problem, tied, *_: tied[-1], {"greedy", "multistart"}),
        (ssga, "restart", lambda problem, *_: problem.candidates, {"restarts"}),
    ],
)
def test_an_edit_to_the_readable_code_is_noticed(monkeypatch, module, name, edit, differ):
    monkeypatch.setattr(module, name, edit)
    found = disagreements(first_experiment([4, 6]), TWINS)
    assert set(found["method"]) == differ
    assert {"radio_range", "seed", "node", "compiled", "readable"} <= set(found)


def test_evolve_takes_a_repair_of_four_arguments():
    run = ssga.evolve(EXAMPLE, Rng(1), repair=my_repair)
    assert run == solve(EXAMPLE, seed=1, repair=my_repair, history=True).history
    assert run != ssga.evolve(EXAMPLE, Rng(1))


def test_the_examples_on_the_librarys_page_run():
    page = (Path(__file__).parents[1] / "book/api.md").read_text(encoding="utf-8")
    names = {}
    for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        if "distributed" not in code:
            exec(code, names)
    assert len(names["table"]) == 100 and not names["table"]["optimal"].any()
