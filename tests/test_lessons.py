"""The exercises and the step-through figures of the built book."""

import pytest

from mprlib import Problem, example_network, solve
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


@pytest.mark.parametrize("chapter", ["greedy", "crossover", "mutation", "replacement"])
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
