"""Doctree transforms, for what MyST's syntax cannot express."""

import math
import re
from itertools import count, groupby, product
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.builders.latex.nodes import thebibliography
from sphinx.util import logging

from mprlib.book.build.layout import LINES_PER_CELL

WORDY = 30  # a column with a longer cell is prose, and needs room to wrap


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _require_title, priority=100)
    app.connect("doctree-read", _group_headings)
    for transform in (
        _unwrap_tagged_equations,
        _dash_fields,
        _fit_tables,
        _keep_bibliography_in_place,
    ):
        app.connect("doctree-resolved", transform)
    app.connect("doctree-resolved", _html_to_latex)
    app.connect("html-page-context", _fix_bibliography_roles)


def _require_title(app: Sphinx, doctree: nodes.document) -> None:
    """Warn once of a missing title. Sphinx would warn on every page whose menu lists it."""
    if doctree.next_node(nodes.section) is None:
        where = app.env.docname, LINES_PER_CELL if "notebooks/" in app.env.docname else 1
        logging.getLogger(__name__).warning("no title; start with '# Title'", location=where)
        title = nodes.title(text=app.env.docname.rpartition("/")[2])
        doctree[:] = [nodes.section("", title, *doctree.children, ids=["untitled"])]


def _group_headings(app: Sphinx, doctree: nodes.document) -> None:
    """Turn the upper lines of a table's headings into rows, whose equal neighbours are joined."""
    for table in doctree.findall(nodes.table):
        head: Any = table.next_node(nodes.thead)
        if "page-table" not in table["classes"]:
            continue
        while all(breaks := [entry.next_node(_is_break) for entry in head[-1]]):
            lines = []
            for mark in breaks:
                cut = mark.parent.index(mark)
                lines.append(mark.parent[:cut])
                del mark.parent[: cut + 1]
            row = nodes.row()
            for name, equal in groupby(lines, lambda line: "".join(n.astext() for n in line)):
                first, *rest = equal
                classes = ["group"] if name else []
                row += nodes.entry("", nodes.paragraph("", "", *first), classes=classes)
                if rest:
                    row[-1]["morecols"] = len(rest)
            head.insert(len(head) - 1, row)


def _is_break(node: nodes.Node) -> bool:
    return isinstance(node, nodes.raw) and bool(re.fullmatch(r"(?i)<br\s*/?>", node.astext()))


def _html_to_latex(app: Sphinx, doctree: nodes.document, _: str) -> None:
    """Translate inline HTML. The LaTeX builder would drop it, and print 10<sup>3</sup> as 103."""
    for node in list(doctree.findall(nodes.raw)) if app.builder.format == "latex" else ():
        tag = re.fullmatch(r"(?i)<(/?)(su[bp]|li|p)\b[^<>]*>", node.astext())
        if _is_break(node):
            node.replace_self(nodes.raw("", r"\leavevmode\newline{}", format="latex"))
        elif tag and tag[2].lower() in ("li", "p"):
            node.replace_self(nodes.Text(" • " if tag[0].lower().startswith("<li") else " "))
        elif tag and not tag[1]:
            start, siblings = node.parent.index(node), node.parent.children
            for end in range(start + 1, len(siblings)):
                if siblings[end].astext().lower() == f"</{tag[2].lower()}>":
                    kind = nodes.superscript if tag[2].lower() == "sup" else nodes.subscript
                    node.parent[start : end + 1] = [kind("", "", *siblings[start + 1 : end])]
                    break


def grid(table: Any, part: type[nodes.Element]) -> list[list[Any]]:
    """The entries of a table's head or body. One that spans fills every place that it covers."""
    group = next(child for child in table if isinstance(child, nodes.tgroup))
    rows = [row for section in group if isinstance(section, part) for row in section]
    places: dict[tuple[int, int], Any] = {}
    for top, row in enumerate(rows):
        for entry in row:
            left = next(column for column in count() if (top, column) not in places)
            down = range(top, top + 1 + entry.get("morerows", 0))
            across = range(left, left + 1 + entry.get("morecols", 0))
            places |= dict.fromkeys(product(down, across), entry)
    columns = range(group["cols"])
    return [[places.get((r, c), nodes.entry()) for c in columns] for r in range(len(rows))]


def _unwrap_tagged_equations(app: Sphinx, doctree: nodes.document, _: str) -> None:
    r"""Sphinx wraps equations in ``split``, where TeX and MathJax both forbid ``\tag``."""
    for node in doctree.findall(nodes.math_block):
        tex = node.astext().strip()
        if r"\tag" in tex and not node.get("nowrap"):
            whole = tex.startswith((r"\begin{align}", r"\begin{align*}", r"\begin{gather"))
            node["nowrap"] = True
            node[:] = [nodes.Text(tex if whole else rf"\begin{{equation*}}{tex}\end{{equation*}}")]


def _dash_fields(app: Sphinx, doctree: nodes.document, _: str) -> None:
    """Put an en dash after an argument's name. Elsewhere two hyphens stay as typed."""
    for field in doctree.findall(nodes.field_body):
        for text in list(field.findall(nodes.Text)):
            if text == " -- ":
                text.parent.replace(text, nodes.Text(" – "))


def _fit_tables(app: Sphinx, doctree: nodes.document, _: str) -> None:
    """Add CSS classes to the columns. For the PDF, give each a width that suits its text."""
    for table in list(doctree.findall(nodes.table)):
        rows = grid(table, nodes.thead) + grid(table, nodes.tbody)
        rows = [row for row in rows if not any("morecols" in entry for entry in row)] or rows
        shares, spec = [], []
        for heading, *cells in zip(*rows, strict=True):
            longest = max((len(cell.astext()) for cell in cells), default=0)
            word = max(map(len, heading.astext().split()), default=0)
            heading["classes"] += ["wordy"] * (longest > WORDY)
            heading["classes"] += ["short"] * (len(heading.astext()) <= 8)  # keeps %-imp whole
            shares.append(3 + max(min(word, 12), round(min(longest, 4 * math.sqrt(longest)))))
            side = "left" if "text-right" in heading["classes"] else "right"
            spec.append(rf">{{\ragged{side}\arraybackslash}}")
        if app.builder.format == "latex":
            whole = sum(shares) if len(table.astext()) > 40 * len(rows) else max(sum(shares), 80)
            _format_latex_table(
                table,
                [rf"{side}\X{{{n}}}{{{whole}}}" for side, n in zip(spec, shares, strict=True)],
            )


def _format_latex_table(table: nodes.table, columns: list[str]) -> None:
    """A long table may break across pages; a short one stays with its caption."""
    rows = len(list(table.findall(nodes.row)))
    long = rows > 12 or len(table.astext()) > 600
    table["classes"] += ["longtable"] * long
    room = nodes.raw("", rf"\Needspace*{{{8 if long else rows + 5}\baselineskip}}", format="latex")
    place = table.parent.index(table)
    table.parent[place:place] = [room, addnodes.tabular_col_spec(spec="".join(columns))]
    for heading in table.findall(nodes.paragraph):
        if "morecols" in heading.parent:  # centre it over its group
            heading.insert(0, nodes.raw("", r"\makebox[\linewidth]{", format="latex"))
            heading.append(nodes.raw("", "}", format="latex"))


def _keep_bibliography_in_place(app: Sphinx, doctree: nodes.document, _: str) -> None:
    """Move each bibliography back to its page. Sphinx's LaTeX builder puts them all at the end."""
    pages = {page["docname"]: page for page in doctree.findall(addnodes.start_of_file)}
    for references in list(doctree.findall(thebibliography)):
        references.parent.remove(references)
        pages.get(references[0].get("docname"), doctree).append(references)


def _fix_bibliography_roles(app: Sphinx, page: str, template: str, context: Any, _: Any) -> None:
    """Docutils marks the bibliography as a list for screen readers, but not its entries."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')
