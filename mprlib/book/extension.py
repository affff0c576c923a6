"""The Sphinx extension that the staged pages rely on."""

from docutils import nodes
from sphinx.application import Sphinx


def setup(app: Sphinx) -> dict[str, bool]:
    """Sphinx's entry point."""
    app.set_html_assets_policy("always")  # Sphinx cannot see the math in tables and captions
    app.connect("doctree-resolved", _keep_tags_legal)
    return {"parallel_read_safe": True}


def _keep_tags_legal(app: Sphinx, doctree: nodes.document, _: str) -> None:
    r"""Sphinx wraps equations in ``split``, where TeX and MathJax both forbid ``\tag``."""
    for node in doctree.findall(nodes.math_block):
        tex = node.astext().strip()
        if r"\tag" in tex and not node.get("nowrap"):
            whole = tex.startswith((r"\begin{align}", r"\begin{align*}", r"\begin{gather"))
            node["nowrap"] = True
            node[:] = [nodes.Text(tex if whole else rf"\begin{{equation*}}{tex}\end{{equation*}}")]
