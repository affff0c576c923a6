"""The front page and the sidebar, as a newcomer meets them."""

import json
import re
from statistics import median

from playwright.sync_api import expect
from small_book import ROOT, article, mprlib_in, prose, write_chapter
from test_in_browser import visit

from mprlib import Settings, grid_problem, solve
from mprlib.rng import Rng
from mprlib.ssga import evolve

LAPTOP = {"width": 1280, "height": 800}


def test_the_puzzle_leads_to_evolution_and_that_to_the_first_lesson(browser, built_book):
    with visit(browser, built_book.as_uri(), "index.html", LAPTOP) as page:
        puzzle, stepper = page.locator(".mpr-opening"), page.locator(".mpr-stepper")
        for words in ("genetic algorithm", "Click circles", "Read the result."):
            expect(page.locator("article strong", has_text=words)).to_be_in_viewport()
        expect(puzzle).to_be_in_viewport(ratio=1)
        watch = puzzle.get_by_role("button", name="Watch")
        for y, words in [(1, "2. Overlap: 0."), (2, "7. Overlap: 1."), (5, "10. Overlap: 3.")]:
            puzzle.locator("g:visible", has_text=re.compile(f"^{y}$")).click()
            expect(puzzle).to_contain_text(f"Your cost: {words}")
            expect(watch).to_have_count(0)
        for y in (2, 3):
            puzzle.get_by_role("button", name=f"Candidate {y},").click()
        expect(puzzle).to_contain_text("pays 10. So how would a program find your 7?")

        page.clock.install()
        watch.click()
        expect(stepper.get_by_role("button", name="Pause")).to_be_in_viewport()
        page.clock.run_for(60_000)
        expect(stepper).to_contain_text(f"Best: {solve(grid_problem(46, 5), 'exact').cost}.")
        stepper.get_by_role("button", name="Play").click()  # from the start again
        stepper.get_by_role("button", name="Back").click()
        stopped = stepper.locator("input").input_value()
        page.clock.run_for(5000)
        assert stepper.locator("input").input_value() == stopped and int(stopped) < 20

        onward = page.locator("strong", has_text="first lesson").get_by_role("link")
        expect(onward).to_have_attribute("href", "why-relays.html")
        page.emulate_media(media="print")
        assert not puzzle.is_visible() and page.locator("figure img").is_visible()


def test_the_numbers_that_introduce_the_larger_puzzle():
    cells = json.loads((ROOT / "notebooks" / "index.ipynb").read_bytes())["cells"]
    text = " ".join("".join("".join(cell["source"]) for cell in cells).split())
    large = grid_problem(46, 5)
    assert f"with {len(large.candidates)} circles" in text
    assert f"It pays {solve(large, 'greedy').cost}," in text
    assert f"costs {solve(large, 'exact').cost}." in text
    runs = [evolve(large, Rng(seed), Settings(population_size=8)) for seed in range(9)]
    waits = [len(run.generations) - Settings().patience for run in runs]
    assert waits[0] < 100 < median(waits), "a quick run; other runs need hundreds"


def test_the_sidebar_shows_the_main_path_and_folds_the_rest(browser, built_book):
    with visit(browser, built_book.as_uri(), "index.html", LAPTOP) as page:

        def link(name):
            return page.locator(f".bd-links a[href='{name}.html']")

        for name in ("why-relays", "experiment-2", "verdict", "playground", "rerun", "teaching"):
            expect(link(name)).to_be_in_viewport()
        for name in ("rivals", "broadcast", "pareto", "glossary"):
            expect(link(name)).to_be_hidden()
        page.locator(".bd-links summary", has_text="Side studies").click()
        link("rivals").click()
        expect(page.locator("h1").last).to_contain_text("rivals")
        expect(link("density")).to_be_visible()
        expect(link("broadcast")).to_be_hidden()


def test_a_cell_is_left_out_with_the_page_that_it_needs(book):
    cells = [prose(f"See {name}.", f"needs-{name}") for name in ("squares", "words", "cubes")]
    write_chapter(book, "index", prose("# Front"), *cells)
    done = mprlib_in(book, "book")
    assert done.returncode == 0, done.stderr
    shown = article(book / "_build" / "html" / "index.html").text
    assert re.findall(r"See (\w+)", shown) == ["squares", "words"]
