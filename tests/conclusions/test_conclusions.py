"""Every conclusion in the book holds for the published run, and would not for other results.

CHAPTER.py, beside this file, has a function for each cell tagged `conclusion`, named after the
cell's id. It takes the `Run`, asserts what the cell claims, and passes each of the cell's numbers
to `says`, in the phrase that holds it. readme.py does the same for the README's `findings`. A
function's attribute `scramble` names further columns to change, such as a verdict's outcome.
"""

import io
import json
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from runpy import run_path

import numpy as np
import pandas as pd
import pytest

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
NUMBER = re.compile(r"(?<![\w.])\d[\d,.]*")
# Not results: a link's target, a list's numbering, and the number of a section, a table or an RFC.
NO_RESULT = re.compile(
    r"\]\([^)]*\)|<cite.*?</cite>|^ *\d+\. "
    r"|\b(?:[Ss]ection|[Tt]able|[Ff]igure|[Ee]xperiment|RFC|[Cc]laim)\s\d+(?:\.\d+)?(?!\d*%)|ns-3",
    re.MULTILINE,
)
# A CSV file has these signs in ASCII. The tests write them as the pages do.
AS_SHOWN = {r"(?<=\d)x(?=\d)|(?<= )x(?= )": "×", r"\(\+/-\)|\+/-": "±", r"\bus\b(?=[),])": "µs"}
AS_SHOWN |= {r"(?<![^,\n])-(?![^,\n])": "–"}


def conclusions():
    """The text of each conclusion, by its chapter and its cell's id."""
    found = {}
    for path in sorted(ROOT.glob("notebooks/*.ipynb")):
        for cell in json.loads(path.read_bytes())["cells"]:
            if "conclusion" in cell["metadata"].get("tags", []):
                found[path.stem, cell["id"]] = "".join(cell["source"])
    readme = (ROOT / "README.md").read_text("utf-8")
    found["readme", "findings"] = re.search(r"## What we found\n(.*?)\n## ", readme, re.S)[1]
    return found


CONCLUSIONS = conclusions()
each_conclusion = pytest.mark.parametrize(("chapter", "name"), CONCLUSIONS)


class Run:
    """The tables of a built book, as one chapter sees them."""

    def __init__(self, book, chapter, change=lambda table: table):
        self.book, self.chapter, self.change = book, chapter, change

    def _read(self, path, apostrophe="'", **options):
        text = path.read_text("utf-8-sig").replace("−", "-").replace("'s", f"{apostrophe}s")
        for exported, shown in AS_SHOWN.items():
            text = re.sub(exported, shown, text)
        return self.change(pd.read_csv(io.StringIO(text), **options))

    def table(self, name, chapter=None):
        """A table that `page.save` wrote."""
        return self._read(self.book / "results" / (chapter or self.chapter) / f"{name}.csv")

    def shown(self, name, chapter=None, **options):
        """A table that `page.table` showed, as it is exported."""
        path = self.book / "tables" / f"{chapter or self.chapter}-{name}.csv"
        return self._read(path, "’", **options)

    def data(self, name):
        """A recorded table."""
        return self._read(ROOT / "data" / name)

    def survey(self):
        """As `survey.recorded`, but through `data`, so that it can be scrambled."""
        parts = [self.data(f"traffic-{part}.csv") for part in ("rules", "public")]
        return pd.concat(parts, ignore_index=True)

    @property
    def parameters(self):
        path = self.book / "results" / self.chapter / "parameters.json"
        return json.loads(path.read_bytes())["parameters"]


@pytest.fixture
def book(built_book, chapter, made_once):
    """The built book. The sample chapter is not in it, and is run here."""

    def run_sample(out):
        command = ["-m", "mprlib", "run", "sample", "--out", out / "results/sample"]
        subprocess.run([sys.executable, *command], cwd=ROOT, check=True)

    return made_once("sample", run_sample) if chapter == "sample" else built_book


def plain(markdown):
    text = re.sub(r"\]\([^)]*\)|[*`\[]|^> ", "", markdown, flags=re.MULTILINE)
    return " ".join(text.replace("−", "-").split())


def hold(text, function, run):
    """Run a conclusion's test, and see that it accounts for every number in the text."""
    whole, phrases = plain(text), []

    def says(phrase):
        pattern = rf"(?<![\d.]){re.escape(plain(phrase))}(?!\d|[.,]\d)"
        assert re.search(pattern, whole), f"the results give {phrase!r}, but the text is: {whole}"
        phrases.append(re.escape(plain(NO_RESULT.sub("", phrase))))

    function(run, says)
    rest = plain(NO_RESULT.sub("", text))
    spans = [found.span() for phrase in phrases for found in re.finditer(phrase, rest)]
    loose = [n for n in NUMBER.finditer(rest) if not any(a <= n.start() < b for a, b in spans)]
    assert not loose, f"no test holds {[rest[n.start() : n.end() + 20] for n in loose]}"


def function_for(chapter, name):
    path = HERE / f"{chapter.replace('-', '_')}.py"
    functions = run_path(str(path)) if path.exists() else {}
    assert name.replace("-", "_") in functions, f"{path.name} has no function for the cell {name}"
    return functions[name.replace("-", "_")]


def scrambled(table, also, rng):
    """The table with its measurements shuffled and rescaled. Few, round values are settings."""
    table = table.copy()
    for name in table:
        column = table[name]
        if name in also:
            table[name] = rng.choice(column.unique(), len(column))
        elif column.dtype.kind in "if":
            known = column.dropna()
            if known.nunique() > 30 or not known.round(2).equals(known):
                values = rng.permutation(column) * rng.uniform(0.3, 1.7, len(column))
                table[name] = values.astype(column.dtype)
    return table


@each_conclusion
def test_a_conclusion_has_a_test_and_no_heading_which_could_not_be_folded(chapter, name):
    assert callable(function_for(chapter, name))
    assert not re.search(r"(?m)^#", CONCLUSIONS[chapter, name])


@each_conclusion
def test_a_conclusion_holds_for_the_published_run(book, chapter, name):
    hold(CONCLUSIONS[chapter, name], function_for(chapter, name), Run(book, chapter))


@each_conclusion
def test_its_test_fails_on_other_results(book, chapter, name):
    function, rng = function_for(chapter, name), np.random.default_rng(0)
    also = getattr(function, "scramble", "").split()
    run = Run(book, chapter, lambda table: scrambled(table, also, rng))
    with pytest.raises(AssertionError):
        for _ in range(10):  # a claim about a sign survives some scramblings
            with suppress(LookupError, ValueError):  # a row that went missing proves nothing
                function(run, lambda phrase: phrase_is_in(CONCLUSIONS[chapter, name], phrase))


def phrase_is_in(text, phrase):
    assert plain(phrase) in plain(text)


@pytest.mark.parametrize(
    "text", ["It saves 126%.", "It saves 26.5%.", "It saves 26% on 3 grids.", "It saves\n25%."]
)
def test_a_number_that_is_wrong_or_has_no_test_is_caught(text):
    def saving(run, says):
        says("26%")

    hold("1. As [Table 2](a-1.md) says, it saves **26%**.", saving, None)
    with pytest.raises(AssertionError):
        hold(text, saving, None)
