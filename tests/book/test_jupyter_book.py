"""The sources are an ordinary Jupyter Book."""

import subprocess

import pytest
from small_book import JUPYTER_BOOK, article, code, mprlib_in, prose, write_chapter

from mprlib.book.build import output
from mprlib.cli import main


@pytest.mark.exhaustive
def test_plain_jupyter_book_builds_the_same_book_in_a_copy(book, tmp_path):
    copy = tmp_path / "copy"
    assert main(["new", str(copy)]) == 0
    subprocess.run([*JUPYTER_BOOK, "build", "-W", "."], cwd=copy, check=True)
    plain, ours = copy / "_build" / "html", tmp_path / "ours"
    assert mprlib_in(copy, "book", "--out", ours).returncode == 0
    for name in ("index.html", "squares.html", "words.html"):
        assert article(plain / name) == article(ours / name)
    assert (plain / output.MANIFEST).read_text() == (ours / output.MANIFEST).read_text()

    notebook = copy / "notebooks" / "squares.ipynb"
    notebook.write_text(notebook.read_text().replace("sides = [1, 2]", "sides = [3]"))
    subprocess.run([*JUPYTER_BOOK, "build", "-W", copy], cwd=tmp_path, check=True)
    assert "The total is 9." in article(plain / "index.html").text


def test_plain_jupyter_book_builds_a_book_beside_the_users_own_files(book):
    (book / "_toc.yml").write_text("format: jb-book\nroot: notebooks/index\n")
    write_chapter(book, "index", prose("# Front"), code("print(6 * 7)"))
    (site := book / "_build" / "html").mkdir(parents=True)
    (site / "notes.txt").write_text("mine")
    subprocess.run([*JUPYTER_BOOK, "build", "-W", "."], check=True)
    assert "42" in article(site / "index.html").text and (site / "notes.txt").exists()
    assert "notes.txt" not in (site / output.MANIFEST).read_text()


@pytest.mark.exhaustive
def test_plain_jupyter_book_keeps_out_of_a_folder_that_the_command_is_writing(book):
    with output.reserved(book / "_build" / "html"):
        done = subprocess.run([*JUPYTER_BOOK, "build", "."], capture_output=True, text=True)
    assert done.returncode and "another run is writing to" in done.stderr


def test_figures_tables_citations_and_glue_can_be_referred_to(small_site):
    shown = article(small_site / "squares.html")
    assert "Figure 1.1 draws Table 1.1, after Author [1]" in shown.text
    assert "Sides glued: 2." in shown.text
    assert shown.find("a", string="Figure 1.1")["href"] == "#squares-curve"
    assert shown.find(id="figure-curve")  # the address that the figure has always had
    assert shown.text.index("Exercise") < shown.text.index("whether to shout")


@pytest.mark.exhaustive
def test_a_cut_down_book_shows_links_to_absent_chapters_as_text(book):
    (book / "_toc.yml").write_text("format: jb-book\nroot: notebooks/index\n")
    (book / "book" / "words.md").rename(book / "book" / "glossary.md")
    grouped = "pd.DataFrame({('A', 'x'): [1], ('A', 'y'): [2], ('B', 'x'): [3]})"
    write_chapter(
        book,
        "index",
        prose("# Front\n\n[Left out](squares.ipynb#exercise), [deleted](greedy.ipynb)."),
        prose("[A page](../book/glossary.md) and {numref}`squares-curve` {cite:p}`one`."),
        prose('<cite data-cite-t="one">A.</cite> counts <cite data-cite="one">[A.\n2000]</cite>.'),
        code(f"import pandas as pd\nfrom mprlib.book import page\npage.table({grouped}, 'Groups')"),
    )
    done = mprlib_in(book, "book")
    assert done.returncode == 0, done.stderr
    shown = article(book / "_build" / "html" / "index.html")
    assert "Left out, deleted." in shown.text and "On squares" in shown.text
    assert "Author [1] counts [1]." in shown.text
    assert not [link for link in shown("a") if link.text in ("Left out", "deleted", "A page")]
    headings = [[(th.text, th.get("colspan")) for th in row("th")] for row in shown.thead("tr")]
    assert headings == [[("A", "2"), ("B", None)], [("x", None), ("y", None), ("x", None)]]


@pytest.mark.exhaustive
def test_a_lone_chapters_links_lead_to_the_published_book(book):
    with (book / "_config.yml").open("a") as config:
        config.write("html:\n  baseurl: https://example.org/book/\n")
    write_chapter(book, "unlisted", prose("# Unlisted"))
    links = "[One](squares.ipynb#exercise), [two](../book/words.md), [three](unlisted.ipynb)"
    write_chapter(book, "index", prose(f"# Front\n\n{links}"))
    assert mprlib_in(book, "run", "index").returncode == 0
    shown = article(book / "_build" / "index" / "index.html").p
    assert shown.text == "One, two, three"
    addresses = [link["href"].removeprefix("https://example.org/book/") for link in shown("a")]
    assert addresses == ["squares.html#exercise", "words.html"]


@pytest.mark.exhaustive
def test_a_missing_title_is_reported_once(book):
    write_chapter(book, "index", prose("# Front\n\n[Squares](squares.ipynb)"))
    write_chapter(book, "squares", prose("No title here."))
    done = mprlib_in(book, "book")
    assert done.returncode == 1 and done.stderr.count("WARNING") == 1
    assert "notebooks/squares.ipynb, cell 1: WARNING: no title" in done.stderr
