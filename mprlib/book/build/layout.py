"""Prepare an executed notebook for MyST-NB: what `mprlib.book.page` showed becomes MyST cells."""

import ast
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any

from mprlib.book.build import pdf
from mprlib.book.build.chapters import tags
from mprlib.book.page.blocks import Block
from mprlib.book.page.markup import fenced

LINES_PER_CELL = 10_000  # MyST-NB's line numbers then name the cell, counted from 1
# nbconvert's form of a citation. JupyterLab shows its text, but would show a MyST role verbatim.
CITATION = re.compile(r'<cite data-cite(?:-(t))?="([^"]+)">.*?</cite>', re.DOTALL)
METADATA = ("kernelspec", "language_info", "mystnb")
CONCLUDED = "What we concluded from the published run"
Cell = dict[str, Any]


@dataclass
class Layout:
    """Converts one chapter's cells. ``folder`` holds its figures."""

    name: str
    folder: Path
    for_pdf: bool
    rerun: bool = False  # with other values than the published run's
    parameters: list[str] = field(default_factory=list)

    def notebook(self, executed: dict[str, Any], ending: str) -> dict[str, Any]:
        """The notebook to render. ``ending`` is Markdown for the end of the page."""
        body: list[Cell] = []
        solutions: list[Cell] = []
        numbered, exercise = enumerate(executed["cells"], 1), ""
        for folded, group in groupby(
            numbered, lambda c: bool({"solution", "feedback"} & tags(c[1]))
        ):
            members = list(group)
            cells = [made | {"place": n} for n, cell in members for made in self.cell(cell)]
            if not (folded and any("solution" in tags(cell) for _, cell in members)):
                body += cells
                prose = "\n".join(cell["source"] for cell in cells)
                exercise = "".join(re.findall(r"^\*\*(\d+)\.\*\*", prose, re.MULTILINE)[-1:])
            elif self.for_pdf:  # not under the question, where the eye cannot avoid it
                solutions += [_markdown(f"**Solution {exercise}**".replace(" **", "**")), *cells]
            else:
                start = '<details class="solution"><summary>Solution</summary>'
                body += [_markdown(raw(start)), *cells, _markdown(raw("</details>"))]
        if solutions:
            body += [_markdown(raw(r"\clearpage", "latex")), _markdown("## Solutions"), *solutions]
        body += map(_markdown, [*self.parameters, ending])
        metadata = {key: value for key, value in executed["metadata"].items() if key in METADATA}
        metadata["source_map"] = [LINES_PER_CELL * cell.pop("place", 0) for cell in body]
        return {"cells": body, "metadata": metadata, "nbformat": 4, "nbformat_minor": 4}

    def cell(self, cell: Cell) -> Iterator[Cell]:
        cell, marks = {key: cell[key] for key in cell if key != "id"}, tags(cell)
        if cell["cell_type"] != "code":
            for name, data in cell.pop("attachments", {}).items():
                kind, content = next(iter(data.items()))
                address = f"data:{kind};base64,{''.join(content)}"
                cell["source"] = cell["source"].replace(f"attachment:{name}", address)
            cell["source"] = with_roles(cell["source"])
            yield from self.folded(cell) if self.rerun and "conclusion" in marks else [cell]
            return
        if self.for_pdf and marks & {"answer", "feedback"}:  # nobody types an answer in a PDF
            return
        is_setup = marks & {"parameters", "check"} or self.for_pdf and "hide-input" in marks
        presents = "feedback" in marks or only_displays(cell["source"])
        if is_setup or presents and not marks & {"show-input", "hide-input"}:
            marks.add("remove-input")
        if "remove-input" in marks:
            marks.discard("hide-input")
        part = cell | {"metadata": cell["metadata"] | {"tags": sorted(marks)}, "outputs": []}
        for output in cell["outputs"]:
            block = output.get("metadata", {}).get("mprlib", False)
            if block is False or marks & {"remove-cell", "remove-output"}:
                part["outputs"].append(output)
            elif block:
                yield part
                shown = _markdown(self.myst(block | {"html": output["data"].get("text/html")}))
                yield shown | {"metadata": {"check": block["check"]} if block.get("check") else {}}
                part = cell | {"metadata": {"tags": ["remove-input"]}, "outputs": []}
        yield part

    def folded(self, conclusion: Cell) -> list[Cell]:
        """A conclusion under a label that says whose it is. In the PDF it is indented."""
        if self.for_pdf:
            quoted = re.sub(r"(?m)^", "> ", f"*{CONCLUDED}:*\n\n{conclusion['source']}")
            return [conclusion | {"source": quoted}]
        start = f'<details class="solution conclusion"><summary>{CONCLUDED}</summary>'
        return [_markdown(raw(start)), conclusion, _markdown(raw("</details>"))]

    def myst(self, block: Block) -> str:
        """The MyST for one block of output."""
        label = f":name: {self.name}-{block['name']}\n" if block.get("name") else ""
        match block["kind"]:
            case "table":
                content = f"{label}:class: page-table\n\n{block['markdown']}"
                return fenced(content, f"{{table}} {block['caption']}")
            case "parameters":
                content = f":class-container: parameters\n\n{block['markdown']}"
                self.parameters.append(
                    fenced(content, "{dropdown} The parameters behind this page")
                )
                return ""
            case "figure":
                file, options = self.image(block)
                anchor = raw(f'<span id="figure-{block["name"]}"></span>')
                content = f"{label}:figclass: page-figure\n{options}\n\n{block['caption']}"
                return f"{anchor}\n\n{fenced(content, f'{{figure}} {file}')}"
            case "still":  # unnumbered, as the screen does not show it
                file, options = self.image(block)
                return f"{fenced(options, f'{{image}} {file}')}\n\n{block['caption']}"
            case "interactive":
                static = "\n\n".join(map(self.myst, block["static"]))
                on_screen = raw(f'<div class="on-screen">{block["html"]}</div>')
                return on_screen + "\n\n" + fenced(f"\n{static}", "{container} on-paper")
        return block["markdown"]

    def image(self, block: Block) -> tuple[str, str]:
        """A figure's file, and the options of its directive."""
        form = "png" if block.get("heavy") else "pdf" if self.for_pdf else "svg"
        file = self.folder / f"{block['name']}.{form}"
        pdf.convert(file)
        options = [f":alt: {json.dumps(block['alt'], ensure_ascii=False)}", ":align: center"]
        options += [":class: dark-light"] * block.get("picture", False)
        options += [f":width: {block['width']}px"]
        options += [f":target: figures/{self.name}-{block['name']}.svg"] * (not self.for_pdf)
        # Sphinx takes off one slash, and docutils every space that is not escaped.
        return "/" + file.as_posix().replace(" ", r"\ "), "\n".join(options)


def with_roles(markdown: str) -> str:
    """The text with its citations as MyST's roles."""
    return CITATION.sub(lambda cite: f"{{cite:{cite[1] or 'p'}}}`{cite[2]}`", markdown)


def _markdown(source: str) -> Cell:
    return {"cell_type": "markdown", "metadata": {}, "source": source}


def raw(content: str, language: str = "html") -> str:
    """Content that Sphinx passes on untouched."""
    return fenced(f"\n{content}", f"{{raw}} {language}")


def only_displays(code: str) -> bool:
    """Whether a cell holds nothing but imports and ``page.…`` calls, perhaps under if or for."""

    def presents(statement: ast.stmt) -> bool:
        match statement:
            case ast.If(body=body, orelse=orelse) | ast.For(body=body, orelse=orelse):
                return all(map(presents, body + orelse))
            case ast.Expr(ast.Call(ast.Attribute(ast.Name("page" | "sheet")))):
                return True
        return isinstance(statement, ast.Import | ast.ImportFrom)

    try:
        return all(map(presents, ast.parse(code).body))
    except SyntaxError:  # an IPython magic
        return False
