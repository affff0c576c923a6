"""A rebuild does only what a change calls for, and ends with the book that a fresh build makes."""

import shutil
import subprocess

import pytest
from PIL import Image
from small_book import JUPYTER_BOOK, article, code, edit, mprlib_in, prose, snapshot, write_chapter

from mprlib.book.build import cache

TABLE = "```{{table}} Sizes\n:name: squares-{}\n\n| Side |\n|--|\n| 2 |\n```"
LOGGED = "print('ran', file=open('log', 'a'), flush=True)"
SOLUTION = (
    "<details><summary>Solution</summary>\n\nAdd.\n\n```python\nprint(1 + 1)\n```\n\n</details>"
)


@pytest.fixture
def site(book):
    """The output folder of a book whose pages show each other's titles, numbers and headings."""
    write_chapter(book, "index", prose("# Front\n\n[](squares.ipynb) and {cite:p}`one`."))
    write_chapter(
        book,
        "squares",
        prose("# Squares\n\nA quadrilateral, like ![a tile](tile.png).\n\n## Corners"),
        prose("| Doomed |\n|--|\n| 1 |"),
        prose(TABLE.format("sizes")),
        code(LOGGED),
        prose(SOLUTION, "solution"),
    )
    with (book / "book" / "words.md").open("a") as words:
        words.write("\n{numref}`squares-sizes` is under [](../notebooks/squares.ipynb#corners).\n")
    Image.new("RGB", (2, 2)).save(book / "notebooks" / "tile.png")
    return book / "_build" / "html"


def build(book):
    done = mprlib_in(book, "book")
    assert done.returncode == 0, done.stderr


def build_folder(book):
    """Sphinx's folder for this book: the latest in the cache."""
    return max(cache.root().glob("pages-*"), key=lambda entry: entry.stat().st_mtime)


def differences_from_a_fresh_build(book, site):
    """The chapters come from the cache, so that they report the same run times."""
    rebuilt = snapshot(site)
    shutil.rmtree(build_folder(book))
    shutil.rmtree(site)
    build(book)
    fresh = snapshot(site)
    return [name for name in fresh | rebuilt if fresh.get(name) != rebuilt.get(name)]


def test_a_change_of_prose_runs_no_chapter_and_renders_no_other_page(book, site):
    build(book)
    other = build_folder(book) / "_build" / "html" / "words.html"
    written = other.stat().st_mtime_ns
    edit(book / "notebooks" / "squares.ipynb", "quadrilateral", "rhombus")
    edit(book / "notebooks" / "squares.ipynb", "Add.", "Count.")
    edit(book / "notebooks" / "squares.ipynb", '|--|\\n",\n    "| 1 |', "")  # no table any more
    Image.new("RGB", (3, 3)).save(book / "notebooks" / "tile.png")
    build(book)
    assert (book / "log").read_text() == "ran\n" and other.stat().st_mtime_ns == written
    assert "A rhombus" in article(site / "squares.html").text
    assert not differences_from_a_fresh_build(book, site)


@pytest.mark.exhaustive
def test_what_one_page_shows_of_another_follows_it(book, site):
    squares = book / "notebooks" / "squares.ipynb"
    numbered = TABLE.format("first").replace("\n", "\\n")
    build(book)
    for file, old, new, page, expected in [
        (squares, "# Squares", "# Tiles", "index", "Tiles and [1]"),
        (squares, "## Corners", f"## CORNERS\\n\\n{numbered}", "words", "1.2 is under CORNERS"),
        (squares, "1 + 1", "20 + 22", "squares", "42"),
        (book / "book" / "references.bib", "On squares", "On tiles", "words", "On tiles"),
        (book / "_toc.yml", "file: book/words, ", "", "index", "On tiles"),
    ]:
        edit(file, old, new)
        build(book)
        assert expected in article(site / f"{page}.html").text
        assert not differences_from_a_fresh_build(book, site), new


@pytest.mark.exhaustive
def test_a_fault_is_reported_until_it_is_mended_and_leaves_no_trace(book, site):
    build(book)
    whole = snapshot(site)
    edit(book / "notebooks" / "squares.ipynb", "## Corners", "## Edges")  # words.md links to it
    for _ in range(2):
        done = mprlib_in(book, "book")
        assert done.returncode == 1 and "words.md" in done.stderr and snapshot(site) == whole
    edit(book / "notebooks" / "squares.ipynb", "## Edges", "## Corners")
    build(book)
    assert snapshot(site) == whole


@pytest.mark.exhaustive
def test_plain_jupyter_book_also_renders_only_what_changed_and_keeps_the_last_book(book, site):
    def plain():
        return subprocess.run([*JUPYTER_BOOK, "build", "-W", "--keep-going", "."]).returncode

    assert plain() == 0
    other = book / "_build" / ".doctrees" / "site" / "words.html"
    written = other.stat().st_mtime_ns
    edit(book / "notebooks" / "squares.ipynb", "quadrilateral", "rhombus")
    assert plain() == 0 and "A rhombus" in article(site / "squares.html").text
    assert (book / "log").read_text() == "ran\n" and other.stat().st_mtime_ns == written
    whole = snapshot(site)
    edit(book / "notebooks" / "squares.ipynb", "rhombus", "[kite](kite.md)")
    assert plain() != 0 and snapshot(site) == whole
    edit(book / "notebooks" / "squares.ipynb", "[kite](kite.md)", "rhombus")
    build(book)
    assert snapshot(site) == whole


def test_a_label_can_move_to_a_page_that_is_read_earlier(book):
    (book / "_toc.yml").write_text("format: jb-book\nroot: book/a\nchapters: [file: book/b]\n")
    for owner in "ba":
        for name in "ab":
            section = "(moved)=\n## Moved" if name == owner else "See {ref}`moved`."
            (book / "book" / f"{name}.md").write_text(f"# Page {name}\n\n{section}\n")
        build(book)
    assert article(book / "_build" / "html" / "b.html").p.a["href"] == "a.html#moved"
