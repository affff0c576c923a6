"""A chapter comes from the cache only while nothing that it depends on has changed."""

import os
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pandas as pd
import pytest
from small_book import ROOT, code, slow, write_chapter

import mprlib
from mprlib.book.build import cache, running, untracked
from mprlib.book.build.chapters import Chapter
from mprlib.cli import main


@pytest.fixture
def ran(book):
    """Run "total", which needs "count". Returns the chapters that did not come from the cache."""
    (book / "step.txt").write_text("1")
    (book / "helper.py").write_text("extra = 0")
    (book / "inputs").mkdir()
    count = """
        import os, helper
        from mprlib.book import page
        step = int(open("step.txt").read()) + len(os.listdir("inputs")) + helper.extra
        page.data("published.csv")
        (page.files.current_build().folder / "results.csv").write_text(str(n + step))
    """
    write_chapter(book, "count", code("n = 1", "parameters"), code(count))
    write_chapter(
        book, "total", code("from mprlib.book import page\npage.load_parameters('count')")
    )
    known = set()

    def run(given=None, **options):
        folders = running.execute(running.plan(["total"], given or {}), **options)
        new = [name for name, folder in folders.items() if folder not in known]
        known.update(folders.values())
        return new

    assert run() == ["count", "total"]
    return run


def test_only_what_a_chapter_read_makes_it_run_again(book, ran):
    (book / "unrelated.txt").touch()
    assert ran() == []
    (book / "step.txt").write_text("2")
    assert ran() == ["count", "total"]


@pytest.mark.exhaustive
def test_notebooks_parameters_and_needed_chapters(book, ran):
    assert ran({"count": {"n": "2"}}) == ["count", "total"]
    assert ran({"count": {"n": "1"}}) == []
    notebook = book / "notebooks" / "count.ipynb"
    notebook.write_text(notebook.read_text().replace("n + step", "step + n"))
    assert ran() == ["count"]  # its table is the same
    notebook.write_text(notebook.read_text().replace("step + n", "step - n"))
    assert ran() == ["count", "total"]
    assert ran(fresh=True) == ["count", "total"]


@pytest.mark.exhaustive
def test_files_that_a_chapter_reads(book, ran):
    (book / "data").mkdir()
    for name in ("inputs/new", "helper.py", "data/published.csv"):
        (book / name).write_text("extra = 10" if name == "helper.py" else "2")
        assert "count" in ran(), name
    assert ran() == []


FAILED_IMPORT = "try:\n    from new import seen\nexcept ImportError:\n    seen = False"


@pytest.mark.parametrize(
    ("looking", "kept"),
    [
        ("from new import seen  # the one beside the notebook", True),
        slow(FAILED_IMPORT, True),
        slow("import os\nseen = 'new.py' in os.listdir(os.getcwd())", True),
        slow("import os\nseen = os.path.exists('new.py')", False),
        slow("from tester import seen", False),
    ],
)
def test_a_file_that_appears_reaches_the_page(book, looking, kept):
    def folder():
        return running.execute(running.plan(["squares"], {}))["squares"]

    if "beside" in looking:
        (book / "notebooks" / "new.py").write_text("seen = False")
    (book / "tester.py").write_text("import pathlib\nseen = pathlib.Path('new.py').is_file()")
    write_chapter(book, "squares", code(looking), code("print('seen', seen)"))
    assert (folder() == folder()) == kept
    (book / "new.py").write_text("seen = True")
    assert "seen True" in (folder() / cache.EXECUTED).read_text()


def entry(name="squares"):
    return running.execute(running.plan([name], {}))[name]


POOL = """
    from concurrent.futures import ProcessPoolExecutor
    with ProcessPoolExecutor(1) as pool:
        seen = pool.submit(Path("runs/a/value.csv").read_text).result()
"""
WORKER = """
    from mprlib.solvers import processes
    with processes.pool(1) as submit:
        seen = submit(Path("runs/a/value.csv").read_text).result()
"""


@pytest.mark.parametrize(
    ("reading", "kept"),
    [
        ("seen = [path.read_text() for path in Path('later').glob('*.csv')]", False),
        ("import pandas as pd\nseen = pd.read_csv(URL, header=None)[0][0]", False),
        (WORKER, True),
        slow(POOL, False),
        slow("import glob\nseen = [open(f).read() for f in glob.glob('runs/*/new.csv')]", False),
        slow("import os\nseen = [names for *_, names in os.walk('later')]", True),
        slow("seen = !cat runs/a/value.csv", False),
        slow("%matplotlib inline\nseen = open('runs/a/value.csv').read()", True),
    ],
    ids=["new-folder", "url", "our-worker", "own-pool", "glob", "walk", "shell", "magic"],
)
def test_no_way_of_reading_gives_a_stale_page(book, request, reading, kept):
    (book / "runs" / "a").mkdir(parents=True)
    (book / "runs" / "a" / "value.csv").write_text("1")
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=book))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    request.addfinalizer(server.shutdown)
    url = f"http://127.0.0.1:{server.server_port}/runs/a/value.csv"
    start = code(f"from pathlib import Path\nURL = {url!r}")
    write_chapter(book, "squares", start, code(reading), code("print(seen)"))
    first = entry()
    assert (cache.find(first.name.partition("-")[0], Chapter.read("squares")) == first) == kept
    (book / "later").mkdir()
    for name in ("runs/a/value.csv", "runs/a/new.csv", "later/314159x.csv"):
        (book / name).write_text("314159x")
    assert "314159x" in (entry() / cache.EXECUTED).read_text()


def test_a_loaded_tables_types_are_part_of_the_key(tmp_path):
    keys = set()
    for kind in (int, str):
        frame = pd.DataFrame({"node": [kind(1)]})
        frame.to_csv(tmp_path / "results.csv")
        frame.to_pickle(tmp_path / "results.pickle")
        keys.add(cache.key(Chapter("a", {}), [tmp_path]))
    assert len(keys) == 2


@pytest.mark.parametrize(
    ("program", "names"),
    [
        ("from os.path import isfile as there\nthere('a')", {"os.path.isfile"}),
        ("import os\nos.environ['HOME'].upper()", {"os.environ"}),
        ("import os\nother = os", {"os"}),
        ("from os import *", {"os.*"}),
        ("import anything.new as a\na.read()", {"anything.new.read"}),
        ("from datetime import date\ndate.today()", {"datetime.date.today"}),
        ("import pandas as pd\npd.read_parquet('a')", {"pandas.read_parquet"}),
        ("page.data('a').parent.rglob('*')", {".rglob()"}),
        ("from pathlib import Path\nfilter(Path.exists, paths)", {"pathlib.Path.exists"}),
        ("__import__('os')", {"__import__"}),
        ("import numpy as np\ntry: np.loadtxt('a')\nexcept: pass", {"numpy.loadtxt with try"}),
        ("import numpy as np\nnp.loadtxt('a')", set()),
        ("import os, mine\nmine.go(os.path.join('a', 'b'))", set()),
        ("from pathlib import Path\nPath('a').read_text().split()", set()),
        ("stat = frame.stat  # a column\nprint('No cover exists.')", set()),
    ],
)
def test_code_is_untracked_unless_it_is_known_to_be_safe(program, names):
    assert untracked.in_code([program], "mine".__eq__) == names


def test_the_cache_can_track_every_chapter_of_the_book(monkeypatch):
    monkeypatch.chdir(ROOT)
    code = {path.stem: Chapter.read(path.stem).code() for path in ROOT.glob("notebooks/*.ipynb")}
    found = {name: untracked.in_code(cells, lambda _: False) for name, cells in code.items()}
    assert not {name: names for name, names in found.items() if names}


@pytest.mark.exhaustive
def test_another_copy_of_the_book_reads_its_own_files(book, ran, monkeypatch):
    monkeypatch.chdir(shutil.copytree(book, book.with_name("copy")))
    Path("helper.py").write_text("extra = 10")
    assert ran() == ["count", "total"]


@pytest.mark.exhaustive
def test_a_damaged_entry_is_run_again(ran):
    folder = running.execute(running.plan(["count"], {}))["count"]
    (folder / "results.csv").write_bytes(b"")
    assert ran() == ["count"]


def test_the_librarys_source_and_package_versions(tmp_path):
    ignored = shutil.ignore_patterns("__pycache__", "_sources")
    shutil.copytree(Path(mprlib.__file__).parent, tmp_path / "mprlib", ignore=ignored)
    program = "from mprlib.book import cache; print(cache.key(cache.Chapter('a', {}), []))"

    def key():
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-P", "-c", program], env=environment)

    (tmp_path / "some-1.0.dist-info").mkdir()
    keys = [key(), key()]
    with (tmp_path / "mprlib" / "operators.py").open("a") as source:
        source.write("# edited\n")
    keys.append(key())
    (tmp_path / "some-1.0.dist-info").rename(tmp_path / "some-1.1.dist-info")
    keys.append(key())
    (tmp_path / "old.egg-info").mkdir()
    for version in (1, 2):
        (tmp_path / "old.egg-info" / "PKG-INFO").write_text(f"Version: {version}")
        keys.append(key())
    assert keys[0] == keys[1] and len({*keys}) == 5


@pytest.mark.exhaustive
def test_fresh_and_check_ignore_the_cache(book):
    stamp = """
        from mprlib.book import page
        print("ran", file=open("log", "a"), flush=True)
        (page.files.current_build().folder / "results.csv").write_text("cost\\n1\\n")
    """
    for name in ("experiment-1", "experiment-2"):
        write_chapter(book, name, code(stamp))
    for arguments in ("check --update", "check", "run experiment-1 --fresh"):
        assert main(arguments.split()) == 0
    assert len((book / "log").read_text().split()) == 5


def test_old_entries_make_room(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "root", lambda: tmp_path)
    monkeypatch.setattr(cache, "MAX_ENTRIES", 2)
    entries = []
    for age in range(4):
        entries.append(cache.start("key"))
        os.utime(entries[-1], (age, age))
    assert set(tmp_path.iterdir()) == set(entries[1:])
