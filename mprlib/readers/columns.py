"""Where a table's data start, and what each of its columns holds."""

import re
from collections import Counter
from dataclasses import dataclass

from mprlib.checks import InputError, one_of
from mprlib.readers.cells import SPACES, Row, headings, is_number, names_columns
from mprlib.readers.listing import role_of, some
from mprlib.readers.text import Fault, quoted

ROLES = ("id", "x", "y", "z", "lat", "lon", "source", "target", "willingness", "skip")
_KINDS = (("source", "target"), ("x", "y"), ("lat", "lon"))
_ADVICE = "add a header, or set columns (--columns) to id,x,y or source,target or the like"
_DIGITS = re.compile(r"[-+\u2212]?[.,]?\d[\d.,:eE+-]*")  # a number or a numeric address


@dataclass(frozen=True)
class Layout:
    start: int  # the first line that may hold data
    header: list[str]
    width: int
    places: dict[str, int]  # the column of each role


def parse_columns(columns: object) -> list[str]:
    """The roles in the ``columns`` option, such as ``"id,skip,x,y"``."""
    if not isinstance(columns, str):
        raise InputError("columns must be text such as 'id,x,y' or 'source,target'")
    roles = [one_of("column role", word.strip().lower(), ROLES) for word in columns.split(",")]
    used = [role for role in roles if role != "skip"]
    allowed = [{"source", "target"}, {"x", "y"}, {"x", "y", "z"}, {"lat", "lon"}]
    extras = set() if "source" in used else {"id", "willingness"}
    if len(set(used)) < len(used) or set(used) - extras not in allowed:
        raise InputError("columns must name source,target or x,y or x,y,z or lat,lon, each once")
    return roles


def find_layout(
    sample: list[Row], separator: str, roles: list[str] | None, has_range: bool, notes: list[str]
) -> Layout:
    """Go by the ``roles`` given, else by the header, else by the look of the data."""
    body = [row for row in sample if not row.marked]
    if header := _named_header(sample, separator):
        names = _names(header, separator)
        start, width = header.line + 1, len(names)
        titles = [row for row in body if row.line < header.line]
        places = _places(roles) if roles else _places_by_name(names, header.line, notes)
    else:
        if not body:
            raise Fault("the file holds nothing but comments and empty rows")
        width = Counter(len(row.cells) for row in reversed(body)).most_common(1)[0][0]
        titles = _titles(body, width)
        body = body[len(titles) :]
        names, start = [], body[0].line
        if roles is None:
            _refuse_half_a_header(titles, width)
            roles = _guess_roles(body, width, has_range)
            notes.append(
                f"found no known header, and read line {start} onwards as {','.join(roles)}; "
                "columns (--columns) says otherwise"
            )
        places = _places(roles)
    if titles:
        first = " ".join(titles[0].cells)
        notes.append(f"skipped {len(titles)} line(s) above the data, from {quoted(first)}")
    return Layout(start, names, width, places)


def _places(roles: list[str]) -> dict[str, int]:
    return {role: place for place, role in enumerate(roles) if role != "skip"}


def _named_header(sample: list[Row], separator: str) -> Row | None:
    """The row that names the columns. Titles, comments and links may use the same words."""
    for row in sample[:50]:
        names = _names(row, separator)
        if not names_columns(names):
            continue
        others = [other for other in sample if other.cells != row.cells and not other.marked]
        below = [other.cells for other in others if other.line > row.line]
        if not others:
            return row
        sentence = (separator == SPACES or row.marked) and below and len(below[0]) != len(names)
        if not sentence and (row.marked or not _is_link(row, others)):
            return row
    return None


def _is_link(row: Row, others: list[Row]) -> bool:
    """Where nodes have such names, "u v" and "node1 node2" are links like any other."""
    ends = row.cells[:2]
    if not all(map(is_number, row.cells[2:])):
        return False
    names = {cell for other in others for cell in other.cells[:2]}
    if all(len(end) == 1 for end in ends):
        letters = all(len(name) == 1 and name.isalpha() for name in names)
        return not names.isdisjoint(ends) or (letters and others[0].line < row.line)
    stem = ends[0][:-1]
    return ends[1][:-1] == stem and any(name.startswith(stem) for name in names)


def _names(row: Row, separator: str) -> list[str]:
    """The header's cells. Between spaces, a comment's mark is not a column."""
    names = headings(row)
    return names[1:] if separator == SPACES and not names[0] else names


def _recurs(cells: list[str], below: list[list[str]]) -> bool:
    """Whether a later row starts with one of the same two names."""
    return not set(cells[:2]).isdisjoint(cell for later in below for cell in later[:2])


def _places_by_name(names: list[str], line: int, notes: list[str]) -> dict[str, int]:
    roles = [role_of(name) for name in names]
    kinds = [kind for kind in _KINDS if set(kind) <= set(roles)]
    if len(kinds) > 1:
        both = " and ".join(",".join(kind) for kind in kinds)
        raise Fault(f"the header has both {both}; choose with columns (--columns)", line)
    wanted = [*kinds[0]]
    if "source" not in wanted:
        wanted += ["z", "willingness"] if "x" in wanted else ["willingness"]
    for role in wanted:
        if roles.count(role) > 1:
            raise Fault(f"two columns could be {role}; choose with columns (--columns)", line)
    places = {role: roles.index(role) for role in wanted if role in roles}
    if "source" in places:
        return places

    spare = [place for place, name in enumerate(names) if place not in places.values()]
    if heights := [names[place] for place in spare if roles[place] in ("z", "height")]:
        notes.append(f"ignored the column {some(heights)}; only x, y and z give three dimensions")
    left = [place for place in spare if place < min(places.values())]
    choices = [place for role in ("id", "name") for place in spare if roles[place] == role]
    choices += sorted(left, key=lambda place: not names[place])  # pandas leaves its index unnamed
    if not choices:
        notes.append("numbered the nodes from 1, since no column is headed id or name")
    return places | {"id": choices[0]} if choices else places


def _titles(body: list[Row], width: int) -> list[Row]:
    """The leading rows that are plainly no data: titles, and a header in unknown words."""
    full = [row for row in body if len(row.cells) == width]
    numbered = any(
        all(_DIGITS.fullmatch(row.cells[place]) for row in full[len(full) // 2 :])
        for place in range(min(width, 10))
    )
    for count, row in enumerate(body[:50]):
        below = [other.cells for other in full if other.line > row.line]
        digits = [bool(_DIGITS.fullmatch(cell)) for cell in row.cells]
        if len(row.cells) == width:
            title = numbered and not any(digits)
        else:
            title = not all(digits[1:] or digits)
        if not (title and below) or _recurs(row.cells, below):
            return body[:count]
    return []


def _refuse_half_a_header(titles: list[Row], width: int) -> None:
    for row in (row for row in titles[-1:] if len(row.cells) == width):
        roles = {role_of(cell) for cell in row.cells}
        for kind in _KINDS:
            if len(missing := set(kind) - roles) == 1:
                cause = f"the header has no {missing.pop()} column"
                raise Fault(f"{cause}; rename one, or set columns (--columns)", row.line)


def _guess_roles(body: list[Row], width: int, has_range: bool) -> list[str]:
    """Positions if a range is given and they can be; links only if they cannot be positions."""
    line = body[0].line
    table = [row.cells for row in body if len(row.cells) == width]
    if width < 2:
        raise Fault("this is no table of links or positions, nor any other known format", line)
    if width > 2 and len(table) == width and {c for cells in table for c in cells} <= {"0", "1"}:
        raise Fault("this looks like an adjacency matrix; write one link on each line", line)
    if width > 4:
        raise Fault(f"the {width} columns have no known header; {_ADVICE}", line)

    columns = list(zip(*table, strict=True))
    # One mistyped cell should be reported as such, not change the kind of table.
    numeric = [2 * sum(map(is_number, column)) > len(column) for column in columns]
    fractions = [any(is_number(c) and re.search("[.,-]", c) for c in column) for column in columns]
    links = ["source", "target", *["skip"] * (width - 2)]
    if not numeric[1] or (width == 2 and not numeric[0]):
        return links
    if not all(numeric[2:]):
        if has_range or fractions[1]:
            raise Fault(f"the {width} columns have no known header; {_ADVICE}", line)
        return links
    if width == 2:
        return ["x", "y"] if has_range or any(fractions) else links
    if width == 3 and fractions[0]:
        return ["x", "y", "z"]
    positions = ["id", "x", "y", "z"][:width]
    if fractions[1] or not any(map(is_number, columns[0])):
        return positions
    distinct = len(set(columns[0])) == len(table)
    if distinct == has_range:
        return positions if has_range else links
    raise Fault(
        "the rows could be links or positions"
        + (", but their first cells repeat" if has_range else ", which need radio_range (--range)")
        + f"; {_ADVICE}",
        line,
    )
