"""A small book for the tests, written with the real book's configuration and stylesheet."""

import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

ROOT = Path(__file__).parents[2]
AWKWARD = r"=<script>x()</script> $a$ \(b\) 50% *c* [d](e.md)"
JUPYTER_BOOK = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
CONTENTS = """
format: jb-book
root: notebooks/index
parts:
  - caption: Counting
    numbered: 1
    chapters: [file: notebooks/squares]
  - caption: Reference
    chapters: [file: book/words, file: book/versions]
"""


def slow(*values):
    """One more case of a test, which runs only with --book."""
    return pytest.param(*values, marks=pytest.mark.exhaustive)


def edit(file, old, new):
    assert old in file.read_text("utf-8")
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")


def code(source, *tags):
    return new_code_cell(textwrap.dedent(source).strip(), metadata={"tags": list(tags)})


def prose(source, *tags):
    return new_markdown_cell(source, metadata={"tags": list(tags)})


def write_chapter(folder, name, *cells):
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = new_notebook(cells=list(cells), metadata={"kernelspec": kernel})
    nbformat.write(notebook, folder / "notebooks" / f"{name}.ipynb")


def write_book(folder):
    """The front page adds up the table that the chapter "squares" saves."""
    (folder / "notebooks").mkdir(parents=True)
    shutil.copy(ROOT / "_config.yml", folder)
    shutil.copytree(ROOT / "book" / "_static", folder / "book" / "_static")
    (folder / "_toc.yml").write_text(CONTENTS)
    words = "# Words\n\n```{bibliography}\n:all:\n```\n\n| Word | Meaning |\n|--|--|\n| Square | "
    words += "What [the chapter on squares](../notebooks/squares.ipynb) works out, as $n^2$ |\n"
    words += "\nAs in a 0.2.0 copy, [the versions](versions.md) have no file.\n"
    words += "\nLesson 2 has an Optimized Square.\n"
    (folder / "book" / "words.md").write_text(words)
    reference = "@misc{one, author={An Author}, title={On squares}, year={2000}}"
    (folder / "book" / "references.bib").write_text(reference)
    write_chapter(
        folder,
        "index",
        prose("# Front\n\nSee [the squares](squares.ipynb) and [the words](../book/words.md)."),
        code("""
            from mprlib.book import page
            page.say(f"The total is {page.load('squares', 'results').square.sum()}.")
        """),
    )
    write_chapter(
        folder,
        "squares",
        prose("# Squares\n\nΣ n² ≤ 9 × n, [in words](../book/words.md).\n\n$$s = n^2 \\tag{7}$$"),
        prose("{numref}`squares-curve` draws {numref}`squares-sides`, after {cite:t}`one`."),
        code(
            """
            sides = [1, 2]  # lengths, as in $n = 2$
            label = "plain"  # a name
            loud = True  # whether to shout
            exercise_seed = 0  # draws the exercise
            """,
            "parameters",
        ),
        code(
            """
            from mprlib import InputError
            from mprlib.book import page
            from mprlib.book.page import rules
            page.parameters(
                globals(),
                sides=rules.list_of(rules.count(1, 9)),
                label=rules.text,
                loud=rules.flag,
                exercise_seed=rules.seed,
            )
            if sum(sides) > 20:
                raise InputError("the sides are too long together")
            """,
            "check",
        ),
        code("""
            import pandas as pd
            squares = pd.DataFrame({"side": sides, "square": [n * n for n in sides], "name": label})
        """),
        code("""
            page.say(f"Called {page.text(label)}, loud is {loud!r}.")
            page.table(squares, "Sides and [squares](index.ipynb).", name="sides")
            page.figure(squares.plot(x="side", y="square"), "curve", "It is $n^2$.", "A curve")
            page.source(rules.count)
            page.html("<button>Only on screen</button>", "Only on paper.")
            page.save("results", squares)
        """),
        code("from myst_nb import glue\nglue('count', len(sides), display=False)", "remove-cell"),
        prose("Sides glued: {glue:text}`count`."),
        prose("## Exercise\n\n**1.** Double the seed."),
        code("answer = None", "answer"),
        prose("Add it to itself.", "solution"),
        code("answer = exercise_seed + exercise_seed", "solution"),
        code('page.say(f"You gave {answer}.")', "feedback"),
    )
    return folder


def command(*arguments):
    return [sys.executable, "-m", "mprlib", *map(str, arguments)]


def mprlib_in(folder, *arguments):
    """Run the command in its own process, as a user does."""
    return subprocess.run(command(*arguments), cwd=folder, capture_output=True, text=True)


def article(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser").article


def papermill(notebook, *arguments):
    """Plain papermill. Returns the process, and the prose that the notebook computed."""
    out = notebook.with_name("executed.ipynb")
    run = [sys.executable, "-m", "papermill", notebook, out, *arguments]
    done = subprocess.run(run, cwd=notebook.parent, capture_output=True, text=True)
    outputs = [o for cell in nbformat.read(out, 4).cells for o in cell.get("outputs", [])]
    blocks = [output.get("metadata", {}).get("mprlib") or {} for output in outputs]
    return done, [block["markdown"] for block in blocks if block.get("kind") == "prose"]


def snapshot(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}
