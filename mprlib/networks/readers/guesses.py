"""A table without a known header: take it for links or positions only where its rows agree."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import combinations, pairwise

from mprlib.networks.readers import preamble
from mprlib.networks.readers.cells import Row, Table, is_number, names_columns, roles_of, value_of
from mprlib.networks.readers.columns import KINDS, Layout, places_of, spelt
from mprlib.networks.readers.doubts import MARKS
from mprlib.networks.readers.options import ADJACENCY, MATRIX, ROLES, Stated, advise, make_sense
from mprlib.networks.readers.text import Fault, quoted

_ADDRESS = re.compile(r"\d+(?:\.\d+){3}")
_MEASURE = re.compile(
    r"(?i)(?<![a-z])(?:rssi?|snr|lqi|etx|pdr|prr|dbm?|signal|gain|noise|batt(?:ery)?|energy|power"
    r"|volt(?:age)?|temp(?:erature)?|humidity|weight|cost|metric|delay|latency|loss|load|count"
    r"|dist(?:ance)?|speed|time(?:stamp)?|channel|hops|rank|packets|bytes)(?![a-z])"
)
_LINKS = advise(columns="source,target")


def guess_layout(table: Table, stated: Stated, notes: list[str]) -> Layout:
    """Infer from the first rows the columns that the user has not stated."""
    last = table.last_of(stated.header or 0)
    body = table.body_after(last.line) if last else table.body
    if not body:
        raise Fault("the file holds no rows of data")
    if not (stated.columns or stated.separator):
        _refuse_marks(body, table.separator)
    width = Counter(len(row.cells) for row in reversed(body)).most_common(1)[0][0]
    if stated.header is None:
        preamble.refuse_counts(table, width, stated.radio_range)
    if stated.header is None and not stated.columns:
        preamble.refuse_short_start(body, width)
    if not (stated.columns or stated.radio_range):
        _refuse_broken_matrix(body)
    titles = [last] if last else []
    if stated.header is None:
        titles = preamble.find_titles(body, width)
        body = body[len(titles) :]
        preamble.refuse_sections(body, len(titles), stated.radio_range)
    header = titles[-1].cells if titles and len(titles[-1].cells) == width else []

    roles = stated.columns
    if roles is None:
        _refuse_half_a_header(header, titles[-1].line if header else 0)
        indexed = header[:1] == [""] and width > 2  # pandas and R leave their row names unheaded
        if indexed and header[1].isdecimal() and header[1] != "0":  # pandas counts columns from 0
            raise Fault("column 1 is empty or missing", titles[-1].line)
        rows = [row._replace(cells=row.cells[indexed:]) for row in body]
        roles = _guess_roles(rows, ["skip"] * indexed, header[indexed:], stated.radio_range, notes)
        _refuse_measures(header, roles, titles[-1].line if header else 0)
        if header and stated.header is None:
            titles.pop()
            notes.append(f"read the header {quoted(' '.join(header))} as {','.join(roles)}")
    if stated.header is None:
        preamble.note_titles(titles, notes)
        if not header:
            ends = [place for place, role in enumerate(roles) if role in KINDS[0]]
            preamble.refuse_odd_first_row(table, body[0], ends)
            if body[0] == table.body[0] and names_columns(body[0].cells):
                notes.append(f"read the first row as a link; if it is none, {advise(header='yes')}")
    return Layout(body[0].line, [], width, places_of(roles))


def _refuse_marks(body: list[Row], separator: str) -> None:
    """Cells that hold more than one thing, such as ``x=3`` or ``a: [b, c]``."""
    rows = body[len(body) // 2 :]
    first = rows[0]
    if all(any(re.match(r"[A-Za-z]\w*=[^=]", cell) for cell in row.cells[:2]) for row in rows):
        words = "=".join(first.cells).split("=")
        roles = ["skip", *(role if role in ROLES else "skip" for role in roles_of(words)[:-1])]
        columns = ",".join(roles) if make_sense(roles) else "the role of each key and value"
        advice = advise(separator=separator.replace("\t", " ") + "=", columns=columns)
        raise Fault(f"the cells have the form key=value; {advice}", first.line)
    if all(re.match(r"[^\s:]+ ?:(?:\s|$|[^:]*,)", separator.join(row.cells)) for row in rows):
        advice = advise(separator=" :,;[]", columns=ADJACENCY)
        raise Fault(f"a colon follows each name; if its neighbours come next, {advice}", first.line)


def _refuse_broken_matrix(body: list[Row]) -> None:
    """Refuse what looks like a matrix with a faulty row. Sound ones were read before this."""
    width = max(len(row.cells) for row in body)
    cells = [cell for row in body for cell in row.cells]
    values = Counter(map(value_of, cells[:10_000]))
    share = (values[0] + values[1]) / values.total()
    nearly_square = width > 4 and abs(len(body) - width) < 3
    if min(width, len(body)) > 2 and (share == 1 or (nearly_square and share > 0.25)):
        if len({len(row.cells) for row in body}) > 2:
            raise uneven(next(row for row in body if len(row.cells) != width), width)
        words = (c for row in body[1:] for c in row.cells[1:] if c and not is_number(c))
        word = next(words, None)
        cause = f"{quoted(word)} is no number" if word else f"it has {len(body)} rows of {width}"
        raise Fault(
            f"this looks like an adjacency matrix, but {cause}; give it one row and one column "
            "of numbers for each node, with any names in the first",
            body[0].line,
        )


def _refuse_half_a_header(header: list[str], line: int) -> None:
    for kind in KINDS:
        if len(missing := set(kind) - set(roles_of(header))) == 1:
            cause = f"the header has no {missing.pop()} column"
            raise Fault(f"{cause}; rename one, or set columns (--columns) to their roles", line)


def _refuse_measures(header: list[str], roles: list[str], line: int) -> None:
    """Words that we do not know may name coordinates, but "rssi" does not."""
    for name, role in zip(header, roles, strict=False):
        if role != "skip" and _MEASURE.search(name):
            cause = f"the column {quoted(name)} seems to be a measurement, not a node or its place"
            raise Fault(f"{cause}; if it is none, {advise(columns=','.join(roles))}", line)


def uneven(row: Row, width: int) -> Fault:
    return Fault(
        f"the rows have different lengths: {len(row.cells)} cell(s) here, and {width} elsewhere. "
        f"If each is a node and its neighbours, {advise(columns=ADJACENCY)}; if each starts with "
        f"one link, {_LINKS}; otherwise mend this row, or state the separator (--separator)",
        row.line,
    )


@dataclass
class _Columns:
    """The sample's cells by column, and what the first nine columns hold."""

    cells: list[tuple[str, ...]]
    lead: list[str]  # the roles of columns that stand before these
    line: int

    def __post_init__(self) -> None:
        self.width, self.height = len(self.cells), len(self.cells[0])
        numbers = [
            [cell for cell in column if is_number(cell) and not _ADDRESS.fullmatch(cell)]
            for column in self.cells[:9]
        ]
        self.values = [[value_of(cell) or 0 for cell in column] for column in numbers]
        # One mistyped cell should be reported as such, not change the kind of table.
        self.numeric = [2 * len(column) > self.height for column in numbers]
        # A name has neither sign nor decimals, though -1 may stand for none.
        self.fractions = [any(re.search("[.,]|-(?!1$)", c) for c in cs) for cs in numbers]
        self.whole = [all(value % 1 == 0 <= value for value in column) for column in self.values]
        self.distinct = len({*self.cells[0]}) == self.height

    def counts(self, place: int) -> bool:
        """Whether the column numbers the rows, in any order."""
        values = sorted(self.values[place])
        steps = {b - a for a, b in pairwise(values)}
        return self.whole[place] and len(values) == self.height and steps <= {1}

    def either(self, cause: str, *choices: str) -> Fault:
        advice = advise(columns=" or ".join(",".join([*self.lead, c]) for c in choices))
        return Fault(f"{cause}; add a header, or {advice}, or to other roles", self.line)


def _guess_roles(
    body: list[Row], lead: list[str], header: list[str], radio_range: float | None, notes: list[str]
) -> list[str]:
    """Positions if the cells can be nothing else, or a range is given; links if they fit."""
    line, width = body[0].line, Counter(len(r.cells) for r in body).most_common(1)[0][0]
    for row in (row for row in body if len(row.cells) != width):
        raise uneven(row, width)
    table = _Columns(list(zip(*(row.cells for row in body), strict=True)), lead, line)
    if width < 2:
        marks = "".join(sorted(set(re.findall(r"[^\w\s.]", body[-1].cells[0]))))
        advice = advise(separator=" " + marks) if marks else "put a link or position on each"
        raise Fault(f"the rows have one cell each, and the format is unknown; {advice}", line)
    # NumPy and MATLAB write whole numbers with decimals. Those are names if they recur as names do.
    if all(table.whole[:2]) and not radio_range and _likeness(*table.cells[:2]) > 0.2:
        table.fractions[:2] = False, False
    ends = _likely_ends(table.cells[:9], table.fractions)
    links = spelt({"source": ends[0], "target": ends[1]})
    if width > 4:
        choices = ["id,x,y", links] if radio_range else [links, "id,x,y"]
        choices += [MATRIX] * (width == len(body))
        raise table.either(f"the {width} columns have no known header", *choices)
    if positions := _as_positions(table, bool(header), radio_range, links, notes):
        return (lead if "id" in positions else ["id"] * len(lead)) + positions
    if radio_range:
        _refuse_range(table, ends, links)
    if ends != (0, 1):
        cause = f"columns {ends[0] + 1} and {ends[1] + 1} look more like links than 1 and 2"
        star = not _likeness(*(table.cells[end] for end in ends))  # whose hub may be a keyword
        others = ["skip,source,target", "source,skip,target"] * star
        raise table.either(cause, *dict.fromkeys([links, *others, "source,target"]))
    _refuse_as_links(table, header, notes)
    return [*lead, "source", "target"]


def _as_positions(
    table: _Columns, headed: bool, radio_range: float | None, links: str, notes: list[str]
) -> list[str] | None:
    width, numeric, fractions = table.width, table.numeric, table.fractions
    if width == 2 and all(numeric) and (radio_range or any(fractions)):
        if not any(fractions) and _likeness(*table.cells) > 1 / 3:
            notes.append(f"read the rows as x,y, since a range is given; for links, {_LINKS}")
        return ["x", "y"]
    if width == 2 or not all(numeric[1:]):
        return None
    if width == 3 and numeric[0]:
        numbered = table.counts(0) and not all(table.whole[1:])
        level = radio_range and not (any(table.values[2]) or table.distinct)
        timed = not radio_range and links == "skip,source,target"
        if level or (fractions[0] and not (numbered or timed)):
            return _with_height(table, ["x", "y", "z"], False, notes)
    named = table.distinct and (table.whole[0] or not numeric[0])
    if named and (radio_range or fractions[1] or not numeric[0]):
        if width == 4:
            return _with_height(table, ["id", "x", "y", "z"], headed, notes)
        if numeric[0] and not (table.counts(0) or headed or any(fractions)):
            in_order = table.values[0] == sorted(table.values[0])
            if not in_order or len({*zip(*table.cells[1:], strict=True)}) < table.height:
                raise table.either("the first column may hold names or x", "id,x,y", "x,y,z")
            notes.append(f"read the first column as names; for x, {advise(columns='x,y,z')}")
        return ["id", "x", "y"]
    if named and not fractions[2]:
        cause = "the rows could be links or positions, which need radio_range (--range)"
        raise table.either(cause, links, "id,x,y", *["skip,source,target"] * table.counts(0))
    return None


def _with_height(table: _Columns, roles: list[str], headed: bool, notes: list[str]) -> list[str]:
    """A last column may as well hold a node's number, its energy or its range."""
    x, y, z = table.values[-3:]
    numbered = "id" not in roles and table.counts(2) and not all(table.whole[:2])
    flat = ",".join([*roles[:-1], *["id"] * numbered])
    tall = max(z) - min(z) > 2 * max(max(x) - min(x), max(y) - min(y))
    if headed or (numbered and table.height > 2) or (tall and "id" in roles):
        raise table.either("the last column may or may not be a height", flat, ",".join(roles))
    if len({*z}) > 1:
        notes.append(f"read the last column as a height; if not, {advise(columns=flat)}")
    return roles


def _refuse_range(table: _Columns, ends: tuple[int, int], links: str) -> None:
    """A range beside links is ignored, so it takes rows that are plainly links."""
    numeric, (sources, targets) = table.numeric, (table.cells[end] for end in ends)
    unlinked = all(numeric[:2]) and _likeness(sources, targets) < 0.2
    if table.width > 2 and (unlinked or sum(numeric[1:]) > 1):
        forms = ["x,y", "x,y,z" if numeric[2] else "x,y,id"] * all(numeric[:2])
        forms += ["id,x,y"] * all(numeric[1:3])
        forms += ["skip,id,x,y", "id,skip,x,y"] * (sum(numeric[2:]) == 2)
        raise table.either("a range is given, but the rows do not look like id,x,y", *forms, links)
    if {*sources}.isdisjoint(targets) and not numeric[ends[1]]:
        cause = "a range is given, but no column holds numbers"
        raise Fault(f"{cause}; for (x, y), {advise(separator=' (),')}", table.line)


def _refuse_as_links(table: _Columns, header: list[str], notes: list[str]) -> None:
    """Raise a fault if the first two columns are unlikely to be the ends of links."""
    numeric, fractions, links = table.numeric, table.fractions, "source,target"
    firsts, seconds = map(set, table.cells[:2])
    unsure = header and not all(map(_MEASURE.search, header[2:]))
    for column, number, fraction in list(zip(table.cells, numeric, fractions, strict=True))[2:]:
        if not fraction and (unsure and numeric[0] if number else (firsts | seconds) & {*column}):
            choices = [links, "skip,source,target"] + [ADJACENCY] * (not table.lead)
            raise table.either("more than two columns could hold the names of nodes", *choices)
    apart = {name.strip(MARKS) for name in firsts}.isdisjoint(name.strip(MARKS) for name in seconds)
    star = min(len(firsts), len(seconds)) == 1
    every_pair = _pairs(table.cells, 1) == len(firsts) * len(seconds)
    if any(fractions[:2]) or (every_pair and not star and (not apart or table.width == 4)):
        raise table.either("the first two columns do not look like the ends of links", "x,y", links)
    if apart and table.height > 2:
        matched = numeric[0] and len(seconds) == table.height
        if table.distinct and (header or numeric[0] != numeric[1] or matched):
            if all(re.fullmatch(r"\(\d+, ?\d+\)", cell) for cell in firsts):
                advice = advise(separator=" (),", columns=links)
                raise Fault(f"the rows seem to be a sparse matrix; if so, {advice}", table.line)
            choices = ["x,y"] * (numeric[0] and numeric[1]) + [links]
            raise table.either("no name is in both of the first two columns", *choices)
        if table.distinct or not star:
            notes.append("read the rows as links, though no name is in both of their two columns")


def _likeness(first: tuple[str, ...], second: tuple[str, ...]) -> float:
    """The two ends of links share names, but not within a row."""
    shared = len({*first} & {*second}) / len({*first, *second})
    return 0 if any(map(str.__eq__, first, second)) else shared


def _pairs(columns: list[tuple[str, ...]], other: int) -> int:
    """How many different links the first column and the ``other`` would give."""
    return len({*zip(columns[0], columns[other], strict=True)})


def _likely_ends(columns: list[tuple[str, ...]], fractions: list[bool]) -> tuple[int, int]:
    """The first two columns, unless two others are far more alike."""
    named = [place for place, fraction in enumerate(fractions) if not fraction]
    likeness = {(i, j): _likeness(columns[i], columns[j]) for i, j in combinations(named, 2)}
    shared = len({*columns[0]} & {*columns[1]}) / len({*columns[0], *columns[1]})
    best = max(likeness, key=likeness.__getitem__, default=(0, 1))
    needed = shared / 2  # enough to beat a pair with self-links, or with no name in common
    once = _pairs(columns, 1) == len(columns[0]) > len({*columns[0]})
    if once and likeness.get((0, 1), 0) > 0.2:  # with no self-link and no repeat, luck is unlikely
        return 0, 1
    if likeness.get((0, 1)):
        needed = max(2 * shared, 1 / 3, 10 / len(columns[0]))  # few rows agree by luck
    elif len({*columns[0]}) == 1 and len({*columns[1]}) == len(columns[1]):
        needed = 1 / 3  # a star, whose weights may equal some of its names
    if likeness.get(best, 0) > needed:
        return best
    constant = [len({*column}) == 1 < len(column) for column in columns]
    if len(columns) > 2 and not shared:
        first, second, third = (bool(re.match(r"[-+.]?\d", column[0])) for column in columns[:3])
        if constant[1] and (not third or (first and not second)):  # "a -> b"
            return 0, 2
        if constant[0] and not first and second == third:  # "link a b"
            return 1, 2
    if 2 in named and (constant[1] or not shared) and _pairs(columns, 1) < _pairs(columns, 2):
        return 0, 2  # the first two cells would give one link again and again
    return 0, 1
