"""Count a problem's optimal covers, in whole numbers and so without rounding, and draw one."""

import math
import time
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from mprlib.checks import InputError
from mprlib.rng import Rng
from mprlib.solvers.parallel import checkpoint

MAX_STEPS = 1_000_000  # candidates examined in one count, which takes some seconds
MAX_DRAWS = 10_000
FINE = 2**24  # prices are rounded down to this fraction of a cost, so that a bound stays one

# Candidates are numbered from 0, and a set of targets is the bits of an integer.
# Twins cover the same targets at the same cost: (targets, cost, the candidates).
Twins: TypeAlias = tuple[int, int, tuple[int, ...]]


class TooHard(InputError):
    """The count passed its limit."""


class Optima(NamedTuple):
    """The cheapest ways to cover some targets. A branch is one of its twins, and then the rest."""

    cost: int
    total: int
    branches: tuple[tuple[tuple[int, ...], "Optima"], ...] = ()

    def cover(self, number: int) -> list[int]:
        """Each number below ``total`` names a different cover."""
        relays, here = [], self
        while here.branches:
            for twins, rest in here.branches:
                if number < len(twins) * rest.total:
                    break
                number -= len(twins) * rest.total
            number, which = divmod(number, len(twins))
            relays.append(twins[which])
            here = rest
        return relays


def integer_costs(costs: Sequence[float]) -> tuple[list[int], Fraction]:
    """The costs as whole multiples of their greatest common divisor, and that divisor.

    A cost is the decimal that Python prints, so 0.1 and 0.2 tie with 0.3.
    """
    exact = [int(cost) if cost == int(cost) else Fraction(str(cost)) for cost in costs]
    scale = math.lcm(*(cost.denominator for cost in exact))
    scaled = [int(cost * scale) for cost in exact]
    shared = math.gcd(*scaled) or 1
    return [cost // shared for cost in scaled], Fraction(shared, scale)


def count(
    covers: Sequence[int],
    costs: Sequence[int],
    budget: int,
    steps: int = MAX_STEPS,
    deadline: float = math.inf,
) -> Optima:
    """All the cheapest covers. ``budget`` is the cost of any cover; the lower, the quicker."""
    known: dict[tuple[int, int, tuple[Twins, ...]], Optima | None] = {}
    taken = 0

    def cheapest(uncovered: int, allowed: list[Twins], budget: int) -> Optima | None:
        nonlocal taken
        if not uncovered:
            return Optima(0, 1)
        checkpoint()
        if (taken := taken + len(allowed)) > steps:
            raise TooHard(f"counting the optima takes more than {steps:,} steps")
        if time.monotonic() > deadline:
            raise TooHard("counting the optima takes longer than time_limit")
        allowed = _promising(uncovered, allowed, budget)
        key = uncovered, budget, tuple(allowed)
        if key not in known:
            # Branch on a target's first relay. Later branches leave it out: no cover counts twice.
            target, total = _scarcest(uncovered, allowed), 0
            branches: list[tuple[tuple[int, ...], Optima]] = []
            owners = [twins for twins in allowed if twins[0] & target]
            others = [twins for twins in allowed if not twins[0] & target]
            for i, (reach, cost, names) in enumerate(owners):
                if cost > budget:
                    continue
                if rest := cheapest(uncovered & ~reach, owners[i + 1 :] + others, budget - cost):
                    if cost + rest.cost < budget:
                        budget, branches, total = cost + rest.cost, [], 0
                    branches.append((names, rest))
                    total += len(names) * rest.total
            known[key] = Optima(budget, total, tuple(branches)) if branches else None
        return known[key]

    once = twice = 0
    for reach in covers:
        once, twice = once | reach, twice | once & reach
    sole = [y for y, reach in enumerate(covers) if reach & ~twice]
    for y in sole:
        once, budget = once & ~covers[y], budget - costs[y]
    try:
        optima = cheapest(once, [(covers[y], costs[y], (y,)) for y in range(len(covers))], budget)
    except RecursionError:
        raise TooHard("the optima have too many relays to be counted") from None
    assert optima, "the budget is below the optimum"
    for y in sole:
        optima = Optima(optima.cost + costs[y], optima.total, (((y,), optima),))
    return optima


def _promising(uncovered: int, allowed: list[Twins], budget: int) -> list[Twins]:
    """Merge candidates that now cover the same at one cost; drop those that break the budget."""
    merged: dict[tuple[int, int], tuple[int, ...]] = {}
    for reach, cost, names in allowed:
        if reach := reach & uncovered:
            merged[reach, cost] = merged.get((reach, cost), ()) + names
    offers = sorted((cost * FINE // reach.bit_count(), reach, cost) for reach, cost in merged)

    # No cover pays less for a target than the best price on offer for it.
    prices, spare = [], budget * FINE
    for price, reach, _ in offers:
        if targets := reach & uncovered:
            prices.append((price, targets))
            uncovered, spare = uncovered ^ targets, spare - price * targets.bit_count()
    if uncovered or spare < 0:
        return []
    return [
        (reach, cost, merged[reach, cost])
        for _, reach, cost in offers
        if cost * FINE - sum(p * (targets & reach).bit_count() for p, targets in prices) <= spare
    ]


def _scarcest(uncovered: int, allowed: list[Twins]) -> int:
    """The bit of the target with the fewest candidates. ``digits[i]`` is digit i of each tally."""
    digits = [0] * len(allowed).bit_length()
    for carry, _, _ in allowed:
        i = 0
        while carry:
            digits[i], carry, i = digits[i] ^ carry, digits[i] & carry, i + 1
    for digit in reversed(digits):
        uncovered = uncovered & ~digit or uncovered
    return uncovered & -uncovered


def draw(optima: Optima, covers: Sequence[int], rng: Rng) -> list[int]:
    """One of the optima that have no redundant relay, each with the same chance.

    Only a relay that costs nothing can be redundant in an optimum. Such a draw is made again.
    """
    for _ in range(MAX_DRAWS):
        relays = optima.cover(_exactly_below(optima.total, rng))
        once = twice = 0
        for y in relays:
            once, twice = once | covers[y], twice | once & covers[y]
        if all(covers[y] & ~twice for y in relays):
            return relays
    raise TooHard(f"{MAX_DRAWS:,} optima in a row had a redundant relay that costs nothing")


def _exactly_below(n: int, rng: Rng) -> int:
    """``rng.below`` has 64 bits to share among n numbers; a count can be larger than that."""
    size = (n - 1).bit_length()
    while True:
        words = (rng.below(2**64) << shift for shift in range(0, size, 64))
        if (number := sum(words) % 2**size) < n:
            return number
