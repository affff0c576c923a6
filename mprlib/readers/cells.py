"""From the text of a table to its cells: separators, comments and ways to write a number."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from mprlib.readers.listing import NUMBER, role_of
from mprlib.readers.text import Fault, quoted

SAMPLE = 1_000  # the rows that decide a table's layout
SPACES = " "
UNCLOSED = "a quotation mark is never closed; is the file cut short?"
_INVISIBLE = " \t\xa0\u2007\u2009\u202f\u3000\u200b\u2060"
_WORD = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
# A unit after a heading, networkx's attributes after a link, or a remark.
_ASIDE = re.compile(r"\s(?:[(\[][^\s\d()\[\]]{1,9}[)\]](?!\S)|\{(?:'.*|\}\s*)|#\s.*)")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(?:[{group} '’\xa0\u202f]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, group in (".,", ",.")
}


class Row(NamedTuple):
    line: int
    cells: list[str]
    marked: bool  # it starts with # or %, as a comment does


def rows(text: str, separator: str) -> Iterator[Row]:
    """The rows that are not empty, with trimmed cells and no empty cells at the end."""
    lines = enumerate(io.StringIO(text), 1)
    for line, content in lines:
        marked = content.lstrip().startswith(("#", "%"))
        if separator == SPACES:
            words = _WORD.findall(_ASIDE.sub("", content).rstrip(",;\n"))
            cells = [bare or inside.replace('""', '"') for inside, bare in words]
        elif marked or '"' not in content:
            cells = content.rstrip("\n").split(separator)
        else:
            cells = _quoted_row(line, content, lines, separator)
        cells = [cell.strip(_INVISIBLE) for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(line, cells, marked)


def _quoted_row(
    line: int, content: str, later: Iterator[tuple[int, str]], separator: str
) -> list[str]:
    def pieces() -> Iterator[str]:  # a quoted cell may run over several lines
        yield content
        yield from (more for _, more in later)
        raise csv.Error

    try:
        return next(csv.reader(pieces(), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise Fault(UNCLOSED, line) from None


def headings(row: Row) -> list[str]:
    """The row's cells as column names. A header may be written as a comment."""
    first = row.cells[0].lstrip("#% ") if row.marked else row.cells[0]
    return [first, *row.cells[1:]]


def find_separator(text: str) -> str:
    """The separator that reveals a header, or else the first that splits most rows."""
    lines = islice((line for line in io.StringIO(text) if line.strip()), SAMPLE)
    start = "".join(line[:2_000].rstrip("\n") + "\n" for line in lines)
    splitting = []
    for separator in "\t", ";", "|", ",", SPACES:
        sample: list[Row] = []
        try:
            sample.extend(rows(start, separator))
        except Fault:  # the sample may end inside a quotation; reading the whole file will tell
            sample.append(Row(0, start.split(separator), False))
        widths = Counter(len(row.cells) > 1 for row in sample if not row.marked)
        if separator != SPACES and any(names_columns(headings(row)) for row in sample[:50]):
            return separator
        if widths[True] >= max(widths[False], 1):
            splitting.append(separator)
    if splitting == [",", SPACES]:  # "7 21,5 23,0" holds decimal commas; "Hall 7,21,5" does not
        words = (word for row in sample if not row.marked for word in row.cells if "," in word)
        return SPACES if all(plain_number(word, ",") for word in words) else ","
    return splitting[0] if splitting else SPACES


def names_columns(cells: list[str]) -> bool:
    """Whether the cells name a pair of coordinates or the two ends of a link."""
    roles = {role_of(cell) for cell in cells[:200]}
    return any(pair <= roles for pair in ({"x", "y"}, {"lat", "lon"}, {"source", "target"}))


def plain_number(cell: str, mark: str) -> str | None:
    """The number as Python writes it, given the decimal ``mark``. None if it is no such number."""
    cell = cell.replace("\u2212", "-").removesuffix("°")
    if _GROUPED[mark].fullmatch(cell):
        cell = re.sub(rf"[^\d+{mark}-]", "", cell)
    elif ("," if mark == "." else ".") in cell:
        return None
    cell = cell.replace(mark, ".")
    return cell if NUMBER.fullmatch(cell) else None


def is_number(cell: str) -> bool:
    return bool(plain_number(cell, ".") or plain_number(cell, ","))


def find_decimal_mark(cells: Iterable[tuple[int, str]], separator: str) -> str:
    """The decimal mark that the first telling coordinate shows. ``1,250`` alone tells nothing."""
    doubtful = None
    for line, cell in cells:
        point, comma = plain_number(cell, "."), plain_number(cell, ",")
        if bool(point) != bool(comma):
            return "." if point else ","
        # Semicolons go with decimal commas, and every other separator with decimal points.
        if point != comma and ("." if separator == ";" else ",") in cell:
            doubtful = doubtful or (line, cell)
    if doubtful:
        raise Fault(
            f"{quoted(doubtful[1])} may hold decimals or thousands; "
            "set decimal (--decimal) to point or comma",
            doubtful[0],
        )
    return "," if separator == ";" else "."
