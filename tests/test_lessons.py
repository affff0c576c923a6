"""The lessons: their cells, exercises, step-through figures, puzzles and playground."""

import html
import json
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import papermill
import pytest
from hypothesis import given, settings
from strategies import problems
from test_edits import answered, edited, what_it_shows

from mprlib import (
    InputError,
    Problem,
    Rng,
    Settings,
    example_problem,
    grid_network,
    grid_problem,
    operators,
    solve,
)
from mprlib.book import page, pictures, teaching
from mprlib.book.build.solutions import unfolded
from mprlib.book.live import dependencies
from mprlib.book.live.sliders import START, playground
from mprlib.book.teaching import check, listed
from mprlib.book.teaching.feedback import BLANK
from mprlib.experiments.cases import coin_flip_cases
from mprlib.greedy import greedy
from mprlib.solvers.brute_force import all_covers
from mprlib.ssga import evolve

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
LESSONS = [
    "why-relays",
    "problem",
    "greedy",
    "puzzles",
    "genetic-algorithms",
    "encoding",
    "repair",
    "initial-population",
    "selection",
    "crossover",
    "mutation",
    "replacement",
    "ssga",
    "exact",
    "discs",
]
SLOW = pytest.mark.exhaustive
AS_IN_A_BROWSER = """
import json, sys
sys.modules.update(dict.fromkeys("numpy pandas networkx matplotlib numba scipy seaborn".split()))
names = {}
for number, cell in enumerate(json.load(sys.stdin)):
    exec(compile(cell, f"cell {number}", "exec"), names)
"""


def cells(chapter, *tags):
    found = json.loads((NOTEBOOKS / f"{chapter}.ipynb").read_text("utf-8"))["cells"]
    return [
        "".join(cell["source"])
        for cell in unfolded(found)
        if cell["cell_type"] == "code" and {*tags} & {*cell["metadata"].get("tags", [])}
    ]


def run_to_the_comparison(chapter):
    names = {}
    for cell in cells(chapter, "parameters", "check", "live"):
        exec(cell, names)
        if "teaching.compare(" in cell:
            break
    return names


@pytest.mark.parametrize("solved", [False, True], ids=["blank", "solved"])
@pytest.mark.parametrize(
    "chapter", [c if c == "crossover" else pytest.param(c, marks=SLOW) for c in LESSONS]
)
def test_the_live_cells_need_only_the_standard_library(chapter, solved):
    first, *rest = cells(chapter, "parameters", "check", "live", *["solution"] * solved)
    # The book's build solves the exercises of seed 0.
    code = json.dumps([first.replace("exercise_seed = 0", "exercise_seed = 7"), *rest])
    command = [sys.executable, "-X", "utf8", "-c", AS_IN_A_BROWSER]
    done = subprocess.run(command, input=code, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert not re.search("Not yet|Error|differently|could not|cannot|is wrong", done.stdout)
    feedback = "".join(cells(chapter, "feedback"))
    checks, scores = len(re.findall(r"teaching\.check\w*\(", feedback)), feedback.count(".score(")
    checks += 2 * (chapter == "puzzles")  # one call, in a loop over the three
    both = feedback.count("check_and_score(")
    scores -= chapter == "mutation"  # in the branch for a version that drops more
    assert checks + scores >= 2
    assert done.stdout.count("✓ Right." if solved else "Not answered") == checks
    assert (
        done.stdout.count("We race on" if solved else "Nothing to score") == scores + both * solved
    )


@pytest.mark.parametrize(
    "chapter", [c if c == "problem" else pytest.param(c, marks=SLOW) for c in LESSONS]
)
def test_each_solution_passes_its_check_with_only_the_cells_that_it_needs(chapter):
    live = edited(chapter, {})
    places = [place for place, cell in enumerate(live) if cell[0] == "answer"]
    for place, solution in zip(places, cells(chapter, "solution"), strict=True):
        assert re.match(
            r"\*(Not answered|Nothing to score)", what_it_shows(live[: place + 2], place)
        )
        live[place][1] = solution
        said = what_it_shows(live[: place + 2], place)
        assert re.search("✓ Right|We race", said) and not re.search("Not yet|Error", said)


@pytest.mark.parametrize(
    ("chapter", "name"),
    [pytest.param("selection", "tournament", marks=SLOW), ("crossover", "crossover")],
)
def test_a_readers_operator_may_return_a_list(chapter, name, capsys):
    printed = []
    for kind in (tuple, list):
        names = {}
        for cell in cells(chapter, "parameters", "check", "live"):
            exec(cell, names)
            if f"def {name}(" in cell:
                names[name] = lambda *given, own=names[name], kind=kind: kind(own(*given))
        printed.append(capsys.readouterr().out.translate(str.maketrans("[]", "()")))
    assert printed[0] == printed[1]


def test_the_crossover_chapter_follows_a_readers_repair(capsys):
    own = "def repair(problem, relays, rng, p_g): return problem.candidates\ndef crossover("
    children = []
    for new in ("def crossover(", own):
        names = {}
        for cell in cells("crossover", "parameters", "check", "live"):
            if "children" not in names:
                exec(cell.replace("def crossover(", new), names)
        children.append(set(names["children"]))
    assert children[0] != children[1] and "behaves differently" in capsys.readouterr().out


@pytest.mark.parametrize("chapter", LESSONS)
def test_the_tiny_example_is_typed_as_the_library_has_it(chapter):
    tiny = teaching.nested_problem() if chapter == "discs" else teaching.tiny_problem()
    text = (NOTEBOOKS / f"{chapter}.ipynb").read_text("utf-8")
    covers = " | ".join(" ".join(sorted(tiny.covers[y])) for y in tiny.candidates)
    assert text.count("| Covers |") == text.count(f"| Covers | {covers} |")


def test_the_search_that_is_worked_by_hand_is_the_one_that_the_cell_makes():
    search = run_to_the_comparison("exact")["branch_and_bound"]
    steps = teaching.recorded_search(search, teaching.tiny_problem())
    assert [tuple(step) for step in steps] == [
        (0, None, 0, 7, 10, "branch", "a"),
        (1, 1, 2, 7, 10, "branch", "c"),
        (2, 3, 4, 7, 10, "branch", "g"),
        (3, 5, 7, 7, 10, "better", None),
        (3, 6, 6, 7, 7, "pruned", None),
        (2, 2, 7, 8, 7, "pruned", None),
    ]


def test_watching_a_readers_code_sees_the_librarys_run():
    problem, short = grid_problem(33, 5), Settings(patience=30)
    run, cell = evolve(problem, Rng(3), short), run_to_the_comparison("ssga")["ssga"]
    (seen,) = teaching.recorded_runs(cell, problem, [3], short).values()
    assert seen.populations == list(run.populations()) and seen.best == run.best
    assert seen.parents[1:] == [made.parents for made in run.generations]
    assert seen.stopped_by(30) and not seen.stopped_by(29)
    length = len(run.generations)
    assert teaching.evolve_with(operators.replace_worst, problem, Rng(3), short, length) == run
    with pytest.raises(InputError, match="swap the child"):
        teaching.evolve_with(lambda _, members, c: members.append(c), problem, Rng(), short, 1)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(problems())
def test_the_plain_optimum_is_that_of_brute_force(problem):
    least = min(map(problem.cost, all_covers(problem)))
    assert problem.cost(problem.checked(teaching.optimum(problem))) == pytest.approx(least)


@pytest.mark.parametrize(
    "part, function, verdict",
    [
        ("repair", operators.repair, "Level"),
        pytest.param(
            "crossover",
            lambda p, a, b, rng, s: operators.initial_solution(p, rng),
            "is worse",
            marks=SLOW,
        ),
        ("repair", lambda p, relays, rng, p_g: operators.repair(p, relays, rng, 1, True), "better"),
        ("mutation", lambda p, a, rng, s: a[1:], "could not be scored"),
    ],
)
def test_the_score_tells_good_from_bad(part, function, verdict, capsys):
    teaching.score(**{part: function})
    assert verdict in capsys.readouterr().out


@pytest.mark.parametrize(
    "answer, expected, decimals, verdict",
    [
        (None, 1, 2, "Not answered"),
        (0.33, 1 / 3, 2, "Right"),
        (0.32, 1 / 3, 2, "A hint"),
        (0.33, 1 / 3, 3, "rounded too far"),
        (0.362, 0.3625, 3, "Right"),
        (0.363, 0.3625, 3, "Right"),
        (36.25, 0.3625, 4, "in per cent. Divide"),
        (0.222, 22.2, 1, "a share. Multiply"),
        ((0, 4356), 0.4356, 3, "decimal point"),
        ("12", 12, 2, "That is text"),
        ([2], 2, 2, "Right"),
        ({2}, 2, 2, "Right"),
        ([2, 3], 2, 2, "a single number"),
        ([7], 2, 2, "Seven is likely"),
        (7, 2, 2, "Seven is likely"),
        (7, 6.64, 2, "Seven is likely"),
        (7, 7, 2, "Right"),
        ([2, 1], (1, 2), 2, "Right"),
        (iter([2, 1]), (1, 2), 2, "Right"),
        (3, (1, 2), 2, "Give a list"),
        (["1", "2"], (1, 2), 2, "without quotes"),
        ([1, 3, 4], (1, 2), 2, "1 missing item and 2 wrong items"),
        ([[3, 20]], [(3, 20)], 2, "Right"),
        ("c", "C", 2, "Right"),
        (3, "C", 2, "in quotes"),
        ({"a": 2}, {"a": 1}, 2, "A hint"),
        (["a"], {"a": 1}, 2, "Give a dict"),
        (5, lambda f: f(), 2, "asks for a function"),
    ],
)
def test_feedback(answer, expected, decimals, verdict, capsys):
    check(answer, expected, "A hint.", decimals, [(7, "Seven is likely.")])
    said = capsys.readouterr().out
    assert verdict in said and ("Not yet" in said) == (verdict not in ("Right", "Not answered"))


@pytest.mark.parametrize("chapter", LESSONS)
def test_a_folded_cell_cannot_overwrite_a_readers_helper(chapter):
    """In JupyterLab all cells share their names."""
    stated = {"p1", "p2", "worst", "members", "newcomer", "n", "lasted"}  # in an exercise's text
    imported = {"mprlib", "pd", "redirect_stdout", "Case", "Method", "Problem"}
    for cell in cells(chapter, "remove-input", "hide-input", "feedback"):
        assert {
            name for name in dependencies.names(cell).binds if name[0] != "_"
        } <= stated | imported


@pytest.mark.parametrize(
    "ruin, verdict",
    [("[]", "up to 3 of three"), ("parent[1:]", "same relay"), ("parent", "No relay is ever")],
)
def test_a_mutation_that_drops_more_is_scored_and_not_marked_wrong(ruin, verdict):
    child = f"repair(p, {ruin}, rng, s.p_g)"
    code = f"def drop_one(p, parent, rng, s): return remove_redundant(p, {child}, rng)"
    said = answered("mutation", code)
    assert verdict in said and ("Not yet" in said) != ("We race" in said) == (ruin == "[]")


def test_a_students_error_shows_the_students_lines_alone(capsys):
    def mine(problem):
        return problem.cost([1 / 0])

    check(mine, lambda f: [f(p) for p in [example_problem()]], "A hint.")
    said = capsys.readouterr().out
    assert "in mine\n    return problem.cost([1 / 0])\nZeroDivisionError" in said
    assert said.count("Line ") == 1 and ".py" not in said


@pytest.fixture
def steps_of(monkeypatch):
    """Calls a function that shows a step-through, and gives its steps."""
    shown = []
    monkeypatch.setattr(page, "html", lambda fragment, *_, **__: shown.append(fragment))

    def call(function, *arguments):
        function(*arguments)
        return json.loads(html.unescape(re.search('data-steps="(.*?)"', shown[-1])[1]))

    return call


def test_the_steps_give_reasons(steps_of):
    steps = steps_of(pictures.greedy_steps, greedy, example_problem(), "first", 0)
    assert "Only 11 can reach n and p" in steps[1]["sentence"]
    assert steps[2]["sentence"].endswith("Which one is next?")
    assert "4 and 7 tie for the largest gain, 5" in steps[3]["sentence"]
    gains = re.findall(r">\+(\d)<", steps[2]["picture"])[:-1]  # the last is the key's
    assert list(map(int, gains)) == [1, 3, 4, 5, 2, 4, 5, 4, 3, 2, 1]
    assert steps[-1]["tally"] == "Cost: 4 + 5 + 5 + 3 + 4 = 21. Uncovered: 0."


@pytest.mark.parametrize("operator", ["crossover", "mutation"])
def test_a_replay_has_each_change_that_the_operator_logs_and_no_other(operator, steps_of):
    problem, own = example_problem(), run_to_the_comparison(operator)[operator]
    for seed in range(12):
        first, second = (operators.initial_solution(problem, Rng(seed, n)) for n in (1, 2))
        parents, logged = [first, second][: 1 + (operator == "crossover")], []
        given = problem, *parents, Rng(seed), Settings(p_g=0.4)
        getattr(operators, operator)(*given, lambda *said, logged=logged: logged.append(said))
        steps = steps_of(getattr(pictures, f"{operator}_steps"), own, *given[:-2], seed, given[-1])
        words = {"greedy": " below p_g.*e take", "random": "not below p_g.*we get"}
        words |= {"dropped": "not below p_m.*Relay", "redundant": "^Relay"}
        changes = [rf"{words[kind]} {y}\b" for kind, y in logged if kind in words]
        told = [step["sentence"] for step in steps[len(parents) : -1]]
        assert all(re.search(*pair) for pair in zip(changes, told, strict=True))


def test_a_replay_follows_a_function_that_is_not_the_papers(steps_of):
    def union(problem, first, second, rng, settings):
        return operators.remove_redundant(problem, problem.ordered(first + second), rng)

    given = teaching.tiny_problem(), (1, 2, 5), (1, 3, 5), 0, Settings()
    told = [step["sentence"] for step in steps_of(pictures.crossover_steps, union, *given)]
    assert told[1].endswith("asks about are (1, 2, 3, 5).") and "is redundant" in told[2]
    broken = steps_of(pictures.crossover_steps, lambda *_: [1, 2], *given)
    assert "no cover, as they miss g" in broken[-1]["sentence"]


def test_the_recurrence_is_stepped_through_as_it_is_worked_by_hand(steps_of):
    steps = steps_of(pictures.split_steps, teaching.nested_problem())
    noted = [re.search(r"Stretch (.*?):.* we note (\d)", step["sentence"]) for step in steps]
    table = re.findall(
        r'"\| ([a-d ]+) \|.*\| \**(\d)\** \|', (NOTEBOOKS / "discs.ipynb").read_text("utf-8")
    )
    assert [found.groups() for found in noted if found] == table and len(table) == 5
    assert steps[-2]["tally"].endswith("2 + 1 + 1 = 4.") and "fences in b" in steps[-2]["sentence"]
    dearer = steps_of(pictures.split_steps, teaching.nested_problem(3))
    assert dearer[-1]["sentence"].endswith("(1, 3, 4).")


def test_the_records_of_the_exact_lesson_are_of_its_own_parameters():
    defaults = {}
    exec(cells("exact", "parameters")[0], defaults)
    hard, grid = (pd.read_csv(page.data(f"{name}.csv")) for name in ("hard-networks", "grid-times"))
    names = "nodes networks time_limit seed population_size patience p_c p_g p_m p_bt"
    assert all({*hard[name]} == {defaults[name]} for name in names.split())
    assert {*hard.mean_degree} == {*defaults["degrees"]} and {*grid.radio_range} == {
        *defaults["ranges"]
    }
    (case,) = coin_flip_cases(defaults["nodes"], defaults["degrees"][0], 1, seed=defaults["seed"])
    problem, first = Problem.from_graph(case.graph, 0), hard.groupby("method").cost.first()
    assert first["greedy"] == problem.cost(greedy(problem)) and first["exact"] <= first["ssga"]


def test_the_books_own_solutions_pass_their_checks(built_book):
    pages = {tab.stem: tab.read_text("utf-8") for tab in built_book.glob("*.html")}
    assert "✓ Right." in pages["greedy"]
    assert not [
        name for name, text in pages.items() if "Not yet." in text or "Not answered." in text
    ]


@pytest.mark.parametrize(
    "chapter",
    ["greedy", "repair", "crossover", "mutation", "replacement", "ssga", "discs", "broadcast"],
)
def test_a_stepper_follows_its_buttons_and_keys(built_book, browser, chapter):
    with browser.new_context(viewport={"width": 375, "height": 700}) as context:
        tab = context.new_page()
        tab.goto((built_book / f"{chapter}.html").as_uri())
        stepper = tab.locator(".mpr-stepper")
        sentence = stepper.locator("p")
        stepper.get_by_role("button", name="Next").click()
        assert sentence.inner_text().startswith("2 of")
        tab.locator("article h1").first.click()
        stepper.locator("img").click()
        tab.keyboard.press("ArrowRight")
        assert sentence.inner_text().startswith("3 of")
        if chapter == "greedy":
            stepper.locator("input").press("End")
            assert f"({listed(greedy(example_problem()))})" in sentence.inner_text()
            assert stepper.locator("img").evaluate("img => img.decode().then(() => img.width)")
        tab.emulate_media(media="print")
        assert not stepper.is_visible()
        assert tab.locator(".on-paper img").is_visible()
        assert 2 <= tab.locator(".on-paper li:visible").count() <= 8


def test_a_puzzle_scores_clicks_and_keys_as_the_library_does(built_book, browser):
    problem = teaching.puzzle_problem(2, 0)
    quick, best = solve(problem, "greedy"), solve(problem, "milp")
    with browser.new_context(viewport={"width": 375, "height": 700}) as context:
        tab = context.new_page()
        tab.goto((built_book / "puzzles.html").as_uri())
        puzzle = tab.locator(".mpr-puzzle").nth(1)
        status = puzzle.locator("p")
        for count, y in enumerate(quick.relays, 1):
            puzzle.locator("g:visible", has_text=re.compile(f"^{y}$")).click()
            chosen = quick.relays[:count]
            assert f"Your cost: {problem.cost(chosen)}." in status.inner_text()
            times = [sum(z in problem.covers[y] for y in chosen) for z in problem.targets]
            shown = [
                puzzle.locator(f"[data-look={r}]:visible").count() for r in ("uncovered", "twice")
            ]
            assert shown == [times.count(0), sum(t > 1 for t in times)]
        assert "level with greedy" in status.inner_text()
        puzzle.get_by_role("button", name="Clear").click()
        for y in best.relays:
            puzzle.get_by_role("button", name=f"Candidate {y},").press("Space")
        assert "That is the optimum" in status.inner_text()
        puzzle.get_by_role("button", pressed=True).first.press("Enter")
        assert "still uncovered" in status.inner_text()
        assert "Your cost: 0." in tab.locator(".mpr-puzzle p").first.inner_text()


def test_the_playground_starts_at_the_chapters_values_and_follows_its_controls():
    shown, controls = playground(START | {"base": 7}).children
    control = {widget.description: widget for widget in controls.children}
    assert "around node 7." in shown.value
    changes = {"Radio range": 6, "Base node": 0, "Population size": 1, "Patience": 0}
    for name, value in changes.items():
        control[name].value = value
    problem = Problem.from_graph(grid_network(), 0)
    assert f"Cost {solve(problem, population_size=1, patience=0).cost}<" in shown.value
    for solver in ("greedy", "tabu"):
        control["Who chooses"].value = solver
        assert f"Cost {solve(problem, solver).cost}<" in shown.value
    assert control["Chance of crossover"].disabled


@SLOW
def test_run_all_leaves_the_readers_answer_alone(tmp_path):
    notebook = (NOTEBOOKS / "why-relays.ipynb").read_text("utf-8")
    (path := tmp_path / "mine.ipynb").write_text(notebook.replace("copies = None", "copies = 49"))
    said = str([c.outputs for c in papermill.execute_notebook(path, None).cells if "outputs" in c])
    assert "The source transmits too" in said and "Not answered" in said and "Right" not in said


@SLOW
def test_a_students_copy_runs_blank_and_the_key_solves_the_same_problems(tmp_path):
    def shown(copy, chapter):
        path = tmp_path / copy / "notebooks" / f"{chapter}.ipynb"
        notebook = json.loads(path.read_bytes())
        path.write_text(
            json.dumps(notebook | {"cells": unfolded(notebook["cells"])})
        )  # as a build does
        cells = papermill.execute_notebook(path, None, progress_bar=False).cells
        return [o.data["text/plain"] for c in cells for o in c.get("outputs", []) if "data" in o]

    for copy, flags in {"lab": ["--student"], "key": []}.items():
        command = [sys.executable, "-m", "mprlib", "new", tmp_path / copy, "--seed", "7", *flags]
        subprocess.run(command, check=True)
    for chapter in ("greedy", "puzzles", "problem"):
        lab, key = shown("lab", chapter), shown("key", chapter)
        differences = {pair for pair in zip(lab, key, strict=True) if pair[0] != pair[1]}
        assert differences == {(BLANK, "✓ Right.")}
        assert "exercise_seed` | 7" in lab[0]
    assert any(text.startswith("VBox(") for text in shown("lab", "playground"))
