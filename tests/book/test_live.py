"""Python in the page: in Chromium, and its parts on their own."""

import base64
import io
import json
import re
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from bs4 import BeautifulSoup
from PIL import Image
from playwright.sync_api import expect
from test_in_browser import PHONE, serious_violations, visit

from mprlib import InputError, Problem, Settings, grid_network, solve
from mprlib.book.live import dependencies, playground, runtime
from mprlib.book.live.kernel import MAX_CHARACTERS, Kernel
from mprlib.book.page.svg_export import converted
from mprlib.book.teaching import check, listed

PATIENT = {"timeout": 180_000}


@pytest.fixture(scope="module")
def site(built_book):
    """The book's address on loopback, under a sub-path."""
    assert (built_book / "_static" / "live").is_dir(), "build the book with --live"

    class Handler(SimpleHTTPRequestHandler):
        def do_GET(self):
            if self.path != "/favicon.ico":
                return super().do_GET()
            self.send_response(204)
            return self.end_headers()

    handler = partial(Handler, directory=built_book.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{built_book.name}"
        server.shutdown()


def cell_with(page, code):
    """The first editable cell that holds ``code``, found again whatever is typed into it."""
    cell = page.locator(".live-cell:has(.live-run)", has_text=code).first
    return page.locator(f"#{cell.get_attribute('id')}")


def run(cell, code=None, status="Done"):
    """By keyboard alone: replace the cell's code, and run it."""
    if code is None:
        cell.locator(".live-run").press("Enter")
    else:
        cell.get_by_role("button", name="Edit").press("Enter")
        expect(cell.get_by_role("textbox")).to_be_focused(**PATIENT)
        cell.page.keyboard.press("ControlOrMeta+a")
        cell.page.keyboard.insert_text(code)
        cell.page.keyboard.press("Shift+Enter")
    expect(cell.get_by_role("status")).to_have_text(status, **PATIENT)
    return cell.locator(".live-output")


def test_the_playground_matches_cpython_and_follows_an_edit(browser, site):
    with visit(browser, site, "playground.html", PHONE) as page:
        form = page.locator("form.live-controls")
        loaded = page.evaluate("performance.getEntriesByType('resource').map(r => r.name)")
        assert not page.workers and not [url for url in loaded if re.search("pyodide|mirror", url)]
        expect(form.locator("[name=solver]")).to_be_enabled(**PATIENT)
        for part in (page.locator(".live-board [title='Node 95']"), form.locator("[name=solver]")):
            expect(part).to_be_in_viewport(ratio=1)  # together, on a phone too
        chosen = {"base": 33, "seed": 7, "patience": 40, "p_g": 0.3}
        for name, value in chosen.items():  # the first of these starts Python
            form.locator(f"[name={name}]").fill(str(value))
        picture = page.locator(".live-output").first
        problem = Problem.from_graph(grid_network(radio_range=5), 33)
        papers = f"Relays: {listed(solve(problem, seed=7, patience=40, p_g=0.3).relays)}."
        expect(picture).to_contain_text(papers, **PATIENT)
        assert picture.locator("img").count() == 2

        form.locator("[name=solver]").select_option("greedy")
        expect(picture).to_contain_text(f"Cost {solve(problem, 'greedy').cost},", **PATIENT)
        expect(form.locator("[name=p_c]")).to_be_disabled()

        page.locator(".live-board [title='Node 36']").click()
        page.locator(".live-board [title='Node 99']").click()  # out of range
        expect(picture).to_contain_text("we left out 99", **PATIENT)
        expect(picture).to_contain_text(f"so far is {problem.costs[36]},")
        expect(picture).to_contain_text(f"still uncovered: {len(problem.uncovered([36]))}.")
        form.get_by_label("A click on the grid").select_option("base")
        for base in (0, 33):
            page.locator(f".live-board [title='Node {base}']").click()
            expect(picture.get_by_alt_text(f"node {base}. Its relays are: none")).to_be_visible()

        def mutation(problem, parent, rng, settings):
            return parent

        mine = solve(problem, seed=7, patience=40, p_g=0.3, mutation=mutation).relays
        assert f"Relays: {listed(mine)}." != papers
        operator, score = cell_with(page, "def mutation"), cell_with(page, "teaching.score")
        run(operator, "def mutation(problem, parent, rng, settings): return parent")
        expect(cell_with(page, "playground.show")).to_contain_text(f"Relays: {listed(mine)}.")
        expect(score.locator(".live-output")).to_contain_text("paper's")
        expect(score.locator(".live-output")).not_to_contain_text("Level")

        for theme in ("light", "dark"):
            page.emulate_media(color_scheme=theme)
            page.wait_for_function("document.getAnimations().every(a => a.playState != 'running')")
            assert not serious_violations(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]

        page.reload()
        expect(form.locator("[name=base]")).to_have_value("33", **PATIENT)
        expect(operator).to_contain_text("return parent", **PATIENT)
        operator.get_by_role("button", name="Reset").click()
        expect(operator).to_contain_text("remove_redundant")


def test_answers_get_feedback_and_an_endless_loop_is_stopped(browser, site):
    with visit(browser, site, "crossover.html") as page:
        answer = cell_with(page, "missing = None")
        expect(run(answer, "missing = ['z']")).to_contain_text("Not yet.")
        output = run(answer, "print('<b>x</b>')\n1 / 0", "Failed")
        assert re.match(r"<b>x</b>\s+Line 2 of this cell\s+1 / 0\s+ZeroDiv", output.inner_text())

        run(answer, "print('looping')\nwhile True: pass", "Running")
        expect(output).to_contain_text("looping", **PATIENT)
        answer.get_by_role("button", name="Stop").press("Enter")
        expect(answer.get_by_role("status")).to_have_text("Stopped")

        run(answer, "missing = small.uncovered(set(p1) & set(p2))")
        expect(output.get_by_text("Right.")).to_be_visible()
        assert not page.locator("details.solution[open]").count()


def drawn(locator):
    """The SVG of a picture that Python has drawn in the page."""
    return exported(locator.get_attribute("src"))


def exported(address):
    """A picture as the book offers it for download."""
    return converted(base64.b64decode(address.partition(",")[2]).decode(), "svg")


def test_a_run_draws_what_the_build_drew_until_the_code_is_edited(browser, site, built_book):
    with visit(browser, site, "crossover.html") as page:
        operator, live = cell_with(page, "def crossover"), page.locator(".live-output")
        figure = live.locator("figure", has_text="at a glance")
        sentence, steps = live.get_by_text("for the cheaper parent"), live.locator("mpr-steps")
        built_steps = page.locator("mpr-steps").get_attribute("data-steps")
        number = page.locator("figure .caption-number").first.inner_text()
        built = converted((built_book / "figures/crossover-family.svg").read_text("utf-8"), "svg")

        expect(run(operator)).to_contain_text("results below now follow it")
        assert drawn(figure.locator("img")) == built and number in figure.inner_text()
        assert steps.get_attribute("data-steps") == built_steps
        expect(sentence).to_contain_text("The child costs 17,")
        table = live.locator("table", has_text="Means over 300").inner_text()

        run(operator, "def crossover(problem, first, second, rng, settings): return second")
        assert b"Child, cost 19" in drawn(figure.locator("img")) != built
        expect(sentence).to_contain_text("The child costs 19,")
        assert live.locator("table", has_text="Means over 300").inner_text() != table
        steps.locator("input").press("End")
        expect(steps).to_contain_text("at a cost of 19.")
        assert "costs 17" not in page.locator("article").inner_text()

        run(operator, "def crossover(:", "Failed")
        expect(page.locator(".live-stale", has_text="at a glance")).to_be_visible()
        operator.get_by_role("button", name="Reset").click()
        expect(page.locator(".live-stale")).to_have_count(0, **PATIENT)


def test_a_result_is_marked_from_the_first_keystroke_and_after_a_reload(browser, site):
    with visit(browser, site, "greedy.html") as page:
        code, footnote = cell_with(page, "def greedy"), page.locator(".live-footnote")
        verdict = page.locator(".live-cell", has_text="agrees with the library").locator(
            ".live-mark"
        )
        expect(page.locator(".live-stale")).to_have_count(0)
        expect(footnote).to_be_hidden()
        code.get_by_role("button", name="Edit").click()
        expect(code.get_by_role("textbox")).to_be_focused(**PATIENT)
        page.keyboard.type("(")
        for _ in ("typed", "reloaded"):
            expect(verdict).to_contain_text("from the book's code", **PATIENT)
            expect(page.locator(".live-stale:has(mpr-steps)")).to_have_count(1)
            expect(page.locator(".live-stale", has_text="for these exercises")).to_have_count(0)
            expect(footnote).to_be_in_viewport()
            page.reload()

        # The cell above has a syntax error, and the answer does not need it.
        answer = cell_with(page, "excess = None")
        expect(run(answer, "excess = 100")).to_contain_text("too high")
        right = "excess = small.cost(library(small)) - small.cost(teaching.optimum(small))"
        output = run(answer, f"from mprlib.greedy import greedy as library\n{right}")
        page.reload()
        expect(output).to_contain_text("✓ Right.", **PATIENT)
        expect(answer.locator(".live-mark")).to_be_hidden()
        answer.get_by_role("textbox").press("1")
        expect(answer.locator(".live-mark")).to_contain_text("Out of date")

        for cell in (code, answer):
            cell.get_by_role("button", name="Reset").click()
        expect(verdict).to_be_hidden()
        expect(footnote).to_be_hidden()


def test_the_playground_is_in_sight_and_its_first_change_starts_python(browser, site):
    with visit(browser, site, "playground.html", {"width": 1280, "height": 800}) as page:
        form, picture = page.locator("form.live-controls"), page.locator(".live-cell").first
        expect(form.locator("[name=solver]")).to_be_enabled(**PATIENT)
        expect(picture.locator("img").first).to_be_in_viewport(ratio=1)
        for name in playground.GENERAL:
            expect(form.locator(f"[name={name}]")).to_be_in_viewport(ratio=1)
        form.locator("[name=solver]").select_option("greedy")
        expect(picture.get_by_text("Starting Python")).to_be_in_viewport()
        expect(picture.locator(".live-output")).to_contain_text("Cost 41,", **PATIENT)
        expect(picture.locator(".live-mark")).to_be_hidden()


def test_what_cannot_follow_an_edit_is_marked(browser, site):
    with visit(browser, site, "exact.html") as page:
        marked = page.locator(".live-built", has_text="does not follow your edits")
        expect(marked).to_have_count(2)
        assert page.locator("figure, table:has(caption)").count() == sum(
            page.locator(f"{box} :is(figure, table)").count()
            for box in (".live-cell", ".live-built")
        )


def test_a_later_chapter_checks_plain_values_and_says_what_needs_jupyterlab(browser, site):
    with visit(browser, site, "whole-network.html") as page:
        answer = cell_with(page, "in_a_line = None")
        expect(run(answer, "in_a_line = 7")).to_contain_text("The two ends join no pair")
        expect(run(answer, "in_a_line = 5")).to_contain_text("Right.")
        expect(page.get_by_text("This exercise needs JupyterLab")).to_have_count(1)


def wrong_answers_are_refused(name, arguments, capsys):
    """Try a check of a plain value on its likely mistakes, and on slips of any kind."""
    expected, hint, decimals, mistakes = eval(arguments)
    slips = [[], "?", {"?": 0}, -1.5, [expected, 0]]
    slips += (
        [expected + 1, expected - 1, f"{expected}"] if isinstance(expected, int | float) else []
    )
    likely = [(wrong, words) for wrong, words in mistakes if wrong != expected]
    for wrong, words in likely + [(slip, "") for slip in slips]:
        check(wrong, expected, hint, decimals, mistakes)
        said = capsys.readouterr().out
        assert said.startswith("**Not yet.**") and words in said, (name, wrong)


def test_every_studys_check_of_a_value_refuses_wrong_answers(built_book, capsys):
    notices = (
        BeautifulSoup(path.read_text("utf-8"), "html.parser").select_one("[data-cells]")
        for path in built_book.glob("*.html")
    )
    cells = [cell for notice in notices if notice for cell in json.loads(notice["data-cells"])]
    pattern = r"from mprlib.book.teaching import check\ncheck\((\w+), (.*)\)"
    found = [match for cell in cells if (match := re.fullmatch(pattern, cell["source"]))]
    assert len(found) > 15
    for match in found:
        wrong_answers_are_refused(*match.groups(), capsys)


def test_every_answer_box_has_a_check_or_says_why_not(built_book):
    for path in built_book.glob("*.html"):
        soup = BeautifulSoup(path.read_text("utf-8"), "html.parser")
        for box in soup.select(".cell.tag_answer"):
            following = box.find_next_sibling()
            assert box.find_parent(class_="live-cell") or "JupyterLab" in following.text, path.name


def test_a_picture_takes_the_themes_colours_and_prints_dark_on_white(browser, site):
    with visit(browser, site, "greedy.html") as page:

        def corner(selector):
            shot = Image.open(io.BytesIO(page.locator(selector).first.screenshot()))
            return sum(shot.convert("RGB").getpixel((3, 3))) // 3

        assert corner("figure img") == corner("mpr-steps img") == 255
        page.evaluate("document.documentElement.dataset.theme = 'dark'")
        assert corner("figure img") == corner("mpr-steps img") < 40
        page.emulate_media(media="print")
        assert corner("figure img") == 255


def test_from_a_folder_one_line_tells_of_the_live_form(browser, built_book):
    with visit(browser, built_book.as_uri(), "crossover.html") as page:
        expect(page.locator(".live-notice")).to_contain_text("make serve")
        assert not page.locator(".live-buttons").count()


def test_every_live_page_runs_on_what_the_browser_gets_and_draws_as_the_build_did(built_book):
    """The published zip and the standard library, in CPython for speed."""
    pages = {
        path.stem: [[c["kind"], c["source"], c["source"]] for c in json.loads(notice["data-cells"])]
        for path in built_book.glob("*.html")
        if "data-cells" in (text := path.read_text())
        for notice in BeautifulSoup(text, "html.parser").select(".live-notice")
    }
    assert {"crossover", "playground"} <= pages.keys()
    script = """if True:
        import json, sys
        sys.path.append(sys.argv[1])
        from mprlib.book.live.kernel import Kernel
        for name, cells in json.load(sys.stdin).items():
            def send(number, kind, *text):
                raw_table = kind == "print" and "--:" in text[0]
                if kind == "error" or raw_table or kind == "picture" and text[2:]:
                    print(json.dumps([name, kind, text[0]]), file=sys.__stdout__)
            kernel, kinds = Kernel(send), [kind for kind, *_ in cells]
            if kinds[0] != "answer":
                kernel.run(cells, 0)
            for number in (n for n, kind in enumerate(kinds) if kind == "answer"):
                kernel.run(cells[: number + 2], number)
    """
    command = [sys.executable, "-I", "-S", "-c", script, built_book / "_static/live/mprlib.zip"]
    done = subprocess.run(command, input=json.dumps(pages), capture_output=True, text=True)
    assert (done.stderr, done.returncode) == ("", 0) and done.stdout.count("picture") > 20
    for name, kind, text in map(json.loads, done.stdout.splitlines()):
        assert kind == "picture", (name, text)
        built = [path.read_bytes() for path in built_book.glob(f"figures/{name}-*.svg")]
        assert exported(text) in built, name


class Session:
    def __init__(self):
        self.kernel = Kernel(lambda *message: self.messages.append(message))

    def run(self, pressed, *cells):
        """What each cell that ran put out. A cell is code, or a pair of kind and code."""
        self.messages = []
        pairs = [("lesson", c) if isinstance(c, str) else c for c in cells]
        self.failed = self.kernel.run([(kind, code, code) for kind, code in pairs], pressed)
        numbers = [number for number, kind, *_ in self.messages if kind == "start"]
        said = [message for message in self.messages if message[1] != "uses" and message[2:]]
        return {n: "".join(m[2] for m in said if m[0] == n) for n in numbers}


def test_a_cell_runs_as_though_from_the_top():
    session, first = Session(), "from mprlib import Rng\nrng, seen = Rng(1), []"
    draw = "seen.append(rng.below(1000))\nextra = 1\nseen"
    once = session.run(1, first, draw)
    assert session.run(1, first, draw) == {1: once[1]}
    assert "NameError" in session.run(1, first, "extra")[1]
    assert session.run(1, first.replace("1", "2"), draw).keys() == {0, 1}


def test_a_failed_answer_gets_no_feedback_and_only_a_failed_lesson_ends_a_run():
    session = Session()
    cells = ["1", ("answer", "x ="), ("feedback", "print('checked')"), "2"]
    (shown,) = session.run(1, *cells[:3]).values()
    assert "SyntaxError" in shown and "checked" not in shown and session.failed == 1
    assert session.run(0, *cells) == {0: "1\n", 3: "2\n"} and session.failed is None
    assert session.run(0, "raise SystemExit", "2").keys() == {0} and session.failed == 0


@pytest.mark.parametrize(
    "code, above, expected",
    [
        ("x = 3", ["x = 1"], []),
        ("x += 1", ["x = 1", "y = 2"], [0]),
        ("x = 3\nprint(x, [y for y in 'ab'], lambda z: z)", ["x = y = z = 1"], []),
        ("b", ["a = 1", "b = 0", "b = a", "a = 2"], [0, 2]),
        ("f()", ["def f(): return g()", "unused = 1", "def g(): return 1"], [0, 2]),
        ("pi", ["pi = 3", "from math import pi\nwhile True: pass"], []),
        ("f()", ["def f(:", "def g(:"], [0]),
    ],
)
def test_code_needs_the_cells_that_last_set_its_names(code, above, expected):
    assert dependencies.needed(code, [(cell, cell) for cell in above]) == expected


def test_a_flood_of_output_is_cut_short():
    (shown,) = Session().run(0, "for _ in range(10**5): print('x' * 99)").values()
    assert len(shown) < MAX_CHARACTERS + 100 and "left out" in shown


@pytest.mark.parametrize("objective", playground.OBJECTIVES)
@pytest.mark.parametrize("solver", playground.SOLVERS)
def test_the_playground_costs_what_the_library_does(solver, objective, capsys):
    playground.show(4.5, 43, objective, solver, 3, Settings(patience=5))
    problem = Problem.from_graph(grid_network(radio_range=4.5), 43, objective)
    options = {"ssga": {"patience": 5}, "restarts": {"evaluations": 6}}.get(solver, {})
    expected = [solve(problem, solver, 3, **options), solve(problem, "greedy")]
    told = re.findall(r"\d+", capsys.readouterr().out.partition("**Cost")[2])[:3]
    assert told == [str(result.cost) for result in [*expected, solve(problem, "exact")]]


def test_an_altered_package_is_never_kept(tmp_path, monkeypatch):
    """The stand-in for npm fetches something else than was pinned."""
    archive = f"pyodide-{runtime.PACKAGES['pyodide']['version']}.tgz"
    cache, npm = tmp_path / "cache", tmp_path / "npm"
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(runtime.sysconfig, "get_path", lambda _: str(tmp_path))
    with pytest.raises(InputError, match="needs npm"):
        runtime.fetch(cache)
    npm.write_text(f"#!/bin/sh\necho altered > {archive}\n")
    npm.chmod(0o755)
    with pytest.raises(OSError, match="pyodide that does not have the pinned checksum"):
        runtime.fetch(cache)
    assert not list(cache.iterdir())


@pytest.mark.exhaustive
def test_the_teaching_pages_answers_to_the_playground():
    def cost(radio_range, solver, *seed, **options):
        problem = Problem.from_graph(grid_network(radio_range=radio_range), 46)
        return solve(problem, solver, *seed, **options).cost

    assert [r for r in (1, 1.5, 2, 2.5) if cost(r, "greedy") > cost(r, "exact")] == [2.5]
    starts = [cost(5, "ssga", seed, patience=0) for seed in range(40)]
    assert sum(start < cost(5, "greedy") for start in starts) > 30
    assert starts.count(cost(5, "exact")) < 10


def test_help_works_after_exit():
    shown = Session().run(1, ("answer", "exit()"), "import sys\nhelp(len)\nsys.stdin.closed")
    assert "number of items" in shown[1] and shown[1].endswith("False\n")
