"""What the checkers say to students' answers: right ones written in many ways, and wrong ones."""

import math
import re
from dataclasses import replace
from textwrap import dedent

import pytest
from test_edits import answered, live_cells

from mprlib import Rng
from mprlib.book import teaching
from mprlib.book.teaching import ssga_checks

SLOW = pytest.mark.exhaustive
CHAPTERS = {"remove_redundant": "repair", "tournament": "selection", "replace_worst": "replacement"}
CHAPTERS |= {"initial_population": "initial-population", "branch_and_bound": "exact"}
IMPORTS = """
import random
from mprlib import Rng, operators
from mprlib.book import teaching
from mprlib.book.teaching import initial_population, no_record
from mprlib.greedy import break_tie, greedy
from mprlib.operators import crossover, initial_solution, mutation, remove_redundant, repair
from mprlib.operators import replace_worst, tournament
random.seed(0)
"""


def cell(name, *edits):
    """The lesson's cell that defines ``name``, after edits from old text to new."""
    cells = live_cells(CHAPTERS.get(name, name))
    (code,) = (source for _, source in cells if f"def {name}(" in source)
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in code
        code = code.replace(old, new)
    return code


def defined(name, code):
    names = {}
    exec(IMPORTS + dedent(code), names)
    return names[name]


def compared(name, code, capsys):
    teaching.compare(**{name: defined(name, code)})
    return capsys.readouterr().out


def examined(code, capsys):
    mine = defined("my_ssga", code.replace("def ssga", "def my_ssga"))
    teaching.check_ssga(mine, defined("ssga", cell("ssga")))
    return capsys.readouterr().out


SELECT = "tournament(problem, population, rng, settings.p_bt)"
COIN = "rng.random() < settings.p_c"
CROSS = "crossover(problem, parents[0], parents[1], rng, settings)"
MUTATE = "mutation(problem, parents[0], rng, settings)"
REPLACE = "replace_worst(problem, population, child)"
NEW = "if child not in population: "
FROM_SCRATCH = """
def ssga(problem, rng, settings):
    covers, everything = problem.covers, set(problem.targets)
    left = lambda relays: everything.difference(*(covers[y] for y in relays))
    fitness = lambda relays: sum(len(covers[y]) for y in relays)
    ways = {z: [y for y in covers if z in covers[y]] for z in everything}
    sole = {ys[0] for ys in ways.values() if len(ys) == 1}

    def finish(relays, p_g):
        while todo := left(relays):
            useful = [y for y in covers if covers[y] & todo]
            lucky = useful[rng.below(len(useful))]
            greediest = max(useful, key=lambda y: len(covers[y] & todo))
            relays = relays | {lucky if rng.random() >= p_g else greediest}
        for y in sorted(sorted(relays), key=lambda _: rng.random()):
            relays = relays if left(relays - {y}) else relays - {y}
        return frozenset(relays)

    def pick():
        pair = sorted([members[rng.below(len(members))] for _ in "ab"], key=fitness)
        return pair[rng.random() > settings.p_bt]

    members, failures = [], 0
    while len(members) < settings.population_size and failures < settings.attempts:
        new = finish(sole, 0)
        failures = failures + 1 if new in members else 0
        members += [new] * (not failures)
    best, generation, found = min(members, key=fitness), 0, 0
    while True:
        generation += 1
        if rng.random() >= settings.p_c:
            start = {y for y in sorted(pick()) if rng.random() < settings.p_m} | sole
        else:
            start = pick() & pick()
        child = finish(start, settings.p_g)
        if child not in members:
            members = [*sorted(members, key=fitness)[:-1], child]
        if fitness(child) < fitness(best):
            best, found = child, generation
        if generation - found >= settings.patience:
            return list(best)
"""
RECURSIVE = """
def evolve(problem, population, rng, settings):
    least = min(map(problem.cost, population))
    for _ in range(settings.patience):
        a, b = (operators.tournament(problem, population, rng, settings.p_bt) for _ in range(2))
        crossed = operators.crossover(problem, a, b, rng, settings)
        mutated = operators.mutation(problem, b, rng, settings)
        child = crossed if rng.random() < settings.p_c else mutated
        operators.replace_worst(problem, population, child)
        if problem.cost(child) < least:
            return evolve(problem, population, rng, settings)
    return min(population, key=problem.cost)

def ssga(p, r, s):
    return evolve(p, operators.initial_population(p, r, s)[0], r, s)
"""
RIGHT_SSGAS = {
    "from scratch": FROM_SCRATCH,
    "recursive": RECURSIVE,
    "coin turned": cell("ssga", COIN, "rng.random() >= 1 - settings.p_c"),
    "python's coin": cell("ssga", COIN, "random.random() < settings.p_c"),
    "best at the end": cell("ssga", "return best", "return set(min(population, key=problem.cost))"),
    "sorted": cell("ssga", REPLACE, f"population.sort(key=problem.cost); {REPLACE}"),
    "last of the worst": cell(
        "ssga", REPLACE, NEW + "population = sorted(population, key=problem.cost)[:-1] + [child]"
    ),
    "prints": cell("ssga", "generation += 1", "print('noise', rng.random())"),
}
# The paper leaves these open, so the exercise accepts them, though the library does otherwise.
OTHER_READINGS = {
    "two different members": cell(
        "ssga",
        SELECT,
        "sorted(rng.shuffled(population)[:2], key=problem.cost)[-(rng.random() >= settings.p_bt)]",
    ),
    "two different parents": cell(
        "ssga",
        "[select(), select()]",
        "[select(), select()]\n            while parents[0] == parents[1] and population[1:]:"
        "\n                parents[1] = select()",
    ),
}
WRONG_SSGAS = [
    (REPLACE, "pass", "replace the worst"),
    ("best, idle = child, 0", "best = child", "still improving"),
    (CROSS, "initial_solution(problem, rng)", MUTATE, "initial_solution(problem, rng)", "to breed"),
    ("best, idle = child, 0", "idle += 1", "to breed"),
    ("rng, settings)\n        else", "rng)\n        else", MUTATE,
     "mutation(problem, parents[0], rng)", "given `settings`"),
    (COIN, "True", "follow `p_c`"),
    (COIN, "rng.random() > settings.p_c", "follow `p_c`"),
    (COIN, "rng.random() < 0.5", "follow `p_c`"),
    (COIN, "False", "to cross"),
    (MUTATE, "parents[0]", "to mutate"),
    ("[select(), select()]", "[select()] * 2", "to cross"),
    (CROSS, f"mutation(problem, {CROSS}, rng, settings)", "children of crossover"),
    (SELECT, "rng.choice(population)", "by tournament"),
    (SELECT, "best", "by tournament"),
    (SELECT, "population[0]", "by tournament"),
    (SELECT, "max(population, key=problem.cost)", "by tournament"),
    ("settings.p_bt", "1 - settings.p_bt", "by tournament"),
    ("settings.p_bt", "0.8", "by tournament"),
    ("[select(), select()]", "rng.shuffled(population)[:2]", "both parents"),
    ("[select(), select()]", "[select(), rng.choice(population)]", "both parents"),
    (REPLACE, f"if idle == 0: {REPLACE}", "every new child"),
    (REPLACE, f"if problem.cost(child) < max(map(problem.cost, population)): {REPLACE}",
     "every new child"),
    (REPLACE, "replace_worst(problem, population, child, False)", "duplicates"),
    (REPLACE, NEW + "population.append(child)", "replace the worst"),
    (REPLACE, NEW + "population[rng.below(len(population))] = child", "replace the worst"),
    (REPLACE, NEW + "population[population.index(min(population, key=problem.cost))] = child",
     "replace the worst"),
    (REPLACE, "replace_worst(problem, list(population), child)", "replace the worst"),
    ("idle < settings.patience", "generation < settings.patience", "still improving"),
    ("idle < settings.patience", "idle <= settings.patience", "too late"),
    ("idle < settings.patience", "idle < 500", "too late"),
    ("idle < settings.patience", "idle < settings.patience - 1", "too soon"),
    ("(child) < problem", "(child) <= problem", "had not stopped"),
    ("idle += 1", "idle += child not in population", "even a copy"),
    ("return best", "return child", "its best cover"),
    ("best, idle, generation = min(population, key=problem.cost),",
     "best, idle, generation = population[0],", "its best cover"),
    ("return best", "best", "`return` missing"),
    ("return best", "return problem.cost(best)", "not a collection"),
    ("return best", "return population", "not a collection"),
]  # fmt: skip


@pytest.mark.parametrize("name", RIGHT_SSGAS | OTHER_READINGS)
def test_a_right_ssga_passes_however_it_is_written(name, capsys):
    assert examined((RIGHT_SSGAS | OTHER_READINGS)[name], capsys) == "✓ Right.\n"


@pytest.mark.parametrize("case", WRONG_SSGAS, ids=range(len(WRONG_SSGAS)))
def test_a_wrong_ssga_is_told_what_is_missing(case, capsys):
    said = examined(cell("ssga", *case[:-1]), capsys)
    assert said.startswith("**Not yet.**") and case[-1] in said


@SLOW
@pytest.mark.parametrize("test", ssga_checks.CHECKS, ids=range(len(ssga_checks.CHECKS)))
def test_the_library_is_on_the_safe_side_of_each_checks_bound(test):
    """The bound on false alarms rests on this."""
    problem, settings, runs = test.problem, replace(ssga_checks.BASE, **test.changes), 500
    least = problem.cost(teaching.optimum(problem))
    found = (ssga_checks.library_ssga(problem, Rng(seed, 99), settings) for seed in range(runs))
    share = sum(problem.cost(cover) == least for cover in found) / runs
    assert (share - test.right) * math.copysign(1, test.right - test.wrong) > 0


@SLOW
@pytest.mark.parametrize("name", RIGHT_SSGAS)
def test_compare_accepts_a_right_ssga(name, capsys):
    assert compared("ssga", RIGHT_SSGAS[name], capsys).startswith("✓")


PAIR = "[rng.choice(population), rng.choice(population)]"
WORST = "max(population, key=problem.cost)"
ORDER = "rng.shuffled(problem.ordered(kept))"
PRUNE = "remove_redundant(problem, child, rng)"
SAME_DRAWS, OTHER_DRAWS = "agrees with the library's", "behaves like the library's"
REWRITES = [
    ("greedy", "        largest", "        print('noise')\n        largest", SAME_DRAWS),
    ("greedy", "break_tie(problem, tied, tie, rng)",
     "rng.shuffled(tied)[0] if tie == 'random' else break_tie(problem, tied, tie, rng)",
     OTHER_DRAWS),
    ("greedy", "list(problem.sole_neighbours)", "[]", "behaves differently.*candidates cover `1: "),
    ("greedy", "break_tie(problem, tied, tie, rng)", "tied[-1]",
     r"tiny example, with `tie = 'first'`, it returned the cover \(1, 2, 6\).*often.*\(1, 2, 5\)"),
    ("greedy", "    return problem", "    problem", "is wrong.*`return` missing"),
    ("greedy", "uncovered = problem.uncovered(relays)", "break", r"\(1,\), which is no cover"),
    ("repair", "rng.random() < p_g", "rng.random() >= 1 - p_g", OTHER_DRAWS),
    ("repair", "rng.choice(useful)", "random.choice(useful)", OTHER_DRAWS),
    ("repair", "rng.choice(useful)", "rng.shuffled(useful).pop()", OTHER_DRAWS),
    ("repair", "rng.random() < p_g", "rng.random() > p_g", "behaves differently"),
    ("repair", "gain[y] > 0", "gain[y] >= 0", "behaves differently"),
    ("repair", "key=gain.get", "key=problem.costs.get", "behaves differently"),
    ("repair", "list(relays)", "[]", "behaves differently"),
    ("remove_redundant", ORDER, ORDER + "[::-1]", OTHER_DRAWS),
    ("remove_redundant", ORDER, "sorted(kept)", "behaves differently"),
    ("remove_redundant", "kept.remove(y)", "kept.remove(y); break", "left a redundant relay"),
    ("initial_population", "solution = initial", "rng.random(); solution = initial", OTHER_DRAWS),
    ("initial_population", "            failures = 0\n", "", "behaves differently.*at least"),
    ("initial_population", "failures == settings", "failures > settings", "behaves differently"),
    ("initial_population", "p_g=0", "p_g=0.5", "behaves differently"),
    ("initial_population", "failures += 1", "pass", "had not stopped"),
    ("initial_population", "remove_redundant(problem, cover, rng)", "cover", "a redundant relay"),
    ("tournament", "    pair = ", "    coin = rng.random()\n    pair = ", "if rng.random()",
     "if coin", OTHER_DRAWS),
    ("tournament", "better if rng.random() < p_bt else worse",
     "worse if rng.random() < 1 - p_bt else better", OTHER_DRAWS),
    ("tournament", "sorted(pair, key=problem.cost)",
     "min(pair, key=problem.cost), max(pair, key=problem.cost)", OTHER_DRAWS),
    ("tournament", PAIR, "random.choices(population, k=2)", OTHER_DRAWS),
    ("tournament", "    pair = ", "    population.sort()\n    pair = ", OTHER_DRAWS),
    ("tournament", "< p_bt", "> p_bt", r"\(1, 2, 5\) of cost 10 in 6\d% .* did so in 3\d%"),
    ("tournament", "< p_bt", "< 0.8", "behaves differently"),
    ("tournament", PAIR, "(rng.shuffled(population) * 2)[:2]", "behaves differently"),
    ("tournament", ", key=problem.cost", "", "behaves differently"),
    ("tournament", "key=problem.cost", "key=len", "behaves differently"),
    ("crossover", "    common = ", "    rng.random()\n    common = ", OTHER_DRAWS),
    ("crossover", "    common = ", "    if first == second: return first\n    common = ",
     OTHER_DRAWS),
    ("crossover", PRUNE, "child", "tiny example.*left a redundant relay"),
    ("crossover", "[y for y in first if y in second]", "{*first, *second}", "behaves differently"),
    ("crossover", "[y for y in first if y in second]", "[]", "behaves differently"),
    ("crossover", "settings.p_g", "0.1", "behaves differently"),
    ("mutation", "in parent:", "in reversed(parent):", OTHER_DRAWS),
    ("mutation", "y in problem.sole_neighbours or rng.random() < settings.p_m",
     "rng.random() > 1 - settings.p_m or y in problem.sole_neighbours", OTHER_DRAWS),
    ("mutation", "< settings.p_m", "> settings.p_m", "behaves differently"),
    ("mutation", "y in problem.sole_neighbours or ", "", "behaves differently"),
    ("mutation", PRUNE, "child", "left a redundant relay"),
    ("replace_worst", "population[population.index(worst)] = child",
     "population.remove(worst); population.append(child)", SAME_DRAWS),
    ("replace_worst", WORST, "sorted(population, key=problem.cost)[-1]", OTHER_DRAWS),
    ("replace_worst", "population[population.index(worst)] = child", "pass",
     "behaves differently.*cost 9, 9 and 10.*cost 7, 9 and 9"),
    ("replace_worst", "max(", "min(", "behaves differently"),
    ("replace_worst", "child not in population", "True", "behaves differently"),
    ("replace_worst", "child not in population",
     f"child not in population and problem.cost(child) < problem.cost({WORST})",
     "behaves differently"),
    ("replace_worst", "population[population.index(worst)] = child",
     "return [child if m == worst else m for m in population]", "a new list"),
    ("ssga", REPLACE, "pass", "behaves differently.*replace the worst"),
    ("branch_and_bound", "bound >=", "bound >", SAME_DRAWS),
    ("branch_and_bound", "+ len(uncovered)", "+ 2 * len(uncovered)", "the optimum is 7"),
]  # fmt: skip


@pytest.mark.parametrize("case", REWRITES, ids=[f"{c[0]}-{i}" for i, c in enumerate(REWRITES)])
def test_compare_tells_a_rewrite_from_a_change(case, capsys):
    name, *edits, words = case
    said = compared(name, cell(name, *edits), capsys)
    assert re.search(words, said) and "noise" not in said
    assert said.startswith("✓") == (words in (SAME_DRAWS, OTHER_DRAWS))


CROSSOVER = "def union_crossover(problem, first, second, rng, settings): "
DROP = "def drop_one(problem, parent, rng, settings): "
FRESH = "def fresh_start(problem, parent, rng, settings): "
MEND = "def my_repair(problem, relays, rng, p_g): "
PICK = "def my_select(problem, population, rng, p_bt): "
EVICT = "def my_replace(problem, population, child): "
ANSWERS = {
    "why-relays": {
        "copies = 7": "source's transmission alone",
        "copies = 28": "Count who transmits",
        "copies = '56'": "That is text",
        "in_line = 8": "That is flooding",
        "smallest_k = 7": "Exactly 10",
    },
    "problem": {
        "sole = 'a'": "bare number",
        "sole = 0": "not a count",
        "cheapest = []": "uncovered",
        "cheapest = small.candidates": "repeats fewer",
        "cheapest = ['a', 'b']": "not letters",
        "cheapest = 9": "list of numbers",
        "unluckiest = 17": "That is the optimum",
    },
    "greedy": {
        "chosen = [1, 2, 5]": "has 1 missing item and 1 wrong item",
        "chosen = '1, 2, 5'": "Give a list",
        "excess = 0": "less overlap",
        "saving = 0.5": "all hundred nodes",
    },
    "puzzles": {
        "easy_relays = [1]": "uncovered",
        "easy_relays = [99]": "no such circle",
        "floor = 12": "counts the circles",
        "stuck = 0": "still a cover",
    },
    "genetic-algorithms": {"lowest = 0": "stays off", "best_size = 10": "one of the sizes"},
    "encoding": {
        "its_fitness = 4": "counts the relays",
        "break_even = 96": "whole byte",
        "mean_fitness = 30": "far too low",
        "mean_fitness = [1]": "single number",
    },
    "repair": {
        "useful = [1, 2, 3, 4, 5, 6]": "in already",
        "my_repair = 3": "asks for a function",
        MEND + "return relays": "no cover",
        MEND + "print('noise')": "`return` missing",
    },
    "initial-population": {"largest = 20": "only a limit", "full = 100": "close a population"},
    "selection": {
        "chance = 0.8": "has to be drawn",
        PICK + "return 0": "not a collection",
        PICK + "return rng.shuffled(population)[:2]": "not a collection",
        PICK + "return problem.candidates": "no member",
        PICK + "rng.choice(population)": "`return` missing",
    },
    "crossover": {
        "missing = []": "*both* parents",
        "missing = [1, 2]": "text, in quotes",
        CROSSOVER + "return first + second": "still has a redundant",
        CROSSOVER + "return min(first, second, key=problem.cost)": "never appear",
        CROSSOVER + "return crossover(problem, first, second, rng, settings)": "neither parent",
        CROSSOVER + "print('noise')": "`return` missing",
    },
    "mutation": {
        "intact = 0.66": "its own draw",
        DROP + "return parent": "No relay is ever",
        DROP + "return parent[1:]": "miss 1 target",
        DROP + "return repair(problem, rng.shuffled(parent)[1:], rng, 0)": "still has a redundant",
        DROP + "print('noise')": "`return` missing",
    },
    "replacement": {
        "total = 0": "Which member leaves",
        "safe_size = 1": "lone member",
        "safe_size = 20": "a smaller one",
        EVICT + "population.append(child)": "swap the child for one member",
        EVICT + "return [*population[1:], child]": "not return one",
    },
    "ssga": {
        "found_in = 500": "waited afterwards",
        FRESH + "return parent": "take after their parent",
        FRESH + "return mutation(problem, parent, rng, settings)": "take after their parent",
        FRESH + "return initial_solution(problem, Rng(0))": "same child every time",
        "my_ssga = ssga": "finished solver",
        "my_ssga = 17": "asks for a function",
        "def my_ssga(*given): return ssga(*given)": "finished solver",
        "def my_ssga(problem, *_): return greedy(problem)": "never draws from `rng`",
        "def my_ssga(problem, rng, settings): return min((initial_solution(problem, rng) "
        "for _ in range(settings.patience)), key=problem.cost)": "to breed",
    },
    "exact": {"bound = 15": "cost so far", "perfect = 100": "even the optimum"},
    "discs": {"impossible = 'B'": "inside a fence", "too_dear = 2": "tie"},
}


@pytest.mark.parametrize(
    "chapter", [c if c == "ssga" else pytest.param(c, marks=SLOW) for c in ANSWERS]
)
def test_a_wrong_answer_gets_its_own_advice(chapter):
    for code, words in ANSWERS[chapter].items():
        said = answered(chapter, code)
        assert words in said and not re.search("✓|We race|noise", said), code
