"""Relay selection as RFC 3626 describes it in section 8.3.1.

``solve(problem, "olsr")`` runs a compiled form that returns the same relays.
"""

from mprlib.problem import WILL_ALWAYS, WILL_DEFAULT, WILL_NEVER, Node, Problem, Solution

TIES = ("targets", "neighbours")


def olsr(problem: Problem, prune: bool = False, tie: str = "targets") -> Solution:
    """Greedy, but willingness comes first. What only unwilling neighbours reach is left out.

    ``prune`` is the RFC's optional last step. Its ties go to the most "targets", which it calls
    D(y). The most "neighbours" is our change: that count is the same for everyone who chooses.
    """
    will = {y: problem.willingness.get(y, WILL_DEFAULT) for y in problem.candidates}
    willing = Problem.from_sets({y: problem.covers[y] for y in will if will[y] != WILL_NEVER})
    relays = {y for y in will if will[y] == WILL_ALWAYS} | set(willing.sole_neighbours)

    def preference(y: Node) -> tuple[float, int, int]:
        size = len(willing.covers[y]) if tie == "targets" else problem.degree(y)
        return will[y], len(willing.covers[y] & uncovered), size

    while uncovered := willing.uncovered(relays):
        useful = [y for y in willing.candidates if willing.covers[y] & uncovered]
        relays.add(max(useful, key=preference))

    if prune:
        for y in sorted(willing.ordered(relays), key=will.__getitem__):
            if will[y] != WILL_ALWAYS and not willing.uncovered(relays - {y}):
                relays.remove(y)
    return problem.ordered(relays)
