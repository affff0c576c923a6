"""Display prose, source code, figures and interactive HTML."""

import base64
import inspect
import io
import sys
import textwrap
from collections.abc import Callable
from html import escape
from typing import TYPE_CHECKING, Any, TypeAlias

from mprlib.book.page import files
from mprlib.book.page.markup import fenced
from mprlib.book.page.svg_export import converted
from mprlib.checks import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# One item of output, as plain data with a "kind". The book turns it into MyST.
Block: TypeAlias = dict[str, Any]

PIXELS_PER_INCH = 100  # on the page; the PNG has twice as many, for dense screens
HEAVY_SVG = 1_000_000  # bytes. Past this a browser draws the PNG much sooner.


def show(plain: str, bundle: dict[str, str], block: Block | None, **metadata: Any) -> None:
    """Display one output: ``bundle`` in JupyterLab, ``block`` in the book, ``plain`` elsewhere."""
    if files.shell():
        metadata["mprlib"] = block
        display = sys.modules["IPython"].display.display
        display({"text/plain": plain, **bundle}, metadata=metadata, raw=True)
    else:
        print(plain)


def say(markdown: str) -> None:
    """Show computed prose. Common indentation is removed."""
    markdown = inspect.cleandoc(markdown)
    show(markdown, {"text/markdown": markdown}, {"kind": "prose", "markdown": markdown})


def source(*functions: Callable[..., Any]) -> None:
    """Show the source of functions or classes, as it is now."""
    plain = [getattr(function, "py_func", function) for function in functions]  # Numba's wrapper
    code = "\n\n".join(textwrap.dedent(inspect.getsource(function)) for function in plain)
    origin = ", ".join(dict.fromkeys(f"`{function.__module__}`" for function in plain))
    markdown = f"From {origin}\n\n{fenced(code, 'python')}"
    block = {"kind": "prose", "markdown": fenced(markdown, "{container} library-source")}
    show(code, {"text/markdown": markdown}, block)


def figure(fig: Any, name: str, caption: str, alt: str) -> None:
    """Show a lesson's picture. Or show a Matplotlib figure, or that of an ``Axes``, and close it.

    Args:
        fig: What to show.
        name: Names the figure's files, and its label ``CHAPTER-NAME``.
        caption: Markdown that says what to see.
        alt: Plain text for a reader who cannot see the figure.
    """
    block, image = _figure_block(fig, name, caption, alt)
    if block.get("picture"):
        show(alt, {"text/html": image_tag(image, alt)} | _for_latex(block, image), block)
    else:
        size = {"width": block["width"], "alt": alt}
        show(alt, {"image/png": base64.b64encode(image).decode()}, block, **{"image/png": size})
    show(block["caption"], {"text/markdown": block["caption"]}, None)


def image_tag(svg: bytes, alt: str) -> str:
    """HTML for a picture. As an image it can run no script."""
    address = f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    return f'<img src="{address}" alt="{escape(alt)}" class="dark-light">'


def html(
    fragment: str,
    fallback: Any,
    name: str = "",
    caption: str = "",
    alt: str = "",
) -> None:
    """Show self-contained interactive HTML. Print and the PDF get ``fallback`` in its place.

    ``fallback`` is Markdown, a figure, or a list of Markdown and one figure. The figure needs
    ``name``, ``caption`` and ``alt``, as in :func:`figure`.
    """
    parts = fallback if isinstance(fallback, list | tuple) else [fallback]
    static, bundle = [], {"text/html": fragment, "text/markdown": ""}
    for part in parts:
        if isinstance(part, str):
            static.append({"kind": "prose", "markdown": inspect.cleandoc(part)})
        else:
            block, image = _figure_block(part, name, caption, alt)
            static.append(block | {"kind": "still"})
            bundle |= _for_latex(block, image)
    plain = "\n\n".join(block.get("markdown") or block.get("alt", "") for block in static)
    show(plain, bundle, {"kind": "interactive", "name": name, "static": static})
    if files.shell():  # the fallback's words, for nbconvert's LaTeX alone
        words = "\n\n".join(block.get("markdown", block.get("caption", "")) for block in static)
        show("", {"text/html": "<span></span>", "text/markdown": words}, None)


def _for_latex(block: Block, image: bytes) -> dict[str, str]:
    """A figure as PNG. JupyterLab prefers the HTML beside it, which nbconvert's LaTeX ignores."""
    if not files.shell():
        return {}
    if block.get("picture"):
        image = converted(image.decode(), "png")
        if build := files.current_build():  # which then need not make it again
            (build.folder / f"{block['name']}.png").write_bytes(image)
    return {"image/png": base64.b64encode(image).decode()}


def _figure_block(fig: Any, name: str, caption: str, alt: str) -> tuple[Block, bytes]:
    """The figure's block, and a picture's SVG or any other's PNG. A build also gets its files."""
    files.check_name("figure", name)
    if not (caption.strip() and alt.strip()):
        raise InputError(f"figure {name!r} needs a caption and alt text")
    block: Block = {"kind": "figure", "name": name}
    block |= {"caption": " ".join(caption.split()), "alt": " ".join(alt.split())}
    build = files.current_build()
    if hasattr(fig, "svg"):
        image = fig.svg().encode()
        block, forms = block | {"width": round(fig.width), "picture": True}, {"svg": image}
    else:
        block["width"], image, forms = _rendered(fig, name, every_form=bool(build))
        block["heavy"] = len(forms.get("svg", b"")) > HEAVY_SVG
    if build:
        if (build.folder / f"{name}.svg").exists():
            raise InputError(f"two figures are named {name!r}")
        for form, content in forms.items():
            (build.folder / f"{name}.{form}").write_bytes(content)
    return block, image


def _rendered(fig: "Figure", name: str, every_form: bool) -> tuple[int, bytes, dict[str, bytes]]:
    """A Matplotlib figure's width on the page, its PNG, and every format that a build saves."""
    from matplotlib import pyplot

    fig = fig.figure
    pyplot.close(fig)
    # Lay it out once. With any engine, even "none", each format would be drawn twice.
    fig.draw_without_rendering()
    box = fig.get_tightbbox().padded(0.08)
    fig.set_layout_engine(None)

    def render(form: str, **metadata: None) -> bytes:
        buffer = io.BytesIO()
        look: dict[str, Any] = {"dpi": 2 * PIXELS_PER_INCH, "facecolor": "white"}
        with pyplot.rc_context({"svg.hashsalt": name, "svg.fonttype": "path", "pdf.fonttype": 42}):
            fig.savefig(buffer, format=form, bbox_inches=box, metadata=metadata, **look)
        return buffer.getvalue()

    png, forms = render("png"), {}
    if every_form:
        forms = {
            "png": png,
            "svg": render("svg", Date=None),
            "pdf": render("pdf", CreationDate=None),
        }
    return round(box.width * PIXELS_PER_INCH), png, forms
