"""The playground's page: its controls, and one run on the paper's grid. Standard library only."""

import re
from dataclasses import replace
from functools import cache
from html import escape
from itertools import accumulate, count
from pathlib import Path
from statistics import fmean
from typing import Any

from mprlib import operators
from mprlib.book import page, teaching
from mprlib.book.page import blocks
from mprlib.book.pictures.charts import curves
from mprlib.book.pictures.networks import WORDS as ROLES
from mprlib.book.pictures.networks import roles
from mprlib.book.pictures.svg import Picture, panels
from mprlib.example import GRID, grid_problem
from mprlib.greedy import greedy
from mprlib.problem import Problem, Solution
from mprlib.rng import Rng
from mprlib.settings import Settings
from mprlib.solvers.multistart import multistart
from mprlib.ssga import evolve

SOLVERS = ("ssga", "restarts", "greedy", "multistart", "exact")
OBJECTIVES = ("entries", "relays")
# Each control's options, or its slider's lowest value, highest value and step.
GENERAL: dict[str, tuple[Any, ...]] = {
    "solver": SOLVERS,
    "radio_range": (1, 9, 0.5),
    "base": (0, 99, 1),
    "objective": OBJECTIVES,
    "seed": (0, 99, 1),
}
SSGA = {
    "population_size": (1, 100, 1),
    "patience": (0, 2000, 10),
    **dict.fromkeys(["p_c", "p_g", "p_m", "p_bt"], (0, 1, 0.01)),
}
# The solvers that use a control, if not all do.
SOLVERS_USING = dict.fromkeys(SSGA, "ssga") | dict.fromkeys(["seed", "patience"], "ssga restarts")
SOLVERS_USING |= {"picked": "hand"}
WORDS = {
    "radio_range": "Radio range",
    "base": "Base node",
    "objective": "Keep low",
    "solver": "Who chooses",
    "picked": "Your relays",
    "seed": "Random seed",
    "population_size": "Population size",
    "patience": "Patience",
    "p_c": "Chance of crossover",
    "p_g": "Chance of a greedy step",
    "p_m": "Chance to keep a relay",
    "p_bt": "Chance that the better wins",
    "entries": "Entries",
    "relays": "Number of relays",
    "ssga": "The SSGA",
    "restarts": "Random restarts",
    "greedy": "Greedy",
    "multistart": "Multistart",
    "exact": "The optimum",
    "hand": "You, by hand",
}
CLICK = (
    '<label><span>A click on the grid</span><select id="click"><option value="relay">Picks or '
    'drops a relay<option value="base">Moves the base node</select></label>'
)
Case = tuple[Problem, Solution, int]
SIDE = 400  # of the grid's picture, in pixels
_shown = count(1)  # a chapter's figures need different names


def controls(values: dict[str, Any]) -> None:
    """Show a control for each parameter. They are off until the page's script takes them over."""
    choices, labels = dict(GENERAL), []
    if "picked" in values:
        choices |= {"solver": (*SOLVERS, "hand"), "picked": ()}
    for name, options in (choices | SSGA).items():
        value = values[name]
        shared = f'name="{name}"' + (
            f' data-solvers="{SOLVERS_USING[name]}"' if name in SOLVERS_USING else ""
        )
        if not options:
            control = f'<input {shared} value="{escape(value)}">'
        elif isinstance(value, str):
            items = (f'<option value="{o}"{" selected" * (o == value)}>{WORDS[o]}' for o in options)
            control = f"<select {shared}>{''.join(items)}</select>"
        else:
            low, high, step = options
            limits = f'min="{min(low, value)}" max="{max(high, value)}" step="{step}"'
            control = f'<input type="range" {shared} {limits} value="{value}"><b>{value}</b>'
        labels.append(f"<label><span>{WORDS[name]}</span>{control}</label>")
        labels += [CLICK] if name == "picked" else []
    style = Path(__file__).with_name("playground.css").read_text("utf-8")
    fields = f'<fieldset disabled aria-label="The parameters">{"".join(labels)}</fieldset>'
    form = f'<style>{style}</style><form class="live-controls">{fields}</form>'
    page.html(form, "*On screen, the controls stand here.*")


@cache
def case(radio_range: float, base: int, objective: str) -> Case:
    """A node's problem, an optimum, and its number."""
    problem = grid_problem(base, radio_range)
    if objective == "relays":
        problem = replace(problem, costs=dict.fromkeys(problem.candidates, 1))
    return problem, teaching.optimum(problem), base


def show(
    radio_range: float,
    base: int,
    objective: str,
    solver: str,
    seed: int,
    settings: Settings,
    picked: str = "",
    **yours: Any,
) -> None:
    """Solve one node, and show its relays and the run. ``yours`` are operators for the SSGA."""
    node = case(radio_range, base, objective)
    told, drawn = outcome(node, solver, seed, settings, picked, **yours)
    images = "".join(
        blocks.image_tag(picture.svg().encode(), alt) for alt, picture in drawn.items()
    )
    alt, still = " ".join(drawn), panels(list(drawn.values()))
    page.html(images, still, f"run-{next(_shown)}", "The relays, and how they were found.", alt)
    page.say(told)


def outcome(
    node: Case, solver: str, seed: int, settings: Settings, picked: str = "", **yours: Any
) -> tuple[str, dict[str, Picture]]:
    """A sentence in Markdown, and the pictures by their descriptions."""
    problem, optimal, base = node
    rng, cost = Rng(seed, problem.stream), problem.cost  # the stream that ``solve`` would use
    levels = {"Greedy": cost(greedy(problem)), "Optimum": cost(optimal)}
    wanted = [int(word) for word in re.findall(r"\d{1,9}", picked)]
    if solver == "ssga":
        run = evolve(problem, rng, settings, **yours)
        costs = [list(map(cost, members)) for members in run.populations()]
        best = list(accumulate(map(min, costs), min))
        relays, steps = run.best, "Generation"
        lines = {"Population mean": [*map(fmean, costs)], "Best so far": best}
    elif solver == "restarts":
        covers = [operators.initial_solution(problem, rng) for _ in range(settings.patience + 1)]
        best = list(accumulate(map(cost, covers), min))
        relays, steps, lines = min(covers, key=cost), "Restart", {"Best so far": best}
    else:
        once: Any = {"greedy": greedy, "multistart": multistart, "exact": lambda _: optimal}
        once["hand"] = lambda _: problem.ordered(y for y in wanted if y in problem.covers)
        relays, steps, lines = once[solver](problem), "", {}

    missed = problem.uncovered(relays)
    entries = sum(len(problem.covers[y]) for y in relays)
    told = (
        f"**Targets still uncovered: {len(missed)}.** The cost so far is {cost(relays)}"
        if missed
        else f"**Cost {cost(relays)}**"
    )
    told += (
        f", against {levels['Greedy']} for greedy and {levels['Optimum']} for the optimum. "
        f"Relays: {teaching.listed(relays)}. Entries: {entries}, of which "
        f"{entries - len(problem.targets) + len(missed)} are overlap."
    )
    if solver == "hand" and (strangers := [y for y in wanted if y not in problem.covers]):
        told += f" Only a candidate can be a relay, so we left out {teaching.named(strangers)}."
    alt = f"The grid around node {base}. Its relays are: {teaching.listed(relays)}."
    drawn = {alt: _grid(problem, base, relays)}
    if not problem.targets:
        told += " Every node is within one hop, so there is nothing to cover."
    elif lines and len(best) > 1:
        series: Any = {name: dict(enumerate(line)) for name, line in lines.items()}
        series |= {name: {0: level, len(best) - 1: level} for name, level in levels.items()}
        alt = f"The best cost starts at {best[0]} and ends at {best[-1]}."
        drawn[alt] = curves(series, steps, "Cost", size=(350, SIDE))
        found = best.index(best[-1])
        when = f"in {steps.lower()} {found} of {len(best) - 1}" if found else "at the very start"
        told += f" They were found {when}."
    return told, drawn


def _grid(problem: Problem, base: int, relays: Solution) -> Picture:
    """The whole grid, in ten equal rows and columns, as the page's buttons expect."""
    picture, role = Picture(SIDE, SIDE), roles(problem, relays) | {base: "base"}
    at = {v: (SIDE * (x + 0.5) / 10, SIDE * (9.5 - y) / 10) for v, (x, y) in GRID.items()}
    for y, z in ((y, z) for y in relays for z in problem.targets if z in problem.covers[y]):
        picture.line([at[y], at[z]], "relay")
    for v in GRID:
        picture.node(at[v], role.get(v, "other"), 13, v)
    picture.key = {words: name for name, words in ROLES.items()}
    return picture
