"""Set covering instances in the format of Beasley's OR-Library."""

import re
from collections.abc import Iterator

from mprlib.networks import MAX_LINKS, MAX_NODES
from mprlib.problem import MAX_TOTAL_COST, Problem
from mprlib.readers.text import Fault, FilePath, naming, quoted, read_text


def read_orlibrary(path: FilePath) -> Problem:
    """Read a set covering instance, such as OR-Library's ``scp41.txt``.

    The file gives the numbers of rows and columns, then each column's cost, then for each row how
    many columns cover it and which. Columns become the candidates and rows the targets, both
    counted from 1.
    """
    with naming(path):
        words = _words(read_text(path, None, notes=[]))
        rows = _take(words, "the number of rows", 1, MAX_NODES)
        columns = _take(words, "the number of columns", 1, MAX_NODES)
        costs = {
            column: _take(words, f"the cost of column {column}", 0, MAX_TOTAL_COST)
            for column in range(1, columns + 1)
        }
        sets: dict[int, set[int]] = {column: set() for column in costs}
        entries = 0
        for row in range(1, rows + 1):
            count = _take(words, f"the number of columns that cover row {row}", 1, columns)
            entries += count
            if entries > MAX_LINKS:
                raise Fault(f"the matrix has more than the limit of {MAX_LINKS:,} entries")
            for _ in range(count):
                sets[_take(words, f"a column that covers row {row}", 1, columns)].add(row)
        for line, word in words:
            raise Fault(f"{quoted(word)} follows the last of the {rows} rows", line)
        return Problem.from_sets(sets, costs)


def _words(text: str) -> Iterator[tuple[int, str]]:
    for line, content in enumerate(text.split("\n"), 1):
        for word in re.finditer(r"\S+", content.partition("#")[0]):
            yield line, word[0]


def _take(words: Iterator[tuple[int, str]], what: str, low: int, high: int) -> int:
    line, word = next(words, (0, ""))
    if not word:
        raise Fault(f"the file is cut short: it ends before {what}")
    if not (word.isdecimal() and len(word) < 20 and low <= int(word) <= high):
        expected = f"a whole number from {low} to {high:,}"
        raise Fault(f"{what} must be {expected}, not {quoted(word)}", line)
    return int(word)
