"""A chapter comes from the cache only while nothing that it depends on has changed."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from small_book import ROOT, code, slow, write_chapter

import mprlib
from mprlib.book.build import cache, reads, running
from mprlib.book.build.chapters import Chapter, chapter_names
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


@pytest.mark.parametrize(
    ("program", "names"),
    [
        ("from os.path import isfile as there", ["isfile"]),
        ("import os\nos.environ['HOME']", ["environ"]),
        ("try:\n    np.loadtxt('a')\nexcept Exception:\n    pass", ["loadtxt"]),
        ("np.loadtxt('a')", []),
        ("stat = frame.stat  # a column\nprint('No cover exists.')", []),
    ],
)
def test_which_code_the_cache_cannot_follow(program, names):
    assert reads.unheard([program]) == names


def test_the_cache_can_follow_every_chapter_of_the_book(monkeypatch):
    monkeypatch.chdir(ROOT)
    found = {name: reads.unheard(Chapter.read(name).code()) for name in chapter_names()}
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
    assert keys[0] == keys[1] and len({*keys, key()}) == 3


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
    monkeypatch.setattr(cache, "MOST_ENTRIES", 2)
    entries = []
    for age in range(4):
        entries.append(cache.start("key"))
        os.utime(entries[-1], (age, age))
    assert set(tmp_path.iterdir()) == set(entries[1:])
