"""Each table that a page shows as LaTeX and CSV, and links to those and to its figures' files."""

import csv
import io
import re
from html import escape
from pathlib import Path
from textwrap import shorten
from typing import Any

from docutils import nodes

from mprlib.book.build import tex_tables
from mprlib.book.build.addresses import flat
from mprlib.book.build.tex_letters import Letter, formula, letters, styled
from mprlib.book.page.files import marked, no_formula

NUMBER = r"[-+]?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?(e[-+]\d+)?%?"
FIGURES = re.compile(rf"{NUMBER}( (±|to) {NUMBER})?")  # in which a spreadsheet can run nothing
STYLES = {nodes.strong: "textbf", nodes.emphasis: "emph", nodes.literal: "texttt"}


def setup(app: Any) -> None:
    app.connect("doctree-resolved", _offer, priority=600)  # once the tables are finished


def _offer(app: Any, doctree: nodes.document, page: str) -> None:
    """Write the page's tables, and list them and its figures in a fold at its foot."""
    if app.builder.format != "html":
        return
    numbers, items, count = app.env.toc_fignumbers.get(page, {}), [], 0
    node: Any
    for node in doctree.findall(lambda node: isinstance(node, nodes.table | nodes.figure)):
        kind, name = node.tagname, "".join(node["names"][:1])
        if kind == "table":
            count += 1
            name = name if re.fullmatch(r"[\w-]+", name) else f"{flat(page)}-table-{count}"
            _write(node, Path(app.outdir, "tables", name))
            forms = {"LaTeX": f"tables/{name}.tex", "CSV": f"tables/{name}.csv"}
        elif "page-figure" in node["classes"]:
            forms = {form: f"figures/{name}.{form.lower()}" for form in ("PDF", "PNG", "SVG")}
        else:
            continue
        caption = node.next_node(lambda part: isinstance(part, nodes.title | nodes.caption))
        words = _plain(caption) if caption else ", ".join(filter(None, _headings(node)))
        number = next(filter(None, map(numbers.get(kind, {}).get, node["ids"])), ())
        label = f"{kind.capitalize()} {'.'.join(map(str, number))}".strip()
        links = " · ".join(f'<a href="{url}" download>{form}</a>' for form, url in forms.items())
        words = escape(shorten(words, 60, placeholder=" …"))
        items.append(f'<li><b>{label}</b> <span class="tex2jax_ignore">{words}</span> {links}</li>')
    if items:
        summary = "<summary>This page’s tables and figures, for a paper</summary>"
        fold = f'<details class="exports">{summary}<ul>{"".join(items)}</ul></details>'
        list(doctree.findall(nodes.section))[0] += nodes.raw("", fold, format="html")


def _rows(table: Any, part: type[nodes.Element]) -> list[Any]:
    return [row.children for row in table.next_node(part) or []]


def _plain(node: nodes.Node) -> str:
    texts = (text for text in node.findall(nodes.Text) if not isinstance(text.parent, nodes.raw))
    return " ".join("".join(text.astext() for text in texts).split())


def _headings(table: Any) -> list[str]:
    """A heading for each column, with that of its group before it."""
    levels = [
        [_plain(entry) for entry in row for _ in range(1 + entry.get("morecols", 0))]
        for row in _rows(table, nodes.thead)
    ]
    return [" ".join(words).strip() for words in zip(*levels, strict=True)]


def csv_cell(words: str) -> object:
    """The digits that the page shows, in the form in which a program reads a number."""
    words = re.sub(r"−(?= ?\d)", "-", words)
    return words.replace(",", "") if FIGURES.fullmatch(words) else no_formula(words)


def _write(table: Any, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    rows = [_headings(table), *(map(_plain, row) for row in _rows(table, nodes.tbody))]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([*map(csv_cell, row)] for row in rows if row)
    Path(f"{path}.csv").write_text(marked(text.getvalue()), encoding="utf-8", newline="")
    caption = table.next_node(nodes.title)
    tex = tex_tables.latex(_columns(table), _letters(caption) if caption else [], path.name)
    Path(f"{path}.tex").write_text(tex, encoding="utf-8")


def _columns(table: Any) -> list[tex_tables.Column]:
    head, body = (
        [[entry for entry in row for _ in range(1 + entry.get("morecols", 0))] for row in rows]
        for rows in (_rows(table, nodes.thead), _rows(table, nodes.tbody))
    )
    return [
        tex_tables.Column(
            headings=[_letters(row[place]) for row in head],
            cells=[_letters(row[place]) for row in body],
            numeric="text-right" in entry["classes"],
        )
        for place, entry in enumerate((head or body)[-1])
    ]


def _letters(node: Any) -> list[Letter]:
    if isinstance(node, nodes.Text):
        return letters(node.astext())
    if isinstance(node, nodes.math):
        return [formula(node.astext())]
    if isinstance(node, nodes.raw):
        return letters(" " if node.astext() == "<br>" else "")
    inside = [letter for child in node.children for letter in _letters(child)]
    if style := STYLES.get(type(node)):
        return [styled(letter, style) for letter in inside]
    return inside
