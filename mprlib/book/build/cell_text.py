"""The text of a table cell or caption, for CSV and LaTeX, with nothing joined that was apart."""

import re
from html import escape
from html.parser import HTMLParser
from itertools import groupby
from typing import Any

from docutils import nodes

from mprlib.book.build.tex_letters import Letter, formula, letters, styled

TAGS = {nodes.strong: "b", nodes.emphasis: "i", nodes.literal: "code", nodes.list_item: "li"}
TAGS |= {nodes.superscript: "sup", nodes.subscript: "sub", nodes.math: "tex"}
TAGS |= {nodes.math_block: "tex"}
STYLES = {"b": "textbf", "strong": "textbf", "i": "emph", "em": "emph", "code": "texttt"}
STYLES |= {"sup": "textsuperscript", "sub": "textsubscript"}
STRUCK, HIDDEN = {"s", "del", "strike"}, {"script", "style"}
# Any other tag separates the text before it from the text after it.
INLINE = {*STYLES, "tex", "span", "a", "u", "abbr", "mark", "font", "kbd", "var", "cite", "wbr"}


def _html(node: Any) -> str:
    """Docutils nodes and the raw HTML between them, as one string for one parser."""
    if isinstance(node, nodes.Text):
        return escape(node.astext())
    if isinstance(node, nodes.raw):
        return node.astext() if "html" in node["format"] else ""
    if isinstance(node, nodes.Invisible):
        return ""
    inside = "".join(map(_html, node.children)) or escape(node.get("alt", ""))
    if isinstance(node, nodes.footnote_reference):
        return f" [{inside}]"
    tag = TAGS.get(type(node), "span" if isinstance(node, nodes.Inline) else "p")
    return f"<{tag}>{inside}</{tag}>"


class CellText(HTMLParser):
    """A node's text as ``runs``: each is a string and the tags around it."""

    def __init__(self, node: nodes.Node) -> None:
        super().__init__()
        self.runs: list[tuple[str, tuple[str, ...]]] = []
        self.open_tags: list[str] = []
        self.separator = ""
        self.feed(_html(node))
        self.close()

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag not in INLINE:
            self.separator = "; " if tag == "li" else self.separator or " "
        self.handle_data("(struck out: " if tag in STRUCK else "")
        self.handle_data(dict(attrs).get("alt") or "")
        self.open_tags.append(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag in self.open_tags:
            self.open_tags.remove(tag)
        self.handle_data(")" if tag in STRUCK else "")
        if tag not in INLINE:
            self.separator = self.separator or " "

    def handle_data(self, data: str) -> None:
        if HIDDEN & {*self.open_tags} or not (data.strip() if self.separator else data):
            return
        if self.separator and self.runs:
            last = self.runs[-1][0]
            # With a mere space, 4 and 500 would read as 4 500, and 4 and -5 as a difference.
            numbers = last.rstrip()[-1:].isdigit() and re.match(r"\s*[-−+.]?\d", data)
            self.runs.append(("; " if numbers else self.separator, ()))
        self.separator = ""
        self.runs.append((data, tuple(self.open_tags)))

    def plain(self) -> str:
        """The text on one line, with ``10^3`` for a superscript and ``x_1`` for a subscript."""
        parts = []
        for sign, runs in groupby(self.runs, lambda run: _script_sign(run[1])):
            parts.append((sign, "".join(text for text, _ in runs)))
        line = ""
        for sign, text in reversed(parts):
            ambiguous = sign and (line[:1].isdigit() or not re.fullmatch(r"[-−+]?\w+", text))
            line = (f"{sign}({text})" if ambiguous else sign + text) + line
        return " ".join(line.split())

    def latex(self) -> list[Letter]:
        """The text with its styles and formulas."""
        result = []
        for text, tags in self.runs:
            run = [formula(text)] if "tex" in tags else letters(text)
            for style in filter(None, map(STYLES.get, reversed(tags))):
                run = [styled(letter, style) for letter in run]
            result += run
        return result


def _script_sign(tags: tuple[str, ...]) -> str:
    return "".join({"sup": "^", "sub": "_"}.get(tag, "") for tag in tags)
