"""The exercises, step-through figures, puzzles and playground."""

import re
import subprocess
import sys

import papermill
import pytest

from mprlib import Problem, example_network, grid_network, solve
from mprlib.interactive import puzzle_network
from mprlib.interactive.playground import playground
from mprlib.teaching import check, listed


@pytest.mark.parametrize(
    "answer, expected, verdict",
    [
        (None, 1, "Not answered"),
        (0.333, 1 / 3, "Right"),
        (0.32, 1 / 3, "Not yet"),
        ([2, 1], (1, 2), "Right"),
        (0, lambda x: 1 / x, "ZeroDivisionError"),
    ],
)
def test_feedback(answer, expected, verdict, capsys):
    check(answer, expected, "A hint.")
    assert verdict in capsys.readouterr().out


def test_the_books_own_solutions_pass_their_checks(built_book):
    pages = {page.stem: page.read_text("utf-8") for page in built_book.glob("*.html")}
    assert "✓ Right." in pages["greedy"]
    assert not [
        name for name, text in pages.items() if "Not yet." in text or "Not answered." in text
    ]


@pytest.mark.parametrize("chapter", ["greedy", "crossover", "mutation", "replacement", "broadcast"])
def test_a_stepper_follows_its_buttons_and_keys(built_book, browser, chapter):
    with browser.new_context(viewport={"width": 375, "height": 700}) as context:
        page = context.new_page()
        page.goto((built_book / f"{chapter}.html").as_uri())
        stepper = page.locator(".mpr-stepper")
        sentence = stepper.locator("p")
        stepper.get_by_role("button", name="Next").click()
        assert sentence.inner_text().startswith("2 of")
        page.keyboard.press("ArrowRight")
        assert sentence.inner_text().startswith("3 of")
        if chapter == "greedy":
            stepper.locator("input").press("End")
            relays = solve(Problem.from_graph(example_network(), "x"), "greedy").relays
            assert ", ".join(stepper.locator("g.relay text").all_text_contents()) == listed(relays)
        page.emulate_media(media="print")
        assert not stepper.is_visible()
        assert (
            page.locator(".on-paper img").is_visible() and page.locator(".on-paper ol").is_visible()
        )


def test_a_puzzle_scores_clicks_and_keys_as_the_library_does(built_book, browser):
    problem = Problem.from_graph(puzzle_network(2, 0), "x")
    greedy, best = solve(problem, "greedy"), solve(problem, "milp")
    with browser.new_context(viewport={"width": 375, "height": 700}) as context:
        page = context.new_page()
        page.goto((built_book / "puzzles.html").as_uri())
        puzzle = page.locator(".mpr-puzzle").nth(1)
        status = puzzle.locator("p")
        for count, y in enumerate(greedy.relays, 1):
            puzzle.locator("g", has_text=re.compile(f"^{y}$")).click()
            chosen = greedy.relays[:count]
            assert f"Your cost: {problem.cost(chosen)}." in status.inner_text()
            assert puzzle.locator("g.uncovered").count() == len(problem.uncovered(chosen))
        assert "level with greedy" in status.inner_text()
        puzzle.get_by_role("button", name="Clear").click()
        for y in best.relays:
            puzzle.get_by_role("button", name=f"Candidate {y},").press("Space")
        assert "That is the optimum" in status.inner_text()
        puzzle.get_by_role("button", pressed=True).first.press("Enter")
        assert "still uncovered" in status.inner_text()
        assert "Your cost: 0." in page.locator(".mpr-puzzle p").first.inner_text()


def test_the_playground_follows_its_controls():
    controls, output = playground().children
    control = {widget.description: widget for widget in controls.children}
    sentence, image = output.children
    before = bytes(image.value)
    for name, value in {"radio_range": 6, "base": 0, "population_size": 1, "patience": 0}.items():
        control[name].value = value
    problem = Problem.from_graph(grid_network(), 0)
    assert f"Cost {solve(problem, population_size=1, patience=0).cost}<" in sentence.value
    control["solver"].value = "greedy"
    assert f"Cost {solve(problem, 'greedy').cost}<" in sentence.value
    assert control["p_c"].disabled and bytes(image.value) != before


def test_a_students_copy_runs_blank_and_the_key_solves_the_same_problems(tmp_path):
    def shown(copy, chapter):
        path = tmp_path / copy / "notebooks" / f"{chapter}.ipynb"
        cells = papermill.execute_notebook(path, None, progress_bar=False).cells
        return [o.data["text/plain"] for c in cells for o in c.get("outputs", []) if "data" in o]

    for copy, flags in {"lab": ["--student"], "key": []}.items():
        command = [sys.executable, "-m", "mprlib", "new", tmp_path / copy, "--seed", "7", *flags]
        subprocess.run(command, check=True)
    for chapter in ("greedy", "puzzles", "mutation"):
        lab, key = shown("lab", chapter), shown("key", chapter)
        differences = {pair for pair in zip(lab, key, strict=True) if pair[0] != pair[1]}
        assert differences == {("*Not answered.*", "✓ Right.")}
        assert "exercise_seed` | 7" in lab[0]
    assert shown("lab", "playground")[0].startswith("Box(")
