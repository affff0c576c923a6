"""The command, on small books."""

import json
import os
import re
import subprocess

import nbformat
import pytest
from small_book import article, code, command, mprlib_in, papermill, prose, snapshot, write_chapter

import mprlib
from mprlib.book.build import output
from mprlib.cli import main


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("run squares -p sids 2", "squares: unknown parameter 'sids'; did you mean 'sides'?"),
        ("run sqares", "did you mean 'squares'?"),
        ("run squares -p sides 2,x", "must be a whole number, not 'x'"),
        ("run squares -p sides 7,8,9", "the sides are too long together"),
        ("run squares -p index.x 1", "index is not part of this run"),
        ("run squares -p sides", "expected 2 arguments"),
        ("run squares --out notebooks", "files that mprlib did not write"),
        ("run squares --out _toc.yml/x", "_toc.yml is not a folder"),
        ("book -p side 2", "unknown parameter 'side'; did you mean 'sides'?"),
        ("book -f absent.yaml", "cannot read absent.yaml"),
        ("book -f book/words.md", "book/words.md is not YAML"),
        ("run squares -p results_dir x", "use --out"),
        ("book -p sqares.sides 2", "did you mean 'squares'?"),
        ("book -p squares.loud 2", "True or False"),
        ("book --out .", "files that mprlib did not write"),
        ("new notebooks", "is not empty"),
        ("new copy --seed -1", "seed must be at least 0"),
        ("bok", "did you mean 'book'?"),
    ],
)
def test_bad_input_stops_with_one_line_and_writes_nothing(book, refused, arguments, cause):
    before = snapshot(book)
    assert cause in refused(*arguments.split())
    assert snapshot(book) == before


def test_broken_sources_are_named(book, refused):
    write_chapter(book, "squares", code("page.load('index', 'results')"))
    assert "index → squares → index" in refused("book")
    (book / "notebooks" / "squares.ipynb").write_text("{")
    assert "notebooks/squares.ipynb is not a notebook" in refused("book")
    (book / "book" / "words.md").unlink()
    assert "_toc.yml lists book/words.md" in refused("book")


def test_missing_tex_is_explained(book, refused, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "install TeX Live" in refused("book", "--pdf")


def test_chapters_and_version(book, capsys):
    assert main(["chapters"]) == 0
    assert re.search(r"squares: Squares\n  sides = \[1, 2\] +lengths", capsys.readouterr().out)
    assert mprlib_in(book, "--version").stdout == f"mprlib {mprlib.__version__}\n"


def test_run_writes_the_notebook_page_figures_and_tables(book):
    settings = ["-p", "sides", 5, "-p", "label", "007", "-p", "loud", "false"]
    done = mprlib_in(book, "run", "squares", *settings)
    assert done.returncode == 0, done.stderr
    out = book / "_build" / "squares"
    assert (out / "results.csv").read_text() == "side,square,name\n5,25,007\n"
    record = json.loads((out / "parameters.json").read_text())
    assert record["format"] == 1
    assert record["parameters"] == {"sides": [5], "label": "007", "loud": False, "exercise_seed": 0}
    assert "<svg" in (out / "figures" / "squares-curve.svg").read_text()
    assert nbformat.read(out / "squares.ipynb", 4).cells[-1].outputs

    shown = article(out / "squares.html")
    assert "Called 007, loud is False." in shown.text
    assert "in words" in shown.text and not shown.find("a", string="in words")
    assert "pd.DataFrame" in shown.text and "def count(" in shown.text
    assert "page.table" not in shown.text and "label =" not in shown.text
    assert "Figure 1 draws Table 1, after Author [1]" in shown.text
    assert "On squares" in shown.text and "Sides glued: 1." in shown.text
    (solution,) = shown.select("details.solution:not([open])")
    assert "Add it to itself." in solution.text and "You gave 0." in solution.text


@pytest.mark.exhaustive
def test_a_readers_own_chapter_needs_nothing_from_mprlib(book):
    write_chapter(
        book,
        "mine",
        prose("# Mine"),
        code("n = 2\nxs = [0.5]", "parameters"),
        code("import sys, pandas as pd\nprint('careful', file=sys.stderr)\nprint(n * 2, xs)"),
        code("pd.Series([1, 2]).plot();"),
        code("pd.DataFrame({'heading': [1]})"),
    )
    done = mprlib_in(book, "run", "mine", "-p", "n", "21", "-p", "xs", "1.5,2")
    assert "warning in mine: careful" in done.stderr
    shown = article(book / "_build" / "mine" / "mine.html")
    assert [printed.text.strip() for printed in shown.select(".stream")] == ["42 [1.5, 2]"]
    assert (book / "_build" / "mine" / shown.img["src"]).exists()
    assert shown.find("th", string="heading")


def test_a_chapter_loads_this_builds_tables(small_site):
    assert "The total is 25." in article(small_site / "index.html").text
    assert "sides" in article(small_site / "versions.html").text


@pytest.mark.exhaustive
def test_a_download_runs_anywhere_with_the_pages_values(small_site, tmp_path):
    link = article(small_site / "squares.html").find("a", string="this notebook")["href"]
    (tmp_path / "squares.ipynb").write_bytes((small_site / link).read_bytes())
    done, said = papermill(tmp_path / "squares.ipynb")
    assert done.returncode == 0, done.stderr
    assert "script" in said[0]
    (cell,) = [
        c for c in nbformat.read(tmp_path / "squares.ipynb", 4).cells if "sides =" in c.source
    ]
    assert cell.source.startswith("sides = [3, 4]  # lengths")


@pytest.mark.exhaustive
def test_plain_papermill_converts_checks_and_loads(book):
    notebook = book / "notebooks" / "squares.ipynb"
    _, said = papermill(notebook, "-p", "sides", "[2,3]", "-p", "loud", "false")
    assert said[0] == "Called plain, loud is False."
    done, _ = papermill(notebook, "-p", "sids", "2")
    assert done.returncode and "did you mean 'sides'?" in done.stderr


def test_plain_papermill_saves_the_tables_in_results_dir(book):
    papermill(
        book / "notebooks" / "squares.ipynb", "-p", "sides", "3", "-p", "results_dir", "out/3"
    )
    folder = book / "notebooks" / "out" / "3"
    assert (folder / "results.csv").read_text() == "side,square,name\n3,9,plain\n"
    assert json.loads((folder / "parameters.json").read_text())["parameters"]["sides"] == [3]


@pytest.mark.exhaustive
def test_a_notebook_on_its_own_names_what_it_runs_and_notices_an_edit(book):
    total = code("page.say(str(page.load('squares', 'results').square.sum()))")
    edit = code("""
        with open("squares.ipynb", "r+") as file:
            edited = file.read().replace("sides = [1, 2]", "sides = [3, 8]")
            file.seek(0), file.write(edited)
    """)
    write_chapter(
        book, "index", code("from mprlib.book import page"), total, edit, code(total.source)
    )
    assert papermill(book / "notebooks" / "index.ipynb")[1] == ["5", "73"]
    outputs = nbformat.read(book / "notebooks" / "executed.ipynb", 4).cells[-1].outputs
    assert outputs[0].text.startswith("Running the chapter squares")
    assert sum(output.output_type != "stream" for output in outputs) == 1


@pytest.mark.exhaustive
def test_a_rebuild_drops_stale_pages_and_keeps_the_users_files(book, last_book):
    (last_book / "notes.txt").write_text("mine")
    for name in ("index", "squares"):
        write_chapter(book, name, prose("# Short"))
    config = (book / "_config.yml").read_text()
    address = "https://github.com/example/example"
    (book / "_config.yml").write_text(config.replace('url: ""', f"url: {address}"))
    assert mprlib_in(book, "book").returncode == 0
    assert not (last_book / "old").exists()
    assert (last_book / "notes.txt").read_text() == "mine"
    chapter = (last_book / "squares.html").read_text()
    assert f'href="{address}"' in chapter
    assert "gh/example/example/main?urlpath=lab/tree/notebooks/squares.ipynb" in chapter


def test_no_repository_no_buttons(small_site):
    assert not re.search("mybinder|github.com", (small_site / "squares.html").read_text())


@pytest.mark.exhaustive
def test_a_students_copy_runs_without_solutions_and_the_key_matches(book, tmp_path):
    for name, options, verdict in (("student", ["--student"], "None"), ("key", [], "14")):
        assert main(["new", str(tmp_path / name), "--seed", "7", *options]) == 0
        notebook = tmp_path / name / "notebooks" / "squares.ipynb"
        assert "exercise_seed = 7  # draws the exercise" in notebook.read_text()
        assert ("Add it to itself" in notebook.read_text()) == (name == "key")
        assert papermill(notebook)[1][-1] == f"You gave {verdict}."
        assert '"source_hidden": true' in notebook.read_text()
    with pytest.raises(mprlib.InputError):
        output.check_folder(tmp_path / "key")  # a build must never replace the copy


def test_check_reruns_with_the_recorded_parameters(book, capsys):
    for name in ("experiment-1", "experiment-2"):
        write_chapter(
            book,
            name,
            code("seed = 1", "parameters"),
            code("""
                import time
                from mprlib.book.page.files import current_build
                table = f"cost,seconds\\n{seed / 3},{time.time()}\\n"
                (current_build().folder / "results.csv").write_text(table)
            """),
        )
    assert main(["check", "--update"]) == 0
    record = book / "data" / "experiment-2.json"
    record.write_text(record.read_text().replace('"seed": 1', '"seed": 3'))
    capsys.readouterr()
    assert main(["check"]) == 1
    first, second = capsys.readouterr().out.splitlines()
    assert "experiment-1.csv is reproduced" in first
    assert "line 2, where cost is 0.3333333333333333 and the rerun gives 1.0" in second
    record.write_text(record.read_text().replace('"seed": 3', '"seed": 1'))
    assert main(["check"]) == 0


def test_the_pdf_has_math_tables_solutions_and_static_figures(book, tex):
    label = r"\input{x} $a$ 50% #_^~&"
    done = mprlib_in(book, "book", "--pdf", "-p", "squares.label", label)
    assert done.returncode == 0 and "warning" not in done.stderr, done.stderr
    read = ["pdftotext", "-layout", book / "_build" / "html" / "book.pdf", "-"]
    words = " ".join(subprocess.check_output(read, text=True).split())
    for expected in ("1 Squares", "Σ n² ≤ 9 × n", "(7)", f"Called {label},", f"2 4 {label}"):
        assert expected in words
    for expected in ("Figure 1.1.", "def count(", "Only on paper.", "Table 1.1."):
        assert expected in words
    assert "Solutions Solution 1 Add it to itself." in words
    assert "Only on screen" not in words and "answer = None" not in words


def test_a_second_run_into_one_folder_is_refused(book, refused):
    with output.reserved(book / "_build" / "squares"):
        assert "another run is writing to" in refused("run", "squares")


@pytest.mark.parametrize("encoding", ["ascii", "cp1251"])
def test_chapters_can_be_listed_in_any_code_page(book, encoding):
    write_chapter(book, "squares", prose("# 10×10"))
    done = subprocess.run(
        command("chapters"), env=os.environ | {"PYTHONIOENCODING": encoding}, capture_output=True
    )
    assert done.returncode == 0 and rb"10\xd710" in done.stdout


@pytest.mark.exhaustive
def test_a_run_leaves_no_event_loop_for_pythons_exit_to_trip_over(book):
    write_chapter(book, "index", code("1 + 1"))
    environment = os.environ | {"PYTHONWARNINGS": "always::ResourceWarning"}
    done = subprocess.run(
        command("_tables", "index"),
        env=environment | {"MPRLIB_CACHE_DIR": "c"},
        capture_output=True,
    )
    assert done.returncode == 0 and b"ran in" in done.stderr
    assert b"event loop" not in done.stderr and b"Task" not in done.stderr
