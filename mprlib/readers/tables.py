"""Tables of positions and lists of links, as people and spreadsheets save them."""

import re
from collections.abc import Iterator
from itertools import islice

from mprlib.networks import MAX_LINKS, MAX_NODES
from mprlib.readers import cells
from mprlib.readers.cells import SPACES, Row
from mprlib.readers.columns import Layout, find_layout
from mprlib.readers.listing import LARGEST, Listing
from mprlib.readers.text import Fault, quoted

DECIMAL_MARKS = {"point": ".", "comma": ","}
_UNIT = re.compile(r"(?i)[(\[]?(?:[ckm]?m|met(?:re|er)s?|ft|deg(?:rees)?|°|-)?[)\]]?")
_SUMMARY = re.compile(r"(?i)(?:(?:grand )?totals?|sum|summe|average|mean):?")


def read_table(
    text: str, listing: Listing, roles: list[str] | None, decimal: str | None, has_range: bool
) -> None:
    text = re.sub(r'\A"?sep=."?(?=\n)', "", text)  # Excel's hint; the separator is found anyway
    separator = cells.find_separator(text)
    sample = list(islice(cells.rows(text, separator), cells.SAMPLE))
    layout = find_layout(sample, separator, roles, has_range, listing.notes)
    places = layout.places
    limit, things = (MAX_LINKS, "links") if "source" in places else (MAX_NODES, "nodes")
    last = text.count("\n", 0, len(text.rstrip(f"\n {separator}"))) + 1
    if last - layout.start + 1 > limit:
        raise Fault(f"the table has more rows than the limit of {limit:,} {things}")

    data = _data(text, separator, layout, listing.notes)
    if "source" in places:
        for line, row, _ in data:
            listing.add_link(row[places["source"]], row[places["target"]], line)
        return

    table = list(data)
    if table and _SUMMARY.fullmatch(table[-1].cells[0]):
        cause = "the last row looks like a summary; remove it or, if it is a node, move it up"
        raise Fault(cause, table[-1].line)
    axes = [axis for axis in places if axis in LARGEST]
    numbers = ((row.line, row.cells[places[axis]]) for row in table for axis in axes)
    mark = DECIMAL_MARKS[decimal] if decimal else cells.find_decimal_mark(numbers, separator)
    for count, (line, row, _) in enumerate(table, 1):
        values = {role: row[place] for role, place in places.items()}
        for axis in axes:
            number = cells.plain_number(values[axis], mark)
            if number is None:
                like = f"a number such as 12{mark}5, not {quoted(values[axis])}"
                raise Fault(f"column {_name(layout, axis)} must hold {like}", line)
            values[axis] = number
        listing.add_node(values.get("id", str(count)), line, values)


def _data(text: str, separator: str, layout: Layout, notes: list[str]) -> Iterator[Row]:
    """The rows of data, each with every cell that is needed."""
    headed = bool(layout.header) and separator != SPACES  # only then do cells keep their places
    unended = 0 if text.endswith("\n") else text.count("\n") + 1
    full, comments = 0, []
    for row in cells.rows(text, separator):
        count = len(row.cells)
        if row.line < layout.start or row.cells == layout.header:
            continue
        if row.marked:
            like_data = count == layout.width and re.match(r"[#%]\S", row.cells[0])
            if not (like_data and headed):
                comments += [row.line] if like_data else []
                continue
            notes.append("read rows that start with # or % as data; a comment starts with '# '")
        if not full and "source" not in layout.places and all(map(_UNIT.fullmatch, row.cells)):
            notes.append(f"skipped the row of units on line {row.line}")
            continue
        row.cells.extend([""] * (max(layout.places.values()) + 1 - count))
        for role, place in layout.places.items():
            if not row.cells[place] and role != "willingness":
                raise Fault(f"column {_name(layout, role)} is empty or missing", row.line)
        if separator == SPACES and any(cell.startswith('"') for cell in row.cells):
            raise Fault(cells.UNCLOSED, row.line)
        cut_short = row.line == unended and count < full == layout.width
        if count > layout.width or (count < layout.width and not headed) or cut_short:
            few = count < layout.width
            cause = "is it cut short?" if few else "quote any cell that holds the separator"
            raise Fault(f"the row has {count} cells, not {layout.width}; {cause}", row.line)
        full = min(full or count, count)
        yield row
    if comments:
        notes.append(
            f"skipped {len(comments)} row(s) as comments, from line {comments[0]}; "
            "quote a name that starts with # or %"
        )


def _name(layout: Layout, role: str) -> str:
    """A column as the file names it, or else by its number and role."""
    place = layout.places[role]
    name = layout.header[place] if place < len(layout.header) else ""
    return (name if name.isalnum() else quoted(name)) if name else f"{place + 1} ({role})"
