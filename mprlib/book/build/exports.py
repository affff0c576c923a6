"""Export each table of a page as LaTeX and CSV, and link to those and to the figures' files."""

import csv
import io
import re
from html import escape
from pathlib import Path
from textwrap import shorten
from typing import Any

from docutils import nodes

from mprlib.book.build import tex_tables
from mprlib.book.build.cell_text import CellText
from mprlib.book.build.transforms import grid
from mprlib.book.build.urls import flat
from mprlib.book.page.files import escape_formula, portable_csv

NUMBER = r"[-+]?(\d{1,3}(,\d{3})+|\d+)(\.\d+)?(e[-+]\d+)?%?"
NUMERIC = re.compile(rf"{NUMBER}( (±|to) {NUMBER})?")  # text that cannot be a formula


def setup(app: Any) -> None:
    app.connect("doctree-resolved", _export_page, priority=600)  # after the other transforms


def _export_page(app: Any, doctree: nodes.document, page: str) -> None:
    """Write the page's tables, and list them and its figures in a collapsed section at its end."""
    if app.builder.format != "html":
        return
    numbers, items, count = app.env.toc_fignumbers.get(page, {}), [], 0
    node: Any
    for node in doctree.findall(lambda node: isinstance(node, nodes.table | nodes.figure)):
        kind, name = node.tagname, "".join(node["names"][:1])
        if kind == "table":
            count += 1
            name = name if re.fullmatch(r"[\w-]+", name) else f"{flat(page)}-table-{count}"
            _write(node, doctree, Path(app.outdir, "tables", name))
            forms = {"LaTeX": f"tables/{name}.tex", "CSV": f"tables/{name}.csv"}
        elif "page-figure" in node["classes"]:
            forms = {form: f"figures/{name}.{form.lower()}" for form in ("PDF", "PNG", "SVG")}
        else:
            continue
        caption = node.next_node(lambda part: isinstance(part, nodes.title | nodes.caption))
        words = CellText(caption).plain() if caption else ", ".join(filter(None, _headings(node)))
        number = next(filter(None, map(numbers.get(kind, {}).get, node["ids"])), ())
        label = f"{kind.capitalize()} {'.'.join(map(str, number))}".strip()
        links = " · ".join(f'<a href="{url}" download>{form}</a>' for form, url in forms.items())
        words = escape(shorten(words, 60, placeholder=" …"))
        items.append(f'<li><b>{label}</b> <span class="tex2jax_ignore">{words}</span> {links}</li>')
    if items:
        summary = "<summary>This page’s tables and figures, for a paper</summary>"
        fold = f'<details class="exports">{summary}<ul>{"".join(items)}</ul></details>'
        list(doctree.findall(nodes.section))[0] += nodes.raw("", fold, format="html")


def _head(table: Any) -> list[list[CellText]]:
    """The rows of headings. A heading that spans several rows is kept in the lowest."""
    rows = grid(table, nodes.thead)
    return [
        [CellText(nodes.entry() if cell in below else cell) for cell in row]
        for row, below in zip(rows, [*rows[1:], []], strict=False)
    ]


def _headings(table: Any) -> list[str]:
    """One heading for each column, prefixed with that of its group."""
    columns = zip(*_head(table), strict=True)
    return [" ".join(filter(None, map(CellText.plain, column))) for column in columns]


def csv_cell(words: str) -> object:
    """A cell for CSV: a number gets an ASCII minus and loses its thousands separators."""
    words = re.sub(r"−(?= ?\d)", "-", words)
    return words.replace(",", "") if NUMERIC.fullmatch(words) else escape_formula(words)


def _write(table: Any, doctree: nodes.document, path: Path) -> None:
    """Write PATH.csv and PATH.tex. A cell that spans rows or columns is repeated in each."""
    path.parent.mkdir(exist_ok=True)
    head, body = _head(table), [[*map(CellText, row)] for row in grid(table, nodes.tbody)]
    rows = [_headings(table), *([cell.plain() for cell in row] for row in body)]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([*map(csv_cell, row)] for row in rows if row)
    Path(f"{path}.csv").write_text(portable_csv(text.getvalue()), encoding="utf-8", newline="")

    columns = [
        tex_tables.Column(
            headings=[row[place].latex() for row in head],
            cells=[row[place].latex() for row in body],
            numeric="text-right" in entry["classes"],
        )
        for place, entry in enumerate((grid(table, nodes.thead) or grid(table, nodes.tbody))[-1])
    ]
    # A float cannot hold footnotes, so their text follows the caption.
    caption = nodes.paragraph("", "", *(n.deepcopy() for n in table if isinstance(n, nodes.title)))
    cited = {mark.get("refid") for mark in table.findall(nodes.footnote_reference)}
    for note in doctree.findall(nodes.footnote):
        if cited & {*note["ids"]}:
            caption.extend([nodes.Text(f" [{note[0].astext()}] "), *note.deepcopy()[1:]])
    tex = tex_tables.latex(columns, CellText(caption).latex(), path.name)
    Path(f"{path}.tex").write_text(tex, encoding="utf-8")
