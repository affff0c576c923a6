"""A page says when it is not the published run, and folds that run's conclusions."""

import nbformat
import pytest
from small_book import AWKWARD, article, edit, mprlib_in, papermill, prose

from mprlib.book.build import published, running
from mprlib.book.build.layout import Layout

NOTICE = "This is not the published run."


@pytest.fixture
def concluding(book):
    for name in ("index", "squares"):
        notebook = nbformat.read(book / f"notebooks/{name}.ipynb", 4)
        notebook.cells.insert(1, prose("Squares *grow* fast.", "conclusion"))
        notebook.metadata["mprlib"] = {"notice": f"So says {name}."}
        nbformat.write(notebook, book / f"notebooks/{name}.ipynb")
    return book


def changes(**given):
    return published.changes(running.plan(["index"], {"squares": given}))


def test_only_a_value_that_is_not_the_default_differs_and_it_reaches_the_chapters_that_load_it(
    book,
):
    assert changes() == changes(sides="1,2", loud="yes", exercise_seed="0") == {}
    differing = {"squares": ["`exercise_seed` is 3 (published: 0)"]}
    assert changes(exercise_seed="3", loud="true") == {"squares": differing, "index": differing}


def test_the_notice_names_a_value_once_for_all_the_chapters_that_have_it():
    changed = {"a": ["`x` is 1"], "b": ["`x` is 2"], "c": ["`x` is 2"]}
    said = published.notice("a", changed, {"cells": [], "metadata": {}})
    assert "Here `x` is 1. It uses results from `b`, `c`, where `x` is 2. The" in said


def test_other_defaults_are_another_published_run(book):
    edit(book / "notebooks/squares.ipynb", "exercise_seed = 0", "exercise_seed = 3")
    assert changes(exercise_seed=3) == {} != changes(exercise_seed=0)


def test_the_notice_comes_and_goes_with_the_values_and_so_does_the_folding(concluding):
    for seed, differs in [(3, True), (0, False)]:
        done = mprlib_in(concluding, "book", "-p", "exercise_seed", seed)
        assert done.returncode == 0, done.stderr
        for name in ("index", "squares"):
            page = article(concluding / f"_build/html/{name}.html")
            fold = page.find("em", string="grow").find_parent("details")
            assert (NOTICE in page.text) == bool(fold) == differs
            if differs:
                top = page.h1.find_next_sibling().text
                assert "exercise_seed is 3 (published: 0)" in top and f"So says {name}." in top
                assert "published run" in fold.summary.text and not fold.has_attr("open")


def test_a_value_in_the_notice_stays_text(small_site):
    assert AWKWARD in article(small_site / "squares.html").h1.find_next_sibling().text


def test_the_pdf_labels_a_conclusion_that_it_cannot_fold(tmp_path):
    (cell,) = Layout("a", tmp_path, True, rerun=True).cell(prose("One.\n\n- Two.", "conclusion"))
    assert cell["source"].startswith("> *What we concluded") and "> - Two." in cell["source"]


@pytest.mark.parametrize(("how", "seed"), [("given", 3), ("edited", 3), ("given", 0)])
def test_without_a_build_the_cell_of_checks_says_what_differs(book, how, seed):
    (copy := book / "copy.ipynb").write_bytes((book / "notebooks/squares.ipynb").read_bytes())
    if how == "edited":
        edit(copy, "exercise_seed = 0", f"exercise_seed = {seed}")
    done, _ = papermill(copy, *(["-p", "exercise_seed", str(seed)] if how == "given" else []))
    assert done.returncode == 0, done.stderr
    shown = (book / "executed.ipynb").read_text("utf-8")
    assert (NOTICE in shown) == ("`exercise_seed` is 3 (published: 0)" in shown) == (seed == 3)
