"""What a lesson says once a reader has rewritten its algorithm, rightly or wrongly.

A right rewrite gets a true picture, or is told that it cannot have one. A wrong one is never
reassured. The cells run as they do in the live page.
"""

import html
import json
import re
from functools import cache
from pathlib import Path

import pytest

from mprlib import InputError, Rng, Settings, example_problem, grid_problem, operators
from mprlib.book import page, pictures, teaching
from mprlib.book.live import extension
from mprlib.book.live.kernel import Kernel
from mprlib.greedy import greedy
from mprlib.ssga import evolve

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
LOST = "We could not follow"
# Fewer runs, for speed. They serve the edited and the unedited page alike.
SMALLER = {"seeds = 30": "seeds = 2", "patience = 500": "patience = 40", "(20_000)": "(500)"}
SMALLER |= {"(10_000)": "(100)", "range(500)": "range(30)", "range(300)": "range(30)"}
SMALLER |= {
    "range(1000)": "range(40)",
    "in range(100)]\n    for name": "in range(3)]\n    for name",
}
SMALLER |= {"for i in range(20)": "for i in range(2)", "nodes = 100": "nodes = 60"}


@cache
def live_cells(chapter):
    """Each cell's kind and source, as the page's script gets them."""
    cells = json.loads((NOTEBOOKS / f"{chapter}.ipynb").read_text("utf-8"))["cells"]
    cells = extension.script_cells([cell | {"source": "".join(cell["source"])} for cell in cells])
    return [(cell["kind"], cell["source"]) for place in cells for cell in place]


def edited(chapter, edits):
    """The cells with ``edits``, from old text to new, made where a reader could make them."""
    cells = []
    for kind, source in live_cells(chapter):
        code = source
        for old, new in edits.items() if kind not in ("hidden", "feedback") else ():
            code = code.replace(old, new)
        cells.append([kind, code, source])
    return cells


def what_it_shows(cells, pressed):
    """All that a run shows: its words, and its pictures as their addresses."""
    said = []
    Kernel(lambda _, kind, *text: kind == "uses" or said.extend(text)).run(cells, pressed)
    return re.sub(r"\s+", " ", " ".join(said))


@cache
def lesson(chapter, *edits):
    edits = dict(zip(edits[::2], edits[1::2], strict=True))
    sources = "".join(source for kind, source in live_cells(chapter) if kind == "lesson")
    assert all(old in sources for old in edits)
    cells = edited(chapter, edits | SMALLER | edits)
    end = next(place for place, cell in enumerate(cells) if cell[0] == "answer")
    return what_it_shows(cells[:end], 0)


def answered(chapter, code, edits={}):  # noqa: B006
    """Check the exercise that asks for the name which ``code`` sets last."""
    name, cells = re.findall(r"(?m)^(?:def )?(\w+)(?: =|\()", code)[-1], edited(chapter, edits)
    place = next(i for i, cell in enumerate(cells) if cell[2].startswith(f"{name} = None"))
    cells[place][1] = code
    return what_it_shows(cells[: place + 2], place)


REPLACE = "        replace_worst(problem, population, child)\n"
RECORD = "        record(generation, population, parents)\n"
WRITTEN_OUT = """        if child not in population:
            population[population.index(max(population, key=problem.cost))] = child
"""
BOUND = "bound = problem.cost(relays) + len(uncovered)"

# Rewrites after which the page must show just what it showed before.
SAME = [
    ("why-relays", "{source}, [source]", "[source], [source]", "heard.add", "heard.append"),
    ("problem", "range(len(problem.candidates) + 1)", "range(1, 1 + len(problem.candidates))"),
    ("greedy", "problem.covers[y] & uncovered", "[z for z in uncovered if z in problem.covers[y]]"),
    ("greedy", "= list(problem.sole_neighbours)", "= {*problem.sole_neighbours}", ".append",
     ".add"),
    ("greedy", "def greedy(", "def cost(problem, y, left): return len(problem.covers[y] & left)\n"
     "def greedy(", "len(problem.covers[y] & uncovered)", "cost(problem, y, uncovered)"),
    ("encoding", "[int(y in relays) for", "[1 if y in relays else 0 for"),
    ("repair", "relays = list(relays)", "relays = set(relays)", ".append(", ".add("),
    ("initial-population", "if solution not in population", "if not population.count(solution)"),
    ("selection", "sorted(pair, key=problem.cost)", "sorted(tuple(pair), key=problem.cost)"),
    ("crossover", "[y for y in first if y in second]", "set(second) & set(first)"),
    ("mutation", "kept = []", "kept = set()", "kept.append", "kept.add"),
    ("replacement", "max(population, key=problem.cost)",
     "min(population, key=lambda m: -problem.cost(m))"),
    ("ssga", REPLACE, WRITTEN_OUT),
    ("ssga", "def ssga(", "cost = replace_worst\ndef ssga(", " replace_worst(p", " cost(p"),
    ("ssga", "parents = [select()]", "parents = (select(),)"),
    ("exact", "relays + [y]", "{*relays, y}"),
    ("exact", "def search(", "def explore(", "= search(", "= explore(", "return search(",
     "return explore("),
    ("discs", "for y in owners]", "for y in list(owners)]"),
]  # fmt: skip

# Other edits, and words that the page must then show.
RIGHT = [
    ("why-relays", "return queue", "return set(queue)", "Relaying gets it to"),
    ("genetic-algorithms", "tries=400", "tries=450", "When the tries run out"),
    ("encoding", "if y in relays)", "if y in relays)[::-1]", "The vector takes 12 cells"),
    ("greedy", "greedy(problem, tie, Rng(seed))", 'greedy(problem, "degree", Rng(1))[::-1]',
     "Greedy wastes"),
    ("ssga", RECORD, "", "recorded no generation"),
    ("ssga", ", record=no_record", "", "record(g", "(g", "takes no argument `record`"),
    ("ssga", REPLACE, "        if child in population: continue\n" + REPLACE, "was due"),
    ("ssga", "idle < settings.patience", "generation < 60", "cannot say what less patience"),
    ("ssga", REPLACE, "        population = [*population, child]\n", "cannot draw this run"),
    ("ssga", "population, parents)", "population)", "the child is"),
    ("exact", BOUND, "bound = problem.cost(relays)", "ends at 17. It takes"),
    ("exact", "bound >=", "bound >", "ends at 17. It takes"),
    ("exact", "greedy(problem), record", "problem.candidates, record", "starts from a cost of"),
    ("exact", "allowed, best, record)\n    return",
     "allowed, best, teaching.no_record)\n    return", LOST),
]  # fmt: skip
WRONG = [
    ("why-relays", "return queue", "return queue[1:]", "left out the source"),
    ("problem", "if not problem.uncovered(relays)", "if relays", "does not list each cover once"),
    ("greedy", "max(gain.values())", "min(filter(None, gain.values()))", "The largest gain is"),
    ("greedy", "while problem", "if problem", "withheld"),
    ("encoding", "int(y in relays)", "int(y not in relays)", "disagree"),
    ("repair", "while problem", "if problem", "kept.remove(y)", "pass", "withheld"),
    ("repair", "rng.random() < p_g", "rng.random() > p_g", "kept.remove(y)", "pass",
     "left a redundant"),
    ("repair", "uncovered(kept - {y})", "uncovered(set(cover) - {y})", "gain[y] > 0",
     "gain[y] >= 0", "no cover"),
    ("initial-population", "if solution not in population", "if True", "let in a duplicate"),
    ("initial-population", "            failures = 0\n", "", "behaves differently"),
    ("selection", "better, worse =", "worse, better =", "behaves differently"),
    ("selection", "    return better", "    population.append(worse)\n    return better",
     "changed the population"),
    ("crossover", "repair(problem, common, rng, settings.p_g)", "common", "withheld"),
    ("crossover", "if y in second", "if y not in second", "first relays that the function asks"),
    ("mutation", "repair(problem, kept, rng, settings.p_g)", "kept", "withheld"),
    ("mutation", "rng.random() < settings.p_m", "rng.random() > settings.p_m",
     "behaves differently"),
    ("replacement", "if child not in population", "if True", "behaves differently"),
    ("replacement", "        population[population.index(worst)] = child",
     "        population.append(child)", "size"),
    ("greedy", "    return problem", "    problem", "Does a function end without `return`?"),
    ("ssga", "    return best", "    return child", "though a member cost"),
    ("ssga", REPLACE, "", "never became a member"),
    ("ssga", "best, idle = child, 0", "best = child", "cannot say what less patience"),
    ("exact", "+ len(uncovered)", "+ 2 * len(uncovered)", "your cover costs 21; the optimum is 17"),
    ("exact", "bound >=", "bound + len(uncovered) >=", "led to no other"),
    ("exact", "len(covers[y] - uncovered)):", "len(covers[y] - uncovered))[-1:]:", "no proof"),
    ("discs", "for k in range(i + 1, j) if", "for k in range(0) if", "; the optimum is"),
    ("discs", "key=price)", "key=len)", "; the optimum is"),
    ("discs", "best(i + 1, k) + paid", "paid", "no cover"),
]  # fmt: skip


def cases(table):
    """The first case of each chapter is quick, and the others wait for ``--book``."""
    chapters = [chapter for chapter, *_ in table]
    for place, case in enumerate(table):
        marks = [pytest.mark.exhaustive] if case[0] in chapters[:place] else []
        yield pytest.param(*case[:1], case[1:], id=f"{case[0]}-{place}", marks=marks)


@pytest.mark.parametrize("chapter, edits", [*cases(SAME)])
def test_a_rewrite_that_does_the_same_shows_the_same(chapter, edits):
    assert not re.search(f"Error|{LOST}|differently|wrong|cannot", lesson(chapter))
    assert lesson(chapter, *edits) == lesson(chapter)


@pytest.mark.parametrize("chapter, edits", [*cases(RIGHT)])
def test_another_right_rewrite_is_drawn_or_told_why_not(chapter, edits):
    said = lesson(chapter, *edits[:-1])
    assert edits[-1] in said and not re.search("Error|is wrong", said)
    if LOST in said:
        assert not re.search(r"Of (the|our) \d+ runs|The search starts", said)


@pytest.mark.parametrize("chapter, edits", [*cases(WRONG)])
def test_a_wrong_rewrite_is_never_reassured(chapter, edits):
    said = lesson(chapter, *edits[:-1])
    assert edits[-1] in said and not re.search("✓ This|should be|wastes -", said)


def test_a_repair_that_draws_a_relay_twice_is_followed():
    said = lesson("repair", "gain[y] > 0", "gain[y] >= 0")
    assert "behaves differently" in said and LOST not in said


@pytest.mark.parametrize(
    "chapter, line, calls",
    [
        ("why-relays", "    heard, queue", 2),
        ("problem", "    return [", 2),
        ("greedy", "    relays = list", 5),
        ("genetic-algorithms", "    population, best,", 1),
        ("encoding", "    return [int", 2),
        ("ssga", "    return best", 2),
        ("exact", "    return search(", 1),
    ],
)
def test_a_print_shows_only_for_the_calls_that_the_reader_can_see(chapter, line, calls):
    assert lesson(chapter, line, f"    print('noise')\n{line}").count("noise") == calls


def test_a_value_without_its_name_gets_a_hint():
    cells = edited("why-relays", {"copies = None": "56"})
    place = next(i for i, cell in enumerate(cells) if cell[1] == "56")
    assert "`copies = ...`" in what_it_shows(cells[: place + 2], place)


def test_the_tree_shows_the_bound_that_the_cell_used():
    names, problem = {}, example_problem()
    for _, code, _ in edited("exact", {"+ len(uncovered)": "+ len(uncovered) // 2"})[:5]:
        exec(code, names)
    first, *_ = teaching.recorded_search(names["branch_and_bound"], problem)
    assert first.bound == len(problem.targets) // 2


@pytest.mark.parametrize(
    "chapter, old, words",
    [
        ("repair", "range(500)", r"mean cost from [45]\d\.\d to .* of the 77 covers"),
        ("crossover", "range(500)", "costs of 77 children"),
        ("mutation", "range(500)", "How 77 children"),
        ("selection", "range(20_000)", "Who wins 77 tournaments"),
    ],
)
def test_a_sentence_counts_what_the_cell_made(chapter, old, words):
    assert re.search(words, lesson(chapter, old, re.sub(r"[\d_]{3,}", "77", old)))


def test_a_rule_that_keeps_its_own_order_is_followed():
    def oldest_goes(problem, population, child):
        if child not in population:
            population[:] = [*population[1:], child]

    few = Settings(population_size=4)
    run = teaching.evolve_with(oldest_goes, grid_problem(), Rng(), few, 30)
    places = [made.replaced for made in run.generations if made.replaced is not None]
    assert places[:8] == [0, 1, 2, 3] * 2


# Operators that note each change that they make, as the truth to hold a step-through against.
def mend(problem, relays, rng, did, asks):
    relays, uncovered = set(relays), problem.uncovered(relays) if asks else None
    while uncovered := {*problem.targets}.difference(*(problem.covers[y] for y in relays)):
        if asks == "always":
            problem.uncovered(relays)
        if asks == "probes":
            [problem.uncovered({*relays, y}) for y in problem.candidates]
        y = rng.choice([y for y in problem.candidates if problem.covers[y] & uncovered])
        relays.add(y), did.append(("+", y))
    if asks == "always":
        problem.uncovered(relays)
    return relays


def tidy(problem, relays, rng, did, how):
    kept = set(relays)
    if how == "library":
        note = lambda kind, y: kind == "redundant" and did.append(("−", y))  # noqa: E731
        return operators.remove_redundant(problem, problem.ordered(kept), rng, note)
    while how == "dearest" and (
        spare := [y for y in problem.ordered(kept) if not problem.uncovered(kept - {y})]
    ):
        kept.remove(y := max(spare, key=problem.costs.get)), did.append(("−", y))
    for y in rng.shuffled(sorted(kept)) if how == "by hand" else ():
        if set().union(*(problem.covers[v] for v in kept - {y})) >= problem.covers[y]:
            kept.remove(y), did.append(("−", y))
    return kept


@pytest.mark.parametrize("how", ["library", "dearest", "by hand"])
@pytest.mark.parametrize("asks", ["always", "once", "probes", None])
def test_a_step_through_has_every_change_in_order_or_says_that_it_cannot(
    asks, how, monkeypatch, capsys
):
    fragments, followed, problem = [], 0, example_problem()
    monkeypatch.setattr(page, "html", lambda fragment, *_, **__: fragments.append(fragment))
    monkeypatch.setattr(pictures.svg.Picture, "svg", lambda _: "")
    for seed in range(20):
        did, parents = [], [operators.initial_solution(problem, Rng(seed, n)) for n in (1, 2)]

        def cross(problem, first, second, rng, settings, did=did):
            return tidy(problem, mend(problem, {*first} & {*second}, rng, did, asks), rng, did, how)

        pictures.crossover_steps(cross, problem, *parents, seed, Settings())
        steps = json.loads(html.unescape(re.search('data-steps="(.*?)"', fragments[-1])[1]))
        pattern = r"(?:take|get|Relay) (\d+).* becomes \d+ (.)"
        told = [(m[2], int(m[1])) for step in steps if (m := re.search(pattern, step["sentence"]))]
        if LOST in capsys.readouterr().out:
            assert len(steps) == 2
        else:
            assert told == did
            followed += 1
    assert followed == 20 or (asks, how) != ("always", "library")


def test_a_step_through_says_when_it_is_not_the_run_that_was_printed(capsys):
    problem = example_problem()
    pictures.greedy_steps(greedy, problem, "first", 0, teaching.optimum(problem))
    assert "not the run that is printed" in capsys.readouterr().out


def test_an_older_copys_cells_are_followed_or_refused():
    problem, short, names = grid_problem(33, 5), Settings(patience=30), {}

    def older(chapter, name, old="", new=""):
        for _, code, _ in edited(chapter, {old: new} if old else {})[:5]:
            exec(re.sub(r"(?m)^ +record\(.*\n|, record(=\S+(?=\)))?", "", code), names)
        return names[name]

    seen = teaching.populations_of(older("ssga", "ssga"), problem, Rng(3), short)
    assert seen == list(evolve(problem, Rng(3), short).populations())
    with pytest.raises(InputError, match="call `replace_worst` in every"):
        teaching.populations_of(older("ssga", "ssga", REPLACE, WRITTEN_OUT), problem, Rng(), short)
    problem = example_problem()
    assert len(teaching.search_steps(older("exact", "search"), problem, greedy(problem))) == 20
    doubled = older("exact", "search", "+ len(uncovered)", "+ 2 * len(uncovered)")
    with pytest.raises(InputError, match="could not follow"):
        teaching.search_steps(doubled, problem, greedy(problem))


@pytest.mark.parametrize(
    "slip",
    [
        {"def greedy(problem, tie, rng):": "def greedy(problem, tie, rng)"},
        {"problem = example_problem": "while True: pass\nproblem = example_problem"},
        {"from mprlib.book import teaching": "from mprlib.book import teachin"},
        {'tie = "first"': "tie = first"},
    ],
)
def test_a_slip_in_the_lesson_does_not_block_a_pencil_exercise(slip):
    right = greedy(teaching.pencil_problem(0))
    assert answered("greedy", f"chosen = {right}", slip) == "✓ Right."
    assert answered("greedy", f"chosen = small.ordered({right})", slip) == "✓ Right."


def test_an_answer_runs_the_readers_code_but_is_held_to_the_books():
    code, slip = 'chosen = greedy(small, "first", Rng())', {"while problem": "if problem"}
    assert answered("greedy", code) == "✓ Right." and "Not yet" in answered("greedy", code, slip)
    assert "of another cell" in answered("greedy", code, {"tie, rng):": "tie, rng)"})
    said = answered("genetic-algorithms", "best_size = 5", {"count(0)": "count(1) / 0"})
    assert "Right" in said and "book's version" in said
    helper = {"def greedy(": "cost = max\ndef greedy(", "largest = max(": "largest = cost("}
    assert answered("greedy", code, helper) == "✓ Right."
    other = greedy(teaching.pencil_problem(3))
    assert "Right" in answered("greedy", f"chosen = {other}", {"(exercise_seed)": "(3)"})
    assert "finished solver" in answered("ssga", "my_ssga = ssga")


def test_a_hint_knows_too_high_from_too_low():
    small = teaching.pencil_problem(0)
    gap = small.cost(greedy(small)) - small.cost(teaching.optimum(small))
    assert "too high" in answered("greedy", f"excess = {gap + 0.5}")
    assert "too low" in answered("greedy", f"excess = {gap - 0.5}")


def test_an_operator_that_fails_shows_its_own_lines_and_gets_no_score():
    start = "def union_crossover(problem, first, second, rng, settings):\n    return "
    said = answered("crossover", start + "remove_redundant(problem, first + second, rng)")
    assert "✓ Right." in said and "We race" in said
    said = answered("crossover", start + "first[5]")
    assert re.findall(r"Line (\d+)", said) == ["2"] and "IndexError" in said
    assert not re.search("We race|score", said + answered("crossover", start + "first"))
