"""Markdown and HTML that read the same in JupyterLab and in the book."""

import re
from functools import cache
from html import escape
from typing import Any, TypeAlias

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

# One thing on a page, as plain data with a "kind". The book lays it out for the web or for paper.
Block: TypeAlias = dict[str, Any]

WORDY = 30  # a column with a longer cell is prose, and needs room to wrap


def text(value: object) -> str:
    """Markdown that shows ``value`` as it is. Use it on any text that came from a user."""
    line = "".join(c if c.isprintable() else " " for c in str(value)).strip()
    escaped = re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", line)
    # JupyterLab looks for math after it has undone the escapes, but never across an element.
    return re.sub(r"\\[$\\]", r"<span>\g<0></span>", escaped)


def fenced(content: str, info: str = "") -> str:
    """A fenced block that nothing in ``content`` can close."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", content))])
    return f"{fence}{info}\n{content.rstrip()}\n{fence}"


@cache
def parser() -> MarkdownIt:
    """CommonMark with ``$math$``."""
    return MarkdownIt().use(dollarmath_plugin, renderer=lambda tex, _: rf"\({escape(tex)}\)")


def inline_html(markdown: str) -> str:
    """One line of Markdown, as HTML."""
    return parser().renderInline(markdown)


def longest_cells(table: Block) -> list[int]:
    """For each column, roughly the most characters that one of its cells shows."""
    hidden = re.compile(r"</?span>|\]\([^)]*\)|\\[a-zA-Z]*|[$*`]")
    return [
        max((len(hidden.sub("", row[place])) for row in table["rows"]), default=0)
        for place in range(len(table["columns"]))
    ]


def table_html(table: Block) -> str:
    """A table in a box that scrolls sideways, by keyboard too, when the screen is narrow."""
    left = ' style="text-align: left"'  # JupyterLab sets every cell flush right
    sides = [
        ' class="number"' if numeric else left + ' class="wordy"' * (longest > WORDY)
        for numeric, longest in zip(table["numeric"], longest_cells(table), strict=True)
    ]
    head = []
    for row in table["groups"]:
        cells = [
            f'<th colspan="{span}" scope="colgroup" class="group" style="text-align: center">'
            f"{inline_html(name)}</th>"
            if name
            else f'<td colspan="{span}"></td>'
            for name, span in row
        ]
        head.append("".join(cells))
    head.append(
        "".join(
            f'<th scope="col"{side}>{_unbroken(name)}</th>' if name else "<td></td>"
            for name, side in zip(table["columns"], sides, strict=True)
        )
    )
    body = [
        "".join(
            f"<td{side}>{inline_html(cell)}</td>" for cell, side in zip(row, sides, strict=True)
        )
        for row in table["rows"]
    ]
    thead, tbody = ("".join(f"<tr>{row}</tr>\n" for row in rows) for rows in (head, body))
    return (
        f'<figure class="page-table {table["style"]}">'
        f"<figcaption>{inline_html(table['caption'])}</figcaption>\n"
        '<div class="scrolls" tabindex="0" style="overflow-x: auto">'
        f"<table><thead>{thead}</thead><tbody>{tbody}</tbody></table></div></figure>"
    )


def _unbroken(heading: str) -> str:
    """Keep a browser from breaking a short heading, such as %-imp, at its hyphen."""
    content = inline_html(heading)
    return f'<span class="short">{content}</span>' if len(content) <= 8 else content
