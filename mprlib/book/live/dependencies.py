"""Find the cells that a piece of code depends on, from the names that each sets and reads."""

import ast
import dis
import re
import warnings
from collections.abc import Iterator, Sequence
from functools import lru_cache
from types import CodeType
from typing import NamedTuple

ASSIGNED = re.compile(r"^(?:def +|class +|(?=\w+ *=))(\w+)", re.MULTILINE)


class Names(NamedTuple):
    """What a cell sets, what it reads as it runs, and what its functions read when called."""

    binds: frozenset[str]
    reads: frozenset[str] = frozenset()
    inside: frozenset[str] = frozenset()

    @property
    def reads_later(self) -> frozenset[str]:
        """The names that its functions read and the cell does not set."""
        return self.inside - self.binds


def imports(source: str) -> str:
    """A cell's imports alone."""
    try:
        return "\n".join(ast.unparse(s) for s in ast.parse(source).body if _is_import(s))
    except SyntaxError:  # an IPython magic
        return ""


def _is_import(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Import | ast.ImportFrom)


@lru_cache(512)
def names(code: str, source: str = "") -> Names:
    """The names of a cell that the book has as ``source``, leaving out the book's own imports."""
    try:
        with warnings.catch_warnings(action="ignore"):  # they are shown when the cell runs
            tree, given = ast.parse(code), imports(source).splitlines()
            tree.body = [s for s in tree.body if not (_is_import(s) and ast.unparse(s) in given)]
            compiled = compile(tree, "<names>", "exec")
    except (SyntaxError, ValueError):  # it may be meant to set all that the book's cell does
        meant = names(source, source).binds if source != code else frozenset()
        return Names(meant | {*ASSIGNED.findall(code)})
    binds, reads = set(), set()
    for step in dis.get_instructions(compiled):  # in the order in which Python takes them
        if step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            binds.add(step.argval)
        elif step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and step.argval not in binds:
            reads.add(step.argval)
    return Names(frozenset(binds), frozenset(reads), frozenset(_read_inside(compiled)))


def _read_inside(code: CodeType) -> Iterator[str]:
    for inner in (constant for constant in code.co_consts if isinstance(constant, CodeType)):
        steps = dis.get_instructions(inner)
        yield from (step.argval for step in steps if step.opname in ("LOAD_NAME", "LOAD_GLOBAL"))
        yield from _read_inside(inner)


def helpers(cells: Sequence[tuple[str, str]]) -> set[str]:
    """The names that a reader has added to the book's cells, and that their functions use."""
    added = {name for code, book in cells for name in names(code, book).binds - names(book).binds}
    return added & {name for cell in cells for name in names(*cell).inside}


def needed(code: str, above: Sequence[tuple[str, str]]) -> list[int]:
    """The indices of the cells that ``code`` needs. ``above`` has (edited, original) pairs.

    A name that the book imports needs no cell, for the book's imports can be run alone.
    """
    cells = [names(*cell) for cell in above]
    imported = [names(imports(source)).binds for _, source in above]
    own, chosen = names(code), set[int]()
    while True:
        # A function finds its global names when it is called, maybe in a cell below its own.
        wanted = {*own.reads, *own.reads_later}.union(*(cells[i].reads_later for i in chosen))
        found = set(chosen)
        for place, cell in reversed(list(enumerate(cells))):
            if place in found or cell.binds & wanted:
                found.add(place)
                wanted = wanted - cell.binds | cell.reads | cell.reads_later
                found.update(range(place) if "globals" in cell.reads else ())
            wanted -= imported[place]
        if found == chosen:
            return sorted(chosen)
        chosen = found
