"""Step through what a function did to a set of relays, be it the library's or a reader's own."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

from mprlib.book import page
from mprlib.book.pictures import steps
from mprlib.book.pictures.networks import View, covers
from mprlib.book.teaching import listed, named
from mprlib.book.teaching.recording import report_trace_error
from mprlib.book.teaching.tracing import Move, Snapshot, TraceError, gains, moves, trace
from mprlib.operators import Operator
from mprlib.problem import Node, Problem, Solution
from mprlib.settings import Settings

NEEDS = (
    "So the figure has only its start and its result. To show the steps between, we need it to "
    "change one relay at a time, and to call `problem.uncovered(relays)` at each change, but on no "
    "other sets."
)
Printed = Iterable[Node] | None  # the result that the page has shown for the same call, if any


class StepBuilder:
    """Builds a step-through. Each step shows the relays just before one is added or removed."""

    def __init__(self, name: str, problem: Problem, snapshots: list[Snapshot]) -> None:
        self.name, self.problem, self.snapshots = name, problem, snapshots
        self.view = View(problem, 500)
        self.relays: list[Node] = []
        self.steps: list[steps.Step] = []

    def add_step(self, sentence: str, tally: str = "", **look: Any) -> None:
        problem, relays = self.problem, self.relays
        terms = f"{' + '.join(str(problem.costs[y]) for y in relays)} = " * (len(relays) > 1)
        missed = len(problem.uncovered(relays))
        tally = tally or f"Cost: {terms}{problem.cost(relays)}. Uncovered: {missed}."
        picture = self.view.draw(relays, **look)
        picture.key |= {"this step": "now"} if look.get("now") else {}
        picture.key |= {"gain": "gain"} if look.get("now") and look.get("badges") else {}
        self.steps.append(steps.Step(sentence, picture, tally))

    def sole_targets(self, y: Node, among: Collection[Node]) -> list[Node]:
        """The targets of ``y`` that no other of ``among`` covers."""
        alone = self.problem.uncovered(set(among) - {y}) & self.problem.covers[y]
        return [z for z in self.problem.targets if z in alone]

    def toggle(self, y: Node, sentence: str, targets: Sequence[Node], **look: Any) -> None:
        cost, price = self.problem.cost(self.relays), self.problem.costs[y]
        total = f"− {price} = {cost - price}" if y in self.relays else f"+ {price} = {cost + price}"
        self.add_step(f"{sentence} The cost becomes {cost} {total}.", now=[y, *targets], **look)
        self.relays = [v for v in self.relays if v != y] if y in self.relays else [*self.relays, y]

    def add_all(self, added: list[Move], p_g: float, ask_first: bool = False) -> None:
        # A step without a draw is put down to the largest gain only if all such steps took it.
        relays, greedy = list(self.relays), True
        for y, draw in added:
            gain = gains(self.problem, relays)
            greedy &= draw is not None or gain.get(y) == max(gain.values(), default=0)
            relays.append(y)
        for y, draw in added:
            gain, own = gains(self.problem, self.relays), self.sole_targets(y, self.relays)
            most = max(gain.values(), default=0)
            tied = [v for v in gain if gain[v] == most]
            lead = "" if draw is None else f"{_compare_draw(draw, 'p_g', p_g)}. "
            if draw is not None and draw >= p_g:
                choice = f"Of the {len(gain)} useful candidates we get {y}"
            elif draw is None and not greedy:
                choice = f"We take {y}, whose gain is {len(own)}. The largest gain is {most}"
            elif len(tied) > 1:
                choice = f"Candidates {named(tied)} tie for the largest gain, {most}. We take {y}"
            else:
                choice = f"The largest gain is {most}, so we take {y}"
            again = [z for z in self.problem.targets if z in self.problem.covers[y] - {*own}]
            effect = f"It adds {named(own) if own else 'no target'}"
            if again:
                effect += f", and pays again for {named(again)}"
            badges = {v: f"+{gain[v]}" for v in gain}
            if ask_first:
                self.add_step(
                    "Each number is a candidate's gain. Which one is next?", badges=badges
                )
            self.toggle(y, f"{lead}{choice}. {effect}.", own, badges=badges)

    def drop(self, y: Node, lead: str = "") -> None:
        if own := self.sole_targets(y, self.relays):
            return self.toggle(y, f"{lead}Relay {y} is dropped, which uncovers {named(own)}.", own)
        its = [z for z in self.problem.targets if z in self.problem.covers[y]]
        others = [v for v in self.relays if v != y and self.problem.covers[v].intersection(its)]
        reason = f"we still reach {named(its)}, through {named(others)}" if its else "it is idle"
        return self.toggle(y, f"{lead}Relay {y} is redundant: {reason}. So it goes.", its)

    def replay(self, snapshots: list[Snapshot], p_g: float, ask_first: bool = False) -> None:
        """Add a step for each change in ``snapshots``, whose first holds the present relays."""
        added, removed = moves(self.problem, snapshots, p_g)
        self.add_all(added, p_g, ask_first)
        for y in removed:
            self.drop(y)

    def show(self, add_steps: Callable[[], None], before: Iterable[Node], printed: Printed) -> None:
        """Display the steps. If ``add_steps`` loses track, show only the start and the result."""
        problem, result = self.problem, self.problem.ordered(self.snapshots[-1].relays)
        try:
            add_steps()
        except TraceError as reason:
            report_trace_error(self.name, reason, NEEDS)
            self.relays, self.steps = list(result), self.steps[:1]
        if printed is not None and problem.ordered(printed) != result:
            page.say(
                f"**This is not the run that is printed above.** We called `{self.name}` as the "
                "book's cell does, and got other relays. Does all its chance come from `rng`?"
            )
        ending = f"Done: the relays are ({listed(result)}), at a cost of {problem.cost(result)}."
        if missed := [z for z in problem.targets if z in problem.uncovered(result)]:
            ending += f" They are no cover, as they miss {named(missed)}."
        self.add_step(ending)
        ends = {"Before": problem.ordered(before), "After": result}
        still = covers(
            problem, {f"{when}: cost {problem.cost(ends[when])}": ends[when] for when in ends}
        )
        title = f"{self.name.capitalize()}, step by step"
        caption = "Before and after the steps below."
        steps.show(title, self.steps, still, f"{self.name}-steps", caption)


def _compare_draw(draw: float, name: str, chance: float) -> str:
    side = "below" if draw < chance else "not below"
    return f"The draw, {int(1000 * draw) / 1000:.3f}, is {side} {name} = {chance:g}"


def _starting_with(start: Iterable[Node], snapshots: list[Snapshot]) -> list[Snapshot]:
    """The snapshots of a function that is known to begin with ``start``."""
    first = Snapshot(frozenset(start))
    return snapshots if snapshots[0].relays == first.relays else [first, *snapshots]


def greedy_steps(
    greedy: Callable[..., Solution], problem: Problem, tie: str, seed: int, printed: Printed = None
) -> None:
    """Step through ``greedy(problem, tie, rng)``."""
    snapshots = trace(lambda p, rng: greedy(p, tie, rng), problem, seed)
    builder, sole = StepBuilder("greedy", problem, snapshots), problem.sole_neighbours
    builder.add_step(
        f"No relay has been chosen, so all {len(problem.targets)} targets are uncovered."
    )

    def add_steps() -> None:
        for y in sole if snapshots[0].relays == {*sole} else ():
            alone = builder.sole_targets(y, problem.candidates)
            builder.toggle(
                y, f"Only {y} can reach {named(alone)}, so {y} is in every cover.", alone
            )
        # Greedy has no p_g, so no draw may be put down to one.
        undrawn = [snapshot._replace(draws=()) for snapshot in snapshots]
        builder.replay(_starting_with(builder.relays, undrawn), 0, ask_first=True)

    builder.show(add_steps, (), printed)


def repair_steps(
    repair: Operator,
    prune: Operator,
    problem: Problem,
    seed: int,
    p_g: float,
    printed: Printed = None,
) -> None:
    """Step through the repair of the sole neighbours, and then redundancy removal."""
    start = problem.sole_neighbours
    snapshots = trace(lambda p, rng: prune(p, repair(p, start, rng, p_g), rng), problem, seed)
    builder = StepBuilder("repair", problem, snapshots)
    builder.relays = list(start)
    builder.add_step(f"We start from the sole neighbours alone: ({listed(start)}).")
    builder.show(lambda: builder.replay(_starting_with(start, snapshots), p_g), start, printed)


def _first_snapshot(problem: Problem, snapshots: list[Snapshot], inherited: Solution) -> Solution:
    """What a child starts with, unless it may have been repaired before we saw it."""
    first = snapshots[0]
    drew_more = first.choices or len(first.draws) > len(inherited)
    if first.relays - {*inherited} or (drew_more and not problem.uncovered(first.relays)):
        raise TraceError("it may have added relays before it first asked what was uncovered")
    return problem.ordered(first.relays)


def crossover_steps(
    crossover: Operator,
    problem: Problem,
    first: Solution,
    second: Solution,
    seed: int,
    settings: Settings,
    printed: Printed = None,
) -> None:
    """Step through one crossover, with its repair and redundancy removal."""
    snapshots = trace(lambda p, rng: crossover(p, first, second, rng, settings), problem, seed)
    builder = StepBuilder("crossover", problem, snapshots)
    either = problem.ordered([*first, *second])
    builder.relays = common = [y for y in either if y in first and y in second]
    builder.add_step(
        f"The first parent is ({listed(first)}), and the second is ({listed(second)}).",
        f"The parents cost {problem.cost(first)} and {problem.cost(second)}.",
        looks={y: "parent" for y in either if y not in common},
        badges={y: "both" if y in common else "1st" if y in first else "2nd" for y in either},
    )
    builder.steps[0].picture.key["in one parent"] = "parent"

    def add_steps() -> None:
        builder.relays = start = list(_first_snapshot(problem, snapshots, either))
        if start == common:
            builder.add_step(
                f"The child starts with the relays that they share: ({listed(start)})."
            )
        else:
            builder.add_step(
                f"The first relays that the function asks about are ({listed(start)})."
            )
        builder.replay(snapshots, settings.p_g)

    builder.show(add_steps, common, printed)


def mutation_steps(
    mutation: Operator,
    problem: Problem,
    parent: Solution,
    seed: int,
    settings: Settings,
    printed: Printed = None,
) -> None:
    """Step through one mutation."""
    snapshots = trace(lambda p, rng: mutation(p, parent, rng, settings), problem, seed)
    builder = StepBuilder("mutation", problem, snapshots)
    builder.relays = list(parent)
    builder.add_step(f"The parent is ({listed(parent)}). We show only the steps that change it.")

    def add_steps() -> None:
        kept = _first_snapshot(problem, snapshots, parent)
        at_risk = [y for y in parent if y not in problem.sole_neighbours]
        draws = dict(zip(at_risk, snapshots[0].draws, strict=False))
        gone = [y for y in parent if y not in kept]
        # Name the draws only if they explain the ruin, as they do in the paper's mutation.
        unlucky = [y for y in draws if draws[y] >= settings.p_m]
        if len(at_risk) == len(snapshots[0].draws) and unlucky == gone:
            for y in gone:
                builder.drop(y, f"{_compare_draw(draws[y], 'p_m', settings.p_m)}. ")
        elif gone:
            builder.relays = list(kept)
            builder.add_step(
                f"When the function first asks, it has dropped {named(gone, 'relay')}."
            )
        builder.replay(snapshots, settings.p_g)

    builder.show(add_steps, parent, printed)
