"""Tables: a DataFrame, rounded and escaped."""

import re
from collections.abc import Collection, Hashable, Iterable, Mapping
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from mprlib.book.page import blocks
from mprlib.book.page.files import check_name
from mprlib.book.page.markup import pipe_table, text

if TYPE_CHECKING:
    import pandas as pd

DIGITS = 2
# Text that is set flush right like a number: "12.5%", "3.1 ± 0.2", "4 to 7", "< 0.001", "12 ms".
FIGURES = re.compile(r"[<>≤≥↑↓†]? ?[-−+]?\d([-−–+±%×.,()\[\]\d ]|to|of)*([mµn]?s|[kM]?B)?|–?")


def table(
    frame: "pd.DataFrame | Mapping[Any, Iterable[Any]]",
    caption: str,
    digits: int | Mapping[Hashable, int | None] = DIGITS,
    markdown: Collection[Hashable] = (),
    name: str | None = None,
) -> None:
    """Show a numbered table. Cells are plain text; headings are plain text with ``$math$``.

    Args:
        frame: Two levels of columns give grouped headings. The index is shown unless it is
            unnamed whole numbers. A dict of columns will do too, and needs no pandas.
        caption: Markdown that says what the table holds.
        digits: Decimal places, for all columns or by column name (at either level).
            ``None`` keeps up to six significant digits.
        markdown: The columns whose cells are Markdown, for links, emphasis or math.
        name: Gives the table the label ``CHAPTER-NAME``, by which to refer to it.
    """
    blocks.show(*table_output(frame, caption, digits, markdown, name))


def table_output(
    frame: Any,
    caption: str,
    digits: int | Mapping[Hashable, int | None] = DIGITS,
    markdown: Collection[Hashable] = (),
    name: str | None = None,
) -> tuple[str, dict[str, str], blocks.Block]:
    """What :func:`table` shows: its plain text, its MIME bundle and its block."""
    if name is not None:
        check_name("table", name)
    columns: list[tuple[list[Hashable], Any, int | None]] = []
    depth, missing = 1, lambda value: value is None
    if not isinstance(frame, Mapping):
        import pandas as pd

        depth, missing = frame.columns.nlevels, lambda value: pd.isna(value) is True
        if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
            for level, heading in enumerate(frame.index.names):
                columns.append(([heading or ""], frame.index.get_level_values(level), None))
    for label, column in frame.items():
        levels = [part for part in label if part != ""] if depth > 1 else [label]
        by_name = digits if isinstance(digits, Mapping) else {label: digits}
        places = next((by_name[key] for key in (label, *levels[::-1]) if key in by_name), DIGITS)
        columns.append((levels, column, places))

    headings, cells, numeric = [], [], []
    for levels, values, places in columns:
        # A heading has a line per level. The book joins equal neighbours into one group.
        levels = [""] * (depth - len(levels)) + levels
        headings.append("<br>".join(map(_heading, levels)))
        words = ["–" if missing(value) else in_words(value, places) for value in values]
        numeric.append(all(FIGURES.fullmatch(cell) for cell in words))
        cells.append(words if levels[-1] in markdown else [text(cell) for cell in words])
    body = pipe_table(headings, [list(row) for row in zip(*cells, strict=True)], numeric)
    caption = " ".join(caption.split())
    whole = f"{caption}\n\n{body}"
    block = {"kind": "table", "name": name, "caption": caption, "markdown": body}
    return re.sub(r"\\(\W)", r"\1", whole), {"text/markdown": whole}, block


def in_words(value: object, decimals: int | None = None) -> str:
    """A value as a reader would write it."""
    if type(value).__name__ == "bool":  # NumPy's too
        return "yes" if value else "no"
    if isinstance(value, Real):
        if isinstance(value, Integral):
            return format(int(value), ",").replace("-", "−")
        form = "g" if decimals is None else f".{decimals}f"
        return format(float(value), f"z,{form}").replace("-", "−").replace("inf", "∞")
    if isinstance(value, set | frozenset):
        members = sorted(value, key=lambda v: (0, v) if isinstance(v, Real) else (1, str(v)))
        return "{" + ", ".join(map(str, members)) + "}"
    if isinstance(value, list | tuple):
        return ", ".join(map(str, value)) or "–"
    return str(value)


def _heading(label: Hashable) -> str:
    parts = re.split(r"(\$[^$]+\$)", in_words(label))
    return "".join(
        part if place % 2 else re.sub(r"\S+", lambda word: text(word[0]), part)
        for place, part in enumerate(parts)
    )
