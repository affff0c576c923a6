"""Set covering instances in the format of Beasley's OR-Library."""

import re
import warnings
from collections.abc import Iterator

from mprlib.checks import InputError, InputWarning
from mprlib.networks.making import MAX_LINKS, MAX_NODES
from mprlib.networks.readers.text import Fault, FilePath, naming, quoted, read_text
from mprlib.problem import MAX_TOTAL_COST, Problem

Words = Iterator[tuple[int, str]]  # each with its line


def read_orlibrary(path: FilePath) -> Problem:
    """Read a set covering instance, such as OR-Library's ``scp41.txt``.

    Args:
        path: The file. It gives the numbers of rows and columns, then each column's cost, then for
            each row how many columns cover it and which. The ``rail`` files go by column instead:
            its cost, how many rows it covers and which.

    Returns:
        A :class:`Problem` whose candidates are the columns and whose targets are the rows, both
        counted from 1.

    Raises:
        InputError: The file cannot be read, or fits neither layout.

    Example:
        >>> with open("tiny.txt", "w") as file:
        ...     print("2 3", "1 1 3", "2 1 3", "2 2 3", sep="\\n", file=file)
        >>> mprlib.solve(mprlib.read_orlibrary("tiny.txt"), "exact").relays
        (1, 2)
    """
    with naming(path):
        text = read_text(path, None, notes=[])
        problems, faults = [], []
        for layout in _by_row, _by_column:
            words = _words(text)
            rows = _take(words, "the number of rows", 1, MAX_NODES)
            columns = _take(words, "the number of columns", 1, MAX_NODES)
            try:
                sets, costs = layout(words, rows, columns)
                for line, word in words:
                    raise Fault(f"{quoted(word)} follows the end of the matrix", line)
                problems.append(Problem.from_sets(sets, costs))
            except Fault as fault:
                faults.append((-sum(1 for _ in words), fault))
        if not problems:
            raise max(faults, key=lambda fault: fault[0])[1]  # from the layout that got further
    if not faults:
        warnings.warn("read the file by row, though it also fits by column", InputWarning, 2)
    return problems[0]


def _by_row(words: Words, rows: int, columns: int) -> tuple[dict[int, set[int]], dict[int, int]]:
    costs = {
        c: _take(words, f"the cost of column {c}", 0, MAX_TOTAL_COST) for c in range(1, columns + 1)
    }
    sets: dict[int, set[int]] = {column: set() for column in costs}
    for row in range(1, rows + 1):
        for _ in range(_take(words, f"the number of columns that cover row {row}", 1, columns)):
            sets[_take(words, f"a column that covers row {row}", 1, columns)].add(row)
    return sets, costs


def _by_column(words: Words, rows: int, columns: int) -> tuple[dict[int, set[int]], dict[int, int]]:
    sets, costs = {}, {}
    for column in range(1, columns + 1):
        costs[column] = _take(words, f"the cost of column {column}", 0, MAX_TOTAL_COST)
        count = _take(words, f"the number of rows in column {column}", 1, rows)
        sets[column] = {_take(words, f"a row of column {column}", 1, rows) for _ in range(count)}
    if missed := set(range(1, rows + 1)).difference(*sets.values()):
        raise Fault(f"no column covers row {min(missed)}")
    return sets, costs


def _words(text: str) -> Words:
    count = 0
    for line, content in enumerate(text.split("\n"), 1):
        for word in re.finditer(r"\S+", content.partition("#")[0]):
            if (count := count + 1) > MAX_LINKS:
                raise InputError(f"the file has more than the limit of {MAX_LINKS:,} numbers")
            yield line, word[0]


def _take(words: Words, what: str, low: int, high: int) -> int:
    line, word = next(words, (0, ""))
    if not word:
        raise Fault(f"the file is cut short, or has another layout: it ends before {what}")
    if not (word.isdecimal() and len(word) < 20 and low <= int(word) <= high):
        expected = f"a whole number from {low} to {high:,}"
        raise Fault(f"{what} must be {expected}, not {quoted(word)}", line)
    return int(word)
