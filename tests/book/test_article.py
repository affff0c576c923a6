"""The article: its length, what it says of the recorded results, and the committed PDF."""

import difflib
import os
import re
import subprocess
import unicodedata

import pandas as pd
import pytest
from small_book import ROOT, article

from mprlib.book import page
from mprlib.experiments import survey
from mprlib.experiments.contenders import TUNED_SSGA

COMMITTED = ROOT / "docs" / "article.pdf"
ABOVE_FOOTER = ["-x", "0", "-y", "0", "-W", "1000", "-H", "770"]  # in points


@pytest.fixture
def text(built_book):
    return " ".join(article(built_book / "article.html").text.replace("’", "'").split())


def test_it_has_at_most_2800_words_and_no_code(built_book, text):
    """All that stands between spaces counts: headings, tables, captions and references too."""
    assert len(text.partition("Download:")[0].split()) <= 2800
    assert not article(built_book / "article.html").select(".cell_input")


def test_the_recorded_results_bear_out_its_words(built_book, text):
    n = pd.read_csv(built_book / "results/article/numbers.csv", index_col="name").value
    runs = survey.recorded(page.data)
    relays = survey.change(runs, "distinct", "olsr", "ssga")
    copies = survey.change(runs, "duplicates", "olsr", "ssga").change
    papers = relays.query("family == 'paper'")
    contest = pd.read_csv(page.data("contest.csv")).query("kind == 'Hard'")
    timed = contest[contest["round"] == "equal time"].set_index("method")
    level = contest.query("round == 'own stop' and method == 'ssga'").margin.item()
    claims = {
        "hill climbing beats the SSGA": n.timed_climber + 2 * timed.margin.ssga < n.timed_ssga,
        "Tuning turns crossover off": TUNED_SSGA["p_c"] == 0,
        "the SSGA's gap only to": n.timed_ssga > timed.gap["ssga-tuned"] > n.timed_climber,
        "multistart draws level": abs(n.level_multistart - n.level_ssga) < 2 * level,
        "At 300 nodes": set(pd.read_csv(page.data("hard-networks.csv")).nodes) == {300},
        "Large savings are the exception": n.kinds_saving < n.kinds / 4,
        "OLSR's rule is easier to beat": n.median_on_olsr > n.median_saving,
        "three sparse real meshes": (relays.family == "mesh").sum() == 3,
        "two real testbeds": (relays.family == "testbed").sum() == 2,
        "a little control traffic": 0 < n.control_low < n.control_most < 25,
        "more nodes must flood": (papers.change > 0).all(),
        "did not measure ranges 1 and 2": papers.index[0] == "Range 3",
        "One is the grid at range 6": copies["Range 6"] < -5,
        "depends on the workload": n.median_load > 0 and n.median_topology_load > 0,
        "spare copies insure against loss": survey.LOSS == 0.1
        and survey.change(runs, "lossy_reach", "olsr", "ssga").change["Range 6"] < 0,
    }
    assert [words for words, true in claims.items() if not (true and words in text)] == []


def pdf_text(file):
    """In the order in which it was set, which no line break changes, and without the footers."""
    command = ["pdftotext", "-raw", "-enc", "UTF-8", *ABOVE_FOOTER, file, "-"]
    return unicodedata.normalize("NFKC", subprocess.check_output(command, encoding="utf-8"))


def lines(text):
    """Without the headings that a table repeats at the top of a page."""
    found = []
    for sheet in text.split("\f"):
        first, *rest = sheet.splitlines() or [""]
        found += rest if first in found else [first, *rest]
    return found


def differences(old, new):
    """The lines that differ, unless only breaks have moved, and the hyphens that they bring."""
    old, new = lines(old), lines(new)
    if len({re.sub(r"-(?!\d)", "", "".join("".join(text).split())) for text in (old, new)}) == 1:
        return ""
    return "\n".join(difflib.unified_diff(old, new, n=0, lineterm=""))


def test_the_committed_pdf_has_the_text_of_the_builds(built_book, tex):
    built = built_book / "article.pdf"
    if not built.exists() and not os.environ.get("CI"):
        pytest.skip("the book was built without --pdf")
    changed = differences(pdf_text(COMMITTED), pdf_text(built))
    assert not changed, f"renew it with `python tasks.py article`:\n{changed}"


def test_a_changed_number_is_a_difference_and_a_moved_break_is_not(tex):
    text = pdf_text(COMMITTED)
    assert 6 <= text.count("\f") <= 8 and "The mprlib developers" in text
    assert not re.search(r"\b\d\n\f", text), "a page's number would move with its break"
    assert not differences(text, " ".join(lines(text)).replace("algorithm", "algo-\n\frithm"))
    heading = re.search(r"Experiment Greedy.*\n", text)[0]
    assert not differences(text, text.replace("1: range 3", f"\f{heading}1: range 3"))
    for old, new in [("26%", "27%"), ("42.84", "42.85"), ("42.84", "-42.84"), ("−", "")]:
        assert differences(text, text.replace(old, new, 1))
