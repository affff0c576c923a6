"""A method's file imports as it would under ``python FILE.py``, in every process."""

import importlib
import os
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import networkx as nx
import pytest

from mprlib import InputError, Problem, own, solve, solve_network
from mprlib.experiments import benchmark
from mprlib.experiments.cases import Case
from mprlib.experiments.sweep import sweep
from mprlib.solvers import user_files

STARS = [Case({"network": 0}, nx.complete_graph(12))]  # any set of relays is a cover
TAKE = "def take(problem, rng):\n    {}\n    return problem.candidates[: helper.COUNT]\n"
CACHED = "import functools\n@functools.cache\ndef count():\n    return helper.COUNT\n"
WAYS = {
    "at the top": "import helper\n" + TAKE.format("pass"),
    "in the call": TAKE.format("import helper"),
    "by a cache": f"import helper\n{CACHED}" + TAKE.replace("helper.COUNT", "count()").format(""),
    "from a package": "from tools import helper\n" + TAKE.format("pass"),
    "by a standard name": "import statistics as helper\n" + TAKE.format("pass"),
}


def write(folder, count, code=WAYS["at the top"]):
    (folder / "tools").mkdir(parents=True, exist_ok=True)
    for name in ("helper.py", "tools/helper.py", "statistics.py"):
        (folder / name).write_text(f"COUNT = {count}")
    (folder / "mine.py").write_text(code)
    return f"{folder}/mine.py:take"


def sizes(methods, **options):
    """The numbers of relays that the sweep and the broadcasts saw, by method."""
    runs = sweep(STARS, methods, optimum=False, **options)
    sent = benchmark.broadcasts(STARS, methods)
    return [{*runs["size"][runs.method == m], *sent["size"][sent.method == m]} for m in methods]


@pytest.fixture
def working_folder(tmp_path, monkeypatch):
    """It is on the path, as in a kernel, and has a helper of its own."""
    write(tmp_path, 9)
    (tmp_path / "statistics.py").unlink()
    monkeypatch.syspath_prepend(tmp_path)
    yield tmp_path
    for name in ("helper", "mine"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize("way", WAYS)
def test_each_file_gets_the_helper_beside_it(working_folder, way):
    theirs, path = importlib.import_module("helper"), [*sys.path]
    methods = benchmark.as_methods([write(working_folder / f"v{n}", n, WAYS[way]) for n in (1, 2)])
    assert [*methods] == ["v1/mine.py:take", "v2/mine.py:take"]
    assert sizes(methods) == [{1}, {2}]
    assert (sys.modules["helper"], sys.modules["statistics"], sys.path) == (
        theirs,
        statistics,
        path,
    )


def test_workers_share_a_method_that_has_helpers(tmp_path):
    code = "import helper, os\n" + TAKE.format(f"if os.getpid() == {os.getpid()}: return []")
    _, method = benchmark.as_method(write(tmp_path, 2, code))
    assert {*solve_network(STARS[0].graph, method.solver, workers=2)["size"]} == {2}


def test_each_file_gets_its_helper_on_any_executor(working_folder):
    methods = benchmark.as_methods(
        [write(working_folder / f"v{n}", n, code) for n, code in enumerate([*WAYS.values()][:2], 1)]
    )
    for executor in (ThreadPoolExecutor(2), ProcessPoolExecutor(1, get_context("spawn"))):
        with executor:
            assert sizes(methods, executor=executor) == [{1}, {2}]


def test_the_working_folder_lends_no_helper(working_folder):
    given = write(working_folder / "v2", 2)
    (working_folder / "v2" / "helper.py").unlink()
    with pytest.raises(InputError, match="No module named 'helper'"):
        benchmark.as_method(given)


def test_an_edited_helper_counts_from_the_next_load_and_not_before(tmp_path):
    before = benchmark.as_methods(write(tmp_path, 1))
    after = benchmark.as_methods(write(tmp_path, 10))
    assert sizes(before) + sizes(after) == [{1}, {10}]


def test_a_kernel_that_may_hold_an_old_helper_judges_nothing(working_folder, monkeypatch):
    monkeypatch.setattr(own, "in_notebook", lambda: True)
    user_files.require_current([])  # as the chapter's imports do
    monkeypatch.setattr(user_files, "_imported_after", {})  # the tests' own files may be new
    take = importlib.import_module("mine").take
    assert sizes(benchmark.as_methods(take)) == [{9}]
    time.sleep(0.05)  # a file's clock is coarse
    (working_folder / "helper.py").write_text("COUNT = 10")
    with pytest.raises(InputError, match="helper.py has changed.*Restart the kernel"):
        benchmark.as_method(take)
    assert sizes(benchmark.as_methods(f"{working_folder}/mine.py:take")) == [{10}]


def test_a_method_may_start_a_pool_of_its_own(tmp_path):
    code = """
import helper
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

def count():
    return helper.COUNT

def take(problem, rng):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return problem.candidates[: pool.submit(count).result()]
"""
    _, method = benchmark.as_method(write(tmp_path, 3, code))
    assert solve(Problem.from_graph(STARS[0].graph, 0), method.solver).relays == (1, 2, 3)


def test_a_file_parses_its_own_arguments_and_not_ours(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["mprlib", "run", "your-method"])
    code = "import argparse\np = argparse.ArgumentParser()\np.add_argument({!r})\np.parse_args()\n"
    assert (
        benchmark.as_method(write(tmp_path, 1, code.format("--k") + TAKE.format("")))[0] == "take"
    )
    assert not capsys.readouterr().err
    with pytest.raises(InputError, match="at line 4, it exits.*__main__"):
        benchmark.as_method(write(tmp_path, 1, code.format("k")))


def test_methods_of_one_name_are_told_apart(tmp_path):
    (tmp_path / "mine.py").write_text("greedy = lambda problem, rng: problem.candidates")
    unnamed = [lambda problem, rng: (), lambda problem, rng: ()]
    methods = benchmark.as_methods([Path(f"{tmp_path}/mine.py:greedy"), "greedy", *unnamed])
    assert [*methods] == ["mine.py:greedy", "greedy", "<lambda> 3", "<lambda> 4"]
