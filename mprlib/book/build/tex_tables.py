"""A table as LaTeX that fits a plain article, whether that has one column or two.

It keeps to one column if it can, and spans both if not. Then its text wraps, then its type gets a
point smaller, and then its columns are split into parts, each of which repeats the rows' names.
What is too long for a page goes on in another float. Only booktabs is needed for any of this.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, groupby
from typing import NamedTuple, TypeAlias

from mprlib.book.build.tex_letters import CYRILLIC, IFTEX, WIDTHS, Letter

Text: TypeAlias = list[Letter]

# The class `article` in points, less a margin for error: a column of two, one alone, and a page.
COLUMN, LINE, PAGE = 227, 342, 520
# A size of type in points, and the width of its em. Small Computer Modern is wide for its size.
EMS = {9: 9.25, 8: 8.5}
PADDING = 4  # points on either side of a column
# In ems: a longer word may break anywhere, and a longer number wraps like words.
LONGEST = 12
SPACE = Letter(" ", WIDTHS[" "])
# Beamer has no table*. There it becomes a table as wide as the slide.
BEAMER = (
    r"\ifcsname table*\endcsname\else\newenvironment{table*}"
    r"{\columns\column{.97\paperwidth}\table}{\endtable\endcolumns}\fi % for beamer"
)


class Column(NamedTuple):
    """``headings`` has a text for each level. All but the last name groups of columns."""

    headings: list[Text]
    cells: list[Text]
    numeric: bool


def latex(columns: list[Column], caption: Text, label: str) -> str:
    """The file's text. Its first line says what the preamble must hold."""
    texts = [caption, *(text for c in columns for text in c.headings + c.cells)]
    needs = {need for text in texts for letter in text for need in letter.needs}
    packages = "".join([r"\usepackage{booktabs}", *sorted(needs - {CYRILLIC})])
    lines = [f"% Needs {packages}."]
    if IFTEX in needs:
        lines += [
            "% pdfLaTeX shows some letters as [U+...]. Use XeLaTeX, with a font that has them."
        ]
    lines += [CYRILLIC] if CYRILLIC in needs else []

    narrow = _spare_width([_min_width(c, wrap=False) for c in columns], columns, COLUMN, 9) >= 0
    line, kind = (COLUMN, "table") if narrow else (LINE, "table*")
    lines += [] if narrow else [BEAMER]
    size = min(EMS, key=lambda size: len(_parts(columns, line, size)))
    parts = [_Part(part, line, size) for part in _parts(columns, line, size)]
    first = 18 + 12 * len(_wrap(caption, line / 11.5))  # the caption's height
    for number, tabulars in enumerate(_floats(parts, first)):
        lines += [rf"\begin{{{kind}}}", r"\centering"]
        if caption and number == 0:
            lines += [rf"\caption{{{_tex(caption)}}}\label{{tab:{label}}}\smallskip"]
        elif caption:
            lines += [r"\tablename~\thetable, continued\par\smallskip"]
        lines += [rf"\fontsize{{{size}}}{{{size + 2}}}\selectfont\tabcolsep={PADDING}pt"]
        lines += ["\n\\par\\bigskip\n".join(tabulars), rf"\end{{{kind}}}"]
        lines += [r"\clearpage"] if number % 10 == 9 else []  # LaTeX can hold back only so many
    return "\n".join(lines) + "\n"


def _width(text: Iterable[Letter]) -> float:
    return sum(letter.width for letter in text)


def _words(text: Text) -> list[list[Text]]:
    """Each word as the pieces between which a line may break. Only a long word has several."""
    words = []
    for is_space, group in groupby(text, lambda letter: letter.tex == " "):
        word = list(group)
        if not is_space:
            pieces: list[Text] = [[]]
            for letter in word:
                if _width(word) > LONGEST and _width(pieces[-1]) > LONGEST / 4:
                    pieces.append([])
                pieces[-1].append(letter)
            words.append(pieces)
    return words


def _wrap(text: Text, width: float) -> list[Text]:
    """The text in lines of so many ems, each filled in turn."""
    lines: list[Text] = []
    for word in _words(text):
        for place, piece in enumerate(word):
            joined = piece if place else [SPACE._replace(styles=piece[0].styles), *piece]
            if lines and _width(lines[-1] + joined) <= width + 1e-6:
                lines[-1] += joined
            else:
                lines.append(list(piece))
    return lines


def _narrowest(text: Text, lines: int) -> float:
    """The width at which the text takes so many lines, or else that of its longest word."""
    width = max([_width(text) / lines, *(_width(p) for word in _words(text) for p in word)])
    while len(_wrap(text, width)) > lines:
        width += 0.25
    return width


def _unwrapped(column: Column) -> float:
    return max(map(_width, column.cells), default=0)


def _min_width(column: Column, wrap: bool = True) -> float:
    """The narrowest that a column may be. The longer its prose, the longer its lines must be."""
    cells = _unwrapped(column)
    if wrap and not (column.numeric and cells <= LONGEST):
        longest = max((_width(p) for c in column.cells for w in _words(c) for p in w), default=0)
        cells = min(cells, max(longest, min(1.7 * math.sqrt(cells), 16)))
    heading = column.headings[-1] if column.headings else []
    return max(cells, min(_narrowest(heading, 3), LONGEST), _narrowest(heading, 1000))


def _groups(columns: Sequence[Column], level: int) -> list[list[int]]:
    """The places of the columns that stand under each heading of a level."""
    runs = groupby(range(len(columns)), lambda i: columns[i].headings[: level + 1])
    return [list(places) for _, places in runs]


def _widened_for_groups(widths: list[float], columns: Sequence[Column]) -> list[float]:
    """The widths, widened where a group's heading needs more room than its columns give."""
    widths = list(widths)
    for level in reversed(range(len(columns[0].headings) - 1)):
        for places in _groups(columns, level):
            heading = columns[places[0]].headings[level]
            need = max(min(_narrowest(heading, 3), LONGEST), _narrowest(heading, 1000))
            widths[places[0]] += max(0, need - _span(widths, places))
    return widths


def _span(widths: list[float], places: list[int]) -> float:
    return sum(widths[i] for i in places) + (len(places) - 1) * 2 * PADDING / EMS[9]


def _spare_width(widths: list[float], columns: Sequence[Column], line: float, size: int) -> float:
    """The ems of a line that are left beside these columns."""
    padding = 2 * PADDING * (len(columns) - 1)
    return (line - padding) / EMS[size] - sum(_widened_for_groups(widths, columns))


def _parts(columns: list[Column], line: float, size: int) -> list[list[Column]]:
    """The columns in as few and as even parts as fit. Each begins with those that name the rows."""
    least = list(map(_min_width, columns))

    def room(places: Sequence[int]) -> float:
        return _spare_width([least[i] for i in places], [columns[i] for i in places], line, size)

    if room(range(len(columns))) >= 0 or len(columns) == 1:
        return [columns]
    names, rows = [0], [[_tex(cell) for cell in column.cells] for column in columns]
    while len(set(zip(*rows[: len(names)], strict=True))) < len(rows[0]):  # two rows are alike
        if len(names) + 1 == len(columns) or room([*names, len(names)]) < 17:
            break
        names.append(len(names))
    # A group stays together if a part can hold it.
    grouped = len(columns[0].headings) > 1
    groups = _groups(columns, 0) if grouped else [[i] for i in range(len(columns))]
    blocks = []
    for group in groups:
        if rest := [i for i in group if i not in names]:
            blocks += [rest] if room(names + rest) >= 0 else [[i] for i in rest]

    def split(spare: float) -> list[list[int]]:
        parts = [names + blocks[0]]
        for block in blocks[1:]:
            if room(parts[-1] + block) >= spare:
                parts[-1] += block
            else:
                parts.append(names + block)
        return parts

    fewest = len(split(0))
    even = next(parts for spare in range(20, -1, -2) if len(parts := split(spare)) == fewest)
    return [[columns[i] for i in part] for part in even]


class _Part:
    """Columns that fit side by side: their ``head`` and ``rows`` as LaTeX, each with its height."""

    def __init__(self, columns: list[Column], line: float, size: int) -> None:
        self.columns, self.leading = columns, size + 2
        self.widths = self._column_widths(line, size)
        self.wraps = [w + 1e-6 < _unwrapped(c) for c, w in zip(columns, self.widths, strict=True)]
        kinds = [
            # A share of the line, so that prose gains from a page that is wider than ours.
            rf"p{{{width * EMS[size] / line:.4f}\linewidth}}" if wraps else "lr"[column.numeric]
            for column, width, wraps in zip(columns, self.widths, self.wraps, strict=True)
        ]
        head = list(self._head())
        self.head = [rf"\begin{{tabular}}{{@{{}}{''.join(kinds)}@{{}}}}", r"\toprule", *head]
        self.head_height = 20 + sum(self.leading if r"\\" in row else 6 for row in head)
        self.rows = list(self._rows())

    def _column_widths(self, line: float, size: int) -> list[float]:
        """Each column's least width. Spare room goes to short cells, to prose, and to headings."""
        columns = self.columns
        widths = _widened_for_groups(list(map(_min_width, columns)), columns)
        room = max(0, _spare_width(widths, columns, line, size))
        lacking = [max(0, _unwrapped(c) - width) for c, width in zip(columns, widths, strict=True)]
        for i in sorted(range(len(columns)), key=lacking.__getitem__):
            if lacking[i] <= min(room / 2, LONGEST / 2):
                widths[i], room, lacking[i] = widths[i] + lacking[i], room - lacking[i], 0
        if sum(lacking) > room:
            return [w + room * x / sum(lacking) for w, x in zip(widths, lacking, strict=True)]
        widths = [width + lack for width, lack in zip(widths, lacking, strict=True)]
        room -= sum(lacking)
        for lines in 2, 1:
            wishes = [_narrowest(c.headings[-1] if c.headings else [], lines) for c in columns]
            if (more := sum(map(max, widths, wishes)) - sum(widths)) <= room:
                widths, room = list(map(max, widths, wishes)), room - more
        return widths

    def _head(self) -> Iterator[str]:
        """A row for each line of each level's headings, aligned at the bottom."""
        levels = len(self.columns[0].headings)
        for level in range(levels):
            last = level == levels - 1
            groups = (
                [[i] for i in range(len(self.columns))] if last else _groups(self.columns, level)
            )
            stacks = [
                _wrap(self.columns[places[0]].headings[level], _span(self.widths, places))
                for places in groups
            ]
            for above in range(max(map(len, stacks)), 0, -1):
                cells = []
                for places, stack in zip(groups, stacks, strict=True):
                    words = _tex(stack[-above]) if above <= len(stack) else ""
                    spanning = rf"\multicolumn{{{len(places)}}}{{c}}{{{words}}}"
                    cells.append(spanning if len(places) > 1 else words)
                yield " & ".join(cells) + r" \\"
            if last:
                yield r"\midrule"
            elif named := [places for places, stack in zip(groups, stacks, strict=True) if stack]:
                ends = {
                    places[0]: "l" if places[-1] + 1 == len(self.columns) else "lr"
                    for places in named
                }
                yield "".join(rf"\cmidrule({ends[g[0]]}){{{g[0] + 1}-{g[-1] + 1}}}" for g in named)

    def _rows(self) -> Iterator[tuple[str, float]]:
        """Rows of several lines stand a little apart. One too tall for a page becomes several."""
        most = 20
        for cells in zip(*(column.cells for column in self.columns), strict=True):
            stacks = [_wrap(cell, width) for cell, width in zip(cells, self.widths, strict=True)]
            tall = max(1, *map(len, stacks))
            for start in range(0, tall, most):
                shown = [
                    cell
                    if tall <= most
                    else list(chain(*([*s, SPACE] for s in stack[start:][:most])))
                    for cell, stack in zip(cells, stacks, strict=True)
                ]
                row = " & ".join(
                    (r"\raggedright " if wraps else "") + _tex(cell)
                    for cell, wraps in zip(shown, self.wraps, strict=True)
                )
                # \raggedright takes \\ for itself.
                end = r" \tabularnewline\addlinespace[2pt]" if any(self.wraps) else r" \\"
                yield row + end, min(most, tall - start) * self.leading + 2 * any(self.wraps)

    def tabular(self, rows: list[str]) -> str:
        return "\n".join([*self.head, *rows, r"\bottomrule", r"\end{tabular}"])


def _floats(parts: list[_Part], caption: float) -> list[list[str]]:
    """The tabulars of each float. A part is cut between its rows only if no page can hold it."""
    floats: list[list[str]] = [[]]
    left, fresh = PAGE - caption, PAGE - 18
    for part in parts:
        whole = part.head_height + sum(height for _, height in part.rows)
        if floats[-1] and whole > left:
            floats.append([])
            left = fresh
        rows: list[str] = []
        left -= part.head_height
        for place, (row, height) in enumerate(part.rows):
            widow = place == len(part.rows) - 2 and height + part.rows[-1][1] > left
            if rows and (height > left or widow):
                floats[-1].append(part.tabular(rows))
                floats.append([])
                rows, left = [], fresh - part.head_height
            rows.append(row)
            left -= height
        floats[-1].append(part.tabular(rows))
        left -= 12
    return floats


def _tex(text: Text) -> str:
    """The letters in their styles, with the places marked where a long word may break."""
    flow: Text = []
    for word in _words(text):
        for place, piece in enumerate(word):
            between = Letter(r"\allowbreak{}" if place else " ", 0)
            if flow:
                same = flow[-1].styles == piece[0].styles
                flow.append(between._replace(styles=piece[0].styles if same else ()))
            flow += piece
    runs = []
    for styles, letters in groupby(flow, lambda letter: letter.styles):
        run = "".join(letter.tex for letter in letters)
        for style in styles:
            run = rf"\{style}{{{run}}}"
        runs.append(run)
    return "".join(runs)
