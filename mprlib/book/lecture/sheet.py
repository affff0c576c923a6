"""A pencil-and-paper problem sheet, drawn from a seed, with its key and marking scheme."""

from collections.abc import Iterable, Iterator, Sequence
from inspect import cleandoc
from itertools import permutations
from pathlib import Path
from typing import Any, NamedTuple

from mprlib import operators
from mprlib.book import page
from mprlib.book.page.markup import pipe_table
from mprlib.book.teaching import listed, minimal_covers
from mprlib.book.teaching.problems import entries_problem
from mprlib.greedy import greedy
from mprlib.problem import Node, Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import PAPER

STREAM = 1  # so that no seed repeats the problem of the book's exercises
MOST_STEPS = 9  # of the proof


class Question(NamedTuple):
    """``scheme`` lists the parts of a full answer, each with its marks."""

    title: str
    text: str
    scheme: list[tuple[int, str]]

    @property
    def marks(self) -> int:
        return sum(marks for marks, _ in self.scheme)


class Sheet(NamedTuple):
    problem: Problem
    questions: list[Question]


def draw(seed: int) -> Sheet:
    """Draw problems until one gives every question something to do."""
    rng = Rng(seed, STREAM)
    while True:
        sets = {y: rng.shuffled("abcdefghi")[: 2 + rng.below(3)] for y in range(1, 8)}
        problem = entries_problem(sets)
        if len(problem.targets) < 9 or len(problem.sole_neighbours) != 1:
            continue
        best, *covers = minimal_covers(problem)  # no question may give the optimum away
        members = list({problem.cost(c): c for c in covers}.values())[:3]  # of different costs
        outsiders = [c for c in covers if c not in members]
        least = problem.cost(best)
        if len(members) < 3 or not outsiders or least in (9, problem.cost(covers[0])):
            continue
        proof, crossover = _proof(problem), _crossover(problem, covers)
        if problem.cost(greedy(problem)) > least and proof and crossover:
            questions = [_cover(problem, rng), _greedy(problem), proof]
            questions += [_selection(problem, members, rng), crossover]
            questions += [_mutation(problem, covers[-1], rng)]
            questions += [_replacement(problem, members, outsiders[-1]), _claim(rng)]
            return Sheet(problem, questions)


def _written(relays: Iterable[Node]) -> str:
    return f"({listed(relays)})".replace(" ", "\N{NO-BREAK SPACE}")


def _costed(problem: Problem, relays: Solution) -> str:
    terms = " + ".join(str(problem.costs[y]) for y in relays)
    return f"{_written(relays)}, at a cost of {terms} = {problem.cost(relays)}"


def _cover(problem: Problem, rng: Rng) -> Question:
    (sole,) = problem.sole_neighbours
    others = [y for y in problem.candidates if y != sole]
    some = problem.ordered(rng.shuffled(others)[:3])
    return Question(
        "Covers",
        f"Which candidate is in every cover, and why? Which targets does {_written(some)} leave "
        "uncovered?",
        [
            (1, f"Candidate {sole}."),
            (1, f"It is the only way to: {listed(sorted(map(str, problem.uncovered(others))))}."),
            (1, f"Uncovered: {listed(sorted(map(str, problem.uncovered(some))))}."),
        ],
    )


def _greedy(problem: Problem) -> Question:
    order: list[Node] = []
    cover = greedy(problem, log=lambda _, y: order.append(y))
    picks = [
        f"{y} (gain {len(problem.covers[y] & problem.uncovered(order[:place]))})"
        for place, y in enumerate(order)
    ]
    return Question(
        "Greedy",
        "Run the greedy heuristic, with ties to the lowest number. List the relays in the order "
        "that it takes them, each with its gain. What does the cover cost?",
        [
            (1, f"It starts with the sole neighbour, {picks[0]}."),
            (2, f"Then {', '.join(picks[1:])}. One mark if only a tie or a gain is wrong."),
            (1, f"The cover is {_costed(problem, cover)}."),
        ],
    )


def _proof(problem: Problem) -> Question | None:
    """The branch and bound of the chapter "exact", if it is short enough for a pencil."""
    best, covers = greedy(problem), problem.covers

    def search(relays: list[Node], allowed: list[Node]) -> Iterator[str]:
        nonlocal best
        cost, uncovered = problem.cost(relays), problem.uncovered(relays)
        step = f"{_written(relays)}: {cost} + {len(uncovered)} = {cost + len(uncovered)}"
        if cost + len(uncovered) >= problem.cost(best):
            yield f"{step}, no better than {problem.cost(best)}."
        elif not uncovered:
            best = problem.ordered(relays)
            yield f"{step}, a new best."
        else:
            ways = {z: [y for y in allowed if z in covers[y]] for z in sorted(uncovered, key=str)}
            target = min(ways, key=lambda z: len(ways[z]))
            yield f"{step}, {'branch on' if ways[target] else 'nothing is left for'} {target}."
            for y in sorted(ways[target], key=lambda y: len(covers[y] - uncovered)):
                allowed = [other for other in allowed if other != y]
                yield from search([*relays, y], allowed)

    steps = list(search(list(problem.sole_neighbours), list(problem.candidates)))
    question = Question(
        "The optimum",
        "Find the cheapest cover, and prove that nothing is cheaper. You may use branch and "
        "bound, with the bound *cost so far + uncovered targets*.",
        [
            (2, f"{_costed(problem, best)}. One mark for any other cover that beats greedy's."),
            (1, "The cases are complete: every way to cover some target is tried."),
            (2, "Each case is closed by a right bound. One proof: <br>" + " <br>".join(steps)),
        ],
    )
    return question if len(steps) <= MOST_STEPS else None


def _selection(problem: Problem, members: list[Solution], rng: Rng) -> Question:
    p, rank = rng.choice([0.6, 0.7, 0.9]), rng.choice([0, 2])
    wins, shown = 1 - p if rank else p, rng.shuffled(members)
    return Question(
        "Selection",
        f"A population holds {', '.join(map(_written, shown))}. A tournament draws "
        "two members, perhaps the same one twice, and returns the better with probability "
        f"{p}. What is the chance that it returns {_written(members[rank])}?",
        [
            (1, f"The costs are {listed(map(problem.cost, shown))}, and it is the "
                f"{'worst' if rank else 'best'}."),
            (1, "Of the 9 draws, it meets itself in 1 and another member in 4."),
            (1, f"(1 + 4 × {wins:.1f}) / 9 = {(1 + 4 * wins) / 9:.3f}."),
        ],
    )  # fmt: skip


class _ScriptedRng(Rng):
    """The draws as the sheet dictates them: these numbers, the last choice, no shuffling."""

    def __init__(self, numbers: Iterable[float]) -> None:
        self.numbers = iter(numbers)

    def random(self) -> float:
        return next(self.numbers, 0.99)

    def choice(self, items: Sequence[Any]) -> Any:
        return items[-1]

    def shuffled(self, items: Iterable[Any]) -> list[Any]:
        return list(items)


def _crossover(problem: Problem, covers: list[Solution]) -> Question | None:
    """Parents whose child is new, and has a redundant relay to lose, if there are any."""
    log: list[tuple[str, Node]] = []
    for first, second in permutations(covers, 2):
        log.clear()
        child = operators.crossover(
            problem, first, second, _ScriptedRng([]), log=lambda *entry: log.append(entry)
        )
        added, gone = ([y for how, y in log if how == kind] for kind in ("random", "redundant"))
        if gone and child in covers and child not in (first, second):
            common = operators.common_relays(problem, first, second)
            return Question(
                "Crossover",
                f"Cross {_written(first)} with {_written(second)}. Suppose that every repair step "
                "is random, and happens to draw the useful candidate with the highest number. "
                "Check for redundant relays from the lowest number up. Show the child after each "
                "of the three stages, and give its cost.",
                [
                    (1, f"The common relays are {_written(common)}."),
                    (2, f"Repair adds, in order: {listed(added)}. One mark for the first."),
                    (1, f"Redundancy removal deletes: {listed(gone)}."),
                    (1, f"The child is {_costed(problem, child)}."),
                ],
            )
    return None


def _mutation(problem: Problem, parent: Solution, rng: Rng) -> Question:
    free = [y for y in parent if y not in problem.sole_neighbours]
    p_m = PAPER.p_m
    low = [(5 + rng.below(55)) / 100 for _ in free[1:]]
    numbers = rng.shuffled([*low, (70 + rng.below(29)) / 100])
    kept = operators.ruin(problem, parent, _ScriptedRng(numbers), p_m)
    return Question(
        "Mutation",
        f"Mutate {_written(parent)} with $p_m = {p_m}$. A relay that is at risk stays if its "
        "random number is below $p_m$. The numbers, from the lowest such relay up, are "
        f"{', '.join(f'{number:.2f}' for number in numbers)}. What is left before repair? With "
        "fresh numbers, what is the chance that nothing is dropped?",
        [
            (1, f"The sole neighbour, {listed(problem.sole_neighbours)}, stays without a draw."),
            (1, f"What is left is {_written(kept)}."),
            (1, f"${p_m}^{len(free)} = {p_m ** len(free):.3f}$."),
        ],
    )


def _replacement(problem: Problem, members: list[Solution], child: Solution) -> Question:
    after = list(members)
    operators.replace_worst(problem, after, child)
    return Question(
        "Replacement",
        f"The population of question 4 is offered the child {_written(members[0])}, and then the "
        f"child {_written(child)}. What does it hold after each? Can the rule ever lose the best "
        "of three members?",
        [
            (1, "The first child is a duplicate, so nothing changes."),
            (1, f"The second replaces the worst, whatever it costs: "
                f"{', '.join(map(_written, after))}."),
            (1, "No. Only a worst member leaves, and one that is as good as any always stays."),
        ],
    )  # fmt: skip


def _claim(rng: Rng) -> Question:
    baseline, saved = 10 * (5 + rng.below(5)), 9 + rng.below(10)
    return Question(
        "Reading a result",
        f"In a made-up report, greedy's mean cost is {baseline} and a GA's is {baseline - saved}. "
        "By how many per cent does the GA improve on greedy? The authors conclude that evolution "
        "is what this problem needs. Name two further comparisons that you would ask for, and say "
        "what each would tell you.",
        [
            (1, f"{saved} / {baseline} = {saved / baseline:.2%}."),
            (3, "One mark for each of two comparisons, and one for both reasons. The optimum: how "
                "much there is to save. Random restarts with as many evaluations: whether "
                "evolution does the work. Greedy with other ties, or pruned: whether the baseline "
                "is weak. Other networks: whether the result holds elsewhere."),
        ],
    )  # fmt: skip


def _table(problem: Problem) -> str:
    covers = [" ".join(sorted(map(str, problem.covers[y]))) for y in problem.candidates]
    headings = ["Candidate", *map(str, problem.candidates)]
    return pipe_table(headings, [["Covers", *covers]], [False] * len(headings))


def show_questions(sheet: Sheet) -> None:
    """Show the student's part, with the style that prints it alone."""
    style = Path(__file__).with_name("sheet.css").read_text("utf-8")
    advice = (
        "Printing this page gives the questions alone. If the solution is unfolded, the key and "
        "its marking scheme follow on a new page."
    )
    page.html(f"<style>{style}</style><p><em>{advice}</em></p>", "Name: " + r"\_" * 36)
    total = sum(question.marks for question in sheet.questions)
    opening = f"""
        A base node has the candidates below, and nine targets, a to i. A relay costs the number of
        targets that it covers. Show your working. There are {total} marks.
    """
    questions = [
        f"**{number}. {question.title}** ({question.marks} marks). {question.text}"
        for number, question in enumerate(sheet.questions, 1)
    ]
    page.say("\n\n".join([cleandoc(opening), _table(sheet.problem), *questions]))


def show_key(sheet: Sheet) -> None:
    """Show the answers, and what each part earns."""
    rows = [
        [f"**{number}**" if place == 0 else "", answer, str(marks)]
        for number, question in enumerate(sheet.questions, 1)
        for place, (marks, answer) in enumerate(question.scheme)
    ]
    scheme = pipe_table(["No.", "A full answer", "Marks"], rows, [False, False, True])
    page.say(f"{_table(sheet.problem)}\n\n{scheme}")
