"""What the nested formats share: a limit on depth, and the choice of one graph among several."""

from collections.abc import Iterable, Sequence
from typing import TypeVar

from mprlib.readers.listing import role_of
from mprlib.readers.text import Fault, quoted

T = TypeVar("T")

MAX_DEPTH = 100


def check_depth(depth: int, line: int) -> None:
    if depth > MAX_DEPTH:
        raise Fault(f"the file is nested deeper than the limit of {MAX_DEPTH} levels", line)


def choose(graphs: Sequence[T], titles: Sequence[str], number: int | None) -> T:
    """The graph of that ``number``, counted from 1. A file's only graph needs no number."""
    if not graphs:
        raise Fault("the file holds no graph")
    if number is None and len(graphs) == 1:
        return graphs[0]
    if number is not None and number <= len(graphs):
        return graphs[number - 1]
    menu = [f"{n} for {quoted(title)}" if title else str(n) for n, title in enumerate(titles, 1)]
    raise Fault(
        f"the file holds {len(graphs)} graph(s); set graph (--graph) to {' or '.join(menu[:5])}"
        + (" and so on" if len(menu) > 5 else "")
    )


def by_role(attributes: Iterable[tuple[str, object]]) -> dict[str, str]:
    """A node's text attributes, under the roles that their names suggest."""
    return {role_of(key): value.strip() for key, value in attributes if isinstance(value, str)}
