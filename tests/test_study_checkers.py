"""The studies' checkers that run an answer: each passes its solution, and advises wrong answers."""

import pytest

from mprlib.book import page
from mprlib.book.build import solutions
from mprlib.book.build.chapters import Chapter, tags
from mprlib.book.live import dependencies

pytestmark = pytest.mark.exhaustive

FURTHER = """traffic.compared(traffic.study(traffic.trial_cases(trials, seed, [7, 8], []),
    ["greedy", "ssga", "degree"], **options), "transmissions")"""
WRONG = {
    ("broadcast", "copies"): {
        "lambda graph, spread: spread.duplicates": "copies that were news",
        "lambda graph, spread: spread.transmissions": "counts the senders",
        "lambda graph, spread: 2 * graph.size()": "Who hears",
        "17": "asks for a function",
    },
    ("broadcast", "beyond"): {FURTHER: 'Compare `"duplicates"`', "'degree'": "Give the table"},
    ("loss-and-motion", "sturdy"): {
        "relays_of(now, 'ssga')": "a second relay",
        "{x: set(now[x]) for x in now}": "too many transmissions",
        "{x: set(now) for x in now}": "its own neighbours",
        "[1, 2]": "its own neighbours",
    },
    ("pareto", "hidden"): {"[(19, 4)]": "(relays, entries)", "[(3, 20)]": "weight on relays"},
    ("ablation", "changes"): {"{}": "greedier", "{'p_c': 1}": "greedier", "0.6": "Give a dict"},
    ("baseline", "stumble"): {"(0, 1)": "optimal there", "46": "`(base, radio_range)`"},
    ("experiment-2", "easiest"): {"20": "densest", "50": "one of the sides"},
    ("rivals", "culprit"): {"'elite'": "Another setting", "'mutation'": "setting's name"},
    ("whole-network", "price"): {"lambda y: graph.degree[y]": "many choosers"},
    ("advice", "break_even"): {"0": "both totals", "10**6": "both totals"},
}


def exercise(chapter, name):
    """The code cells above the answer, the checker, and the solution's code."""
    cells = Chapter.read(chapter).notebook["cells"]
    cells = [(c["cell_type"], tags(c), "".join(c["source"])) for c in cells]
    place = next(i for i, (*_, source) in enumerate(cells) if source == f"{name} = None")
    checker, solution = (
        next(source for _, marks, source in cells[place:] if tag in marks)
        for tag in ("feedback", "solution")
    )
    above = [source for kind, _, source in cells[:place] if kind == "code"]
    return above, checker, solutions.CODE.search(solution)[1]


@pytest.mark.parametrize(("chapter", "name"), WRONG)
def test_the_solution_passes_and_a_wrong_answer_gets_advice(chapter, name, monkeypatch, capsys):
    for output in ("figure", "table", "save"):
        monkeypatch.setattr(page, output, lambda *args, **options: None)
    above, checker, solution = exercise(chapter, name)
    names = {"In": Chapter.read(chapter).code("parameters")}
    wanted = dependencies.needed(f"{solution}\n{checker}", [(code, code) for code in above])
    for place, code in enumerate(above):
        exec(code if place in wanted else dependencies.imports(code), names)

    def said(code):
        capsys.readouterr()
        exec(f"{code}\n{checker}", names)
        return capsys.readouterr().out

    assert "✓" in said(solution)
    for answer, advice in WRONG[chapter, name].items():
        words = said(f"{name} = {answer}")
        assert advice in words and "✓" not in words, answer
