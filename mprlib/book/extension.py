"""The Sphinx extension that the staged pages rely on."""

import math
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.builders.latex.nodes import thebibliography

from mprlib.page.markup import WORDY


def setup(app: Sphinx) -> dict[str, bool]:
    """Sphinx's entry point."""
    app.set_html_assets_policy("always")  # Sphinx cannot see the math in tables and captions
    app.connect("doctree-resolved", _keep_tags_legal)
    app.connect("doctree-resolved", _fit_paper)
    app.connect("doctree-resolved", _dash_fields)
    app.connect("html-page-context", _list_references)
    return {"parallel_read_safe": True}


def _keep_tags_legal(app: Sphinx, doctree: nodes.document, _: str) -> None:
    r"""Sphinx wraps equations in ``split``, where TeX and MathJax both forbid ``\tag``."""
    for node in doctree.findall(nodes.math_block):
        tex = node.astext().strip()
        if r"\tag" in tex and not node.get("nowrap"):
            whole = tex.startswith((r"\begin{align}", r"\begin{align*}", r"\begin{gather"))
            node["nowrap"] = True
            node[:] = [nodes.Text(tex if whole else rf"\begin{{equation*}}{tex}\end{{equation*}}")]


def _list_references(
    app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any
) -> None:
    """Docutils marks the bibliography as a list for screen readers, but not its entries."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def _dash_fields(app: Sphinx, doctree: nodes.document, _: str) -> None:
    """Set the dash after an argument's name. Elsewhere two hyphens stay as typed."""
    for field in doctree.findall(nodes.field_body):
        for text in list(field.findall(nodes.Text)):
            if text == " -- ":
                text.parent.replace(text, nodes.Text(" – "))


def _fit_paper(app: Sphinx, doctree: nodes.document, _: str) -> None:
    """Let Markdown tables of prose break across pages, and keep the references in their page."""
    if app.builder.format != "latex":
        return
    for table in list(doctree.findall(nodes.table)):
        rows = [[len(cell.astext()) for cell in row] for row in table.findall(nodes.row)]
        longest = [max(column) for column in zip(*rows, strict=False)]
        if max(longest) > WORDY:
            table["classes"] = ["longtable"]
            shares = [round(10 * math.sqrt(length + 4)) for length in longest]
            ragged = r">{\raggedright\arraybackslash}"
            spec = "".join(rf"{ragged}\X{{{share}}}{{{sum(shares)}}}" for share in shares)
            table.parent.insert(table.parent.index(table), addnodes.tabular_col_spec(spec=spec))
    pages = {page["docname"]: page for page in doctree.findall(addnodes.start_of_file)}
    for references in list(doctree.findall(thebibliography)):
        references.parent.remove(references)
        pages.get(references[0].get("docname"), doctree).append(references)
