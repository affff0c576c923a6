"""What the command says when a chapter fails, and what it leaves behind."""

import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from small_book import code, command, mprlib_in, prose, slow, snapshot, write_chapter

import mprlib
from mprlib.book import STOPS, BuildError
from mprlib.book.build import running

RULE = """\
def helper(problem):
    return problem.checked([{}][0])


def rule(problem):
    try:
        return helper(problem)
    except Exception as error:
        error.add_note("This happened at node 17.")
        raise
"""
CALL = "import mprlib\nrule(mprlib.example_problem())"


def failure(book, *cells):
    write_chapter(book, "squares", prose("# Squares"), *cells)
    with pytest.raises((BuildError, mprlib.InputError)) as caught:
        running.execute(running.plan(["squares"], {}))
    return str(caught.value)


def test_a_failing_function_is_shown_at_its_own_cell_and_line(book):
    before = [code(""), code("1 / 0", "skip-execution"), code("1 / 0", "raises-exception")]
    assert failure(book, *before, code(RULE.format("1 / 0")), code(CALL)).splitlines() == [
        "squares failed: ZeroDivisionError: division by zero",
        "This happened at node 17.",
        "in cell 5 of notebooks/squares.ipynb, line 2, in helper:",
        "    return problem.checked([1 / 0][0])",
    ]


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("argument", "ending"),
    [
        ("None", ", called\nin mine.py, line 2, in helper:\n    return problem.checked([None][0])"),
        ("[99]", "This happened at node 17. (in mine.py, line 2, in helper)"),
    ],
)
def test_a_failure_in_the_library_is_traced_to_the_readers_file(book, argument, ending):
    (book / "mine.py").write_text(RULE.format(argument))
    assert failure(book, code("from mine import rule"), code(CALL)).endswith(ending)


@pytest.mark.exhaustive
def test_a_solver_that_fails_among_workers_is_shown_with_its_node_and_seed(book):
    (book / "mine.py").write_text("def grasp(problem, rng):\n    return {}['relays']\n")
    solving = "mprlib.solve_network(mprlib.grid_network(), mine.grasp, seed=5, workers=2)"
    said = failure(book, code("import mine, mprlib"), code(solving))
    assert "KeyError: 'relays'" in said and "node 0, with seed 5" in said
    assert said.endswith("in mine.py, line 2, in grasp:\n    return {}['relays']")


@pytest.mark.exhaustive
def test_a_syntax_error_in_a_module_is_shown_there(book):
    (book / "mine.py").write_text("\ndef grasp(:\n")
    assert failure(book, code("import mine")).endswith("in mine.py, line 2:\n    def grasp(:")


@pytest.mark.exhaustive
def test_a_chapter_runs_the_commands_library_and_a_fault_in_it_is_located(book):
    """`python -m mprlib` in a second checkout, while the first is the one installed."""
    ignored = shutil.ignore_patterns("__pycache__", "_sources")
    shutil.copytree(Path(mprlib.__file__).parent, book / "mprlib", ignore=ignored)
    (book / "mprlib" / "edited.py").write_text("def step():\n    return beter\n")
    (book / "notebooks" / "mine.py").write_text("from mprlib.edited import step")
    write_chapter(book, "squares", code("import mine\nmine.step()"))
    said = mprlib_in(book, "run", "squares").stderr
    assert "NameError: name 'beter'" in said and "edited.py:2, called\nin cell 1 of" in said


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        (prose("[gone](gone.ipynb)"), "squares.ipynb, cell 2: WARNING"),
        slow(code("1 / 0"), "squares failed: ZeroDivisionError"),
        slow(code("def broken(:"), "squares failed: SyntaxError"),
        slow(
            code("import os; os._exit(1)"),
            "squares failed: its kernel stopped (Kernel died)\nin this cell:\n    import os",
        ),
        slow(code("import sys; sys.exit()"), "squares failed: sys.exit() left the chapter"),
        slow(prose("### Too deep"), "squares.ipynb, cell 2: WARNING: Non-consecutive header"),
    ],
)
def test_a_failure_is_named_and_leaves_the_last_book(book, last_book, cell, cause):
    write_chapter(book, "index", prose("# Front"))
    write_chapter(book, "squares", prose("# Squares"), cell)
    before = snapshot(last_book)
    done = mprlib_in(book, "book")
    assert done.returncode == 1
    assert done.stderr.count(cause) == 1 and "Traceback" not in done.stderr
    assert snapshot(last_book) == before


@pytest.mark.parametrize("stop", [signal.SIGINT, *map(slow, STOPS)])
def test_an_interruption_ends_every_process_and_leaves_the_last_book(book, last_book, stop):
    write_chapter(book, "squares", code("import time\nopen('begun', 'w').close()\ntime.sleep(600)"))
    (book / "notebooks" / "borrowed.txt").touch()
    before = snapshot(last_book)
    # Under nohup, or in the background, the command would inherit an ignored signal.
    usual = signal.signal(stop, signal.default_int_handler)
    build = subprocess.Popen(command("run", "squares", "--out", last_book), stderr=subprocess.PIPE)
    signal.signal(stop, usual)
    while not (book / "begun").exists() and build.poll() is None:
        time.sleep(0.1)
    started = psutil.Process(build.pid).children(recursive=True)
    build.send_signal(stop)
    assert build.communicate()[1] == b"mprlib: interrupted\n"
    assert build.returncode == 130 and len(started) >= 3
    for process in psutil.wait_procs(started, 0.5)[1]:
        with suppress(psutil.NoSuchProcess):
            assert process.status() == psutil.STATUS_ZOMBIE
    assert snapshot(last_book) == before and not (book / "borrowed.txt").exists()
