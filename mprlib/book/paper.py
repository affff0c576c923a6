"""An executed notebook, laid out as a MyST page for the PDF."""

import math
import re
import textwrap
from collections.abc import Iterator
from typing import Any

from mprlib.book.chapters import tags
from mprlib.book.layout import WebPage, raw
from mprlib.page.blocks import PIXELS_PER_INCH
from mprlib.page.markup import WORDY, Block, longest_cells, parser

LINE = 100  # characters of a table across the page
ROWS = 36  # rows of a table that is scaled to fit, and so cannot break across pages
FIGURE_SCALE = 0.8  # the page is narrower than the screen's column, and its type smaller
_ESCAPES = str.maketrans(
    {c: f"\\{c}" for c in "#$%&_{}"}
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}"}
    | {"[": "{[}", "]": "{]}", "*": "{*}", "-": "-{}"}  # or they join what stands before them
)


class PaperPage(WebPage):
    """Nothing folds, scrolls or moves on paper."""

    def cell(self, cell: Any) -> Iterator[str]:
        if "feedback" not in tags(cell):  # nobody types an answer on paper
            yield from super().cell(cell)

    def folded_code(self, code: str) -> str:
        return ""

    def downloads(self, files: dict[str, str]) -> str:
        return ""

    def interactive(self, fragment: str, static: str) -> str:
        return static

    def foreign(self, data: Any) -> str:
        return self.printed(data.get("text/plain", ""))

    def listing(self, origin: str, code: str) -> str:
        return raw("latex", rf"\bookorigin{{{latex(origin)}}}") + f"\n\n{code}"

    def solution(self, content: str) -> str:
        start, end = raw("latex", r"\booksolution"), raw("latex", r"\booksolved")
        return f"{start}\n\n{content}\n\n{end}"

    def figure(self, block: Block) -> str:
        form = "png" if block["format"] == "png" else "pdf"
        file = f"figures/{self.name}-{block['name']}.{form}"
        inches = FIGURE_SCALE * block["width"] / PIXELS_PER_INCH
        caption = latex(self.prose(block["caption"]))
        return raw("latex", rf"\bookfigure{{{file}}}{{{inches:.2f}in}}{{{caption}}}")

    def table(self, block: Block) -> str:
        caption = latex(self.prose(block["caption"]))
        rows = [_row([latex(self.prose(cell)) for cell in row]) for row in block["rows"]]
        longest = longest_cells(block)
        sides = ["r" if numeric else "l" for numeric in block["numeric"]]
        # A numeric column is as wide as the longest word of its heading, at least.
        headings = [max(map(len, name.split() or [""])) for name in block["columns"]]
        widths = [
            max(cell, min(word, 12)) + 2 for cell, word in zip(longest, headings, strict=True)
        ]
        shares = {i: math.sqrt(n) for i, n in enumerate(longest) if n > WORDY and sides[i] == "l"}
        room = LINE - sum(width for i, width in enumerate(widths) if i not in shares)
        head = _head(block, sides, longest)

        if shares and room >= 20 * len(shares):  # prose wraps, and the table breaks across pages
            for i, share in shares.items():
                sides[i] = f"W{{{share * len(shares) / sum(shares.values()):.3f}}}"
            body = "\n".join([rf"{head}\endhead", *rows, r"\bottomrule"])
            return raw("latex", rf"\booklongtable{{{caption}}}{{{''.join(sides)}}}{{{body}}}")
        for i in shares:
            sides[i] = "P{14em}"
        step = ROWS // 4 if shares else ROWS
        parts = []
        for start in range(0, len(rows) or 1, step):
            body = "\n".join([head, *rows[start : start + step], r"\bottomrule"])
            title = "Continued." if start else caption
            parts.append(rf"\booktable{{{title}}}{{{''.join(sides)}}}{{{body}}}")
        return raw("latex", "\n".join(parts))


def _row(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"


def _head(table: Block, sides: list[str], longest: list[int]) -> str:
    """The headings, of which those much wider than their column take several lines."""
    lines = [r"\toprule"]
    for groups in table["groups"]:
        cells, rules, first = [], "", 1
        for name, span in groups:
            cells.append(rf"\multicolumn{{{span}}}{{c}}{{\textbf{{{latex(name)}}}}}")
            rules += rf"\cmidrule(lr){{{first}-{first + span - 1}}}" if name else ""
            first += span
        lines.append(_row(cells) + rules)
    cells = []
    for name, side, width in zip(table["columns"], sides, longest, strict=True):
        joined = re.sub(r"\$[^$]+\$", lambda tex: tex[0].replace(" ", "\0"), name)
        parts = textwrap.wrap(
            joined, max(width, 12), break_long_words=False, break_on_hyphens=False
        )
        stack = r"\\".join(latex(part.replace("\0", " ")) for part in parts)
        cells.append(rf"\bookheading{{{side}}}{{{stack}}}")
    return "\n".join([*lines, _row(cells), r"\midrule"])


def latex(markdown: str) -> str:
    """One line of Markdown, as LaTeX."""
    parts = []
    for token in parser().parseInline(markdown)[0].children or []:
        match token.type:
            case "text" | "text_special":
                parts.append(token.content.translate(_ESCAPES))
            case "code_inline":
                parts.append(rf"\texttt{{{token.content.translate(_ESCAPES)}}}")
            case "math_inline":
                parts.append(rf"\({token.content}\)")
            case "softbreak" | "hardbreak":
                parts.append(" ")
            case "strong_open":
                parts.append(r"\textbf{")
            case "em_open":
                parts.append(r"\emph{")
            case "link_open":
                page = re.fullmatch(r"([\w-]+)\.(ipynb|md)(#.*)?", str(token.attrs["href"]))
                parts.append(rf"\hyperref[\detokenize{{{page[1]}::doc}}]{{" if page else "{")
            case "strong_close" | "em_close" | "link_close":
                parts.append("}")
    return "".join(parts)
