"""An executed notebook, laid out as a MyST page for the web."""

import ast
import base64
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from html import escape
from itertools import groupby
from pathlib import Path
from typing import Any

from mprlib.book.chapters import tags
from mprlib.page.markup import Block, fenced, inline_html, table_html

LINK = re.compile(
    r"\[(?P<text>(?:[^\[\]]|\[[^\[\]]*\])*)\]"
    r"\((?:\.\./(?:book|notebooks)/)?(?P<page>[\w-]+)(?P<suffix>\.ipynb|\.md)(?P<anchor>#[^)\s]*)?\)"
)


@dataclass
class WebPage:
    """Lays out one page. :class:`mprlib.book.paper.PaperPage` overrides what differs in the PDF.

    Attributes:
        name: The page's name.
        stage: The folder that Sphinx reads.
        number: The chapter's number, if it has one.
        present: In a build of part of the book, the pages that links may lead to.
    """

    name: str
    stage: Path
    number: int | None = None
    present: Collection[str] | None = None
    figures: int = 0
    pictures: int = 0

    def notebook(self, cells: list[Any]) -> str:
        """The whole page. Solutions, and the feedback after them, go under one toggle."""
        parts = []
        for folded, group in groupby(cells, lambda c: bool({"solution", "feedback"} & {*tags(c)})):
            members = list(group)
            content = "\n\n".join(part for cell in members for part in self.cell(cell))
            solved = folded and any("solution" in tags(cell) for cell in members)
            parts.append(self.solution(content) if solved else content)
        return "\n\n".join(parts)

    def cell(self, cell: Any) -> Iterator[str]:
        marks = set(tags(cell))
        if "remove-cell" in marks:
            return
        if cell.cell_type == "markdown":
            yield self.prose(self.attach(cell))
        elif cell.cell_type == "code":
            code = fenced(cell.source, "ipython3")
            if marks & {"parameters", "injected-parameters", "check", "remove-input"}:
                pass
            elif "hide-input" in marks:
                yield self.folded_code(code)
            elif "show-input" in marks or not ("feedback" in marks or only_presents(cell.source)):
                yield code
            if "remove-output" not in marks:
                for printed, outputs in groupby(cell.outputs, lambda o: o.output_type == "stream"):
                    if printed:
                        yield self.printed("".join(o.text for o in outputs if o.name == "stdout"))
                    else:
                        yield from map(self.output, outputs)

    def attach(self, cell: Any) -> str:
        """A Markdown cell's source, with the pictures pasted into it written to files."""
        markdown = cell.source
        for name, data in cell.get("attachments", {}).items():
            markdown = markdown.replace(f"attachment:{name}", self.picture(data) or name)
        return markdown

    def picture(self, data: Any) -> str | None:
        for form in ("png", "jpeg"):
            if f"image/{form}" in data:
                self.pictures += 1
                file = f"{self.name}-picture-{self.pictures}.{form}"
                (self.stage / file).write_bytes(base64.b64decode(data[f"image/{form}"]))
                return file
        return None

    def output(self, output: Any) -> str:
        data, metadata = output.get("data", {}), output.get("metadata", {})
        if "mprlib" in metadata:
            block = metadata["mprlib"]
            return self.block({**block, "html": data.get("text/html")}) if block else ""
        # Not from mprlib.page: a reader's own chapter may show anything.
        if file := self.picture(data):
            return f"![A figure drawn by the code above]({file})"
        if markdown := data.get("text/markdown") or data.get("text/latex"):
            return self.prose(markdown)
        return self.foreign(data)

    def foreign(self, data: Any) -> str:
        if "text/html" in data:
            return raw("html", f'<div class="scrolls" tabindex="0">{data["text/html"]}</div>')
        return self.printed(data.get("text/plain", ""))

    def block(self, block: Block) -> str:
        match block["kind"]:
            case "prose":
                return self.prose(block["markdown"])
            case "source":
                origin = ", ".join(f"`{module}`" for module in block["modules"])
                return self.listing(f"From {origin}", fenced(block["code"], "python"))
            case "table":
                return self.table(block)
            case "figure":
                self.figures += 1
                number = f"{self.number}.{self.figures}" if self.number else self.figures
                return self.figure({**block, "caption": f"**Figure {number}.** {block['caption']}"})
        static = [self.figure(b) if "alt" in b else self.block(b) for b in block["static"]]
        return self.interactive(block["html"], "\n\n".join(static))

    def prose(self, markdown: str, suffix: str | None = None) -> str:
        """Point links at the staged pages, which all stand in one folder."""

        def resolve(link: re.Match[str]) -> str:
            if self.present is not None and link["page"] not in self.present:
                return link["text"]
            return (
                f"[{link['text']}]({link['page']}{suffix or link['suffix']}{link['anchor'] or ''})"
            )

        return LINK.sub(resolve, markdown)

    def printed(self, text: str) -> str:
        plain = re.sub(r"\x1b\[[0-9;]*m", "", text)  # terminal colours
        return fenced(f":class: printed\n\n{plain}", "{code-block} text") if plain.strip() else ""

    def listing(self, origin: str, code: str) -> str:
        return fenced(f"{origin}\n\n{code}", "{container} library-source")

    def folded_code(self, code: str) -> str:
        return fenced(f":class-container: folded-code\n\n{code}", "{dropdown} Show the code")

    def solution(self, content: str) -> str:
        return fenced(f":class-container: solution\n\n{content}", "{dropdown} Solution")

    def table(self, block: Block) -> str:
        rows = [[self.prose(cell, ".html") for cell in row] for row in block["rows"]]
        caption = self.prose(block["caption"], ".html")
        return raw("html", table_html({**block, "rows": rows, "caption": caption}))

    def figure(self, block: Block) -> str:
        stem = f"figures/{self.name}-{block['name']}"
        caption = inline_html(self.prose(block["caption"], ".html"))
        return raw(
            "html",
            f'<figure class="page-figure" id="figure-{block["name"]}">'
            f'<a href="{stem}.svg" title="Open at full size">'
            f'<img src="{stem}.{block["format"]}" alt="{escape(block["alt"])}" '
            f'width="{block["width"]}" height="{block["height"]}"></a>'
            f"<figcaption>{caption}</figcaption></figure>",
        )

    def interactive(self, fragment: str, static: str) -> str:
        on_screen = raw("html", f'<div class="on-screen">{fragment}</div>')
        return f"{on_screen}\n\n{fenced(chr(10) + static, '{container} on-paper')}"

    def downloads(self, files: dict[str, str]) -> str:
        links = (f'<a href="{url}" download>{escape(name)}</a>' for name, url in files.items())
        return raw("html", f'<p class="downloads">Download: {" · ".join(links)}</p>')


def raw(language: str, content: str) -> str:
    """Content that Sphinx passes on untouched."""
    return fenced(f"\n{content}", f"{{raw}} {language}")


def only_presents(code: str) -> bool:
    """Whether a cell holds nothing but imports and ``page.…`` calls, perhaps under if or for."""

    def presents(statement: ast.stmt) -> bool:
        match statement:
            case ast.If(body=body, orelse=orelse) | ast.For(body=body, orelse=orelse):
                return all(map(presents, body + orelse))
            case ast.Expr(ast.Call(ast.Attribute(ast.Name("page")))):
                return True
        return isinstance(statement, ast.Import | ast.ImportFrom)

    try:
        return all(map(presents, ast.parse(code).body))
    except SyntaxError:  # an IPython magic
        return False
