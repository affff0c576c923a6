"""The slides and the problem sheet."""

import json
import re
import subprocess
from fractions import Fraction
from itertools import combinations, product

import pandas as pd
import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from small_book import ROOT
from test_in_browser import visit

from mprlib import solve
from mprlib.book import teaching
from mprlib.book.lecture import deck, sheet
from mprlib.book.page import data
from mprlib.experiments import survey

SOURCE = re.sub(r"<!--.*?-->", "", (ROOT / "book" / "slides.md").read_text(), flags=re.DOTALL)
# In pixels of a slide. A study's figure has no text below 10 points, or 13⅓ of its pixels.
SMALLEST = """() => {
    const slide = Reveal.getCurrentSlide().querySelector(".slide"), sizes = [99];
    for (const e of [...slide.querySelectorAll(":not(style, script, mjx-container *)")]) {
        if (!e.checkVisibility()) continue;
        if (e.tagName == "IMG") {
            const wide = e.clientWidth / e.naturalWidth;
            const scale = Math.min(wide, e.clientHeight / e.naturalHeight);
            const own = [...decodeURIComponent(e.src).matchAll(/ font-size="([0-9.]+)"/g)];
            const drawn = e.src.startsWith("data:") ? own.map(m => m[1]) : [13.33];
            sizes.push(scale * Math.min(...drawn));
        } else if ([...e.childNodes].some(n => n.nodeType == 3 && n.data.trim())) {
            if (e.tagName == "tspan") continue;  // a subscript
            const turn = e.getScreenCTM?.();
            const scale = turn ? Math.hypot(turn.a, turn.b) / Reveal.getScale() : 1;
            sizes.push(scale * parseFloat(getComputedStyle(e).fontSize));
        }
    }
    return Math.min(...sizes);
}"""


def test_the_deck_has_every_slide_and_answers_every_question(built_book):
    slides = BeautifulSoup((built_book / "slides.html").read_text(), "html.parser")("section")
    for slide, title in zip(slides, re.findall(r"^##? (.+)", SOURCE, re.MULTILINE), strict=True):
        pattern = r"[\d.]*".join(map(re.escape, re.split(r"\{\{.*?\}\}", title)))
        assert re.fullmatch(pattern, slide.find(["h1", "h2"]).text)
    asking = [slide for slide in slides if "Ask the room" in slide.div.text]
    assert len(asking) == SOURCE.count("Ask the room")
    assert all(re.search(r"Answer\.\s+\w", slide.aside.text) for slide in asking)
    assert not [
        s.aside.text
        for s in slides
        if re.search(r"\{\w+(:\w)?\}|\*\*\w", s.aside.text.replace("_{", ""))
    ]


def test_the_deck_presents_and_prints_from_a_folder(browser, built_book):
    with visit(browser, built_book.as_uri(), "slides.html") as page:
        page.wait_for_function("Reveal.isReady()")
        images = "all => all.filter(i => !i.naturalWidth).map(i => i.src)"
        assert not page.eval_on_selector_all("img", images)
        for place in range(page.evaluate("Reveal.getTotalSlides()")):
            page.evaluate(f"Reveal.slide({place})")
            assert page.evaluate(SMALLEST) >= 20, place + 1

        place = page.evaluate("Reveal.getSlides().findIndex(s => s.querySelector('.mpr-stepper'))")
        page.evaluate(f"Reveal.slide({place}, 0, -1)")
        page.keyboard.press("PageDown")
        expect(page.locator(".present .mpr-stepper p")).to_contain_text("2 of")
        page.locator(".present").get_by_role("button", name="Next").click()
        page.keyboard.press("PageDown")
        expect(page.locator(".present .mpr-stepper p")).to_contain_text("4 of")

        count = page.evaluate("Reveal.getTotalSlides()")
        assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == count
        page.goto(f"{built_book.as_uri()}/slides.html?print-pdf")
        expect(page.locator(".pdf-page")).to_have_count(count, timeout=60_000)
        page.goto(f"{built_book.as_uri()}/slides.html?print-pdf&showNotes=separate-page")
        expect(page.locator(".speaker-notes-pdf")).to_have_count(count, timeout=60_000)
        printed = page.pdf(prefer_css_page_size=True)
        pages = subprocess.check_output(["pdftotext", "-", "-"], input=printed).split(b"\f")[:-1]
        assert all(text.strip() for text in pages)


def test_a_slide_follows_its_chapter_or_is_left_out(tmp_path):
    def shown(**block):
        return {"data": {}, "metadata": {"mprlib": block}}

    table = "| A | B |\n| :-- | --: |\n| 1 | 2 |\n| 3 | 4 |"
    outputs = [
        shown(kind="table", name="sums", markdown=table),
        shown(kind="prose", markdown="Nine."),
    ]
    (tmp_path / "one.ipynb").write_text(
        json.dumps({"cells": [{"cell_type": "code", "outputs": outputs}]})
    )
    (tmp_path / "parameters.json").write_text('{"parameters": {"side": 3}}')
    source = [
        '## Kept\n{{ parameters("one").side }}\n\n{{ table("one", "sums", "B", first=2) }}\n'
        'Notes: {{ said("one", "sums") }}',
        '## Cut\n{{ figure("two", "curve") }}',
        '## Misspelt\n{{ figure("one", "curv") }}',
        '## Unclosed\n{{ figure("one"',
    ]
    (made,), faults = deck.slides("\n---\n".join(source), {"one": tmp_path / "one.ipynb"}, {})
    assert "<p>3</p>" in made and '<aside class="notes"><p>Nine.</p>' in made
    assert [cell.text for cell in BeautifulSoup(made, "html.parser")(["th", "td"])] == ["B", "4"]
    assert [fault.split("'")[1] for fault in faults] == ["Misspelt", "Unclosed"]
    assert "nothing named 'curv'" in faults[0]


def test_under_other_values_the_deck_says_so_and_labels_its_conclusions(tmp_path):
    learnt = {"cell_type": "markdown", "source": "## What we learnt\n\n- Squares grow."}
    notebooks = {name: tmp_path / f"{name}.ipynb" for name in ("one", "two", "unused")}
    for path in notebooks.values():
        path.write_text(json.dumps({"cells": [learnt]}))
    slide = '## {{ published("X") }}It grows\nNotes: {{ learnt("X") }}'
    source = "\n---\n".join(["# Title", *(slide.replace("X", x) for x in ("one", "one", "two"))])

    def texts(changed):
        made, faults = deck.slides(source, notebooks, changed)
        assert not faults
        return [BeautifulSoup(slide, "html.parser").text for slide in made]

    assert not re.search("(?i)published", "".join(texts({"unused": {"unused": ["`n` is 2"]}})))
    title, first, again, other = texts({"one": {"loaded": ["`seed` is 3 (published: 0)"]}})
    assert "not the published run. In loaded: seed is 3 (published: 0)." in title
    assert first == again and "Not the published run" in first and "ublished" not in other
    assert re.search(r"(?s)Published run: It grows.*Published run:\s+Squares grow", first)


def test_the_lecture_and_the_lab_keep_their_time():
    teaching_page = (ROOT / "book" / "teaching.md").read_text("utf-8")
    lecture, lab = (re.findall(r"(?m)^\| (\d+) \|", t) for t in teaching_page.split("## The lab"))
    assert re.findall(r"\*\*Minute (\d+)\.", SOURCE) == lecture == sorted(lecture, key=int)
    assert int(lecture[-1]) < 90 and sum(map(int, lab)) == 120


def test_the_numbers_typed_for_the_tiny_example():
    tiny, text = teaching.tiny_problem(), " ".join(SOURCE.split())
    a, b, c = (tiny.cost(cover) for cover in [(1, 3, 5), (1, 2, 6), (1, 2, 5)])
    assert f"A costs {a}, B costs {b} and C costs {c}." in text
    assert f"(1, 2, 5) has no redundant relay and costs {c}, but (1, 3, 5) costs {a}." in text
    assert all(tiny.uncovered({1, 2, 5} - {y}) for y in (1, 2, 5))
    assert f"Greedy pays {solve(tiny, 'greedy').cost}." in text
    pairs = [sorted(pair) for pair in product((a, b, c), repeat=2)]
    for member, odds in [(a, 0.8), (c, 0.2)]:
        chance = sum(0.8 * (x == member) + 0.2 * (y == member) for x, y in pairs) / 9
        assert f"(1 + 4 × {odds}) / 9 = {chance:.0%}" in text
    rows = re.findall(r"\| ([\d, ]+) \| (\d+) \+ (\d+) = (\d+) \|", text)
    assert len(rows) == 5
    for relays, *sums in rows:
        chosen = [int(y) for y in relays.split(",")]
        paid, missing = tiny.cost(chosen), len(tiny.uncovered(chosen))
        assert [*map(int, sums)] == [paid, missing, paid + missing]


def test_the_conclusions_on_the_slides_hold_for_the_published_run(built_book):
    n = pd.read_csv(built_book / "results/article/numbers.csv", index_col="name").value
    assert n.kinds_saving < n.kinds / 4, "Large savings are the exception"
    assert 0 < n.control_low < n.control_high < 25, "a little louder"
    assert n.median_load > 0 < n.median_topology_load, "fewer broadcasts, but more topology"
    assert n.time_share < 100, "Radios that reach discs make easy problems"
    assert abs(n.level_ssga - n.level_multistart) < 0.5, "multistart draws level"
    contest = pd.read_csv(ROOT / "data/contest.csv").set_index(["kind", "round", "method"]).gap
    assert contest["Hard", "equal time", "hill-climbing"] < contest["Hard", "equal time", "ssga"]
    larger = pd.read_csv(ROOT / "data/hard-networks.csv")
    larger = larger.pivot_table(["cost", "proved"], ["mean_degree", "scenario"], "method")
    unproved = larger.cost[larger.proved.exact == 0]
    wins = unproved.lt(unproved.exact, axis=0).mean()
    assert wins.ssga < 0.5 < wins.patient, "only a far longer run usually beats the cover"
    assert wins["hill-climbing"] > 0.5, "So does hill climbing"
    saved = -survey.against(survey.recorded(data), "cost", "greedy").ssga
    assert (saved > 10).sum() == n.kinds_saving, "The saving passes 10%"
    assert saved.xs("Range 6.5", level=1).item() < saved["paper", "Range 6"], "less to save"


def groups(text):
    """The sets of relays that a text names, as in (1, 2, 5)."""
    return [set(map(int, found.split(","))) for found in re.findall(r"\((\d(?:,\s\d)*)\)", text)]


@pytest.mark.parametrize("seed", range(12))
def test_the_key_answers_the_printed_questions(seed):
    """Each answer is worked out again from the sheet's own words, without the library."""
    drawn = sheet.draw(seed)
    covers = drawn.problem.covers
    texts = [question.text for question in drawn.questions]
    keys = [[answer for _, answer in question.scheme] for question in drawn.questions]

    def cost(relays):
        return sum(len(covers[y]) for y in relays)

    def missed(relays):
        return set("abcdefghi").difference(*(covers[y] for y in relays))

    assert sum(question.marks for question in drawn.questions) == 30
    every = [{*c} for n in range(8) for c in combinations(covers, n) if not missed(c)]
    (sole,) = set.intersection(*every)
    assert keys[0][0] == f"Candidate {sole}."
    assert keys[0][2] == f"Uncovered: {', '.join(sorted(missed(groups(texts[0])[0])))}."

    taken = {sole}
    while missed(taken):
        taken.add(max(range(1, 8), key=lambda y: len(covers[y] & missed(taken))))
    assert groups(keys[1][2]) == [taken] and keys[1][2].endswith(f"= {cost(taken)}.")

    (best,) = [cover for cover in every if cost(cover) == min(map(cost, every))]
    assert groups(keys[2][0]) == [best] and cost(best) < cost(taken)
    assert best not in groups(" ".join(texts[1:]))

    *members, asked = groups(texts[3])
    assert ", ".join(str(cost(member)) for member in members) in keys[3][0]
    p = Fraction(re.search(r"probability (0\.\d)", texts[3])[1])
    pairs = [sorted(pair, key=cost) for pair in product(members, repeat=2)]
    chance = sum(p * (a == asked) + (1 - p) * (b == asked) for a, b in pairs) / 9
    assert keys[3][2].endswith(f"= {float(chance):.3f}.")

    child = set.intersection(*groups(texts[4]))
    while missed(child):
        child.add(max(y for y in covers if covers[y] & missed(child)))
    for y in sorted(child):
        child -= set() if missed(child - {y}) else {y}
    assert groups(keys[4][3]) == [child]

    free = sorted(groups(texts[5])[0] - {sole})
    p_m, *numbers = map(float, re.findall(r"0\.\d\d", texts[5]))
    kept = {y for y, number in zip(free, numbers, strict=True) if number < p_m}
    assert groups(keys[5][1]) == [{sole, *kept}]

    duplicate, new = groups(texts[6])
    assert duplicate in members and new not in members
    assert groups(keys[6][1]) == [*sorted(members, key=cost)[:2], new]


def test_a_seed_fixes_the_sheet():
    assert sheet.draw(7) == sheet.draw(7) != sheet.draw(8)


def test_the_key_is_printed_only_when_it_is_unfolded(browser, built_book):
    with visit(browser, built_book.as_uri(), "problem-sheet.html") as page:
        page.emulate_media(media="print")
        printed = page.locator("article").inner_text()
        assert "Name:" in printed and not re.search("Solution|seed|full answer", printed)
        page.locator("details.solution").evaluate("details => details.open = true")
        assert "A full answer" in page.locator("article").inner_text()
