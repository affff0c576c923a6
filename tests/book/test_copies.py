"""The book as a lecturer changes it and hands it out."""

import bz2
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image
from small_book import ROOT, article, code, mprlib_in, prose, slow, snapshot, write_chapter

from mprlib.book.build import input_files, running
from mprlib.book.build.chapters import chapter_names, contents
from mprlib.cli import main


@pytest.fixture
def copy(tmp_path, monkeypatch):
    def make(*options):
        assert main(["new", str(tmp_path / "copy"), *options]) == 0
        monkeypatch.chdir(tmp_path / "copy")
        return tmp_path / "copy"

    return make


def test_the_students_copy_has_nothing_that_is_for_the_lecturer(copy):
    folder = copy("--student")
    assert "book/teaching" not in contents()
    pages = "".join(path.read_text() for path in folder.glob("book/*.md"))
    assert not re.search(r"Notes:|\*\*Answer\.|mprlib new key|showNotes", pages)
    titles = (re.findall("(?m)^## .*", (f / "book/slides.md").read_text()) for f in (folder, ROOT))
    assert next(titles) == next(titles)


@pytest.mark.exhaustive
def test_a_cut_down_book_runs_what_it_lists(copy):
    folder, kept = copy(), ["problem", "sample"]
    lines = "".join(f"- file: notebooks/{name}\n" for name in kept)
    toc = f"format: jb-book\nroot: notebooks/index\nchapters:\n{lines}# - file: notebooks/article"
    (folder / "_toc.yml").write_text(toc)
    assert [*running.with_dependencies(chapter_names())] == ["index", *kept]
    done = mprlib_in(folder, "book")
    assert done.returncode == 0 and "left out" not in done.stderr, done.stderr
    site = folder / "_build" / "html"
    assert not re.search("What we found|†|playground|lessons", article(site / "index.html").text)
    assert not re.search("playground|Proving|baseline", (site / "slides.html").read_text())
    assert "Right" in article(site / "sample.html").text


@pytest.mark.exhaustive
def test_files_beside_the_notebook_and_in_the_working_folder_are_found(book):
    beside = book / "notebooks"
    for path, number in {beside / "near": 1, book / "here": 20, book / "both": 300}.items():
        path.write_text(f"{number}\n")
    (beside / "both").write_text("4000\n")
    for name in ("a", "b"):
        Image.new("RGB", (2, 2)).save(beside / f"{name}.png")
    reading = """
        import pathlib, numpy, pandas
        near = pandas.read_csv("near", header=None)[0][0] + numpy.loadtxt("near")
        near += int(open("near").read()) + int(pathlib.Path("near").read_text())
        print("Sum", int(near + int(open("here").read()) + int(open("both").read())))
        open("written", "w").close()
    """
    pictures = '# Mine\n\n<img src="a.png">\n\n<p align="center"><img src="b.png"></p>'
    write_chapter(book, "squares", prose(pictures), code(reading))
    out = book / "_build" / "squares"
    assert "WARNING" not in mprlib_in(book, "run", "squares").stderr
    page = article(out / "squares.html")
    assert "Sum 324" in page.text and (book / "written").exists()
    assert [(out / image["src"]).is_file() for image in page("img")] == [True, True]

    (beside / "near").write_text("2\n")
    for name in ("a", "b"):
        (beside / f"{name}.png").unlink()
    said = mprlib_in(book, "run", "squares").stderr
    assert "Sum 328" in article(out / "squares.html").text and "a.png" in said and "b.png" in said


def test_files_beside_the_notebook_open_in_every_way_and_are_never_written_to(book):
    beside = book / "notebooks"
    (beside / "out").mkdir()
    for name in ("near", "changed", "out/deep"):
        (beside / name).write_text("1")
    (beside / "packed.bz2").write_bytes(bz2.compress(b"1"))
    reading = """
        import bz2, glob, os, pathlib
        texts = [bz2.open("packed.bz2").read(), pathlib.Path("near").resolve().read_text()]
        texts += [open(file="near").read(), *(open(f).read() for f in glob.glob("out/*"))]
        os.makedirs("out/figs", exist_ok=True)
        pathlib.Path("changed").write_text(str(sum(map(int, texts))))
    """
    write_chapter(book, "squares", code(reading))
    before = snapshot(book)
    running.execute(running.plan(["squares"], {}))
    assert snapshot(book) == before | {Path("changed"): b"4"} and (book / "out/figs").is_dir()


def test_after_a_killed_run_a_copy_is_removed_only_if_it_has_an_identical_original(book, capsys):
    names = ["same", "edited", "deleted", "linked"]
    for name in names:
        (book / "notebooks" / name).write_text("old")
    killed = "import os; from mprlib.book.build.input_files import *\n"
    subprocess.run([sys.executable, "-c", f"{killed}with temporary_copies(''): os._exit(1)"])
    (book / "notebooks" / "edited").write_text("new")
    (book / "notebooks" / "deleted").unlink()
    (book / "notebooks" / "linked").unlink()
    (book / "notebooks" / "linked").symlink_to(book / "linked")
    with input_files.temporary_copies(""):
        assert (book / "same").read_text() == "old"
    assert [(book / name).read_text() for name in names[1:]] == ["old"] * 3
    assert not (book / "same").exists() and not input_files.COPY_LIST.exists()
    assert capsys.readouterr().err.count("kept the copy") == 3


def test_reading_a_file_that_shadows_one_beside_the_notebook_warns(book, capsys):
    for name in ("both.txt", "helper.py", "unread.txt"):
        (book / name).write_text("1")
        (book / "notebooks" / name).write_text("2")
    (book / "notebooks" / "near.txt").touch()
    write_chapter(book, "squares", code("import helper\nopen('both.txt'), open('near.txt')"))
    for outcome in ("ran in", "is in the cache"):
        running.execute(running.plan(["squares"], {}))
        said = capsys.readouterr().err
        assert outcome in said and re.findall(r"it read (\S+)", said) == ["both.txt", "helper.py"]


def test_a_copy_has_what_pages_and_binder_install_also_when_made_from_a_wheel(copy, tmp_path):
    (wheel,) = copy("--student").glob("*.whl")
    shutil.unpack_archive(wheel, tmp_path / "installed", "zip")
    new = [sys.executable, "-m", "mprlib", "new", tmp_path / "second"]
    subprocess.run(new, cwd=tmp_path / "installed", check=True)
    for folder in (tmp_path / "copy", tmp_path / "second"):
        for name in (".github/workflows/pages.yml", "environment.yml"):
            text = (folder / name).read_text()
            needed = re.findall(r"\./(\S+)|constraint (\S+)", text)
            assert sorted(map("".join, needed)) == ["constraints.txt", wheel.name]
            assert all((folder / "".join(file)).is_file() for file in needed)
        assert "<summary>Solution" not in (folder / "notebooks" / "greedy.ipynb").read_text()


@pytest.mark.parametrize("place", ["matplotlibrc", slow("settings/matplotlibrc")])
def test_a_users_style_for_matplotlib_stays_out_of_the_book(book, monkeypatch, place):
    (book / "settings").mkdir()
    (book / place).write_text("text.usetex: True")
    monkeypatch.setenv("MATPLOTLIBRC", str(book / "settings"))
    telling = "print(matplotlib.rcParams['text.usetex'], file=open('said', 'w'), flush=True)"
    write_chapter(book, "squares", code(f"import matplotlib\n{telling}"))
    running.execute(running.plan(["squares"], {}))
    assert (book / "said").read_text() == "False\n"


def test_a_downloaded_notebook_says_how_to_run_it_and_has_no_dead_link(small_site):
    notebook = json.loads((small_site / "_sources" / "squares.ipynb").read_text())
    text = "".join("".join(cell["source"]) for cell in notebook["cells"][:2])
    assert "pip install" in text and "in words." in text
    assert not re.search(r"\]\([^)]*\.(md|ipynb)", text)


@pytest.mark.exhaustive
def test_compiling_elsewhere_leaves_a_chapter_in_the_cache(book, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "compiled"))
    solve = "import mprlib\nmprlib.solve(mprlib.example_problem(), 'greedy')"
    write_chapter(book, "squares", code(solve))
    first, second = (running.execute(running.plan(["squares"], {})) for _ in range(2))
    assert first == second and any((tmp_path / "compiled").rglob("*.nbi"))
