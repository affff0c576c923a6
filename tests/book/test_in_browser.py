"""Every page of the book, as Chromium shows it."""

import json
import re
import threading
from contextlib import contextmanager
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from playwright.sync_api import expect
from small_book import AWKWARD, ROOT

from mprlib.book.build.chapters import contents

PHONE, DESKTOP = {"width": 375, "height": 700}, {"width": 1280, "height": 900}
PAGES = [("small_site", "words"), ("small_site", "versions")] + [
    ("built_book", Path(page).name) for page in contents()
]
RAW_MARKUP = r"\\[a-zA-Z]{2,}|\\[(\[]|\$[^$\n]+\$|\]\([\w./#-]+\)|\*\*\w|```|\{(cite|doc|ref)[:}]"
DEBRIS = (
    r"\w*Warning:|Traceback \(most| at 0x[0-9a-f]+|<(Axes|Figure)\b|np\.\w+\d\d\(|\bdtype:|it/s\]"
    rf"|\b(nan|NaN)\b|/(tmp|home|Users|root)/|site-packages|{re.escape(str(ROOT))}/"
)
TEXT_WITHOUT = """selector => {
    const article = document.querySelector("article").cloneNode(true);
    article.querySelectorAll(selector).forEach(element => element.remove());
    return article.textContent;
}"""
CUT_OFF = """() => [...document.querySelectorAll("article, article *")]
    .filter(e => e.clientWidth > 1 && e.scrollWidth > e.clientWidth + 1)
    .filter(e => e.tagName == "ARTICLE" || getComputedStyle(e).overflowX != "visible")
    .map(e => e.innerText.slice(0, 80))"""
# Sifted in the page: axe's whole report takes a second to hand over. Preloading fails on file://.
SERIOUS = """async () => (await axe.run("article", {resultTypes: ["violations"], preload: false}))
    .violations.filter(v => ["serious", "critical"].includes(v.impact))
    .flatMap(v => v.nodes.slice(0, 3).map(node => `${v.id}: ${node.html.slice(0, 150)}`))"""


@contextmanager
def visit(browser, site, name, viewport=DESKTOP):
    """Open a page. ``site`` is an address; a request outside it, or any error, fails the test."""
    faults = []

    def stay_inside(route):
        if route.request.url.startswith(site):
            route.continue_()
        else:
            faults.append(f"outside request: {route.request.url}")
            route.abort()

    with browser.new_context(viewport=viewport, reduced_motion="reduce") as context:
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.route("**/*", stay_inside)
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.goto(f"{site}/{name}")
        page.evaluate("MathJax.startup.promise")
        yield page
    assert not faults


@cache
def anchors(path):
    return {tag["id"] for tag in BeautifulSoup(path.read_text(), "html.parser")(id=True)}


def is_broken(link):
    address = urlsplit(link)
    path = Path(unquote(address.path))
    return not path.is_file() or address.fragment and unquote(address.fragment) not in anchors(path)


def serious_violations(page):
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    return page.evaluate(SERIOUS)


@pytest.mark.parametrize(("site", "name"), PAGES)
def test_page_reads_offline(browser, request, site, name):
    with visit(browser, request.getfixturevalue(site).as_uri(), f"{name}.html") as page:
        page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
        prose = page.evaluate(TEXT_WITHOUT, "pre, code, script, style, mjx-container, .sig")
        assert not re.search(RAW_MARKUP, prose.replace(AWKWARD, ""))  # a value, shown as typed
        assert not page.locator("[data-mjx-error], [data-mml-node=mtext][fill=red]").count()
        outputs = page.evaluate(TEXT_WITHOUT, "script, style, .highlight:not(.cell_output *)")
        assert not re.search(DEBRIS, outputs)

        images = "all => all.filter(i => !i.naturalWidth || !i.alt).map(i => i.src)"
        assert not page.eval_on_selector_all("article img", images)
        links = page.eval_on_selector_all("a[href]:not(svg *)", "all => all.map(a => a.href)")
        assert not [link for link in set(links) if link.startswith("file:") and is_broken(link)]

        assert not page.evaluate(CUT_OFF)
        assert not serious_violations(page)
        page.set_viewport_size(PHONE)
        page.emulate_media(color_scheme="dark")
        expect(page.locator("html")).to_have_attribute("data-theme", "dark")
        page.wait_for_function("document.getAnimations().every(a => a.playState != 'running')")
        page.wait_for_function(  # the theme makes wide code and tables focusable after a resize
            "[...document.querySelectorAll('pre, .pst-scrollable-table-container')].every("
            "p => p.scrollWidth <= p.clientWidth || p.tabIndex == 0)"
        )
        assert not serious_violations(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        clipped = "a => a.scrollWidth - a.clientWidth"
        assert page.eval_on_selector("article", clipped) <= 1

        menu_link = page.locator(".bd-sidebar-primary .bd-links a").first
        expect(menu_link).not_to_be_in_viewport()
        page.locator(".bd-header-article .primary-toggle").click()
        expect(menu_link).to_be_in_viewport(timeout=60_000)


def test_the_check_of_accessibility_can_fail(browser):
    with browser.new_page() as page:
        page.set_content('<article><p style="color: #ddd">Faint</p></article>')
        assert serious_violations(page)[0].startswith("color-contrast")


def test_no_chapter_warned(built_book):
    chapters = json.loads((built_book / "build.json").read_text())["chapters"]
    assert not [name for name, record in chapters.items() if record["warnings"]]


def test_users_text_stays_text(browser, small_site):
    with visit(browser, small_site.as_uri(), "squares.html") as page:
        page.get_by_text("The parameters behind this page").click()
        assert page.locator("article").inner_text().count(AWKWARD) == 5  # notice, prose, tables
        assert page.locator("article mjx-container").count() == 3
        assert not page.locator("[data-mjx-error]").count()


def test_search_finds_an_american_name_and_a_numbered_one(browser, small_site):
    with browser.new_page() as page:
        for query in ("Optimized Square", "optimised", "lesson-2"):
            page.goto(f"{small_site.as_uri()}/search.html?q={query}")
            expect(page.locator("#search-results li a")).to_have_text(["Words"], timeout=60_000)


def test_print_shows_the_static_form(browser, small_site):
    with visit(browser, small_site.as_uri(), "squares.html") as page:
        for medium, shown in (("screen", ["screen"]), ("print", ["paper"])):
            page.emulate_media(media=medium)
            assert re.findall(r"Only on (\w+)", page.locator("article").inner_text()) == shown


def test_the_site_works_under_a_sub_path(browser, small_site):
    handler = partial(SimpleHTTPRequestHandler, directory=small_site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        site = f"http://127.0.0.1:{server.server_port}/{small_site.name}"
        try:
            with visit(browser, site, "") as page:
                page.get_by_role("link", name="the squares").click()
                page.get_by_alt_text("A curve").click()
                page.wait_for_url(f"{site}/figures/squares-curve.svg")
                page.goto(f"{site}/search.html?q=exercise")
                expect(page.locator("#search-results")).to_contain_text("Squares", timeout=60_000)
                page.locator("#search-results").get_by_role("link", name="Squares").first.click()
                page.wait_for_url(f"{site}/squares.html*")
        finally:
            server.shutdown()
